import type { Clause } from "../dialects/scoping.js";
import type { Comprehension, FromItem, Lambda, Node, Query, QueryBody, Select, SelectItem } from "../syntax/ast.js";
import { type Analysis, attribute } from "./attribute.js";

/** One layer of names around an expression. `outer` is the next layer out. */
export type Scope = { readonly outer: Scope | undefined } & (
  | { readonly kind: "parameters"; readonly binder: Lambda | Comprehension }
  /** `root` is the child of the select or query that holds the expression. */
  | { readonly kind: "select"; readonly select: Select; readonly clause: Clause; readonly root: Node }
  /** Some of a FROM clause: the sides of a join, or what precedes a lateral item. `doubtful`: the engine may not look here. */
  | { readonly kind: "items"; readonly items: readonly FromItem[]; readonly doubtful: boolean }
  /** ORDER BY after a set operation or VALUES. */
  | { readonly kind: "result"; readonly body: QueryBody }
  /** The way out of a subquery. */
  | { readonly kind: "boundary" }
);

export function innermostBody(query: Query): Exclude<QueryBody, Query> {
  let { body } = query;
  while (body.kind === "query") body = body.body;
  return body;
}

function clauseOf(child: Node, select: Select): Clause {
  if (child.kind === "select_item") return "select";
  if (child === select.from) return "from";
  if (child === select.groupBy) return "group";
  if (child === select.having) return "having";
  if (child === select.qualify) return "qualify";
  if (child.kind === "window") return "window";
  return select.distinctOn.some((expr) => expr === child) ? "order" : "where";
}

const STRUCTURE = new Set<Node["kind"]>([
  "query",
  "cte",
  "select",
  "set_operation",
  "derived_table",
  "table_function",
  "join",
  "join_group",
  "pivot",
  "unpivot",
  "opaque_table",
  "lambda",
  "comprehension",
]);

/** The FROM items to the left of `item`, as layers from the nearest out. */
function precedingItems(item: Node, doubtful: boolean, cx: Analysis): Scope | undefined {
  const lefts: FromItem[] = [];
  let child = item;
  let parent = cx.parent(child);
  for (; parent && parent.kind !== "select"; child = parent, parent = cx.parent(parent)) {
    if (parent.kind === "join" && parent.right === child) lefts.push(parent.left);
  }
  const outer = cx.get(scopeOfChild, child);
  return lefts.length > 0 ? { kind: "items", items: lefts, doubtful, outer } : outer;
}

function outsideFrom(item: Node, cx: Analysis): Scope | undefined {
  let child = item;
  for (let parent = cx.parent(child); parent && parent.kind !== "select"; parent = cx.parent(parent)) child = parent;
  return cx.get(scopeOfChild, child);
}

/** The scope of a node whose parent is one of STRUCTURE. */
const scopeOfChild = attribute<Node, Scope | undefined>({
  onCycle: undefined,
  compute(child, cx): Scope | undefined {
    const parent = cx.parent(child);
    const { scoping } = cx.dialect;
    switch (parent?.kind) {
      case undefined:
        return undefined;
      case "lambda":
        return { kind: "parameters", binder: parent, outer: scopeOf(parent, cx) };
      case "comprehension":
        return child === parent.source ? scopeOf(parent, cx) : { kind: "parameters", binder: parent, outer: scopeOf(parent, cx) };
      case "select":
        return {
          kind: "select",
          select: parent,
          clause: clauseOf(child, parent),
          root: child,
          outer: cx.get(beyondSelect, parent),
        };
      case "query": {
        if (child.kind !== "order_item") return scopeOf(parent, cx);
        const body = innermostBody(parent);
        const outer = beyond(parent, cx);
        return body.kind === "select"
          ? { kind: "select", select: body, clause: "order", root: child, outer }
          : { kind: "result", body, outer };
      }
      case "derived_table":
        return parent.lateral || scoping.implicitLateral ? precedingItems(parent, !parent.lateral, cx) : outsideFrom(parent, cx);
      case "table_function":
        return precedingItems(parent, false, cx);
      case "join": {
        if (child !== parent.on && child !== parent.match) return precedingItems(child, false, cx);
        const outer = scoping.joinSeesPastCommas ? precedingItems(parent, true, cx) : outsideFrom(parent, cx);
        return { kind: "items", items: [parent.left, parent.right], doubtful: false, outer };
      }
      case "pivot":
      case "unpivot":
        if (child === parent.source) return precedingItems(child, false, cx);
        return { kind: "items", items: [parent.source], doubtful: false, outer: precedingItems(parent, true, cx) };
      default:
        return parent && scopeOf(parent, cx);
    }
  },
});

function beyond(node: Node, cx: Analysis): Scope | undefined {
  const outer = scopeOf(node, cx);
  return outer && { kind: "boundary", outer };
}

const beyondSelect = attribute<Select, Scope | undefined>({ onCycle: undefined, compute: beyond });

/** The names that are visible at a node. */
export function scopeOf(node: Node, cx: Analysis): Scope | undefined {
  let child = node;
  for (let parent = cx.parent(child); parent && !STRUCTURE.has(parent.kind); parent = cx.parent(parent)) child = parent;
  return cx.get(scopeOfChild, child);
}

export type Place = Extract<Scope, { kind: "select" }>;

/** The select and the clause that a node stands in; none in LIMIT, VALUES or the ORDER BY of a set operation. */
export function placeOf(node: Node, cx: Analysis): Place | undefined {
  let child = node;
  for (let parent = cx.parent(child); parent; child = parent, parent = cx.parent(parent)) {
    if (parent.kind !== "select" && parent.kind !== "query") continue;
    const scope = parent.kind === "select" || child.kind === "order_item" ? cx.get(scopeOfChild, child) : undefined;
    return scope?.kind === "select" ? scope : undefined;
  }
  return undefined;
}

/** The select item that an expression is part of, within its own query. */
export function itemAround(node: Node, cx: Analysis): SelectItem | undefined {
  const root = placeOf(node, cx)?.root;
  return root?.kind === "select_item" ? root : undefined;
}

/** The nodes from the parent of `node` up to, but without, the select or query that it stands in. */
export function enclosing(node: Node, cx: Analysis): Node[] {
  const outer: Node[] = [];
  for (let parent = cx.parent(node); parent && parent.kind !== "select" && parent.kind !== "query"; parent = cx.parent(parent))
    outer.push(parent);
  return outer;
}

/** Whether its rows are the values of a SELECT AS VALUE, whose fields its readers see as columns. */
export function selectsValue(body: QueryBody): boolean {
  if (body.kind === "query") return selectsValue(body.body);
  return body.kind === "set_operation" ? body.operands.some(selectsValue) : body.kind === "select" && body.as === "value";
}
