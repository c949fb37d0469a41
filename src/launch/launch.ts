import type { Commands } from "../cli/entry.js";
import { bytecodeSoFar, loadScript } from "./script.js";
import { tuneV8 } from "./tuning.js";

export { bytecodeSoFar };

export function loadCommands(): Commands {
  return (loadScript("commands") as { commands: Commands }).commands;
}

export function launch(command: keyof Commands): void {
  // With nothing left to do, taking the heap apart would only cost time.
  if (command === "veric") process.once("beforeExit", () => process.exit());
  void loadCommands()[command](process.argv.slice(2), tuneV8);
}
