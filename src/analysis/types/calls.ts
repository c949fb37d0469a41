import type { BuiltIn } from "../../dialects/function-table.js";
import type { Call, Comprehension, Expr, Lambda } from "../../syntax/ast.js";
import { type DataType, guess, INT64, UNKNOWN } from "../../types/data-type.js";
import { instantiate, matchOverloads } from "../../types/overloads.js";
import type { Analysis } from "../attribute.js";
import { receiver } from "../binding.js";
import { contains } from "../walk.js";
import { apply } from "./apply.js";
import { arrayOf } from "./containers.js";
import { unmetDemand } from "./demands.js";
import type { Inferrer, Value } from "./inferrer.js";
import { type Inference, typeIn } from "./problem.js";
import { boundType } from "./references.js";

/** The built-in that a call means, with its facts on NULLs and repeated rows; `undefined` where it may be a user's function. */
export function builtInOf(call: Call, cx: Analysis): BuiltIn | undefined {
  const { functions, builtInQualifiers } = cx.dialect.typing;
  let { name } = call;
  if (call.qualifier.length > 0 && !isMethodCall(call, cx)) {
    const written = call.qualifier.map((part) => part.text.toLowerCase());
    const namespace = builtInQualifiers.includes(written.join("."))
      ? []
      : written.filter((part, at) => at > 0 || !builtInQualifiers.includes(part));
    name = [...namespace, name].join(".");
  }
  return (call.withinGroup.length > 0 ? functions.get(`${name}/within`) : undefined) ?? functions.get(name);
}

function isMethodCall(call: Call, cx: Analysis): boolean {
  const bound = cx.get(receiver, call);
  return bound !== undefined && bound.kind !== "unknown";
}

function argumentsOf(call: Call, builtIn: BuiltIn, inferrer: Inferrer, valueOf: (arg: Expr) => Value): Value[] {
  if (call.qualifier.length === 0 && !builtIn.takesOrdering) return call.args.map(valueOf);
  const bound = inferrer.cx.get(receiver, call);
  const own = bound && isMethodCall(call, inferrer.cx) ? [{ type: boundType(bound, inferrer), at: call }] : [];
  const ordered = builtIn.takesOrdering ? call.withinGroup.map((item) => inferrer.value(item.expr)) : [];
  return [...own, ...call.args.map(valueOf), ...ordered];
}

/** Whether the arguments that the engine sees are the ones written, in that order. */
function isPlain(call: Call, builtIn: BuiltIn): boolean {
  const spreads = (arg: Expr): boolean => arg.kind === "star" && arg.columns !== "each";
  const takesNames = builtIn.name.startsWith("struct_");
  if (call.args.some((arg) => spreads(arg) || (arg.kind === "named_argument" && !takesNames))) return false;
  return call.qualifier.length === 0 && (call.withinGroup.length === 0 || builtIn.takesOrdering);
}

function unpacks(call: Call): boolean {
  return call.args.some((arg) => contains(arg, (node) => node.kind === "star" && node.columns === "unpacked"));
}

export function callType(call: Call, inferrer: Inferrer): Inference {
  const { cx, typing } = inferrer;
  const builtIn = builtInOf(call, cx);
  if (!builtIn || call.retyped || cx.parent(call)?.kind === "table_function") return UNKNOWN;
  const args = argumentsOf(call, builtIn, inferrer, inferrer.value);
  const result = apply({ builtIn, written: call.name, args, at: call, call }, inferrer);
  // PostgreSQL reads `name(row)` as a field of the row.
  const mayBeField = typing.flatArrays && args.length === 1 && args[0]?.type.kind === "struct";
  if (!isPlain(call, builtIn) || mayBeField) return typeIn(result);
  if (result.kind === "problem") return unpacks(call) ? UNKNOWN : result;
  // A scalar function of NULL is NULL, whatever its other arguments.
  const isVoid = builtIn.kind === "scalar" && args.some(({ type }) => type.kind === "null");
  const unmet = isVoid ? undefined : unmetDemand(builtIn, call, inferrer);
  const badFilter = call.filter && inferrer.badCondition(call.filter);
  return unmet ?? badFilter ?? (result.kind === "list" ? (result.guessed ? result : arrayOf(result.element, inferrer)) : result);
}

/** The type that a function hands to a parameter of its lambda. */
export function parameterType(binder: Lambda | Comprehension, index: number, inferrer: Inferrer): DataType {
  if (binder.kind === "comprehension") {
    const source = inferrer.typeOf(binder.source);
    return index > 0 ? INT64 : source.kind === "list" ? source.element : UNKNOWN;
  }
  const {
    cx,
    typing: { coercion },
  } = inferrer;
  const call = cx.parent(binder);
  const builtIn = call?.kind === "call" ? builtInOf(call, cx) : undefined;
  if (call?.kind !== "call" || !builtIn) return UNKNOWN;
  const args = argumentsOf(call, builtIn, inferrer, (arg) =>
    arg.kind === "lambda" ? { type: UNKNOWN, lambda: true, at: arg } : inferrer.value(arg),
  );
  const [match, rival] = matchOverloads(builtIn.signatures, args, coercion);
  const lambda = match?.signature.takes[args.findIndex((arg) => arg.at === binder)];
  const pattern = lambda?.kind === "lambda" ? lambda.parameters[index] : undefined;
  if (!match || !pattern) return UNKNOWN;
  const type = instantiate(pattern, match.bound, { args, coercion, rule: () => UNKNOWN });
  return rival ? guess(type) : type;
}
