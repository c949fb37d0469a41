import type { Join, Node, QueryBody, Select } from "../../syntax/ast.js";
import { isAggregated } from "../aggregation.js";
import { type Analysis, attribute, statementFact } from "../attribute.js";
import { conjuncts, equatedBy, plainColumn } from "../conditions.js";
import { MOSTLY } from "../facts.js";
import { filteredSide, makesRowsOddly, paddedSides, queryBehind, usingPairs } from "../from-items.js";
import { isLossless } from "../grain/casts.js";
import type { Column } from "../relation.js";
import type { ColumnSchema } from "../schema.js";
import { innermostBody } from "../scope.js";
import { type Pad, sideBehind } from "./padding.js";

/** See `ColumnFacts`. */
export interface Domains {
  /** The stored column that it is a copy of, and whether it has all of its rows. */
  readonly source?: ColumnSchema | undefined;
  readonly whole?: boolean;
  readonly within: readonly string[];
  readonly holds: readonly string[];
}

const NO_DOMAINS: Domains = { within: [], holds: [] };

function isCut(body: Node, cx: Analysis): boolean {
  for (let query = cx.parent(body); query?.kind === "query"; query = cx.parent(query))
    if (query.limit || query.offset) return true;
  return false;
}

/** Whether every row of `item` is still there, at least once, in `whole`. */
function survivesJoins(item: Node, whole: Node | undefined, cx: Analysis): boolean {
  for (let child = item; child !== whole;) {
    const join = cx.parent(child);
    if (join?.kind !== "join" || filteredSide(join)) return false;
    if (!paddedSides(join)[child === join.left ? "right" : "left"]) return false;
    child = join;
  }
  return true;
}

/** The tree keeps no trace of a sample, so the word alone has to raise the doubt. */
const maySample = statementFact<boolean>({
  onCycle: true,
  compute: (cx) => /\b(table)?sample\b/i.test(cx.statement.text),
});

function keepsEveryRow(select: Select, cx: Analysis): boolean {
  if (select.where || select.having || select.qualify || select.distinctOn.length > 0) return false;
  return !makesRowsOddly(select, cx) && !isCut(select, cx) && !cx.fact(maySample);
}

function copiedColumn({ origin }: Column, cx: Analysis): Column | undefined {
  if (origin.kind !== "expression") return origin.kind === "passed" ? origin.column : undefined;
  return plainColumn(origin.expr.kind === "cast" && isLossless(origin.expr, cx) ? origin.expr.operand : origin.expr, cx);
}

export const domains = attribute<Column, Domains>({
  onCycle: NO_DOMAINS,
  compute(column, cx): Domains {
    const { origin, owner } = column;
    if (origin.kind === "table") {
      const { within = [], holds = [] } = origin.column.facts ?? {};
      return { source: origin.column, whole: true, within, holds };
    }
    if (origin.kind === "set") {
      const { operation } = origin;
      const [first = NO_DOMAINS, ...others] = origin.columns.map((each) => (each ? cx.get(domains, each) : NO_DOMAINS));
      if (operation.operator !== "union") return { within: first.within, holds: [] };
      const within = first.within.filter((name) => others.every((other) => other.within.includes(name)));
      return { within, holds: isCut(operation, cx) ? [] : [...new Set([first, ...others].flatMap(({ holds }) => holds))] };
    }
    const copied = origin.kind === "merged" ? sideBehind(column) : copiedColumn(column, cx);
    const isPlain = owner.kind === "select" || owner.kind === "join" || copied?.owner === owner || queryBehind(owner, cx);
    if (!copied || !isPlain) return NO_DOMAINS;
    const inner = cx.get(domains, copied);
    const isWhole =
      owner.kind === "select"
        ? keepsEveryRow(owner, cx) && (copied.owner === owner || survivesJoins(copied.owner, owner.from, cx))
        : owner.kind !== "join" || survivesJoins(copied.owner, owner, cx);
    return isWhole ? inner : { source: inner.source, within: inner.within, holds: [] };
  },
});

/** A query without GROUP BY that aggregates, or that has no FROM, always gives a row. */
export function alwaysHasRow(body: QueryBody | undefined, cx: Analysis): boolean {
  const inner = body?.kind === "query" ? innermostBody(body) : body;
  if (inner?.kind !== "select" || inner.having || inner.qualify || inner.groupBy || isCut(inner, cx)) return false;
  return isAggregated(inner, cx) || (!inner.from && !inner.where && inner.items.every(({ expr }) => expr.kind === "literal"));
}

/** `proven` and `likely` hold for a row in which none of `by` is NULL. */
export interface Matching {
  readonly kind: "proven" | "likely" | "open";
  readonly by: readonly Column[];
}

const OPEN: Matching = { kind: "open", by: [] };

function pairsOf(join: Join, cx: Analysis): (readonly [Column | undefined, Column | undefined])[] {
  const written = conjuncts(join.on).filter((part) => part.kind !== "literal" || part.value !== "true");
  const compared = written.map((part) => {
    const [left, right] = equatedBy(part) ?? [];
    return [left && plainColumn(left, cx), right && plainColumn(right, cx)] as const;
  });
  return [...compared, ...usingPairs(join, cx)];
}

/** Whether a side of an outer join has a row for every row of the other. */
export function matchingOf({ join, side }: Pad, cx: Analysis): Matching {
  if (join.asof || join.match || join.natural || join.type === "positional") return OPEN;
  const pairs = pairsOf(join, cx);
  if (pairs.length === 0) return { kind: alwaysHasRow(queryBehind(side, cx), cx) ? "proven" : "likely", by: [] };
  const by: Column[] = [];
  // That each of several values is there does not prove that they are there together.
  let isProven = pairs.length === 1 && !cx.fact(maySample);
  for (const [first, second] of pairs) {
    const [own, other] = first?.owner === side ? [first, second] : [second, first];
    if (own?.owner !== side || !other || other.owner === side) return OPEN;
    const [{ holds, source, whole }, wanted] = [cx.get(domains, own), cx.get(domains, other)];
    const isCovered = (whole && source === wanted.source) || wanted.within.some((name) => holds.includes(name));
    if (!isCovered && !holds.some((name) => wanted.within.includes(MOSTLY + name))) return OPEN;
    isProven &&= isCovered;
    by.push(other);
  }
  return { kind: isProven ? "proven" : "likely", by };
}
