import { flatMap } from "../../lists.js";
import type { Cte, Expr, OrderItem, Query, QueryBody, Row, Statement, Values } from "../ast.js";
import type { Lexicon } from "../tokens/lexicon.js";
import type { Syntax } from "../tree.js";
import { lowerExpression, lowerOptional, lowerRow } from "./expression.js";
import { after, all, child, find, last, Lowering, NONE, operands } from "./lowering.js";
import { derivedTable, type Draft, literal, opaque, query, selectAll } from "./nodes.js";
import { lowerPipes } from "./pipes.js";
import { lowerPivotStatement } from "./pivots.js";
import { lowerAlias, lowerTable } from "./relation.js";
import { isAll, lowerSelect } from "./select.js";
import { combine } from "./set-operations.js";

export function lowerOrderBy(cx: Lowering, clause: Syntax): readonly OrderItem[] {
  const items = all(clause, "order_item");
  if (isAll(items.map((item) => child(item, 0)))) return NONE;
  return items.map((item) => ({
    kind: "order_item",
    id: cx.id(),
    start: item.start,
    end: item.end,
    expr: lowerExpression(cx, child(item, 0)),
    descending: child(item, 1).word === "desc" || child(item, 2).word === ">",
  }));
}

export function lowerValues(cx: Lowering, node: Syntax): Values {
  const rows = operands(node).map((row): Row =>
    row.type === "parenthesized"
      ? lowerRow(cx, row)
      : { kind: "row", id: cx.id(), start: row.start, end: row.end, elements: [lowerExpression(cx, row)] },
  );
  return { kind: "values", id: cx.id(), start: node.start, end: node.end, rows };
}

function lowerInlineTable(cx: Lowering, node: Syntax): Query {
  const rows = query(cx, child(node, 1), lowerValues(cx, child(node, 1)));
  return query(cx, node, selectAll(cx, node, derivedTable(cx, node, rows, lowerAlias(cx, child(node, 2)))));
}

function lowerCte(cx: Lowering, node: Syntax): Cte {
  const inline = find(node, "inline_table");
  const added = flatMap(all(node, "cte_tracking"), (clause) => [after(clause, "set") ?? [], after(clause, "using") ?? []].flat());
  return {
    kind: "cte",
    id: cx.id(),
    start: node.start,
    end: node.end,
    name: cx.name(child(node, 0)),
    columns: cx.columnNames(find(node, "column_list")),
    query: inline ? lowerInlineTable(cx, inline) : lowerSubquery(cx, find(node, "subquery") ?? node),
    addedColumns: added.map((name) => cx.label(name)),
  };
}

function applyWith(cx: Lowering, result: Draft<Query>, clause: Syntax): Query {
  result.ctes = all(clause, "cte").map((cte) => lowerCte(cx, cte));
  result.recursive = find(clause, "recursive") !== undefined;
  return result;
}

function topOf(cx: Lowering, node: Syntax): Expr | undefined {
  const top = node.type === "select_block" ? find(child(node, 0), "top_clause") : undefined;
  return top && lowerExpression(cx, child(top, 1));
}

function lowerOperand(cx: Lowering, node: Syntax): QueryBody {
  switch (node.type) {
    case "select_block":
      return lowerSelect(cx, node);
    case "subquery":
      return lowerSubquery(cx, node);
    case "values_list":
      return lowerValues(cx, node);
    case "table_query":
      return selectAll(cx, node, lowerTable(cx, last(node)));
    case "with_operand":
      return applyWith(cx, query(cx, node, lowerSelect(cx, last(node))), child(node, 0));
    case "pivot_statement":
    case "unpivot_statement":
      return selectAll(cx, node, lowerPivotStatement(cx, node));
    default:
      throw cx.unexpected(node);
  }
}

/** A branch of a set operation keeps its own TOP. */
function lowerBranch(cx: Lowering, node: Syntax): QueryBody {
  const body = lowerOperand(cx, node);
  const limit = topOf(cx, node);
  return limit ? { ...query(cx, node, body), limit } : body;
}

/** ORDER BY, LIMIT, OFFSET, FETCH or FOR UPDATE. */
export function applyEnding(cx: Lowering, result: Draft<Query>, clause: Syntax): void {
  const [first, second] = operands(clause);
  const isLimited = clause.type === "limit_clause" || clause.type === "fetch_clause";
  if ((isLimited && result.limit) || (clause.type === "offset_clause" && result.offset)) throw cx.unexpected(clause);
  switch (clause.type) {
    case "order_by_clause":
      if (result.offset || (result.orderBy.length && child(clause, 0).word === "order by")) throw cx.unexpected(clause);
      result.orderBy = [...result.orderBy, ...lowerOrderBy(cx, clause)];
      return;
    case "limit_clause":
      if (second) result.offset = lowerOptional(cx, first);
      if (!isAll(operands(clause))) result.limit = lowerOptional(cx, second ?? first);
      return;
    case "fetch_clause":
      result.limit = lowerOptional(cx, first) ?? literal(cx, clause, "number", "1");
      return;
    case "offset_clause":
      result.offset = lowerOptional(cx, first);
      return;
    case "locking_clause":
      return;
    default:
      throw cx.unexpected(clause);
  }
}

/** `parts` are the children of a `query`. */
function lowerQuery(cx: Lowering, node: Syntax, parts: readonly Syntax[]): Query {
  const first = parts[0] ?? node;
  if (first.type === "describe") return query(cx, node, opaque(cx, node, first.word.toUpperCase()));
  const withClause = first.type === "with_clause" ? first : undefined;
  const pipeStart = parts.findIndex((part) => part.type === "pipe");
  const own = parts.slice(withClause ? 1 : 0, pipeStart < 0 ? undefined : pipeStart);
  const head = own[0] ?? node;

  let count = 1;
  while (own[count]?.type === "set_operator") count += 2;
  let result: Draft<Query>;
  if (count > 1) {
    const run = own.slice(0, count);
    const branches = run.filter((_, index) => index % 2 === 0).map((branch) => lowerBranch(cx, branch));
    result = query(
      cx,
      node,
      combine(
        cx,
        branches,
        run.filter((_, index) => index % 2 === 1),
      ),
    );
  } else {
    const body = lowerOperand(cx, head);
    if (body.kind === "query" && parts.length === 1) return body;
    result = query(cx, node, body);
  }
  for (const clause of own.slice(count)) {
    if (clause.type === "order_by_clause" && result.limit) throw cx.unexpected(clause);
    applyEnding(cx, result, clause);
  }
  if (count === 1) result.limit ??= topOf(cx, head);
  if (pipeStart >= 0) {
    const isBareFrom =
      own.length === 1 && head.type === "select_block" && head.children.length === 1 && child(head, 0).type === "from_clause";
    result = lowerPipes(cx, node, result, isBareFrom, parts.slice(pipeStart));
  }
  return withClause ? applyWith(cx, result, withClause) : result;
}

/** A `subquery` or a `query_argument`. */
export function lowerSubquery(cx: Lowering, node: Syntax): Query {
  cx.enter(node);
  const inner = child(node, 1);
  const result =
    inner.type === "query" ? lowerQuery(cx, inner, inner.children) : lowerQuery(cx, node, node.children.slice(1, -1));
  cx.leave();
  return result;
}

export function lowerStatement(text: string, tree: Syntax, lexicon: Lexicon, isDoubtful: boolean): Statement {
  const cx = new Lowering(text, lexicon);
  const root = child(tree, 0);
  const lowered = lowerQuery(cx, root, root.children);
  return { text, query: lowered, size: cx.size, isDoubtful: isDoubtful || undefined };
}
