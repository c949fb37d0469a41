import type { ColumnSchema } from "../analysis/schema.js";
import type { Dialect } from "../dialects/dialect.js";
import type { NodeView } from "../rules/project-rule.js";
import { type DataType, isCertain, UNKNOWN } from "../types/data-type.js";
import { parseDeclaredType } from "../types/declared.js";
import { formatType } from "../types/format.js";
import { CONFLICT, meet, mergeTypes } from "../types/lattice.js";
import type { CatalogColumn, DdlTable } from "./catalog.js";
import { columnFinder, fieldPath, fieldType } from "./column-names.js";
import { Remembered } from "./remembered.js";
import type { ColumnResult } from "./result.js";

/** What one source says of a column's type. */
export interface Claim {
  readonly source: keyof ColumnResult["sources"];
  /** As that source spells it. */
  readonly text: string;
  readonly type: DataType;
  /** For DDL. */
  readonly file?: string;
  readonly line?: number;
}

export interface MergedColumn {
  readonly name: string;
  /** Unknown where the sources conflict, since none of them wins. */
  readonly type: DataType;
  /** In the canonical spelling. */
  readonly typeText: string;
  readonly sources: ColumnResult["sources"];
  /** The claims that must agree. One that has given way is only in `sources`. */
  readonly claims: readonly Claim[];
  readonly conflict?: readonly [Claim, Claim];
  /** The name of its entry in YAML. */
  readonly declaredAs?: string;
}

/** What columns with the same claims share. */
type Merge = Omit<MergedColumn, "name" | "declaredAs">;

type Claims = Partial<Record<Claim["source"], Claim>>;

const merges = new WeakMap<Dialect, Remembered<Merge>>();
const MOST_MERGES = 10_000;

/** One entry for each column of `view.schema`, in order. */
export function mergeColumns(view: NodeView, dialect: Dialect): MergedColumn[] {
  return mapMerged(view, dialect, ({ type, typeText, sources, claims, conflict }, name, _at, declaredAs) => {
    return { name, type, typeText, sources, claims, conflict, declaredAs };
  });
}

/** The same, with no entry made for each. A large project has few distinct sets of claims, so each set is merged once. */
export function mapMerged<Result>(
  view: NodeView,
  dialect: Dialect,
  make: (merge: Merge, name: string, at: number, declaredAs: string | undefined) => Result,
): Result[] {
  if (!view.schema) return [];
  const { inWarehouse, inDdl, inCode } = findersOf(view);
  const declared = columnFinder(view.node.columns);
  let known = merges.get(dialect);
  if (!known || known.size > MOST_MERGES) merges.set(dialect, (known = new Remembered()));
  const ofRole = known.within(roleOf(view));
  return view.schema.columns.map(({ name }, at) => {
    const entry = declared(name);
    const stored = inWarehouse(name);
    const defined = inDdl(name);
    const produced = inCode(name);
    const place = defined
      ? undefined
      : ofRole
          .within(entry?.dataType)
          .within(stored?.type)
          .within(produced && textOf(produced.type));
    let column = place?.value;
    if (!column) {
      const claims = { dbt: declaredClaim(view, dialect, entry?.dataType), ...claimsOf({ stored, defined, produced }, dialect) };
      column = merged(view, dialect, claims);
      if (place) place.value = column;
    }
    return make(column, name, at, entry?.name);
  });
}

/** All that `merged` asks of the node. */
function roleOf(view: NodeView): string {
  const { node, selected, replaced } = view;
  return [node.resourceType, node.contractEnforced, selected, replaced, isFromCode(view), mayBeOtherBranch(view)].join();
}

const typeTexts = new WeakMap<DataType, string>();

function textOf(type: DataType): string {
  let text = typeTexts.get(type);
  if (text === undefined) typeTexts.set(type, (text = JSON.stringify(type)));
  return text;
}

/** The same for the fields of structs that YAML types one by one, as `address.city`. */
export function mergeFields(view: NodeView, dialect: Dialect): MergedColumn[] {
  const nested = view.node.columns.filter(({ name, dataType }) => dataType && name.includes("."));
  if (nested.length === 0) return [];
  const { inWarehouse, inDdl, inCode } = findersOf(view);
  return nested.map(({ name, dataType }) => {
    const [column = "", ...path] = fieldPath(name);
    const claims: Claims = { dbt: declaredClaim(view, dialect, dataType) };
    const sources = { stored: inWarehouse(column), defined: inDdl(column), produced: inCode(column) };
    for (const claim of Object.values(claimsOf(sources, dialect))) {
      const type = fieldType(claim.type, path) ?? UNKNOWN;
      if (type.kind !== "unknown") claims[claim.source] = { ...claim, type, text: formatType(type) };
    }
    return { ...merged(view, dialect, claims), name, declaredAs: name };
  });
}

function isFromCode({ basis }: NodeView): boolean {
  return basis === "sql" || basis === "csv";
}

/** The SQL may have been compiled for a table that we cannot see, and which its other branch made. */
function mayBeOtherBranch({ node, warehouse }: NodeView): boolean {
  return warehouse.kind === "unknown" && node.materialized === "incremental" && node.rawCode.includes("is_incremental");
}

interface Sources {
  readonly stored: CatalogColumn | undefined;
  readonly defined: DdlTable["columns"][number] | undefined;
  readonly produced: ColumnSchema | undefined;
}

interface Finders {
  readonly inWarehouse: (name: string) => Sources["stored"];
  readonly inDdl: (name: string) => Sources["defined"];
  readonly inCode: (name: string) => Sources["produced"];
}

function findersOf(view: NodeView): Finders {
  return {
    inWarehouse: columnFinder(view.warehouse.kind === "found" ? view.warehouse.columns : []),
    inDdl: columnFinder(view.ddl?.columns ?? []),
    inCode: columnFinder((isFromCode(view) ? view.schema : view.summary)?.columns ?? []),
  };
}

function claimsOf({ stored, defined, produced }: Sources, { typing }: Dialect): Claims {
  const claims: Claims = {};
  if (stored?.type) claims.warehouse = { source: "warehouse", text: stored.type, type: typing.parseType(stored.type) };
  if (defined?.type)
    claims.ddl = {
      source: "ddl",
      text: defined.type,
      type: typing.parseType(defined.type),
      file: defined.file,
      line: defined.line,
    };
  if (produced && formatType(produced.type) !== "Unknown")
    claims.sql = { source: "sql", text: formatType(produced.type), type: produced.type };
  return claims;
}

function declaredClaim({ node }: NodeView, { typing }: Dialect, text: string | undefined): Claim | undefined {
  if (!text) return undefined;
  return {
    source: "dbt",
    text,
    type: node.contractEnforced ? typing.parseType(text) : parseDeclaredType(text, typing.parseType),
  };
}

function merged(view: NodeView, dialect: Dialect, all: Claims): Merge {
  const { warehouse, dbt, ddl, sql } = all;
  const claims = [standing(view, dialect, all), dbt, ddl].filter((claim) => claim !== undefined);
  const sources = {
    warehouse: warehouse?.text,
    dbt: dbt?.text,
    ddl: ddl?.text,
    sql: confirms(warehouse, sql) ? undefined : sql?.text,
  };
  const result = mergeTypes(claims.map(({ type }) => type));
  if (result.kind === "conflict") {
    const [first, second] = result.between.map((index) => claims[index]);
    return {
      type: UNKNOWN,
      typeText: formatType(UNKNOWN),
      sources,
      claims,
      conflict: first && second && [first, second],
    };
  }
  // What may not accuse can still add detail, or be the only word there is.
  const type = [sql, warehouse].reduce((sofar, claim) => (claim ? refined(sofar, claim.type) : sofar), result.type);
  return { type, typeText: formatType(type), sources, claims, conflict: undefined };
}

function refined(type: DataType, hint: DataType): DataType {
  if (type.kind === "unknown") return hint;
  const both = meet({ ...type, guessed: undefined }, hint);
  return both === CONFLICT || !isCertain(hint) ? type : both;
}

/** The claim for the relation itself, as this run leaves it. */
function standing(view: NodeView, dialect: Dialect, { warehouse, sql }: Claims): Claim | undefined {
  const { node, selected, replaced } = view;
  if (warehouse && !replaced && (!isFromCode(view) || confirms(warehouse, sql))) {
    // dbt widens the text columns of a table that it adds to.
    const widens =
      selected && warehouse.type.kind === "text" && (node.resourceType === "model" || node.resourceType === "snapshot");
    return widens ? { ...warehouse, type: { ...warehouse.type, length: undefined } } : warehouse;
  }
  // A contract's table is created with the declared types. Whether the SQL fits them is for contract-mismatch to say.
  if (node.contractEnforced) return undefined;
  if (confirms(warehouse, sql)) return warehouse;
  if (mayBeOtherBranch(view)) return undefined;
  return sql && { ...sql, type: dialect.typing.contractDetail === "exact" ? sql.type : withoutDerivedSizes(sql.type) };
}

/** The old table and our reading of the new SQL say just the same, so the old table's word holds. */
function confirms(warehouse: Claim | undefined, sql: Claim | undefined): boolean {
  if (!warehouse || !sql || formatType(warehouse.type).toLowerCase() !== sql.text.toLowerCase()) return false;
  return warehouse.type.kind !== "text" || sql.type.kind !== "text" || warehouse.type.length === sql.type.length;
}

/** Engines work out precisions and lengths by rules that we follow only roughly, so an inferred one never accuses. */
function withoutDerivedSizes(type: DataType): DataType {
  switch (type.kind) {
    case "decimal":
      return { ...type, precision: undefined, scale: undefined };
    case "text":
      return { ...type, length: undefined };
    case "list":
      return { ...type, element: withoutDerivedSizes(type.element) };
    case "map":
      return { ...type, key: withoutDerivedSizes(type.key), value: withoutDerivedSizes(type.value) };
    case "struct":
      return { ...type, fields: type.fields?.map((field) => ({ ...field, type: withoutDerivedSizes(field.type) })) };
    default:
      return type;
  }
}
