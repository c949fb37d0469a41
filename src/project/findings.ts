import { isProjectRule, type NodeRemarks, type ProjectRule } from "../rules/project-rule.js";
import type { RuleInfo, Severity } from "../rules/rule.js";
import { adviceOnColumn } from "./advice.js";
import { blameReaders } from "./blame.js";
import { isScriptVariable } from "./config.js";
import { handlingOf } from "./kinds/materialization.js";
import { isEphemeral, type ProjectNode } from "./project.js";
import type { Finding } from "./result.js";
import { unitTestFindings } from "./unit-tests.js";
import { standingDiagnostics } from "./user-functions.js";
import type { SettledView } from "./view.js";

/** Every finding, in the order of the nodes, before the user's settings. */
export async function findingsOf(
  view: SettledView,
  rules: readonly RuleInfo[],
  nodeChecks: readonly ProjectRule[],
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const add = (rule: Pick<RuleInfo, "name" | "category">, severity: Severity, node: ProjectNode, remarks: NodeRemarks): void => {
    const kind = rule.category === "failure" ? "failure" : "policy";
    if (kind === "policy" && node.packageName !== view.project.name) return;
    findings.push({ rule: rule.name, severity, kind, node: node.id, subject: node.fqn, file: node.file, ...remarks });
  };
  const byName = new Map(rules.map((rule) => [rule.name, rule]));
  for (const outcome of view.nodes.values()) {
    const { node, summary, selected } = outcome;
    if (!summary || (!selected && !isEphemeral(node)) || summary.diagnostics.length + (summary.doubts?.length ?? 0) === 0)
      continue;
    const diagnostics = await standingDiagnostics(summary, view.flow.run);
    for (const { rule: name, severity, span, labels, message, column, help, notes, evidence } of diagnostics) {
      const rule = byName.get(name) ?? { name, category: "failure" };
      if (rule.category === "failure" ? handlingOf(view.project, node) === "opaque" : !selected) continue;
      if (name === "unknown-column" && isScriptVariable(node, column)) continue;
      const advice = name === "unknown-column" && column !== undefined ? adviceOnColumn(view, outcome, column) : undefined;
      add(rule, severity, node, {
        column,
        message,
        evidence,
        notes,
        help: advice ?? help,
        ...(await view.place(node, span, labels)),
      });
    }
  }
  for (const rule of [...nodeChecks, ...rules.filter(isProjectRule)]) {
    await rule.check(view, (node, remarks) => add(rule, rule.severity, node, remarks));
  }
  const all = [...blameReaders(view, findings).map((finding) => softened(view, finding)), ...(await unitTestFindings(view))];
  if (all.length < 2) return all;
  const order = new Map([...view.nodes.keys()].map((id, at) => [id, at]));
  return all.sort((left, right) => (order.get(left.node) ?? order.size) - (order.get(right.node) ?? order.size));
}

/** The SQL is at fault, but this run need not fail for it. */
function softened(view: SettledView, finding: Finding): Finding {
  const leniency =
    finding.kind === "failure" && finding.rule !== "compile-error" ? view.nodes.get(finding.node)?.leniency : undefined;
  return leniency === undefined ? finding : { ...finding, severity: "warning", notes: [...(finding.notes ?? []), leniency] };
}
