import { UserError } from "../errors.js";
import { hashOf } from "../io/hash.js";
import { flatMap } from "../lists.js";
import type { Exposure, Fixture, Macro, Project, ProjectNode, Properties, UnitTest } from "../project/project.js";
import { type ManifestContext, parentsOf, readNode } from "./manifest-node.js";
import { isRecord, list, mergedRecords, mergedTexts, record, text } from "./manifest-values.js";

/** dbt 1.3 wrote v7, the first with `compiled_code`. */
const OLDEST_SCHEMA = 7;
const NEWEST_SCHEMA = 20;

export interface ManifestOptions {
  /** dbt's `packages-install-path`, relative to the project. */
  readonly packagesPath?: string;
}

/** Turns a parsed manifest into a project. `origin` names it in errors. */
export function projectOf(manifest: unknown, origin: string, options: ManifestOptions = {}): Project {
  const root = record(manifest);
  const metadata = record(root.metadata);
  assertSupported(root, metadata, origin);
  const entries = flatMap([root.sources, root.nodes, root.functions], entriesOf);
  const ids = new Set(entries.map(([id]) => id));
  const name =
    text(metadata.project_name) ??
    rootPackage(
      entries.map(([, raw]) => raw),
      text(metadata.project_id),
    );
  const context: ManifestContext = {
    has: (id) => ids.has(id),
    locate(packageName, path) {
      const plain = path?.replaceAll("\\", "/").replace(/^\.\//, "");
      return plain === undefined || packageName === name
        ? plain
        : `${options.packagesPath ?? "dbt_packages"}/${packageName}/${plain}`;
    },
  };
  const nodes = new Map<string, ProjectNode>();
  for (const [id, raw] of entries) {
    const node = readNode(id, raw, context);
    if (node) nodes.set(id, node);
  }
  const adapterType = text(metadata.adapter_type) ?? "unknown";
  return {
    name,
    adapterType,
    dbtVersion: text(metadata.dbt_version) ?? "unknown",
    nodes,
    exposures: new Map(entriesOf(root.exposures).map(([id, raw]) => [id, readExposure(id, raw, context)])),
    unitTests: new Map(entriesOf(root.unit_tests).map(([id, raw]) => [id, readUnitTest(id, raw, context)])),
    macros: readMacros(root.macros, adapterType),
  };
}

function entriesOf(group: unknown): [string, Properties][] {
  return Object.entries(record(group)).filter((entry): entry is [string, Properties] => {
    return isRecord(entry[1]) && record(entry[1].config).enabled !== false;
  });
}

function assertSupported(root: Properties, metadata: Properties, origin: string): void {
  const [, kind, digits] = /\/([\w-]+)\/v(\d+)(?:\.json|\/)/.exec(text(metadata.dbt_schema_version) ?? "") ?? [];
  if (kind !== "manifest" || !isRecord(root.nodes)) {
    const what = kind && kind !== "manifest" ? `is dbt's ${kind}, not its manifest` : "is not a dbt manifest";
    throw new UserError(`${origin} ${what}; give the target/manifest.json that \`dbt compile\` writes`);
  }
  const writer = `${origin} is a v${digits} manifest from dbt ${text(metadata.dbt_version) ?? "of an unknown version"}`;
  if (Number(digits) < OLDEST_SCHEMA) throw new UserError(`${writer}, which is too old; compile it with dbt 1.3 or later`);
  if (Number(digits) > NEWEST_SCHEMA) throw new UserError(`${writer}, which is newer than we can read; upgrade veric-dbt`);
}

/** Before dbt 1.6 a manifest has only the MD5 of the project's name. */
function rootPackage(nodes: readonly Properties[], projectId: string | undefined): string {
  const counts = new Map<string, number>();
  for (const node of nodes) {
    const name = text(node.package_name);
    if (name) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const names = [...counts].sort((a, b) => b[1] - a[1]).map(([name]) => name);
  if (projectId === undefined) return names[0] ?? "";
  // No match: the root project has no nodes of its own.
  return names.find((name) => hashOf("md5", name, "hex") === projectId) ?? "";
}

function readMacros(group: unknown, adapterType: string): Map<string, Macro[]> {
  const builtIn = new Set(["dbt", `dbt_${adapterType}`, "dbt_postgres", "dbt_spark"]);
  const macros = new Map<string, Macro[]>();
  for (const [, raw] of entriesOf(group)) {
    const [name, packageName] = [text(raw.name), text(raw.package_name)];
    if (!name || !packageName || builtIn.has(packageName)) continue;
    macros.set(name, [...(macros.get(name) ?? []), { packageName, code: text(raw.macro_sql) ?? "" }]);
  }
  return macros;
}

function readExposure(id: string, raw: Properties, context: ManifestContext): Exposure {
  const packageName = text(raw.package_name) ?? "";
  const config = record(raw.config);
  return {
    id,
    name: text(raw.name) ?? id,
    packageName,
    type: text(raw.type),
    file: context.locate(packageName, text(raw.original_file_path)),
    parents: parentsOf(raw, context),
    meta: mergedRecords(raw.meta, config.meta),
    tags: mergedTexts(raw.tags, config.tags),
  };
}

function readUnitTest(id: string, raw: Properties, context: ManifestContext): UnitTest {
  const packageName = text(raw.package_name) ?? "";
  return {
    id,
    name: text(raw.name) ?? id,
    packageName,
    file: context.locate(packageName, text(raw.original_file_path)),
    model: parentsOf(raw, context)[0],
    given: list(raw.given).map((fixture) => readFixture(record(fixture))),
    expected: readFixture(record(raw.expect)),
    overrides: Object.values(record(raw.overrides)).some((group) => Object.keys(record(group)).length > 0),
    meta: record(record(raw.config).meta),
  };
}

/** dbt has already turned a CSV fixture into rows. */
function readFixture(raw: Properties): Fixture {
  return {
    input: text(raw.input),
    format: raw.format === "sql" || raw.format === "csv" ? raw.format : "dict",
    columns: [...new Set(list(raw.rows).flatMap((row) => Object.keys(record(row))))],
  };
}
