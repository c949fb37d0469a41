import { readFileSync } from "node:fs";
import { Language, Parser, type Tree } from "web-tree-sitter";
import { assetPath } from "../assets.js";
import type { Grammar, Token } from "../syntax/tree.js";
import { hasMetError, type Memory, readShape } from "./subtrees.js";

declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => Memory;
  Module: new (bytes: Buffer) => object;
  Instance: new (module: object, imports: object) => object;
};

export interface Runtime {
  readonly parser: Parser;
  readonly memory: Memory;
  /** By symbol number. */
  readonly symbols: readonly string[];
}

/** Each terminal with the space that follows it, where one is needed. Any other is spelt as it is named. */
const SPELLINGS = new Map([
  ["identifier", "n "],
  ["number", "0 "],
  ["string", "'' "],
  ["parameter", "? "],
  ["position", "$1 "],
  ["angles", "<> "],
  ["(", "("],
  [")", ")"],
  [",", ","],
]);

function spell({ type }: Token): string {
  let spelling = SPELLINGS.get(type);
  if (spelling === undefined) SPELLINGS.set(type, (spelling = `${type} `));
  return spelling;
}

/** The text that the grammar reads. */
export function normalSpelling(tokens: readonly Token[]): string {
  return tokens.map(spell).join("");
}

/** In pages of 64 KB. The runtime grows its memory as it needs to. */
const PAGES = { initial: 64, maximum: 32768 };

/** The runtime's code, made to accept our memory. The 512 pages that it asks for at first would set off a full garbage collection. */
function runtimeCode(): Buffer {
  const code = readFileSync(assetPath("dist", "web-tree-sitter.wasm"));
  const memoryImport = "\x03env\x06memory\x02\x01";
  // The least size follows, in two bytes of seven bits.
  code.set([0x80 | PAGES.initial, 0], code.indexOf(memoryImport) + memoryImport.length);
  return code;
}

async function start(): Promise<Runtime> {
  // The memory is ours so that trees can be read from it.
  const memory = new WebAssembly.Memory(PAGES);
  const instantiateWasm = (imports: object, receive: (instance: object, module: object) => void): void => {
    const module = new WebAssembly.Module(runtimeCode());
    receive(new WebAssembly.Instance(module, imports), module);
  };
  await Parser.init({ wasmMemory: memory, instantiateWasm });
  const language = Language.loadSync(new WebAssembly.Module(readFileSync(assetPath("grammars", "sql.wasm"))));
  // A property key is interned, so comparing it with a literal compares two pointers.
  const symbols = Array.from(language.types, (name) => Object.keys({ [name ?? ""]: 0 })[0] ?? "");
  return { parser: new Parser().setLanguage(language), memory, symbols };
}

let runtime: Promise<Runtime> | undefined;

export function loadRuntime(): Promise<Runtime> {
  return (runtime ??= start());
}

/** Parses until `stop` says so. The runtime asks it every hundred steps, and counts two bytes to a character. */
function parseUntil(parser: Parser, text: string, stop: (offset: number, hasError: boolean) => boolean): Tree | null {
  return parser.parse(text, null, { progressCallback: (state) => stop(state.currentOffset / 2, state.hasError) });
}

/** The offset of the first error. Only the log tells it, and logging is slow, so the log starts at `sound`, shortly before. */
function locateError(parser: Parser, text: string, sound: number): number {
  let position = 0;
  let found: number | undefined;
  if (sound > 0) parseUntil(parser, text, (offset) => offset >= sound)?.delete();
  parser.setLogger((message) => {
    if (message.startsWith("process ")) position = Number(/col:(\d+)/.exec(message)?.[1]) / 2;
    else if (message.startsWith("detect_error")) found ??= position;
  });
  parseUntil(parser, text, () => found !== undefined)?.delete();
  parser.setLogger(null).reset();
  return found ?? sound;
}

function tokenAfter(tokens: readonly Token[], offset: number): number {
  let start = 0;
  for (const [index, token] of tokens.entries()) {
    if (start >= offset) return index;
    start += spell(token).length;
  }
  return tokens.length;
}

export async function loadGrammar(): Promise<Grammar> {
  const { parser, memory, symbols } = await loadRuntime();
  return (tokens) => {
    const text = normalSpelling(tokens);
    let [sound, latest] = [0, 0];
    // Recovery from an error can take very long, and its guesses are of no use here.
    const tree = parseUntil(parser, text, (offset, hasError) => {
      if (hasError || hasMetError(parser, memory)) return true;
      if (offset > latest) [sound, latest] = [latest, offset];
      return false;
    });
    try {
      const shape = tree && readShape(tree, memory, symbols, tokens.length);
      if (shape) return shape;
    } finally {
      tree?.delete();
    }
    parser.reset();
    return tokenAfter(tokens, locateError(parser, text, sound));
  };
}
