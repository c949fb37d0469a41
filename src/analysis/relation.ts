import type { Call, Expr, FromItem, Identifier, Join, Node, SetOperation, Unpivot, Values } from "../syntax/ast.js";
import type { DataType } from "../types/data-type.js";
import type { ColumnSchema, TableSchema } from "./schema.js";

/** Where a column's values come from. Type, lineage and nullability are all functions of this. */
export type Origin =
  | { readonly kind: "table"; readonly table: TableSchema; readonly column: ColumnSchema }
  /** Handed on unchanged, by a star, a CTE, a subquery or an alias list. */
  | { readonly kind: "passed"; readonly column: Column }
  | { readonly kind: "expression"; readonly expr: Expr }
  /** One copy of an expression that holds DuckDB's COLUMNS(), made for `column`. */
  | { readonly kind: "repeated"; readonly expr: Expr; readonly column: Column }
  /** One for each operand; BY NAME leaves `undefined` where an operand lacks the column, or may have it unseen. */
  | { readonly kind: "set"; readonly operation: SetOperation; readonly columns: readonly (Column | undefined)[] }
  | { readonly kind: "values"; readonly values: Values; readonly exprs: readonly Expr[] }
  /** A USING or NATURAL column. A side is `undefined` where its columns are not known. */
  | { readonly kind: "merged"; readonly join: Join; readonly left: Column | undefined; readonly right: Column | undefined }
  /** A value taken out of others, whose type is already worked out: an array's element, a struct's field, a table function's column. */
  | { readonly kind: "derived"; readonly type: DataType; readonly from: readonly (Expr | Column)[]; readonly call?: Call }
  | { readonly kind: "unpivoted"; readonly unpivot: Unpivot; readonly from: readonly (Expr | Column)[] }
  | { readonly kind: "unknown" };

export interface Column {
  readonly kind: "column";
  readonly id: number;
  /** As the warehouse would store it. */
  readonly name: string;
  /** The name in lower case. */
  readonly key: string;
  /** The engine makes this name up, and we do not vouch for our guess at it. */
  readonly guessedName: boolean;
  /** The key of another name that it answers to: what a misspelling was likely to be, or what an older engine calls it. */
  readonly meant: string | undefined;
  readonly origin: Origin;
  /** For a `passed` column, the first one that it is an unchanged copy of. */
  readonly root: Column | undefined;
  /** The FROM item or query body whose output this is. */
  readonly owner: Node;
}

/** The output of a query or of a FROM item. */
export interface Relation {
  readonly columns: readonly Column[];
  /** There may be more columns, at any position. */
  readonly open: boolean;
}

/** A relation in FROM, under the name that qualifies its columns. */
export interface Source {
  readonly item: FromItem;
  readonly name: Identifier | undefined;
  readonly relation: Relation;
  /** For an unnested array whose name stands for the element itself. */
  readonly element?: Column;
}

export type Binding =
  /** `fields` are the parts of the name after the column. `depth` counts the queries out to the one that has it. */
  | { readonly kind: "column"; readonly column: Column; readonly fields: readonly Identifier[]; readonly depth: number }
  /** An output column of the same select, by its alias. */
  | { readonly kind: "alias"; readonly column: Column; readonly fields: readonly Identifier[] }
  /** A whole row, as a struct. */
  | { readonly kind: "row"; readonly source: Source; readonly depth: number }
  /** The parameter at `index` of a lambda or a comprehension. */
  | { readonly kind: "parameter"; readonly binder: Expr; readonly index: number; readonly fields: readonly Identifier[] }
  /** No column: a date part, `current_date`, a pseudo-column. */
  | { readonly kind: "builtin"; readonly type: DataType }
  /** Only where every relation in scope is fully known. `qualifier`: no relation has the name before the dot. */
  | { readonly kind: "absent"; readonly missing: "column" | "qualifier"; readonly searched: readonly Source[] }
  | { readonly kind: "ambiguous"; readonly candidates: readonly Column[] }
  /** `within`: the qualifier names this relation, whose columns are not all known. */
  | { readonly kind: "unknown"; readonly within?: Source };
