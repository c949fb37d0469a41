import type { TableResolver } from "../analysis/schema.js";
import type { StatementSummary } from "../analysis/summary.js";
import type { NodeView } from "../rules/project-rule.js";
import { analyseSql, type NodeCode, sqlOf, whyUnread } from "./code.js";
import { withAncestors } from "./graph.js";
import { mayInline, type NodeSql, separate, unseparated } from "./kinds/ephemeral.js";
import { leniencyOf, type Materialized, materialize } from "./kinds/materialize.js";
import { outputOf } from "./kinds/output.js";
import { seedShape } from "./kinds/seed.js";
import { isEphemeral, isRelational, type ProjectNode } from "./project.js";
import type { Resolver, Sighting } from "./resolve.js";
import type { Run } from "./run.js";
import { type RelationState, type Shape, unknownState } from "./shape.js";
import { warehouseEntry } from "./standing.js";

export interface Outcome extends NodeView {
  /** What a reference to it sees. */
  readonly state: RelationState;
  /** What the names in its SQL turned out to be. */
  readonly sightings: readonly Sighting[];
  /** Why dbt may build it even if its SQL has errors. */
  readonly leniency?: string | undefined;
}

/** `undefined` for a node that has not been analysed yet. */
export type OutcomeOf = (node: ProjectNode) => Outcome | undefined;

/** What came of a node's code. */
type Read = Pick<Outcome, "summary" | "code" | "output" | "sightings">;

const UNREAD: Read = { summary: undefined, code: undefined, output: undefined, sightings: [] };
const NO_RELATION = unknownState("it has no relation");

/** Reads a node's code against the relations around it, and works out the relation that it leaves. */
export function analyseNode(run: Run, resolver: Resolver, node: ProjectNode, outcomeOf: OutcomeOf): Outcome {
  const sightings: Sighting[] = [];
  const code = readCode(run, node, outcomeOf, resolverFor(resolver, node, outcomeOf, sightings));
  const summary = code.kind === "analysed" ? code.summary : undefined;
  const uncertain = sightings.some(({ state }) => state.kind !== "found" || state.shape.caseUncertain === true);
  let output: Shape | undefined;
  if (summary) output = outputOf(run, node, summary, uncertain || summary.gaps.length > 0);
  if (code.kind === "seed") output = seedShape(node, code.file, run.adapter, run.dialect);
  const known = { summary, code, output, sightings };
  if (!run.builds(node) || (!output && !run.isSelected(node) && !isEphemeral(node)))
    return traced(asItStands(run, resolver, node, known), run.traced.has(node) ? summary : undefined);

  const before = isEphemeral(node) ? NO_RELATION : resolver.before(node);
  const { state: made, existing, replaced } = materialize(run, node, before, output, reasonOf(code));
  const left = resolver.effects.afterOwnHooks(node, "after", made);
  const state = left.kind === "found" && summary ? filledBy(left, summary) : left;
  return viewOf(run, resolver, node, { state, existing, replaced }, known, { leniency: leniencyOf(run, node, before) });
}

function filledBy(
  { kind, basis, relationType, shape }: RelationState & { kind: "found" },
  madeBy: StatementSummary,
): RelationState {
  const { columns, open, caseUncertain, keyless, tracedBy } = shape;
  return { kind, basis, relationType, shape: { columns, open, caseUncertain, keyless, madeBy, tracedBy } };
}

function traced(outcome: Outcome, tracedBy: StatementSummary | undefined): Outcome {
  const { state } = outcome;
  return tracedBy && state.kind === "found" ? { ...outcome, state: { ...state, shape: { ...state.shape, tracedBy } } } : outcome;
}

/** A node that this run does not build, as the warehouse has it: in the deferred schema if it is only there. */
export function asItStands(run: Run, resolver: Resolver, node: ProjectNode, read = UNREAD): Outcome {
  if (!isRelational(node) || isEphemeral(node)) return viewOf(run, resolver, node, { state: NO_RELATION, replaced: false }, read);
  const own = resolver.standing(node.relation, node);
  const state = own.kind === "absent" && node.deferRelation ? resolver.standing(node.deferRelation, node) : own;
  return viewOf(run, resolver, node, { state, replaced: false }, read);
}

export function resolverFor(
  resolver: Resolver,
  reader: ProjectNode,
  outcomeOf: OutcomeOf,
  sightings: Sighting[] = [],
): TableResolver {
  const built = (node: ProjectNode): RelationState =>
    outcomeOf(node)?.state ?? unknownState(`it and ${reader.label} read each other`);
  return (parts) => {
    const sighting = resolver.sight(reader, parts, built);
    sightings.push(sighting);
    return resolver.lookup(sighting, reader);
  };
}

function viewOf(
  run: Run,
  resolver: Resolver,
  node: ProjectNode,
  { state, existing, replaced }: Materialized,
  { summary, code, output, sightings }: Read,
  built?: Pick<Outcome, "leniency">,
): Outcome {
  return {
    node,
    selected: run.isSelected(node),
    summary,
    schema: state.kind === "found" ? resolver.tableOf(node, state.shape, built ? node : undefined) : undefined,
    basis: state.kind === "found" ? state.basis : "none",
    replaced,
    warehouse: warehouseEntry(run, node),
    ddl: isRelational(node) && !isEphemeral(node) ? run.warehouse.ddlOf(node.relation) : undefined,
    existing,
    state,
    sightings,
    code,
    output,
    leniency: built?.leniency,
  };
}

/** The same for every kind of fault, so that its readers need no new analysis as it is being mended. */
function reasonOf(code: NodeCode): string {
  return code.kind === "unparsed" ? "its SQL did not parse" : (whyUnread(code) ?? "");
}

function readCode(run: Run, node: ProjectNode, outcomeOf: OutcomeOf, resolve: TableResolver): NodeCode {
  if (node.resourceType === "seed") {
    const file = run.tools.readSeed(node);
    return file ? { kind: "seed", file } : { kind: "unread", reason: "its CSV file could not be read" };
  }
  const compilation = run.compilationOf(node);
  if (compilation?.kind === "failed") return compilation;
  if (node.resourceType === "function") return { kind: "unread", reason: "the body of a function is not checked" };
  if (node.language !== "sql")
    return { kind: "unread", reason: node.language === "python" ? "Python model" : "it is not written in SQL" };
  if (compilation?.kind !== "compiled") return { kind: "unread", reason: compilation?.reason ?? "it was not compiled" };
  return analyseSql(run, node.id, withoutEphemerals(run, node, compilation.sql, outcomeOf), resolve);
}

function withoutEphemerals(run: Run, node: ProjectNode, sql: string, outcomeOf: OutcomeOf): NodeSql {
  if (!mayInline(sql)) return unseparated(sql);
  const models = withAncestors(run.project, [node], isEphemeral).flatMap((model) => {
    const own = model === node ? undefined : sqlOf(outcomeOf(model)?.code)?.own;
    return own === undefined ? [] : { model, sql: own };
  });
  return separate(sql, models);
}
