import { nearest } from "../../analysis/nearest.js";
import type { ColumnSchema } from "../../analysis/schema.js";
import { columnFinder, fieldPath, fieldType, unquoted } from "../../project/column-names.js";
import type { DeclaredColumn, Project } from "../../project/project.js";
import { YamlLines } from "../../project/yaml-lines.js";
import { defineProjectRule, type NodeRemarks, type NodeView } from "../project-rule.js";
import { driftSubjects, placeText } from "./subjects.js";

/** Columns that an engine provides and its catalog does not list. */
const PSEUDO_COLUMN =
  /^(_partition(time|date)|_table_suffix|_file_name|_metadata(\..*)?|metadata\$\w+|\$\w+|rowid|ctid|[xc]m(in|ax)|tableoid)$/i;
/** What engines call a column that has no alias. */
const GENERATED_NAME = /^(_?c(ol(umn)?)?_?\d+|f\d+_)$/i;
const EXPRESSION = /[()|,+*]|::|->/;

export const phantomColumn = defineProjectRule({
  name: "phantom-column",
  severity: "error",
  category: "drift",
  doc: {
    why:
      "YAML declares a column that will not exist, so its description misleads and its tests fail. " +
      "A column that the new SQL adds is no phantom.",
    bad: "# select id, email from raw.customers\ncolumns:\n  - name: email_preference",
    good: "# select id, email from raw.customers\ncolumns:\n  - name: email",
    language: "yaml",
  },
  async check(project, report) {
    const lines = new YamlLines((file) => project.fileText(file));
    for (const view of driftSubjects(project)) {
      const { node } = view;
      const columns = node.columns.length > 0 ? allColumns(view) : undefined;
      if (!columns) continue;
      const find = columnFinder(columns);
      const entryOf = columnFinder(node.columns);
      for (const declared of node.columns) {
        if (exists(declared.name, find) || mayBeUnlisted(declared, view, project.project)) continue;
        const line = await lines.column(node, declared.name);
        const { message, evidence = [] } = absence(view, declared.name);
        const meant = nearest(
          declared.name,
          columns.map(({ name }) => name).filter((name) => !entryOf(name)),
        );
        report(node, {
          column: declared.name,
          message: `phantom column: ${message}`,
          file: node.yamlFile,
          line,
          evidence: [{ label: "declared", text: placeText(node.yamlFile, line) ?? "in YAML" }, ...evidence],
          help: meant && `did you mean \`${meant}\`?`,
        });
      }
    }
  },
});

/** Every column that the relation may have after the run, or `undefined` if that cannot be told. */
function allColumns({ node, schema, summary, basis }: NodeView): readonly ColumnSchema[] | undefined {
  if (!schema || schema.open || basis === "yaml" || basis === "none") return undefined;
  // An external table is made from its YAML.
  if (node.resourceType === "source") return node.external ? undefined : schema.columns;
  if (node.resourceType === "seed") return basis === "ddl" ? undefined : schema.columns;
  // Under a contract dbt itself refuses the model, which contract-mismatch reports.
  if (!summary || summary.open || node.contractEnforced) return undefined;
  return schema.columns.concat(summary.columns);
}

function exists(name: string, find: (name: string) => ColumnSchema | undefined): boolean {
  // PostgreSQL cuts a name at 63 bytes.
  if (find(name) ?? find(name.slice(0, 63))) return true;
  const [root = "", ...path] = fieldPath(name);
  const column = find(root);
  return column !== undefined && fieldType(column.type, path) !== undefined;
}

function mayBeUnlisted({ name }: DeclaredColumn, { node, summary }: NodeView, project: Project): boolean {
  if (PSEUDO_COLUMN.test(name)) return true;
  const looksGenerated = (text: string): boolean => GENERATED_NAME.test(text) || /[^\p{L}\p{N}_]/u.test(text);
  if (summary?.columns.some(({ guessedName }) => guessedName) && looksGenerated(unquoted(name))) return true;
  // dbt pastes the name into a test's SQL, so people write an expression there to test several columns at once.
  return (
    EXPRESSION.test(name) &&
    [...project.nodes.values()].some(({ test, parents }) => test?.column === name && parents.includes(node.id))
  );
}

function absence({ node, basis, warehouse, ddl }: NodeView, name: string): Pick<NodeRemarks, "message" | "evidence"> {
  if (basis === "ddl" && node.resourceType === "source") {
    const [first] = ddl?.columns ?? [];
    return {
      message: "declared in dbt but not in the DDL",
      evidence: [{ label: "ddl", text: "(not found)", where: placeText(first?.file, first?.line) }],
    };
  }
  const stored = warehouse.kind === "found" ? columnFinder(warehouse.columns)(name) : undefined;
  if (warehouse.kind !== "unknown" && !stored) {
    return { message: "declared in dbt but not in warehouse", evidence: [{ label: "warehouse", text: "(not found)" }] };
  }
  const [label, code] = node.resourceType === "seed" ? ["seed", "the CSV"] : ["sql", "the SQL"];
  const evidence = [{ label, text: "(not found)", where: node.file }];
  return stored
    ? {
        message: `declared in dbt but no longer in ${code}`,
        evidence: [...evidence, { label: "warehouse", text: stored.type, where: "until it is rebuilt" }],
      }
    : { message: `declared in dbt but not in ${code}`, evidence };
}
