export type IntegerBits = 8 | 16 | 32 | 64 | 128;

export interface StructField {
  readonly name: string;
  readonly type: DataType;
}

type Shape =
  | { readonly kind: "unknown" }
  /** The type of a bare NULL, which fits anywhere. */
  | { readonly kind: "null" }
  /** Without `bits`: any whole number, as YAML's `integer` means. */
  | { readonly kind: "integer"; readonly bits?: IntegerBits; readonly unsigned?: boolean }
  | { readonly kind: "decimal"; readonly precision?: number; readonly scale?: number }
  | { readonly kind: "float"; readonly bits?: 32 | 64 }
  | { readonly kind: "text"; readonly length?: number }
  | { readonly kind: "boolean" | "date" | "time" | "timestamp" | "timestamptz" | "interval" | "binary" | "uuid" }
  /** JSON and its kin (VARIANT, OBJECT, SUPER): any path into it may exist. */
  | { readonly kind: "json" }
  | { readonly kind: "list"; readonly element: DataType }
  /** Without `fields`: a struct whose fields are not known. An unnamed field has the name "". */
  | { readonly kind: "struct"; readonly fields?: readonly StructField[] }
  | { readonly kind: "map"; readonly key: DataType; readonly value: DataType };

/**
 * One type system for every dialect. `unknown` never accuses, and nor does a `guessed` type: one that is good enough
 * to show, but that the engine may not share (it was only declared, or stands in for a type that we do not model).
 */
export type DataType = Shape & { readonly guessed?: true };

export type TypeKind = DataType["kind"];
export type TypeOfKind<Kind extends TypeKind> = DataType & { readonly kind: Kind };

export const UNKNOWN: DataType = { kind: "unknown" };
export const NULL: DataType = { kind: "null" };
export const BOOLEAN: DataType = { kind: "boolean" };
export const INTEGER: DataType = { kind: "integer" };
export const INT32: DataType = { kind: "integer", bits: 32 };
export const INT64: DataType = { kind: "integer", bits: 64 };
export const DECIMAL: DataType = { kind: "decimal" };
export const FLOAT32: DataType = { kind: "float", bits: 32 };
export const FLOAT64: DataType = { kind: "float", bits: 64 };
export const TEXT: DataType = { kind: "text" };
export const BINARY: DataType = { kind: "binary" };
export const DATE: DataType = { kind: "date" };
export const TIME: DataType = { kind: "time" };
export const TIMESTAMP: DataType = { kind: "timestamp" };
export const TIMESTAMPTZ: DataType = { kind: "timestamptz" };
export const INTERVAL: DataType = { kind: "interval" };
export const UUID: DataType = { kind: "uuid" };
export const JSON_TYPE: DataType = { kind: "json" };

export function integer(bits: IntegerBits, unsigned = false): DataType {
  if (unsigned) return { kind: "integer", bits, unsigned };
  return bits === 32 ? INT32 : bits === 64 ? INT64 : { kind: "integer", bits };
}

export function decimal(precision: number, scale: number): DataType {
  return { kind: "decimal", precision, scale };
}

export function listOf(element: DataType): DataType {
  return { kind: "list", element };
}

const guesses = new WeakMap<DataType, DataType>();

/** Most types are one of a few objects, and so then are their guesses. */
function guessOf(type: DataType): DataType {
  let guessed = guesses.get(type);
  if (!guessed) guesses.set(type, (guessed = { ...type, guessed: true }));
  return guessed;
}

/** The members of a guess are guesses too, so that taking one out cannot make it certain. */
export function guess(type: DataType): DataType {
  if (type.guessed || type.kind === "unknown") return type;
  if (type.kind === "list") return { kind: "list", element: guess(type.element), guessed: true };
  if (type.kind === "map") return { kind: "map", key: guess(type.key), value: guess(type.value), guessed: true };
  if (type.kind !== "struct" || !type.fields) return guessOf(type);
  return { kind: "struct", fields: type.fields.map((field) => ({ name: field.name, type: guess(field.type) })), guessed: true };
}

/** What is worked out from a guess is a guess. */
export function asSureAs(source: DataType, type: DataType): DataType {
  return source.guessed ? guess(type) : type;
}

/** The engine certainly sees a value of this kind. It says nothing of the members of a nested type. */
export function isCertain(type: DataType): boolean {
  return type.kind !== "unknown" && !type.guessed;
}

export function isNumeric(type: DataType): type is TypeOfKind<"integer" | "decimal" | "float"> {
  return type.kind === "integer" || type.kind === "decimal" || type.kind === "float";
}

export function isNested(type: DataType): type is TypeOfKind<"list" | "struct" | "map"> {
  return type.kind === "list" || type.kind === "struct" || type.kind === "map";
}

/** A date or a timestamp. */
export function isDated(type: DataType): boolean {
  return type.kind === "date" || type.kind === "timestamp" || type.kind === "timestamptz";
}

const DIGITS = { 8: 3, 16: 5, 32: 10, 64: 19, 128: 38 } as const;

/** The precision of the decimal that engines use for an integer of this width. */
export function digitsOf(bits: IntegerBits, unsigned = false): number {
  return bits === 64 && unsigned ? 20 : DIGITS[bits];
}
