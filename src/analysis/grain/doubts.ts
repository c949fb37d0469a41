import { flatMap } from "../../lists.js";
import type { Analysis } from "../attribute.js";
import { plainColumn } from "../conditions.js";
import type { Column } from "../relation.js";
import { contains } from "../walk.js";
import { isWatermark } from "../watermarks.js";
import type { Passed } from "./equalities.js";
import { soundsExtreme, soundsLikeAliasOf, soundsLikePicking, soundsLikePropertyOf } from "./hints.js";
import type { Leaf } from "./leaves.js";
import { ALWAYS, nameOf, partsOf, type Rule, type Value } from "./logic.js";

/** Whether the column was made by a window, or by MIN or MAX, earlier in this statement. */
function comesFromPicking(start: Column, cx: Analysis): boolean {
  for (let column: Column | undefined = start; column;) {
    const { origin }: Column = column;
    if (origin.kind === "expression" && origin.expr.kind !== "column_ref") {
      return contains(
        origin.expr,
        (node) => node.kind === "call" && (node.over !== undefined || node.name === "min" || node.name === "max"),
      );
    }
    column = origin.kind === "passed" ? origin.column : origin.kind === "expression" ? plainColumn(origin.expr, cx) : undefined;
  }
  return false;
}

/**
 * The items that a condition may narrow to one row for each match, in a way that the rules do not capture: a range of
 * dates, a rank, a flag for the current version, the latest of a group. Their keys still hold, but are no evidence.
 */
export function narrowedBy(passed: Passed, leaves: readonly Leaf[], rules: readonly Rule[], cx: Analysis): Leaf[] {
  if (passed.parts.length === 0) return [];
  const isUnderstood = (value: Value): boolean =>
    rules.some(({ from, when }) => (from.length > 1 && from.includes(value)) || when.some(({ column }) => column === value));
  return flatMap(passed.parts, ({ expr, value, sides }) => {
    const parts = partsOf(value);
    const touched = leaves.filter(({ row }) => parts.some((part) => part.row === row));
    const isOnConstant = parts.length === 1;
    if (parts.some((part) => !part.row && !(isOnConstant && sides && isUnderstood(part)))) {
      // A list of wanted values from a subquery is an ordinary filter.
      const isMembership =
        expr?.kind === "in" && expr.operand.kind !== "row" && !contains(expr.query?.body ?? expr, (node) => node.kind === "call");
      if (expr && isWatermark(expr, cx)) return [];
      const isWindow = expr !== undefined && contains(expr, (node) => node.kind === "call" && node.over !== undefined);
      return isMembership ? [] : isWindow || touched.length === 0 ? leaves : touched;
    }
    const isAcross = (side: Value): boolean => new Set(partsOf(side).map(({ row }) => row)).size > 1;
    const comparesItself = sides?.[0] && partsOf(sides[0]).some((part) => partsOf(sides[1]).includes(part));
    if (touched.length > 1 && (!sides || (comparesItself && sides.some(isAcross)))) return touched;
    const picks = parts.some((part) => {
      if (!part.column || (isOnConstant && isUnderstood(part) && (sides || expr?.kind !== "binary"))) return false;
      return comesFromPicking(part.column, cx) || (touched.length === 1 ? soundsLikePicking : soundsExtreme)(part.column.key);
    });
    return picks ? touched : [];
  });
}

/** A join on `account_code` is taken to fix `account_id`, and one on `user_id` to fix a `user_segment` that was grouped with it. */
export function presumedBy(compared: readonly Value[], leaves: readonly Leaf[]): Rule[] {
  const lower = (value: Value): string => nameOf(value)?.toLowerCase() ?? "";
  const rules: Rule[] = [];
  for (const { row, keys } of leaves) {
    for (const value of compared) {
      for (const { columns, basis } of value.row === row ? keys : []) {
        const follows = (part: Value): boolean =>
          basis === "GROUP BY"
            ? soundsLikePropertyOf(lower(part), lower(value))
            : columns.length <= 2 && soundsLikeAliasOf(lower(value), lower(part));
        const to = columns.filter((part) => part !== value && follows(part));
        if (to.length > 0) rules.push({ from: [value], to, when: ALWAYS, assumed: true });
      }
    }
  }
  return rules;
}
