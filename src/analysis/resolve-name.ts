import { flatMap } from "../lists.js";
import type { FromItem, Identifier, Node, QueryBody } from "../syntax/ast.js";
import { aliasVisibility, findAlias } from "./aliases.js";
import type { Analysis } from "./attribute.js";
import { columnsNamed, mayHaveUnlisted, rootOf } from "./columns.js";
import { findUnqualified, isPastMerge, mayHaveUnlistedIn, sourcesOf } from "./joins.js";
import { keyOf, mayBeSameName } from "./names.js";
import { output } from "./output.js";
import type { Binding, Column, Source } from "./relation.js";
import type { Place, Scope } from "./scope.js";
import { columnType } from "./types/index.js";

export const UNKNOWN_BINDING: Binding = { kind: "unknown" };
const NO_FIELDS: readonly Identifier[] = [];
const MADE_UP_ALIAS = /^(unnamed_subquery\d*|values(list)?|\*values\*|__auto_generated_subquery_name)$/i;
const NO_ITEMS: readonly FromItem[] = [];

/** One name on its way out through the scopes. */
interface Search {
  readonly parts: readonly Identifier[];
  readonly first: Identifier;
  readonly node: Node;
  depth: number;
  /** Some relation on the way may have the name unlisted. */
  unsure: boolean;
  /** The relation that the qualifier names, if it lacks the column. */
  qualified: Source | undefined;
  readonly searched: Source[];
}

function itemsOf(scope: Scope): readonly FromItem[] {
  if (scope.kind === "items") return scope.items;
  return scope.kind === "select" && scope.clause !== "from" && scope.select.from ? [scope.select.from] : NO_ITEMS;
}

function answersTo(source: Source, qualifier: readonly Identifier[], cx: Analysis): boolean {
  const last = qualifier[qualifier.length - 1];
  if (!source.name || !last || !mayBeSameName(source.name, last, cx.dialect.scoping)) return false;
  if (qualifier.length === 1) return true;
  const { item } = source;
  if (item.kind !== "table" || item.alias?.name) return false;
  // DuckDB lets `db.table` stand for `db.main.table`, so a written part may match at any place.
  const written = item.parts.slice(0, -1);
  const isWritten = (part: Identifier): boolean => written.some((other) => mayBeSameName(other, part, cx.dialect.scoping));
  return written.length < 2
    ? written.length === 0 || qualifier.slice(0, -1).some(isWritten) || qualifier.length === 2
    : qualifier.slice(0, -1).every(isWritten);
}

/** The relations that a qualifier names, in the nearest scope that has any. */
export function sourcesNamed(qualifier: readonly Identifier[], scope: Scope | undefined, cx: Analysis): readonly Source[] {
  for (let layer = scope; layer; layer = layer.outer) {
    const named = flatMap(itemsOf(layer), (item) => sourcesOf(item, cx).filter((source) => answersTo(source, qualifier, cx)));
    if (named.length > 0) return named;
  }
  return [];
}

function areOneValue(candidates: readonly Column[], cx: Analysis): boolean {
  const valueOf = (column: Column): Column | string => {
    const root = rootOf(column);
    // A column selected twice may be spelt two ways, so a plain reference counts as the same value.
    return root.origin.kind === "table" || (root.origin.kind === "expression" && root.origin.expr.kind === "column_ref")
      ? "reference"
      : root;
  };
  const [first] = candidates;
  return (
    cx.dialect.scoping.repeatedName !== "ambiguous" &&
    first !== undefined &&
    candidates.every((column) => column.owner === first.owner && valueOf(column) === valueOf(first))
  );
}

function mergedAmong(candidates: readonly Column[], cx: Analysis): readonly Column[] {
  return cx.dialect.scoping.usingHidesOthers && candidates.length > 1
    ? candidates.filter((column) => column.origin.kind === "merged")
    : [];
}

/** Whether the engine certainly refuses to choose between these. */
export function areAmbiguous(candidates: readonly Column[], cx: Analysis): boolean {
  const { scoping } = cx.dialect;
  if (candidates.length < 2 || !scoping.rejectsAmbiguity || mergedAmong(candidates, cx).length > 0 || areOneValue(candidates, cx))
    return false;
  if (scoping.usingPrefersLeft && candidates.some((column) => isPastMerge(column, cx))) return false;
  return candidates.every(
    (column) => !column.guessedName && !column.meant && (scoping.caseMatters === "no" || column.name === candidates[0]?.name),
  );
}

function choose(candidates: readonly Column[], fields: readonly Identifier[], search: Search, cx: Analysis): Binding {
  const merged = candidates.length > 1 ? mergedAmong(candidates, cx) : candidates;
  const { 0: column, length } = merged.length > 0 ? merged : candidates;
  if (column && length === 1) return { kind: "column", column, fields, depth: search.depth };
  return areAmbiguous(candidates, cx) ? { kind: "ambiguous", candidates } : UNKNOWN_BINDING;
}

function findQualified(items: readonly FromItem[], search: Search, cx: Analysis): Binding | undefined {
  const { parts, depth } = search;
  for (let length = Math.min(parts.length - 1, 3); length > 0; length--) {
    const name = parts[length];
    const qualifier = parts.slice(0, length);
    const sources = flatMap(items, (item) => sourcesOf(item, cx));
    for (let at = 0; at < sources.length; at++) {
      const source = sources[at] as Source;
      if (!name || !answersTo(source, qualifier, cx)) continue;
      const found = columnsNamed(source.relation, name, cx);
      if (found.length > 0) return choose(found, parts.slice(length + 1), search, cx);
      const isFlattened = source.element && !source.relation.columns.includes(source.element);
      if (source.element && !isFlattened) return { kind: "column", column: source.element, fields: parts.slice(length), depth };
      if (mayHaveUnlisted(source.relation, name, cx)) return { kind: "unknown", within: source };
      search.qualified ??= source;
    }
  }
  return undefined;
}

function findRow(items: readonly FromItem[], search: Search, cx: Analysis): Binding | undefined {
  for (const item of items) {
    const source = sourcesOf(item, cx).find((candidate) => answersTo(candidate, search.parts, cx));
    if (source?.element) return { kind: "column", column: source.element, fields: NO_FIELDS, depth: search.depth };
    if (!source) continue;
    // PostgreSQL's one-column function is its value, and not a row of one.
    const [only, second] = source.item.kind === "table_function" ? source.relation.columns : [];
    if (only && !second)
      return cx.dialect.scoping.dottedFields
        ? UNKNOWN_BINDING
        : { kind: "column", column: only, fields: NO_FIELDS, depth: search.depth };
    return { kind: "row", source, depth: search.depth };
  }
  return undefined;
}

function findInItems(items: readonly FromItem[], search: Search, cx: Analysis): Binding | undefined {
  const { parts, first } = search;
  const { dottedFields, rowValues } = cx.dialect.scoping;
  const early =
    parts.length > 1 ? findQualified(items, search, cx) : rowValues === "preferred" ? findRow(items, search, cx) : undefined;
  if (early) return early;
  if (parts.length > 1 && !dottedFields) return undefined;
  const only = items[0];
  const found =
    only && items.length === 1 ? findUnqualified(only, first, cx) : flatMap(items, (item) => findUnqualified(item, first, cx));
  if (found.length === 0) return undefined;
  // `t.c`, where t is both a table without c and a column, is a field only if that column has fields.
  if (search.qualified && !found.some((column) => mayHaveFields(column, cx))) return undefined;
  return choose(found, parts.length > 1 ? parts.slice(1) : NO_FIELDS, search, cx);
}

function mayHaveFields(column: Column, cx: Analysis): boolean {
  return ["unknown", "struct", "map", "json", "list"].includes(cx.get(columnType, column).kind);
}

/** Records a layer that does not list the name. */
function passOver(items: readonly FromItem[], search: Search, cx: Analysis): void {
  const { parts, first } = search;
  for (const item of items) {
    const sources = sourcesOf(item, cx);
    search.searched.push(...sources);
    if (search.qualified) continue;
    const second = parts[1];
    // The engine names an unaliased subquery or file itself.
    const mayBeNamed = ({ name, item: { kind } }: Source): boolean =>
      !name && second !== undefined && (kind === "opaque_table" || MADE_UP_ALIAS.test(first.text));
    search.unsure ||=
      sources.some(mayBeNamed) || ((!second || cx.dialect.scoping.dottedFields) && mayHaveUnlistedIn(item, first, cx));
  }
}

function isSameColumn(alias: Column, bound: Binding): boolean {
  const { origin } = alias;
  if (bound.kind !== "column") return false;
  if (origin.kind === "passed") return origin.column === bound.column;
  return (
    origin.kind === "expression" &&
    origin.expr.kind === "column_ref" &&
    origin.expr.parts.at(-1)?.text.toLowerCase() === bound.column.key
  );
}

function findInSelect(place: Place, search: Search, cx: Analysis): Binding | undefined {
  const { parts, first } = search;
  const { aliasQualifier, dottedFields } = cx.dialect.scoping;
  const items = itemsOf(place);
  const bound = findInItems(items, search, cx);
  const visibility = aliasVisibility(search.node, place, cx);
  if (visibility === "none" || (bound && bound.kind !== "ambiguous" && (visibility === "fallback" || parts.length > 1)))
    return bound;

  const isPrefixed = parts.length > 1 && first.text.toLowerCase() === aliasQualifier;
  const [name = first, ...fields] = isPrefixed ? parts.slice(1) : parts;
  const alias = fields.length === 0 || dottedFields ? findAlias(name, place, cx) : undefined;
  if (!alias || (search.qualified && !isPrefixed && alias !== "unclear" && !mayHaveFields(alias, cx))) return bound;
  if (alias === "unclear") return UNKNOWN_BINDING;
  if (bound && isSameColumn(alias, bound)) return bound;
  const columnMayWin =
    visibility !== "preferred" && (bound ? bound.kind !== "ambiguous" : items.some((item) => mayHaveUnlistedIn(item, name, cx)));
  return columnMayWin ? UNKNOWN_BINDING : { kind: "alias", column: alias, fields };
}

function operandsKnow(body: QueryBody, search: Search, cx: Analysis): boolean {
  if (body.kind === "query") return operandsKnow(body.body, search, cx);
  if (body.kind === "set_operation") return body.operands.some((operand) => operandsKnow(operand, search, cx));
  if (body.kind !== "select") return body.kind === "opaque";
  const place: Scope = { kind: "select", select: body, clause: "order", root: search.node, outer: undefined };
  return resolveName(search.parts, search.node, place, cx).kind !== "absent";
}

function findInResult(body: QueryBody, search: Search, cx: Analysis): Binding | undefined {
  const relation = cx.get(output, body);
  const [column] = columnsNamed(relation, search.first, cx);
  if (column) return { kind: "alias", column, fields: search.parts.slice(1) };
  const mayBeThere =
    mayHaveUnlisted(relation, search.first, cx) || (cx.dialect.scoping.setOrderSeesOperands && operandsKnow(body, search, cx));
  return mayBeThere ? UNKNOWN_BINDING : undefined;
}

function findInLayer(scope: Scope, search: Search, cx: Analysis): Binding | undefined {
  switch (scope.kind) {
    case "boundary":
      search.depth++;
      return undefined;
    case "parameters": {
      const key = keyOf(search.first, cx.dialect.scoping);
      const index = scope.binder.parameters.findIndex((parameter) => keyOf(parameter, cx.dialect.scoping) === key);
      return index < 0 ? undefined : { kind: "parameter", binder: scope.binder, index, fields: search.parts.slice(1) };
    }
    case "result":
      return findInResult(scope.body, search, cx);
    case "select":
      return findInSelect(scope, search, cx);
    case "items": {
      const bound = findInItems(scope.items, search, cx);
      return scope.doubtful && bound?.kind === "ambiguous" ? UNKNOWN_BINDING : bound;
    }
  }
}

/** What a dotted name means at `node`. */
export function resolveName(parts: readonly Identifier[], node: Node, scope: Scope | undefined, cx: Analysis): Binding {
  const first = parts[0];
  if (!first) return UNKNOWN_BINDING;
  const search: Search = { parts, first, node, depth: 0, unsure: false, qualified: undefined, searched: [] };
  let row: Binding | undefined;
  for (let layer = scope; layer; layer = layer.outer) {
    const bound = findInLayer(layer, search, cx);
    // A nearer relation of unknown columns would win over this one.
    if (bound) return search.unsure ? UNKNOWN_BINDING : bound;
    const items = itemsOf(layer);
    passOver(items, search, cx);
    if (cx.dialect.scoping.rowValues !== "none") row ??= findRow(items, search, cx);
  }
  if (search.unsure) return UNKNOWN_BINDING;
  if (row) return row;
  if (search.qualified) return { kind: "absent", missing: "column", searched: [search.qualified] };
  return { kind: "absent", missing: parts.length > 1 ? "qualifier" : "column", searched: search.searched };
}
