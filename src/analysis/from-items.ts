import type { FromItem, Join, Node, QueryBody, Select } from "../syntax/ast.js";
import { type Analysis, statementFact } from "./attribute.js";
import { conjuncts, siteOf } from "./conditions.js";
import type { Site } from "./facts.js";
import { mergedColumns } from "./joins.js";
import type { Column } from "./relation.js";
import { placeOf } from "./scope.js";
import { type LeafItem, sourceOf } from "./sources.js";
import { tableTarget } from "./table-target.js";

/** Which sides of a join get a row of NULLs where the other finds no match. */
export function paddedSides(join: Join): { readonly left: boolean; readonly right: boolean } {
  const both = join.type === "full" || join.type === "positional";
  return { left: both || join.type === "right", right: both || join.type === "left" || join.match !== undefined };
}

/** The one side that a semi or an anti join hands on. */
export function filteredSide(join: Join): FromItem | undefined {
  if (join.type === "semi" || join.type === "anti") return join.left;
  return join.type === "right_semi" || join.type === "right_anti" ? join.right : undefined;
}

/** The pairs of columns that USING or NATURAL compares. A side that we cannot see is `undefined`. */
export function usingPairs(join: Join, cx: Analysis): (readonly [Column | undefined, Column | undefined])[] {
  if (!join.natural && join.using.length === 0) return [];
  return cx
    .get(mergedColumns, join)
    .flatMap(({ origin }) => (origin.kind === "merged" ? [[origin.left, origin.right] as const] : []));
}

/** The query whose rows a FROM item has. A recursive CTE's reference to itself has none: it sees more than its anchor. */
export function queryBehind(item: Node, cx: Analysis): QueryBody | undefined {
  if (item.kind === "derived_table") return item.query;
  const target = item.kind === "table" ? cx.get(tableTarget, item) : undefined;
  return target?.kind === "cte" && !target.recursive ? target.cte.query : undefined;
}

const oldOuterJoins = statementFact<ReadonlySet<Select | undefined>>({
  onCycle: new Set(),
  compute(cx) {
    const marks = cx.nodesOf("unary").filter(({ operator }) => operator === "(+)");
    return new Set(marks.map((mark) => placeOf(mark, cx)?.select));
  },
});

/** CONNECT BY and `(+)` make rows in ways that we do not follow. */
export function makesRowsOddly(select: Select, cx: Analysis): boolean {
  return select.connectBy.length > 0 || cx.fact(oldOuterJoins).has(select);
}

/** What a reader knows a FROM item as: the model or the CTE, not its alias. */
export function labelOf(item: LeafItem, cx: Analysis): string {
  const target = item.kind === "table" ? cx.get(tableTarget, item) : undefined;
  if (target?.kind === "found") return target.table.label;
  if (item.kind === "table") return item.parts.at(-1)?.text ?? "";
  if (item.kind === "table_function") return `${item.call.name}(...)`;
  return sourceOf(item, cx).name?.text ?? "(...)";
}

export function joinSite(join: Join, cx: Analysis): Site {
  const { right, on, using } = join;
  const type = join.type === "inner" ? "" : `${join.type === "comma" ? "cross" : join.type} `;
  const named = right.kind === "join" ? "(...)" : labelOf(right, cx);
  const alias = right.kind === "join" ? undefined : right.alias?.name?.text;
  const written = conjuncts(on).map((part) => (part.kind === "logical" ? `(${cx.textOf(part)})` : cx.textOf(part)));
  const condition = on
    ? ` on ${written.join(" and ")}`
    : using.length > 0
      ? ` using (${using.map(({ text }) => text).join(", ")})`
      : "";
  const at = right.kind === "derived_table" ? (right.alias?.name ?? right) : right;
  return siteOf(at, `${type}join ${named}${alias && alias !== named ? ` as ${alias}` : ""}${condition}`);
}
