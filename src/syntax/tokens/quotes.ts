import { flatMap } from "../../lists.js";
import type { Identifier } from "../ast.js";
import type { Token } from "../tree.js";
import type { Lexicon } from "./lexicon.js";

/** The offset after the quote that closes the one at `start`; 0 if none does. */
export function endOfQuoted(text: string, start: number, backslashes: boolean, lexicon: Lexicon): number {
  const quote = text.charCodeAt(start);
  const isTriple =
    lexicon.tripleQuotes && quote !== 96 && text.charCodeAt(start + 1) === quote && text.charCodeAt(start + 2) === quote;
  for (let at = start + (isTriple ? 3 : 1); at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 92 && backslashes) at++;
    else if (code !== quote) continue;
    else if (isTriple) {
      if (text.charCodeAt(at + 1) === quote && text.charCodeAt(at + 2) === quote) return at + 3;
    } else if (text.charCodeAt(at + 1) === quote && !lexicon.tripleQuotes) at++;
    else return at + 1;
  }
  return 0;
}

/** The offset after the block comment at `start`; 0 if it never ends. */
export function endOfComment(text: string, start: number, nests: boolean): number {
  const marks = nests ? /\/\*|\*\//g : /\*\//g;
  marks.lastIndex = start + 2;
  for (let depth = 1, mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return 0;
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f" };

function unescaped(content: string, quote: string, backslashes: boolean): string {
  if (!backslashes || !content.includes("\\"))
    return content.includes(quote) ? content.replaceAll(quote + quote, quote) : content;
  return content.replace(/\\(u[\da-fA-F]{4}|x[\da-fA-F]{2}|[^])|''|""/g, (whole, escape: string | undefined) => {
    if (escape === undefined) return whole[0] === quote ? quote : whole;
    return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape);
  });
}

/** The letters before a string's quote, in lower case. */
export function stringPrefix(text: string, string: Token): string {
  let end = string.start;
  while (!"'\"$".includes(text.charAt(end))) end++;
  return text.slice(string.start, end).toLowerCase();
}

export function stringContent(text: string, string: Token, lexicon: Lexicon): string {
  if (string.children.length) return string.children.map((part) => stringContent(text, part, lexicon)).join("");
  const prefix = stringPrefix(text, string);
  const start = string.start + prefix.length;
  const quote = text.charAt(start);
  let width = lexicon.tripleQuotes && text.startsWith(quote.repeat(3), start) && string.end - start >= 6 ? 3 : 1;
  if (quote === "$") width = text.indexOf("$", start + 1) + 1 - start;
  const content = text.slice(start + width, string.end - width);
  return quote === "$" || prefix.includes("r") ? content : unescaped(content, quote, prefix === "e" || lexicon.backslashEscapes);
}

/** The name that a word, a quoted name or a string spells. */
export function identifierOf(text: string, name: Token, lexicon: Lexicon): Identifier {
  const { start, end } = name;
  if (name.kind === "string") return { text: stringContent(text, name, lexicon), quoted: true, start, end };
  if (name.kind !== "quoted") return { text: text.slice(start, end), quoted: false, start, end };
  return {
    text: unescaped(text.slice(start + 1, end - 1), text.charAt(end - 1), lexicon.tripleQuotes),
    quoted: true,
    start,
    end,
  };
}

/** BigQuery's `a.b.c` in one pair of backticks is three names. */
export function splitPath(parts: readonly Identifier[], lexicon: Lexicon): readonly Identifier[] {
  if (!lexicon.projectPaths) return parts;
  return flatMap(parts, (part) => {
    if (!part.text.includes(".")) return [part];
    // A domain-scoped project, `example.com:sales`, keeps its dot.
    const [first = "", ...rest] = part.text.slice(part.text.indexOf(":") + 1).split(".");
    let start = part.start;
    return [part.text.slice(0, part.text.indexOf(":") + 1) + first, ...rest].map((text, index) => {
      const end = index === rest.length ? part.end : start + text.length + (index === 0 ? 1 : 0);
      const piece = { text, quoted: true, start, end };
      start = end + 1;
      return piece;
    });
  });
}
