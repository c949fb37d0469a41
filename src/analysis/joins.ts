import { flatMap } from "../lists.js";
import type { FromItem, Identifier, Join } from "../syntax/ast.js";
import { type Analysis, attribute } from "./attribute.js";
import { columnsNamed, makeColumn, matchingCase, mayHaveUnlisted, namedBy, NO_COLUMNS } from "./columns.js";
import { keyOf } from "./names.js";
import type { Column, Relation, Source } from "./relation.js";
import { sourceOf } from "./sources.js";

/** The sides whose columns a join hands on. */
function visibleSides(join: Join): readonly FromItem[] {
  if (join.type === "semi" || join.type === "anti") return [join.left];
  if (join.type === "right_semi" || join.type === "right_anti") return [join.right];
  return [join.left, join.right];
}

const joinSources = attribute<Join, readonly Source[]>({
  onCycle: [],
  compute(join, cx) {
    const sources = flatMap(visibleSides(join), (side) => sourcesOf(side, cx));
    if (!join.usingAlias) return sources;
    return [...sources, { item: join, name: join.usingAlias, relation: { columns: cx.get(mergedColumns, join), open: false } }];
  },
});

/** The relations of a FROM item that a qualifier can name. */
export function sourcesOf(item: FromItem, cx: Analysis): readonly Source[] {
  return item.kind === "join" ? cx.get(joinSources, item) : [sourceOf(item, cx)];
}

export function mayHaveUnlistedIn(item: FromItem, name: Identifier, cx: Analysis): boolean {
  return sourcesOf(item, cx).some(({ relation }) => mayHaveUnlisted(relation, name, cx));
}

function naturalColumns(join: Join, cx: Analysis): Column[] {
  const right = new Map(joinedColumns(join.right, cx).columns.map((column) => [column.key, column]));
  return joinedColumns(join.left, cx).columns.flatMap((left) => {
    const twin = right.get(left.key);
    const isShared = twin && (cx.dialect.scoping.caseMatters !== "yes" || twin.name === left.name);
    return isShared ? [makeColumn(left, { kind: "merged", join, left, right: twin }, join, cx)] : [];
  });
}

/** The columns that USING or NATURAL makes one. */
export const mergedColumns = attribute<Join, readonly Column[]>({
  onCycle: NO_COLUMNS,
  compute(join, cx) {
    if (join.natural) return naturalColumns(join, cx);
    return join.using.map((name) => {
      const [left] = findUnqualified(join.left, name, cx);
      const [right] = findUnqualified(join.right, name, cx);
      return makeColumn(namedBy(name, cx), { kind: "merged", join, left, right }, join, cx);
    });
  },
});

function isMerging(join: Join): boolean {
  return (join.natural || join.using.length > 0) && visibleSides(join).length === 2;
}

/** Whether a USING or NATURAL join stands over this column's relation. */
export function isPastMerge({ owner }: Column, cx: Analysis): boolean {
  for (let join = cx.parent(owner); join?.kind === "join"; join = cx.parent(join)) if (isMerging(join)) return true;
  return false;
}

/** Every column of a FROM item that a bare name could mean. */
export function findUnqualified(item: FromItem, name: Identifier, cx: Analysis): readonly Column[] {
  if (item.kind !== "join") return columnsNamed(sourceOf(item, cx).relation, name, cx);
  if (isMerging(item)) {
    const key = keyOf(name, cx.dialect.scoping);
    const merged = matchingCase(
      cx.get(mergedColumns, item).filter((column) => column.key === key),
      name,
      cx,
    );
    if (merged.length > 0) return merged.slice(0, 1);
  }
  let found = NO_COLUMNS;
  for (const side of visibleSides(item)) {
    if (found.length > 0 && cx.dialect.scoping.usingPrefersLeft && isMerging(item)) break;
    const more = findUnqualified(side, name, cx);
    if (more.length > 0) found = found.length > 0 ? [...found, ...more] : more;
  }
  return found;
}

/** What `*` expands to over a FROM item. */
export function joinedColumns(item: FromItem, cx: Analysis): Relation {
  if (item.kind !== "join") return sourceOf(item, cx).relation;
  const sides = visibleSides(item).map((side) => joinedColumns(side, cx));
  const open = sides.some((side) => side.open);
  const columns = flatMap(sides, (side) => side.columns);
  if (!isMerging(item)) return { columns, open };

  const merged = cx.get(mergedColumns, item);
  const replacements = new Map<Column | undefined, Column | undefined>();
  for (const column of merged) {
    if (column.origin.kind !== "merged") continue;
    const inPlace = column.origin.left !== undefined && !cx.dialect.scoping.usingColumnsFirst;
    replacements.set(column.origin.right, undefined).set(column.origin.left, inPlace ? column : undefined);
  }
  const rest = columns.flatMap((column) => (replacements.has(column) ? (replacements.get(column) ?? []) : column));
  return { columns: [...merged.filter((column) => !rest.includes(column)), ...rest], open };
}
