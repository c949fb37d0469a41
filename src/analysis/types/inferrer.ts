import type { Typing } from "../../dialects/typing.js";
import type { Expr, Span } from "../../syntax/ast.js";
import type { Meeting, Operand } from "../../types/coercion.js";
import { type DataType, isCertain } from "../../types/data-type.js";
import { commonType } from "../../types/supertype.js";
import type { Analysis } from "../attribute.js";
import { binding } from "../binding.js";
import { isUnreadable, literalOperand } from "./literals.js";
import { type Inference, problem, type TypeProblem } from "./problem.js";

/** An operand with the place to blame for it. */
export interface Value extends Operand {
  readonly at: Span;
}

/** What the typing of one expression may ask about its parts. */
export class Inferrer {
  readonly typing: Typing;

  constructor(
    readonly cx: Analysis,
    readonly typeOf: (expr: Expr) => DataType,
  ) {
    this.typing = cx.dialect.typing;
  }

  readonly value = (expr: Expr): Value => {
    const { kind } = expr;
    if (kind === "named_argument") return this.value(expr.value);
    if (kind === "lambda") return { type: this.typeOf(expr.body), lambda: true, at: expr };
    const operand = kind === "column_ref" || kind === "literal" || kind === "unary" ? this.literalIn(expr, false) : undefined;
    return { type: operand ? operand.type : this.typeOf(expr), literal: operand?.literal, at: expr };
  };

  /** A literal stays one under a sign, a collation, or an alias in the same select. */
  private literalIn(expr: Expr, negated: boolean): Operand | undefined {
    if (expr.kind === "literal")
      return negated && expr.type !== "number" ? undefined : literalOperand(expr, this.typing, negated);
    if (expr.kind === "unary" && (expr.operator === "-" || expr.operator === "collate") && expr.operand.kind === "literal") {
      return this.literalIn(expr.operand, negated !== (expr.operator === "-"));
    }
    const bound = expr.kind === "column_ref" ? this.cx.get(binding, expr) : undefined;
    const origin = bound?.kind === "alias" && bound.fields.length === 0 ? bound.column.origin : undefined;
    const isEarlier = origin?.kind === "expression" && origin.expr.end <= expr.start;
    return isEarlier ? this.literalIn(origin.expr, negated) : undefined;
  }

  /** The common type of several values in one place. */
  meet(values: readonly Value[], place: Meeting): Inference {
    const type = commonType(values, place, this.typing.coercion);
    if (type.kind !== "clash") return this.unreadable(values, type) ?? type;
    const odd = values[type.at] as Value;
    const other = values.slice(0, type.at).findLast((value) => value.type.kind === type.before.kind)?.at;
    return problem(odd.at, { cause: "clash", place, type: odd.type, before: type.before, other });
  }

  /** A string literal that the engine reads as `type` at once, and cannot. */
  unreadable(values: readonly Value[], type: DataType): TypeProblem | undefined {
    if (!this.typing.readsLiteralsEarly || type.kind === "text") return undefined;
    const bad = values.find(({ literal }) => typeof literal === "string" && isUnreadable(literal, type));
    return bad && problem(bad.at, { cause: "literal", value: String(bad.literal), type });
  }

  /** A value that is used as a condition and cannot be one. */
  badCondition(expr: Expr): TypeProblem | undefined {
    if (!this.typing.strictConditions) return undefined;
    const { type, literal } = this.value(expr);
    const fits =
      type.kind === "boolean" ||
      type.kind === "null" ||
      (typeof literal === "string" && this.typing.coercion.stringLiteralFits("boolean"));
    return fits || !isCertain(type) ? undefined : problem(expr, { cause: "condition", type });
  }
}

export function firstProblem<Item>(
  items: readonly Item[],
  check: (item: Item) => Inference | undefined,
): TypeProblem | undefined {
  for (const item of items) {
    const found = check(item);
    if (found?.kind === "problem") return found;
  }
  return undefined;
}
