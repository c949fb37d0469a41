import type { Expr, Node } from "../syntax/ast.js";
import type { Analysis } from "./attribute.js";
import { binding } from "./binding.js";
import { tableTarget } from "./table-target.js";
import { walk } from "./walk.js";

function storedId(node: Node, cx: Analysis): string | undefined {
  const target = node.kind === "table" ? cx.get(tableTarget, node) : undefined;
  return target?.kind === "found" ? target.table.id : undefined;
}

function isInCondition(node: Node, cx: Analysis): boolean {
  for (let outer = cx.parent(node); outer; outer = cx.parent(outer)) if (outer.kind === "binary") return true;
  return false;
}

/**
 * Whether a condition is `x > (select ... from t)`, where the subquery reads no outer column and the statement takes no rows from `t`.
 * That is how an incremental model keeps what is new: the subquery is a constant, and picks no row from among its like.
 */
export function isWatermark(condition: Expr, cx: Analysis): boolean {
  if (condition.kind !== "binary" || (condition.operator !== ">" && condition.operator !== ">=")) return false;
  const bound = condition.right;
  const tables: (string | undefined)[] = [];
  let isConstant = true;
  walk(bound, (node) => {
    if (node.kind === "table") tables.push(storedId(node, cx));
    const read = node.kind === "column_ref" ? cx.get(binding, node) : undefined;
    if (read?.kind === "column" && (read.column.owner.start < bound.start || read.column.owner.end > bound.end))
      isConstant = false;
    return isConstant;
  });
  if (!isConstant || tables.length === 0 || tables.includes(undefined)) return false;
  return !cx.nodesOf("table").some((node) => tables.includes(storedId(node, cx)) && !isInCondition(node, cx));
}
