import { type Condition, NOT_NULL } from "../facts.js";
import type { Column } from "../relation.js";

/**
 * Something that has one value in each row of a select: a column, an expression, or the identity of the row that one FROM
 * item gave to it. A key is then a set of values that fixes every such identity.
 */
export interface Value {
  /** The row that it is read from, and which therefore fixes it. */
  readonly row?: Value | undefined;
  /** It is a function of these. */
  readonly inputs?: readonly Value[] | undefined;
  /** That function is meant to keep different inputs different, as a hash or a cast is. */
  readonly faithful?: boolean | undefined;
  readonly column?: Column | undefined;
  /** For a part of a key that is no column here. */
  readonly name?: string | undefined;
  /** It is the result of a window, of MIN or MAX, or of a subquery: a filter on it probably picks one row of several. */
  readonly picks?: boolean | undefined;
}

/** Every value is made here, with all its fields, since the code that reads them is much faster on objects of one shape. */
export function makeValue({ row, inputs, faithful, column, name, picks }: Value = {}): Value {
  return { row, inputs, faithful, column, name, picks };
}

/** Rows that agree on `from` agree on `to`. */
export interface Rule {
  readonly from: readonly Value[];
  readonly to: readonly Value[];
  readonly when: readonly Condition<Value>[];
  readonly assumed?: boolean | undefined;
}

/** What may be taken for granted besides the rules that always hold. */
export interface Stance {
  readonly assumes: boolean;
  readonly grants: (condition: Condition<Value>) => boolean;
}

/** For what we report as a fact. */
export const PROVEN: Stance = { assumes: false, grants: () => false };
/** For what we accuse: only what stays open even on these terms is evidence. */
export const HOPEFUL: Stance = { assumes: true, grants: ({ test }) => test === NOT_NULL };

export const ALWAYS: readonly Condition<Value>[] = [];

export function nameOf({ column, name }: Value): string | undefined {
  return column?.name ?? name;
}

export function notNull(column: Value): Condition<Value> {
  return { column, test: NOT_NULL };
}

/** Whether a claim holds of all the rows, or all but those with a NULL in it. */
export function isPlain({ when }: { readonly when: readonly Condition<unknown>[] }): boolean {
  return when.every(({ test }) => test === NOT_NULL);
}

/** Whether rows that meet `known` meet `wanted`. A value that is not NULL shows that its row is there. */
export function implies(known: Condition<Value>, wanted: Condition<Value>): boolean {
  if (wanted.test !== NOT_NULL) return known.column === wanted.column && known.test === wanted.test;
  return known.test !== "is null" && (known.column === wanted.column || known.column.row === wanted.column);
}

export function granting(known: readonly Condition<Value>[]): Stance {
  return { assumes: false, grants: (wanted) => known.some((each) => implies(each, wanted)) };
}

export function onlyWhen({ from, to, assumed }: Rule, when: readonly Condition<Value>[]): Rule {
  return { from, to, when, assumed };
}

/** The rules for those rows that meet `known`. */
export function given(rules: readonly Rule[], known: readonly Condition<Value>[]): Rule[] {
  if (known.length === 0) return rules.slice();
  const { grants } = granting(known);
  return rules.map((rule) =>
    rule.when.some(grants)
      ? onlyWhen(
          rule,
          rule.when.filter((condition) => !grants(condition)),
        )
      : rule,
  );
}

/** All that some values fix. Its loops are the hottest of the analysis, and so use no iterators. */
export class Closure {
  private readonly fixed = new Set<Value>();

  constructor(seed: readonly Value[], rules: readonly Rule[], stance: Stance) {
    const { assumes, grants } = stance;
    this.addAll(seed, assumes);
    const waiting: Rule[] = [];
    for (let at = 0; at < rules.length; at++) {
      const rule = rules[at] as Rule;
      if ((assumes || !rule.assumed) && (rule.when.length === 0 || rule.when.every(grants))) waiting.push(rule);
    }
    // Each round moves the rules that have yet to apply to the front.
    for (let left = waiting.length, before = -1; left > 0 && left !== before;) {
      before = left;
      left = 0;
      for (let at = 0; at < before; at++) {
        const rule = waiting[at] as Rule;
        if (this.hasAll(rule.from)) this.addAll(rule.to, assumes);
        else waiting[left++] = rule;
      }
    }
  }

  private addAll(values: readonly Value[], assumes: boolean): void {
    const { fixed } = this;
    for (let at = 0; at < values.length; at++) {
      const value = values[at] as Value;
      const inputs = assumes && value.faithful && !fixed.has(value) ? value.inputs : undefined;
      fixed.add(value);
      if (inputs) this.addAll(inputs, assumes);
    }
  }

  /** How many values the seed and the rules have led to. */
  get size(): number {
    return this.fixed.size;
  }

  has(value: Value): boolean {
    const { row, inputs } = value;
    return this.fixed.has(value) || (row !== undefined && this.fixed.has(row)) || (inputs !== undefined && this.hasAll(inputs));
  }

  hasAll(values: readonly Value[]): boolean {
    for (let at = 0; at < values.length; at++) if (!this.has(values[at] as Value)) return false;
    return true;
  }

  /** Those that rules have led to; `has` is also true of what follows from them directly. */
  reached(): Value[] {
    return [...this.fixed];
  }
}

/** The columns, aggregates and windows that a value is made of. */
export function partsOf(value: Value): readonly Value[] {
  return value.inputs && !value.picks ? value.inputs : [value];
}
