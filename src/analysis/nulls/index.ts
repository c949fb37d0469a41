import type { Expr, Select } from "../../syntax/ast.js";
import { type Analysis, attribute } from "../attribute.js";
import { siteOf } from "../conditions.js";
import type { Nullability } from "../facts.js";
import { labelOf, queryBehind } from "../from-items.js";
import { output } from "../output.js";
import type { Column, Origin } from "../relation.js";
import { nullsOfExpression } from "./expression.js";
import { NO_ROWS, nullsOfInput, rowsOf } from "./rows.js";
import { subtotalNulls } from "./subtotals.js";
import { all, causedBy, either, NEVER, through, UNTOLD, withoutCause } from "./values.js";

function ofSet({ operation, columns }: Extract<Origin, { kind: "set" }>, name: string, cx: Analysis): Nullability {
  const parts = columns.map((column, at): Nullability => {
    if (column) return cx.get(nullability, column);
    const operand = operation.operands[at];
    if (!operation.byName || !operand || cx.get(output, operand).open) return UNTOLD;
    return { kind: "nullable", cause: causedBy("missing", siteOf(operand, `a branch of the UNION has no \`${name}\``)) };
  });
  if (operation.operator === "union") return parts.reduce(either, NEVER);
  return operation.operator === "intersect" ? all(parts) : (parts[0] ?? UNTOLD);
}

function ofOutput(column: Column, read: Expr | Column, select: Select, cx: Analysis): Nullability {
  const rows = cx.get(rowsOf, select);
  if (rows.odd) return UNTOLD;
  const own = read.kind === "column" ? nullsOfInput(read, rows, cx) : nullsOfExpression(read, rows, cx);
  const nulls = rows.subtotals ? subtotalNulls(column, read, own, rows.subtotals, cx) : own;
  // A filter on the alias: the expression may be evaluated a second time for the result.
  return rows.known.terms.has(column) ? withoutCause(nulls) : nulls;
}

/** Whether a column can be NULL in its own relation, before any join that reads it. */
export const nullability = attribute<Column, Nullability>({
  onCycle: UNTOLD,
  compute(column, cx): Nullability {
    const { origin, owner } = column;
    switch (origin.kind) {
      case "table":
        if (owner.kind === "table" && owner.historical) return UNTOLD;
        return through(origin.column.facts?.nulls ?? UNTOLD, () => `${origin.table.label}.${column.name}`);
      case "passed":
        if (owner.kind === "select") return ofOutput(column, origin.column, owner, cx);
        if (owner.kind !== "table" && owner.kind !== "derived_table") return UNTOLD;
        if (origin.column.owner === owner) return cx.get(nullability, origin.column);
        return queryBehind(owner, cx)
          ? through(cx.get(nullability, origin.column), () => `${labelOf(owner, cx)}.${column.name}`)
          : UNTOLD;
      case "expression":
        return owner.kind === "select" ? ofOutput(column, origin.expr, owner, cx) : UNTOLD;
      case "set":
        return ofSet(origin, column.name, cx);
      case "values":
        return origin.exprs.reduce((nulls, expr) => either(nulls, nullsOfExpression(expr, NO_ROWS, cx)), NEVER);
      case "merged":
      case "repeated":
      case "derived":
      case "unpivoted":
      case "unknown":
        return UNTOLD;
    }
  },
});
