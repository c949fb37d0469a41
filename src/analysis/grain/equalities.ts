import { flatMap } from "../../lists.js";
import type { Expr } from "../../syntax/ast.js";
import type { DataType } from "../../types/data-type.js";
import type { Analysis } from "../attribute.js";
import { columnsAmong, conjuncts, equatedBy, notNullWhen, simpleTest } from "../conditions.js";
import { type Condition, NOT_NULL } from "../facts.js";
import type { Column } from "../relation.js";
import { columnType, typeOf } from "../types/index.js";
import { contains } from "../walk.js";
import { mayEqualSeveral } from "./casts.js";
import { ALWAYS, makeValue, notNull, partsOf, type Rule, type Value } from "./logic.js";
import type { Values } from "./values.js";

/** What holds of the rows that pass a condition. */
export interface Passed {
  readonly rules: Rule[];
  readonly known: Condition<Value>[];
  /** Each part of the condition, and for an equality its two sides. */
  readonly parts: { readonly expr: Expr | undefined; readonly value: Value; readonly sides?: readonly [Value, Value] }[];
}

const COARSENS = /^((date|datetime|timestamp)_?trunc|trunc|extract|date_?part|year|quarter|month|week|last_day)$/;

export function nothingPassed(): Passed {
  return { rules: [], known: [], parts: [] };
}

function coarsens(side: Expr | Column): boolean {
  return side.kind !== "column" && contains(side, (node) => node.kind === "call" && COARSENS.test(node.name));
}

export function equate(
  passed: Passed,
  left: Expr | Column,
  right: Expr | Column,
  values: Values,
  cx: Analysis,
  expr?: Expr,
): void {
  const typed = (side: Expr | Column): DataType => (side.kind === "column" ? cx.get(columnType, side) : cx.get(typeOf, side));
  const sides = [values.of(left), values.of(right)] as const;
  const fix = (own: Expr | Column, value: Value, other: Expr | Column, from: readonly Value[]): void => {
    if (value.inputs?.length === 0) return;
    passed.rules.push({ from, to: [value], when: ALWAYS, assumed: mayEqualSeveral(typed(own), typed(other)) });
    // Whoever matches on `f(key)` means to match on the key, unless `f` is known to merge many values.
    if (value.inputs && !coarsens(own)) passed.rules.push({ from, to: value.inputs, when: ALWAYS, assumed: true });
  };
  fix(left, sides[0], right, [sides[1]]);
  fix(right, sides[1], left, [sides[0]]);
  passed.parts.push({ expr, value: makeValue({ inputs: flatMap(sides, partsOf) }), sides });
}

/** The sides of a comparison under which NULL equals NULL. */
function nullSafeSides(condition: Expr): readonly [Expr, Expr] | undefined {
  if (condition.kind === "binary" && condition.operator === "is not distinct from") return [condition.left, condition.right];
  const [left, right] = condition.kind === "call" && condition.name === "equal_null" ? condition.args : [];
  return left && right ? [left, right] : undefined;
}

/** The operand of `n <= 1` or `n < 2`, which for a row number means the first. */
function atMostOne(condition: Expr): Expr | undefined {
  if (condition.kind !== "binary" || condition.right.kind !== "literal") return undefined;
  const bound = `${condition.operator} ${condition.right.value}`;
  return bound === "<= 1" || bound === "< 2" ? condition.left : undefined;
}

export function pass(condition: Expr | undefined, values: Values, cx: Analysis): Passed {
  const passed = nothingPassed();
  for (const expr of conjuncts(condition)) {
    for (const column of columnsAmong(notNullWhen(expr, true, cx))) passed.known.push(notNull(values.of(column)));
    const simple = simpleTest(expr);
    if (simple) passed.known.push({ column: values.of(simple.operand), test: simple.test });
    const sides = equatedBy(expr) ?? nullSafeSides(expr);
    if (sides) {
      equate(passed, sides[0], sides[1], values, cx, expr);
      continue;
    }
    passed.parts.push({ expr, value: values.of(expr), sides: undefined });
    // A number is true whenever it is not zero.
    const isExact = simple?.test === "is null" || (simple !== undefined && cx.get(typeOf, simple.operand).kind === "boolean");
    if (simple && simple.test !== NOT_NULL)
      passed.rules.push({ from: [], to: [values.of(simple.operand)], when: ALWAYS, assumed: !isExact });
    const first = atMostOne(expr);
    const value = first && values.of(first);
    if (value)
      passed.rules.push({
        from: [],
        to: [value],
        when: ALWAYS,
        assumed: !values.numberings.some((each) => each.value === value),
      });
  }
  return passed;
}
