import type { SyntaxProblem } from "../parser.js";
import { type Token, token, type TokenKind, words } from "../tree.js";
import type { Lexicon } from "./lexicon.js";
import { endOfComment, endOfQuoted } from "./quotes.js";

export interface Scan {
  readonly tokens: Token[];
  /** A string, name or comment that never ends. The tokens stop before it. */
  readonly unclosed: SyntaxProblem | undefined;
}

const NUMBER =
  /0[xX][\da-fA-F_]+|0[bB][01_]+|0[oO][0-7_]+|(?:\d+(?:_\d+)*(?:\.(?!\.)(?:\d+(?:_\d+)*)?)?|\.\d+(?:_\d+)*)(?:[eE][+-]?\d+(?:_\d+)*)?/y;
const NUMBER_SUFFIX = /^(?:[lsydf]|bd)$/i;
const FIXED_OPERATOR = /<=>|->>|>>>|\?::|<>|[!^<>=]=|\|\||<<|>>|->|=>|\|>|\*\*|&&|[^]/y;
const DOLLAR_QUOTE = { tagged: /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy, plain: /\$\$/y };
const DASHED_PROJECT = /\w+(?:-\w+)+(?=\.[\w`]+\.)/y;
const BRACKET_NAME = /\[[a-z_][^[\],'()]*\]/iy;
const ASCII_WORD = /[\w$]*/y;
const BLANKS = /[^!-\uffff]+/y;
const LINE_END = /[\n\r]|$/g;
const WIDE_SPACE = /[\s\u200b\u2060]/;
const BEFORE_TABLE = words("from join table model exists view");

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isWideSpace = (code: number): boolean => WIDE_SPACE.test(String.fromCharCode(code));

function isLetter(code: number): boolean {
  return (code >= 97 && code <= 122) || code === 95 || (code >= 65 && code <= 90) || (code > 127 && !isWideSpace(code));
}

function endOfWord(text: string, from: number): number {
  for (let end = from; ; end++) {
    ASCII_WORD.lastIndex = end;
    end = ASCII_WORD.test(text) ? ASCII_WORD.lastIndex : text.length;
    if (end === text.length) return end;
    const code = text.charCodeAt(end);
    if (code < 128 || isWideSpace(code)) return end;
  }
}

/** Where a sticky pattern's match at `at` ends; 0 if there is none. */
function matchAt(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** PostgreSQL's rule: the longest run, short of a comment, and short of a last sign unless it holds an unusual character. */
function endOfOperator(text: string, start: number, characters: string): number {
  let end = start;
  while (end < text.length && characters.includes(text.charAt(end)) && !text.startsWith("--", end) && !text.startsWith("/*", end))
    end++;
  if (end - start > 1 && !/[~!@#%^&|`?]/.test(text.slice(start, end))) {
    // Each sign that is given back is scanned again, so a long run of them is left whole.
    if (end - start < 16) while (end - start > 1 && "+-".includes(text.charAt(end - 1))) end--;
  }
  return Math.max(end, start + 1);
}

class Scanner {
  readonly tokens: Token[] = [];
  unclosed: SyntaxProblem | undefined;

  constructor(
    private readonly text: string,
    private readonly lexicon: Lexicon,
  ) {}

  run(): void {
    const { text } = this;
    for (let at = 0; at < text.length;) {
      const code = text.charCodeAt(at);
      if (code === 32) at++;
      else if (code < 32) at = matchAt(BLANKS, text, at);
      else if (code === 44 || code === 40 || code === 41) at = this.symbol(at, at + 1);
      else if (code > 64 && isLetter(code)) at = this.word(at);
      else if (code === 46) at = this.punctuation(at);
      else if (isDigit(code)) at = this.number(at);
      else if (code > 127) at++;
      else at = this.comment(at) || this.quoted(at) || this.punctuation(at);
    }
  }

  private add(kind: TokenKind, start: number, end: number): number {
    this.tokens.push(token(kind, "", start, end));
    return end;
  }

  private symbol(start: number, end: number): number {
    this.tokens.push(token("symbol", this.text.slice(start, end), start, end));
    return end;
  }

  private closed(kind: TokenKind | "comment", start: number, end: number): number {
    if (end > 0) return kind === "comment" ? end : this.add(kind, start, end);
    const what = kind === "quoted" ? "quoted name" : kind;
    this.unclosed = { span: { start, end: start + 1 }, message: `this ${what} is never closed` };
    return this.text.length;
  }

  /** Whether a name, a call or a subscript ends exactly here. */
  private touchesOperand(at: number): boolean {
    const last = this.tokens.at(-1);
    return last?.end === at && (last.kind !== "symbol" || last.word === ")" || last.word === "]" || last.word === "}");
  }

  private word(start: number): number {
    const { text, lexicon } = this;
    let end = endOfWord(text, start + 1);
    const next = text.charCodeAt(end);
    if (next === 45 && lexicon.projectPaths && BEFORE_TABLE.has(this.tokens.at(-1)?.word ?? "")) {
      end = matchAt(DASHED_PROJECT, text, start) || end;
    }
    const word = text.slice(start, end).toLowerCase();
    if ((next === 39 || (next === 34 && lexicon.doubleQuotes === "string")) && lexicon.stringPrefixes.has(word)) {
      const isRaw = word === "r" && !lexicon.tripleQuotes;
      return this.closed("string", start, endOfQuoted(text, end, word === "e" || (lexicon.backslashEscapes && !isRaw), lexicon));
    }
    if (next === 38 && word === "u" && text[end + 1] === "'")
      return this.closed("string", start, endOfQuoted(text, end + 1, false, lexicon));
    this.tokens.push(token("word", word, start, end));
    return end;
  }

  private number(start: number): number {
    const { text, lexicon } = this;
    const last = this.tokens.at(-1);
    if (last?.word === "." && last.end === start && lexicon.backticks) return this.word(start);
    const end = matchAt(NUMBER, text, start);
    if (!lexicon.digitNames || !isLetter(text.charCodeAt(end))) return this.add("number", start, end);
    const wordEnd = endOfWord(text, end);
    if (NUMBER_SUFFIX.test(text.slice(end, wordEnd))) return this.add("number", start, wordEnd);
    return text.slice(start, end).includes(".") ? this.add("number", start, end) : this.word(start);
  }

  private comment(at: number): number {
    const { text, lexicon } = this;
    if (text.startsWith("/*", at)) return this.closed("comment", at, endOfComment(text, at, lexicon.nestedComments));
    const isLine = text.startsWith("--", at) || (lexicon.lineComment !== undefined && text.startsWith(lexicon.lineComment, at));
    return isLine ? matchAt(LINE_END, text, at) : 0;
  }

  private quoted(at: number): number {
    const { text, lexicon } = this;
    const quote = text[at];
    if (quote === "'" || (quote === '"' && lexicon.doubleQuotes === "string")) {
      return this.closed("string", at, endOfQuoted(text, at, lexicon.backslashEscapes, lexicon));
    }
    if (quote === '"' || (quote === "`" && lexicon.backticks)) {
      return this.closed("quoted", at, endOfQuoted(text, at, lexicon.tripleQuotes, lexicon));
    }
    if (quote === "[" && lexicon.bracketNames && !this.touchesOperand(at) && this.tokens.at(-1)?.word !== "array") {
      const end = matchAt(BRACKET_NAME, text, at);
      return end && this.add("quoted", at, end);
    }
    const opened = quote === "$" && lexicon.dollarQuotes ? matchAt(DOLLAR_QUOTE[lexicon.dollarQuotes], text, at) : 0;
    if (!opened) return 0;
    const close = text.indexOf(text.slice(at, opened), opened);
    return this.closed("string", at, close < 0 ? 0 : close + opened - at);
  }

  private punctuation(at: number): number {
    const { text, lexicon } = this;
    const character = text[at];
    const beforeDigit = isDigit(text.charCodeAt(at + 1));
    if (character === ".") return beforeDigit && !this.touchesOperand(at) ? this.number(at) : this.symbol(at, at + 1);
    if (character === lexicon.positionSign && beforeDigit) return this.add("position", at, endOfWord(text, at + 1));
    if (character === ":") {
      if (text[at + 1] === ":" || text[at + 1] === "=") return this.symbol(at, at + 2);
      // After an operand and a space it may still be a path, which is told once the words have their roles.
      if (lexicon.variantPaths || this.touchesOperand(at)) return this.symbol(at, at + 1);
    }
    const parameterEnd = matchAt(lexicon.parameter, text, at);
    if (parameterEnd) return this.add("parameter", at, parameterEnd);
    const { operatorCharacters } = lexicon;
    return this.symbol(at, operatorCharacters ? endOfOperator(text, at, operatorCharacters) : matchAt(FIXED_OPERATOR, text, at));
  }
}

/** Cuts a text into tokens by the dialect's rules for quotes, comments and operators. */
export function scan(text: string, lexicon: Lexicon): Scan {
  const scanner = new Scanner(text, lexicon);
  scanner.run();
  return scanner;
}
