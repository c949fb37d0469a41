import { flatMap } from "../lists.js";
import { parentsOf } from "./graph.js";
import { analyseNode, asItStands, type Outcome } from "./outcome.js";
import type { ProjectNode } from "./project.js";
import { Resolver } from "./resolve.js";
import type { Run } from "./run.js";
import type { RelationState } from "./shape.js";
import { warehouseEntry } from "./standing.js";

/** After this many batches we stop waiting for the catalog between layers, and guess on to learn every name at once. */
const PATIENT_ROUNDS = 3;

/** Carries schemas down the DAG. An outcome, once settled, is final: when an input changes, make a new flow. */
export class Flow {
  readonly resolver: Resolver;
  private readonly outcomes = new Map<ProjectNode, Outcome>();
  private prepared = false;

  constructor(readonly run: Run) {
    this.resolver = new Resolver(run);
  }

  readonly outcomeOf = (node: ProjectNode): Outcome | undefined => this.outcomes.get(node);

  /** Analyses `nodes`, which come parents first. With `ask` false, those that need more of the catalog are left for later. */
  async settle(nodes: readonly ProjectNode[], ask = true): Promise<void> {
    const { warehouse } = this.run;
    await this.prepare();
    for (let round = 0; ; round++) {
      this.pass(nodes, round >= PATIENT_ROUNDS);
      if (!ask || !warehouse.hasQuestions) return;
      await warehouse.fetch();
    }
  }

  /** The outcomes of nodes that are settled or not analysed at all. */
  async views(nodes: readonly ProjectNode[]): Promise<Outcome[]> {
    for (;;) {
      const views = nodes.map((node) => this.outcomes.get(node) ?? asItStands(this.run, this.resolver, node));
      if (!this.run.warehouse.hasQuestions) return views;
      await this.run.warehouse.fetch();
    }
  }

  /** A settled node's relation, allowing for what the hooks of other nodes may do to it. */
  async seenByChildren(node: ProjectNode): Promise<RelationState> {
    const [view] = await this.views([node]);
    return this.resolver.effects.disturbed(
      node.relation,
      view?.state ?? { kind: "absent" },
      node,
      this.run.builds(node) ? node : undefined,
      false,
    );
  }

  /** One batch for every relation that the DAG names. Hard-coded names come to light only as SQL is parsed. */
  private async prepare(): Promise<void> {
    if (this.prepared) return;
    const { run } = this;
    const sources = [...run.project.nodes.values()].filter((node) => node.resourceType === "source" && run.isSelected(node));
    const read = [...run.analysed, ...run.traced];
    for (const node of new Set([...sources, ...flatMap(read, (each) => [each, ...parentsOf(run.project, each)])])) {
      warehouseEntry(run, node);
      if (node.deferRelation && !run.builds(node)) run.warehouse.entry(node.deferRelation);
    }
    await run.warehouse.fetch();
    this.prepared = true;
  }

  /** Outcomes that rest on an unanswered question are provisional, and are dropped at the end. */
  private pass(nodes: readonly ProjectNode[], guessOn: boolean): void {
    const { run, outcomes } = this;
    const provisional = new Set<ProjectNode>();
    const entered = new Set<ProjectNode>();
    const isDue = (node: ProjectNode): boolean => !outcomes.has(node) && !entered.has(node);
    const stack = nodes.toReversed();
    for (let node = stack.at(-1); node; node = stack.at(-1)) {
      if (outcomes.has(node) || provisional.has(node)) {
        stack.pop();
        continue;
      }
      entered.add(node);
      const needed = parentsOf(run.project, node).filter((parent) => run.builds(parent));
      const { misses } = run.warehouse;
      let outcome: Outcome | undefined;
      if (!needed.some(isDue) && (guessOn || !needed.some((parent) => provisional.has(parent)))) {
        outcome = analyseNode(run, this.resolver, node, (other) => {
          needed.push(other);
          return outcomes.get(other);
        });
      }
      // Its SQL may name a node of this run that is no parent: analyse that, then this one again.
      if (needed.some(isDue)) {
        for (const other of needed) if (isDue(other)) stack.push(other);
        continue;
      }
      if (outcome) outcomes.set(node, outcome);
      if (misses !== run.warehouse.misses || needed.some((other) => provisional.has(other))) provisional.add(node);
    }
    for (const node of provisional) outcomes.delete(node);
  }
}
