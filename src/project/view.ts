import type { ProjectView } from "../rules/project-rule.js";
import type { Parse, SyntaxProblem } from "../syntax/parser.js";
import { analyseSql, type NodeCode, sqlOf } from "./code.js";
import { declaredOf } from "./facts/declared.js";
import type { Flow } from "./flow.js";
import { parentsOf, withAncestors } from "./graph.js";
import { unseparated } from "./kinds/ephemeral.js";
import type { Outcome } from "./outcome.js";
import { Placer } from "./place/placer.js";
import type { ProjectNode } from "./project.js";
import type { Run } from "./run.js";
import type { Shape } from "./shape.js";
import { tableOf } from "./table.js";

/** The view of project rules, with what only the check itself needs. */
export interface SettledView extends ProjectView {
  readonly nodes: ReadonlyMap<string, Outcome>;
  readonly flow: Flow;
  readonly placer: Placer;
}

export interface Surroundings {
  readonly fileText: (file: string) => string | undefined;
  /** Stores SQL that is in no file yet, and gives the path. */
  readonly keepCompiled: (node: ProjectNode, sql: string) => string | undefined;
  /** The fault, if the engine would certainly refuse to parse the SQL. */
  readonly confirmSyntaxError: (sql: string, parse: Parse) => Promise<SyntaxProblem | undefined>;
}

/** Analyses whatever is still open, and gathers the selection with all that it reads. */
export async function settleView(flow: Flow, surroundings: Surroundings): Promise<SettledView> {
  const { fileText, keepCompiled, confirmSyntaxError } = surroundings;
  const { run } = flow;
  await flow.settle(run.analysed);
  const nodes = new Map<string, Outcome>();
  for (const outcome of await flow.views(nodesInView(flow))) {
    const code = mayBeMalformed(outcome.code) ? await malformedCode(outcome.code, run, confirmSyntaxError) : undefined;
    nodes.set(outcome.node.id, code ? { ...outcome, code } : outcome);
  }
  const placer = new Placer(run.project, fileText, keepCompiled);
  return {
    project: run.project,
    plan: run.plan,
    dialect: run.dialect,
    adapter: run.adapter,
    declaredOf: (node) => declaredOf(run, node),
    privacy: run.tools.privacy,
    nodes,
    flow,
    placer,
    fileText,
    compilationOf: (node) => run.compilationOf(node),
    unboundNames: (expressions, shape) => unboundNames(run, expressions, shape),
    placeConfig: (node, key) => placer.ofConfig(node, key),
    async place(node, span, labels) {
      const sql = sqlOf(nodes.get(node.id)?.code);
      return sql ? placer.inSql(node, sql, span, labels) : { file: node.file };
    },
  };
}

type SqlCode = Extract<NodeCode, { kind: "analysed" | "unparsed" }>;

function mayBeMalformed(code: NodeCode | undefined): code is SqlCode {
  return code?.kind === "unparsed" || (code?.kind === "analysed" && code.summary.doubtfulSyntax === true);
}

/** What a node's code amounts to, if the engine would refuse to parse it. */
async function malformedCode(
  code: SqlCode,
  { tools }: Run,
  confirm: Surroundings["confirmSyntaxError"],
): Promise<NodeCode | undefined> {
  const { sql } = code;
  const malformed = await confirm(sql.own, code.kind === "unparsed" ? code.parse : tools.parser.parse(sql.own));
  return malformed && { kind: "unparsed", sql, parse: { kind: "malformed", problem: malformed }, malformed };
}

function nodesInView({ run, outcomeOf }: Flow): ProjectNode[] {
  const { project, plan } = run;
  const wanted = new Set(run.analysed);
  for (const node of run.analysed) {
    for (const parent of parentsOf(project, node)) wanted.add(parent);
    for (const { owner } of outcomeOf(node)?.sightings ?? []) if (owner) wanted.add(owner);
  }
  const all = [...project.nodes.values()];
  const whole =
    plan.command === "check" && all.every((node) => node.resourceType !== "model" || run.isSelected(node) || run.builds(node));
  for (const node of all) {
    if (node.resourceType === "source" && (whole || run.isSelected(node))) wanted.add(node);
  }
  return withAncestors(project, wanted).filter((node) => wanted.has(node));
}

function unboundNames(run: Run, expressions: string, shape: Shape): string[] {
  if (shape.open) return [];
  const table = tableOf({ id: "", label: "" }, shape);
  const sql = unseparated(`select ${expressions}\nfrom dbt_internal_probe`);
  const code = analyseSql(run, undefined, sql, ([first]) => {
    return first?.text === "dbt_internal_probe"
      ? { kind: "found", table }
      : { kind: "unknown", reason: "it is outside the expression" };
  });
  if (code.kind !== "analysed") return [];
  // A qualifier can be an alias in dbt's own statement.
  return code.summary.diagnostics.flatMap(({ rule, column, span }) => {
    return rule === "unknown-column" && column !== undefined && !/\./.test(sql.own.slice(span.start - 1, span.end + 1))
      ? column
      : [];
  });
}
