import { type BaseContext, Command, Option } from "clipanion";
import type { Tune } from "../../check/request.js";
import type { CheckOutcome, CheckRequest } from "../../check/run-check.js";
import { writeFully } from "../../io/terminal.js";

export interface Context extends BaseContext {
  readonly tune?: Tune | undefined;
}

/** The options of every command that reads a project. */
export abstract class ProjectCommand extends Command {
  manifest = Option.String("--manifest", { description: "FILE: read this compiled manifest.json, and start no dbt" });
  warehouse = Option.String("--warehouse", { description: "URL: duckdb:///FILE, postgresql://... or dbt://[TARGET]" });
  catalog = Option.String("--catalog", { description: "FILE: take the warehouse's columns from this catalog.json" });
  ddl = Option.Array("--ddl", { description: "GLOB: read tables from these CREATE and ALTER files" });
  offline = Option.Boolean("--offline", { description: "ask no warehouse" });
  projectDir = Option.String("--project-dir", { description: "DIR: the folder of dbt_project.yml and veric.yml" });
  profilesDir = Option.String("--profiles-dir", { description: "DIR: as in dbt" });
  profile = Option.String("--profile", { description: "NAME: as in dbt" });
  target = Option.String("-t,--target", { description: "NAME: as in dbt" });
  targetPath = Option.String("--target-path", { description: "DIR: as in dbt" });
  vars = Option.String("--vars", { description: "YAML: as in dbt" });

  protected request(): CheckRequest {
    const { manifest, warehouse, catalog, ddl, offline, projectDir, profilesDir, profile, target, targetPath, vars } = this;
    return {
      manifest,
      warehouse,
      catalog,
      ddl,
      offline,
      projectDir,
      profilesDir,
      profile,
      target,
      targetPath,
      vars,
      env: this.context.env,
    };
  }

  protected async check(more: CheckRequest = {}): Promise<CheckOutcome> {
    const { runCheck } = await import("../../check/run-check.js");
    // Only dbt is slow enough to need a spinner.
    const spinner = this.manifest === undefined ? await import("../../guard/progress.js") : undefined;
    const progress = spinner?.startProgress(this.context.env, false);
    try {
      return await runCheck({ ...this.request(), onProgress: progress?.show, tune: (this.context as Context).tune, ...more });
    } finally {
      progress?.end();
    }
  }

  /** To stdout, or to `file` if there is one. */
  protected async emit(text: string | Iterable<string>, file?: string): Promise<void> {
    const pieces = typeof text === "string" ? [text] : text;
    if (file === undefined) return writeFully(this.context.stdout, pieces);
    const { writeAtomically } = await import("../../io/write.js");
    writeAtomically(file, Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece))));
  }
}

/** Adds dbt's selection options. */
export abstract class SelectingCommand extends ProjectCommand {
  select = Option.Array("-s,--select", { description: "NODES: as in dbt; with --manifest, names and + only" });
  exclude = Option.Array("--exclude", { description: "NODES: as in dbt; with --manifest, names and + only" });
  selector = Option.String("--selector", { description: "NAME: as in dbt" });
  state = Option.String("--state", { description: "DIR: as in dbt" });
  defer = Option.Boolean("--defer", { description: "as in dbt: unselected parents are read from the warehouse" });

  protected override request(): CheckRequest {
    const { select, exclude, selector, state, defer } = this;
    return { ...super.request(), select, exclude, selector, state, defer };
  }
}
