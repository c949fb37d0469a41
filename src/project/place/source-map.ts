import type { Span } from "../../syntax/ast.js";
import { isAscii } from "../../words.js";

/** Text between Jinja tags, less the white space at its ends. It reaches the compiled SQL as it is, or not at all. */
interface Literal extends Span {
  readonly text: string;
  readonly repeats: boolean;
}

interface Match extends Span {
  readonly literal: Literal;
  /** The length of the best chain of matches that ends here. */
  readonly weight: number;
  readonly previous: Match | undefined;
}

const TAG =
  /\{#.*?#\}|\{%[-+]?\s*raw\s*-?%\}(?<raw>.*?)\{%[-+]?\s*endraw\s*-?%\}|\{%.*?%\}|\{\{(?:'[^'\n]*'|"[^"\n]*"|[^'"]|['"](?![^\n]*['"]))*?\}\}/dgs;
const isWordPart = (unit = ""): boolean => (isAscii(unit) ? /\w/ : /[\p{L}\p{N}_]/u).test(unit);
/** A literal that turns up more often than this says nothing of where we are. */
const MOST_OCCURRENCES = 400;

/** Maps compiled SQL back to the template that it came from, by lining up the template's literal text with it. */
export class SourceMap {
  private readonly literals: Literal[] = [];
  private readonly expressions: Span[] = [];
  private readonly chain: Match[] = [];

  constructor(
    private readonly template: string,
    private readonly compiled: string,
  ) {
    this.split();
    for (let match = this.align(); match; match = match.previous) this.chain.push(match);
    this.chain.reverse();
  }

  /** The span of the template that gave a span of the compiled SQL, or `undefined` where a macro wrote those lines. */
  toTemplate(span: Span): Span | undefined {
    const next = this.chain.findIndex((match) => match.end > span.start);
    const after = this.chain[next];
    if (after && after.start <= span.start) return within(after.literal, after.start, span);
    const before = next < 0 ? this.chain.at(-1) : this.chain[next - 1];
    return this.inRepeat(span) ?? this.inExpression(span, before, after);
  }

  private split(): void {
    let [from, loops] = [0, 0];
    const addLiteral = (start: number, end: number): void => {
      const padded = this.template.slice(start, end);
      const text = padded.trim();
      const at = start + padded.indexOf(text);
      if (text !== "") this.literals.push({ text, start: at, end: at + text.length, repeats: loops > 0 });
    };
    for (const tag of this.template.matchAll(TAG)) {
      const [text] = tag;
      addLiteral(from, tag.index);
      from = tag.index + text.length;
      const raw = tag.indices?.groups?.raw;
      if (raw) addLiteral(...raw);
      else if (/^\{%[-+]?\s*for\b/.test(text)) loops++;
      else if (/^\{%[-+]?\s*endfor\b/.test(text)) loops--;
      else if (text.startsWith("{{") && !/^\{\{[-+]?\s*config\s*\(/.test(text))
        this.expressions.push({ start: tag.index, end: from });
    }
    addLiteral(from, this.template.length);
  }

  /** The heaviest chain of literals that appear in order. `frontier` holds, by end, each chain that no shorter one beats. */
  private align(): Match | undefined {
    const frontier: Match[] = [];
    for (const literal of this.literals) {
      const matches = this.occurrences(literal).map((start): Match => {
        const previous = frontier[countEndingBy(frontier, start) - 1];
        return {
          literal,
          start,
          end: start + literal.text.length,
          previous,
          weight: (previous?.weight ?? 0) + literal.text.length,
        };
      });
      for (const match of matches) {
        let at = countEndingBy(frontier, match.end);
        if ((frontier[at - 1]?.weight ?? 0) >= match.weight) continue;
        let beaten = at;
        while ((frontier[beaten]?.weight ?? Infinity) <= match.weight) beaten++;
        if (frontier[at - 1]?.end === match.end) at--;
        frontier.splice(at, beaten - at, match);
      }
    }
    return frontier.at(-1);
  }

  private occurrences({ text, start, end }: Literal): number[] {
    const { compiled, template } = this;
    // Beside a tag a literal can be part of a word, as in `{{ name }}_total`.
    const startsWord = isWordPart(text.at(0)) && /\s/.test(template[start - 1] ?? " ");
    const endsWord = isWordPart(text.at(-1)) && /\s/.test(template[end] ?? " ");
    const found: number[] = [];
    for (let at = compiled.indexOf(text); at >= 0; at = compiled.indexOf(text, at + 1)) {
      if ((startsWord && isWordPart(compiled[at - 1])) || (endsWord && isWordPart(compiled[at + text.length]))) continue;
      if (found.push(at) > MOST_OCCURRENCES) return [];
    }
    return found;
  }

  /** The chain holds one turn of a loop; this finds the others. */
  private inRepeat(span: Span): Span | undefined {
    let best: { literal: Literal; start: number } | undefined;
    for (const literal of this.literals) {
      if (!literal.repeats || literal.text.length <= (best?.literal.text.length ?? 0)) continue;
      const start = this.occurrences(literal).find((at) => at <= span.start && span.end <= at + literal.text.length);
      if (start !== undefined) best = { literal, start };
    }
    return best && within(best.literal, best.start, span);
  }

  /** A `{{ ... }}` that renders within its line, such as a `ref`, leaves that line standing. */
  private inExpression(span: Span, before: Match | undefined, after: Match | undefined): Span | undefined {
    const [from, to] = [before?.literal.end ?? 0, after?.literal.start ?? this.template.length];
    const [only, second] = this.expressions.filter(({ start, end }) => from <= start && end <= to);
    if (
      !only ||
      second ||
      this.compiled
        .slice(before?.end ?? 0, after?.start)
        .trim()
        .includes("\n")
    )
      return undefined;
    const name = this.compiled.slice(span.start, span.end);
    const words = this.template.slice(only.start, only.end).matchAll(/[\p{L}\p{N}_.]+/gu);
    const at = [...words].find(([word]) => word === name)?.index;
    return at === undefined ? only : { start: only.start + at, end: only.start + at + name.length };
  }
}

function within(literal: Literal, at: number, span: Span): Span {
  return { start: literal.start + span.start - at, end: Math.min(literal.end, literal.start + span.end - at) };
}

function countEndingBy(frontier: readonly Match[], offset: number): number {
  let [low, high] = [0, frontier.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((frontier[middle]?.end ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
