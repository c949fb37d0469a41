import { Command, Option } from "clipanion";
import { optionsFromEnvironment } from "../../guard/options.js";
import { repositoryPrefix } from "../../io/repository.js";
import { wantsColour, writeFully } from "../../io/terminal.js";
import { exitCodeOf, strictGaps } from "../../project/policy/verdict.js";
import { FAIL_ON, REPORT_FORMATS } from "../../project/settings.js";
import { counted } from "../../rules/wording.js";
import { oneOf } from "../options.js";
import { SelectingCommand } from "./project-command.js";

export class CheckCommand extends SelectingCommand {
  static override paths = [["check"]];
  static override usage = Command.Usage({
    description: "Check a project as if all of it were about to be built",
    details: `
      With no options it compiles the project through dbt and finds the warehouse through the profile. With --manifest it needs
      no dbt, no Python and no project files. It builds nothing and reads no rows.

      The exit code is 0 if the project is clean, 2 if there are findings, and 1 if the check could not run.`,
    examples: [
      ["Check the project in this folder", "$0 check"],
      ["Check a model and all that depends on it", "$0 check --select stg_orders+"],
      ["Check without dbt", "$0 check --manifest target/manifest.json --warehouse duckdb:///dev.duckdb"],
      ["Annotate a pull request", "$0 check --select state:modified+ --state prod --format github"],
    ],
  });

  format = Option.String("--format", { description: "FORMAT: text (the default), json, sarif or github" });
  output = Option.String("-o,--output", { description: "FILE: write the report here, and not to stdout" });
  failOn = Option.String("--fail-on", { description: "LEVEL: what gives exit code 2: warning (the default), error or never" });
  strict = Option.Boolean("--strict", { description: "exit with 1 if any SQL node is unchecked" });
  baseline = Option.Boolean("--baseline", { description: "--no-baseline also reports what veric-baseline.json accepts" });
  verbose = Option.Boolean("-v,--verbose", { description: "fold nothing, and always list the columns" });
  quiet = Option.Boolean("-q,--quiet", { description: "do not list the columns of a project without errors" });

  async execute(): Promise<number> {
    const { env, stdout, stderr } = this.context;
    const twins = optionsFromEnvironment(env);
    const askedFormat = oneOf("--format", this.format, REPORT_FORMATS) ?? twins.format;
    const askedFailOn = oneOf("--fail-on", this.failOn, FAIL_ON) ?? twins.failOn;
    const [{ result, plan, settings, rootDir }, { reportPieces }] = await Promise.all([
      this.check({ baseline: this.baseline, failOn: askedFailOn }),
      import("../../report/index.js"),
    ]);

    const format = askedFormat ?? settings.options.format ?? "text";
    const failOn = askedFailOn ?? settings.options.failOn ?? "warning";
    const strict = this.strict ?? twins.strict ?? settings.options.strict ?? false;
    const colour = this.output === undefined && wantsColour(stdout, env);
    const pathPrefix = repositoryPrefix(rootDir, env);
    await this.emit(
      reportPieces(result, { format, failOn, strict, colour, pathPrefix, verbose: this.verbose, quiet: this.quiet }),
      this.output,
    );

    if (plan.selected.size === 0) await writeFully(stderr, "veric: the selection matches no node, so nothing was checked\n");
    const code = exitCodeOf(result, { failOn, strict });
    if (code === 1) {
      await writeFully(
        stderr,
        `veric: ${counted(strictGaps(result).length, "SQL node")} went unchecked, which --strict refuses; the report says why\n`,
      );
    }
    return code;
  }
}
