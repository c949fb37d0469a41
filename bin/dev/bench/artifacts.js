// Writes a generated project as dbt would leave it compiled.
import { write } from "./write.js";

const REFERENCE = /\{\{ (?:ref\('(\w+)'\)|source\('raw', '(\w+)'\)) \}\}/g;

function entry(type, name, schema, file) {
  return {
    database: "bench",
    schema,
    name,
    alias: name,
    resource_type: type,
    package_name: "bench",
    original_file_path: file,
    language: "sql",
    unique_id: type === "source" ? `source.bench.raw.${name}` : `${type}.bench.${name}`,
    relation_name: `"bench"."${schema}"."${name}"`,
    tags: [],
    meta: {},
    columns: {},
    config: { enabled: true },
  };
}

function modelNode({ name, key, sql, file, domain }) {
  const parents = [...sql.matchAll(REFERENCE)].map(([, model, table]) =>
    model ? `model.bench.${model}` : `source.bench.raw.${table}`,
  );
  return {
    ...entry("model", name, "main", file),
    patch_path: `bench://models/d${domain}/schema.yml`,
    config: { enabled: true, materialized: /materialized='(\w+)'/.exec(sql)?.[1] ?? "view" },
    columns: { [key]: { name: key, meta: {}, tags: [], constraints: [] } },
    depends_on: { macros: [], nodes: parents },
    raw_code: sql,
    compiled_code: sql
      .replace(/\{\{ config.*\}\}/, "")
      .replace(REFERENCE, (_, model, table) => `"bench"."${model ? "main" : "raw"}"."${model ?? table}"`),
  };
}

function testNode({ name, key, domain }) {
  return {
    ...entry("test", `unique_${name}_${key}`, "main_dbt_test__audit", `models/d${domain}/schema.yml`),
    config: { enabled: true, materialized: "test", severity: "ERROR" },
    test_metadata: { name: "unique", kwargs: { column_name: key, model: `{{ get_where_subquery(ref('${name}')) }}` } },
    column_name: key,
    attached_node: `model.bench.${name}`,
    depends_on: { macros: ["macro.dbt.test_unique"], nodes: [`model.bench.${name}`] },
    raw_code: "{{ test_unique(**_dbt_generic_test_kwargs) }}",
    compiled_code: `select ${key} as repeated, count(*) as times\nfrom "bench"."main"."${name}"\nwhere ${key} is not null\ngroup by ${key}\nhaving count(*) > 1\n`,
  };
}

const byId = (entries) => Object.fromEntries(entries.map((each) => [each.unique_id, each]));

/** The fields of `manifest.json` and `catalog.json` that either checker reads: dbt needs many minutes for 10,000 models. */
export function writeArtifacts(folder, { tables, models }) {
  const sources = tables.map(({ name }) => ({
    ...entry("source", name, "raw", "models/sources.yml"),
    source_name: "raw",
    identifier: name,
  }));
  const metadata = {
    dbt_schema_version: "https://schemas.getdbt.com/dbt/manifest/v12.json",
    dbt_version: "1.11.0",
    project_name: "bench",
    adapter_type: "duckdb",
  };
  write(
    folder,
    "target/manifest.json",
    JSON.stringify({ metadata, nodes: byId([...models.map(modelNode), ...models.map(testNode)]), sources: byId(sources) }),
  );
  const described = tables.map(({ name, columns }) => ({
    unique_id: `source.bench.raw.${name}`,
    metadata: { type: "BASE TABLE", database: "bench", schema: "raw", name },
    columns: Object.fromEntries(
      columns.map((column, index) => [column.name, { name: column.name, type: column.kind.type, index: index + 1 }]),
    ),
  }));
  const catalog = {
    metadata: { dbt_schema_version: "https://schemas.getdbt.com/dbt/catalog/v1.json" },
    nodes: {},
    sources: byId(described),
  };
  write(folder, "target/catalog.json", JSON.stringify(catalog));
}
