import { flatMap } from "../../lists.js";
import type { Expr, Select } from "../../syntax/ast.js";
import { groupKeys, isAggregated, ordinalOf } from "../aggregation.js";
import { type Analysis, attribute } from "../attribute.js";
import { siteOf } from "../conditions.js";
import { type Grain, type LooseJoin, NO_GRAIN, type Partition } from "../facts.js";
import { makesRowsOddly } from "../from-items.js";
import { sourcesOf } from "../joins.js";
import { hasSubtotals } from "../nulls/subtotals.js";
import { output } from "../output.js";
import type { Column } from "../relation.js";
import { areStillCopies, copiedBy, copiesMadeBy } from "./copies.js";
import { narrowedBy, presumedBy } from "./doubts.js";
import { pass, type Passed } from "./equalities.js";
import { soundsDescriptive } from "./hints.js";
import { type Inflation, inflationsOf } from "./inflation.js";
import { Joiner, rowsOf } from "./joined.js";
import { type Copies, grainOfCopy, type Leaf } from "./leaves.js";
import { ALWAYS, Closure, given, HOPEFUL, makeValue, partsOf, type Rule, type Value } from "./logic.js";
import { looseJoin } from "./loose.js";
import { project, type Stage } from "./projection.js";
import { Values } from "./values.js";

/** Past this many items in one FROM, the work would grow too fast. */
const MOST_ITEMS = 48;
/** A longer list of keys is mostly columns that are carried along. */
const MOST_TELLING_KEYS = 6;

export interface SelectGrain {
  readonly grain: Grain<Column>;
  readonly inflations: readonly Inflation[];
  readonly loose?: readonly LooseJoin[];
}

const UNTOLD: SelectGrain = { grain: NO_GRAIN, inflations: [] };

function readsValues({ parts }: Passed): boolean {
  return parts.some(({ value }) => partsOf(value).length > 0);
}

/** Follows the rows of one select through its clauses, in the order in which the engine applies them. */
class Walk implements Stage {
  rows: readonly Value[] = [];
  untold: readonly Value[] = [];
  rules: Rule[] = [];
  copies: readonly Copies[] = [];
  partitions: readonly Partition<Value>[] = [];
  readonly loose: LooseJoin[] = [];
  needed = new Map<Value, string>();
  basis = "one row";
  private leaves: readonly Leaf[] = [];
  private numbered = 0;
  readonly values: Values;

  constructor(
    private readonly select: Select,
    private readonly cx: Analysis,
  ) {
    this.values = new Values(select, cx);
  }

  join(): void {
    const { select, values, cx } = this;
    if (!select.from) return;
    const joiner = new Joiner(values, cx);
    const { leaves, rules } = joiner.of(select.from);
    const { steps, filtered } = joiner;
    this.leaves = leaves;
    this.rows = rowsOf(leaves);
    const where = pass(select.where, values, cx);
    this.rules = given(rules, where.known);
    this.rules.push(...where.rules);
    const first = leaves[0];
    if (filtered.length === 0 && steps.every(({ join }) => join.type === "left") && !readsValues(where))
      this.partitions = first?.partitions ?? [];
    this.basis = first?.keys[0]?.basis ?? "its joins";
    // All that follows weighs evidence, of which there is none.
    if (leaves.every(({ keys, copies }) => keys.length + copies.length === 0)) return;

    const conditions = [where, ...steps.map(({ passed }) => passed)];
    const doubted = new Set(filtered);
    const compared: Value[] = [];
    const own = leaves.length === 1 && first ? first.rules : flatMap(leaves, (leaf) => leaf.rules);
    for (const passed of conditions) {
      for (const leaf of narrowedBy(passed, leaves, own, cx)) doubted.add(leaf);
      for (const { sides, value } of passed.parts) if (sides && partsOf(value).length > 1) compared.push(...partsOf(value));
    }
    if (compared.length > 0) this.rules.push(...presumedBy(compared, leaves));
    const copies: Copies[] = [];
    for (const step of steps) {
      const made = copiesMadeBy(step, { rules: this.rules, doubted, compared }, cx);
      const loose = looseJoin(made, select, cx);
      if (loose) this.loose.push(loose);
      copies.push(...made);
    }
    for (const leaf of leaves) {
      if (doubted.has(leaf)) continue;
      copies.push(...leaf.copies);
      for (const { needed, basis } of leaf.keys)
        for (const value of needed) if (!this.needed.has(value)) this.needed.set(value, basis);
    }
    this.copies = copies;
    const isTold = (leaf: Leaf): boolean => !doubted.has(leaf) && leaf.keys.length + leaf.copies.length > 0;
    if (first && isTold(first)) this.untold = rowsOf(leaves.filter((leaf) => !isTold(leaf)));
  }

  /** Rows that agree on `keys` become one. The rules still hold, as each group can be stood for by one of its rows. */
  merge(keys: readonly Value[], basis: string, nameOf: (value: Value) => string, isEvidence: boolean): void {
    const { rules } = this;
    const group = makeValue();
    const telling = keys.filter((key) => !soundsDescriptive(nameOf(key)));
    this.copies = flatMap(this.copies, (each): Copies[] => {
      const fixed = new Closure(each.seed, rules, HOPEFUL);
      const apart = keys.filter((key) => !fixed.has(key));
      const splits = (key: Value): boolean =>
        each.apart.includes(key) || (isEvidence && telling.includes(key) && key.row === each.many);
      if (!apart.some(splits) || !areStillCopies(each, [], rules)) return [];
      return [
        {
          ...each,
          seed: keys.filter((key) => fixed.has(key)),
          copied: new Set(keys.filter(copiedBy(each, rules))),
          many: group,
          apart,
        },
      ];
    });
    const earlier = this.needed;
    const isShort = isEvidence && keys.length <= MOST_TELLING_KEYS;
    this.needed = new Map(
      keys.filter((key) => earlier.has(key) || (isShort && telling.includes(key))).map((key) => [key, basis]),
    );
    this.rules = [...rules, { from: keys, to: [group], when: ALWAYS }, { from: [group], to: keys, when: ALWAYS }];
    this.rows = [group];
    this.partitions = [];
    this.basis = basis;
  }

  /** Within a partition, each row has a number of its own. */
  number(results: readonly Value[] = []): void {
    for (const { value, partition } of this.values.numberings.slice(this.numbered)) {
      this.rules.push({ from: [...partition, value], to: this.rows, when: ALWAYS });
      for (const part of partition) if (!this.needed.has(part)) this.needed.set(part, "row_number()");
      // Without a partition it only counts the rows off, and within an expression it may be a flag.
      if (partition.length > 0 && results.includes(value)) this.needed.set(value, "row_number()");
    }
    this.numbered = this.values.numberings.length;
  }

  /** A count may be there to find duplicates, and a row number within an expression may be a flag for them. */
  partition(results: readonly Value[]): void {
    for (const { call, value, partition } of this.values.windows) {
      if (call.name === "count" || (call.name === "row_number" && !results.includes(value))) continue;
      this.partitions = [...this.partitions, { columns: partition, window: siteOf(call, this.cx.textOf(call)) }];
    }
  }

  filter(condition: Expr | undefined): void {
    if (!condition) return;
    const passed = pass(condition, this.values, this.cx);
    this.number();
    if (readsValues(passed)) this.partitions = [];
    const before = this.rules;
    this.rules = [...given(before, passed.known), ...passed.rules];
    if (narrowedBy(passed, this.leaves, before, this.cx).length === 0) return;
    this.copies = [];
    this.needed.clear();
  }

  forget(): void {
    this.rules = [];
    this.rows = [makeValue()];
    this.partitions = [];
    this.copies = [];
    this.needed.clear();
  }
}

/** `row_number() over (...) = 1`, as a flag or as a CASE that gives one. */
function firstRowFlag(column: Column, expr: Expr, values: Values): Rule | undefined {
  const branch = expr.kind === "case" && !expr.operand && expr.branches.length === 1 ? expr.branches[0] : undefined;
  const test = branch ? branch.when : expr;
  if (test.kind !== "binary" || test.operator !== "=" || ordinalOf(test.right) !== 1) return undefined;
  const number = values.of(test.left);
  const [then, otherwise] = branch && expr.kind === "case" ? [branch.then, expr.otherwise] : [];
  if (then && (then.kind !== "literal" || (otherwise && (otherwise.kind !== "literal" || otherwise.value === then.value))))
    return undefined;
  const flag = !then || then.value === "true" ? "is true" : then.value === "1" ? "= 1" : undefined;
  return flag && number.picks ? { from: [], to: [number], when: [{ column: values.of(column), test: flag }] } : undefined;
}

/** The keys of a select's result, and the aggregates in it that count a row twice. */
export const selectGrain = attribute<Select, SelectGrain>({
  onCycle: UNTOLD,
  compute(select, cx) {
    if (makesRowsOddly(select, cx) || select.as || (select.from && sourcesOf(select.from, cx).length > MOST_ITEMS)) return UNTOLD;
    const copied = grainOfCopy(select, cx);
    if (copied) return { grain: copied, inflations: [] };
    const walk = new Walk(select, cx);
    const { values } = walk;
    const { columns, open } = cx.get(output, select);
    walk.join();
    const results = columns.map((column) => values.of(column));
    const nameOf = (value: Value): string => columns[results.indexOf(value)]?.key ?? partsOf(value)[0]?.column?.key ?? "";

    const inflations: Inflation[] = [];
    if (select.groupBy || isAggregated(select, cx)) {
      const keys = select.groupBy ? cx.get(groupKeys, select)?.map((key) => values.of(key)) : [];
      const isGrouped = !select.groupBy?.all || isAggregated(select, cx) || keys?.length === columns.length;
      if (keys) inflations.push(...inflationsOf(select, keys, walk.copies, walk.rules, values, cx, false));
      // A subtotal empties a key as a whole, so that not even a constant stays the same.
      if (hasSubtotals(select)) return { grain: NO_GRAIN, inflations, loose: walk.loose };
      if (!keys || !isGrouped) walk.forget();
      else walk.merge([...new Set(keys)], select.groupBy ? "GROUP BY" : "an aggregate", nameOf, isAggregated(select, cx));
    }
    walk.filter(select.having);
    inflations.push(...inflationsOf(select, [], walk.copies, walk.rules, values, cx, true));
    walk.number(results);
    walk.partition(results);
    columns.forEach((column) => {
      const expr = column.origin.kind === "expression" ? column.origin.expr : undefined;
      const flag = expr?.kind === "case" || expr?.kind === "binary" ? firstRowFlag(column, expr, values) : undefined;
      if (flag) walk.rules.push(flag);
    });
    walk.filter(select.qualify);
    if (values.spreads) walk.forget();
    if (select.distinctOn.length > 0) {
      const keys = select.distinctOn.map((expr) => values.of(columns[(ordinalOf(expr) ?? 0) - 1] ?? expr));
      // With ordinals over unknown columns, or a function that spreads a row afterwards, the keys are not the ones we see.
      if (!values.spreads && !(open && select.distinctOn.some(ordinalOf))) walk.merge(keys, "DISTINCT ON", nameOf, true);
    } else if (select.distinct) {
      if (open) walk.copies = walk.partitions = [];
      else walk.merge([...new Set(results)], "DISTINCT", nameOf, false);
    }
    return { grain: project(walk, columns, results), inflations, loose: walk.loose };
  },
});
