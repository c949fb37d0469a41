import { type DataType, UNKNOWN } from "../types/data-type.js";

const QUOTED = /^(?:"(.*)"|`(.*)`|\[(.*)\])$/s;

/** People write a column's name in YAML with and without its quotes. */
export function unquoted(name: string): string {
  const match = QUOTED.exec(name.trim());
  return match ? (match[1]?.replaceAll('""', '"') ?? match[2] ?? match[3] ?? "") : name.trim();
}

function looseKey(name: string): string {
  return (/\W/.test(name) ? unquoted(name).normalize() : name).toLowerCase();
}

function firstBy<Column>(columns: readonly Column[], keyOf: (column: Column) => string): Map<string, Column> {
  const index = new Map<string, Column>();
  columns.toReversed().forEach((column) => index.set(keyOf(column), column));
  return index;
}

/** Looks names up as dbt's docs pair YAML with the catalog: the first with the exact name, else in any letter case. */
export function columnFinder<Column extends { readonly name: string }>(
  columns: readonly Column[],
): (name: string) => Column | undefined {
  if (columns.length === 0) return () => undefined;
  let exact: Map<string, Column> | undefined;
  let loose: Map<string, Column> | undefined;
  let next = 0;
  let asked = false;
  return (name) => {
    // Most callers ask for the same columns in the same order, which needs no index.
    if (!exact && columns[next]?.name === name) return columns[next++];
    // Nor does a single question.
    const found = exact || asked ? undefined : columns.find((column) => column.name === name);
    asked = true;
    if (found) return found;
    exact ??= firstBy(columns, (column) => column.name);
    return exact.get(name) ?? (loose ??= firstBy(columns, (column) => looseKey(column.name))).get(looseKey(name));
  };
}

/** `items[].sku`, `items.sku` and `payload:sku` all name a field of a column. */
export function fieldPath(name: string): string[] {
  return name
    .replace(/\[(\d*|\*)\]/g, "")
    .split(/[.:]/)
    .map(unquoted);
}

/** The type at a path into a value, through lists. `undefined` only where a struct certainly lacks the field. */
export function fieldType(type: DataType, path: readonly string[]): DataType | undefined {
  const [name, ...rest] = path;
  if (name === undefined) return type;
  if (type.guessed) return UNKNOWN;
  if (type.kind === "list") return fieldType(type.element, path);
  if (type.kind !== "struct" || !type.fields || type.fields.some((field) => field.name === "")) return UNKNOWN;
  const field = columnFinder(type.fields)(name);
  if (field) return fieldType(field.type, rest);
  // Spark cuts a long struct short in its catalog: "... 12 more fields".
  return type.fields.some((other) => other.name.startsWith("...")) ? UNKNOWN : undefined;
}
