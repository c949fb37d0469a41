import { basename, dirname, join, resolve } from "node:path";
import { loadSettings } from "../config/index.js";
import { UserError } from "../errors.js";
import type { Catalog } from "../project/catalog.js";
import type { RunPlan } from "../project/plan.js";
import type { Project } from "../project/project.js";
import type { CheckResult } from "../project/result.js";
import { selectByName } from "../project/select-by-name.js";
import type { Settings } from "../project/settings.js";
import { assertCompiled, readManifest } from "../dbt/manifest.js";
import type { DbtInfo, ProjectCheck, ProjectCheckRequest } from "../dbt/check-project.js";
import { dialectNameOf } from "../dialects/index.js";
import { startCheck } from "./check.js";
import { dbtProjectDir, manifestProjectDir, namedProjectDir } from "./locate-project.js";
import { type CheckRequest, connectionArgs, type Place, selectionArgs } from "./request.js";
import { openRequestedCatalog, requestedUrl } from "./requested-catalog.js";

export type { CheckRequest };

export interface CheckOutcome {
  readonly project: Project;
  readonly plan: RunPlan;
  /** With severities, suppressions and the baseline applied. */
  readonly result: CheckResult;
  readonly settings: Settings;
  /** Where `veric.yml` and the baseline belong: the project's folder, or the working folder if there is only a manifest. */
  readonly rootDir: string;
  /** Absent where there is only a manifest. */
  readonly dbt?: DbtInfo;
  /** Why the warehouse was not asked, if dbt was started and it was not. */
  readonly offline?: string;
}

/** What has dbt compile the project, and checks it. */
export type Through = (request: ProjectCheckRequest) => Promise<ProjectCheck>;

async function settingsFor(request: CheckRequest, { cwd, env, rootDir }: Place): Promise<Settings> {
  const settings = await loadSettings(rootDir, env);
  // A flag's globs start from the working folder, and those of veric.yml from the project.
  const fromCwd = (glob: string): string =>
    cwd === rootDir ? glob : glob.replace(/^(!?)(.*)$/s, (_, not: string, rest: string) => not + resolve(cwd, rest));
  return {
    ...settings,
    ddl: request.ddl?.map(fromCwd) ?? settings.ddl,
    baseline: request.baseline === false ? undefined : settings.baseline,
  };
}

async function using<Result>(
  catalog: Catalog | undefined,
  use: (catalog: Catalog | undefined) => Promise<Result>,
): Promise<Result> {
  try {
    return await use(catalog);
  } finally {
    await catalog?.close();
  }
}

function refuseWhatNeedsDbt({ selector, state, defer, vars }: CheckRequest): void {
  const [option] = Object.entries({ selector, state, defer, vars }).find(([, value]) => value) ?? [];
  if (option) throw new UserError(`--${option} needs dbt, and --manifest starts none; leave one of the two out`);
}

async function checkManifest(
  request: CheckRequest,
  manifest: string,
  cwd: string,
  env: NodeJS.ProcessEnv,
): Promise<CheckOutcome> {
  refuseWhatNeedsDbt(request);
  const file = resolve(cwd, manifest);
  const project = readManifest(cwd === process.cwd() ? manifest : file);
  assertCompiled(project, manifest);
  const projectDir = namedProjectDir(request.projectDir, cwd, env) ?? manifestProjectDir(file, project.name, cwd);
  const place: Place = { cwd, env, rootDir: projectDir ?? cwd };
  const settings = await settingsFor(request, place);

  const selected = selectByName(project, request.select, request.exclude);
  const plan: RunPlan = { command: "check", selected, fullRefresh: false, empty: false, parents: "inferred" };
  const ddlReader = settings.ddl.length > 0 ? await import("../catalog/ddl.js") : undefined;
  const ddl = await ddlReader?.loadDdl(settings.ddl, place.rootDir, dialectNameOf(project.adapterType));
  // Only a manifest in a target folder gets a cache beside it.
  const cacheDir =
    basename(dirname(file)) === basename(request.targetPath ?? "target") ? join(dirname(file), "veric") : undefined;
  const result = await using(await openRequestedCatalog(request, settings, place, project), (catalog) =>
    startCheck({
      project,
      plan,
      catalog,
      settings,
      projectDir,
      ddl,
      cacheDir,
      failOn: request.failOn,
      tune: request.tune,
    }).finish(),
  );
  return { project, plan, settings, rootDir: place.rootDir, result };
}

async function compileAndCheck(
  request: CheckRequest,
  cwd: string,
  env: NodeJS.ProcessEnv,
  through?: Through,
): Promise<CheckOutcome> {
  const rootDir = dbtProjectDir(namedProjectDir(request.projectDir, cwd, env), cwd);
  const place: Place = { cwd, env, rootDir };
  const settings = await settingsFor(request, place);
  const checkThroughDbt = through ?? (await import("../dbt/check-project.js")).checkThroughDbt;
  // The dbt that compiles also answers for its own target, so `dbt://` needs no second one.
  const viaDbt = /^dbt:\/\/\/?([^/]*)\/?$/i.exec(requestedUrl(request, settings) ?? "");
  const target = request.target ?? (viaDbt?.[1] || undefined);
  const ownConnection = viaDbt !== null && request.catalog === undefined && (!viaDbt[1] || viaDbt[1] === target);
  let unreachable: string | undefined;
  const opening = ownConnection ? undefined : openRequestedCatalog(request, settings, place);
  const requested = await opening?.catch((error: unknown) => {
    if (!request.offlineIfUnreachable || !(error instanceof UserError)) throw error;
    unreachable = error.message;
    return undefined;
  });
  const { project, plan, result, dbt, offline } = await using(requested, (catalog) =>
    checkThroughDbt({
      args: [...connectionArgs({ ...request, target }), ...selectionArgs(request)],
      cwd,
      env,
      signal: request.signal,
      onProgress: request.onProgress,
      settings,
      catalog,
      parents: request.defer ? "warehouse" : "inferred",
      offline: request.offline || unreachable ? "always" : request.offlineIfUnreachable || catalog ? "if-unreachable" : "never",
      narrow: request.narrow,
      fromScratch: request.fromScratch,
    }),
  );
  return { project, plan, settings, rootDir, result, dbt, offline: unreachable ?? offline };
}

/** All of `veric check` but the report: from its options to the findings that the user is to see. */
export async function runCheck(request: CheckRequest, through?: Through): Promise<CheckOutcome> {
  const cwd = resolve(request.cwd ?? ".");
  const env = request.env ?? process.env;
  return request.manifest === undefined
    ? compileAndCheck(request, cwd, env, through)
    : checkManifest(request, request.manifest, cwd, env);
}
