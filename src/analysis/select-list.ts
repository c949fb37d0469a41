import { entryOf } from "../dialects/scoping.js";
import type { Select, SelectItem, Star } from "../syntax/ast.js";
import { type Analysis, attribute, statementFact } from "./attribute.js";
import { binding, positionTarget } from "./binding.js";
import { type ColumnName, makeColumn, namedBy, passOn, UNKNOWN_RELATION } from "./columns.js";
import { regexArgument } from "./name-filters.js";
import { nameOfExpression, ownName } from "./output-names.js";
import type { Column, Origin, Relation } from "./relation.js";
import { itemAround } from "./scope.js";
import { expansion, type StarEntry } from "./stars.js";
import { likelyColumn } from "./suggestions.js";
import { renamedRows, rowsOf } from "./table-functions.js";

/** The select items that DuckDB's COLUMNS() repeats, each with its star. */
const repeatedItems = statementFact<ReadonlyMap<SelectItem, Star>>({
  onCycle: new Map(),
  compute(cx) {
    const stars = new Map<SelectItem, Star>();
    for (const node of cx.nodesOf("star")) {
      const item = node.columns === "each" ? itemAround(node, cx) : undefined;
      if (item) stars.set(item, node);
    }
    return stars;
  },
});

export function repeatingStar(item: SelectItem, cx: Analysis): Star | undefined {
  return item.expr.kind === "star" ? item.expr : cx.fact(repeatedItems).get(item);
}

/** In the alias of COLUMNS(), `\0` is the column's name and `\1` a group of the pattern. */
function repeatedName(entry: StarEntry, item: SelectItem, star: Star): ColumnName {
  if (!item.alias) return entry.name;
  const groups = regexArgument(star)?.exec(entry.name.name);
  const name = item.alias.text.replace(/\\([\d\\])/g, (_, code: string) =>
    code === "\\" ? code : code === "0" ? entry.name.name : (groups?.[Number(code)] ?? ""),
  );
  return name === "" ? entry.name : { name };
}

function starColumns(item: SelectItem, star: Star, select: Select, cx: Analysis): Relation {
  const { entries, open } = cx.get(expansion, star);
  const isBare = item.expr === star;
  const columns = entries.map((entry): Column => {
    const { column, replacement } = entry;
    if (isBare && column && entry.name === column && !replacement && !item.alias) return passOn(column, select, cx);
    const read: Origin = replacement
      ? { kind: "expression", expr: replacement }
      : column
        ? { kind: "passed", column }
        : { kind: "unknown" };
    const origin: Origin = isBare ? read : { kind: "repeated", expr: item.expr, column: makeColumn(entry.name, read, star, cx) };
    return makeColumn(repeatedName(entry, item, star), origin, select, cx);
  });
  // An unnested COLUMNS() may spread each struct further.
  const spreads = item.expr.kind === "call" && entryOf(cx.dialect.scoping.generators, item.expr.name) !== undefined;
  return spreads ? UNKNOWN_RELATION : { columns, open };
}

function generatedColumns(item: SelectItem, select: Select, cx: Analysis): Relation | undefined {
  const { expr } = item;
  const shape = expr.kind === "call" ? entryOf(cx.dialect.scoping.generators, expr.name) : undefined;
  if (expr.kind !== "call" || !shape) return item.aliases.length > 0 ? UNKNOWN_RELATION : undefined;
  const rows = rowsOf(expr, shape, select, cx);
  if (!rows) return undefined;
  if (shape.kind === "spread") {
    // An alias names the column of a list, and is dropped for the fields of a struct.
    return rows.open && item.alias ? { columns: renamedRows(rows, expr, [item.alias], select, cx), open: true } : rows;
  }
  const names = item.alias ? [item.alias] : item.aliases;
  return names.length > 0 ? { columns: renamedRows(rows, expr, names, select, cx), open: false } : rows;
}

function unaliasedName(item: SelectItem, select: Select, cx: Analysis): ColumnName {
  const { expr } = item;
  if (expr.kind === "column_ref") {
    const bound = cx.get(binding, expr);
    const name = nameOfExpression(expr, 0, cx);
    if (bound.kind === "absent") return { ...name, meant: likelyColumn(expr, bound)?.toLowerCase() };
    if (bound.kind === "builtin" && cx.dialect.scoping.unnamedColumns === "numbered") return { ...name, guessedName: true };
    return name;
  }
  if (expr.kind === "position_ref") {
    const column = cx.get(positionTarget, expr);
    if (column && cx.dialect.scoping.repeatedName === "renamed") return column;
  }
  const isUnnamed = (other: SelectItem): boolean => !other.alias && other.expr.kind !== "star" && !ownName(other.expr, cx);
  const numbered = cx.dialect.scoping.unnamedColumns === "numbered";
  return nameOfExpression(expr, numbered ? select.items.slice(0, select.items.indexOf(item)).filter(isUnnamed).length : 0, cx);
}

/** The output columns of one item of a select list: one, unless it is a star or a generator. */
export const itemColumns = attribute<SelectItem, Relation>({
  onCycle: UNKNOWN_RELATION,
  compute(item, cx) {
    const select = cx.parent(item);
    if (select?.kind !== "select") return UNKNOWN_RELATION;
    const star = repeatingStar(item, cx);
    const several = star ? starColumns(item, star, select, cx) : generatedColumns(item, select, cx);
    if (several) return several;
    const name = item.alias ? namedBy(item.alias, cx) : unaliasedName(item, select, cx);
    return { columns: [makeColumn(name, { kind: "expression", expr: item.expr }, select, cx)], open: false };
  },
});
