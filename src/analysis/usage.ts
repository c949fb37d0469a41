import type { Clause } from "../dialects/scoping.js";
import type { Node, Query } from "../syntax/ast.js";
import { groupKeys, ordinalOf } from "./aggregation.js";
import { type Analysis, statementFact } from "./attribute.js";
import { binding, positionTarget, receiver } from "./binding.js";
import { rootOf } from "./columns.js";
import { unreadCteAround } from "./ctes.js";
import { joinedColumns, mergedColumns } from "./joins.js";
import { countsRows, lineage } from "./lineage.js";
import { output } from "./output.js";
import type { Binding, Column } from "./relation.js";
import { enclosing, placeOf } from "./scope.js";
import { sourceOf } from "./sources.js";
import { expansion } from "./stars.js";
import type { Influence, InputColumn } from "./summary.js";

/** How a statement uses its inputs besides taking values from them. */
export interface Usage {
  readonly influences: readonly (InputColumn & { readonly influence: Influence })[];
  /** The columns without which the statement would break or change. */
  readonly named: readonly InputColumn[];
}

type Use = (columns: readonly (Column | undefined)[], influence?: Influence) => void;

const BY_CLAUSE: Partial<Record<Clause, Influence>> = {
  where: "filter",
  having: "filter",
  qualify: "filter",
  group: "group",
  order: "sort",
};

function influenceAt(node: Node, cx: Analysis): Influence | undefined {
  let child = node;
  for (const outer of enclosing(node, cx)) {
    if (outer.kind === "select_item" && cx.parent(outer)?.kind === "select") return undefined;
    if (outer.kind === "window") return child.kind === "order_item" ? "sort" : "group";
    if (outer.kind === "call" && child.kind === "order_item") return "sort";
    if (outer.kind === "call" && child === outer.filter) return "filter";
    if (outer.kind === "pivot_column") return "group";
    if (outer.kind === "table_function") return undefined;
    if (outer.kind === "join") return child === outer.on || child === outer.match ? "join" : undefined;
    child = outer;
  }
  const place = placeOf(node, cx);
  return place && BY_CLAUSE[place.clause];
}

function columnsOfBinding(bound: Binding | undefined): readonly Column[] {
  if (bound?.kind === "column" || bound?.kind === "alias") return [bound.column];
  if (bound?.kind === "ambiguous") return bound.candidates;
  return bound?.kind === "row" ? bound.source.relation.columns : [];
}

function useQuery(query: Query, use: Use, cx: Analysis): void {
  const parent = cx.parent(query);
  const { columns } = cx.get(output, query);
  if (query.orderBy.length > 0)
    use(
      query.orderBy.map(({ expr }) => columns[(ordinalOf(expr) ?? 0) - 1]),
      "sort",
    );
  const isValue =
    parent?.kind === "in" || parent?.kind === "quantified" || (parent?.kind === "subquery" && parent.use !== "exists");
  if (isValue) use(columns, influenceAt(parent, cx));
  else if (parent?.kind === "cte" && parent.columns.length > 0) use(columns);
}

function useNode(node: Node, use: Use, cx: Analysis): void {
  switch (node.kind) {
    case "column_ref":
      return use(columnsOfBinding(cx.get(binding, node)), influenceAt(node, cx));
    case "select_item":
    case "literal":
      return;
    case "call":
      return node.qualifier.length > 0 ? use(columnsOfBinding(cx.get(receiver, node)), influenceAt(node, cx)) : undefined;
    case "position_ref":
      return use([cx.get(positionTarget, node)], influenceAt(node, cx));
    case "star": {
      const parent = cx.parent(node);
      if (parent?.kind === "call" && countsRows(node, parent.name)) return;
      const isPlain = parent?.kind === "select_item" && !node.filter;
      if (isPlain && node.exclude.length + node.rename.length + node.replace.length === 0) return;
      const { entries, input } = cx.get(expansion, node);
      const untouched = new Set(
        isPlain ? entries.filter((entry) => entry.name === entry.column && !entry.replacement).map(({ column }) => column) : [],
      );
      return isPlain
        ? use(input.columns.filter((column) => !untouched.has(column)))
        : use(
            entries.map(({ column }) => column),
            influenceAt(node, cx),
          );
    }
    case "join":
      if (!node.natural && node.using.length === 0) return;
      return use(
        cx.get(mergedColumns, node).flatMap(({ origin }) => (origin.kind === "merged" ? [origin.left, origin.right] : [])),
        "join",
      );
    case "select":
      if (node.distinct && node.distinctOn.length === 0) use(cx.get(output, node).columns);
      return node.groupBy ? use(cx.get(groupKeys, node)?.filter((key) => key.kind === "column") ?? [], "group") : undefined;
    case "set_operation":
      if (node.byName && node.all) return;
      return node.operands.forEach((operand, at) =>
        use(cx.get(output, operand).columns, node.operator !== "union" && at > 0 ? "filter" : undefined),
      );
    case "query":
      return useQuery(node, use, cx);
    case "pivot":
    case "opaque_table":
      return node.source ? use(joinedColumns(node.source, cx).columns) : undefined;
    case "table":
    case "derived_table": {
      const { relation, element } = sourceOf(node, cx);
      return use(element ? [element] : relation.columns.slice(0, node.alias?.columns.length ?? 0));
    }
    default:
      return;
  }
}

function inputsOf(groups: readonly ReadonlySet<Column>[], cx: Analysis): InputColumn[] {
  const inputs: InputColumn[] = [];
  const seen = new Map<string, Set<string>>();
  const add = ({ table, column }: InputColumn): void => {
    let names = seen.get(table);
    if (!names) seen.set(table, (names = new Set()));
    if (names.size < names.add(column).size) inputs.push({ table, column });
  };
  for (const group of groups) group.forEach((column) => cx.get(lineage, column).edges.forEach(add));
  return inputs;
}

export const usage = statementFact<Usage>({
  onCycle: { influences: [], named: [] },
  compute(cx) {
    const used = new Map<Influence | undefined, Set<Column>>();
    let current: Node = cx.statement.query;
    const use: Use = (columns, influence) => {
      if (columns.length === 0) return;
      const effect = influence && unreadCteAround(current, cx) ? undefined : influence;
      let group = used.get(effect);
      if (!group) used.set(effect, (group = new Set()));
      for (let at = 0; at < columns.length; at++) {
        const column = columns[at];
        if (column) group.add(rootOf(column));
      }
    };
    for (let at = 0; at < cx.nodes.length; at++) useNode((current = cx.nodes[at] as Node), use, cx);
    const influences: Usage["influences"][number][] = [];
    used.forEach((columns, influence) => {
      if (influence) for (const { table, column } of inputsOf([columns], cx)) influences.push({ table, column, influence });
    });
    return { influences, named: inputsOf([...used.values()], cx) };
  },
});
