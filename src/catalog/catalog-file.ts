import { readFileSync } from "node:fs";
import { parseJsonBytes } from "../dbt/manifest-json.js";
import { messageOf, UserError } from "../errors.js";
import type { Catalog, CatalogColumn, CatalogEntry, RelationName } from "../project/catalog.js";
import { RelationIndex, sameName } from "./relation-index.js";

type Json = Record<string, unknown>;

interface Listed extends RelationName {
  readonly id: string;
  readonly raw: Json;
}

const isObject = (value: unknown): value is Json => typeof value === "object" && value !== null && !Array.isArray(value);
const objectOf = (value: unknown): Json => (isObject(value) ? value : {});
const textOf = (value: unknown): string => (typeof value === "string" ? value : "");

/** dbt's `catalog.json`. It lists only some relations, so it never proves one absent. */
export async function readCatalogFile(file: string): Promise<Catalog> {
  let document: unknown;
  try {
    document = parseJsonBytes(readFileSync(file));
  } catch (error) {
    if (error instanceof SyntaxError)
      throw new UserError(`${file} is cut short or is not JSON; write it again with \`dbt docs generate\``);
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") throw new UserError(`no catalog at ${file}; write one with \`dbt docs generate\``);
    throw new UserError(`cannot read ${file} (${code ?? messageOf(error)}); give the catalog.json in dbt's target folder`);
  }
  const { metadata, nodes, sources } = objectOf(document);
  const version = textOf(objectOf(metadata).dbt_schema_version);
  if ((!isObject(nodes) && !isObject(sources)) || (version !== "" && !version.includes("catalog"))) {
    throw new UserError(`${file} is not a dbt catalog; give the catalog.json that \`dbt docs generate\` writes`);
  }
  return catalogOf([...Object.entries(objectOf(nodes)), ...Object.entries(objectOf(sources))]);
}

function catalogOf(entries: readonly (readonly [string, unknown])[]): Catalog {
  const byId = new Map<string, Listed>();
  for (const [id, value] of entries) {
    const raw = objectOf(value);
    const { database, schema, name } = objectOf(raw.metadata);
    byId.set(id, { id, database: textOf(database) || undefined, schema: textOf(schema), name: textOf(name), raw });
  }
  const index = new RelationIndex(byId.values());

  function find(wanted: RelationName): Listed | undefined {
    const named = index.find(wanted);
    const own = wanted.id === undefined ? undefined : byId.get(wanted.id);
    if (own && named.includes(own)) return own;
    // A model and a source may be one relation, listed twice.
    if (
      named.length > 0 &&
      new Set(named.map(({ database, schema, name }) => JSON.stringify([database, schema, name]))).size === 1
    )
      return named[0];
    // Under another target the names differ. But a source that now has another identifier is another table.
    const repointed = own?.id.startsWith("source.") && own.name !== "" && !sameName(own.name, wanted.name);
    return repointed ? undefined : own;
  }

  return {
    describe: async (relations) => relations.map((wanted) => entryOf(find(wanted))),
    searchPath: async () => undefined,
    close: async () => {},
  };
}

function columnsOf(entries: Json): CatalogColumn[] {
  const columns = Object.keys(entries).map((key) => {
    const { name, type, index } = objectOf(entries[key]);
    return { name: textOf(name) || key, type: textOf(type), index: Number(index) };
  });
  const isInOrder = columns.every(({ index }, at) => at === 0 || index >= (columns[at - 1]?.index ?? 0));
  if (!isInOrder) columns.sort((left, right) => left.index - right.index);
  return columns.map(({ name, type }) => ({ name, type }));
}

function entryOf(listed: Listed | undefined): CatalogEntry {
  const columns = columnsOf(objectOf(listed?.raw.columns));
  if (!listed || columns.length === 0) return { kind: "unknown", reason: "it is not in the catalog file" };
  // dbt-bigquery's stand-in for the columns of an external table.
  if (columns.some(({ name }) => name === "<unknown>"))
    return { kind: "unknown", reason: "the catalog file lists no columns for it" };
  const kind = textOf(objectOf(listed.raw.metadata).type).toLowerCase();
  const relationType = /^(base )?table$/.test(kind) ? "table" : kind === "view" ? "view" : "other";
  return { kind: "found", columns: withoutNestedFields(columns), relationType };
}

/** BigQuery lists each field of a struct once more, as `address.city`. Elsewhere a dot may be part of a column's name. */
export function withoutNestedFields(columns: readonly CatalogColumn[]): CatalogColumn[] {
  if (!columns.some(({ name }) => name.includes("."))) return [...columns];
  const structs = new Set(
    columns.filter(({ type }) => /^(array\s*<\s*)?(struct|record)\b/i.test(type)).map(({ name }) => name.toLowerCase()),
  );
  return columns.filter(({ name }) => !name.includes(".") || !structs.has(name.slice(0, name.indexOf(".")).toLowerCase()));
}
