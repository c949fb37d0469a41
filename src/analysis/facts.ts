import type { Span } from "../syntax/ast.js";

/** What is known of a relation's rows. It is plain data, so that it can be cached and handed from model to model. */

/** A piece of SQL that a finding shows. It has a `span` in its own statement, and a `model` once it has left it. */
export interface Site {
  readonly text: string;
  readonly span?: Span | undefined;
  readonly model?: string | undefined;
}

// NULLs

/** `cleaning` turns a bad value into NULL on purpose: NULLIF, TRY_CAST, a path into JSON. */
export type NullKind = "join" | "case" | "literal" | "no-rows" | "grouping" | "missing" | "offset" | "cleaning";

export interface NullCause extends Site {
  readonly kind: NullKind;
}

export type Nullability =
  | { readonly kind: "never" | "unknown" }
  /** With a `cause`, SQL brings the NULL in, and `path` lists the columns that it has come through. */
  | { readonly kind: "nullable"; readonly cause?: NullCause; readonly path?: readonly string[] };

// Grain. `C` is a column: a `Column` within a statement, and a name in lower case outside it.

export const NOT_NULL = "is not null";

/** `test` is in a normal form: `is null`, `is not null`, `is true`, `is false`, `= 1`. */
export interface Condition<C> {
  readonly column: C;
  readonly test: string;
}

interface Claim<C> {
  /** It holds among the rows that meet all of these. */
  readonly when: readonly Condition<C>[];
  /** The author seems to rely on it, but nothing proves it. It can excuse a join, and is never reported as a fact. */
  readonly assumed?: boolean | undefined;
}

/** No two rows agree on all of `columns`, where NULL agrees with NULL. With no columns there is at most one row. */
export interface Key<C> extends Claim<C> {
  readonly columns: readonly C[];
  /** Those of `columns` that we have reason to think the key cannot do without. */
  readonly needed: readonly C[];
  /** The names of further parts of it, which the relation has not kept. Such a key is `assumed`: it only shows how fine the rows are. */
  readonly lost?: readonly string[] | undefined;
  /** Where it comes from: "a unique test", "GROUP BY". */
  readonly basis: string;
}

/** Rows that agree on `from` agree on `to`. */
export interface Dependency<C> extends Claim<C> {
  readonly from: readonly C[];
  readonly to: readonly C[];
}

export interface JoinSide {
  readonly name: string;
  /** "one row per `order_id` (a unique test)" */
  readonly grain: string;
}

export interface RepeatingJoin extends Site {
  readonly repeated: JoinSide;
  readonly many: JoinSide;
  /** The part of the key of `many` that the condition leaves open. */
  readonly uncovered: readonly string[];
  /** The columns of `many` that the condition matches. */
  readonly matched: readonly string[];
  /** `lookup`: the repeated side was joined on, one row for each. `many-to-many`: each side repeats the other. */
  readonly shape: "one-to-many" | "lookup" | "many-to-many";
}

/** A join has made several copies of some rows. */
export interface Repeat<C> {
  readonly join: RepeatingJoin;
  /** The values that are copied. */
  readonly columns: readonly C[];
  /** Those of them that come from a price or a rate. */
  readonly perUnit: readonly C[];
  /** Other columns on which the copies agree. */
  readonly alike: readonly C[];
  /** The columns that tell the copies apart; none if they are no longer there. */
  readonly apart: readonly C[];
}

/** A join leaves out `column`, which is in the key of both its sides. */
export interface LooseJoin {
  readonly join: RepeatingJoin;
  readonly column: string;
  readonly sides: readonly [JoinSide, JoinSide];
}

/** A window expects several rows to agree on `columns`, and nothing has dropped any of them since. */
export interface Partition<C> {
  readonly columns: readonly C[];
  readonly window: Site;
}

export interface Grain<C> {
  readonly keys: readonly Key<C>[];
  readonly dependencies: readonly Dependency<C>[];
  readonly repeats: readonly Repeat<C>[];
  /** These stay within their statement. */
  readonly partitions?: readonly Partition<C>[] | undefined;
}

export const NO_GRAIN: Grain<never> = { keys: [], dependencies: [], repeats: [] };

// Classes

/** A column holds data of a class, such as `pii`. */
export interface ClassMark {
  readonly name: string;
  /** Why the first column of `path` has it. */
  readonly reason: string;
  readonly path: readonly string[];
  /** It is only in this field of the value; `*` is a field that we cannot name. */
  readonly field?: readonly string[];
}

export interface Classes {
  readonly marks: readonly ClassMark[];
  /** Why it may have further classes. */
  readonly gap?: string | undefined;
  /** It comes through a count or a declared function, so its name says nothing of what it holds. */
  readonly treated?: boolean | undefined;
}

/** Before a name in `within`: the test behind it lets some rows fail. */
export const MOSTLY = "?";

export interface ColumnFacts {
  readonly nulls?: Nullability | undefined;
  /** Columns, as `unique_id.name`, that have every value of this one but NULL. */
  readonly within?: readonly string[] | undefined;
  /** Columns whose every value this one has. */
  readonly holds?: readonly string[] | undefined;
  readonly classes?: Classes | undefined;
}

const SHARED_FACTS: Record<Nullability["kind"], ColumnFacts> = {
  unknown: {},
  never: { nulls: { kind: "never" } },
  nullable: { nulls: { kind: "nullable" } },
};

/** The facts of a column of which only this is known. Most columns share one of three. */
export function plainFacts(nulls: Nullability): ColumnFacts {
  return nulls.kind === "nullable" && nulls.cause ? { nulls } : SHARED_FACTS[nulls.kind];
}
