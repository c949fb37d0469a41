import { unquoted } from "../column-names.js";
import { configText } from "../config.js";
import type { GenericTest, Project, ProjectNode } from "../project.js";

/** What a generic test asserts, if it is one that we know. Columns are as written, and may be expressions. */
export type Assertion = {
  readonly test: ProjectNode;
  /** The rows that it is confined to. */
  readonly where: string | undefined;
  /** Some failing rows do not fail the build. */
  readonly tolerant: boolean;
} & (
  | { readonly kind: "unique"; readonly columns: readonly string[]; readonly skipsNulls: boolean }
  | { readonly kind: "not_null"; readonly columns: readonly string[] }
  | { readonly kind: "reference"; readonly columns: readonly string[]; readonly to: string }
);

export interface TestIndex {
  readonly assertions: ReadonlyMap<string, readonly Assertion[]>;
  /** The columns that some reference points at, as `domainName` gives them. */
  readonly targets: ReadonlySet<string>;
}

const UNIQUE = /^(unique|unique_where|unique_key|primary_key|expect_column_values_to_be_unique)$/;
const UNIQUE_TOGETHER = /^(unique_combination(_of_columns)?|expect_compound_columns_to_be_unique)$/;
const NOT_NULL = /^(not_null|not_null_where|primary_key|expect_column_values_to_not_be_null)$/;
const COLUMN_LISTS = ["combination_of_columns", "column_list", "column_names", "columns", "fk_column_names"];

export function domainName(id: string, column: string): string {
  return `${id}.${unquoted(column).toLowerCase()}`;
}

function textOf(value: unknown): string | undefined {
  return typeof value === "string" && value.trim() !== "" ? value : undefined;
}

function columnsOf({ column, arguments: given }: GenericTest): string[] {
  const listed = COLUMN_LISTS.map((key) => given[key]).find((value) => Array.isArray(value));
  const names: unknown[] = listed ?? [column ?? given.fk_column_name];
  return names.every((name) => typeof name === "string") ? names : [];
}

function isTolerant(node: ProjectNode): boolean {
  const departs = (key: string, strict: RegExp): boolean => {
    const text = configText(node, key);
    return text !== undefined && !strict.test(text.replace(/\s/g, ""));
  };
  return departs("severity", /^error$/i) || departs("error_if", /^(!=0|<>0|>0|>=1)$/) || departs("fail_calc", /^count\(\*\)$/i);
}

function assertionsOf(node: ProjectNode, test: GenericTest, subject: string): Assertion[] {
  const { name, arguments: given } = test;
  const columns = columnsOf(test);
  const filters = [node.config.where, given.row_condition, given.from_condition]
    .map(textOf)
    .filter((filter) => filter !== undefined);
  const where = filters.length > 0 ? filters.map((filter) => `(${filter})`).join(" and ") : undefined;
  const tolerant = isTolerant(node);
  const found: Assertion[] = [];
  if (UNIQUE.test(name) || UNIQUE_TOGETHER.test(name))
    found.push({ test: node, columns, where, tolerant, kind: "unique", skipsNulls: !name.startsWith("unique_combination") });
  if (NOT_NULL.test(name)) found.push({ test: node, columns, where, tolerant, kind: "not_null" });
  const field =
    name === "relationships" ? textOf(given.field) : name === "foreign_key" ? textOf(given.pk_column_name) : undefined;
  const others = node.parents.filter((id) => id !== subject);
  const isToItself = others.length === 0 && /\b(ref|source)\s*\(/.test(String(given.to));
  const target = others.length === 1 ? others[0] : isToItself ? subject : undefined;
  if (field && target && columns.length === 1)
    found.push({ test: node, columns, where, tolerant, kind: "reference", to: domainName(target, field) });
  return columns.length > 0 ? found : [];
}

/** The node that a constraint's `ref('x')`, or the relation that it renders to, names. */
function referenced(project: Project, node: ProjectNode, to: string): ProjectNode | undefined {
  const name = /\b(?:ref|source)\s*\(.*?['"]([^'"]+)['"]\s*\)/.exec(to)?.[1];
  const matches = [...project.nodes.values()].filter(
    (other) => other.resourceType !== "test" && (name ? other.name === name : other.relationText === to),
  );
  return matches.length === 1 ? matches[0] : matches.find(({ id }) => node.parents.includes(id));
}

/** The one-column foreign keys of a node, by the column's name as written. */
export function foreignKeys(project: Project, node: ProjectNode): { column: string; to: string }[] {
  return [...node.constraints, ...node.columns.flatMap(({ constraints }) => constraints)].flatMap(
    ({ type, columns, to, toColumns }) => {
      const [[column, second], [field]] = [columns, toColumns];
      const target = type === "foreign_key" && to !== undefined && !second ? referenced(project, node, to) : undefined;
      return target && column && field ? { column, to: domainName(target.id, field) } : [];
    },
  );
}

const indexes = new WeakMap<Project, TestIndex>();

export function testIndex(project: Project): TestIndex {
  let index = indexes.get(project);
  if (index) return index;
  const assertions = new Map<string, Assertion[]>();
  const targets = new Set<string>();
  for (const node of project.nodes.values()) {
    if (node.contractEnforced) for (const { to } of foreignKeys(project, node)) targets.add(to);
    const subject = node.test?.attachedTo;
    if (!node.test || subject === undefined) continue;
    for (const assertion of assertionsOf(node, node.test, subject)) {
      if (!assertions.get(subject)?.push(assertion)) assertions.set(subject, [assertion]);
      if (assertion.kind === "reference") targets.add(assertion.to);
    }
  }
  indexes.set(project, (index = { assertions, targets }));
  return index;
}
