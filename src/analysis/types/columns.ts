import type { Expr, Query, SetOperation } from "../../syntax/ast.js";
import { differInContract } from "../../types/contract.js";
import * as T from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { either } from "../../types/supertype.js";
import { type Analysis, attribute, type Attribute, statementFact } from "../attribute.js";
import { rootOf } from "../columns.js";
import { recursiveCtes } from "../ctes.js";
import { output } from "../output.js";
import type { Column, Origin } from "../relation.js";
import { innermostBody } from "../scope.js";
import { infer, inference, inferrerOf } from "./expressions.js";
import { Inferrer, type Value } from "./inferrer.js";
import { type Inference, problem, typeIn } from "./problem.js";

type OriginOf<Kind extends Origin["kind"]> = Extract<Origin, { kind: Kind }>;

/** What a result's column becomes in a table or a view. */
export function storedType(type: DataType, cx: Analysis): DataType {
  if (type.kind === "list" && type.element.kind === "null") return T.listOf(storedType(type.element, cx));
  return type.kind === "null" ? T.asSureAs(type, cx.dialect.typing.storedNull) : type;
}

/** A column's type as an enclosing query reads it. */
function settled(type: DataType, cx: Analysis): DataType {
  return type.kind === "null" && cx.dialect.typing.settlesNullEarly ? storedType(type, cx) : type;
}

/** The type of a subquery that is used as one value. */
export function resultType(query: Query, cx: Analysis): DataType {
  const body = innermostBody(query);
  const { columns, open } = cx.get(output, body);
  const typeOf = (column: Column): DataType => settled(cx.get(columnType, column), cx);
  if (body.kind === "select" && body.as === "struct") {
    return open
      ? { kind: "struct" }
      : {
          kind: "struct",
          fields: columns.map((column) => ({ name: column.guessedName ? "" : column.name, type: typeOf(column) })),
        };
  }
  const [only] = columns;
  return only && columns.length === 1 && !open && !selectsStructs(body) ? typeOf(only) : T.UNKNOWN;
}

function selectsStructs(body: Query["body"]): boolean {
  if (body.kind === "query") return selectsStructs(body.body);
  return body.kind === "set_operation"
    ? body.operands.some(selectsStructs)
    : body.kind === "select" && body.as !== undefined && body.as !== "value";
}

/** The set operations whose later operands read the rows so far. */
const recursions = statementFact<ReadonlySet<unknown>>({
  onCycle: new Set(),
  compute: (cx) => new Set([...cx.fact(recursiveCtes)].map(({ query }) => innermostBody(query))),
});

function operandValue(column: Column | undefined, operation: SetOperation, index: number, cx: Analysis): Value {
  const operand = operation.operands[index] ?? operation;
  if (column?.origin.kind === "expression") {
    const value = inferrerOf(cx).value(column.origin.expr);
    return cx.dialect.typing.setsForgetLiterals ? { type: value.type, at: value.at } : value;
  }
  if (column) return { type: cx.get(columnType, column), at: operand };
  const isLacking = operation.byName !== undefined && !cx.get(output, operand).open;
  return { type: isLacking ? T.NULL : T.UNKNOWN, at: operand };
}

function setType({ operation, columns }: OriginOf<"set">, cx: Analysis): Inference {
  const inferrer = inferrerOf(cx);
  const values = columns.map((column, index) => operandValue(column, operation, index, cx));
  const { 0: first, 1: second } = values;
  if (!first || !second || selectsStructs(operation)) return first?.type ?? T.UNKNOWN;
  if (cx.fact(recursions).has(operation)) return recursiveType(first, values, inferrer);
  if (!inferrer.typing.unitesPairwise || values.length === 2) return inferrer.meet(values, "set");
  const head = inferrer.meet([first, second], "set");
  return head.kind === "problem" ? head : inferrer.meet([{ type: settled(head, cx), at: first.at }, ...values.slice(2)], "set");
}

/** The later rows are cast to the type of the first, or must already have it. */
function recursiveType(first: Value, values: readonly Value[], inferrer: Inferrer): Inference {
  const anchor = first.type;
  const common = inferrer.meet(values, "set");
  if (anchor.kind === "null") return T.guess(typeIn(common));
  if (inferrer.typing.strictRecursion && values.length === 2 && typeof first.literal !== "string") {
    if (common.kind === "problem") return common;
    const widens = differInContract(anchor, common, "widths");
    if (widens) return problem(first.at, { cause: "recursion", anchor, overall: common });
  }
  return values.length > 2 || (first.literal !== undefined && anchor.kind !== common.kind) ? T.guess(anchor) : anchor;
}

function mergedType({ join, left, right }: OriginOf<"merged">, cx: Analysis): Inference {
  const [a, b] = [left, right].map((side) => (side ? cx.get(columnType, side) : T.UNKNOWN)) as [DataType, DataType];
  const at = join.using.find((name) => name.text.toLowerCase() === left?.key) ?? join.right;
  const common = inferrerOf(cx).meet(
    [
      { type: a, at },
      { type: b, at },
    ],
    "equality",
  );
  if (common.kind === "problem" || join.type === "full") return common;
  // Some engines keep one side's column, and others cast it to the common type.
  const kept = join.type === "right" ? b : a;
  return kept.kind === common.kind ? either(kept, common) : T.guess(kept);
}

/** The type of an expression with `column` in the place of its COLUMNS(). */
function repeatedType({ expr, column }: OriginOf<"repeated">, cx: Analysis): DataType {
  const types = new Map<Expr, DataType>();
  const inferrer: Inferrer = new Inferrer(cx, (inner) => {
    if (inner.kind === "star" && inner.columns === "each") return cx.get(columnType, column);
    const type = types.get(inner) ?? typeIn(infer(inner, inferrer));
    types.set(inner, type);
    return type;
  });
  return inferrer.typeOf(expr);
}

function inferColumn({ origin }: Column, cx: Analysis): Inference {
  switch (origin.kind) {
    case "table":
      return origin.column.type;
    case "passed":
      return settled(cx.get(columnType, rootOf(origin.column)), cx);
    case "expression":
      return typeIn(cx.get(inference, origin.expr));
    case "repeated":
      return repeatedType(origin, cx);
    case "set":
      return setType(origin, cx);
    case "values":
      return inferrerOf(cx).meet(origin.exprs.map(inferrerOf(cx).value), "set");
    case "merged":
      return mergedType(origin, cx);
    case "derived":
      return origin.type;
    case "unpivoted": {
      const inferrer = inferrerOf(cx);
      const values = origin.from.map((from) =>
        from.kind === "column" ? { type: cx.get(columnType, from), at: origin.unpivot } : inferrer.value(from),
      );
      return values.length > 0 ? inferrer.meet(values, "list") : T.UNKNOWN;
    }
    case "unknown":
      return T.UNKNOWN;
  }
}

/** A column's type, or why the engine rejects the values that meet in it. */
export const columnInference: Attribute<Column, Inference> = attribute({ onCycle: T.UNKNOWN, compute: inferColumn });

export const columnType: Attribute<Column, DataType> = attribute({
  onCycle: T.UNKNOWN,
  compute(column, cx) {
    const { kind } = column.origin;
    const hasOneValue = kind === "passed" || kind === "table" || kind === "expression";
    return typeIn(hasOneValue ? inferColumn(column, cx) : cx.get(columnInference, column));
  },
});
