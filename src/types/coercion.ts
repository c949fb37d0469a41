import type { DataType, TypeKind } from "./data-type.js";
import { shortName } from "./signature.js";

/** A value as coercion sees it: literals go where columns of the same type do not. */
export interface Operand {
  readonly type: DataType;
  /** A string literal's content, or a number's value: a bigint if it is whole. */
  readonly literal?: string | bigint | number;
  /** It is a lambda, and `type` is that of its body. */
  readonly lambda?: true;
}

/** Whether values of the first kind go to, or with, the second. */
export type KindPairs = (from: TypeKind, to: TypeKind) => boolean;

/** Where two values must find a common type. `membership` is IN with a subquery. */
export type Meeting = "equality" | "ordering" | "membership" | "branches" | "set" | "list";

/** How a dialect converts values without being asked. */
export interface Coercion {
  /** Casts between kinds that it always makes. Numbers also widen within a kind. */
  readonly implicit: KindPairs;
  /** Casts that it may make, by its settings, its version or the place. They never accuse, and give a guess. */
  readonly possible: KindPairs;
  /** Casts that it makes to find a common type, but not to call a function. */
  readonly combines?: KindPairs;
  /** The kinds that a string literal is read as. */
  readonly stringLiteralFits: (kind: TypeKind) => boolean;
  /** An integer literal takes any width that holds it. */
  readonly integerLiteralsAdapt: boolean;
  /** Beside a decimal, `1.5` is a decimal, although alone it is a float. */
  readonly pointLiteralsAdapt?: boolean;
  /** Beside an operator, a string literal or NULL is first tried as the type of the other side. */
  readonly literalTakesOtherSide?: boolean;
  /** Of the kinds that no cast joins, the pairs that it certainly rejects in each place. */
  readonly refuses: Partial<Record<Meeting, KindPairs>>;
  /** The price of a cast to each type, by its name in signatures, with `else` for the rest. The cheapest overload wins. */
  readonly costs: Readonly<Record<string, number>> & { readonly else: number; readonly any: number; readonly variable: number };
  /** The price of reading a string literal as each type. */
  readonly literalCosts: Readonly<Record<string, number>> & { readonly else: number };
  /** We follow its rules for the precision and scale of results. */
  readonly exactDecimals: boolean;
  /** An integer beside a 32-bit float gives a 32-bit float. */
  readonly keepsFloat32: boolean;
}

const GROUPS: Readonly<Record<string, string>> = {
  number: "integer decimal float",
  dated: "date timestamp timestamptz",
  nested: "list struct map",
};

export const ALL_PAIRS: KindPairs = () => true;
export const NO_PAIRS: KindPairs = () => false;

/** Reads `integer > decimal float; text <> number`: one way with `>`, both ways with `<>`. `*` is every kind. */
export function kindPairs(text: string): KindPairs {
  const kinds = (side: string): string[] =>
    side
      .trim()
      .split(/\s+/)
      .flatMap((word) => (GROUPS[word] ?? word).split(" "));
  const pairs = new Map<string, Set<string>>();
  const add = (from: string, to: string): unknown => pairs.get(from)?.add(to) ?? pairs.set(from, new Set([to]));
  for (const clause of text.split(";")) {
    const [left = "", right = ""] = clause.split(/<?>/);
    for (const from of kinds(left)) {
      for (const to of kinds(right)) {
        add(from, to);
        if (clause.includes("<>")) add(to, from);
      }
    }
  }
  return (from, to) => pairs.get(from)?.has(to) || pairs.get(from)?.has("*") || pairs.get("*")?.has(to) || false;
}

/** Dearer than any cast that the engine certainly makes. */
export const UNSURE_COST = 1e7;
/** What DuckDB takes off the price of a cast when an integer literal fits. */
const LITERAL_DISCOUNT = 90;

/** The price of passing `from` where the plain type `to` is wanted; `undefined` if the engine never does it. */
export function castCost(from: Operand, to: DataType, coercion: Coercion): number | undefined {
  const { type, literal } = from;
  const name = shortName(to);
  const price = coercion.costs[name] ?? coercion.costs.else;
  if (typeof literal === "string" && coercion.stringLiteralFits(to.kind))
    return coercion.literalCosts[name] ?? coercion.literalCosts.else;
  if (type.kind === "null") return price;
  if (type.kind === to.kind && isSameWidth(type, to)) return 0;
  if (typeof literal === "bigint" && coercion.integerLiteralsAdapt && holds(to, literal)) return price - LITERAL_DISCOUNT;
  if (typeof literal === "number" && coercion.pointLiteralsAdapt && to.kind === "decimal") return price + 1;
  if (type.kind === to.kind) return widens(type, to) ? price : undefined;
  if (coercion.implicit(type.kind, to.kind)) return price;
  return coercion.possible(type.kind, to.kind) ? UNSURE_COST + price : undefined;
}

function isSameWidth(a: DataType, b: DataType): boolean {
  if (a.kind === "integer" && b.kind === "integer")
    return !a.bits || !b.bits || (a.bits === b.bits && !a.unsigned === !b.unsigned);
  return a.kind !== "float" || b.kind !== "float" || !a.bits || a.bits === b.bits;
}

function widens(from: DataType, to: DataType): boolean {
  if (from.kind !== "integer" || to.kind !== "integer") return to.kind === "float" && to.bits === 64;
  return (from.bits ?? 0) < (to.bits ?? 0) && (!to.unsigned || !!from.unsigned);
}

/** Whether an integer literal is a value of this type. */
export function holds(type: DataType, value: bigint): boolean {
  if (type.kind !== "integer") return type.kind === "float";
  const bits = BigInt(type.bits ?? 128);
  return type.unsigned ? value >= 0n && value < 1n << bits : value >= -(1n << (bits - 1n)) && value < 1n << (bits - 1n);
}
