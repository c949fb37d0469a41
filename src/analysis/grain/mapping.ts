import type { Condition, Dependency, Grain, Key, Repeat } from "../facts.js";

type Rename<A, B> = (column: A) => B | undefined;

const NO_CONDITIONS: readonly never[] = [];

/** Those that have a new name. */
export function some<A, B>(columns: readonly A[], rename: Rename<A, B>): B[] {
  const renamed: B[] = [];
  for (let at = 0; at < columns.length; at++) {
    const name = rename(columns[at] as A);
    if (name !== undefined) renamed.push(name);
  }
  return renamed;
}

function every<A, B>(columns: readonly A[], rename: Rename<A, B>): B[] | undefined {
  const renamed = some(columns, rename);
  return renamed.length === columns.length ? renamed : undefined;
}

function conditions<A, B>(when: readonly Condition<A>[], rename: Rename<A, B>): readonly Condition<B>[] | undefined {
  if (when.length === 0) return NO_CONDITIONS;
  const renamed: Condition<B>[] = [];
  for (const { column, test } of when) {
    const name = rename(column);
    if (name === undefined) return undefined;
    renamed.push({ column: name, test });
  }
  return renamed;
}

/** The same facts under other names. A claim that needs a column with no new name is dropped. */
export function mapGrain<A, B>(grain: Grain<A>, rename: Rename<A, B>): Grain<B> {
  const keys: Key<B>[] = [];
  for (const key of grain.keys) {
    const columns = every(key.columns, rename);
    const when = columns && conditions(key.when, rename);
    if (when)
      keys.push({ columns, needed: some(key.needed, rename), lost: key.lost, when, assumed: key.assumed, basis: key.basis });
  }
  const dependencies: Dependency<B>[] = [];
  for (const dependency of grain.dependencies) {
    const from = every(dependency.from, rename);
    const when = from && conditions(dependency.when, rename);
    const to = when && some(dependency.to, rename);
    if (from && when && to?.length) dependencies.push({ from, to, when, assumed: dependency.assumed });
  }
  const repeats: Repeat<B>[] = [];
  for (const { join, columns: copied, perUnit, alike, apart } of grain.repeats) {
    const columns = some(copied, rename);
    if (columns.length > 0)
      repeats.push({
        join,
        columns,
        perUnit: some(perUnit, rename),
        alike: some(alike, rename),
        apart: every(apart, rename) ?? [],
      });
  }
  const partitions = grain.partitions?.flatMap(({ columns: shared, window }) => {
    const columns = every(shared, rename);
    return columns ? { columns, window } : [];
  });
  return { keys, dependencies, repeats, partitions };
}
