import { type BaseContext, Cli, type Command, type CommandClass } from "clipanion";
import { nearest } from "../analysis/nearest.js";
import { messageOf, UserError } from "../errors.js";
import { wantsColour, writeFully } from "../io/terminal.js";
import { plain } from "../report/plain.js";
import { redact } from "../report/redact.js";
import { VERSION } from "../version.js";
import { COMMANDS } from "./commands/index.js";
import type { Context } from "./commands/project-command.js";
import { commandHelp, nameOf, optionNames, overview } from "./help.js";
import { narrowed } from "./narrow.js";
import { spreadLists } from "./options.js";

function suggestion(written: string, known: readonly string[], otherwise: string): string {
  const near = nearest(written, known);
  return near === undefined ? otherwise : `did you mean \`${near}\`?`;
}

function commandNamed(name: string): CommandClass {
  const command = COMMANDS.find((candidate) => nameOf(candidate) === name);
  if (command) return command;
  const isDbtCommand = ["build", "run", "test", "snapshot", "retry"].includes(name);
  const advice = isDbtCommand
    ? `did you mean \`veric-dbt ${name}\`?`
    : suggestion(name, COMMANDS.map(nameOf), "`veric --help` lists them");
  throw new UserError(`no command \`${name}\`; ${advice}`);
}

/** Clipanion compiles a state machine for every command that it holds, so it gets only the one in use. */
function cliOf(command: CommandClass): Cli {
  return Cli.from(command, { binaryName: "veric", binaryVersion: VERSION });
}

/** Clipanion's own messages span lines and repeat the arguments, which may hold a password. */
function parse(command: CommandClass, args: string[], context: BaseContext): Command {
  try {
    return cliOf(narrowed(command, args)).process(args, context);
  } catch (error) {
    const cli = cliOf(command);
    const seeHelp = `see \`veric ${nameOf(command)} --help\``;
    const reason = messageOf(error).split("\n")[0] ?? "";
    const option = /^(?:Unsupported|Invalid) option name \("([^"=]*)/.exec(reason)?.[1];
    if (option !== undefined && !optionNames(cli).includes(option)) {
      throw new UserError(`no option \`${option}\`; ${suggestion(option, optionNames(cli), seeHelp)}`);
    }
    const cause = reason.startsWith("Command not found") ? "an argument is missing or out of place" : reason.replace(/\.$/, "");
    throw new UserError(`${cause.charAt(0).toLowerCase()}${cause.slice(1)}; ${seeHelp}`);
  }
}

async function dispatch(argv: readonly string[], context: BaseContext): Promise<number> {
  const colour = wantsColour(context.stdout, context.env);
  const print = (text: string): Promise<number> => writeFully(context.stdout, text).then(() => 0);
  const [name = "--help", ...args] = argv[0] === "help" ? [...argv.slice(1, 2), "--help"] : argv;
  if (name === "--help" || name === "-h") return print(overview(COMMANDS, colour));
  if (name === "--version" || name === "-V") return print(`veric ${VERSION}\n`);

  const command = commandNamed(name);
  if (args.includes("--help") || args.includes("-h")) return print(commandHelp(cliOf(command), command, colour));
  return parse(command, [name, ...spreadLists(args)], context).validateAndExecute();
}

function describe(error: unknown, env: BaseContext["env"]): string {
  if (error instanceof UserError) return error.message;
  if (env.VERIC_DEBUG && error instanceof Error) return error.stack ?? error.message;
  return `internal error: ${messageOf(error).split("\n")[0]}; VERIC_DEBUG=1 shows where, for a bug report`;
}

/** Runs `veric` and gives its exit code. Whatever goes wrong is one line on stderr and exit code 1. */
export async function runCli(argv: readonly string[], overrides: Partial<Context> = {}): Promise<number> {
  const context: BaseContext = { ...Cli.defaultContext, ...overrides };
  try {
    return await dispatch(argv, context);
  } catch (error) {
    await writeFully(context.stderr, `veric: ${redact(describe(error, context.env)).split(/\r?\n/).map(plain).join("\n")}\n`);
    return 1;
  }
}
