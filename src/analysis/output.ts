import { flatMap } from "../lists.js";
import type { QueryBody, Select, SetOperation, Values } from "../syntax/ast.js";
import { type Analysis, attribute } from "./attribute.js";
import { builtInName, makeColumn, namedBy, UNKNOWN_RELATION } from "./columns.js";
import type { Column, Relation } from "./relation.js";
import { itemColumns } from "./select-list.js";

function selectOutput(select: Select, cx: Analysis): Relation {
  const only = select.items.length === 1 ? select.items[0] : undefined;
  if (only) return cx.get(itemColumns, only);
  let open = false;
  const columns = flatMap(select.items, (item) => {
    const own = cx.get(itemColumns, item);
    open ||= own.open;
    return own.columns;
  });
  return { columns, open };
}

function valuesOutput(values: Values, cx: Analysis): Relation {
  const { prefix, from } = cx.dialect.scoping.valuesColumn;
  const columns = (values.rows[0]?.elements ?? []).map((_, position) => {
    const exprs = values.rows.flatMap((row) => row.elements[position] ?? []);
    const name = { ...builtInName(`${prefix}${position + from}`, cx), guessedName: !cx.dialect.scoping.rejectsAmbiguity };
    return makeColumn(name, { kind: "values", values, exprs }, values, cx);
  });
  return { columns, open: false };
}

function byPosition(operation: SetOperation, operands: readonly Relation[], cx: Analysis): Relation {
  const [first = UNKNOWN_RELATION] = operands;
  const linesUp = (operand: Relation): boolean => !first.open && !operand.open && operand.columns.length === first.columns.length;
  const columns = first.columns.map((column, position) => {
    const twins = operands.map((operand) => (operand === first || linesUp(operand) ? operand.columns[position] : undefined));
    return makeColumn(column, { kind: "set", operation, columns: twins }, operation, cx);
  });
  return { columns, open: first.open };
}

function byName(operation: SetOperation, operands: readonly Relation[], cx: Analysis): Relation {
  const indexes = operands.map((operand) => new Map(operand.columns.map((column) => [column.key, column])));
  const naming = operation.byName === "full" ? operands : operands.slice(0, 1);
  const names = new Map<string, Pick<Column, "name"> & Partial<Column>>();
  for (const column of naming.flatMap((operand) => operand.columns)) if (!names.has(column.key)) names.set(column.key, column);
  const isShared = (key: string): boolean => indexes.every((index, at) => index.has(key) || operands[at]?.open);
  const kept =
    operation.byColumns.length > 0
      ? operation.byColumns.map((name) => namedBy(name, cx))
      : [...names.values()].filter(({ name }) => operation.byName !== "inner" || isShared(name.toLowerCase()));
  const columns = kept.map((name) => {
    const twins = indexes.map((index) => index.get(name.name.toLowerCase()));
    return makeColumn(name, { kind: "set", operation, columns: twins }, operation, cx);
  });
  const isUncertain = (operand: Relation): boolean => operand.open || operand.columns.some((column) => column.guessedName);
  return { columns, open: operation.byColumns.length === 0 && operands.some(isUncertain) };
}

/** The columns that a query returns. */
export const output = attribute<QueryBody, Relation>({
  onCycle: UNKNOWN_RELATION,
  compute(body, cx): Relation {
    switch (body.kind) {
      case "query":
        return cx.get(output, body.body);
      case "select":
        return selectOutput(body, cx);
      case "values":
        return valuesOutput(body, cx);
      case "set_operation":
        return (body.byName ? byName : byPosition)(
          body,
          body.operands.map((operand) => cx.get(output, operand)),
          cx,
        );
      case "opaque":
        return UNKNOWN_RELATION;
    }
  },
});
