import { confirmSyntaxError } from "../engines/syntax-error.js";
import type { Catalog, DdlTable } from "../project/catalog.js";
import { Flow } from "../project/flow.js";
import { withAncestors } from "../project/graph.js";
import { hasScripts } from "../project/hooks/scripts.js";
import { Memo, type MemoStore } from "../project/memo.js";
import type { Compilation, RunPlan } from "../project/plan.js";
import { isBlocking } from "../project/policy/verdict.js";
import { privacyOf } from "../project/privacy.js";
import type { Project, ProjectNode } from "../project/project.js";
import type { CheckResult } from "../project/result.js";
import { Run } from "../project/run.js";
import { DEFAULT_SETTINGS, type FailOn, type Settings } from "../project/settings.js";
import { settleView, type Surroundings } from "../project/view.js";
import type { DataType } from "../types/data-type.js";
import { cachesAreOff, digest, DiskMemo } from "./cache.js";
import { conclude, groundsOf } from "./conclude.js";
import { keepCompiled, projectFiles } from "./files.js";
import type { Tune } from "./request.js";
import { loadTools } from "./tools.js";

export interface CheckOptions {
  readonly project: Project;
  readonly plan: RunPlan;
  /** Absent when offline. The caller closes it. */
  readonly catalog?: Catalog | undefined;
  readonly settings?: Settings | undefined;
  /** Where the project's files are; absent where there is only a manifest. */
  readonly projectDir?: string | undefined;
  readonly ddl?: readonly DdlTable[] | undefined;
  readonly engineVersion?: string | undefined;
  /** `<target-path>/veric`. Without it nothing is kept on disk. */
  readonly cacheDir?: string | undefined;
  /** Used in place of the disk by a process that checks again and again: a `Map` that it keeps. */
  readonly memo?: MemoStore | undefined;
  /** Texts that stand in for files, by path from the project. */
  readonly unsaved?: ReadonlyMap<string, string> | undefined;
  /** What stops the run, and so is never taken from a cache; `never` for a caller that only shows findings. By default, errors. */
  readonly failOn?: FailOn | undefined;
  /** Analyse nodes as they are provided. The catalog must be able to answer meanwhile. */
  readonly analyseEarly?: boolean | undefined;
  readonly tune?: Tune | undefined;
}

export interface Check {
  /** Hands in a node's SQL. A node that is never provided is checked by its `compiledCode`, if it has any. */
  provide(id: string, compilation: Compilation): void;
  /** All the columns that a node will have when its children run, or `undefined` if we cannot vouch for them. */
  columnsOf(id: string): Promise<readonly { readonly name: string; readonly type: DataType }[] | undefined>;
  /** For a seed of this run: `kept` if its table stays as it is but for the rows, `new` if it has none yet. */
  fateOfSeed(id: string): Promise<"kept" | "new" | undefined>;
  /** The result, with the user's severities, suppressions and baseline applied. */
  finish(): Promise<CheckResult>;
}

export function startCheck(options: CheckOptions): Check {
  return new RunningCheck(options);
}

/** Analysing early is given up once it has had to start over this often. */
const MOST_RESTARTS = 4;

class RunningCheck implements Check {
  private readonly compilations = new Map<string, Compilation>();
  private readonly arrivals = new Map<ProjectNode, Compilation>();
  private readonly disk: DiskMemo | undefined;
  private readonly memo: Memo | undefined;
  private readonly run: Promise<Run>;
  private flow: Flow | undefined;
  /** The flow took some hooks for worse than they are. That is safe meanwhile, but not for the result. */
  private cautious = false;
  private restarts = 0;
  private finishing = false;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: CheckOptions) {
    const { project, plan, cacheDir, memo, analyseEarly } = options;
    const caches = !cachesAreOff();
    this.disk = caches && !memo && cacheDir !== undefined ? new DiskMemo(cacheDir) : undefined;
    const store = caches ? (memo ?? this.disk) : undefined;
    const salt = `${project.adapterType} ${JSON.stringify(privacyOf(project, options.settings)?.treatments)}`;
    this.memo = store || analyseEarly ? new Memo(store, digest, salt) : undefined;
    this.run = loadTools(options, this.memo).then((tools) => new Run(project, plan, this.compilations, tools));
    // A fault in loading is raised by whichever call needs the tools.
    this.run.catch(() => {});
  }

  provide(id: string, compilation: Compilation): void {
    const node = this.options.project.nodes.get(id);
    if (!node) return;
    const isFirst = this.arrivals.size === 0;
    this.arrivals.set(node, compilation);
    // Whatever goes wrong here goes wrong again in `finish`, which reports it.
    if (isFirst && this.options.analyseEarly) setImmediate(() => void this.inTurn(() => this.analyseArrivals()).catch(() => {}));
  }

  columnsOf(id: string): ReturnType<Check["columnsOf"]> {
    return this.inTurn(async () => {
      const flow = await this.currentFlow();
      const { project } = this.options;
      const node = project.nodes.get(id);
      if (!node) return undefined;
      await flow.settle(
        withAncestors(project, [node], (parent) => !flow.outcomeOf(parent)).filter((each) => flow.run.builds(each)),
      );
      const state = await flow.seenByChildren(node);
      return state.kind === "found" && !state.shape.open
        ? state.shape.columns.map(({ name, type }) => ({ name, type }))
        : undefined;
    });
  }

  fateOfSeed(id: string): ReturnType<Check["fateOfSeed"]> {
    return this.inTurn(async () => {
      const flow = await this.currentFlow();
      const node = this.options.project.nodes.get(id);
      if (node?.resourceType !== "seed" || !flow.run.builds(node)) return undefined;
      await flow.settle([node]);
      const { warehouse, existing, state } = flow.outcomeOf(node) ?? {};
      if (warehouse?.kind === "absent") return "new";
      return state?.kind === "found" && state.shape === existing ? "kept" : undefined;
    });
  }

  finish(): Promise<CheckResult> {
    this.finishing = true;
    return this.inTurn(async () => {
      const { project, projectDir, cacheDir, engineVersion, settings = DEFAULT_SETTINGS, failOn = "error" } = this.options;
      const early = await this.currentFlow();
      const { run } = early;
      const surroundings: Surroundings = {
        fileText: projectFiles(projectDir, this.options.unsaved),
        keepCompiled: (node, sql) => keepCompiled(node, sql, cacheDir, projectDir),
        confirmSyntaxError: (sql, parse) => confirmSyntaxError(run.dialect.name, sql, parse, engineVersion),
      };
      for (let flow = this.cautious ? new Flow(run) : early; ; flow = new Flow(run)) {
        const view = await settleView(flow, surroundings);
        const result = await conclude(view, settings);
        const blocking = this.memo?.reused.size ? result.findings.filter((finding) => isBlocking(finding, failOn)) : [];
        const doubted = [...groundsOf(view, blocking)].filter((id) => this.memo?.reused.has(id));
        this.memo?.distrust(doubted);
        if (doubted.length > 0) continue;
        this.disk?.save((id) => project.nodes.has(id));
        return result;
      }
    });
  }

  private async analyseArrivals(): Promise<void> {
    if (this.finishing || this.restarts > MOST_RESTARTS) return;
    const nodes = [...this.arrivals.keys()];
    const flow = await this.currentFlow();
    await flow.settle(
      nodes.filter((node) => flow.run.isAnalysed(node)),
      false,
    );
  }

  /** Takes in what has arrived since the last turn, and starts a new flow if the old one went by something else. */
  private async currentFlow(): Promise<Flow> {
    const run = await this.run;
    for (const [node, compilation] of this.arrivals) {
      this.compilations.set(node.id, compilation);
      if (!this.flow) continue;
      const { before, after } = run.scriptsOf(node);
      this.cautious ||= hasScripts(node, undefined);
      if (this.flow.outcomeOf(node) || before.length + after.length > 0) {
        this.flow = undefined;
        this.restarts++;
      }
    }
    this.arrivals.clear();
    if (!this.flow) this.cautious = false;
    return (this.flow ??= new Flow(run));
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => {});
    return result;
  }
}
