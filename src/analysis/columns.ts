import type { Identifier, Node } from "../syntax/ast.js";
import { type Analysis, statementFact } from "./attribute.js";
import { keyOf, storedName } from "./names.js";
import type { Column, Origin, Relation } from "./relation.js";

export const NO_COLUMNS: readonly Column[] = [];
export const UNKNOWN_RELATION: Relation = { columns: NO_COLUMNS, open: true };

export interface ColumnName {
  readonly name: string;
  readonly guessedName?: boolean;
  readonly meant?: string | undefined;
}

export function makeColumn({ name, guessedName = false, meant }: ColumnName, origin: Origin, owner: Node, cx: Analysis): Column {
  const root = origin.kind === "passed" ? rootOf(origin.column) : undefined;
  return { kind: "column", id: cx.freshId(), name, key: name.toLowerCase(), guessedName, meant, origin, root, owner };
}

export function namedBy(name: Identifier, cx: Analysis): ColumnName {
  return { name: storedName(name, cx.dialect.scoping) };
}

/** A name that the engine gives, such as FLATTEN's `value`. */
export function builtInName(text: string, cx: Analysis): ColumnName {
  return { name: storedName({ text, quoted: false }, cx.dialect.scoping) };
}

export function passOn(column: Column, owner: Node, cx: Analysis): Column {
  const { name, key, guessedName, meant, root = column } = column;
  return { kind: "column", id: cx.freshId(), name, key, guessedName, meant, origin: { kind: "passed", column }, root, owner };
}

function hasRepeats(columns: readonly Column[]): boolean {
  const keys = new Set<string>();
  for (let at = 0; at < columns.length; at++) if (keys.add((columns[at] as Column).key).size === at) return true;
  return false;
}

/** DuckDB calls a second `a` `a_1`. */
function renameRepeats(columns: readonly Column[], cx: Analysis): readonly Column[] {
  const taken = new Set<string>();
  return columns.map((column) => {
    let [name, key] = [column.name, column.key];
    for (let copy = 1; taken.has(key); copy++) [name, key] = [`${column.name}_${copy}`, `${column.key}_${copy}`];
    taken.add(key);
    return key === column.key ? column : makeColumn({ name, guessedName: column.guessedName }, column.origin, column.owner, cx);
  });
}

/** A query's result as a reader sees it: under an alias list, and with repeated names as the dialect leaves them. */
export function asReadBy(owner: Node, relation: Relation, aliases: readonly Identifier[], cx: Analysis): Relation {
  if (relation.open && aliases.length > 0) {
    // Positions cannot be told, so neither can which of the known names survive.
    return { columns: aliases.map((alias) => makeColumn(namedBy(alias, cx), { kind: "unknown" }, owner, cx)), open: true };
  }
  const columns = relation.columns.map((column, position) => {
    const alias = aliases[position];
    return alias ? makeColumn(namedBy(alias, cx), { kind: "passed", column }, owner, cx) : passOn(column, owner, cx);
  });
  // Surplus aliases are an error of their own; that their columns are missing would only follow from it.
  const open = relation.open || aliases.length > columns.length;
  const renames = cx.dialect.scoping.repeatedName === "renamed" && hasRepeats(columns);
  return { columns: renames ? renameRepeats(columns, cx) : columns, open };
}

// Not a WeakMap: the collector would keep each statement's whole tree until a full collection.
const relationIndexes = statementFact<Map<Relation, Map<string, Column[]>>>({ onCycle: new Map(), compute: () => new Map() });

function indexOf(relation: Relation, cx: Analysis): Map<string, Column[]> {
  const indexes = cx.fact(relationIndexes);
  const known = indexes.get(relation);
  if (known) return known;
  const index = new Map<string, Column[]>();
  const aliased: Column[] = [];
  relation.columns.forEach((column) => {
    if (!index.get(column.key)?.push(column)) index.set(column.key, [column]);
    if (column.meant) aliased.push(column);
  });
  for (const column of aliased) if (column.meant && !index.has(column.meant)) index.set(column.meant, [column]);
  indexes.set(relation, index);
  return index;
}

/** The column that this one is an unchanged copy of. */
export function rootOf(column: Column): Column {
  return column.root ?? column;
}

function caseIsCertain(column: Column): boolean {
  const { origin } = rootOf(column);
  return column.meant === undefined && (origin.kind !== "table" || origin.table.caseUncertain !== true);
}

/** Those of `candidates`, all filed under the name's key, that its letter case allows. */
export function matchingCase(candidates: readonly Column[], name: Identifier, cx: Analysis): readonly Column[] {
  const { scoping } = cx.dialect;
  if (scoping.caseMatters === "no" || candidates.length === 0) return candidates;
  if (scoping.caseMatters === "by-setting" && candidates.length === 1) return candidates;
  const stored = storedName(name, scoping);
  if (candidates.length === 1 && candidates[0]?.name === stored) return candidates;
  const exact = candidates.filter((column) => column.name === stored);
  if (exact.length > 0) return exact;
  return scoping.caseMatters === "by-setting" ? candidates : candidates.filter((column) => !caseIsCertain(column));
}

export function columnsNamed(relation: Relation, name: Identifier, cx: Analysis): readonly Column[] {
  return matchingCase(indexOf(relation, cx).get(keyOf(name, cx.dialect.scoping)) ?? NO_COLUMNS, name, cx);
}

const PLAIN_WORD = /^[a-z_][\w$]*$/i;

/** Whether a relation could have this name though we do not list it. */
export function mayHaveUnlisted(relation: Relation, name: Identifier, cx: Analysis): boolean {
  if (relation.open) return true;
  const couldBeMadeUp = cx.dialect.scoping.unnamedColumns === "function" || !PLAIN_WORD.test(name.text);
  return couldBeMadeUp && relation.columns.some((column) => column.guessedName && column.name !== "?column?");
}
