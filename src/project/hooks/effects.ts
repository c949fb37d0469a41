import type { RelationPath } from "../../syntax/ddl/statement.js";
import type { RelationName } from "../catalog.js";
import type { ProjectNode } from "../project.js";
import { ByRelationName, couldName, sameText } from "../relation-names.js";
import type { Run } from "../run.js";
import { opened, type RelationState, unknownState } from "../shape.js";
import { follow, pathsOf } from "./follow.js";
import { isStartHook, type Step } from "./scripts.js";

const START = "an on-run-start hook changes it";

function textsOf(path: RelationPath): string[] {
  return path.map(({ text }) => text);
}

function mayAlter(step: Step): step is Step & { kind: "opaque" } {
  return step.kind === "opaque" && step.reach === "alters";
}

function touches(step: Step, relation: RelationName): boolean {
  if (step.kind === "drop_schema") return sameText(step.schema.at(-1)?.text ?? "", relation.schema);
  return pathsOf(step).some((path) => couldName(textsOf(path), relation));
}

/**
 * What hooks and other statements from Jinja do to relations. We follow those whose place in the run is certain:
 * on-run-start hooks, and a node's hooks on its own relation. Whatever else they touch is unknown.
 */
export class Effects {
  /** Something in the run may make relations that we cannot name. */
  readonly createsUnseen: boolean;
  readonly movesSearchPath: boolean;
  private readonly hasSteps: boolean;
  private readonly start: readonly Step[];
  private readonly named = new ByRelationName<{ readonly by: ProjectNode; readonly step: Step }>();
  private readonly unnamed: { readonly by: ProjectNode; readonly step: Step }[] = [];

  constructor(private readonly run: Run) {
    const { project } = run;
    // dbt runs the packages' hooks first.
    const startHooks = [...project.nodes.values()].filter(isStartHook);
    startHooks.sort((left, right) => Number(left.packageName === project.name) - Number(right.packageName === project.name));
    this.start = startHooks.flatMap((hook) => run.scriptsOf(hook).before);
    const all = [...this.start];
    for (const by of run.analysed) {
      const { before, after } = run.scriptsOf(by);
      for (const step of [...before, ...after]) {
        all.push(step);
        if (step.kind === "drop_schema") this.unnamed.push({ by, step });
        if (mayAlter(step)) for (const word of step.words) this.named.add(word, { by, step });
        for (const path of pathsOf(step)) this.named.add(path.at(-1)?.text ?? "", { by, step });
      }
    }
    this.hasSteps = all.length > 0;
    this.createsUnseen = all.some((step) => step.kind === "opaque");
    this.movesSearchPath = all.some((step) => step.kind === "use");
  }

  afterStartHooks(relation: RelationName, before: RelationState): RelationState {
    // A catalog under `veric check` already shows what the hooks did last time, which says more than "unknown".
    const trusted = this.run.plan.command === "check" && before.kind === "found";
    const after = this.through(this.start, relation, before, START, !trusted);
    return trusted && after.kind === "unknown" ? before : after;
  }

  /** A node's own relation after its own pre- or post-hooks. */
  afterOwnHooks(node: ProjectNode, when: "before" | "after", state: RelationState): RelationState {
    return this.through(
      this.run.scriptsOf(node)[when],
      node.relation,
      state,
      `a hook or statement of ${node.label} may change it`,
      true,
    );
  }

  /** A relation as `reader` may find it, given the hooks of every node but `owner`, which builds it. `old`: this run does not make it first. */
  disturbed(
    relation: RelationName,
    state: RelationState,
    reader: ProjectNode,
    owner: ProjectNode | undefined,
    old: boolean,
  ): RelationState {
    if (!this.hasSteps) return state;
    const names = owner && !sameText(owner.name, relation.name) ? [relation.name, owner.name] : [relation.name];
    let result = state;
    for (const { by, step } of [...names.flatMap((name) => this.named.get(name)), ...this.unnamed]) {
      if (by === owner) continue;
      if (by === reader && this.run.scriptsOf(by).after.includes(step)) continue;
      const reason = `a hook or statement of ${by.label} may change it`;
      if (touches(step, relation)) return unknownState(reason);
      if (mayAlter(step)) result = opened(result, reason);
    }
    const prepared = old && this.run.plan.command !== "check" && this.run.scriptsOf(reader).before.some(mayAlter);
    return prepared ? opened(result, `a hook or statement of ${reader.label} may change it`) : result;
  }

  private through(
    steps: readonly Step[],
    relation: RelationName,
    from: RelationState,
    reason: string,
    heedOpaque: boolean,
  ): RelationState {
    let state = from;
    for (const step of steps) {
      if (mayAlter(step) && heedOpaque) state = opened(state, reason);
      if (!touches(step, relation)) continue;
      const certain = "relation" in step && this.certainlyNames(step.relation, relation);
      state = certain ? follow(state, step, this.run.dialect, reason) : unknownState(reason);
    }
    return state;
  }

  private certainlyNames(path: RelationPath, relation: RelationName): boolean {
    if (path.length >= 3 || (path.length === 2 && relation.database === undefined)) return true;
    const [first] = this.movesSearchPath ? [] : (this.run.warehouse.searchPath() ?? []);
    if (!first || !sameText(first.database ?? "", relation.database ?? "")) return false;
    return sameText(path.length === 2 ? (path[0]?.text ?? "") : first.schema, relation.schema);
  }
}
