import type { Nullability, NullCause, NullKind, Site } from "../facts.js";

export const NEVER: Nullability = { kind: "never" };
export const UNTOLD: Nullability = { kind: "unknown" };
export const NULLABLE: Nullability = { kind: "nullable" };

const LONGEST_PATH = 8;

export function causeOf(nulls: Nullability): NullCause | undefined {
  return nulls.kind === "nullable" ? nulls.cause : undefined;
}

export function isSameCause(a: NullCause | undefined, b: NullCause | undefined): boolean {
  return a !== undefined && a.text === b?.text && a.model === b.model;
}

export function causedBy(kind: NullKind, { span, text }: Site): NullCause {
  return { kind, span, text };
}

/** The better the evidence, the higher. */
function rank(nulls: Nullability): number {
  if (nulls.kind !== "nullable") return nulls.kind === "never" ? 0 : 1;
  if (!nulls.cause) return 2;
  return nulls.cause.kind === "cleaning" ? 3 : nulls.cause.kind === "join" ? 5 : 4;
}

/** Of a value that is NULL when either is. */
export function either(a: Nullability, b: Nullability): Nullability {
  return rank(b) > rank(a) ? b : a;
}

/** Of a value that is NULL only when all are. Fallbacks that fail for different reasons are no evidence that all fail at once. */
export function all(parts: readonly Nullability[]): Nullability {
  const first = parts[0] ?? UNTOLD;
  if (parts.some(({ kind }) => kind === "never")) return NEVER;
  if (parts.some(({ kind }) => kind === "unknown")) return UNTOLD;
  return parts.every((part) => isSameCause(causeOf(first), causeOf(part))) ? first : NULLABLE;
}

export function withoutCause(nulls: Nullability): Nullability {
  return causeOf(nulls) ? UNTOLD : nulls;
}

/** The same NULL, one column further on. A long path loses its middle. */
export function through(nulls: Nullability, step: () => string): Nullability {
  if (nulls.kind !== "nullable" || !nulls.cause) return nulls;
  const { path = [] } = nulls;
  const name = step();
  if (path.at(-1) === name) return nulls;
  const kept = path.length < LONGEST_PATH ? path : path.toSpliced(3, 2, "...");
  return { kind: "nullable", cause: nulls.cause, path: kept.toSpliced(kept.length, 0, name) };
}
