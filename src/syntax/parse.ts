import type { Span } from "./ast.js";
import { LIMITS } from "./limits.js";
import { lowerStatement } from "./lower/query.js";
import type { DialectName, Parse, SqlParser, SyntaxProblem } from "./parser.js";
import { TreeMaker } from "./shapes.js";
import { findSlip } from "./slips.js";
import { matchBrackets } from "./tokens/brackets.js";
import { classify } from "./tokens/classify.js";
import { type Lexicon, LEXICONS } from "./tokens/lexicon.js";
import { scan } from "./tokens/scan.js";
import { type Grammar, Refusal, type Token } from "./tree.js";

const START: Span = { start: 0, end: 0 };

/** Some engine reads these as a comment, an escape or a quote, and then its brackets and strings are not the ones that we see. */
const READ_DIFFERENTLY = /[\\#$[]|\/\/|\/\*|'''|"""/;

function failure(kind: "malformed" | "unsupported", { span, message }: SyntaxProblem): Parse {
  return { kind, problem: { span: { start: span.start, end: span.end }, message } };
}

function unexpected(sql: string, token: Token | undefined): Refusal {
  if (!token) return new Refusal({ start: sql.trimEnd().length, end: sql.trimEnd().length }, "the query ends too soon");
  return new Refusal(
    token,
    `unexpected \`${sql.slice(token.start, Math.min(token.end, token.start + 40)).replace(/\s+/g, " ")}\``,
  );
}

function parseQuery(sql: string, lexicon: Lexicon, trees: TreeMaker): Parse {
  if (sql.length > LIMITS.characters)
    throw new Refusal(START, `longer than ${LIMITS.characters.toLocaleString("en")} characters`);
  const slip = (problem: SyntaxProblem): Parse =>
    failure(lexicon.permissive && READ_DIFFERENTLY.test(sql) ? "unsupported" : "malformed", problem);

  const { tokens: scanned, unclosed } = scan(sql, lexicon);
  if (unclosed) return slip(unclosed);
  while (scanned.at(-1)?.word === ";") scanned.pop();
  if (scanned.length === 0) throw new Refusal(START, "there is no query");
  const { partner, depth, unbalanced } = matchBrackets(scanned);
  if (unbalanced) return slip(unbalanced);
  if (depth > LIMITS.nesting) throw new Refusal(START, `nested more than ${LIMITS.nesting} deep`);

  const { tokens, strayComma, isDoubtful } = classify(sql, scanned, partner, lexicon);
  try {
    const tree = trees.treeOf(tokens);
    if (typeof tree === "number") throw unexpected(sql, tokens[tree]);
    const statement = lowerStatement(sql, tree, lexicon, isDoubtful);
    return strayComma ? slip({ span: strayComma, message: "a stray comma ends this list" }) : { kind: "parsed", statement };
  } catch (error) {
    // The parser has taken misplaced keywords for names, so the tokens are made again.
    const { tokens: fresh } = classify(sql, scan(sql, lexicon).tokens.slice(0, scanned.length), partner, lexicon);
    const isQuery = ["select", "with", "from", "("].includes(fresh[0]?.type ?? "");
    const found = error instanceof Refusal && isQuery ? findSlip(fresh, lexicon) : undefined;
    if (found) return slip(found);
    throw error;
  }
}

export function createParser(dialect: DialectName, grammar: Grammar): SqlParser {
  const trees = new TreeMaker(grammar);
  const attempt = (sql: string, lexicon: Lexicon): Parse => {
    try {
      return parseQuery(sql, lexicon, trees);
    } catch (error) {
      if (error instanceof Refusal) return failure("unsupported", error);
      return failure("unsupported", { span: START, message: `the parser failed: ${String(error)}` });
    }
  };
  const lexicon = LEXICONS[dialect];
  return {
    parse(sql) {
      const first = attempt(sql, lexicon);
      if (first.kind === "parsed" || !lexicon.permissive || !sql.includes("\\")) return first;
      const second = attempt(sql, { ...lexicon, backslashEscapes: true });
      return second.kind === "parsed" ? second : first;
    },
  };
}
