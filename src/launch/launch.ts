import type { Tune } from "../check/request.js";
import type { Commands } from "../cli/entry.js";
import { bytecodeSoFar, loadScript } from "./script.js";
import { tuneV8 } from "./tuning.js";

export { bytecodeSoFar };

export function loadCommands(): Commands {
  return (loadScript("commands") as { commands: Commands }).commands;
}

export function launch(command: keyof Commands): void {
  let isOneCheck = false;
  const tune: Tune = (nodes) => {
    isOneCheck = true;
    return tuneV8(nodes);
  };
  const running = loadCommands()[command](process.argv.slice(2), tune);
  // Its report is written by now. Left alone, Node would wait for the optimiser to finish, and then take the heap apart.
  void running.then(() => isOneCheck && process.exit());
}
