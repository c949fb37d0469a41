import type { Call, Expr, Identifier, Window } from "../ast.js";
import { splitPath } from "../tokens/quotes.js";
import type { Syntax } from "../tree.js";
import { lowerExpression, lowerOperands, lowerStruct } from "./expression.js";
import { all, child, find, last, type Lowering, NONE, operands } from "./lowering.js";
import { call, type Draft, literal, opaque } from "./nodes.js";
import { lowerOrderBy, lowerSubquery } from "./query.js";

/** `over` is a `window_body` or the name of a window. */
export function lowerWindow(cx: Lowering, over: Syntax, name?: Identifier): Window {
  const base = over.type === "identifier" ? over : find(over, "identifier");
  const [partition, order, frame] = [find(over, "partition"), find(over, "order_by_clause"), find(over, "frame")];
  return {
    kind: "window",
    id: cx.id(),
    start: name?.start ?? over.start,
    end: over.end,
    name,
    base: base && cx.name(base),
    partitionBy: partition ? lowerOperands(cx, partition) : NONE,
    orderBy: order ? lowerOrderBy(cx, order) : NONE,
    hasFrame: frame !== undefined,
    frame: frame ? lowerOperands(cx, frame) : NONE,
  };
}

function lowerArguments(cx: Lowering, name: string, list: Syntax): Expr[] {
  if (list.type === "query_argument") {
    return [{ kind: "subquery", id: cx.id(), start: list.start, end: list.end, use: "scalar", query: lowerSubquery(cx, list) }];
  }
  const first = child(list, 1);
  if (name === "position" && first.type === "in_test" && list.children.length === 3) return lowerOperands(cx, first);
  return lowerOperands(cx, list);
}

/** A call with what its brackets hold. */
export function lowerInvocation(cx: Lowering, node: Syntax, path: readonly Identifier[], list: Syntax): Draft<Call> {
  const parts = splitPath(path, cx.lexicon);
  const name = parts.at(-1)?.text.toLowerCase() ?? "";
  const result = call(cx, node, name, lowerArguments(cx, name, list));
  if (parts.length > 1) result.qualifier = parts.slice(0, -1);
  if (list.type !== "arguments") return result;
  for (const part of list.children) {
    if (part.type === "distinct") result.distinct = true;
    else if (part.type === "order_by_clause") result.orderBy = lowerOrderBy(cx, part);
    else if (part.type === "call_operand") result.modifiers = [...result.modifiers, lowerExpression(cx, last(part))];
  }
  return result;
}

/** What is written as a call, and is none. */
function lowerLookalike(cx: Lowering, node: Syntax, name: string, list: Syntax): Expr | undefined {
  const { start, end } = node;
  if (name === "identifier" || name === "table") return opaque(cx, node, `${name.toUpperCase()}(...)`);
  if (list.type !== "arguments") return undefined;
  if (name === "convert" && cx.lexicon.permissive) return opaque(cx, node, "CONVERT(...)");
  if (name === "struct" && cx.lexicon.angleTypes.has(name)) return lowerStruct(cx, node, operands(list));
  if (name === "row") return { kind: "row", id: cx.id(), start, end, elements: lowerOperands(cx, list) };
  return undefined;
}

/** `before` is what stands before the dot: a dotted name, or else the first argument. */
export function lowerCall(cx: Lowering, node: Syntax, before: Identifier[] | Expr | undefined): Expr {
  const offset = before ? 2 : 0;
  const name = child(node, offset);
  const list = child(node, offset + 1);
  const lookalike = node.children.length === 2 ? lowerLookalike(cx, node, name.word, list) : undefined;
  if (lookalike) return lookalike;

  const own = before ? cx.label(name) : cx.callee(name);
  const result = lowerInvocation(cx, node, Array.isArray(before) ? [...before, own] : [own], list);
  if (before && !Array.isArray(before)) result.args = [before, ...result.args];
  for (let index = offset + 2; index < node.children.length; index++) {
    const suffix = child(node, index);
    if (suffix.type === "over_clause") result.over = lowerWindow(cx, last(suffix));
    else if (suffix.type === "within_group_clause") result.withinGroup = lowerOrderBy(cx, child(suffix, 2));
    else if (suffix.type === "filter_clause") result.filter = lowerExpression(cx, child(suffix, suffix.children.length - 2));
    else if (suffix.type === "export_state") result.retyped = true;
  }
  const only = result.args[0];
  const isUnpack = name.word === "unpack" && only?.kind === "star" && result.args.length === 1;
  return isUnpack ? { ...only, start: node.start, end: node.end, columns: "unpacked" } : result;
}

function lowerExtract(cx: Lowering, node: Syntax, part: Syntax, source: Syntax): Expr {
  // BigQuery's WEEK(MONDAY).
  const unit = part.type === "function_call" ? child(part, 0) : part;
  const field =
    unit.type === "identifier" ? literal(cx, part, "string", cx.label(unit).text.toLowerCase()) : lowerExpression(cx, part);
  const hasZone = source.type === "binary" && child(source, 1).type === "at_time_zone" && !cx.lexicon.operatorCharacters;
  const result = call(cx, node, "extract", [field, lowerExpression(cx, hasZone ? child(source, 0) : source)]);
  if (hasZone) result.modifiers = [lowerExpression(cx, last(source))];
  return result;
}

/** EXTRACT, TRIM, SUBSTRING and OVERLAY. */
export function lowerKeywordCall(cx: Lowering, node: Syntax): Expr {
  const name = child(node, 0).word;
  const parts = operands(node);
  const [first, second] = parts;
  if ((name === "extract" || name === "date_part") && first && second && parts.length === 2)
    return lowerExtract(cx, node, first, second);
  const args = parts.map((part) => lowerExpression(cx, part));
  const marks = node.children.map((part) => part.type);
  const [from, length] = [marks.indexOf("from"), marks.indexOf("for")];
  if (name === "trim" && first && from > 0 && first.start < child(node, from).start) args.push(...args.splice(0, 1));
  if (name.startsWith("substr") && length > 0) {
    if (from < 0) args.splice(1, 0, literal(cx, child(node, length), "number", "1"));
    else if (from > length) args.push(...args.splice(1, 1));
  }
  const side = find(node, "both")?.word;
  return call(cx, node, side === "leading" ? "ltrim" : side === "trailing" ? "rtrim" : name, args);
}

function lambdaParameter(cx: Lowering, node: Syntax): Identifier {
  const name = node.type === "typed_parameter" ? child(node, 0) : node;
  if (name.type !== "identifier") throw cx.unexpected(name);
  return cx.name(name);
}

export function lowerLambda(cx: Lowering, node: Syntax): Expr {
  const head = child(node, 0);
  let names = head.type === "parenthesized" ? operands(head) : [head];
  if (head.type === "lambda") names = all(node, "identifier").filter((name) => name !== last(node));
  const parameters = names.map((name) => lambdaParameter(cx, name));
  return { kind: "lambda", id: cx.id(), start: node.start, end: node.end, parameters, body: lowerExpression(cx, last(node)) };
}
