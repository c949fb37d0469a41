import type { LineageEdge, StatementSummary } from "../analysis/summary.js";
import type { Severity } from "../rules/rule.js";
import type { BaselineEntry } from "./policy/baseline.js";

/** A line of a file with what to point at. Columns count from 1. */
export interface Excerpt {
  readonly line: number;
  readonly text: string;
  readonly marks: readonly {
    readonly column: number;
    readonly length: number;
    readonly primary: boolean;
    readonly label?: string;
  }[];
}

/** One value that every format renders. */
export interface Finding {
  readonly rule: string;
  readonly severity: Severity;
  /** `failure`: dbt would fail. `policy`: dbt would run. */
  readonly kind: "failure" | "policy";
  readonly node: string;
  /** Other nodes that dbt would fail for the same fault, which is in an ephemeral model that they all inline. */
  readonly alsoFails?: readonly string[];
  /** The heading: `jaffle_shop.orders`, without the column. */
  readonly subject: string;
  readonly column?: string;
  readonly message: string;
  /** The file that the user edits, relative to the project, with `/`. */
  readonly file?: string;
  /** Absent where the place does not survive Jinja. */
  readonly line?: number;
  /** Set where `excerpts` are from the compiled SQL and not from `file`. */
  readonly compiledFile?: string;
  readonly excerpts?: readonly Excerpt[];
  /** Labelled lines of evidence: `declared`, `warehouse`. */
  readonly evidence?: readonly { readonly label: string; readonly text: string; readonly where?: string }[];
  readonly notes?: readonly string[];
  readonly help?: string;
}

export interface Unchecked {
  readonly node: string;
  readonly reason: string;
  readonly partly: boolean;
  /** False for a node that has no SQL to check, such as a Python model; `--strict` passes over those. */
  readonly sql: boolean;
}

export interface ColumnResult {
  readonly name: string;
  /** In the canonical spelling. */
  readonly type: string;
  readonly nullable: boolean | null;
  /** The classes of data that it holds, each with the columns that it came through. Absent where the project has no classes. */
  readonly classes?: readonly { readonly name: string; readonly path: readonly string[] }[] | undefined;
  /** Why it may hold others. */
  readonly classGap?: string | undefined;
  readonly sources: { readonly warehouse?: string; readonly dbt?: string; readonly ddl?: string; readonly sql?: string };
  /** A `table` is a unique_id, or the qualified name of a relation that dbt does not know. */
  readonly lineage: readonly LineageEdge[];
  readonly lineageGap: boolean;
}

/** A model, snapshot, seed, source, test or exposure that the check looked at. */
export interface NodeResult {
  readonly id: string;
  /** `jaffle_shop.customers`; for a source, `raw.payments`. */
  readonly fqn: string;
  readonly resourceType: string;
  readonly file?: string;
  readonly parents: readonly string[];
  /** This run executes it; the others are here because it reads them. */
  readonly selected: boolean;
  readonly parsed: boolean;
  readonly columns: readonly ColumnResult[];
  /** It may have more columns. */
  readonly open: boolean;
  /** No two rows that meet all of `where` agree on `columns`. */
  readonly keys?: readonly { readonly columns: readonly string[]; readonly where: readonly string[] }[];
  readonly influences: StatementSummary["influences"];
}

export interface CheckResult {
  /** Parents first. */
  readonly nodes: readonly NodeResult[];
  readonly findings: readonly Finding[];
  readonly unchecked: readonly Unchecked[];
  /** Silenced by `meta` or a comment; not among `findings`. */
  readonly suppressed?: readonly Finding[];
  /** Present where the project has a baseline. What it accepts is not among `findings`. */
  readonly baseline?: { readonly accepted: readonly Finding[]; readonly stale: readonly BaselineEntry[] };
}
