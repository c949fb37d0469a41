import type { Case, Cast, Expr, Subquery } from "../../syntax/ast.js";
import * as T from "../../types/data-type.js";
import { type Analysis, attribute, type Attribute, statementFact } from "../attribute.js";
import { binding, positionTarget } from "../binding.js";
import { callType } from "./calls.js";
import { columnType, resultType } from "./columns.js";
import { arrayOf, listType, mapType, rowType, structType } from "./containers.js";
import { firstProblem, Inferrer } from "./inferrer.js";
import { literalOperand } from "./literals.js";
import { memberType, pathType, sliceType } from "./members.js";
import { betweenType, binaryType, compare, inType, likeType, quantifiedType, unaryType } from "./operators.js";
import { type Inference, problem, typeIn } from "./problem.js";
import { boundType } from "./references.js";

function caseType({ operand, branches, otherwise }: Case, inferrer: Inferrer): Inference {
  const badTest = firstProblem(branches, ({ when }) =>
    operand ? compare(inferrer.value(operand), inferrer.value(when), "equality", inferrer) : inferrer.badCondition(when),
  );
  if (badTest) return badTest;
  const results = branches.map(({ then }) => inferrer.value(then));
  if (otherwise) results.push(inferrer.value(otherwise));
  return inferrer.meet(results, "branches");
}

function castType(cast: Cast, inferrer: Inferrer): Inference {
  const { parseType, impossibleCasts } = inferrer.typing;
  const to = parseType(cast.type.text);
  if (!impossibleCasts || !T.isCertain(to)) return to;
  const value = inferrer.value(cast.operand);
  const isImpossible = T.isCertain(value.type) && typeof value.literal !== "string" && impossibleCasts(value.type.kind, to.kind);
  return isImpossible ? problem(cast, { cause: "cast", from: value.type, to }) : (inferrer.unreadable([value], to) ?? to);
}

function subqueryType({ use, query }: Subquery, inferrer: Inferrer): Inference {
  if (use === "exists") return T.BOOLEAN;
  const type = resultType(query, inferrer.cx);
  return use === "array" ? arrayOf(type, inferrer) : type;
}

export function infer(expr: Expr, inferrer: Inferrer): Inference {
  const { cx, typing, typeOf } = inferrer;
  switch (expr.kind) {
    case "literal":
      return literalOperand(expr, typing).type;
    case "column_ref":
      return boundType(cx.get(binding, expr), inferrer);
    case "position_ref": {
      const column = cx.get(positionTarget, expr);
      return column ? cx.get(columnType, column) : T.UNKNOWN;
    }
    case "unary":
      return unaryType(expr, inferrer);
    case "binary":
      return binaryType(expr, inferrer);
    case "logical":
      return firstProblem(expr.operands, (operand) => inferrer.badCondition(operand)) ?? T.BOOLEAN;
    case "is":
      return (expr.test === "true" || expr.test === "false" ? inferrer.badCondition(expr.operand) : undefined) ?? T.BOOLEAN;
    case "between":
      return betweenType(expr, inferrer);
    case "in":
      return inType(expr, inferrer);
    case "quantified":
      return quantifiedType(expr, inferrer);
    case "like":
      return likeType(expr, inferrer);
    case "case":
      return caseType(expr, inferrer);
    case "cast":
      return castType(expr, inferrer);
    case "interval":
      return T.INTERVAL;
    case "call":
      return callType(expr, inferrer);
    case "named_argument":
      return typeOf(expr.value);
    case "comprehension":
      return T.listOf(typeOf(expr.element));
    case "field":
      return pathType(typeOf(expr.operand), [expr.name], cx.dialect);
    case "subscript": {
      // `a[1][2]` is one subscript in two dimensions, of an array whose type does not show them.
      const isFurther = typing.flatArrays && (expr.operand.kind === "subscript" || expr.operand.kind === "slice");
      // Before DuckDB 1.2, `map[key]` was a list of the one value.
      const isOfMap =
        expr.operand.kind === "subscript" && typeOf(expr.operand.operand).kind === "map" && !T.isNested(typeOf(expr.operand));
      if (isOfMap) return T.guess(typeOf(expr.operand));
      return isFurther ? typeOf(expr.operand) : memberType(typeOf(expr.operand), inferrer.value(expr.index), expr, cx.dialect);
    }
    case "slice":
      return typing.flatArrays && expr.operand.kind === "subscript"
        ? T.UNKNOWN
        : sliceType(typeOf(expr.operand), expr, cx.dialect);
    case "variant_path": {
      const whole = typeOf(expr.operand);
      if (whole.kind === "text") return T.asSureAs(whole, typing.pathInText ?? T.UNKNOWN);
      if (T.isNested(whole) && expr.name) return pathType(whole, [expr.name], cx.dialect);
      return whole.kind === "json" ? whole : typing.variantLiterals ? T.guess(T.JSON_TYPE) : T.UNKNOWN;
    }
    case "list":
      return expr.type
        ? typing.parseType(expr.type.text)
        : isCastAtOnce(expr, cx)
          ? T.listOf(T.UNKNOWN)
          : listType(expr.elements.map(inferrer.value), inferrer);
    case "struct":
      return expr.type ? typing.parseType(expr.type.text) : structType(expr.fields, inferrer);
    case "map":
      return mapType(expr, inferrer);
    case "row":
      return rowType(expr.elements, inferrer);
    case "subquery":
      return subqueryType(expr, inferrer);
    case "star":
    case "lambda":
    case "grouping_set":
    case "opaque":
      return T.UNKNOWN;
  }
}

/** The elements of `ARRAY[1, 'a']::text[]` are cast one by one, and need no common type. */
function isCastAtOnce(list: Expr, cx: Analysis): boolean {
  let parent = cx.parent(list);
  while (parent?.kind === "list") parent = cx.parent(parent);
  return parent?.kind === "cast";
}

const sharedInferrer = statementFact<Inferrer | undefined>({
  onCycle: undefined,
  compute: (cx) => new Inferrer(cx, (expr) => typeIn(cx.get(inference, expr))),
});

export function inferrerOf(cx: Analysis): Inferrer {
  return cx.fact(sharedInferrer) as Inferrer;
}

/** An expression's type, or why the engine rejects it. */
export const inference: Attribute<Expr, Inference> = attribute({
  onCycle: T.UNKNOWN,
  compute: (expr, cx) => infer(expr, inferrerOf(cx)),
});

export const typeOf: Attribute<Expr, T.DataType> = attribute({
  onCycle: T.UNKNOWN,
  compute: (expr, cx) => typeIn(cx.get(inference, expr)),
});
