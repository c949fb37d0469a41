import type { BuiltIn } from "../../dialects/function-table.js";
import type { Call, Span } from "../../syntax/ast.js";
import { type DataType, guess, isCertain, isNested, listOf, UNKNOWN } from "../../types/data-type.js";
import { matchOverloads, resultOf } from "../../types/overloads.js";
import { type Signature, takesCount } from "../../types/signature.js";
import type { Inferrer, Value } from "./inferrer.js";
import { type Inference, problem, typeIn, type TypeProblem } from "./problem.js";
import { RESULT_RULES } from "./result-rules.js";

/** A built-in function or operator with its arguments. */
export interface Application {
  readonly builtIn: BuiltIn;
  /** The name or symbol as the user knows it. */
  readonly written: string;
  readonly args: readonly Value[];
  readonly at: Span;
  readonly call?: Call;
}

const WILDCARD_PATH = /^\$.*[.[]\*/;

/** `undefined` where no overload takes the arguments. */
function attempt(signatures: readonly Signature[], application: Application, inferrer: Inferrer): Inference | undefined {
  const { args } = application;
  const { coercion } = inferrer.typing;
  const matches = matchOverloads(signatures, args, coercion);
  if (matches.length === 0) return undefined;
  let found: TypeProblem | undefined;
  const rule = (name: string): DataType => {
    const inference = RESULT_RULES[name]?.(application, inferrer) ?? UNKNOWN;
    if (inference.kind === "problem" && matches.length === 1) found = inference;
    return typeIn(inference);
  };
  const type = resultOf(matches, { args, coercion, rule });
  const path = application.builtIn.wildcardPaths ? args[1]?.literal : undefined;
  return found ?? (typeof path === "string" && WILDCARD_PATH.test(path) ? listOf(type) : type);
}

function applyToCertain(application: Application, inferrer: Inferrer): Inference {
  const { builtIn, args, written, at, call } = application;
  const { judges, mayTakeMore } = inferrer.typing;
  const result = attempt(builtIn.signatures, application, inferrer);
  if (result) return result;
  const added = attempt(builtIn.oftenAdded, application, inferrer);
  const rejected = (found: TypeProblem): TypeProblem => (added ? { ...found, ifAdded: guess(typeIn(added)) } : found);
  const counted = builtIn.signatures.filter((signature) => takesCount(signature, args.length));
  if (counted.length === 0) {
    const mayFit = judges === "nothing" || (mayTakeMore && builtIn.signatures.some(({ required }) => required <= args.length));
    return call && !mayFit ? rejected(problem(at, { cause: "count", builtIn, count: args.length })) : UNKNOWN;
  }
  if (judges === "types") return rejected(problem(at, { cause: "overload", builtIn, written, args }));
  return guess(typeIn(attempt(counted, withArgs(application, args.map(blinded)), inferrer) ?? UNKNOWN));
}

function withArgs({ builtIn, written, at, call }: Application, args: readonly Value[]): Application {
  return { builtIn, written, args, at, call };
}

function blinded(value: Value): Value {
  return value.lambda ? value : { type: UNKNOWN, literal: undefined, at: value.at };
}

/** Chooses among the overloads. An argument whose type is a guess counts as unknown for the verdict, and helps to guess the result. */
export function apply(application: Application, inferrer: Inferrer): Inference {
  const { args } = application;
  if (!args.some((arg) => arg.type.guessed)) return applyToCertain(application, inferrer);
  const sure = applyToCertain(
    withArgs(
      application,
      args.map((arg) => (arg.type.guessed ? blinded(arg) : arg)),
    ),
    inferrer,
  );
  if (sure.kind === "problem" || (isCertain(sure) && !isNested(sure))) return sure;
  const likely = typeIn(applyToCertain(application, inferrer));
  return likely.kind === "unknown" ? sure : guess(likely);
}

/** Applies the built-in of that name, if the dialect has one. */
export function applyNamed(name: string, args: readonly Value[], at: Span, inferrer: Inferrer, written = name): Inference {
  const builtIn = inferrer.typing.functions.get(name);
  return builtIn ? apply({ builtIn, written, args, at }, inferrer) : UNKNOWN;
}
