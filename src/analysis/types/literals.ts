import type { Typing } from "../../dialects/typing.js";
import type { Expr, Literal } from "../../syntax/ast.js";
import { holds, type Operand } from "../../types/coercion.js";
import * as T from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";

const MAX_PRECISION = 38;
const WHOLE = /^(?:\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/;

export function literalOperand(literal: Literal, typing: Typing, negated = false): Operand {
  switch (literal.type) {
    case "null":
      return { type: T.NULL };
    case "boolean":
      return { type: T.BOOLEAN };
    // `x'1F'` is bits in PostgreSQL and text in DuckDB.
    case "bytes":
      return { type: typing.bytesLiteral ?? (typing.coercion.stringLiteralFits("binary") ? T.UNKNOWN : T.BINARY) };
    case "string":
      return { type: T.TEXT, literal: literal.value };
    case "number":
      return literal.value.length <= 3 && !negated
        ? smallNumber(literal.value, typing)
        : numberOperand(literal.value, negated, typing);
  }
}

const smallNumbers = new WeakMap<Typing, Map<string, Operand>>();

/** Most numbers in SQL are the same few. */
function smallNumber(text: string, typing: Typing): Operand {
  let known = smallNumbers.get(typing);
  if (!known) smallNumbers.set(typing, (known = new Map()));
  let operand = known.get(text);
  if (!operand) known.set(text, (operand = numberOperand(text, false, typing)));
  return operand;
}

function numberOperand(number: string, negated: boolean, typing: Typing): Operand {
  const written = number.toLowerCase().replaceAll("_", "");
  const text = written.replace(/^[-+]/, "");
  if (WHOLE.test(text)) {
    const value = negated !== written.startsWith("-") ? -BigInt(text) : BigInt(text);
    const bits = typing.integerLiterals.find((width) => holds(T.integer(width), value));
    if (bits) return { type: T.integer(bits), literal: value };
    return typing.integerLiterals.length === 0 ? { type: T.INTEGER, literal: value } : { type: T.guess(T.DECIMAL) };
  }
  const [, whole = "", fraction = "", exponent, suffix] = /^(\d*)\.?(\d*)(e[-+]?\d+)?([a-z]+)?$/.exec(text) ?? [];
  if (suffix || !(whole || fraction)) return { type: (suffix && typing.numberSuffixes?.[suffix]) || T.UNKNOWN };
  const literal = Number(text);
  if ((exponent ? typing.exponentLiteral : typing.pointLiteral) === "float") return { type: T.FLOAT64, literal };
  const precision = whole.length + fraction.length;
  if (precision > MAX_PRECISION) return { type: T.guess(T.DECIMAL) };
  return { type: typing.coercion.exactDecimals && !exponent ? T.decimal(precision, fraction.length) : T.DECIMAL, literal };
}

export function stringIn(expr: Expr | undefined): string | undefined {
  return expr?.kind === "literal" && expr.type === "string" ? expr.value : undefined;
}

const WORDY_NUMBER = /\d|^[-+]?(?:nan|inf|infinity)$/;
const WORDY_MOMENT = /\d|epoch|infinity|now|today|tomorrow|yesterday|allballs/;

/** Whether no engine could read this string as a value of the type. It errs towards "could". */
export function isUnreadable(text: string, type: DataType): boolean {
  const word = text.trim().toLowerCase();
  if (type.guessed) return false;
  if (T.isNumeric(type)) return !WORDY_NUMBER.test(word);
  if (T.isDated(type) || type.kind === "time" || type.kind === "interval") return !WORDY_MOMENT.test(word);
  if (type.kind === "boolean")
    return word === "" || !["true", "false", "yes", "no", "on", "off", "1", "0"].some((value) => value.startsWith(word));
  return type.kind === "uuid" && word.replace(/[^\da-f]/g, "").length !== 32;
}
