import type { ColumnFacts } from "../analysis/facts.js";
import type { OutputColumn } from "../analysis/summary.js";
import { flatMap } from "../lists.js";
import { untoldClasses } from "../rules/hazard/pii-leak.js";

import { sqlOf, whyUnread } from "./code.js";
import { provenKeys } from "./facts/table-facts.js";
import { handlingOf } from "./kinds/materialization.js";
import { mapMerged } from "./merge.js";
import type { Outcome } from "./outcome.js";
import { isEphemeral } from "./project.js";
import { qualifiedName } from "./relation-names.js";
import type { ColumnResult, NodeResult, Unchecked } from "./result.js";
import { byName } from "./shape.js";
import { uncheckedUnitTests } from "./unit-tests.js";
import type { SettledView } from "./view.js";

const NO_FACTS: ColumnFacts = {};
const NO_EDGES: readonly never[] = [];

export function nodeResults(view: SettledView): NodeResult[] {
  const nodes = [...view.nodes.values()].map((outcome): NodeResult => {
    const { node, summary, schema, selected } = outcome;
    const reads = summary?.influences ?? [];
    // What a test selects is no column of ours, but it breaks without it.
    const tested = node.resourceType === "test" ? flatMap(summary?.columns ?? [], ({ lineage }) => lineage) : [];
    return {
      id: node.id,
      fqn: node.fqn,
      resourceType: node.resourceType,
      file: node.file,
      parents: node.parents,
      selected,
      parsed: summary !== undefined,
      columns: columnResults(view, outcome),
      open: schema?.open ?? true,
      keys: schema ? provenKeys(schema) : [],
      influences: tested.length === 0 ? reads : reads.concat(node.test ? testedColumn(outcome, tested) : tested.map(asFilter)),
    };
  });
  const exposures = [...view.project.exposures.values()].filter(({ id, parents }) => {
    return view.plan.selected.has(id) || (view.plan.command === "check" && parents.some((parent) => view.nodes.has(parent)));
  });
  return nodes.concat(
    exposures.map(({ id, name, packageName, file, parents }) => {
      const nothing = { parsed: false, columns: [], open: true, influences: [] };
      return {
        id,
        fqn: `${packageName}.${name}`,
        resourceType: "exposure",
        file,
        parents,
        selected: view.plan.selected.has(id),
        ...nothing,
      };
    }),
  );
}

function asFilter({ table, column }: OutputColumn["lineage"][number]): NodeResult["influences"][number] {
  return { table, column, influence: "filter" };
}

/** A generic test may select `*` only to show the failing rows. */
function testedColumn({ node }: Outcome, selected: OutputColumn["lineage"]): NodeResult["influences"] {
  return selected.filter(({ column }) => column.toLowerCase() === node.test?.column?.toLowerCase()).map(asFilter);
}

function columnResults(view: SettledView, outcome: Outcome): ColumnResult[] {
  const { node, summary, schema, basis } = outcome;
  if (!schema) return [];
  const made = summary?.columns ?? [];
  const inPlace = basis === "sql" && !outcome.existing && !node.contractEnforced && made.length === schema.columns.length;
  let named: Map<string, OutputColumn> | undefined;
  const sourceOf = (name: string, at: number): OutputColumn | undefined => {
    if (inPlace && made[at]?.name === name) return made[at];
    named ??= byName(made);
    const namesake = named.get(name.toLowerCase());
    return inPlace && (!namesake || named.size < made.length) ? made[at] : namesake;
  };
  const hasInputs = node.resourceType === "model" || node.resourceType === "snapshot";
  return mapMerged(outcome, view.dialect, ({ typeText, sources }, name, at) => {
    const source = made.length > 0 ? sourceOf(name, at) : undefined;
    const { nulls, classes } = schema.columns[at]?.facts ?? NO_FACTS;
    return {
      name,
      type: typeText,
      nullable: !nulls || nulls.kind === "unknown" ? null : nulls.kind === "nullable",
      classes: classes?.marks.filter((mark, index, all) => all.findIndex((other) => other.name === mark.name) === index),
      classGap: classes?.gap,
      sources,
      lineage: source?.lineage ?? NO_EDGES,
      lineageGap: source?.lineageGap ?? (hasInputs && (summary?.open ?? true)),
    };
  });
}

/** Every node that will run and that we could not check in full, with the reason. */
export function uncheckedOf(view: SettledView): Unchecked[] {
  const inlined = new Set(
    flatMap([...view.nodes.values()], ({ code, selected }) => (selected ? (sqlOf(code)?.inlined ?? []) : [])).map(
      ({ model }) => model,
    ),
  );
  const nodes = [...view.nodes.values()].flatMap((outcome): Unchecked | [] => {
    const { node, code, selected, summary, schema } = outcome;
    const runs = isEphemeral(node) ? inlined.has(node) || (selected && view.plan.command === "check") : selected;
    // A seed has nothing to check but its columns, and a catalog gives those.
    if (!code || !runs || (node.resourceType === "seed" && schema?.open === false)) return [];
    const sql = node.language === "sql" && node.resourceType !== "seed";
    if (sql && handlingOf(view.project, node) === "opaque" && node.resourceType !== "function" && code.kind !== "failed") {
      return {
        node: node.id,
        reason: `the custom materialization \`${node.materialized}\` may rewrite its SQL`,
        partly: false,
        sql,
      };
    }
    const reason = whyUnread(code);
    if (reason !== undefined) return { node: node.id, reason, partly: false, sql };
    return summary?.gaps.length ? { node: node.id, reason: gapsOf(outcome), partly: true, sql } : [];
  });
  const untold = new Map(untoldClasses(view).map((entry) => [entry.node, entry]));
  const listed = nodes.map((entry) => {
    const more = untold.get(entry.node);
    untold.delete(entry.node);
    return more ? { ...entry, reason: `${entry.reason}; ${more.reason}` } : entry;
  });
  return [...listed, ...untold.values(), ...uncheckedUnitTests(view)];
}

function gapsOf({ summary, sightings }: Outcome): string {
  const gaps = (summary?.gaps ?? []).map((gap) => {
    const { state } =
      sightings.find(({ owner, relation }) => gap.includes(`\`${owner?.label ?? qualifiedName(relation)}\``)) ?? {};
    return state?.kind === "found" && state.shape.open ? `${gap}: ${state.shape.open}` : gap;
  });
  return gaps.slice(0, 3).join("; ") + (gaps.length > 3 ? `; and ${gaps.length - 3} more` : "");
}
