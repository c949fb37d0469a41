import { type DataType, guess, UNKNOWN } from "../../types/data-type.js";
import type { Binding } from "../relation.js";
import { parameterType } from "./calls.js";
import { columnType } from "./columns.js";
import type { Inferrer } from "./inferrer.js";
import { pathType } from "./members.js";

/** The type of what a name is bound to. */
export function boundType(bound: Binding, inferrer: Inferrer): DataType {
  const { cx } = inferrer;
  switch (bound.kind) {
    case "column":
    case "alias": {
      const type = cx.get(columnType, bound.column);
      return bound.fields.length === 0 ? type : pathType(type, bound.fields, cx.dialect);
    }
    case "row": {
      const { columns, open } = bound.source.relation;
      const fields = columns.map((column) => ({ name: column.name, type: cx.get(columnType, column) }));
      return open ? guess({ kind: "struct" }) : guess({ kind: "struct", fields });
    }
    case "parameter": {
      const { binder } = bound;
      const isBinder = binder.kind === "lambda" || binder.kind === "comprehension";
      return isBinder ? pathType(parameterType(binder, bound.index, inferrer), bound.fields, cx.dialect) : UNKNOWN;
    }
    case "builtin":
      return bound.type;
    default:
      return UNKNOWN;
  }
}
