import type { Expr, FromItem, Identifier, Star } from "../syntax/ast.js";
import type { DataType } from "../types/data-type.js";
import { type Analysis, attribute } from "./attribute.js";
import { binding } from "./binding.js";
import { type ColumnName, mayHaveUnlisted, namedBy, UNKNOWN_RELATION } from "./columns.js";
import { joinedColumns, sourcesOf } from "./joins.js";
import { nameFilter, stringValue } from "./name-filters.js";
import { keyOf } from "./names.js";
import type { Column, Relation } from "./relation.js";
import { resolveName, sourcesNamed } from "./resolve-name.js";
import { type Scope, scopeOf } from "./scope.js";
import { fieldColumns } from "./table-functions.js";
import { columnType, fieldType, typeOf } from "./types/index.js";

/** One column of a star: `column` is what it reads, and `replacement` what REPLACE puts in its place. */
export interface StarEntry {
  readonly name: ColumnName;
  readonly column: Column | undefined;
  readonly replacement?: Expr;
}

export interface Expansion {
  readonly entries: readonly StarEntry[];
  readonly open: boolean;
  /** Names in EXCLUDE, REPLACE or RENAME that the star certainly lacks. */
  readonly missing: readonly Identifier[];
  /** What it would expand to without its modifiers. */
  readonly input: Relation;
  /** Its qualifier names nothing, or there is no FROM for it. */
  readonly baseless: boolean;
}

function nearestItems(scope: Scope | undefined): readonly FromItem[] | undefined {
  let layer = scope;
  while (layer?.kind === "parameters") layer = layer.outer;
  if (layer?.kind === "items") return layer.items;
  if (layer?.kind !== "select" || layer.clause === "from") return undefined;
  return layer.select.from ? [layer.select.from] : [];
}

function fieldsOf(type: DataType, from: Expr | Column, star: Star, cx: Analysis): Relation {
  return type.kind === "struct" && type.fields
    ? { columns: fieldColumns(type.fields, [from], star, cx), open: false }
    : UNKNOWN_RELATION;
}

function qualifiedInput(star: Star, scope: Scope | undefined, cx: Analysis): Relation | undefined {
  const [named] = sourcesNamed(star.qualifier, scope, cx);
  if (named) {
    // BigQuery's WITH OFFSET is beside the element, not in it.
    const offset = "offset" in named.item && named.item.offset ? 1 : 0;
    return { columns: named.relation.columns.slice(0, named.relation.columns.length - offset), open: named.relation.open };
  }
  const bound = resolveName(star.qualifier, star, scope, cx);
  if (bound.kind === "absent") return undefined;
  if (bound.kind !== "column" && bound.kind !== "alias") return UNKNOWN_RELATION;
  let type = cx.get(columnType, bound.column);
  for (const field of bound.fields) {
    const inner = fieldType(type, field.text, cx.dialect);
    if (inner === "absent") return UNKNOWN_RELATION;
    type = inner;
  }
  return fieldsOf(type, bound.column, star, cx);
}

function inputOf(star: Star, cx: Analysis): Relation | undefined {
  if (star.of) {
    const bound = star.of.kind === "column_ref" ? cx.get(binding, star.of) : undefined;
    return bound?.kind === "row" ? bound.source.relation : fieldsOf(cx.get(typeOf, star.of), star.of, star, cx);
  }
  const scope = scopeOf(star, cx);
  if (star.qualifier.length > 0) return qualifiedInput(star, scope, cx);
  const items = nearestItems(scope);
  if (!items) return UNKNOWN_RELATION;
  const only = items[0];
  if (!only) return undefined;
  if (items.length === 1) return joinedColumns(only, cx);
  const relations = items.map((item) => joinedColumns(item, cx));
  return { columns: relations.flatMap(({ columns }) => columns), open: relations.some(({ open }) => open) };
}

/** The columns that a name in a modifier means; `undefined` for a nested field, which changes a column and removes none. */
function targetsOf(parts: readonly Identifier[], input: Relation, star: Star, cx: Analysis): readonly Column[] | undefined {
  const name = parts.at(-1);
  if (!name) return undefined;
  const key = keyOf(name, cx.dialect.scoping);
  const namesakes = input.columns.filter((column) => column.key === key || column.meant === key);
  if (parts.length === 1) return namesakes;
  const [named] = sourcesNamed(parts.slice(0, -1), scopeOf(star, cx), cx);
  if (!named) return undefined;
  const own = namesakes.filter((column) => named.relation.columns.includes(column));
  return own.length === 0 && namesakes.some((column) => column.origin.kind === "merged") ? undefined : own;
}

function picked(entries: readonly StarEntry[], filter: NonNullable<Star["filter"]>): readonly StarEntry[] | undefined {
  if (filter.by === "argument" && filter.pattern.kind === "list") {
    const names = filter.pattern.elements.map((element) => stringValue(element)?.toLowerCase());
    if (names.includes(undefined) || new Set(names).size < names.length) return undefined;
    return names.flatMap((name) => entries.filter((entry) => entry.column?.key === name));
  }
  const picks = nameFilter(filter);
  return picks && entries.filter((entry) => picks(entry.name.name));
}

/** The columns that a star stands for. */
export const expansion = attribute<Star, Expansion>({
  onCycle: { entries: [], open: true, missing: [], input: UNKNOWN_RELATION, baseless: false },
  compute(star, cx) {
    const input = inputOf(star, cx);
    if (!input) return { entries: [], open: true, missing: [], input: UNKNOWN_RELATION, baseless: true };
    let entries: readonly StarEntry[] = input.columns.map((column) => ({ name: column, column }));
    let { open } = input;
    if (!star.filter && star.exclude.length + star.replace.length + star.rename.length === 0)
      return { entries, open, missing: [], input, baseless: false };
    const missing: Identifier[] = [];
    const modify = (parts: readonly Identifier[], change: (entry: StarEntry) => StarEntry[], unlisted?: StarEntry): void => {
      const targets = targetsOf(parts, input, star, cx);
      const name = parts.at(-1);
      if (!targets || !name) open = true;
      else if (targets.length > 0)
        entries = entries.flatMap((entry) => (entry.column && targets.includes(entry.column) ? change(entry) : entry));
      else if (!mayHaveUnlisted(input, name, cx)) missing.push(name);
      else if (unlisted) entries = [...entries, unlisted];
    };

    for (const parts of star.exclude) modify(parts, () => []);
    for (const { alias, expr: replacement } of star.replace) {
      if (alias)
        modify([alias], (entry) => [{ ...entry, replacement }], { name: namedBy(alias, cx), column: undefined, replacement });
    }
    if (star.filter) {
      const kept = picked(entries, star.filter);
      open ||= !kept || entries.some((entry) => entry.name.guessedName);
      entries = kept ?? [];
    }
    for (const { from, to } of star.rename) {
      modify(from, (entry) => [{ ...entry, name: namedBy(to, cx) }], { name: namedBy(to, cx), column: undefined });
    }
    return { entries, open: open || missing.length > 0, missing, input, baseless: false };
  },
});

/** The relations that a star without a qualifier ranges over, for messages. */
export function sourcesUnder(star: Star, cx: Analysis): ReturnType<typeof sourcesOf> {
  return (nearestItems(scopeOf(star, cx)) ?? []).flatMap((item) => sourcesOf(item, cx));
}
