import type { CheckResult, ColumnResult, NodeResult } from "../project/result.js";

/** The figures of a report, under their names in the JSON report. */
export interface Summary {
  readonly models: number;
  readonly columns_verified: number;
  readonly types_resolved: number;
  readonly type_conflicts: number;
  readonly lineage_edges: number;
  readonly phantom_columns: number;
  readonly dead_columns: number;
  readonly errors: number;
  readonly warnings: number;
  readonly unchecked: number;
  readonly partly_checked: number;
}

/** The models and snapshots that this check was about. */
export function reportedModels(result: CheckResult): NodeResult[] {
  return result.nodes.filter(
    ({ selected, resourceType }) => selected && (resourceType === "model" || resourceType === "snapshot"),
  );
}

function count<T>(items: readonly T[], holds: (item: T) => boolean): number {
  return items.reduce((total, item) => total + Number(holds(item)), 0);
}

export function summaryOf(result: CheckResult): Summary {
  const models = reportedModels(result);
  const total = (of: (column: ColumnResult) => number): number =>
    models.reduce((sum, { columns }) => columns.reduce((subtotal, column) => subtotal + of(column), sum), 0);
  const ofRule = (name: string): number => count(result.findings, ({ rule }) => rule === name);
  return {
    models: models.length,
    columns_verified: models.reduce((sum, { columns }) => sum + columns.length, 0),
    types_resolved: total(({ type }) => (type === "Unknown" ? 0 : 1)),
    type_conflicts: ofRule("type-conflict"),
    lineage_edges: total(({ lineage }) => lineage.length),
    phantom_columns: ofRule("phantom-column"),
    dead_columns: ofRule("dead-column"),
    errors: count(result.findings, ({ severity }) => severity === "error"),
    warnings: count(result.findings, ({ severity }) => severity === "warning"),
    unchecked: count(result.unchecked, ({ partly }) => !partly),
    partly_checked: count(result.unchecked, ({ partly }) => partly),
  };
}
