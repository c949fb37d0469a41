import { dotted } from "../../analysis/names.js";
import { nearest } from "../../analysis/nearest.js";
import { tableTarget } from "../../analysis/table-target.js";
import { defineRule } from "../rule.js";

export const unknownRelation = defineRule({
  name: "unknown-relation",
  severity: "error",
  category: "failure",
  doc: {
    why: "The warehouse rejects a table that does not exist. Only a live catalog can prove that, and only if nothing in the run creates it.",
    bad: "with orders as (select 1 as total)\nselect total from ordrs",
    good: "with orders as (select 1 as total)\nselect total from orders",
  },
  on: {
    table(table, cx, report) {
      const target = cx.get(tableTarget, table);
      if (target.kind !== "absent") return;
      const name = dotted(table.parts);
      const ctes = cx.nodesOf("cte").flatMap((node) => (node.end <= table.start ? [node.name.text] : []));
      const likely = table.parts.length === 1 ? nearest(name, ctes) : undefined;
      const span = { start: table.start, end: table.parts.at(-1)?.end ?? table.end };
      report(span, `no table or view \`${name}\``, {
        help: likely && likely !== name ? `did you mean \`${likely}\`?` : target.help,
      });
    },
  },
});
