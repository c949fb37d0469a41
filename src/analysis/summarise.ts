import type { Dialect } from "../dialects/dialect.js";
import { flatMap } from "../lists.js";
import { diagnose } from "../rules/diagnose.js";
import type { Node, Statement } from "../syntax/ast.js";
import { Analysis, type AnalysisOptions } from "./attribute.js";
import { rootOf, UNKNOWN_RELATION } from "./columns.js";
import { unreadCteAround } from "./ctes.js";
import { grain } from "./grain/index.js";
import { lineage } from "./lineage.js";
import { dotted } from "./names.js";
import { domains } from "./nulls/matching.js";
import { output } from "./output.js";
import type { Relation } from "./relation.js";
import { factsOf, looseJoinsIn, resultGrain, spanOf } from "./result-facts.js";
import type { TableResolver } from "./schema.js";
import { innermostBody, selectsValue } from "./scope.js";
import { sourceOf } from "./sources.js";
import { fieldColumns } from "./table-functions.js";
import type { StatementSummary } from "./summary.js";
import { tableTarget } from "./table-target.js";
import { columnType, storedType } from "./types/index.js";
import { usage } from "./usage.js";

const LONG_CHAIN = 24;

/** Asks about each CTE in turn, so that no question has to recurse through all of a long chain. */
function settleChains(cx: Analysis): void {
  for (const node of cx.nodesOf("cte")) {
    const query = cx.parent(node);
    if (query?.kind !== "query" || query.ctes.length < LONG_CHAIN) continue;
    for (const column of cx.get(output, node.query).columns) {
      cx.get(columnType, column);
      cx.get(lineage, column);
      cx.get(domains, column);
      factsOf(column, cx);
    }
    cx.get(grain, node.query);
  }
}

const READERS = ["table", "table_function", "pivot", "opaque_table"] as const;

const inOrderOfEnding = (a: Node, b: Node): number => a.end - b.end;

/** Why a node leaves columns unknown, unless that only follows from another node. */
function gapAt(node: Node, cx: Analysis): string | undefined {
  switch (node.kind) {
    case "table": {
      const target = cx.get(tableTarget, node);
      if (target.kind === "unknown") return target.reason;
      if (target.kind === "found")
        return target.table.open ? `not all columns of \`${target.table.label}\` are known` : undefined;
      return target.kind === "path" && sourceOf(node, cx).relation.open
        ? `the elements of \`${dotted(node.parts)}\` are not known`
        : undefined;
    }
    case "table_function":
      return sourceOf(node, cx).relation.open ? `the columns of \`${node.call.name}(...)\` are not known` : undefined;
    case "pivot":
      return node.on.some(({ values }) => !values) ? "the columns of a PIVOT depend on the data" : undefined;
    case "opaque_table":
      return `the columns of ${node.description} are not known`;
    default:
      return undefined;
  }
}

/** A stored SELECT AS VALUE has its struct's fields as columns. */
function storedResult(cx: Analysis): Relation {
  const body = innermostBody(cx.statement.query);
  const result = cx.get(output, body);
  const value = result.columns[0];
  if (!selectsValue(body) || !value) return result;
  const type = cx.get(columnType, value);
  return type.kind === "struct" && type.fields
    ? { columns: fieldColumns(type.fields, [value], body, cx), open: false }
    : UNKNOWN_RELATION;
}

/** Analyses one statement among the relations that `resolveTable` shows it. */
export function summarise(
  statement: Statement,
  dialect: Dialect,
  resolveTable: TableResolver,
  options?: AnalysisOptions,
): StatementSummary {
  const cx = new Analysis(statement, dialect, resolveTable, options);
  settleChains(cx);
  const found = diagnose(cx);
  const [diagnostics, doubts] = [found.filter(({ doubtful }) => !doubtful), found.filter(({ doubtful }) => doubtful)];
  const result = storedResult(cx);

  const tables = new Set<string>();
  const gaps = new Set<string>();
  for (const table of cx.nodesOf("table")) {
    const target = cx.get(tableTarget, table);
    if (target.kind === "found") tables.add(target.table.id);
  }
  for (const node of flatMap<(typeof READERS)[number], Node>(READERS, (kind) => cx.nodesOf(kind)).sort(inOrderOfEnding)) {
    const gap = gapAt(node, cx);
    if (gap && !unreadCteAround(node, cx)) gaps.add(gap);
  }
  if (result.open && gaps.size === 0 && diagnostics.length === 0) gaps.add("not all of its output columns can be told");

  const columns = result.columns.map((column) => {
    const { edges, gap } = cx.get(lineage, rootOf(column));
    const { name, guessedName, meant } = column;
    const type = storedType(cx.get(columnType, column), cx);
    return { name, type, guessedName, meant, lineage: edges, lineageGap: gap, facts: factsOf(column, cx), span: spanOf(column) };
  });
  const { influences, named } = cx.fact(usage);
  return {
    columns,
    open: result.open,
    grain: resultGrain(result, cx),
    looseJoins: looseJoinsIn(cx.nodesOf("select"), cx),
    diagnostics,
    doubts,
    doubtfulSyntax: statement.isDoubtful,
    influences,
    named,
    tables: [...tables],
    gaps: [...gaps],
  };
}
