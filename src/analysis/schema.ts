import type { Identifier } from "../syntax/ast.js";
import type { DataType } from "../types/data-type.js";
import type { ColumnFacts, Grain } from "./facts.js";

export interface ColumnSchema {
  /** As the warehouse stores it. */
  readonly name: string;
  readonly type: DataType;
  /** See `Column.guessedName` and `Column.meant`. */
  readonly guessedName?: boolean;
  readonly meant?: string | undefined;
  readonly facts?: ColumnFacts | undefined;
}

export function columnSchema(
  name: string,
  type: DataType,
  facts?: ColumnFacts,
  naming?: Pick<ColumnSchema, "guessedName" | "meant">,
): ColumnSchema {
  return { name, type, guessedName: naming?.guessedName || undefined, meant: naming?.meant, facts };
}

/** What a query sees of a relation. Attributes that flow across models add their own optional fields. */
export interface TableSchema {
  /** The dbt unique_id where the relation is a node or a source, else its qualified name. */
  readonly id: string;
  /** For messages: `stg_orders`, `raw.payments`. */
  readonly label: string;
  readonly columns: readonly ColumnSchema[];
  /** It may have more columns than these, so no name is absent from it. */
  readonly open: boolean;
  /** The letter case of the names is not vouched for, as when they come from YAML. */
  readonly caseUncertain?: boolean;
  /** It certainly has no primary key, which in PostgreSQL would let its other columns go ungrouped. */
  readonly keyless?: boolean;
  /** Columns that it has in the warehouse today and that its new SQL no longer provides. */
  readonly dropped?: readonly string[];
  readonly grain?: Grain<string> | undefined;
}

export type TableLookup =
  | { readonly kind: "found"; readonly table: TableSchema }
  /** Certainly not there when the query runs. */
  | { readonly kind: "absent"; readonly help?: string }
  | { readonly kind: "unknown"; readonly reason: string };

/** The relations around one statement. */
export type TableResolver = (parts: readonly Identifier[]) => TableLookup;
