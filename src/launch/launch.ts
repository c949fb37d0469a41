import { setFlagsFromString } from "node:v8";
import type { Commands } from "../cli/entry.js";
import { bytecodeSoFar, loadScript } from "./script.js";

export { bytecodeSoFar };

export function loadCommands(): Commands {
  return (loadScript("commands") as { commands: Commands }).commands;
}

/**
 * Most checks end before the optimiser's work pays, and on few cores that work slows them by a quarter.
 * The flags are those of Node 20's V8, and are set after loading since bytecode is tied to the flags that it was made with.
 */
function optimiseLater(): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  setFlagsFromString("--interrupt-budget=1000000 --wasm-tiering-budget=300000000 --semi-space-growth-factor=16");
}

export function launch(command: keyof Commands): void {
  const commands = loadCommands();
  if (command === "veric") optimiseLater();
  void commands[command](process.argv.slice(2));
}
