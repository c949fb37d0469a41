/** Up to this many nodes a check ends before most of the optimiser's work pays, and on few cores that work slows it by a quarter. */
const SHORT_RUN = 4000;

/**
 * Sets Node 20's V8 up for one check. Call it once all code is loaded: bytecode, Node's own too, is tied to the flags that it was made with.
 */
export async function tuneV8(nodes: number): Promise<void> {
  if (!process.versions.v8.startsWith("11.3.")) return;
  const { setFlagsFromString } = await import("node:v8");
  const patience = nodes <= SHORT_RUN ? "--interrupt-budget=1000000 --wasm-tiering-budget=300000000 --no-regexp-tier-up" : "";
  setFlagsFromString(`--semi-space-growth-factor=16 ${patience}`);
}
