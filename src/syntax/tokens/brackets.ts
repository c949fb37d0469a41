import type { SyntaxProblem } from "../parser.js";
import type { Token } from "../tree.js";

export interface Brackets {
  /** For each bracket, the index of the token that matches it. */
  readonly partner: readonly number[];
  readonly depth: number;
  readonly unbalanced: SyntaxProblem | undefined;
}

export const isOpener = (word: string): boolean => word === "(" || word === "[" || word === "{";
export const isCloser = (word: string): boolean => word === ")" || word === "]" || word === "}";

const BRACKETS = new Set("()[]{}");
const CLOSER: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

export function matchBrackets(tokens: readonly Token[]): Brackets {
  const partner = new Array<number>(tokens.length);
  const open: number[] = [];
  let depth = 0;
  const unbalanced = (span: Token, message: string): Brackets => ({ partner, depth, unbalanced: { span, message } });
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token?.kind !== "symbol" || !BRACKETS.has(token.word)) continue;
    if (isOpener(token.word)) depth = Math.max(depth, open.push(index));
    else {
      const start = open.pop();
      if (start === undefined) return unbalanced(token, `this \`${token.word}\` closes nothing`);
      const expected = CLOSER[tokens[start]?.word ?? ""];
      if (expected !== token.word) return unbalanced(token, `expected \`${expected}\`, found \`${token.word}\``);
      partner[start] = index;
      partner[index] = start;
    }
  }
  const unclosed = open.length ? tokens[open.at(-1) ?? 0] : undefined;
  return unclosed ? unbalanced(unclosed, `this \`${unclosed.word}\` is never closed`) : { partner, depth, unbalanced: undefined };
}
