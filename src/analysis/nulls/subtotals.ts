import type { Expr, Select } from "../../syntax/ast.js";
import { callKind, keysIn, lateCalls, ordinalOf } from "../aggregation.js";
import type { Analysis } from "../attribute.js";
import { siteOf, type Term, termOf } from "../conditions.js";
import type { Nullability } from "../facts.js";
import { output } from "../output.js";
import type { Column } from "../relation.js";
import { causedBy, NULLABLE, UNTOLD } from "./values.js";

/** ROLLUP, CUBE and GROUPING SETS put NULL for a key in the rows of their subtotals. */
export interface Subtotals {
  readonly keys: ReadonlySet<Term>;
  /** Every key is an input column, so no larger expression is emptied as a whole. */
  readonly plain: boolean;
  readonly nulls: Nullability;
}

export function hasSubtotals(select: Select): boolean {
  return select.groupBy?.items.some(({ kind }) => kind === "grouping_set") ?? false;
}

export function subtotalsOf(select: Select, cx: Analysis): Subtotals | undefined {
  if (!select.groupBy) return undefined;
  const sets = select.groupBy.items.filter((item) => item.kind === "grouping_set");
  const [first] = sets;
  if (!first) return undefined;
  const keys = sets.flatMap(keysIn).map((key) => cx.get(output, select).columns[(ordinalOf(key) ?? 0) - 1] ?? termOf(key, cx));
  // GROUPING() and HAVING tell the subtotals apart, and a key that is in every set is never emptied.
  const isHandled = select.having !== undefined || lateCalls(select, cx).some(({ name }) => name.startsWith("grouping"));
  const isInAll = (key: Term): boolean =>
    sets.some(
      ({ type, elements }) =>
        type === "sets" &&
        elements.every((set) => keysIn(set).some((each) => termOf(each, cx) === key)) &&
        elements.every(({ kind }) => kind !== "grouping_set"),
    );
  return {
    keys: new Set(keys.filter((key) => !isInAll(key))),
    plain: keys.every((key) => typeof key !== "string" && key.owner !== select && key.origin.kind !== "merged"),
    nulls: isHandled ? NULLABLE : { kind: "nullable", cause: causedBy("grouping", siteOf(first, cx.textOf(first))) },
  };
}

/** Corrects `nulls`, which was worked out from the parts of `read`, for keys that are emptied as a whole. */
export function subtotalNulls(
  column: Column,
  read: Expr | Column,
  nulls: Nullability,
  subtotals: Subtotals,
  cx: Analysis,
): Nullability {
  if (subtotals.keys.has(column) || subtotals.keys.has(read.kind === "column" ? read : termOf(read, cx))) return subtotals.nulls;
  const isAggregate = read.kind === "call" && callKind(read, cx) === "aggregate";
  return nulls.kind === "never" && !subtotals.plain && !isAggregate ? UNTOLD : nulls;
}
