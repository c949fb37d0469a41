import type { RelationName } from "../project/catalog.js";
import type { Constraint, DeclaredColumn, GenericTest, ProjectNode, Properties, ResourceType } from "../project/project.js";
import { isRecord, list, mergedRecords, mergedTexts, record, text, texts } from "./manifest-values.js";

/** What reading one entry needs to know of the whole manifest. */
export interface ManifestContext {
  has(id: string): boolean;
  /** A package's path as seen from the root project. */
  locate(packageName: string, path: string | undefined): string | undefined;
}

const RESOURCE_TYPES = new Set<unknown>(["model", "seed", "snapshot", "source", "test", "operation", "analysis", "function"]);

export function readNode(id: string, raw: Properties, context: ManifestContext): ProjectNode | undefined {
  if (!RESOURCE_TYPES.has(raw.resource_type)) return undefined;
  const resourceType = raw.resource_type as ResourceType;
  const isSource = resourceType === "source";
  const config = record(raw.config);
  const name = text(raw.name) ?? id;
  const packageName = text(raw.package_name) ?? id.split(".")[1] ?? "";
  const sourceName = text(raw.source_name);
  const version = typeof raw.version === "number" ? String(raw.version) : text(raw.version);
  const label = isSource && sourceName ? `${sourceName}.${name}` : version ? `${name}.v${version}` : name;
  const path = text(raw.original_file_path);
  const file = context.locate(packageName, path);
  const parents = parentsOf(raw, context).filter((parent) => parent !== id);
  const test = isRecord(raw.test_metadata) ? readGenericTest(raw, parents) : undefined;
  const meta = mergedRecords(raw.source_meta, raw.meta, config.meta);
  const language = text(raw.language) ?? "sql";
  const rootPath = text(raw.root_path);
  return {
    id,
    resourceType,
    name,
    packageName,
    label,
    fqn: isSource ? label : `${packageName}.${label}`,
    sourceName,
    version,
    file,
    yamlFile: isSource || test ? file : patchFile(text(raw.patch_path), packageName, context),
    compiledFile: text(raw.compiled_path)?.replaceAll("\\", "/"),
    seedPath: resourceType === "seed" && rootPath && path ? `${rootPath}/${path}` : undefined,
    relation: relationOf(raw, name),
    relationText: text(raw.relation_name),
    deferRelation: isRecord(raw.defer_relation) ? relationOf(raw.defer_relation, name) : undefined,
    external: isSource && isExternal(raw, meta),
    freshnessSql: isSource ? freshnessSql(raw).concat(freshnessSql(config)) : undefined,
    language: language === "sql" || language === "python" ? language : "other",
    materialized: text(config.materialized),
    rawCode: text(raw.raw_code) ?? "",
    compiledCode: typeof raw.compiled_code === "string" ? raw.compiled_code : undefined,
    parents,
    macros: texts(record(raw.depends_on).macros),
    config,
    meta,
    tags: mergedTexts(raw.tags, config.tags),
    access: text(raw.access) ?? text(config.access),
    group: text(raw.group) ?? text(config.group),
    columns: Object.entries(record(raw.columns)).map(([key, column]) => readColumn(key, record(column))),
    constraints: list(raw.constraints).map((constraint) => readConstraint(record(constraint))),
    contractEnforced: (record(config.contract).enforced ?? record(raw.contract).enforced) === true,
    hooks: { pre: readHooks(config["pre-hook"] ?? config.pre_hook), post: readHooks(config["post-hook"] ?? config.post_hook) },
    test,
  };
}

export function parentsOf(raw: Properties, context: ManifestContext): string[] {
  const ids = texts(record(raw.depends_on).nodes);
  return (ids.length > 1 ? [...new Set(ids)] : ids).filter((id) => context.has(id));
}

function relationOf(raw: Properties, name: string): RelationName {
  return { database: text(raw.database), schema: text(raw.schema) ?? "", name: text(raw.identifier) ?? text(raw.alias) ?? name };
}

/** `package://models/schema.yml`: one package can describe another's node. */
function patchFile(patchPath: string | undefined, packageName: string, context: ManifestContext): string | undefined {
  const split = patchPath?.indexOf("://") ?? -1;
  if (patchPath === undefined || split < 0) return context.locate(packageName, patchPath);
  return context.locate(patchPath.slice(0, split), patchPath.slice(split + 3));
}

function isExternal(raw: Properties, meta: Properties): boolean {
  const settings = [meta, record(raw.config)];
  const staged = Object.values(record(raw.external)).some((value) => value !== null);
  return staged || settings.some((each) => each.external_location != null || each.plugin != null);
}

function freshnessSql(settings: Properties): readonly string[] {
  return texts([settings.loaded_at_field, settings.loaded_at_query, record(settings.freshness).filter].map(text));
}

function readColumn(key: string, raw: Properties): DeclaredColumn {
  const name = text(raw.name) ?? key;
  const config = record(raw.config);
  return {
    name,
    dataType: text(raw.data_type),
    quote: raw.quote === true,
    meta: mergedRecords(raw.meta, config.meta),
    tags: mergedTexts(raw.tags, config.tags),
    policyTags: mergedTexts(raw.policy_tags, config.policy_tags),
    constraints: list(raw.constraints).map((constraint) => readConstraint(record(constraint), name)),
  };
}

function readConstraint(raw: Properties, column?: string): Constraint {
  return {
    type: text(raw.type) ?? "custom",
    columns: column === undefined ? texts(raw.columns) : [column],
    expression: text(raw.expression),
    to: text(raw.to),
    toColumns: texts(raw.to_columns),
  };
}

function readHooks(value: unknown): readonly string[] {
  const hooks = Array.isArray(value) || value == null ? list(value) : [value];
  return texts(hooks.map((hook) => text(hook) ?? text(record(hook).sql)));
}

function readGenericTest(raw: Properties, parents: readonly string[]): GenericTest {
  const metadata = record(raw.test_metadata);
  const given = record(metadata.kwargs);
  return {
    name: text(metadata.name) ?? "",
    namespace: text(metadata.namespace),
    arguments: given,
    column: text(raw.column_name) ?? text(given.column_name),
    attachedTo: parents.find((id) => id === raw.attached_node) ?? testedParent(text(given.model) ?? "", parents),
  };
}

/** dbt names no `attached_node` for a source, nor before 1.5; the `model` argument holds the `ref` or `source` call. */
function testedParent(call: string, parents: readonly string[]): string | undefined {
  if (parents.length === 1) return parents[0];
  const names = [...call.matchAll(/['"]([^'"]+)['"]/g)].map((match) => match[1]).join(".");
  return parents.find((id) => id.endsWith(`.${names}`));
}
