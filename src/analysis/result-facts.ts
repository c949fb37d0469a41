import { flatMap } from "../lists.js";
import type { Select, Span } from "../syntax/ast.js";
import { type Analysis, statementFact } from "./attribute.js";
import { classes } from "./classes/index.js";
import { rootOf } from "./columns.js";
import { unreadCteAround } from "./ctes.js";
import { type ColumnFacts, type Grain, type LooseJoin, NO_GRAIN, plainFacts } from "./facts.js";
import { grain } from "./grain/index.js";
import { mapGrain } from "./grain/mapping.js";
import { selectGrain } from "./grain/select.js";
import { nullability } from "./nulls/index.js";
import { domains } from "./nulls/matching.js";
import type { Column, Relation } from "./relation.js";
import { tableTarget } from "./table-target.js";

const readsReferences = statementFact<boolean>({
  onCycle: true,
  compute: (cx) =>
    cx.nodesOf("table").some((table) => {
      const target = cx.get(tableTarget, table);
      return target.kind === "found" && target.table.columns.some(({ facts }) => facts?.within ?? facts?.holds);
    }),
});

/** All that a reader of a column can know of its values. */
export function factsOf(column: Column, cx: Analysis): ColumnFacts {
  const nulls = cx.get(nullability, column);
  const references = cx.fact(readsReferences);
  if (!references && !cx.options.treatments) return plainFacts(nulls);
  const { within = [], holds = [] } = references ? cx.get(domains, column) : {};
  return {
    nulls: nulls.kind === "unknown" ? undefined : nulls,
    within: within.length > 0 ? within : undefined,
    holds: holds.length > 0 ? holds : undefined,
    classes: cx.options.treatments && cx.get(classes, column),
  };
}

/** The grain of the statement's result, by name. A name that the result has twice says nothing. */
export function resultGrain({ columns }: Relation, cx: Analysis): Grain<string> {
  const own = cx.get(grain, cx.statement.query);
  if (own === NO_GRAIN) return NO_GRAIN;
  const named = new Map<string, Column | undefined>();
  columns.forEach((column) => named.set(column.key, named.has(column.key) || column.guessedName ? undefined : column));
  return mapGrain(own, (column) => (named.get(column.key) === column ? column.key : undefined));
}

/** The joins that leave out a part of both keys. One join is one fault, so one that spoils an aggregate is left to that finding. */
export function looseJoinsIn(selects: readonly Select[], cx: Analysis): LooseJoin[] | undefined {
  if (!selects.some(({ from }) => from?.kind === "join")) return undefined;
  const grains = selects.filter((select) => !unreadCteAround(select, cx)).map((select) => cx.get(selectGrain, select));
  const isTold = ({ join }: LooseJoin): boolean =>
    grains.some(({ inflations }) => inflations.some((each) => each.join.span?.start === join.span?.start));
  const found = flatMap(grains, ({ loose }) => loose ?? []).filter((each) => !isTold(each));
  return found.length > 0 ? found : undefined;
}

/** The last place in the statement where a column is written out; failing that, the table that it comes from. */
export function spanOf(start: Column): Span {
  for (let column = start; ;) {
    const { origin, owner } = rootOf(column);
    const next = origin.kind === "set" ? origin.columns[0] : undefined;
    if (next) column = next;
    else
      return origin.kind === "expression"
        ? { start: origin.expr.start, end: origin.expr.end }
        : { start: owner.start, end: owner.end };
  }
}
