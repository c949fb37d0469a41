import { Command, type CommandClass } from "clipanion";

/** What `Option.String` and its like leave in a command's fields until the arguments are parsed. */
interface OptionSpec {
  definition(builder: object, key: string): void;
}

function isSpec(value: unknown): value is OptionSpec {
  return typeof value === "object" && value !== null && Command.isOption in value;
}

function mayBeMeant(name: string, arg: string): boolean {
  return name.startsWith("--") ? arg.includes(name.slice(1)) : /^-[^-]/.test(arg);
}

/**
 * The same command, whose parser knows only the options that `args` may name; the others still take their defaults.
 * The time that clipanion takes to make a parser grows with the square of the number of options.
 */
export function narrowed(command: CommandClass, args: readonly string[]): CommandClass {
  return class extends (command as new () => Command & { execute(): Promise<number> }) {
    constructor() {
      super();
      for (const spec of Object.values(this).filter(isSpec)) {
        const define = spec.definition.bind(spec);
        spec.definition = (builder, key) => define(withoutUnnamed(builder as OptionBuilder, args), key);
      }
    }
  };
}

interface OptionBuilder {
  addOption(option: { readonly names: readonly string[] }): void;
}

function withoutUnnamed(builder: OptionBuilder, args: readonly string[]): OptionBuilder {
  const addOption: OptionBuilder["addOption"] = (option) => {
    if (option.names.some((name) => args.some((arg) => mayBeMeant(name, arg)))) builder.addOption(option);
  };
  return Object.assign(Object.create(builder) as OptionBuilder, { addOption });
}
