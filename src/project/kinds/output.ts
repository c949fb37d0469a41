import { columnSchema } from "../../analysis/schema.js";
import type { OutputColumn, StatementSummary } from "../../analysis/summary.js";
import { guess, UNKNOWN } from "../../types/data-type.js";
import { isEphemeral, type ProjectNode } from "../project.js";
import { sameText } from "../relation-names.js";
import type { Run } from "../run.js";
import type { Shape } from "../shape.js";

/** The columns that a node's SQL gives, as a table or view would store them. Repeated names are still there. */
export function outputOf(run: Run, node: ProjectNode, summary: StatementSummary, caseUncertain: boolean): Shape {
  const nullType =
    run.adapter.nullType === undefined || isEphemeral(node) ? UNKNOWN : run.dialect.typing.parseType(run.adapter.nullType);
  // A file that is read back has the types that its format can hold.
  const retyped = node.materialized === "external";
  const columns = summary.columns.map((column) => {
    const type = column.type.kind === "null" ? nullType : retyped ? guess(column.type) : column.type;
    return columnSchema(column.name, type, undefined, column);
  });
  return { columns, open: whyOpen(summary), caseUncertain, keyless: undefined, madeBy: undefined };
}

function whyOpen(summary: StatementSummary): string | undefined {
  if (summary.open) return "its SQL selects columns that we cannot list";
  if (summary.columns.some((column) => column.guessedName)) return "the engine makes up the name of one of its columns";
  const isSpoilt = summary.diagnostics.length > 0 && summary.columns.some((column) => isMisnamed(column, summary));
  return isSpoilt ? "one of its columns is named after an error" : undefined;
}

/** In `select nonsense`, mending the error renames the column to we know not what, and its readers are not at fault. */
function isMisnamed(column: OutputColumn, summary: StatementSummary): boolean {
  if (column.lineage.length > 0 || column.meant !== undefined) return false;
  return summary.diagnostics.some(({ rule, severity, column: written = "" }) => {
    return (
      rule === "unknown-column" && severity === "error" && sameText(written.slice(written.lastIndexOf(".") + 1), column.name)
    );
  });
}

/** DuckDB numbers a repeated name. Elsewhere the node fails, and its readers are told nothing certain. */
export function withoutRepeats(run: Run, node: ProjectNode, shape: Shape): Shape {
  const { repeatedNames } = run.adapter;
  const keyOf = (name: string): string => (repeatedNames === "numbered" ? name.toLowerCase() : name);
  const keys = new Set<string>();
  shape.columns.forEach(({ name }) => keys.add(keyOf(name)));
  if (keys.size === shape.columns.length) return shape;
  if (repeatedNames !== "numbered" && isEphemeral(node)) return shape;
  const counts = new Map<string, number>();
  const columns = shape.columns.flatMap((column) => {
    let { name } = column;
    if (repeatedNames !== "numbered" && counts.has(name)) return [];
    for (let count = counts.get(keyOf(name)); count !== undefined; count = counts.get(keyOf(name))) {
      counts.set(keyOf(name), count + 1);
      name = `${name}_${count}`;
    }
    counts.set(keyOf(name), 1);
    return { ...column, name };
  });
  return {
    ...shape,
    columns,
    open: shape.open ?? (repeatedNames === "numbered" ? undefined : "it repeats the name of a column"),
  };
}
