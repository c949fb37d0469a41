import { flatMap } from "../lists.js";
import type { Cte, Identifier, Node, Query, Table } from "../syntax/ast.js";
import { type Analysis, attribute, statementFact } from "./attribute.js";
import { isSameName, keyOf } from "./names.js";
import { innermostBody } from "./scope.js";

export type CteReference =
  /** `recursive`: the reference is inside the CTE, and sees the rows of the step before. */
  | { readonly kind: "cte"; readonly cte: Cte; readonly recursive: boolean }
  /** It may be a CTE or a table: the name is defined twice, later, or in another letter case. */
  | { readonly kind: "doubtful" };

const ctesByName = attribute<Query, ReadonlyMap<string, readonly Cte[]>>({
  onCycle: new Map(),
  compute(query, cx) {
    const named = new Map<string, Cte[]>();
    for (const cte of query.ctes) {
      const key = keyOf(cte.name, cx.dialect.scoping);
      if (!named.get(key)?.push(cte)) named.set(key, [cte]);
    }
    return named;
  },
});

export function namesakesOf(name: Identifier, query: Query, cx: Analysis): readonly Cte[] {
  return cx.get(ctesByName, query).get(keyOf(name, cx.dialect.scoping)) ?? [];
}

function refersToItself(table: Table, cte: Cte, query: Query, cx: Analysis): boolean {
  const body = innermostBody(cte.query);
  if (body.kind !== "set_operation") return false;
  const anchor = body.operands[0];
  const inAnchor =
    anchor !== undefined && table.start >= anchor.start && table.end <= anchor.end && anchor.kind !== "set_operation";
  return !inAnchor && (query.recursive || !cx.dialect.scoping.recursionNeedsKeyword);
}

function cteName(table: Table, cx: Analysis): Identifier | undefined {
  const { 0: first, 1: second } = table.parts;
  if (!second) return first;
  return table.parts.length === 2 && first?.text.toLowerCase() === cx.dialect.scoping.cteQualifier ? second : undefined;
}

/** The CTE that a name in FROM means, if any. */
export const cteReference = attribute<Table, CteReference | undefined>({
  onCycle: undefined,
  compute(table, cx) {
    const name = cteName(table, cx);
    if (!name) return undefined;
    const { scoping } = cx.dialect;
    let doubtful = false;
    let child: Node = table;
    for (let query = cx.parent(child); query; child = query, query = cx.parent(query)) {
      if (query.kind !== "query" || query.ctes.length === 0) continue;
      const namesakes = namesakesOf(name, query, cx);
      const exact = namesakes.filter((cte) => isSameName(cte.name, name, scoping));
      const cte = exact[0];
      if (exact.length > 1 || (!cte && namesakes.length > 0 && scoping.caseMatters !== "yes")) return { kind: "doubtful" };
      if (!cte) continue;
      if (cte === child) {
        if (refersToItself(table, cte, query, cx)) return { kind: "cte", cte, recursive: true };
      } else if (child.kind !== "cte" || query.ctes.indexOf(cte) < query.ctes.indexOf(child)) {
        return { kind: "cte", cte, recursive: false };
      } else {
        doubtful ||= query.recursive || scoping.ctesSeeLaterOnes;
      }
    }
    return doubtful ? { kind: "doubtful" } : undefined;
  },
});

/** The CTEs that read their own rows. */
export const recursiveCtes = statementFact<ReadonlySet<Cte>>({
  onCycle: new Set(),
  compute(cx) {
    const references = cx.nodesOf("table").map((table) => cx.get(cteReference, table));
    return new Set(flatMap(references, (reference) => (reference?.kind === "cte" && reference.recursive ? [reference.cte] : [])));
  },
});

function cteAround(node: Node, cx: Analysis): Cte | undefined {
  let parent = cx.parent(node);
  while (parent && parent.kind !== "cte") parent = cx.parent(parent);
  return parent;
}

/** The CTEs that the statement's result does not depend on. */
export const unreadCtes = statementFact<ReadonlySet<Cte>>({
  onCycle: new Set(),
  compute(cx) {
    const unread = new Set(cx.nodesOf("cte"));
    if (unread.size === 0) return unread;
    const readBy = new Map<Cte | undefined, Cte[]>();
    for (const node of cx.nodesOf("table")) {
      const reference = cx.get(cteReference, node);
      if (reference?.kind !== "cte") continue;
      const reader = cteAround(node, cx);
      const read = readBy.get(reader);
      if (read) read.push(reference.cte);
      else readBy.set(reader, [reference.cte]);
    }
    const pending = [...(readBy.get(undefined) ?? [])];
    for (let cte = pending.pop(); cte; cte = pending.pop()) {
      if (unread.delete(cte)) for (const next of readBy.get(cte) ?? []) pending.push(next);
    }
    return unread;
  },
});

/** The unread CTE that a node is part of. */
export function unreadCteAround(node: Node, cx: Analysis): Cte | undefined {
  const unread = cx.fact(unreadCtes);
  if (unread.size === 0) return undefined;
  const cte = node.kind === "cte" ? undefined : cteAround(node, cx);
  return cte && unread.has(cte) ? cte : undefined;
}
