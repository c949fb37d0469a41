import { flatMap } from "../../lists.js";
import type { FromItem, Join } from "../../syntax/ast.js";
import type { Analysis } from "../attribute.js";
import { NOT_NULL } from "../facts.js";
import { filteredSide, paddedSides, usingPairs } from "../from-items.js";
import { joinedColumns } from "../joins.js";
import { nullability } from "../nulls/index.js";
import { equate, pass, type Passed } from "./equalities.js";
import { type Leaf, leafOf } from "./leaves.js";
import { ALWAYS, Closure, given, HOPEFUL, notNull, onlyWhen, partsOf, PROVEN, type Rule, type Value } from "./logic.js";
import type { Values } from "./values.js";

/** Some of a FROM clause. */
export interface Joined {
  readonly leaves: readonly Leaf[];
  readonly rules: readonly Rule[];
  /** The rows that no outer join within it can leave out. */
  readonly solid: readonly Value[];
}

export interface JoinStep {
  readonly join: Join;
  readonly left: readonly Leaf[];
  readonly right: readonly Leaf[];
  readonly passed: Passed;
  /** We cannot see all that it compares. */
  readonly obscure: boolean;
}

export function rowsOf(leaves: readonly Leaf[]): Value[] {
  return leaves.map(({ row }) => row);
}

/** Works out the rules that hold among the rows of a FROM clause. */
export class Joiner {
  readonly steps: JoinStep[] = [];
  /** Items that a semi or an anti join filters. */
  readonly filtered: Leaf[] = [];
  private readonly earlier: Value[] = [];

  constructor(
    private readonly values: Values,
    private readonly cx: Analysis,
  ) {}

  of(item: FromItem): Joined {
    if (item.kind !== "join") {
      const leaf = leafOf(item, this.earlier.slice(), this.values, this.cx);
      this.earlier.push(leaf.row);
      return { leaves: [leaf], rules: leaf.rules, solid: [leaf.row] };
    }
    const only = filteredSide(item);
    if (!only) return this.ofJoin(item, this.of(item.left), this.of(item.right));
    const kept = this.of(only);
    this.filtered.push(...kept.leaves);
    return kept;
  }

  private conditionOf(join: Join): { passed: Passed; obscure: boolean } {
    const { values, cx } = this;
    const passed = pass(join.on, values, cx);
    let obscure = join.asof || join.match !== undefined || join.type === "positional";
    obscure ||= join.natural && [join.left, join.right].some((side) => joinedColumns(side, cx).open);
    for (const [left, right] of usingPairs(join, cx)) {
      for (const column of [left, right]) if (column) passed.known.push(notNull(values.of(column)));
      if (left && right) equate(passed, left, right, values, cx);
      else obscure = true;
    }
    return { passed, obscure };
  }

  private ofJoin(join: Join, left: Joined, right: Joined): Joined {
    const { passed, obscure } = this.conditionOf(join);
    this.steps.push({ join, left: left.leaves, right: right.leaves, passed, obscure });
    const leaves = [...left.leaves, ...right.leaves];
    const nearest: Rule[] =
      join.asof || join.match
        ? [
            {
              from: rowsOf(left.leaves),
              to: rowsOf(right.leaves),
              when: ALWAYS,
              assumed: join.type === "right" || join.type === "full",
            },
          ]
        : [];
    const both = [...left.rules, ...right.rules];
    const matched = [...given(both, passed.known), ...passed.rules];
    const padded = paddedSides(join);
    if (!padded.left && !padded.right) return { leaves, rules: [...matched, ...nearest], solid: [...left.solid, ...right.solid] };

    const rules = [...nearest];
    const present = (padded.left && padded.right ? [left, right] : [padded.left ? left : right]).map((side) =>
      notNull(witnessOf(side)),
    );
    for (const [side, isPadded, keepsUnmatched] of [
      [left, padded.left, padded.right],
      [right, padded.right, padded.left],
    ] as const) {
      const own = keepsUnmatched
        ? side.rules
        : given(
            side.rules,
            passed.known.filter(({ column }) => isOf(side, column)),
          );
      const compared = keepsUnmatched ? [] : passed.known.filter(({ test }) => test === NOT_NULL).map(({ column }) => column);
      rules.push(...(isPadded ? own.map((rule) => this.whenPadded(rule, side, compared)) : own));
      if (keepsUnmatched && !obscure)
        rules.push(...this.matchesOf(side, side === left ? right : left, passed, matched, isPadded));
    }
    // Where both sides are there, the join is an inner one.
    const discharged = matched.filter((rule, at) => rule !== both[at]);
    rules.push(...discharged.map((rule) => onlyWhen(rule, [...rule.when, ...present])));
    return { leaves, rules, solid: [...(padded.left ? [] : left.solid), ...(padded.right ? [] : right.solid)] };
  }

  /** A row of NULLs agrees with a real row only on values that can be NULL there. */
  private whenPadded(rule: Rule, side: Joined, compared: readonly Value[]): Rule {
    const isSolid = (value: Value): boolean => {
      if (compared.includes(value) || side.solid.includes(value)) return value.column !== undefined || side.solid.includes(value);
      return (
        value.column !== undefined &&
        side.solid.some((row) => row === value.row) &&
        this.cx.get(nullability, value.column).kind === "never"
      );
    };
    if (rule.from.some(isSolid)) return rule;
    const [first] = rule.from;
    return onlyWhen(rule, [...rule.when, notNull(first?.row && isOf(side, first) ? first.row : witnessOf(side))]);
  }

  /** Rows of the kept side that agree on what the condition reads have the same matches, or none. */
  private matchesOf(kept: Joined, other: Joined, passed: Passed, matched: readonly Rule[], isPadded: boolean): Rule[] {
    const read = flatMap(passed.parts, ({ value }) => partsOf(value)).filter((value) => !isOf(other, value));
    const from =
      read.every((value) => isOf(kept, value)) && !other.leaves.some(({ lateral }) => lateral)
        ? [...new Set(read)]
        : rowsOf(kept.leaves);
    const when = isPadded ? [notNull(witnessOf(kept))] : ALWAYS;
    const rules: Rule[] = [];
    for (const stance of [PROVEN, HOPEFUL]) {
      const to = new Closure(from, matched, stance)
        .reached()
        .filter((value) => isOf(other, value) || other.leaves.some(({ row }) => row === value));
      if (to.length > (rules[0]?.to.length ?? 0)) rules.push({ from, to, when, assumed: stance.assumes });
    }
    return rules;
  }
}

function isOf(side: Joined, value: Value): boolean {
  return value.row !== undefined && side.leaves.some(({ row }) => row === value.row);
}

/** A row whose presence shows that the side is there. */
function witnessOf(side: Joined): Value {
  return side.solid[0] ?? side.leaves[0]?.row ?? {};
}
