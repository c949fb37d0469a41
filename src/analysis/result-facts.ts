import type { Query, Select, Span } from "../syntax/ast.js";
import { type Analysis, attribute } from "./attribute.js";
import { classes } from "./classes/index.js";
import { unreadCteAround } from "./ctes.js";
import { type ColumnFacts, type Grain, type LooseJoin, plainFacts } from "./facts.js";
import { grain } from "./grain/index.js";
import { mapGrain } from "./grain/mapping.js";
import { selectGrain } from "./grain/select.js";
import { nullability } from "./nulls/index.js";
import { domains } from "./nulls/matching.js";
import type { Column, Relation } from "./relation.js";
import { tableTarget } from "./table-target.js";

const readsReferences = attribute<Query, boolean>({
  onCycle: true,
  compute: (_root, cx) =>
    cx.nodes.some((node) => {
      const target = node.kind === "table" ? cx.get(tableTarget, node) : undefined;
      return target?.kind === "found" && target.table.columns.some(({ facts }) => facts?.within ?? facts?.holds);
    }),
});

/** All that a reader of a column can know of its values. */
export function factsOf(column: Column, cx: Analysis): ColumnFacts {
  const nulls = cx.get(nullability, column);
  const references = cx.get(readsReferences, cx.statement.query);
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
  const named = new Map<string, Column | undefined>();
  for (const column of columns) named.set(column.key, named.has(column.key) || column.guessedName ? undefined : column);
  return mapGrain(cx.get(grain, cx.statement.query), (column) => (named.get(column.key) === column ? column.key : undefined));
}

/** The joins that leave out a part of both keys. One join is one fault, so one that spoils an aggregate is left to that finding. */
export function looseJoinsIn(selects: readonly Select[], cx: Analysis): LooseJoin[] | undefined {
  if (!selects.some(({ from }) => from?.kind === "join")) return undefined;
  const grains = selects.filter((select) => !unreadCteAround(select, cx)).map((select) => cx.get(selectGrain, select));
  const isTold = ({ join }: LooseJoin): boolean =>
    grains.some(({ inflations }) => inflations.some((each) => each.join.span?.start === join.span?.start));
  const found = grains.flatMap(({ loose }) => loose ?? []).filter((each) => !isTold(each));
  return found.length > 0 ? found : undefined;
}

/** The last place in the statement where a column is written out; failing that, the table that it comes from. */
export function spanOf(start: Column): Span {
  for (let column = start; ;) {
    const { origin, owner } = column;
    const next = origin.kind === "passed" ? origin.column : origin.kind === "set" ? origin.columns[0] : undefined;
    if (next) column = next;
    else
      return origin.kind === "expression"
        ? { start: origin.expr.start, end: origin.expr.end }
        : { start: owner.start, end: owner.end };
  }
}
