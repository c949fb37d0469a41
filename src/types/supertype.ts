import { type Coercion, holds, type Meeting, type Operand } from "./coercion.js";
import * as T from "./data-type.js";
import type { DataType, IntegerBits, StructField } from "./data-type.js";

/** No common type, and the engine certainly says so. `at` is the position of the value that does not go with those before it. */
export interface Clash {
  readonly kind: "clash";
  readonly at: number;
  readonly before: DataType;
}

const MAX_PRECISION = 38;
const NULL_OPERAND: Operand = { type: T.NULL };

/** The type that the engine gives to several values in one place: the branches of a CASE, a column of a UNION. */
export function commonType(operands: readonly Operand[], place: Meeting, coercion: Coercion): DataType | Clash {
  let common = NULL_OPERAND;
  let blind = false;
  // `1.5` comes last, so that it can adapt to a decimal anywhere among the others.
  const adapts = coercion.pointLiteralsAdapt && operands.some(({ type }) => type.kind === "decimal");
  const ordered = adapts
    ? operands.toSorted((a, b) => Number(typeof a.literal === "number") - Number(typeof b.literal === "number"))
    : operands;
  for (let index = 0; index < ordered.length; index++) {
    const operand = ordered[index] as Operand;
    if (operand.type.kind === "unknown") {
      blind = true;
      continue;
    }
    const next = joinOperands(common, operand, place, coercion);
    // A value of unknown type may be one that both sides convert to.
    if (!next) {
      const isSure = operands.every(({ type }) => T.isCertain(type)) && !mayAllBecomeText(operands, coercion);
      return isSure ? { kind: "clash", at: adapts ? operands.indexOf(operand) : index, before: common.type } : T.UNKNOWN;
    }
    if (next.type.kind === "unknown") return T.UNKNOWN;
    common = next;
  }
  if (!blind)
    return coercion.exactDecimals || operands.every(({ type }) => type.kind !== "null")
      ? common.type
      : withoutLimits(common.type);
  // Values in one place are most often of one type, but a literal says little about it.
  const isTelling = operands.some(
    ({ type, literal }) => literal === undefined && type.kind !== "unknown" && type.kind !== "null",
  );
  return isTelling ? T.guess(withoutLimits(common.type)) : T.UNKNOWN;
}

/** Spark without ANSI mode casts a date and a number to a string that stands with them, though it never mixes the two alone. */
export function mayAllBecomeText(operands: readonly Operand[], coercion: Coercion): boolean {
  const others = operands.filter(({ type }) => type.kind !== "text");
  return (
    others.length < operands.length && others.every(({ type }) => type.kind === "null" || coercion.possible(type.kind, "text"))
  );
}

/** `undefined` where the engine rejects the pair, were both types certain. */
export function joinOperands(a: Operand, b: Operand, place: Meeting, coercion: Coercion): Operand | undefined {
  if (a.type.kind === "null") return a.type.guessed ? { type: T.guess(b.type) } : b;
  if (b.type.kind === "null") return b.type.guessed ? { type: T.guess(a.type) } : a;
  if (typeof a.literal === "string" && typeof b.literal === "string") return a;
  if (
    a.literal !== undefined &&
    b.literal !== undefined &&
    coercion.pointLiteralsAdapt &&
    T.isNumeric(a.type) &&
    T.isNumeric(b.type)
  ) {
    return typeof a.literal === "number" ? a : b;
  }
  const adapted = adapt(a, b, coercion) ?? adapt(b, a, coercion);
  if (adapted) return { type: adapted };
  const type = join(a.type, b.type, place, coercion);
  return type && { type: a.type.guessed || b.type.guessed ? T.guess(type) : type };
}

/** The type of `other`, where a literal takes it on. */
function adapt({ literal }: Operand, other: Operand, coercion: Coercion): DataType | undefined {
  if (typeof literal === "string" && coercion.stringLiteralFits(other.type.kind)) {
    return coercion.exactDecimals ? other.type : withoutLimits(other.type);
  }
  if (typeof literal === "number" && coercion.pointLiteralsAdapt && other.type.kind === "decimal")
    return withoutLimits(other.type);
  const fits =
    typeof literal === "bigint" && coercion.integerLiteralsAdapt && other.literal === undefined && other.type.kind === "integer";
  return fits && holds(other.type, literal) ? other.type : undefined;
}

function join(a: DataType, b: DataType, place: Meeting, coercion: Coercion): DataType | undefined {
  if (a.kind === "unknown" || b.kind === "unknown") return T.UNKNOWN;
  if (T.isNumeric(a) && T.isNumeric(b)) return joinNumbers(a, b, coercion);
  if (a.kind === b.kind) return joinAlike(a, b, place, coercion);
  if (coercion.implicit(a.kind, b.kind) || coercion.combines?.(a.kind, b.kind)) return withoutLimits(b);
  if (coercion.implicit(b.kind, a.kind) || coercion.combines?.(b.kind, a.kind)) return withoutLimits(a);
  const [forward, back] = [coercion.possible(a.kind, b.kind), coercion.possible(b.kind, a.kind)];
  if (forward && back)
    return a.kind === "text" || b.kind === "text" ? T.guess(withoutLimits(a.kind === "text" ? b : a)) : T.UNKNOWN;
  if (forward || back) return T.guess(withoutLimits(forward ? b : a));
  if (coercion.refuses[place]?.(a.kind, b.kind)) return undefined;
  return a.kind === "text" || b.kind === "text" ? T.guess(T.TEXT) : T.UNKNOWN;
}

function joinAlike(a: DataType, b: DataType, place: Meeting, coercion: Coercion): DataType | undefined {
  const member = (x: DataType, y: DataType): DataType | undefined => {
    const joined = joinOperands({ type: x }, { type: y }, place, coercion);
    return joined?.type ?? (T.isCertain(x) && T.isCertain(y) ? undefined : T.UNKNOWN);
  };
  if (a.kind === "text" && b.kind === "text") return a.length === b.length ? a : T.TEXT;
  if (a.kind === "list" && b.kind === "list") {
    const element = member(a.element, b.element);
    return element && T.listOf(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    return { kind: "map", key: member(a.key, b.key) ?? T.UNKNOWN, value: member(a.value, b.value) ?? T.UNKNOWN };
  }
  if (a.kind !== "struct" || b.kind !== "struct") return a;
  const [left, right] = [a.fields, b.fields];
  if (!left || !right) return { kind: "struct" };
  const positional = [left, right].some((fields) => fields.every((field) => !field.name));
  if (left.length !== right.length)
    return positional && coercion.refuses[place]?.("struct", "struct") ? undefined : { kind: "struct" };
  // Engines differ on whether fields pair up by name or by position, so only agreement on both is followed.
  if (!positional && left.some((field, index) => field.name.toLowerCase() !== right[index]?.name.toLowerCase()))
    return { kind: "struct" };
  const fields = left.map((field, index): StructField => {
    const other = right[index] ?? field;
    return { name: field.name || other.name, type: member(field.type, other.type) ?? T.UNKNOWN };
  });
  return { kind: "struct", fields };
}

function joinNumbers(a: DataType, b: DataType, coercion: Coercion): DataType {
  if (a.kind === "float" && b.kind === "float") return a.bits === b.bits ? a : a.bits && b.bits ? T.FLOAT64 : { kind: "float" };
  if (a.kind === "float" || b.kind === "float") {
    const float = a.kind === "float" ? a : b;
    return coercion.keepsFloat32 || (float.kind === "float" && float.bits === 64) ? float : { kind: "float" };
  }
  if (a.kind === "integer" && b.kind === "integer") {
    if (!a.bits || !b.bits) return T.INTEGER;
    if (!a.unsigned === !b.unsigned) return a.bits >= b.bits ? a : b;
    const bits = Math.max(a.unsigned ? 2 * a.bits : a.bits, b.unsigned ? 2 * b.bits : b.bits);
    return bits > 128 ? T.UNKNOWN : T.integer(bits as IntegerBits);
  }
  const [x, y] = [digitsAndScale(a), digitsAndScale(b)];
  if (!x || !y) return T.DECIMAL;
  const [digits, scale] = [Math.max(x.digits, y.digits), Math.max(x.scale, y.scale)];
  const alike = a.kind === b.kind && x.digits === y.digits && x.scale === y.scale;
  return alike || (coercion.exactDecimals && digits + scale <= MAX_PRECISION) ? T.decimal(digits + scale, scale) : T.DECIMAL;
}

/** How many digits an exact number has before and after the point. */
export function digitsAndScale(type: DataType): { digits: number; scale: number } | undefined {
  if (type.kind === "integer") return type.bits && { digits: T.digitsOf(type.bits, type.unsigned), scale: 0 };
  if (type.kind !== "decimal" || type.precision === undefined) return undefined;
  return { digits: type.precision - (type.scale ?? 0), scale: type.scale ?? 0 };
}

/** Less its length or precision, which most operations change in ways of their own. */
export function withoutLimits(type: DataType): DataType {
  if (type.kind === "text" && type.length !== undefined) return T.asSureAs(type, T.TEXT);
  return type.kind === "decimal" && type.precision !== undefined ? T.asSureAs(type, T.DECIMAL) : type;
}

/** What can be said of a value that has one of these two types. */
export function either(a: DataType, b: DataType): DataType {
  if (a === b) return a;
  if (a.kind !== b.kind) return T.UNKNOWN;
  const sure = (type: DataType): DataType => T.asSureAs(a, T.asSureAs(b, type));
  if (a.kind === "list" && b.kind === "list") return sure(T.listOf(either(a.element, b.element)));
  if (a.kind === "map" && b.kind === "map")
    return sure({ kind: "map", key: either(a.key, b.key), value: either(a.value, b.value) });
  return sure(JSON.stringify(T.guess(a)) === JSON.stringify(T.guess(b)) ? a : ({ kind: a.kind } as DataType));
}
