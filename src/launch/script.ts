// Loads a built script with the bytecode that the build kept. On a small project, compiling its source would take longer than the check.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";

/** The build wraps each script in this function. */
type Wrapper = (module: object, require: NodeJS.Require, filename: string, dirname: string, load: typeof loadScript) => void;

interface Loaded {
  readonly script: Script;
  readonly exports: unknown;
}

const loaded = new Map<string, Loaded>();

/** Bytecode fits one V8 only. Any other Node finds no file and compiles the source. */
function bytecodeFile(name: string): string {
  return `${__dirname}/${name}-${process.versions.v8}-${process.platform}-${process.arch}.bytecode`;
}

function readIfThere(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

function run(name: string): Loaded {
  const filename = `${__dirname}/${name}.script.js`;
  // The build writes ASCII only, which needs no decoding.
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: readIfThere(bytecodeFile(name)) });
  const module = { exports: {} };
  (script.runInThisContext() as Wrapper)(module, require, filename, __dirname, loadScript);
  return { script, exports: module.exports };
}

/** The exports of `dist/NAME.script.js`. */
export function loadScript(name: string): unknown {
  if (!loaded.has(name)) loaded.set(name, run(name));
  return loaded.get(name)?.exports;
}

/** For the build: what V8 has compiled of the scripts that have run, by the file that it belongs in. */
export function bytecodeSoFar(): Map<string, Buffer> {
  return new Map([...loaded].map(([name, { script }]) => [bytecodeFile(name), script.createCachedData()]));
}
