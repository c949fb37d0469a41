import type { Span } from "./ast.js";

export type TokenKind =
  "word" | "quoted" | "number" | "string" | "parameter" | "position" | "symbol" | "phrase" | "dotted" | "items";

/** A token, or a node of the concrete tree over tokens. One shape for both keeps the code that reads them monomorphic. */
export interface Syntax extends Span {
  readonly kind: TokenKind | "branch";
  /** The grammar's rule or terminal. A token's is empty until it is classified, and the parser has the last word. */
  type: string;
  /** A bare word or phrase in lower case, or a symbol; otherwise empty. */
  readonly word: string;
  readonly children: readonly Syntax[];
}

export type Token = Syntax;

const NONE: readonly Syntax[] = [];

export function token(kind: TokenKind, word: string, start: number, end: number, children = NONE): Token {
  return { kind, type: "", word, start, end, children };
}

/** Stands beyond both ends of a list of tokens. */
export const EDGE: Token = token("symbol", "", 0, 0);

/** A tree without its tokens: the nodes with each one's children before it. A leaf has no children. */
export interface Shape {
  readonly types: readonly string[];
  readonly childCounts: readonly number[];
}

/** The compiled grammar. It gives the shape of classified tokens, or the index of the first that cannot stand where it does. */
export type Grammar = (tokens: readonly Token[]) => Shape | number;

/** Ends a parse that cannot go on. It accuses nobody. */
export class Refusal extends Error {
  constructor(
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }
}

export function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}
