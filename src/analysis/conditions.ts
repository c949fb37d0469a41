import type { NullBehaviour } from "../dialects/function-table.js";
import { flatMap } from "../lists.js";
import type { Call, Expr, Span } from "../syntax/ast.js";
import { callKind } from "./aggregation.js";
import type { Analysis } from "./attribute.js";
import { binding } from "./binding.js";
import { NOT_NULL, type Site } from "./facts.js";
import type { Column } from "./relation.js";
import { builtInOf } from "./types/index.js";

const COMPARISONS = new Set(["=", "<>", "<", "<=", ">", ">="]);
const SITE_LENGTH = 140;

/** The parts of a condition that must all be true. */
export function conjuncts(condition: Expr | undefined): readonly Expr[] {
  if (!condition) return [];
  return condition.kind === "logical" && condition.operator === "and" ? flatMap(condition.operands, conjuncts) : [condition];
}

/** The column that an expression is, with nothing done to it. An alias of the select list is a column too. */
export function plainColumn(expr: Expr, cx: Analysis): Column | undefined {
  const bound = expr.kind === "column_ref" ? cx.get(binding, expr) : undefined;
  return (bound?.kind === "column" || bound?.kind === "alias") && bound.fields.length === 0 ? bound.column : undefined;
}

export function callNulls(call: Call, cx: Analysis): NullBehaviour {
  // A qualifier is BigQuery's `safe`, a schema, or in DuckDB a first argument.
  if (call.retyped || call.qualifier.some((part) => part.text.toLowerCase() !== "pg_catalog")) return "unknown";
  return builtInOf(call, cx)?.nulls ?? "unknown";
}

export function operatorNulls(operator: string, cx: Analysis): NullBehaviour {
  if (COMPARISONS.has(operator) || operator === "at time zone") return "strict";
  if (operator.endsWith("distinct from")) return "never";
  return cx.dialect.typing.functions.get(operator)?.nulls ?? "unknown";
}

function passesNull(behaviour: NullBehaviour): boolean {
  return behaviour === "strict" || behaviour === "propagating";
}

/** An expression and those of its parts whose NULL would make it NULL. */
function strictParts(root: Expr, cx: Analysis): Expr[] {
  const parts = [root];
  for (const expr of parts) {
    if (expr.kind === "cast" || expr.kind === "field" || expr.kind === "variant_path") parts.push(expr.operand);
    else if (expr.kind === "unary" && /^([-+]|not|collate)$/.test(expr.operator)) parts.push(expr.operand);
    else if (expr.kind === "like") parts.push(expr.operand, expr.pattern);
    // Joining lists with `||` passes over a NULL.
    else if (expr.kind === "binary" && expr.operator !== "||" && passesNull(operatorNulls(expr.operator, cx)))
      parts.push(expr.left, expr.right);
    else if (expr.kind === "call" && callKind(expr, cx) === "scalar" && passesNull(callNulls(expr, cx))) parts.push(...expr.args);
  }
  return parts;
}

/** A column, or the text of any other expression. */
export type Term = Column | string;

export function termOf(expr: Expr, cx: Analysis): Term {
  return plainColumn(expr, cx) ?? cx.textOf(expr);
}

function strictTerms(expr: Expr, cx: Analysis): Term[] {
  return flatMap(strictParts(expr, cx), (part): Term[] => {
    if (part.kind !== "column_ref")
      return part.kind === "call" || part.kind === "case" || part.kind === "cast" ? [cx.textOf(part)] : [];
    const bound = cx.get(binding, part);
    if (bound.kind !== "alias") return bound.kind === "column" ? [bound.column] : [];
    const { origin } = bound.column;
    const aliased = origin.kind === "expression" ? plainColumn(origin.expr, cx) : undefined;
    return aliased ? [bound.column, aliased] : [bound.column];
  });
}

/** What cannot be NULL in a row for which the condition comes out as `truth`. */
export function notNullWhen(condition: Expr, truth: boolean, cx: Analysis): Term[] {
  switch (condition.kind) {
    case "logical": {
      const ofOperand = (operand: Expr): Term[] => notNullWhen(operand, truth, cx);
      if ((condition.operator === "and") === truth) return flatMap(condition.operands, ofOperand);
      const [first = [], ...others] = condition.operands.map(ofOperand);
      return first.filter((term) => others.every((terms) => terms.includes(term)));
    }
    case "unary":
      return condition.operator === "not" ? notNullWhen(condition.operand, !truth, cx) : [];
    case "is": {
      const { operand, test } = condition;
      const holds = condition.negated !== truth;
      if (test === "null") return holds ? [] : strictTerms(operand, cx);
      return holds && (test === "true" || test === "false") ? notNullWhen(operand, test === "true", cx) : [];
    }
    case "between": {
      const { operand, low, high } = condition;
      return (condition.negated !== truth ? [operand, low, high] : [operand]).flatMap((part) => strictTerms(part, cx));
    }
    case "in":
      // NULL is not in an empty subquery.
      return condition.query && condition.negated === truth ? [] : strictTerms(condition.operand, cx);
    default:
      return strictTerms(condition, cx);
  }
}

export function columnsAmong(terms: readonly Term[]): Column[] {
  return terms.filter((term) => typeof term !== "string");
}

/** A condition on one operand in the normal form of `Condition.test`, if it has one. It needs no binding. */
export function simpleTest(condition: Expr): { readonly operand: Expr; readonly test: string } | undefined {
  if (condition.kind === "column_ref") return { operand: condition, test: "is true" };
  if (condition.kind === "unary" && condition.operator === "not") {
    return condition.operand.kind === "column_ref" ? { operand: condition.operand, test: "is false" } : undefined;
  }
  if (condition.kind === "is") {
    const { operand, negated, test } = condition;
    if (test === "null") return { operand, test: negated ? NOT_NULL : "is null" };
    return !negated && (test === "true" || test === "false") ? { operand, test: `is ${test}` } : undefined;
  }
  const sides = equatedBy(condition);
  const [operand, literal] = sides?.[0].kind === "literal" ? [sides[1], sides[0]] : (sides ?? []);
  if (!operand || literal?.kind !== "literal" || literal.type === "null") return undefined;
  if (literal.type === "boolean") return { operand, test: `is ${literal.value}` };
  return { operand, test: literal.type === "number" ? `= ${literal.value}` : `= '${literal.value}'` };
}

/** The two sides of `a = b` or `a IN (b)`. */
export function equatedBy(condition: Expr): readonly [Expr, Expr] | undefined {
  if (condition.kind === "binary" && condition.operator === "=") return [condition.left, condition.right];
  const only = condition.kind === "in" && !condition.negated && condition.list.length === 1 ? condition.list[0] : undefined;
  return condition.kind === "in" && only ? [condition.operand, only] : undefined;
}

/** SQL on one line, cut short, to show as evidence. */
export function siteOf({ start, end }: Span, text: string): Site {
  const head = text.slice(0, 8 * SITE_LENGTH);
  const line = (/\s\s|[^ -~]|--/.test(head) ? head.replace(/\s--\s.*|\s+/g, " ").replace(/ +/g, " ") : head).trim();
  return { span: { start, end }, text: line.length > SITE_LENGTH ? `${line.slice(0, SITE_LENGTH - 3)}...` : line };
}
