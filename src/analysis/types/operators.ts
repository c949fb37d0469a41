import type { Between, Binary, Expr, In, Like, Quantified, Query, Unary } from "../../syntax/ast.js";
import type { Meeting } from "../../types/coercion.js";
import * as T from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { matchOverloads } from "../../types/overloads.js";
import { digitsAndScale, mayAllBecomeText, withoutLimits } from "../../types/supertype.js";
import { applyNamed } from "./apply.js";
import { resultType } from "./columns.js";
import { firstProblem, type Inferrer, type Value } from "./inferrer.js";
import { type Inference, problem, type TypeProblem } from "./problem.js";

const COMPARISONS: Readonly<Record<string, Meeting>> = {
  "=": "equality",
  "<>": "equality",
  "is distinct from": "equality",
  "is not distinct from": "equality",
  "<": "ordering",
  "<=": "ordering",
  ">": "ordering",
  ">=": "ordering",
};
const TESTS = new Set(["in", "not in", "overlaps"]);
const PATTERN_OPERATORS: Partial<Record<Like["operator"], string>> = { like: "~~", ilike: "~~*" };
const [FAST_PRECISION, MAX_PRECISION] = [18, 38];

export function compare(left: Value, right: Value, place: Meeting, inferrer: Inferrer): TypeProblem | undefined {
  const common = inferrer.meet([left, right], place);
  return common.kind === "problem" ? common : undefined;
}

/** DuckDB's precision for a sum or product. A product of 64-bit decimals stays within 64 bits; versions differ on a sum. */
function exactDecimal(operator: string, left: DataType, right: DataType): DataType {
  const [a, b] = [digitsAndScale(left), digitsAndScale(right)];
  if (!a || !b || !["+", "-", "*"].includes(operator)) return T.DECIMAL;
  const scale = operator === "*" ? a.scale + b.scale : Math.max(a.scale, b.scale);
  const precision = scale + (operator === "*" ? a.digits + b.digits : Math.max(a.digits, b.digits) + 1);
  const isFast = Math.max(a.digits + a.scale, b.digits + b.scale) <= FAST_PRECISION && scale < FAST_PRECISION;
  if (scale > MAX_PRECISION || (operator !== "*" && isFast && precision > FAST_PRECISION)) return T.DECIMAL;
  return T.decimal(Math.min(precision, isFast ? FAST_PRECISION : MAX_PRECISION), scale);
}

/** PostgreSQL first looks for an operator that takes the other side's type twice. */
function alikeOperands(operator: string, left: Value, right: Value, { typing }: Inferrer): Value | undefined {
  const isUntyped = ({ literal, type }: Value): boolean => typeof literal === "string" || type.kind === "null";
  if (!typing.coercion.literalTakesOtherSide || isUntyped(left) === isUntyped(right)) return undefined;
  const typed = isUntyped(left) ? right : left;
  if (!T.isCertain(typed.type)) return undefined;
  const matches = matchOverloads(typing.functions.get(operator)?.signatures ?? [], [typed, typed], typing.coercion);
  return matches[0]?.cost === 0 ? typed : undefined;
}

export function binaryType(binary: Binary, inferrer: Inferrer): Inference {
  const { operator } = binary;
  const left = inferrer.value(binary.left);
  const right = inferrer.value(binary.right);
  const place = COMPARISONS[operator];
  // A row may be compared with the columns of a subquery.
  const mayBeRows =
    binary.left.kind === "subquery"
      ? binary.right.kind === "row"
      : binary.left.kind === "row" && binary.right.kind === "subquery";
  if (place) return (mayBeRows ? undefined : compare(left, right, place, inferrer)) ?? T.BOOLEAN;
  if (TESTS.has(operator)) return T.BOOLEAN;
  // Any operator that compares can compare two rows.
  if (binary.left.kind === "row" && (binary.right.kind === "row" || mayBeRows)) return T.UNKNOWN;
  if (operator === "at time zone") return applyNamed("timezone", [right, left], binary, inferrer, "AT TIME ZONE");
  const alike = alikeOperands(operator, left, right, inferrer);
  const result =
    (alike && inferrer.unreadable([left, right], alike.type)) ??
    applyNamed(operator, alike ? [alike, alike] : [left, right], binary, inferrer);
  const isExact = result.kind === "decimal" && !result.guessed && inferrer.typing.coercion.exactDecimals;
  return isExact ? exactDecimal(operator, left.type, right.type) : result;
}

export function unaryType(unary: Unary, inferrer: Inferrer): Inference {
  const { operator, operand } = unary;
  if (operator === "not") return inferrer.badCondition(operand) ?? T.BOOLEAN;
  const value = inferrer.value(operand);
  const { type } = value;
  if (operator === "collate") {
    const isWrong =
      inferrer.typing.judges === "types" && !type.guessed && (T.isNumeric(type) || T.isDated(type)) && operand.kind !== "literal";
    return isWrong ? problem(unary, { cause: "collate", type }) : type;
  }
  if (operator === "prior" || operator === "connect_by_root" || operator === "(+)") return type;
  if ((operator === "-" || operator === "+") && T.isNumeric(type)) {
    if (operand.kind === "literal" && operator === "-") return inferrer.value(unary).type;
    return inferrer.typing.coercion.exactDecimals ? type : withoutLimits(type);
  }
  return applyNamed(operator === "postfix !" ? "factorial" : operator, [value], unary, inferrer);
}

export function betweenType({ operand, low, high }: Between, inferrer: Inferrer): Inference {
  const value = inferrer.value(operand);
  // A literal may take its type from either bound.
  if (value.literal !== undefined) return T.BOOLEAN;
  return firstProblem([low, high], (bound) => compare(value, inferrer.value(bound), "ordering", inferrer)) ?? T.BOOLEAN;
}

function compareWithQuery(operand: Expr, query: Query, inferrer: Inferrer): TypeProblem | undefined {
  const type = resultType(query, inferrer.cx);
  if (operand.kind === "row" && type.kind !== "struct") return undefined;
  return compare(inferrer.value(operand), { type, at: query }, "membership", inferrer);
}

export function inType({ operand, list, query }: In, inferrer: Inferrer): Inference {
  if (query) return compareWithQuery(operand, query, inferrer) ?? T.BOOLEAN;
  const value = inferrer.value(operand);
  const items = list.map(inferrer.value);
  if (mayAllBecomeText([value, ...items], inferrer.typing.coercion)) return T.BOOLEAN;
  return firstProblem(items, (item) => compare(value, item, "equality", inferrer)) ?? T.BOOLEAN;
}

export function quantifiedType({ operand, operator, over }: Quantified, inferrer: Inferrer): Inference {
  if (!COMPARISONS[operator]) return T.BOOLEAN;
  if (over.kind === "query") return compareWithQuery(operand, over, inferrer) ?? T.BOOLEAN;
  const list = inferrer.typeOf(over);
  const isScalar = T.isNumeric(list) || T.isDated(list) || list.kind === "boolean";
  if (isScalar && !list.guessed && inferrer.typing.flatArrays) return problem(over, { cause: "subscript", type: list });
  return (
    (list.kind === "list"
      ? compare(inferrer.value(operand), { type: list.element, at: over }, "equality", inferrer)
      : undefined) ?? T.BOOLEAN
  );
}

export function likeType(like: Like, inferrer: Inferrer): Inference {
  const operator = PATTERN_OPERATORS[like.operator];
  const result =
    operator &&
    applyNamed(operator, [like.operand, like.pattern].map(inferrer.value), like, inferrer, like.operator.toUpperCase());
  return result && result.kind === "problem" ? result : T.BOOLEAN;
}
