import type { ColumnRef, Expr, Node, Select } from "../syntax/ast.js";
import { groupKeys, isAggregated, walkOutsideAggregates } from "./aggregation.js";
import { type Analysis, attribute } from "./attribute.js";
import { binding } from "./binding.js";
import { output } from "./output.js";
import type { Column } from "./relation.js";
import { innermostBody } from "./scope.js";
import { expansion } from "./stars.js";
import { walk } from "./walk.js";

/** The input columns behind a select's grouping keys. Engines differ on which expressions are equal, so none are compared. */
export interface Grouped {
  /** Keys of their own, perhaps under a cast. */
  readonly whole: ReadonlySet<Column>;
  /** Those, and the ones that are only part of a key. */
  readonly touched: ReadonlySet<Column>;
}

/** A USING column and its two sides stand for one another. */
function withTwins(column: Column): Column[] {
  const { origin } = column;
  return origin.kind === "merged"
    ? [column, ...[origin.left, origin.right].flatMap((side) => (side ? withTwins(side) : []))]
    : [column];
}

function isThinWrapper(node: Node): boolean {
  return ["column_ref", "cast", "unary", "field", "row", "star"].includes(node.kind);
}

export const groupedColumns = attribute<Select, Grouped | undefined>({
  onCycle: undefined,
  compute(select, cx) {
    const keys = cx.get(groupKeys, select);
    if (!keys) return undefined;
    const whole = new Set<Column>();
    const touched = new Set<Column>();
    let certain = true;
    const addInput = (column: Column, isWhole: boolean): void => {
      for (const twin of withTwins(column)) {
        touched.add(twin);
        if (isWhole) whole.add(twin);
      }
    };
    const addOutput = ({ origin }: Column, isWhole: boolean): void => {
      if (origin.kind === "passed") addInput(origin.column, isWhole);
      else if (origin.kind === "expression") addExpression(origin.expr, isWhole);
      else certain = false;
    };
    const addReference = (ref: ColumnRef, isWhole: boolean): void => {
      const bound = cx.get(binding, ref);
      if (bound.kind === "column") addInput(bound.column, isWhole);
      else if (bound.kind === "alias") addOutput(bound.column, isWhole);
      else if (bound.kind !== "builtin" && bound.kind !== "parameter") certain = false;
    };
    const addExpression = (expr: Expr, isWhole: boolean): void => {
      if (expr.kind === "column_ref") return addReference(expr, isWhole);
      const nodes: Node[] = [];
      walk(expr, (node) => nodes.push(node) > 0);
      // An engine may simplify a key such as `coalesce(a)` to the column.
      const isThin = nodes.every(
        (node) => isThinWrapper(node) || (node.kind === "call" && /^(coalesce|identity|if|iff)$/.test(node.name)),
      );
      for (const node of nodes) {
        if (node.kind === "column_ref") addReference(node, isWhole && isThin);
        else if (node.kind === "position_ref" || node.kind === "star" || node.kind === "opaque") certain = false;
        else if (node.kind === "call" && node.qualifier.length > 0 && cx.dialect.scoping.methodCalls) certain = false;
      }
    };
    for (const key of keys) {
      if (key.kind === "column") addOutput(key, true);
      else addExpression(key, true);
      // Where a key is both a column and an alias, an engine may read it either way.
      const name =
        key.kind === "column_ref" && key.parts.length === 1 && !cx.dialect.scoping.aliasesOnlyBare ? key.parts[0] : undefined;
      const namesake = name && select.items.find((item) => item.alias?.text.toLowerCase() === name.text.toLowerCase());
      if (namesake) addExpression(namesake.expr, true);
    }
    return certain ? { whole, touched } : undefined;
  },
});

function mayDependOnKey(column: Column, grouped: Grouped, cx: Analysis): boolean {
  if (cx.dialect.scoping.rejectsUngrouped !== "unless-key") return false;
  return withTwins(column).some(({ origin, owner }) => {
    const stored = origin.kind === "passed" && owner.kind === "table" ? origin.column : undefined;
    const read = stored?.owner === owner ? stored.origin : origin;
    return read.kind === "table" && !read.table.keyless && [...grouped.whole].some((key) => key.owner === owner);
  });
}

export interface Ungrouped {
  readonly at: Expr;
  readonly column: Column;
}

/** The parts of a select that are evaluated after grouping. */
function lateParts(select: Select, cx: Analysis): Node[] {
  const query = cx.parent(select);
  const order = query?.kind === "query" && innermostBody(query) === select ? query.orderBy : [];
  return [
    ...select.items,
    ...select.distinctOn,
    ...order,
    ...[select.having, select.qualify].filter((part) => part !== undefined),
  ];
}

/** The columns that a grouped select reads outside an aggregate though no key determines them. */
export const ungrouped = attribute<Select, readonly Ungrouped[]>({
  onCycle: [],
  compute(select, cx) {
    if (cx.dialect.scoping.rejectsUngrouped === "never" || select.groupBy?.all || !isAggregated(select, cx)) return [];
    const grouped = cx.get(groupedColumns, select);
    if (!grouped) return [];
    const found = new Map<Column, Expr>();
    const judge = (at: Expr, column: Column, isAlone: boolean): void => {
      const covered = isAlone ? grouped.whole : grouped.touched;
      if (withTwins(column).some((twin) => covered.has(twin)) || mayDependOnKey(column, grouped, cx)) return;
      const earlier = found.get(column);
      if (!earlier || at.start < earlier.start) found.set(column, at);
    };
    const outputNames = new Set(cx.get(output, select).columns.map((column) => column.key));
    for (const part of lateParts(select, cx)) {
      walkOutsideAggregates(part, cx, (node) => {
        if (part.kind === "select_item" && node === part.expr && node.kind === "star") {
          for (const { column, replacement } of cx.get(expansion, node).entries) {
            if (column && !replacement && column.owner !== node) judge(node, column, true);
          }
        }
        const bound = node.kind === "column_ref" ? cx.get(binding, node) : undefined;
        if (node.kind !== "column_ref" || bound?.kind !== "column" || bound.depth > 0) return;
        const mayBeAlias =
          node.parts.length === 1 &&
          !cx.dialect.scoping.aliasesOnlyBare &&
          (part.kind === "select_item"
            ? select.items.some((item) => item !== part && item.alias?.text.toLowerCase() === bound.column.key)
            : outputNames.has(bound.column.key));
        if (!mayBeAlias)
          judge(node, bound.column, part.kind === "select_item" && part.expr === node && bound.fields.length === 0);
      });
    }
    return [...found].map(([column, at]) => ({ at, column }));
  },
});
