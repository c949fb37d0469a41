import type { Expr, GroupBy, Select, SelectItem, Window } from "../ast.js";
import type { Syntax } from "../tree.js";
import { lowerWindow } from "./call.js";
import { lowerExpression, lowerGrouping, lowerOperands } from "./expression.js";
import { lowerRelations } from "./joins.js";
import { all, child, find, last, type Lowering, NONE, operands } from "./lowering.js";
import { type Draft, impliedStar, select, selectItem } from "./nodes.js";

/** A clause may not follow one of a higher rank. Clauses that some engine takes in any order share a rank. */
const RANKS = new Map([
  ["select_clause", 0],
  ["from_clause", 0],
  ["where_clause", 1],
  ["group_by_clause", 2],
  ["having_clause", 2],
  ["window_clause", 2],
  ["qualify_clause", 2],
]);

export function lowerSelectItem(cx: Lowering, node: Syntax): SelectItem {
  const { length } = node.children;
  if (length === 1) return selectItem(cx, node, lowerExpression(cx, child(node, 0)));
  const second = child(node, 1);
  const end = last(node);
  if (second.type === ":") return selectItem(cx, node, lowerExpression(cx, end), cx.label(child(node, 0)));
  const item = selectItem(cx, node, lowerExpression(cx, child(node, 0)));
  if (length === 2) {
    if (item.expr.kind === "star" && !item.expr.columns && !cx.lexicon.operatorCharacters) throw cx.unexpected(second);
    item.alias = cx.name(second);
  } else if (end.type === "column_list") item.aliases = cx.columnNames(end);
  else if (length === 3) item.alias = cx.label(end);
  return item;
}

export function lowerSelectItems(cx: Lowering, node: Syntax): SelectItem[] {
  return all(node, "select_item").map((item) => lowerSelectItem(cx, item));
}

/** Fills in what the SELECT clause says, but for TOP, which belongs to the query. */
export function applySelectClause(cx: Lowering, result: Draft<Select>, clause: Syntax): void {
  const distinct = find(clause, "distinct_clause");
  const as = find(clause, "select_as");
  result.distinct = distinct !== undefined;
  if (distinct && last(distinct).type === "parenthesized") result.distinctOn = lowerOperands(cx, last(distinct));
  if (as) {
    const { word } = last(as);
    if (word !== "struct" && word !== "value") throw cx.unexpected(as);
    result.as = word;
  }
  result.items = lowerSelectItems(cx, clause);
  if (result.items.length === 0 && !cx.lexicon.emptySelect) throw cx.unexpected(clause);
}

export function isAll(list: readonly Syntax[]): boolean {
  return list.length === 1 && list[0]?.type === "identifier" && list[0].word === "all";
}

export function lowerGroupBy(cx: Lowering, clause: Syntax): GroupBy {
  const { start, end } = clause;
  let elements = operands(clause);
  // DuckDB's `GROUP BY *` is `GROUP BY ALL`.
  if (isAll(elements) || (elements.length === 1 && elements[0]?.type === "star" && elements[0].children.length === 1)) {
    return { kind: "group_by", id: cx.id(), start, end, all: true, items: NONE };
  }
  // PostgreSQL's `GROUP BY ALL a, b` is the plain form.
  elements = elements.filter((element) => !isAll([element]));
  let items: Expr[] = elements.map((element) => lowerGrouping(cx, element));
  const suffix = find(clause, "with_rollup");
  if (suffix)
    items = [
      { kind: "grouping_set", id: cx.id(), start, end, type: suffix.word === "with cube" ? "cube" : "rollup", elements: items },
    ];
  return { kind: "group_by", id: cx.id(), start, end, all: false, items };
}

export function lowerWindows(cx: Lowering, clause: Syntax | undefined): readonly Window[] {
  return clause ? all(clause, "named_window").map((window) => lowerWindow(cx, last(window), cx.label(child(window, 0)))) : NONE;
}

function checkOrder(cx: Lowering, node: Syntax): void {
  let reached = 0;
  for (const clause of node.children) {
    const rank = RANKS.get(clause.type);
    if (rank === undefined) continue;
    if (rank < reached || find(node, clause.type) !== clause) throw cx.unexpected(clause);
    reached = rank;
  }
}

export function lowerSelect(cx: Lowering, node: Syntax): Draft<Select> {
  checkOrder(cx, node);
  const result = select(cx, node);
  for (const clause of node.children) {
    switch (clause.type) {
      case "select_clause":
        applySelectClause(cx, result, clause);
        break;
      case "from_clause":
        result.from = lowerRelations(cx, clause.children.slice(1));
        break;
      case "where_clause":
        result.where = lowerExpression(cx, last(clause));
        break;
      case "group_by_clause":
        result.groupBy = lowerGroupBy(cx, clause);
        break;
      case "having_clause":
        result.having = lowerExpression(cx, last(clause));
        break;
      case "qualify_clause":
        result.qualify = lowerExpression(cx, last(clause));
        break;
      case "window_clause":
        result.windows = lowerWindows(cx, clause);
        break;
      case "connect_by_clause":
        result.connectBy = [...result.connectBy, ...lowerOperands(cx, clause)];
        break;
    }
  }
  if (!find(node, "select_clause")) result.items = [impliedStar(cx, child(child(node, 0), 0))];
  return result;
}
