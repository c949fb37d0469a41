import type { FailOn } from "../project/settings.js";
import type { Project } from "../project/project.js";

/** Readies the process for one check of this many nodes. Only a front that has the process to itself gives one. */
export type Tune = (nodes: number) => Promise<void>;

/** What to check and against what. Each member is the option of `veric check` with that name. */
export interface CheckRequest {
  readonly manifest?: string;
  readonly warehouse?: string;
  readonly catalog?: string;
  readonly ddl?: readonly string[];
  readonly offline?: boolean;
  /** `false` leaves `veric-baseline.json` out of account. */
  readonly baseline?: boolean;
  /** What would fail the caller, and so is never taken from a cache. */
  readonly failOn?: FailOn;

  readonly select?: readonly string[];
  readonly exclude?: readonly string[];
  readonly selector?: string;
  readonly state?: string;
  readonly defer?: boolean;

  readonly projectDir?: string;
  readonly profilesDir?: string;
  readonly profile?: string;
  readonly target?: string;
  readonly targetPath?: string;
  readonly vars?: string;

  /** These three have no option; pre-commit and doctor use them. The first two are as in `checkThroughDbt`. */
  readonly narrow?: (project: Project, selected: ReadonlySet<string>) => ReadonlySet<string>;
  readonly fromScratch?: boolean;
  readonly offlineIfUnreachable?: boolean;

  /** What relative paths start from. */
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly signal?: AbortSignal;
  /** Told what dbt is busy with. */
  readonly onProgress?: (text: string) => void;
  readonly tune?: Tune;
}

/** Where a request is carried out. */
export interface Place {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  /** The folder of `veric.yml`. */
  readonly rootDir: string;
}

function asArgs(options: Readonly<Record<string, string | readonly string[] | undefined>>): string[] {
  return Object.entries(options).flatMap(([name, value = []]) =>
    [value].flat().length > 0 ? [`--${name}`, ...[value].flat()] : [],
  );
}

/** The options that tell dbt which project and warehouse are meant. */
export function connectionArgs({ projectDir, profilesDir, profile, target, targetPath, vars }: CheckRequest): string[] {
  return asArgs({ "project-dir": projectDir, "profiles-dir": profilesDir, profile, target, "target-path": targetPath, vars });
}

export function selectionArgs({ select, exclude, selector, state, defer }: CheckRequest): string[] {
  return [...asArgs({ select, exclude, selector, state }), ...(defer ? ["--defer"] : [])];
}
