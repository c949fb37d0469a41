import type { TableResolver } from "../analysis/schema.js";
import type { StatementSummary } from "../analysis/summary.js";
import type { Dialect } from "../dialects/dialect.js";
import type { Statement } from "../syntax/ast.js";
import type { ScriptParser } from "../syntax/ddl/statement.js";
import type { SqlParser } from "../syntax/parser.js";
import { type Adapter, adapterOf } from "./adapters.js";
import { tracedNodes } from "./facts/policies.js";
import { withAncestors } from "./graph.js";
import { NO_SCRIPTS, type Scripts, scriptsOf } from "./hooks/scripts.js";
import type { SeedFile } from "./kinds/seed.js";
import type { Memo } from "./memo.js";
import type { Compilation, RunPlan } from "./plan.js";
import type { Privacy } from "./privacy.js";
import { isEphemeral, isRelational, type Project, type ProjectNode } from "./project.js";
import { ByRelationName } from "./relation-names.js";
import type { Warehouse } from "./warehouse.js";

/** What the core is handed, since it loads and reads nothing itself. */
export interface Tools {
  readonly dialect: Dialect;
  readonly parser: SqlParser;
  readonly scriptParser: ScriptParser;
  readonly summarise: (statement: Statement, dialect: Dialect, resolve: TableResolver) => StatementSummary;
  readonly memo: Memo | undefined;
  /** Absent where the project has no classes of data. */
  readonly privacy?: Privacy | undefined;
  readonly warehouse: Warehouse;
  /** `undefined` where the file is not at hand. */
  readonly readSeed: (node: ProjectNode) => SeedFile | undefined;
}

/** One command on one project: which nodes take part, and in what role. */
export class Run {
  readonly adapter: Adapter;
  readonly dialect: Dialect;
  readonly warehouse: Warehouse;
  /** The nodes whose code we read, parents first: the selection, what is inlined into it or inferred for it, and what its unit tests run. */
  readonly analysed: readonly ProjectNode[];
  /** Every node that has a relation, under its own name and its deferred one. */
  readonly relations = new ByRelationName<ProjectNode>();
  /** Nodes whose code we read besides, when a reader asks for the classes of their columns. */
  readonly traced: ReadonlySet<ProjectNode>;
  private readonly made: ReadonlySet<ProjectNode>;
  private readonly read: ReadonlySet<ProjectNode>;
  private readonly scripts = new Map<ProjectNode, { readonly of: Compilation | undefined; readonly scripts: Scripts }>();

  constructor(
    readonly project: Project,
    readonly plan: RunPlan,
    private readonly compilations: ReadonlyMap<string, Compilation>,
    readonly tools: Tools,
  ) {
    this.adapter = adapterOf(project.adapterType);
    this.dialect = tools.dialect;
    this.warehouse = tools.warehouse;
    const selected = [...project.nodes.values()].filter((node) => plan.selected.has(node.id) && isExecuted(node));
    const tested = [...project.unitTests.values()].flatMap(
      (test) => (plan.selected.has(test.id) && project.nodes.get(test.model ?? "")) || [],
    );
    const takesPart = (parent: ProjectNode): boolean =>
      isEphemeral(parent) || (plan.parents === "inferred" && isExecuted(parent));
    this.made = new Set(withAncestors(project, selected, takesPart));
    this.read = tested.length === 0 ? this.made : new Set([...this.made, ...withAncestors(project, tested, isEphemeral)]);
    const isInOrder = this.read === this.made && plan.parents === "inferred";
    this.analysed = isInOrder ? [...this.made] : withAncestors(project, this.read).filter((node) => this.read.has(node));
    this.traced = new Set(tracedNodes(tools.privacy?.policies ?? [], project, plan));
    for (const node of project.nodes.values()) {
      if (!isRelational(node) || isEphemeral(node)) continue;
      this.relations.add(node.relation.name, node);
      if (node.deferRelation && node.deferRelation.name !== node.relation.name) this.relations.add(node.deferRelation.name, node);
    }
  }

  isSelected(node: ProjectNode): boolean {
    return this.plan.selected.has(node.id);
  }

  isAnalysed(node: ProjectNode): boolean {
    return this.read.has(node);
  }

  /** A reference to it sees what its code will produce. */
  builds(node: ProjectNode): boolean {
    return isRelational(node) && (this.made.has(node) || (isEphemeral(node) && (this.read.has(node) || this.traced.has(node))));
  }

  compilationOf(node: ProjectNode): Compilation | undefined {
    return (
      this.compilations.get(node.id) ??
      (node.compiledCode === undefined ? undefined : { kind: "compiled", sql: node.compiledCode })
    );
  }

  scriptsOf(node: ProjectNode): Scripts {
    if (node.resourceType !== "operation" && (!this.made.has(node) || isEphemeral(node))) return NO_SCRIPTS;
    const provided = this.compilations.get(node.id);
    let known = this.scripts.get(node);
    if (!known || known.of !== provided) {
      known = { of: provided, scripts: scriptsOf(this.project, node, this.compilationOf(node), this.tools.scriptParser) };
      this.scripts.set(node, known);
    }
    return known.scripts;
  }
}

function isExecuted({ resourceType }: ProjectNode): boolean {
  return resourceType !== "source" && resourceType !== "analysis" && resourceType !== "operation";
}
