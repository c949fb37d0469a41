import {
  type Condition,
  type Dependency,
  type Grain,
  type Key,
  NO_GRAIN,
  NOT_NULL,
  type Partition,
  type Repeat,
} from "../facts.js";
import type { Column } from "../relation.js";
import { areStillCopies, copiedBy, isPerUnit } from "./copies.js";
import type { Copies } from "./leaves.js";
import {
  ALWAYS,
  Closure,
  granting,
  HOPEFUL,
  makeValue,
  nameOf,
  notNull,
  partsOf,
  PROVEN,
  type Rule,
  type Stance,
  type Value,
} from "./logic.js";
import { some } from "./mapping.js";

/** What is known of a select's rows once all its clauses have been applied. */
export interface Stage {
  /** Together these tell any two rows apart. */
  readonly rows: readonly Value[];
  /** Those of them that are joined on to a known grain, and of whose own grain we know nothing. */
  readonly untold: readonly Value[];
  readonly rules: readonly Rule[];
  readonly copies: readonly Copies[];
  readonly partitions: readonly Partition<Value>[];
  /** The values that some key is known to need, each with where that key comes from. */
  readonly needed: ReadonlyMap<Value, string>;
  readonly basis: string;
}

/** A relation can have exponentially many keys. Leaving some out loses findings, and is never wrong. */
const MOST_KEYS = 6;
const MOST_CANDIDATES = 40;
const MOST_DEPENDENCIES = 16;
const MOST_REPEATS = 8;

const STANCES = [PROVEN, HOPEFUL];
const NO_VALUE = makeValue();

function isSubset<T>(part: readonly T[], all: readonly T[]): boolean {
  return part.every((each) => all.includes(each));
}

/** Restates what is known of values in terms of the columns that a select returns. */
class Projection {
  private readonly columnOf = new Map<Value, Column>();
  private readonly results: readonly Value[];
  private readonly keys: Key<Value>[] = [];
  private standIns: Map<Value | undefined, Value | undefined> | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly columns: readonly Column[],
    private readonly values: readonly Value[],
  ) {
    values.forEach((value, at) => {
      const column = columns[at];
      if (column && !this.columnOf.has(value)) this.columnOf.set(value, column);
    });
    this.results = [...this.columnOf.keys()];
  }

  grain(): Grain<Column> {
    const keys = this.findKeys().map(({ columns, needed, lost, when, assumed, basis }) => {
      return { columns: this.named(columns), needed: this.named(needed), lost, when: this.conditions(when), assumed, basis };
    });
    const dependencies = this.dependencies();
    const repeats = this.repeats();
    const partitions = this.stage.partitions.length > 0 ? this.partitions() : undefined;
    return keys.length + dependencies.length + repeats.length > 0 || partitions?.length
      ? { keys, dependencies, repeats, partitions }
      : NO_GRAIN;
  }

  private partitions(): Partition<Column>[] {
    const open = this.stage.partitions.filter(
      ({ columns }) => columns.every((value) => this.columnOf.has(value)) && !this.isKey(columns, HOPEFUL),
    );
    return open.slice(0, MOST_REPEATS).map(({ columns, window }) => ({ columns: this.named(columns), window }));
  }

  private named(values: readonly Value[]): Column[] {
    return some(values, (value) => this.columnOf.get(value));
  }

  private conditions(when: readonly Condition<Value>[]): Condition<Column>[] {
    return some(when, ({ column: value, test }) => {
      const column = this.columnOf.get(value);
      return column && { column, test };
    });
  }

  /** Every output column whose value passes, also those that repeat another. */
  private where(test: (value: Value) => boolean): Column[] {
    return this.columns.filter((_, at) => test(this.values[at] ?? NO_VALUE));
  }

  private isKey(values: readonly Value[], stance: Stance, rows = this.stage.rows): boolean {
    return new Closure(values, this.stage.rules, stance).hasAll(rows);
  }

  private findKeys(): Key<Value>[] {
    const { rules, rows } = this.stage;
    if (rules.length === 0 && rows.length > 0) return [];
    const useful = new Set<Value>();
    for (const { from } of rules) {
      for (const value of from) {
        useful.add(value);
        if (value.inputs) for (const part of partsOf(value)) useful.add(part);
      }
    }
    const candidates = this.results.filter(
      (value) => useful.has(value) || (value.faithful && value.inputs?.some((input) => useful.has(input))),
    );
    this.search(candidates, PROVEN, ALWAYS);
    if (rules.some(({ assumed, when }) => assumed || when.length > 0) || candidates.some(({ faithful }) => faithful))
      this.search(candidates, HOPEFUL, ALWAYS);
    for (const { when } of rules) {
      if (when.every(HOPEFUL.grants)) continue;
      const flags = when.filter(({ test }) => test !== NOT_NULL);
      if (!flags.every(({ column }) => this.columnOf.has(column))) continue;
      this.search(
        candidates,
        { assumes: true, grants: (condition) => HOPEFUL.grants(condition) || flags.includes(condition) },
        flags,
      );
    }
    if (this.keys.every(({ when }) => !when.every(HOPEFUL.grants))) this.searchLost(candidates);
    return this.keys;
  }

  /** Dropping the columns of a key, or joining what we know nothing of, leaves the rows at least as fine as they were. */
  private searchLost(candidates: readonly Value[]): void {
    const dropped = [...this.stage.needed.keys()].filter((value) => !this.columnOf.has(value));
    const rows = this.stage.rows.filter((row) => !this.stage.untold.includes(row));
    const key = this.stage.needed.size > 0 ? this.shrink([...candidates, ...dropped], HOPEFUL, rows) : undefined;
    const columns = key?.filter((value) => this.columnOf.has(value)) ?? [];
    const missing = key?.filter((value) => !columns.includes(value)) ?? [];
    const names = missing.flatMap((value) => nameOf(value) ?? partsOf(value).flatMap((part) => nameOf(part) ?? []));
    // After a join, the part that is dropped can have the name of a column that is kept.
    const lost = names.map((name) => (this.columns.some((column) => column.name === name) ? `${name} of a joined row` : name));
    const needed = columns.filter((value) => this.whyNeeded(value));
    const basis = this.whyNeeded(missing[0] ?? needed[0] ?? NO_VALUE);
    if (!basis || lost.length < missing.length) return;
    this.keys.push({ columns, needed, lost: lost.length > 0 ? lost : undefined, when: ALWAYS, assumed: true, basis });
  }

  /** A key among the values that has nothing to spare. */
  private shrink(start: readonly Value[], stance: Stance, rows = this.stage.rows): readonly Value[] | undefined {
    if (!this.isKey(start, stance, rows)) return undefined;
    if (start.length > MOST_CANDIDATES) return start;
    let key = start;
    // The first columns of a select list are the likeliest to be its key, and those that a key needs are likelier still.
    const { needed } = this.stage;
    const order = [...start.filter((value) => needed.has(value)), ...start.filter((value) => !needed.has(value))].reverse();
    for (const value of order) {
      const rest = key.toSpliced(key.indexOf(value), 1);
      if (this.isKey(rest, stance, rows)) key = rest;
    }
    return key;
  }

  /** Shrinks the candidates to a key, then looks for others that do without one of its columns. */
  private search(candidates: readonly Value[], stance: Stance, flags: readonly Condition<Value>[]): void {
    const first = this.keys.length < MOST_KEYS ? this.shrink(candidates, stance) : undefined;
    if (!first) return;
    this.add(first, flags);
    for (const value of first.length < candidates.length ? first.slice(0, MOST_KEYS) : []) {
      const other =
        this.keys.length < MOST_KEYS
          ? this.shrink(
              candidates.filter((each) => each !== value),
              stance,
            )
          : undefined;
      if (other) this.add(other, flags);
    }
  }

  /** Files a key under the weakest terms on which it is proven, or else as assumed. */
  private add(columns: readonly Value[], flags: readonly Condition<Value>[]): void {
    const lax = [...flags, ...columns.map(notNull)];
    const when = [flags, lax].find((conditions) => this.isKey(columns, granting(conditions)));
    const isImplied = (key: Key<Value>): boolean =>
      isSubset(key.columns, columns) &&
      (!when || !key.assumed) &&
      key.when.every(({ column, test }) => (when ?? lax).some((other) => other.column === column && other.test === test));
    if (this.keys.some(isImplied)) return;
    const reasons = columns.map((value) => this.whyNeeded(value));
    const needed = columns.filter((_, at) => reasons[at] !== undefined);
    this.keys.push({
      columns,
      needed,
      when: when ?? flags,
      assumed: !when,
      basis: reasons.findLast(Boolean) ?? this.stage.basis,
    });
  }

  private whyNeeded(value: Value): string | undefined {
    const { needed, rules } = this.stage;
    let reason = needed.get(value);
    if (value.faithful && value.inputs) for (const input of value.inputs) reason ??= needed.get(input);
    for (const { from, to } of reason ? [] : rules)
      if (from.length === 1 && from[0] === value && to.length === 1) reason ??= needed.get(to[0] ?? NO_VALUE);
    return reason;
  }

  /** An output value that equals `value`. */
  private standIn(value: Value): Value | undefined {
    if (this.columnOf.has(value)) return value;
    if (!this.standIns) {
      this.standIns = new Map();
      for (const { from, to } of this.stage.rules.toReversed())
        if (from.length === 1 && to.length === 1 && this.columnOf.has(from[0] ?? NO_VALUE)) this.standIns.set(to[0], from[0]);
    }
    return this.standIns.get(value);
  }

  /** The sets of output values that may fix others, beginning with the empty one. */
  private determinants(): (readonly Value[])[] {
    const seeds: (readonly Value[])[] = [[]];
    const standIn = (value: Value): Value | undefined => this.standIn(value);
    const consider = (start: readonly Value[]): void => {
      const seed = some(start, standIn);
      if (seed.length === start.length && !seeds.some((other) => other.length === seed.length && isSubset(other, seed)))
        seeds.push(seed);
    };
    this.results.forEach(({ faithful, inputs }) => faithful && inputs?.length && consider(inputs));
    this.stage.rules.forEach(({ from }) => consider(from));
    if (this.results.length < this.values.length) {
      this.values.forEach((value, at) => this.columnOf.get(value) !== this.columns[at] && consider([value]));
    }
    return seeds;
  }

  private dependencies(): Dependency<Column>[] {
    const { rules, rows } = this.stage;
    const { columns, values } = this;
    const found: Dependency<Column>[] = [];
    let constants = new Set<Column>();
    for (const seed of this.determinants()) {
      if (found.length >= MOST_DEPENDENCIES) break;
      const from = this.named(seed);
      let proven: readonly Column[] = [];
      let reached = -1;
      for (const stance of STANCES) {
        const fixed = new Closure(seed, rules, stance);
        // A key says all this already.
        if (
          fixed.hasAll(rows) &&
          this.keys.some(
            (key) => !key.lost && isSubset(key.columns, seed) && (stance.assumes || (!key.assumed && key.when.length === 0)),
          )
        )
          break;
        // Hope that has reached no further fixes no more.
        if (fixed.size === reached) break;
        reached = fixed.size;
        const to: Column[] = [];
        for (let at = 0; at < columns.length; at++) {
          const column = columns[at] as Column;
          if (!constants.has(column) && fixed.has(values[at] ?? NO_VALUE) && !from.includes(column) && !proven.includes(column))
            to.push(column);
        }
        if (to.length > 0) found.push({ from, to, when: [], assumed: stance.assumes });
        if (seed.length === 0 && !stance.assumes) constants = new Set(to);
        // With no rule and no value to hope for, hope adds nothing.
        if (rules.length === 0 && !seed.some(({ faithful }) => faithful)) break;
        proven = to;
      }
    }
    return found;
  }

  private repeats(): Repeat<Column>[] {
    const { copies, rules } = this.stage;
    if (copies.length === 0) return [];
    const byWeight = copies.toSorted((a, b) => Number(a.join.shape === "lookup") - Number(b.join.shape === "lookup"));
    const found: Repeat<Column>[] = [];
    for (const each of byWeight) {
      if (found.length === MOST_REPEATS || !areStillCopies(each, [], rules)) continue;
      const isCopied = copiedBy(each, rules);
      const columns = this.where(isCopied);
      if (columns.length === 0) continue;
      const fixed = new Closure(each.seed, rules, HOPEFUL);
      const apart = this.named(each.apart);
      const alike = this.where((value) => fixed.has(value) && !isCopied(value));
      const perUnit = each.join.shape === "lookup" ? this.where((value) => isCopied(value) && isPerUnit(value, each)) : [];
      found.push({ join: each.join, columns, perUnit, alike, apart: apart.length === each.apart.length ? apart : [] });
    }
    return found;
  }
}

/** `values` has the value of each of `columns`. */
export function project(stage: Stage, columns: readonly Column[], values: readonly Value[]): Grain<Column> {
  return new Projection(stage, columns, values).grain();
}
