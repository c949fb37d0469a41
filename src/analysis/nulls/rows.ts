import { flatMap } from "../../lists.js";
import type { Expr, Join, Select } from "../../syntax/ast.js";
import { groupKeys, ordinalOf } from "../aggregation.js";
import { type Analysis, attribute } from "../attribute.js";
import { binding } from "../binding.js";
import { conjuncts, notNullWhen, type Term } from "../conditions.js";
import type { NullCause, Nullability } from "../facts.js";
import { joinSite, labelOf, makesRowsOddly } from "../from-items.js";
import type { Column } from "../relation.js";
import type { LeafItem } from "../sources.js";
import { columnRefsIn } from "../walk.js";
import { nullability } from "./index.js";
import { matchingOf } from "./matching.js";
import { knowing, type Known, NO_PADDING, NOTHING_KNOWN, type Pad, padding, type Padding, sideBehind } from "./padding.js";
import { type Subtotals, subtotalsOf } from "./subtotals.js";
import { causedBy, causeOf, either, isSameCause, NEVER, UNTOLD } from "./values.js";

/** The rows over which an expression is evaluated. */
export interface Rows {
  readonly padding: Padding;
  readonly known: Known;
  /** What WHERE alone shows: aggregates and windows see rows that HAVING and QUALIFY go on to drop. */
  readonly knownEarly: Known;
  /** Whether an aggregate may be taken over no rows at all. */
  readonly groups: "filled" | "may-be-empty" | "unknown";
  readonly subtotals?: Subtotals | undefined;
  /** It has no rows, or makes them in a way that we do not follow. */
  readonly odd?: boolean;
}

export const NO_ROWS: Rows = { padding: NO_PADDING, known: NOTHING_KNOWN, knownEarly: NOTHING_KNOWN, groups: "unknown" };

export const rowsOf = attribute<Select, Rows>({
  onCycle: { ...NO_ROWS, odd: true },
  compute(select, cx) {
    const joins = cx.get(padding, select);
    const knownEarly = knowing(NOTHING_KNOWN, select.where ? notNullWhen(select.where, true, cx) : [], joins);
    const late = flatMap([select.having, select.qualify], (filter) => (filter ? notNullWhen(filter, true, cx) : []));
    const subtotals = subtotalsOf(select, cx);
    const odd = makesRowsOddly(select, cx) || isEmptied(select, cx);
    const keys = select.groupBy ? cx.get(groupKeys, select) : [];
    // GROUP BY ALL passes over constants, and may be left with no key.
    const hasKey = keys?.some((key) => !select.groupBy?.all || (key.kind === "column" && readsColumn(key, cx)));
    const groups = !keys || subtotals || (!hasKey && select.having) ? "unknown" : hasKey ? "filled" : "may-be-empty";
    return { padding: joins, knownEarly, known: knowing(knownEarly, late, joins), groups, subtotals, odd };
  },
});

/** `where false` and `limit 0` are how a model, or a branch of a UNION, only declares its columns. */
function isEmptied(select: Select, cx: Analysis): boolean {
  const query = cx.parent(select);
  const isFalse = (part: Expr): boolean =>
    /^(false|1\s*=\s*[02]|0\s*=\s*1)$/i.test(part.end - part.start < 9 ? cx.textOf(part) : "");
  return (
    conjuncts(select.where).some(isFalse) ||
    (query?.kind === "query" && query.limit !== undefined && ordinalOf(query.limit) === 0)
  );
}

function readsColumn({ origin }: Column, cx: Analysis): boolean {
  return origin.kind !== "expression" || columnRefsIn(origin.expr).some((ref) => cx.get(binding, ref).kind === "column");
}

export function rowsWith({ padding, knownEarly, groups, odd }: Rows, known: Known, subtotals: Subtotals | undefined): Rows {
  return { padding, knownEarly, known, groups, subtotals, odd };
}

export function assuming(rows: Rows, terms: readonly Term[]): Rows {
  return terms.length === 0 ? rows : rowsWith(rows, knowing(rows.known, terms, rows.padding), rows.subtotals);
}

const joinCause = attribute<Join, NullCause | undefined>({
  onCycle: undefined,
  compute: (join, cx) => causedBy("join", joinSite(join, cx)),
});

const matchingsOfJoin = attribute<Join, Map<Pad, ReturnType<typeof matchingOf>>>({
  onCycle: new Map(),
  compute: () => new Map(),
});

/** Whether a side may be missing from these rows: `never`, `unknown`, or `nullable` where we have reason to think so. */
export function absence(pad: Pad, rows: Rows, cx: Analysis): Nullability["kind"] {
  if (rows.known.present.has(pad)) return "never";
  const matchings = cx.get(matchingsOfJoin, pad.join);
  const matching = matchings.get(pad) ?? matchingOf(pad, cx);
  matchings.set(pad, matching);
  if (matching.kind === "open") return "nullable";
  // The other side of a full join is missing only from rows that have this one.
  const other = matching.by.map((column) => nullsOfInput(column, rows, cx, pad.join)).reduce(either, NEVER);
  if (causeOf(other)) return "nullable";
  return other.kind === "never" && matching.kind === "proven" ? "never" : "unknown";
}

/** A NULL that came in upstream is gone once a column that it also empties is known to have a value. */
function isRuledOut(column: Column, cause: NullCause, { known, padding }: Rows, cx: Analysis): boolean {
  if (cause.kind !== "join" && cause.kind !== "grouping") return false;
  const sharesIt = (term: Term): boolean =>
    typeof term !== "string" && term.owner === column.owner && isSameCause(cause, causeOf(cx.get(nullability, term)));
  if (known.terms.size + padding.vouched.size === 0) return false;
  return [...known.terms].some(sharesIt) || [...padding.vouched].some(sharesIt);
}

/** Of a column of the FROM clause as the select sees it. With `before`, as that join finds it. */
export function nullsOfInput(column: Column, rows: Rows, cx: Analysis, before?: Join): Nullability {
  const pads = rows.padding.pads.get(column.owner);
  if (!pads) return UNTOLD;
  if (rows.known.terms.has(column)) return NEVER;
  const { origin } = column;
  const behind = sideBehind(column);
  if (behind) return nullsOfInput(behind, rows, cx, before);
  let nulls: Nullability;
  if (origin.kind === "merged") {
    nulls = [origin.left, origin.right].map((side) => (side ? nullsOfInput(side, rows, cx, origin.join) : UNTOLD)).reduce(either);
  } else {
    nulls = rows.padding.vouched.has(column) ? NEVER : cx.get(nullability, column);
    const cause = causeOf(nulls);
    if (cause && isRuledOut(column, cause, rows, cx)) nulls = UNTOLD;
  }
  for (let at = 0; at < pads.length; at++) {
    const pad = pads[at] as Pad;
    if (before && pad.join.start <= before.start && pad.join.end >= before.end) break;
    const kind = absence(pad, rows, cx);
    if (kind === "unknown") nulls = either(nulls, UNTOLD);
    if (kind !== "nullable") continue;
    const name = origin.kind === "merged" ? column.name : `${labelOf(column.owner as LeafItem, cx)}.${column.name}`;
    return { kind, cause: cx.get(joinCause, pad.join), path: [name] };
  }
  return nulls;
}

/** Of `coalesce(a.id, b.id)` over a full join, which leaves out one side or the other but never both. */
export function nullsOfBothSides(columns: readonly Column[], rows: Rows, cx: Analysis): Nullability | undefined {
  const [first, ...others] = columns;
  const outermost = (column: Column | undefined): Pad | undefined => column && rows.padding.pads.get(column.owner)?.at(-1);
  const pad = outermost(first);
  const opposite = others.find((column) => outermost(column)?.join === pad?.join && outermost(column) !== pad);
  if (!first || !pad || !opposite) return undefined;
  const sides = [first, opposite].map((column) => nullsOfInput(column, rows, cx, pad.join));
  return sides.every(({ kind }) => kind === "never") ? NEVER : UNTOLD;
}
