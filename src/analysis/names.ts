import type { Scoping } from "../dialects/scoping.js";
import type { Identifier } from "../syntax/ast.js";
import { isAscii } from "../words.js";

function cutToBytes(name: string, limit: number | undefined): string {
  if (limit === undefined || name.length * 3 <= limit) return name;
  return name.slice(0, isAscii(name) ? limit : new TextEncoder().encodeInto(name, new Uint8Array(limit)).read);
}

/** A name as the warehouse would store it. */
export function storedName(name: Pick<Identifier, "text" | "quoted">, scoping: Scoping): string {
  const folds = scoping.foldsTo !== "nothing" && (!name.quoted || scoping.foldsQuotedNames);
  const folded = !folds ? name.text : scoping.foldsTo === "lower" ? name.text.toLowerCase() : name.text.toUpperCase();
  return cutToBytes(folded, scoping.nameLimit);
}

/** What names are filed under. Two names that differ only in case share it, in every dialect. */
export function keyOf(name: Pick<Identifier, "text">, scoping: Scoping): string {
  return cutToBytes(name.text.toLowerCase(), scoping.nameLimit);
}

export function mayBeSameName(a: Identifier, b: Identifier, scoping: Scoping): boolean {
  return a.text === b.text || keyOf(a, scoping) === keyOf(b, scoping);
}

export function isSameName(a: Identifier, b: Identifier, scoping: Scoping): boolean {
  return scoping.caseMatters === "no" ? mayBeSameName(a, b, scoping) : storedName(a, scoping) === storedName(b, scoping);
}

export function dotted(parts: readonly Identifier[]): string {
  return parts.map((part) => part.text).join(".");
}
