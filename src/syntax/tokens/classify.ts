import { type Token, words } from "../tree.js";
import { isCloser, isOpener } from "./brackets.js";
import { EXTENSIONS, KEYWORDS } from "./keywords.js";
import type { Lexicon, ListKind } from "./lexicon.js";
import { fusePhrase, PHRASE_STARTS } from "./phrases.js";
import { Surroundings } from "./surroundings.js";
import { classifySymbol, lengthOfAngles } from "./symbols.js";

export interface Classified {
  readonly tokens: readonly Token[];
  /** The first comma that ends a list which the dialect does not let end so. It is left out of `tokens`, like those allowed. */
  readonly strayComma: Token | undefined;
  /** Whether it holds something that the lexicon calls doubtful. */
  readonly isDoubtful: boolean;
}

const CLAUSES = words(`select from where group_by having qualify window partition_by order_by limit offset fetch union
  using_sample |>`);
const STEERING = new Set([...CLAUSES, "connect_by", "for", "into", "with"]);
const STAR_MODIFIERS = words("exclude replace rename");
const UNMISTAKABLE = words("select from where having union");

/** Any other word is a plain name, unless one of `CHANGES_NAME` follows it. */
const TELLING_WORDS = new Set([...KEYWORDS.keys(), ...PHRASE_STARTS, "operator"]);
const CHANGES_NAME = words(". < <> !");

const isNamePart = ({ kind }: Token): boolean => kind === "word" || kind === "quoted";

/** `a.b.c` is one name to the grammar, which spares the parser a third of its work. A function's own name is left out. */
function fuseDottedName(at: Surroundings): boolean {
  let count = 1;
  while (at.ahead(count).word === "." && isNamePart(at.ahead(count + 1)) && at.ahead(count + 2).word !== "(") count += 2;
  if (count === 1 || at.isReserved || at.behind(1).type === "." || at.behind(1).type === ".:") return false;
  at.fuse(count, "identifier", "dotted");
  return true;
}

function classifyWord(at: Surroundings): void {
  const { word } = at.ahead(0);
  const { lexicon } = at;
  const role = KEYWORDS.get(word);
  const startsPhrase = PHRASE_STARTS.has(word);
  const next = at.ahead(1).word;
  const angles = (next === "<" || next === "<>") && lexicon.angleTypes.has(word) ? lengthOfAngles(at, 1) : 0;
  if (angles) {
    at.emit("identifier");
    return at.fuse(angles, "angles");
  }
  if (word === "operator" && next === "(" && !at.expectsOperand && lexicon.operatorCharacters) return at.fuse(at.after(1), "||");
  // Snowflake's `model!predict(...)`.
  if (next === "!" && lexicon.positionSign === "$" && at.ahead(3).word === "(") return at.fuse(3, "xmltable");
  if (role === undefined && !startsPhrase) return at.emit("identifier");
  const previous = at.behind(1).type;
  if (previous === "." || previous === ".:" || next === "=>" || next === ":=" || (next === "." && !at.isReserved))
    return at.emit("identifier");
  if (startsPhrase && fusePhrase(at)) return;
  if (EXTENSIONS.has(word) && !lexicon.extensions.has(word)) return at.emit("identifier");
  at.emit((typeof role === "function" ? role(at) : role) ?? "identifier");
}

function classifyString(at: Surroundings): void {
  const { adjacentStrings } = at.lexicon;
  let count = 1;
  while (adjacentStrings && at.ahead(count).kind === "string") {
    if (adjacentStrings !== "always" && !/[\n\r]/.test(at.text.slice(at.ahead(count - 1).end, at.ahead(count).start))) break;
    count++;
  }
  return count > 1 ? at.fuse(count, "string", "string") : at.emit("string");
}

/** These brackets hold a language of their own. */
function skipContent(at: Surroundings): void {
  const closer = at.index + at.after(0) - 1;
  at.emit(at.ahead(0).word);
  at.index = closer;
  at.emit(at.ahead(0).word);
}

function open(at: Surroundings): void {
  const opener = at.ahead(0).word;
  if (opener === "(" && at.nextIs("+") && at.ahead(2).word === ")") return at.fuse(3, "!");
  const before = at.behind(1);
  if (before.type === "xmltable" || before.type === "match_recognize") return skipContent(at);
  const callee = before.kind === "word" ? before.word : "";
  // The lists of a star's modifiers count as square, which is the laxer kind.
  const list = opener === "(" && !STAR_MODIFIERS.has(before.type) ? "round" : "square";
  at.level = { opener, callee, isMethod: at.behind(2).type === ".", outer: at.level, list, commas: 0 };
  at.emit(opener);
}

function listAfter(clause: string, current: ListKind): ListKind {
  if (clause === "|>" || current === "pipe") return "pipe";
  if (clause === "order_by" || clause === "partition_by") return "order";
  return clause === "select" ? "select" : "clause";
}

/** Whether the keyword just classified starts a clause for sure, even after a comma. */
function endsList(at: Surroundings, keyword: Token): boolean {
  if (keyword.kind !== "word" || UNMISTAKABLE.has(keyword.word) || at.lexicon.reserved.has(keyword.word)) return true;
  return keyword.type === "limit" && at.ahead(0).kind === "number";
}

/** Gives each token its terminal, by the dialect and by its neighbours. `tokens` have balanced brackets. */
export function classify(text: string, tokens: readonly Token[], partner: readonly number[], lexicon: Lexicon): Classified {
  const at = new Surroundings(text, tokens, partner, lexicon);
  let strayComma: Token | undefined;
  let isDoubtful = false;
  const dropComma = (distance: number): void => {
    if (at.behind(distance).type !== "," || at.behind(distance + 1).type === "," || isOpener(at.behind(distance + 1).type))
      return;
    const [comma] = at.output.splice(-distance, 1);
    if (!lexicon.trailingCommas.has(at.level.list)) strayComma ??= comma;
    isDoubtful ||= lexicon.doubtful.has(`comma:${at.level.list}`);
  };

  while (at.index < tokens.length) {
    const current = tokens[at.index] as Token;
    const { kind, word } = current;
    if (kind === "word" && !TELLING_WORDS.has(word) && !CHANGES_NAME.has(tokens[at.index + 1]?.word ?? "")) {
      at.emit("identifier");
      continue;
    }
    if (word === ",") {
      at.level.commas++;
      at.emit(",");
      continue;
    }
    if (tokens[at.index + 1]?.word === "." && isNamePart(current) && fuseDottedName(at)) continue;
    if (kind === "word") classifyWord(at);
    else if (kind === "quoted") at.emit("identifier");
    else if (kind === "string") classifyString(at);
    else if (kind !== "symbol") at.emit(kind);
    else if (isOpener(word)) open(at);
    else if (isCloser(word)) {
      dropComma(1);
      at.level = at.level.outer ?? at.level;
      at.emit(word);
    } else classifySymbol(at);

    const last = at.output[at.output.length - 1] as Token;
    isDoubtful ||= lexicon.doubtful.has(last.type);
    if (!STEERING.has(last.type)) continue;
    if (last.type === "connect_by") at.inHierarchy = true;
    else if ((last.type === "for" || last.type === "into") && lexicon.reserved.has(last.word)) dropComma(2);
    else if (last.type === "with" && at.level.list !== "pipe" && !at.ahead(0).word.startsWith("(")) at.level.list = "with";
    else if (CLAUSES.has(last.type) && endsList(at, last)) {
      // `f(a, select ...)` is no list that has ended.
      if (last.type !== "select" || at.level.list !== "round") dropComma(2);
      at.level.list = listAfter(last.type, at.level.list);
    }
  }
  dropComma(1);
  return { tokens: at.output, strayComma, isDoubtful };
}
