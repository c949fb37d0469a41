import type { TableSchema } from "../analysis/schema.js";
import type { CatalogEntry } from "./catalog.js";
import { lacking, type Shape } from "./shape.js";

/** The one place where a relation's `TableSchema` is made. `before` is given where this run remakes the relation. */
export function tableOf(
  owner: { readonly id: string; readonly label: string },
  shape: Shape,
  before?: CatalogEntry,
): TableSchema {
  const open = shape.open !== undefined;
  const dropped = before?.kind === "found" && !open ? lacking(before.columns, shape.columns).map(({ name }) => name) : [];
  return {
    id: owner.id,
    label: owner.label,
    columns: shape.columns,
    open,
    caseUncertain: shape.caseUncertain || undefined,
    keyless: shape.keyless || undefined,
    dropped: dropped.length > 0 ? dropped : undefined,
    grain: undefined,
  };
}
