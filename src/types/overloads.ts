import { castCost, type Coercion, type Operand, UNSURE_COST } from "./coercion.js";
import * as T from "./data-type.js";
import type { DataType } from "./data-type.js";
import { type Pattern, shortName, type Signature, takesCount } from "./signature.js";
import { either, joinOperands, withoutLimits } from "./supertype.js";

/** An overload that takes the arguments, with what its variables stand for. */
export interface Match {
  readonly signature: Signature;
  readonly cost: number;
  readonly bound: ReadonlyMap<string, Operand>;
}

type Bound = Map<string, Operand>;

const UNKNOWN_OPERAND: Operand = { type: T.UNKNOWN };
/** A literal or a NULL goes to a nested or unmodelled type only where no plain one will have it. */
const LAST_RESORT = 5000;
const MANY_OVERLOADS = 4;

/** Operators have dozens of overloads and meet few kinds of operand. Each list of signatures belongs to one dialect. */
const winners = new WeakMap<readonly Signature[], Map<string, readonly Signature[]>>();

/** The overloads that the engine may choose: the cheapest, or all that fit where an argument is of unknown type. */
export function matchOverloads(signatures: readonly Signature[], args: readonly Operand[], coercion: Coercion): Match[] {
  if (signatures.length < MANY_OVERLOADS || args.length > 3 || args.some((arg) => arg.lambda || T.isNested(arg.type))) {
    return cheapest(signatures, args, coercion);
  }
  let known = winners.get(signatures);
  if (!known) winners.set(signatures, (known = new Map()));
  const key = args.map(keyOf).join();
  const matches = cheapest(known.get(key) ?? signatures, args, coercion);
  if (!known.has(key))
    known.set(
      key,
      matches.map(({ signature }) => signature),
    );
  return matches;
}

/** All of a plain operand that bears on the choice of an overload. */
function keyOf({ type, literal }: Operand): string {
  const size =
    typeof literal === "bigint" ? `${literal < 0n ? "-" : ""}${(literal < 0n ? ~literal : literal).toString(2).length}` : "";
  return `${shortName(type)} ${type.guessed} ${typeof literal} ${size}`;
}

function cheapest(signatures: readonly Signature[], args: readonly Operand[], coercion: Coercion): Match[] {
  const matches: Match[] = [];
  for (const signature of signatures) {
    const match = takesCount(signature, args.length) ? matchOne(signature, args, coercion) : undefined;
    if (match) matches.push(match);
  }
  if (matches.length < 2) return matches;
  const least = Math.min(...matches.map((match) => match.cost));
  const blind = args.some((arg) => arg.type.kind === "unknown" && !arg.lambda);
  return matches.filter(({ cost }) => cost === least || (blind && (cost < UNSURE_COST || least >= UNSURE_COST)));
}

function matchOne(signature: Signature, args: readonly Operand[], coercion: Coercion): Match | undefined {
  const bound: Bound = new Map();
  let cost = 0;
  for (let index = 0; index < args.length; index++) {
    const pattern = signature.takes[index] ?? signature.rest;
    const price = pattern && fit(args[index] as Operand, pattern, bound, coercion);
    if (price === undefined) return undefined;
    cost += price;
  }
  return { signature, cost, bound };
}

function fit(given: Operand, pattern: Pattern, bound: Bound, coercion: Coercion): number | undefined {
  if (pattern.kind === "lambda") {
    bound.set("R", given.lambda ? { type: given.type } : UNKNOWN_OPERAND);
    return 0;
  }
  const arg = given.lambda ? UNKNOWN_OPERAND : given;
  const { type } = arg;
  switch (pattern.kind) {
    case "variable":
      return bind(pattern.name, arg, bound, coercion) ? coercion.costs.variable : undefined;
    case "near": {
      const cost = fit(arg, pattern.to, bound, coercion);
      return cost === undefined ? undefined : cost + LAST_RESORT;
    }
    case "plain":
      return type.kind === "unknown" ? 0 : castCost(arg, pattern.type, coercion);
    case "number":
      return type.kind === "unknown" || T.isNumeric(type) ? 0 : castCost(arg, T.FLOAT64, coercion);
    case "list":
      if (type.kind === "list") return fitMember(type.element, pattern.element, bound, coercion);
      return fitShapeless(arg, "list", [pattern.element], bound, coercion);
    case "map": {
      if (type.kind !== "map") return fitShapeless(arg, "map", [pattern.key, pattern.value], bound, coercion);
      const key = fitMember(type.key, pattern.key, bound, coercion);
      return key === undefined ? undefined : fitMember(type.value, pattern.value, bound, coercion);
    }
    case "struct":
      if (type.kind !== "struct")
        return fitShapeless(arg, "struct", pattern.fields?.map((field) => field.type) ?? [], bound, coercion);
      pattern.fields?.forEach((field, index) => fitMember(type.fields?.[index]?.type ?? T.UNKNOWN, field.type, bound, coercion));
      return 0;
    case "other":
      return fitShapeless(arg, "unknown", [], bound, coercion);
    default:
      return coercion.costs.any;
  }
}

function fitMember(member: DataType, pattern: Pattern, bound: Bound, coercion: Coercion): number | undefined {
  const cost = fit({ type: member }, pattern, bound, coercion);
  // The engines take a little off for a match inside a list, so that `T[]` is preferred to `T`.
  if (cost !== undefined) return Math.max(0, cost - 1);
  return member.guessed ? UNSURE_COST : undefined;
}

/** Passes a value that does not have the wanted shape, and so says nothing of its members. */
function fitShapeless(
  arg: Operand,
  wanted: T.TypeKind,
  members: readonly Pattern[],
  bound: Bound,
  coercion: Coercion,
): number | undefined {
  const { kind } = arg.type;
  if (kind === "null" || (typeof arg.literal === "string" && coercion.stringLiteralFits(wanted)))
    return LAST_RESORT + coercion.costs.variable;
  if (kind !== "unknown" && !coercion.possible(kind, wanted)) return undefined;
  for (const member of members) fit(UNKNOWN_OPERAND, member, bound, coercion);
  return kind === "unknown" ? 0 : UNSURE_COST + LAST_RESORT;
}

function bind(name: string, arg: Operand, bound: Bound, coercion: Coercion): boolean {
  const before = bound.get(name);
  if (!before) bound.set(name, arg);
  else if (before.type.kind === "unknown" || arg.type.kind === "unknown") bound.set(name, UNKNOWN_OPERAND);
  else {
    const joined = joinOperands(before, arg, "list", coercion);
    if (!joined && T.isCertain(before.type) && T.isCertain(arg.type)) return false;
    bound.set(name, joined ?? UNKNOWN_OPERAND);
  }
  return true;
}

export interface Instantiation {
  readonly args: readonly Operand[];
  readonly coercion: Coercion;
  /** Works out an `@name` result. */
  readonly rule: (name: string) => DataType;
}

/** The type that a pattern stands for in one match. */
export function instantiate(pattern: Pattern, bound: Match["bound"], within: Instantiation): DataType {
  const of = (inner: Pattern): DataType => instantiate(inner, bound, within);
  const carried = (type: DataType = T.UNKNOWN): DataType => (within.coercion.exactDecimals ? type : withoutLimits(type));
  switch (pattern.kind) {
    case "plain":
      return pattern.type;
    case "variable":
      return carried(bound.get(pattern.name)?.type ?? T.NULL);
    case "argument":
      return carried(within.args[pattern.index]?.type);
    case "near":
      return T.guess(of(pattern.to));
    case "list":
      return T.listOf(of(pattern.element));
    case "map":
      return { kind: "map", key: of(pattern.key), value: of(pattern.value) };
    case "struct":
      return pattern.fields
        ? { kind: "struct", fields: pattern.fields.map(({ name, type }) => ({ name, type: of(type) })) }
        : { kind: "struct" };
    case "rule":
      return within.rule(pattern.name);
    default:
      return T.UNKNOWN;
  }
}

/** What all the matches agree on. A match that rests on a cast that the engine may not make gives a guess. */
export function resultOf(matches: readonly Match[], within: Instantiation): DataType {
  const agreed = agreedResult(matches, within);
  if (agreed.kind !== "unknown" || matches.length < 2) return agreed;
  return T.guess(
    agreedResult(
      matches.filter(({ signature }) => !signature.takes.some(isRare)),
      within,
    ),
  );
}

/** A value of unknown type is seldom one of these. */
function isRare(pattern: Pattern): boolean {
  return pattern.kind === "other" || pattern.kind === "near" || (pattern.kind === "plain" && pattern.type.kind === "binary");
}

function agreedResult(matches: readonly Match[], within: Instantiation): DataType {
  let result: DataType | undefined;
  for (const { signature, bound, cost } of matches) {
    const type = instantiate(signature.returns, bound, within);
    const sure = cost >= UNSURE_COST ? T.guess(type) : type;
    result = result ? either(result, sure) : sure;
    if (result.kind === "unknown") break;
  }
  return result ?? T.UNKNOWN;
}
