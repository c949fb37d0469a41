import type { CheckResult, ColumnResult, Finding, NodeResult } from "../project/result.js";
import { VERSION } from "../version.js";
import { fullNames, type NameOf } from "./names.js";
import { pointerOf, sourcePointerOf } from "./place.js";
import { reportedModels, summaryOf } from "./summary.js";

const SCHEMA_VERSION = 1;

export function columnJson(column: ColumnResult, nameOf: NameOf): object {
  return {
    name: column.name,
    type: column.type,
    nullable: column.nullable,
    classes: (column.classes ?? []).map(({ name }) => name),
    classes_complete: column.classGap === undefined,
    sources: column.sources,
    lineage: column.lineage.map(({ table, column, transform, via }) => ({
      upstream: `${nameOf(table)}.${column}`,
      transform,
      via,
    })),
    lineage_gap: column.lineageGap,
  };
}

export function nodeJson(node: NodeResult, nameOf: NameOf, columns = node.columns): object {
  return {
    fqn: node.fqn,
    unique_id: node.id,
    resource_type: node.resourceType,
    file: node.file ?? null,
    parsed: node.parsed,
    columns_complete: !node.open,
    keys: node.keys ?? [],
    columns: columns.map((column) => columnJson(column, nameOf)),
  };
}

/** People are told once of a fault in an ephemeral model; a program gets it for each node that it fails. */
export function forEachNode(finding: Finding): Finding[] {
  return [finding, ...(finding.alsoFails ?? []).map((node) => ({ ...finding, node }))];
}

export function findingJson(finding: Finding): object {
  const { compiledFile } = finding;
  return {
    rule: finding.rule,
    severity: finding.severity,
    kind: finding.kind,
    node: finding.node,
    column: finding.column ?? null,
    message: finding.message,
    file: finding.file ?? null,
    line: finding.line ?? null,
    start_column: sourcePointerOf(finding)?.column,
    compiled: compiledFile === undefined ? undefined : { file: compiledFile, line: pointerOf(finding.excerpts)?.line ?? null },
    evidence: finding.evidence,
    notes: finding.notes,
    help: finding.help,
  };
}

/** The JSON report, ready for `JSON.stringify`, which leaves out members that are `undefined`. */
export function jsonReport(result: CheckResult, entryOf?: (node: NodeResult) => object): object {
  const nameOf = fullNames(result);
  const entry = (node: NodeResult): object => entryOf?.(node) ?? nodeJson(node, nameOf);
  const ofType = (type: string): object[] => result.nodes.filter(({ resourceType }) => resourceType === type).map(entry);
  return {
    veric_version: VERSION,
    schema_version: SCHEMA_VERSION,
    models: reportedModels(result).map(entry),
    seeds: ofType("seed"),
    sources: ofType("source"),
    findings: result.findings.flatMap(forEachNode).map(findingJson),
    unchecked: result.unchecked.map(({ node, reason, partly }) => ({ node, reason, partly })),
    suppressed: (result.suppressed ?? []).map(findingJson),
    baseline: result.baseline ? { accepted: result.baseline.accepted.map(findingJson), stale: result.baseline.stale } : null,
    summary: summaryOf(result),
  };
}
