import type { CheckResult, ColumnResult, NodeResult } from "../../project/result.js";
import { type NameOf, shortNames } from "../names.js";
import { groupBy, pad, plain, someOf, widest } from "../plain.js";
import { reportedModels } from "../summary.js";
import { INDENT, type Style } from "./style.js";

const ORIGINS = 4;
/** One long struct must not push every other origin off the screen. */
const WIDEST_TYPE = 24;

function originOf({ lineage, lineageGap }: ColumnResult, nameOf: NameOf): string {
  const steps = groupBy(lineage, ({ transform, via }) => (transform === "direct" ? "" : (via ?? transform)));
  const origins = [...steps].map(([step, inputs]) => {
    const names = someOf([...new Set(inputs.map(({ table, column }) => `${nameOf(table)}.${column}`))], ORIGINS);
    return step === "" ? names : `${step}(${names})`;
  });
  if (lineageGap) origins.push("(cannot tell)");
  return origins.length > 0 ? origins.join(", ") : "(no input column)";
}

function modelLines(model: NodeResult, nameOf: NameOf, style: Style): string[] {
  const rows = model.columns.map((column) => ({
    name: plain(column.name),
    type: plain(column.type),
    origin: plain(originOf(column, nameOf)),
  }));
  const names = widest(rows.map(({ name }) => name));
  const types = Math.min(WIDEST_TYPE, widest(rows.map(({ type }) => type)));
  return [
    style.bold(plain(model.fqn)),
    ...rows.map(
      ({ name, type, origin }) =>
        `${INDENT}${pad(name, names)}  ${style.accent(pad(type, types))}  ${style.faint("←")} ${origin}`,
    ),
    ...(model.open ? [INDENT + style.faint("(it may have more columns)")] : []),
  ];
}

/** Each model's columns, with type and origin. */
export function columnBlocks(result: CheckResult, style: Style): string[][] {
  const nameOf = shortNames(result);
  return reportedModels(result)
    .filter(({ columns }) => columns.length > 0)
    .map((model) => modelLines(model, nameOf, style));
}
