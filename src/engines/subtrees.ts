// Reads a tree straight from the runtime's memory, since a call into WASM for each node costs more than the parse.
// The layout is that of `subtree.h` in the pinned web-tree-sitter; a test compares the result with the public API's.
import type { Parser, Tree } from "web-tree-sitter";
import type { Shape } from "../syntax/tree.js";

// A subtree is two words: an odd first word holds a token inline, and an even one points at a record that follows its children.
const SUBTREE_WORDS = 2;
const ERROR_COST = 8;
const CHILD_COUNT = 9;
const SYMBOL = 10;
const FLAGS = 11;
const VISIBLE = 1;

// From the parser to its stack, and from the stack's top node to the cost of the errors below it (`parser.c`, `stack.c`).
const PARSER_STACK = 289;
const STACK_ERROR_COST = 38;

export interface Memory {
  readonly buffer: ArrayBuffer;
}

const addressOf = (handle: Parser | Tree): number => (handle as unknown as [number])[0];

/** Whether a running parse has met an error. The public flag stays down whenever recovery has found a way on. */
export function hasMetError(parser: Parser, memory: Memory): boolean {
  const heap = new Int32Array(memory.buffer);
  const word = (address: number, index: number): number => heap[(address >>> 2) + index] ?? 0;
  const stack = word(addressOf(parser), PARSER_STACK);
  // The stack is empty once the tree is finished, and only being balanced.
  if (word(stack, 1) === 0) return false;
  const top = word(word(stack, 0), 0);
  const isRecovering = (word(top, 0) & 0xffff) === 0;
  return isRecovering || word(top, STACK_ERROR_COST) !== 0;
}

/** The shape of a tree with this many tokens; `undefined` if it holds an error. It uses no recursion, as a chain of operators is deep. */
export function readShape(tree: Tree, memory: Memory, symbols: readonly string[], tokens: number): Shape | undefined {
  const heap = new Int32Array(memory.buffer);
  const root = heap[addressOf(tree) >>> 2] ?? 0;
  if (heap[(root >>> 2) + ERROR_COST] !== 0) return undefined;
  const types: string[] = [];
  const childCounts: number[] = [];
  // Subtrees still to visit. A 0 ends the node that is on top of `open`: its symbol, and how many siblings come before it.
  const pending = [root];
  const open: number[] = [];
  let siblings = 0;
  let leaves = 0;
  for (let subtree = pending.pop(); subtree !== undefined; subtree = pending.pop()) {
    if (subtree === 0) {
      childCounts.push(siblings);
      siblings = (open.pop() ?? 0) + 1;
      types.push(symbols[open.pop() ?? 0] ?? "");
      continue;
    }
    const record = subtree >>> 2;
    const isInline = (subtree & 1) === 1;
    const symbol = isInline ? (subtree >>> 8) & 0xff : (heap[record + SYMBOL] ?? 0) & 0xffff;
    const count = isInline ? 0 : (heap[record + CHILD_COUNT] ?? 0);
    if (count === 0) {
      // The last leaf is the end of the text.
      if (++leaves > tokens) continue;
      types.push(symbols[symbol] ?? "");
      childCounts.push(0);
      siblings++;
      continue;
    }
    if ((heap[record + FLAGS] ?? 0) & VISIBLE) {
      open.push(symbol, siblings);
      siblings = 0;
      pending.push(0);
    }
    for (let child = 1; child <= count; child++) pending.push(heap[record - child * SUBTREE_WORDS] ?? 0);
  }
  if (leaves !== tokens + 1) throw new Error("the grammar and the tokens disagree");
  return { types, childCounts };
}
