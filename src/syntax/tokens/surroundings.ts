import { EDGE, type Token, token, type TokenKind, words } from "../tree.js";
import { isCloser, isOpener } from "./brackets.js";
import type { Lexicon, ListKind } from "./lexicon.js";

/** An open bracket, or the statement itself. */
export interface Level {
  readonly opener: string;
  /** The word before the bracket. */
  readonly callee: string;
  /** Whether that word follows a dot. */
  readonly isMethod: boolean;
  readonly outer: Level | undefined;
  list: ListKind;
  commas: number;
}

/** The terminals after which only an operand can come. */
const BEFORE_OPERAND = words(`( [ { , = || ^ & << + / ** -> => : select distinct where having qualify on and or not case
  when then else between like is_distinct_from group_by order_by partition_by connect_by`);

/** Words that go on from an operand, and never start one. */
const AFTER_OPERAND = words(`from where group having order union intersect except limit qualify join inner cross full on
  using as and or is in between like ilike when then else end asc desc`);

const PREFIX_SYMBOLS = words("( [ { - + ~ @ :");
const QUERY_STARTS = words("select with from values table pivot unpivot describe summarize show");

/** A place in the scanned tokens, with what has been classified before it. */
export class Surroundings {
  readonly output: Token[] = [];
  index = 0;
  level: Level = { opener: "", callee: "", isMethod: false, outer: undefined, list: "clause", commas: 0 };
  inHierarchy = false;

  constructor(
    readonly text: string,
    readonly tokens: readonly Token[],
    readonly partner: readonly number[],
    readonly lexicon: Lexicon,
  ) {}

  ahead(distance: number): Token {
    return this.tokens[this.index + distance] ?? EDGE;
  }

  /** A classified token: 1 is the last. */
  behind(distance: number): Token {
    return distance > this.output.length ? EDGE : (this.output[this.output.length - distance] ?? EDGE);
  }

  nextIs(word: string): boolean {
    return this.ahead(1).word === word;
  }

  get isReserved(): boolean {
    return this.lexicon.reserved.has(this.ahead(0).word);
  }

  get expectsOperand(): boolean {
    return BEFORE_OPERAND.has(this.behind(1).type);
  }

  get startsQuery(): boolean {
    const { type } = this.behind(1);
    return type === "" || type === "(" || type === "|>";
  }

  isName(distance: number): boolean {
    const { kind, word } = this.ahead(distance);
    return kind === "quoted" || (kind === "word" && !AFTER_OPERAND.has(word) && word !== "not");
  }

  isOperand(distance: number): boolean {
    const { kind, word } = this.ahead(distance);
    return kind === "symbol" ? PREFIX_SYMBOLS.has(word) : !AFTER_OPERAND.has(word);
  }

  /** Whether brackets, however many, open here on a query. */
  isSubquery(distance: number): boolean {
    let inner = distance;
    while (this.ahead(inner).word === "(") inner++;
    return inner > distance && QUERY_STARTS.has(this.ahead(inner).word);
  }

  /** The distance of the token after this one, or after the brackets that it opens. */
  after(distance: number): number {
    return isOpener(this.ahead(distance).word) ? (this.partner[this.index + distance] ?? 0) - this.index + 1 : distance + 1;
  }

  /** Whether the brackets that follow this word hold one of these words, outside any inner brackets. */
  bracketsHold(wanted: ReadonlySet<string>): boolean {
    if (!this.nextIs("(")) return false;
    for (let distance = 2; !isCloser(this.ahead(distance).word); distance = this.after(distance)) {
      if (wanted.has(this.ahead(distance).word)) return true;
    }
    return false;
  }

  emit(type: string): void {
    const current = this.tokens[this.index++] as Token;
    current.type = type;
    this.output.push(current);
  }

  /** Makes one terminal of this token and those after it. */
  fuse(count: number, type: string, kind: TokenKind = "phrase"): void {
    const parts = this.tokens.slice(this.index, this.index + count);
    const word = kind === "phrase" ? parts.map((part) => part.word).join(" ") : "";
    const fused = token(kind, word, this.ahead(0).start, this.ahead(count - 1).end, parts);
    fused.type = type;
    this.output.push(fused);
    this.index += count;
  }
}
