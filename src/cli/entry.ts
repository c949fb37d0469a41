// The entry of the bundle. Each command loads only its own side.
import type { Tune } from "../check/request.js";

export const commands = {
  async "veric"(argv: readonly string[], tune?: Tune): Promise<void> {
    process.exitCode = await (await import("./run-cli.js")).runCli(argv, { tune });
  },

  async "veric-dbt"(argv: readonly string[]): Promise<void> {
    await (await import("../guard/main.js")).main(argv);
  },
};

export type Commands = typeof commands;
