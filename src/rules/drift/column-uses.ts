import type { InputColumn } from "../../analysis/summary.js";
import { unquoted } from "../../project/column-names.js";
import type { ProjectNode } from "../../project/project.js";
import { wordsIn } from "../../words.js";
import type { NodeView, ProjectView } from "../project-rule.js";

/** What a compile may leave out of the SQL: Jinja itself, and all that stands inside its conditions. */
const UNCOMPILED = /\{%-?\s*if\b.*\bendif\s*-?%\}|\{%.*?%\}|\{\{.*?\}\}/gs;
const REFERENCE = /\b(?:ref|source)\s*\([^()]*\)/g;
const ONE_COLUMN_TESTS = new Set(["not_null", "unique", "accepted_values"]);

function textsIn(value: unknown): string {
  return typeof value === "string"
    ? value
    : typeof value === "object"
      ? Object.values(value ?? {})
          .map(textsIn)
          .join(" ")
      : "";
}

function settingsOf(node: ProjectNode): string {
  return textsIn([node.test?.arguments, node.config.where, node.hooks]);
}

function mentionedBy(node: ProjectNode): string[] {
  if (node.resourceType === "source" || node.resourceType === "seed")
    return wordsIn([settingsOf(node), ...(node.freshnessSql ?? [])].join(" "));
  return wordsIn(`${settingsOf(node)}  ${node.rawCode.match(UNCOMPILED)?.join(" ") ?? ""}`.replace(REFERENCE, " "));
}

function tableKey({ relation: { database, schema, name } }: ProjectNode): string {
  return `${database ?? ""}\0${schema}\0${name}`.toLowerCase();
}

/** Which columns of each table the project uses. A seed and the source that reads it back are one table. */
export class ColumnUses {
  private readonly columns = new Map<string | undefined, Set<string>>();
  /** Words in places that we cannot bind. A column that is spelt by them counts as used. */
  private readonly words = new Map<string, Set<string>>();
  /** The nodes whose words have yet to be added, which only a column that seems unused calls for. */
  private readonly readers = new Map<string, ProjectNode[]>();
  private readonly pastGap = new Set<string>();
  /** The words of code that we did not follow. It may name a table without `source` or `ref`. */
  private readonly unfollowed = new Set<string>();
  /** Of each source and seed, by id. */
  private readonly keys = new Map<string, string>();

  constructor(view: ProjectView) {
    for (const node of view.project.nodes.values()) {
      if (node.resourceType !== "source" && node.resourceType !== "seed") continue;
      const key = tableKey(node);
      this.keys.set(node.id, key);
      this.columns.set(key, new Set());
    }
    for (const node of view.project.nodes.values()) this.read(node, view.nodes.get(node.id));
    for (const { parents } of view.project.exposures.values()) for (const key of this.keysOf(parents)) this.pastGap.add(key);
  }

  /** False only where every reader of the table was followed to the end. */
  mayUse(table: ProjectNode, column: string): boolean {
    const key = this.keyOf(table);
    if (this.pastGap.has(key) || this.columns.get(key)?.has(column.toLowerCase())) return true;
    for (const reader of this.readers.get(key) ?? []) this.add(this.words, key, mentionedBy(reader));
    this.readers.delete(key);
    const spelledIn = (words: Set<string> | undefined, name: string): boolean =>
      !!words && wordsIn(name).every((word) => words.has(word));
    return spelledIn(this.words.get(key), column) || spelledIn(this.unfollowed, table.relation.name);
  }

  private read(node: ProjectNode, view: NodeView | undefined): void {
    if (node.resourceType === "source" || node.resourceType === "seed") {
      return this.addReader(this.keyOf(node), node);
    }
    const parents = this.keysOf(node.parents);
    // Most models read only other models.
    if (parents.length === 0 && view?.summary && this.keysOf(view.summary.tables).length === 0) return;
    for (const key of parents) this.addReader(key, node);

    const summary = view?.summary;
    if (!summary && node.test?.column && !node.test.namespace && ONE_COLUMN_TESTS.has(node.test.name)) {
      for (const key of parents) this.add(this.words, key, wordsIn(unquoted(node.test.column)));
      return;
    }
    const tables = this.keysOf(summary?.tables ?? []);
    const followed =
      summary !== undefined &&
      summary.gaps.length === 0 &&
      !summary.columns.some(({ lineageGap }) => lineageGap) &&
      !summary.diagnostics.some(({ severity }) => severity === "error");
    // A parent that the SQL does not read is read by a hook or a macro.
    for (const key of [...parents, ...tables]) if (!followed || !tables.includes(key)) this.pastGap.add(key);
    if (!summary) for (const word of wordsIn(node.rawCode.replace(REFERENCE, " "))) this.unfollowed.add(word);
    if (!followed) return;
    // dbt only counts a test's rows, so a star there uses no column.
    if (node.resourceType !== "test") for (const { lineage } of summary.columns) lineage.forEach(this.use);
    summary.influences.forEach(this.use);
    summary.named.forEach(this.use);
  }

  private readonly use = ({ table, column }: InputColumn): void => {
    this.columns.get(this.keys.get(table))?.add(column.toLowerCase());
  };

  private addReader(key: string, node: ProjectNode): void {
    if (!this.readers.get(key)?.push(node)) this.readers.set(key, [node]);
  }

  private keyOf(table: ProjectNode): string {
    return this.keys.get(table.id) ?? tableKey(table);
  }

  private keysOf(ids: readonly string[]): string[] {
    return ids.map((id) => this.keys.get(id)).filter((key) => key !== undefined);
  }

  private add(sets: Map<string, Set<string>>, key: string, names: readonly string[]): void {
    const set = sets.get(key) ?? new Set();
    sets.set(key, set);
    for (const name of names) set.add(name);
  }
}

/** One node for each table; of a seed and a source that are the same table, the source. */
export function distinctTables(views: readonly NodeView[]): NodeView[] {
  const tables = new Map<string, NodeView>();
  for (const view of views) {
    const key = tableKey(view.node);
    if (tables.get(key)?.node.resourceType !== "source") tables.set(key, view);
  }
  return [...tables.values()];
}
