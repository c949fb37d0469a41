import type { DerivedTable, Select } from "../../syntax/ast.js";
import { type Analysis, statementFact } from "../attribute.js";
import { binding } from "../binding.js";
import { type Condition, type Grain, type Key, NO_GRAIN, NOT_NULL, type Partition, type RepeatingJoin } from "../facts.js";
import { queryBehind } from "../from-items.js";
import { nullability } from "../nulls/index.js";
import { output } from "../output.js";
import type { Column } from "../relation.js";
import { type LeafItem, sourceOf } from "../sources.js";
import { tableTarget } from "../table-target.js";
import { grain } from "./index.js";
import { ALWAYS, makeValue, type Rule, type Value } from "./logic.js";
import { mapGrain } from "./mapping.js";
import type { Values } from "./values.js";

/** The copies that a join has made, as one select sees them. */
export interface Copies {
  readonly join: RepeatingJoin;
  /** What all the copies of a row agree on. */
  readonly seed: readonly Value[];
  /** The values that are copied, where the join is further up. Else they are those of the rows that `seed` fixes. */
  readonly copied?: ReadonlySet<Value> | undefined;
  readonly perUnit?: ReadonlySet<Value> | undefined;
  /** The row that differs from copy to copy, and the values that stand for it. */
  readonly many: Value;
  readonly apart: readonly Value[];
  /** Where the key that `apart` is of comes from, if the join is in this select. */
  readonly basis?: string | undefined;
}

/** One item of a FROM clause. */
export interface Leaf {
  readonly item: LeafItem;
  readonly row: Value;
  /** Its rows may depend on the items before it. */
  readonly lateral: boolean;
  readonly keys: readonly Key<Value>[];
  readonly rules: readonly Rule[];
  readonly copies: readonly Copies[];
  readonly partitions?: readonly Partition<Value>[] | undefined;
}

const MOST_SCANNED = 64;

/** The subqueries in FROM that read the items before them, and so are evaluated once for each of their rows. */
const correlated = statementFact<ReadonlySet<DerivedTable>>({
  onCycle: new Set(),
  compute(cx) {
    const found = new Set<DerivedTable>();
    for (const node of cx.nodesOf("column_ref")) {
      const bound = cx.get(binding, node);
      if (bound.kind !== "column" || bound.depth === 0) continue;
      const { owner } = bound.column;
      for (let outer = cx.parent(node); outer && (owner.start < outer.start || owner.end > outer.end); outer = cx.parent(outer)) {
        if (outer.kind === "derived_table") found.add(outer);
      }
    }
    return found;
  },
});

function isLateral(item: LeafItem, cx: Analysis): boolean {
  if (item.kind === "table") return cx.get(tableTarget, item).kind === "path";
  if (item.kind !== "derived_table") return true;
  return item.lateral || (cx.dialect.scoping.implicitLateral && cx.fact(correlated).has(item));
}

/** What a column of a FROM item is a copy of: a column of a query, or the name of a stored one. */
function behind(column: Column): Column | string | undefined {
  const { origin, owner } = column;
  if (origin.kind === "table") return origin.column.name.toLowerCase();
  if (origin.kind !== "passed") return undefined;
  return origin.column.owner === owner ? behind(origin.column) : origin.column;
}

/** Finds the place of the last of `columns` that is a copy of a given one, or -1. A grain mostly asks for just a few. */
function placesIn(columns: readonly Column[]): (original: Column | string) => number {
  const originals = columns.map(behind);
  if (originals.length <= MOST_SCANNED) return (original) => originals.lastIndexOf(original);
  const places = new Map(originals.map((original, at) => [original, at]));
  return (original) => places.get(original) ?? -1;
}

function grainBehind(item: LeafItem, cx: Analysis): Grain<Column | string> {
  const query = queryBehind(item, cx);
  if (query) return cx.get(grain, query);
  const target = item.kind === "table" && !item.historical ? cx.get(tableTarget, item) : undefined;
  return (target?.kind === "found" ? target.table.grain : undefined) ?? NO_GRAIN;
}

/** The grain of `select * from x`, which is most selects in a dbt project; `undefined` for any other. */
export function grainOfCopy(select: Select, cx: Analysis): Grain<Column> | undefined {
  const { from, items } = select;
  if (items.length > 1 || items[0]?.expr.kind !== "star" || (from?.kind !== "table" && from?.kind !== "derived_table"))
    return undefined;
  if (select.where || select.groupBy || select.having || select.qualify || select.distinct || select.distinctOn.length > 0)
    return undefined;
  const { columns } = cx.get(output, select);
  const read = sourceOf(from, cx).relation.columns;
  const isCopy =
    columns.length === read.length && columns.every(({ origin }, at) => origin.kind === "passed" && origin.column === read[at]);
  if (!isCopy || isLateral(from, cx)) return undefined;
  const inner = grainBehind(from, cx);
  if (inner === NO_GRAIN) return NO_GRAIN;
  const placeOf = placesIn(read);
  return mapGrain(inner, (column) => columns[placeOf(column)]);
}

/** An array as a table has one row for each element. */
function elementKey(item: LeafItem, values: Values, cx: Analysis): Key<Value>[] {
  const isArray =
    item.kind === "table_function"
      ? /^(unnest|flatten|(pos)?explode(_outer)?|split_to_table|jsonb?_array_elements(_text)?)$/.test(item.call.name)
      : item.kind === "table" && cx.get(tableTarget, item).kind === "path";
  if (!isArray) return [];
  const { relation, element } = sourceOf(item, cx);
  const [first] = [...(element ? [element] : []), ...relation.columns].map((column) => values.of(column));
  return first ? [{ columns: [first], needed: [first], when: ALWAYS, assumed: true, basis: "an array" }] : [];
}

/** `earlier` are the rows of the items before it. */
export function leafOf(item: LeafItem, earlier: readonly Value[], values: Values, cx: Analysis): Leaf {
  const row = values.rowOf(item);
  const lateral = isLateral(item, cx);
  const inner = grainBehind(item, cx);
  if (inner === NO_GRAIN) {
    const keys = elementKey(item, values, cx);
    if (keys.length === 0) return { item, row, lateral, keys, rules: [], copies: [], partitions: undefined };
    // Any part of an element is taken to tell it from the others of its array.
    const parts = sourceOf(item, cx).relation.columns.map((column) => values.of(column));
    const rules = [...keys.flatMap(({ columns }) => columns), ...parts].map((part) => ({
      from: [...earlier, part],
      to: [row],
      when: ALWAYS,
      assumed: true,
    }));
    return { item, row, lateral, keys, rules, copies: [], partitions: undefined };
  }
  const { columns } = sourceOf(item, cx).relation;
  const placeOf = placesIn(columns);
  const own = mapGrain(inner, (column) => {
    const read = columns[placeOf(column)];
    return read && values.of(read);
  });
  const isOpen = ({ column: { column }, test }: Condition<Value>): boolean =>
    test !== NOT_NULL || !column || cx.get(nullability, column).kind !== "never";
  const keys = own.keys.map((key) => {
    const lost = key.lost?.map((name) => makeValue({ row, name }));
    if (!lost?.length) return key;
    const { when, assumed, basis } = key;
    return { columns: key.columns.concat(lost), needed: key.needed.concat(lost), lost: key.lost, when, assumed, basis };
  });
  const context = lateral ? earlier : [];
  const rule = (from: readonly Value[], to: readonly Value[], { when, assumed }: Omit<Rule, "from" | "to">): Rule => {
    return {
      from: context.length > 0 ? [...context, ...from] : from,
      to,
      when: when.length > 0 ? when.filter(isOpen) : ALWAYS,
      assumed,
    };
  };
  return {
    item,
    row,
    lateral,
    keys,
    rules: keys
      .map((key) => rule(key.columns, [row], key))
      .concat(own.dependencies.map((each) => rule(each.from, each.to, each))),
    copies: own.repeats.map(({ join, columns: copied, perUnit, alike, apart }) => {
      return { join, seed: [...copied, ...alike], copied: new Set(copied), perUnit: new Set(perUnit), many: row, apart };
    }),
    partitions: own.partitions,
  };
}
