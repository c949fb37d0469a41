import { flatMap } from "../lists.js";
import type { Call, Expr, Node, Select } from "../syntax/ast.js";
import { type Analysis, attribute, statementFact } from "./attribute.js";
import { binding } from "./binding.js";
import { output } from "./output.js";
import type { Column } from "./relation.js";
import { placeOf, scopeOf } from "./scope.js";
import { itemColumns } from "./select-list.js";
import { columnRefsIn, contains, walk } from "./walk.js";

/** `unknown`: not built in, so it may be a user's aggregate. */
export function callKind(call: Call, cx: Analysis): "scalar" | "aggregate" | "window" | "unknown" {
  if (call.over) return "window";
  const kind = cx.dialect.typing.functionKind(call.name);
  const isBuiltIn = call.qualifier.length === 0 || call.qualifier.every((part) => /^(pg_catalog|safe)$/i.test(part.text));
  if (call.withinGroup.length > 0) return "aggregate";
  return !isBuiltIn || kind === undefined || kind === "window" ? "unknown" : kind;
}

/** An aggregate of the select that it stands in. One over outer columns alone belongs to the outer query. */
export function isOwnAggregate(node: Call, cx: Analysis): boolean {
  if (callKind(node, cx) !== "aggregate") return false;
  let isNested = false;
  for (let layer = scopeOf(node, cx); layer; layer = layer.outer) isNested ||= layer.kind === "boundary";
  if (!isNested) return true;
  const bindings = columnRefsIn(node).map((ref) => cx.get(binding, ref));
  if (bindings.length === 0) return !contains(node, (inner) => inner.kind === "query");
  return bindings.some(
    (bound) => bound.kind === "alias" || ((bound.kind === "column" || bound.kind === "row") && bound.depth === 0),
  );
}

/** Each select's calls, by its clauses and its ORDER BY. */
const callsBySelect = statementFact<ReadonlyMap<Select, readonly Call[]>>({
  onCycle: new Map(),
  compute(cx) {
    const calls = new Map<Select, Call[]>();
    for (const node of cx.nodesOf("call")) {
      if (callKind(node, cx) === "scalar") continue;
      const place = placeOf(node, cx);
      if (!place || place.clause === "from" || place.clause === "where" || place.clause === "group") continue;
      const own = calls.get(place.select);
      if (own) own.push(node);
      else calls.set(place.select, [node]);
    }
    return calls;
  },
});

/** The calls that a select evaluates after WHERE and GROUP BY, less those known to be scalar. */
export function lateCalls(select: Select, cx: Analysis): readonly Call[] {
  return cx.fact(callsBySelect).get(select) ?? [];
}

/** Whether the select certainly folds its rows into groups. */
export function isAggregated(select: Select, cx: Analysis): boolean {
  if (select.groupBy && !select.groupBy.all) return true;
  if (select.having && cx.dialect.scoping.rejects.includes("having-without-group")) return true;
  return lateCalls(select, cx).some((call) => isOwnAggregate(call, cx));
}

export function ordinalOf(expr: Expr): number | undefined {
  return expr.kind === "literal" && expr.type === "number" && /^\d+$/.test(expr.value) ? Number(expr.value) : undefined;
}

/** The items of GROUP BY, with rollups, cubes and sets taken apart. */
export function groupItems(select: Select): Expr[] {
  return select.groupBy ? flatMap(select.groupBy.items, keysIn) : [];
}

export function keysIn(expr: Expr): Expr[] {
  return expr.kind === "grouping_set" || expr.kind === "row" ? flatMap(expr.elements, keysIn) : [expr];
}

function mayAggregate(node: Node, cx: Analysis): boolean {
  return node.kind === "call" && callKind(node, cx) !== "scalar";
}

function usesAggregate(expr: Expr, cx: Analysis): boolean {
  return contains(expr, (node) => {
    const bound = node.kind === "column_ref" ? cx.get(binding, node) : undefined;
    const aliased = bound?.kind === "alias" ? bound.column.origin : undefined;
    return mayAggregate(node, cx) || (aliased?.kind === "expression" && usesAggregate(aliased.expr, cx));
  });
}

/** What a select groups by, with an output column in place of each ordinal; `undefined` where that cannot be told. */
export const groupKeys = attribute<Select, readonly (Expr | Column)[] | undefined>({
  onCycle: undefined,
  compute(select, cx) {
    if (select.groupBy?.all) {
      const kept = select.items.filter((item) => !usesAggregate(item.expr, cx)).map((item) => cx.get(itemColumns, item));
      return kept.some(({ open }) => open) ? undefined : kept.flatMap(({ columns }) => columns);
    }
    const keys = groupItems(select).map((expr) => {
      const ordinal = ordinalOf(expr);
      if (ordinal === undefined) return expr;
      const { columns, open } = cx.get(output, select);
      return open ? undefined : columns[ordinal - 1];
    });
    return keys.every((key) => key !== undefined) ? keys : undefined;
  },
});

/** Visits what an expression evaluates once for each group: nothing inside a call that may aggregate, or inside a subquery. */
export function walkOutsideAggregates(root: Node, cx: Analysis, visit: (node: Node) => void): void {
  walk(root, (node) => {
    if (node.kind === "query") return false;
    if (
      node.kind === "call" &&
      (callKind(node, cx) === "aggregate" || callKind(node, cx) === "unknown" || /^grouping(_id)?$/.test(node.name))
    )
      return false;
    visit(node);
    return true;
  });
}
