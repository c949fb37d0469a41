import type { Node } from "./ast.js";

type Visit = (child: Node) => void;

function one(child: Node | undefined, visit: Visit): void {
  if (child) visit(child);
}

function each(children: readonly Node[] | undefined, visit: Visit): void {
  for (let at = 0; children && at < children.length; at++) visit(children[at] as Node);
}

/** Visits the children of a node, with what defines a name (CTEs, FROM) before what can use it. */
export function forEachChild(node: Node, visit: Visit): void {
  switch (node.kind) {
    case "select_item":
    case "order_item":
      return visit(node.expr);
    case "literal":
    case "column_ref":
    case "position_ref":
    case "opaque":
    case "table":
      return;
    case "query":
      each(node.ctes, visit);
      visit(node.body);
      each(node.orderBy, visit);
      one(node.limit, visit);
      return one(node.offset, visit);
    case "cte":
    case "derived_table":
    case "subquery":
      return visit(node.query);
    case "select":
      one(node.from, visit);
      each(node.items, visit);
      each(node.distinctOn, visit);
      one(node.where, visit);
      each(node.connectBy, visit);
      one(node.groupBy, visit);
      one(node.having, visit);
      each(node.windows, visit);
      return one(node.qualify, visit);
    case "group_by":
      return each(node.items, visit);
    case "set_operation":
    case "logical":
      return each(node.operands, visit);
    case "values":
      return each(node.rows, visit);
    case "window":
      each(node.partitionBy, visit);
      each(node.orderBy, visit);
      return each(node.frame, visit);
    case "table_function":
      return visit(node.call);
    case "join":
      visit(node.left);
      visit(node.right);
      one(node.match, visit);
      return one(node.on, visit);
    case "join_group":
    case "opaque_table":
      return one(node.source, visit);
    case "pivot":
      visit(node.source);
      each(node.aggregates, visit);
      each(node.on, visit);
      return each(node.groupBy, visit);
    case "pivot_column":
      visit(node.expr);
      each(node.values, visit);
      return one(node.query, visit);
    case "unpivot":
      visit(node.source);
      return each(node.columns, visit);
    case "star":
      one(node.of, visit);
      each(node.replace, visit);
      return one(node.filter?.pattern, visit);
    case "unary":
    case "is":
    case "cast":
    case "field":
    case "variant_path":
      return visit(node.operand);
    case "binary":
      visit(node.left);
      return visit(node.right);
    case "between":
      visit(node.operand);
      visit(node.low);
      return visit(node.high);
    case "in":
      visit(node.operand);
      each(node.list, visit);
      return one(node.query, visit);
    case "quantified":
      visit(node.operand);
      return visit(node.over);
    case "like":
      visit(node.operand);
      visit(node.pattern);
      return one(node.escape, visit);
    case "case":
      one(node.operand, visit);
      for (const branch of node.branches) {
        visit(branch.when);
        visit(branch.then);
      }
      return one(node.otherwise, visit);
    case "interval":
    case "named_argument":
      return visit(node.value);
    case "call":
      each(node.args, visit);
      each(node.orderBy, visit);
      each(node.withinGroup, visit);
      each(node.modifiers, visit);
      one(node.filter, visit);
      return one(node.over, visit);
    case "lambda":
      return visit(node.body);
    case "comprehension":
      visit(node.source);
      visit(node.element);
      return one(node.condition, visit);
    case "subscript":
      visit(node.operand);
      return visit(node.index);
    case "slice":
      visit(node.operand);
      return each(node.bounds, visit);
    case "list":
    case "row":
    case "grouping_set":
      return each(node.elements, visit);
    case "struct":
      for (const field of node.fields) visit(field.value);
      return;
    case "map":
      for (const entry of node.entries) {
        visit(entry.key);
        visit(entry.value);
      }
      return;
  }
}
