import { siteOf } from "../../analysis/conditions.js";
import type { Key, LooseJoin, Partition, RepeatingJoin } from "../../analysis/facts.js";
import { type Breach, breachOf } from "../../analysis/grain/breach.js";
import { selectGrain } from "../../analysis/grain/select.js";
import { itemAround } from "../../analysis/scope.js";
import type { NodeRemarks, ProjectRule } from "../project-rule.js";
import type { Remarks, SqlRule } from "../rule.js";
import { listNames } from "../wording.js";
import { shown } from "./evidence.js";

function evidenceOf(join: RepeatingJoin): NonNullable<Remarks["evidence"]> {
  const { repeated, many, uncovered } = join;
  const gap = uncovered.length > 0 ? `; the join does not match ${listNames(uncovered)}` : "";
  return [
    { label: "join", text: shown(join) },
    { label: "repeated", text: `${repeated.name} ${repeated.grain}` },
    { label: "by", text: `${many.name} ${many.grain}${gap}` },
  ];
}

function fixOf({ many, matched, uncovered, model }: RepeatingJoin): string {
  const reduce = `reduce \`${many.name}\` to one row${matched.length > 0 ? ` per ${listNames(matched)}` : ""} before the join`;
  return `${model ? `in ${model}, ` : ""}${reduce}${uncovered.length > 0 && matched.length > 0 ? `, or join on ${listNames(uncovered)} too` : ""}`;
}

function ofJoin(claim: string, join: RepeatingJoin): NodeRemarks {
  return {
    message: `${claim}, but a join repeats each row of \`${join.repeated.name}\` for every matching row of \`${join.many.name}\``,
    evidence: evidenceOf(join),
    help: `${fixOf(join)}${join.matched.length > 0 ? "; if it has only one already, add a test that says so" : ""}`,
  };
}

function ofFinerKey(claim: string, declared: readonly string[], { columns, lost = [], basis }: Key<string>): NodeRemarks {
  const grain = listNames([...columns, ...lost]);
  return {
    message: `${claim}, but the query gives one row per ${grain}`,
    evidence: [{ label: "grain", text: `one row per ${grain} (${basis})` }],
    help: `keep one row per ${listNames(declared)}, with GROUP BY or \`row_number() = 1\`, or test the whole of that key`,
  };
}

function ofPartition(claim: string, { columns, window }: Partition<string>): NodeRemarks {
  return {
    message: `${claim}, but a window expects several rows per ${listNames(columns)}, and all of them are kept`,
    evidence: [{ label: "window", text: window.text }],
    help: `keep one row per ${listNames(columns)}, with DISTINCT, GROUP BY or \`row_number() = 1\``,
  };
}

function ofLooseJoin({ join, column, sides }: LooseJoin): NodeRemarks {
  return {
    message: `this join leaves out \`${column}\`, which is in the key of both its sides, so each row also meets those of every other \`${column}\``,
    evidence: [
      { label: "join", text: shown(join) },
      ...sides.map(({ name, grain }, at) => ({ label: at === 0 ? "left" : "right", text: `${name} ${grain}` })),
    ],
    help: `join on \`${column}\` too`,
  };
}

export const fanOut: SqlRule & ProjectRule = {
  name: "fan-out",
  severity: "warning",
  category: "hazard",
  doc: {
    why:
      "A join repeats the rows of one side when its condition does not cover the key of the other. The build succeeds, " +
      "but a sum, count or average of the repeated values is wrong, and a key that is declared unique is not.",
    bad:
      "with orders as (select 1 as id, 5 as shipping),\n" +
      "paid as (select id, method, sum(amount) as amount from (values (1, 'card', 8), (1, 'gift', 2)) as p(id, method, amount) group by id, method)\n" +
      "select sum(orders.shipping), sum(paid.amount) from orders join paid using (id)",
    good:
      "with orders as (select 1 as id, 5 as shipping),\n" +
      "paid as (select id, sum(amount) as amount from (values (1, 'card', 8), (1, 'gift', 2)) as p(id, method, amount) group by id)\n" +
      "select sum(orders.shipping), sum(paid.amount) from orders join paid using (id)",
  },
  on: {
    select(select, cx, report) {
      const { inflations } = cx.get(selectGrain, select);
      if (inflations.length === 0) return;
      // One join is one fault, however many sums it spoils.
      for (const join of new Set(inflations.map((each) => each.join))) {
        const [call, ...others] = inflations
          .filter((each) => each.join === join)
          .map((each) => each.call)
          .sort((a, b) => a.start - b.start);
        if (!call) continue;
        const fix =
          join.shape === "lookup"
            ? `take the ${call.name} from \`${join.repeated.name}\` itself, or ${fixOf(join)}`
            : fixOf(join);
        report(
          call,
          `\`${siteOf(call, cx.textOf(call)).text}\` takes in each value once for every matching row of \`${join.many.name}\``,
          {
            column: itemAround(call, cx)?.alias?.text,
            labels: join.span ? [{ span: join.span, text: "this join repeats the rows" }] : [],
            evidence: evidenceOf(join),
            notes:
              others.length > 0
                ? [
                    `so ${others.length === 1 ? "does" : "do"} ${listNames(
                      others.map((other) => siteOf(other, cx.textOf(other)).text),
                      4,
                    )}`,
                  ]
                : undefined,
            help: fix,
          },
        );
      }
    },
  },
  async check(view, report) {
    for (const { node, summary, selected } of view.nodes.values()) {
      if (!selected || !summary?.grain) continue;
      const reported = new Set<Breach>();
      for (const key of view.declaredOf(node).needsUnique) {
        const breach = breachOf(key.columns, summary.grain);
        if (!breach || reported.has(breach)) continue;
        reported.add(breach);
        const column = summary.columns.find(({ name }) => name.toLowerCase() === key.columns[0]);
        const span = ("many" in breach && breach.span) || column?.span;
        const claim = `${listNames(key.columns)} must be unique${key.columns.length > 1 ? " together" : ""} (${key.basis})`;
        const remarks =
          "many" in breach
            ? ofJoin(claim, breach)
            : "window" in breach
              ? ofPartition(claim, breach)
              : ofFinerKey(claim, key.columns, breach);
        report(node, { column: column?.name, ...remarks, ...(span && (await view.place(node, span))) });
      }
      for (const loose of summary.looseJoins ?? []) {
        const { span } = loose.join;
        if (!span || [...reported].some((breach) => "many" in breach && breach.span?.start === span.start)) continue;
        report(node, { column: loose.column, ...ofLooseJoin(loose), ...(await view.place(node, span)) });
      }
    }
  },
};
