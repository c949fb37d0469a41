import { Cli } from "clipanion";
import fc from "fast-check";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/commands/index.js";
import { nameOf, optionNames } from "../../src/cli/help.js";
import { narrowed } from "../../src/cli/narrow.js";

function read(command, args) {
  try {
    return { ...Cli.from(command).process(args), context: undefined };
  } catch (error) {
    return error.message.split("\n")[0];
  }
}

test.each(COMMANDS.map((command) => [nameOf(command), command]))(
  "%s reads its arguments as it would with every option",
  (name, command) => {
    const spellings = optionNames(Cli.from(command)).flatMap((option) => [option, `${option}=x`, option.replace("--", "--no-")]);
    const words = fc.oneof(fc.constantFrom("x", "-vq", "-sx", "--", "--unknown"), fc.constantFrom("y", ...spellings));
    fc.assert(
      fc.property(fc.array(words, { maxLength: 4 }), (rest) => {
        const args = [name, ...rest];
        expect(read(narrowed(command, args), args)).toEqual(read(command, args));
      }),
      { seed: 9, numRuns: 60 },
    );
  },
);
