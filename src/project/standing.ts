import { plainFacts } from "../analysis/facts.js";
import { storedName } from "../analysis/names.js";
import { NEVER, NULLABLE } from "../analysis/nulls/values.js";
import { columnSchema } from "../analysis/schema.js";
import { guess, UNKNOWN } from "../types/data-type.js";
import { parseDeclaredType } from "../types/declared.js";
import type { CatalogColumn, CatalogEntry, RelationName } from "./catalog.js";
import { parentsOf, withAncestors } from "./graph.js";
import type { Effects } from "./hooks/effects.js";
import { identifierIn } from "./identifier.js";
import { isEphemeral, type ProjectNode } from "./project.js";
import type { Run } from "./run.js";
import { opened, type RelationState, type Shape, unknownState } from "./shape.js";

const NO_RELATION: CatalogEntry = { kind: "unknown", reason: "it has no relation" };

/** The name under which a node's relation is asked about. */
export function catalogName({ relation: { database, schema, name }, id }: ProjectNode): RelationName {
  return { database, schema, name, id };
}

export function warehouseEntry(run: Run, node: ProjectNode): CatalogEntry {
  const hasRelation = !isEphemeral(node) && node.resourceType !== "test" && node.resourceType !== "function";
  if (hasRelation && run.plan.fromScratch && node.resourceType !== "source") return { kind: "absent" };
  return hasRelation ? run.warehouse.entry(catalogName(node)) : NO_RELATION;
}

/** A relation when the first node starts: from the warehouse, else from DDL, else, offline, from YAML. `owner` is the node that it is. */
export function standing(run: Run, effects: Effects, relation: RelationName, owner: ProjectNode | undefined): RelationState {
  const listed = effects.afterStartHooks(relation, recorded(run, relation, owner));
  const state = mayHaveOutgrownCatalog(run, listed, owner)
    ? opened(listed, "the warehouse lists a view's columns as they once were")
    : listed;
  if (!owner) return state;
  if (owner.external && state.kind === "absent") return unknownState("it is an external source");
  const reloaded = owner.external && (owner.meta.plugin ?? owner.config.plugin) != null && run.plan.command !== "check";
  if (reloaded) return opened(state, "a plugin loads it anew");
  const rebuilt =
    state.kind === "found" && state.relationType === "view" && !run.builds(owner) ? rebuiltUnder(run, owner) : undefined;
  if (!rebuilt || state.kind !== "found") return state;
  const columns = state.shape.columns.map(({ name, type }) => ({ name, type: guess(type) }));
  return {
    ...state,
    shape: {
      columns,
      open: owner.rawCode.includes("*") ? `it is a view of ${rebuilt.label}, which this run rebuilds` : state.shape.open,
    },
  };
}

const MIXED_STAR = /\.\*|\*\s*(,|except\b|replace\b)|,\s*\*/i;
const LISTING_SELECT = /\bselect\s+(?!\s|(distinct\s+)?\*)/i;

/** Only a guard, which may block, doubts it. A model that names its columns somewhere among bare stars is taken to keep them. */
function mayHaveOutgrownCatalog(run: Run, state: RelationState, owner: ProjectNode | undefined): boolean {
  if (!run.adapter.listsStaleViews || run.plan.command === "check" || state.kind !== "found" || state.relationType !== "view")
    return false;
  return owner?.resourceType !== "model" || MIXED_STAR.test(owner.rawCode) || !LISTING_SELECT.test(owner.rawCode);
}

function recorded(run: Run, relation: RelationName, owner: ProjectNode | undefined): RelationState {
  const entry = run.plan.fromScratch && owner ? entryFromScratch(run, relation, owner) : run.warehouse.entry(relation);
  const typed = (columns: readonly CatalogColumn[]): Shape["columns"] => {
    return columns.map(({ name, type, nullable }) => {
      const facts = nullable === undefined ? undefined : plainFacts(nullable ? NULLABLE : NEVER);
      return columnSchema(name, run.dialect.typing.parseType(type), facts);
    });
  };
  if (entry.kind === "absent") return entry;
  if (entry.kind === "found")
    return {
      kind: "found",
      basis: "warehouse",
      relationType: entry.relationType,
      shape: { columns: typed(entry.columns), keyless: entry.relationType === "view" },
    };
  const ddl = run.warehouse.ddlOf(relation);
  if (ddl) {
    const open = ddl.open ? "its DDL does not list every column" : undefined;
    return { kind: "found", basis: "ddl", shape: { columns: typed(ddl.columns), open, caseUncertain: true } };
  }
  if (owner && run.warehouse.offline && owner.columns.length > 0)
    return { kind: "found", basis: "yaml", shape: declaredShape(run, owner) };
  return owner?.external ? unknownState("it is an external source") : entry;
}

function entryFromScratch(run: Run, relation: RelationName, owner: ProjectNode): CatalogEntry {
  if (run.builds(owner)) return { kind: "absent" };
  if (owner.resourceType !== "source") return { kind: "unknown", reason: "it is not built yet" };
  const entry = run.warehouse.entry(relation);
  return entry.kind === "absent" ? { kind: "unknown", reason: "this warehouse does not have it" } : entry;
}

/** YAML may be stale and need not list every column, so nothing in it accuses. */
function declaredShape({ dialect }: Run, node: ProjectNode): Shape {
  const columns = node.columns.flatMap(({ name, quote, dataType }) => {
    const written = identifierIn(name, quote);
    if (!written.quoted && name.includes(".")) return [];
    return {
      name: storedName(written, dialect.scoping),
      type: dataType ? guess(parseDeclaredType(dataType, dialect.typing.parseType)) : UNKNOWN,
    };
  });
  return { columns, open: "only YAML describes it", caseUncertain: true };
}

/** Most engines bind a view when it is read, so it changes with the tables under it. */
function rebuiltUnder(run: Run, view: ProjectNode): ProjectNode | undefined {
  const through = withAncestors(run.project, [view], (parent) => isEphemeral(parent) || parent.materialized === "view");
  return through.flatMap((node) => parentsOf(run.project, node)).find((parent) => run.builds(parent) && !isEphemeral(parent));
}
