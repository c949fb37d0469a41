import type { Identifier, Span, TypeName } from "../ast.js";
import { LIMITS } from "../limits.js";
import type { Lexicon } from "../tokens/lexicon.js";
import { identifierOf } from "../tokens/quotes.js";
import { EDGE, Refusal, type Syntax, words } from "../tree.js";

export const NONE: readonly never[] = [];

const NEVER_CALLED = words(`select from where having union intersect and or on as in is then else when case with distinct
  using`);

/** What the lowering of one statement shares. */
export class Lowering {
  size = 0;
  private depth = 0;

  constructor(
    readonly text: string,
    readonly lexicon: Lexicon,
  ) {}

  id(): number {
    return this.size++;
  }

  enter(span: Span): void {
    if (++this.depth > LIMITS.nesting * 2) throw new Refusal(span, `nested more than ${LIMITS.nesting} deep`);
  }

  leave(): void {
    this.depth--;
  }

  unexpected(node: Syntax): Refusal {
    let first = node;
    while (first.kind === "branch") first = child(first, 0);
    return new Refusal(first, `unexpected \`${this.text.slice(first.start, Math.min(first.end, first.start + 40))}\``);
  }

  /** A name in a place where any keyword will do: after AS or a dot. */
  label(token: Syntax): Identifier {
    if (token.kind !== "word" && token.kind !== "quoted" && token.kind !== "string" && token.kind !== "number")
      throw this.unexpected(token);
    return identifierOf(this.text, token, this.lexicon);
  }

  /** A name in a place where a reserved word would mean that we have misread the query. */
  name(token: Syntax): Identifier {
    if (this.lexicon.reserved.has(token.word)) throw this.unexpected(token);
    return this.label(token);
  }

  /** The parts of an `identifier`, which may be dotted. */
  parts(token: Syntax): Identifier[] {
    if (token.kind !== "dotted") return [this.label(token)];
    return token.children.filter(({ kind }) => kind !== "symbol").map((part) => identifierOf(this.text, part, this.lexicon));
  }

  /** The name of a function, which may be a reserved word such as `left`. */
  callee(token: Syntax): Identifier {
    if (NEVER_CALLED.has(token.word)) throw this.unexpected(token);
    return this.label(token);
  }

  /** The parts of a `name`. Snowflake's `db..t` leaves out the schema PUBLIC. */
  path(node: Syntax): Identifier[] {
    const parts: Identifier[] = [];
    for (let index = 0; index < node.children.length; index++) {
      const part = child(node, index);
      if (part.kind === "dotted") parts.push(...this.parts(part));
      else if (part.type !== ".") parts.push(node.children.length === 1 ? this.name(part) : this.label(part));
      else if (child(node, index - 1).type === ".")
        parts.push({ text: "PUBLIC", quoted: false, start: part.start, end: part.start });
    }
    return parts;
  }

  /** The names in a `column_list`. */
  columnNames(list: Syntax | undefined): readonly Identifier[] {
    return list ? all(list, "column").map((column) => this.label(child(column, 0))) : NONE;
  }

  /** The text of a type, with one space for each comment or run of white space. */
  typeName(parts: readonly Syntax[]): TypeName {
    let text = "";
    let end = parts[0]?.start ?? 0;
    const append = (node: Syntax): void => {
      if (node.children.length) return node.children.forEach(append);
      text += (node.start > end ? " " : "") + this.text.slice(node.start, node.end);
      end = node.end;
    };
    parts.forEach(append);
    return { text, start: parts[0]?.start ?? 0, end };
  }
}

export function child(node: Syntax, index: number): Syntax {
  return index < node.children.length ? (node.children[index] ?? EDGE) : EDGE;
}

export function last(node: Syntax): Syntax {
  return node.children[node.children.length - 1] ?? EDGE;
}

export function find(node: Syntax, type: string): Syntax | undefined {
  const { children } = node;
  for (let at = 0; at < children.length; at++) if (children[at]?.type === type) return children[at];
  return undefined;
}

export function all(node: Syntax, type: string): Syntax[] {
  const { children } = node;
  const found: Syntax[] = [];
  for (let at = 0; at < children.length; at++) if (children[at]?.type === type) found.push(children[at] as Syntax);
  return found;
}

/** The child that follows the first of this type. */
export function after(node: Syntax, type: string): Syntax | undefined {
  const index = node.children.findIndex((candidate) => candidate.type === type);
  return index < 0 ? undefined : node.children[index + 1];
}

const OPERANDS = words(`identifier number string null true parameter position parenthesized subquery star columns_call field
  subscript variant_path postfix_cast unary postfix binary logical is_test range_test in_test like_test collation quantifier
  lambda_expression function_call keyword_call opaque_call case_expression cast_call typed_literal typed_constructor
  interval_literal wrapped_query list comprehension braces grouping_sets_clause named_argument aliased_argument table_query
  typed_parameter typed_lambda`);

/** The children that are expressions or arguments. */
export function operands(node: Syntax): Syntax[] {
  return node.children.filter((candidate) => OPERANDS.has(candidate.type));
}

export function tooLong(span: Span, what: string): Refusal {
  return new Refusal(span, `more than ${LIMITS.chain.toLocaleString("en")} ${what} in one chain`);
}
