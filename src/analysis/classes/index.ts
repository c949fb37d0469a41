import type { Cte } from "../../syntax/ast.js";
import { type Analysis, attribute } from "../attribute.js";
import { cteReference, recursiveCtes } from "../ctes.js";
import type { Classes } from "../facts.js";
import { output } from "../output.js";
import type { Column, Origin } from "../relation.js";
import { innermostBody } from "../scope.js";
import { Reader } from "./expression.js";
import { ANY_FIELD, CLEAN, merged, unpacked, untold } from "./marks.js";

export const GAP = untold("some of it comes from columns that we cannot see");

const POSITIONS = new Set(["index", "seq", "pos", "offset", "ordinality"]);

/** A CTE's reference to itself carries only its anchor's classes. That is all of them if the first step adds none. */
const gainsInRecursion = attribute<Cte, boolean>({
  onCycle: false,
  compute(cte, cx) {
    return cx.get(output, innermostBody(cte.query)).columns.some((column) => {
      const anchor = column.origin.kind === "set" ? column.origin.columns[0] : undefined;
      const [before, after] = [anchor ? cx.get(classes, anchor) : GAP, cx.get(classes, column)];
      return after.marks.length > before.marks.length || (after.gap !== undefined && before.gap === undefined);
    });
  },
});

function ofPassed({ owner }: Column, inner: Column, cx: Analysis): Classes {
  const own = cx.get(classes, inner);
  const reference = owner.kind === "table" ? cx.get(cteReference, owner) : undefined;
  if (reference?.kind !== "cte" || reference.recursive || !cx.fact(recursiveCtes).has(reference.cte)) return own;
  return cx.get(gainsInRecursion, reference.cte)
    ? merged([own, untold(`it comes through the recursion of \`${reference.cte.name.text}\``)])
    : own;
}

/** An element of an array, or a field of a struct, as a column. */
function ofDerived(column: Column, { from, type, call }: Extract<Origin, { kind: "derived" }>, cx: Analysis): Classes {
  if (call && type.kind === "integer" && POSITIONS.has(column.key)) return CLEAN;
  const reader = new Reader(cx);
  const whole = merged(from.map((input) => reader.read(input)));
  const fields = type.kind === "struct" ? type.fields?.map(({ name }) => name.toLowerCase()) : undefined;
  const firsts = whole.marks.flatMap(({ field }) => field?.[0] ?? []);
  if (firsts.includes(column.key)) return unpacked(whole, column.key);
  if (fields && firsts.every((first) => fields.includes(first))) return whole;
  return unpacked(whole, ["unknown", "json", "struct", "list", "map"].includes(type.kind) ? ANY_FIELD : column.key);
}

/** The classes of data that a column holds. */
export const classes = attribute<Column, Classes>({
  onCycle: GAP,
  compute(column, cx): Classes {
    const { origin } = column;
    const of = (each: Column | undefined): Classes => (each ? cx.get(classes, each) : GAP);
    switch (origin.kind) {
      case "table":
        return origin.column.facts?.classes ?? CLEAN;
      case "passed":
        return ofPassed(column, origin.column, cx);
      case "expression":
        return new Reader(cx).read(origin.expr);
      case "repeated":
        return new Reader(cx, origin.column).read(origin.expr);
      case "set": {
        const { operation, columns } = origin;
        const isPadding = (at: number): boolean =>
          !!operation.byName && !cx.get(output, operation.operands[at] ?? operation).open;
        const giving = operation.operator === "except" ? columns.slice(0, 1) : columns;
        return merged(giving.map((each, at) => (!each && isPadding(at) ? CLEAN : of(each))));
      }
      case "values":
        return merged(origin.exprs.map((expr) => new Reader(cx).read(expr)));
      case "merged": {
        const { join, left, right } = origin;
        return merged((join.type === "full" ? [left, right] : [join.type === "right" ? right : left]).map(of));
      }
      case "derived":
        return ofDerived(column, origin, cx);
      case "unpivoted":
        return merged(origin.from.map((input) => new Reader(cx).read(input)));
      case "unknown":
        return GAP;
    }
  },
});
