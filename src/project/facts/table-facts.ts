import {
  type ColumnFacts,
  type Grain,
  type Key,
  MOSTLY,
  NO_GRAIN,
  NOT_NULL,
  type Nullability,
  plainFacts,
  type Site,
} from "../../analysis/facts.js";
import { NEVER } from "../../analysis/nulls/values.js";
import { type ColumnSchema, columnSchema, type TableSchema } from "../../analysis/schema.js";
import type { OutputColumn, StatementSummary } from "../../analysis/summary.js";
import { columnFinder } from "../column-names.js";
import { handlingOf } from "../kinds/materialization.js";
import type { ProjectNode } from "../project.js";
import type { Run } from "../run.js";
import type { Shape } from "../shape.js";
import { classifierOf } from "./classify.js";
import { type Declared, declaredOf } from "./declared.js";
import { domainName, testIndex } from "./tests.js";

const CHANGES_ROWS = /\b(insert|update|merge|delete|truncate|copy)\b/i;
const SURROGATE = /(^|_)(key|sk|hash|surrogate|unique)(_|$)/;

/** Whether the relation has just the rows that its SQL gives now: no earlier runs' rows, and nothing that a hook does. */
function mirrorsSql(run: Run, node: ProjectNode): boolean {
  if (node.resourceType !== "model" || node.materialized === "incremental" || handlingOf(run.project, node) !== "built-in")
    return false;
  if (node.hooks.post.length === 0) return true;
  const compilation = run.compilationOf(node);
  const rendered = compilation?.kind === "compiled" ? compilation.hooks?.post : undefined;
  return !(rendered ?? node.hooks.post).some((hook) => CHANGES_ROWS.test(hook));
}

/** Offsets mean nothing to a reader, and would have it analysed again after every edit. */
function leaving<Shown extends Site>(site: Shown, label: string): Shown {
  return site.span ? { ...site, span: undefined, model: label } : site;
}

function isSameSet(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name) => b.includes(name));
}

function grainOf(node: ProjectNode, declared: Declared, summary: StatementSummary | undefined, isMirror: boolean): Grain<string> {
  const inferred = summary?.grain ?? NO_GRAIN;
  // Each run's rows have these keys, but the runs together need not.
  const weakened = <Claim>(claims: readonly Claim[]): readonly Claim[] =>
    isMirror ? claims : claims.map((claim) => ({ ...claim, assumed: true }));
  // Unread SQL may have made a surrogate key of the very columns that a join matches.
  const isOpaque = ({ columns }: Key<string>): boolean =>
    !summary && node.resourceType === "model" && columns.some((name) => SURROGATE.test(name));
  const own = declared.keys.map((key) => (isOpaque(key) ? { ...key, needed: [] } : key));
  const isNews = (key: Key<string>): boolean =>
    key.lost
      ? own.length === 0
      : !own.some(
          (other) => isSameSet(key.columns, other.columns) && (key.assumed || (!other.assumed && other.when.length === 0)),
        );
  const isVersioned = node.resourceType === "snapshot";
  return {
    keys: [...own, ...(isVersioned ? [] : weakened(inferred.keys).filter(isNews))],
    dependencies: isVersioned ? [] : weakened(inferred.dependencies),
    repeats: isVersioned ? [] : inferred.repeats.map((repeat) => ({ ...repeat, join: leaving(repeat.join, node.label) })),
  };
}

function nullsOf(
  stored: ColumnSchema,
  made: OutputColumn | undefined,
  isMirror: boolean,
  label: string,
): Nullability | undefined {
  const nulls = made?.facts?.nulls;
  if (!made || (!isMirror && stored.facts?.nulls?.kind === "never")) return stored.facts?.nulls;
  if (nulls?.kind === "nullable" && nulls.cause) {
    const { kind, text, span, model } = nulls.cause;
    return { kind: "nullable", cause: { kind, span: undefined, text, model: span ? label : model }, path: nulls.path };
  }
  return nulls?.kind === "never" && !isMirror ? undefined : nulls;
}

/** Adds what is known of a relation's rows: from the SQL that fills it, if this run has read that, and from what is declared. */
export function withFacts(run: Run, table: TableSchema, { madeBy: summary, tracedBy }: Shape): TableSchema {
  const node = run.project.nodes.get(table.id);
  const classify = run.tools.privacy && classifierOf(run.tools.privacy, table.label, node);
  if (!node && !classify) return table;
  const declared = node && declaredOf(run, node);
  const isMirror = node !== undefined && summary !== undefined && mirrorsSql(run, node);
  const { targets } = testIndex(run.project);
  const writtenAs = columnFinder((summary ?? tracedBy)?.columns ?? []);
  const withOwnFacts = (stored: ColumnSchema): ColumnSchema => {
    const key = declared?.notNull.size || targets.size > 0 ? stored.name.toLowerCase() : "";
    const written = writtenAs(stored.name);
    const made = summary && written;
    const nulls = declared?.notNull.has(key) ? NEVER : nullsOf(stored, made, isMirror, table.label);
    const related =
      targets.size > 0
        ? relatedTo(domainName(table.id, key), targets, key, declared?.references ?? [], isMirror ? made : undefined)
        : undefined;
    const classes = classify?.(stored.name, written);
    const facts =
      related || classes ? { nulls, within: related?.within, holds: related?.holds, classes } : nulls && plainFacts(nulls);
    return facts && facts !== stored.facts ? columnSchema(stored.name, stored.type, facts, stored) : stored;
  };
  const addsFacts = summary || classify || declared?.notNull.size || targets.size > 0;
  const columns = addsFacts ? table.columns.map(withOwnFacts) : table.columns;
  const grain = node && declared && grainOf(node, declared, summary, isMirror);
  const { id, label, open, caseUncertain, keyless, dropped } = table;
  const isTold = grain && grain.keys.length + grain.dependencies.length + grain.repeats.length > 0;
  return { id, label, columns, open, caseUncertain, keyless, dropped, grain: isTold ? grain : undefined };
}

/** How the values of the column `key`, whose full name is `own`, stand to those of the columns that references point at. */
function relatedTo(
  own: string,
  targets: ReadonlySet<string>,
  key: string,
  references: Declared["references"],
  made: OutputColumn | undefined,
): Pick<ColumnFacts, "within" | "holds"> | undefined {
  if (!targets.has(own) && references.length === 0 && !made?.facts?.within && !made?.facts?.holds) return undefined;
  const itself = targets.has(own) ? [own] : [];
  const referred = references.filter(({ column }) => column === key).map(({ to, tolerant }) => (tolerant ? MOSTLY + to : to));
  const within = [...new Set([...itself, ...referred, ...(made?.facts?.within ?? [])])];
  const holds = [...new Set([...itself, ...(made?.facts?.holds ?? [])])];
  return within.length + holds.length > 0 ? { within, holds } : undefined;
}

/** The keys that we vouch for, with columns as the relation spells them, less those that a smaller one implies. */
export function provenKeys({ grain, columns }: TableSchema): { columns: string[]; where: string[] }[] {
  if (!grain || grain.keys.every(({ assumed }) => assumed)) return [];
  const named = (key: string): ColumnSchema | undefined =>
    columns.find(({ name }) => name === key) ?? columns.findLast(({ name }) => name.toLowerCase() === key);
  const proven = grain.keys.filter(
    (key) => !key.assumed && key.columns.every(named) && key.when.every(({ column }) => named(column)),
  );
  const keys = proven.map(({ columns: names, when }) => {
    const open = when.filter(({ column, test }) => test !== NOT_NULL || named(column)?.facts?.nulls?.kind !== "never");
    return {
      columns: names.map((name) => named(name)?.name ?? name),
      where: open.map(({ column, test }) => `${named(column)?.name} ${test}`),
    };
  });
  const implies = (a: (typeof keys)[number], b: (typeof keys)[number]): boolean =>
    a.columns.every((name) => b.columns.includes(name)) && a.where.every((test) => b.where.includes(test));
  if (keys.length < 2) return keys;
  return keys.filter(
    (key, at) => !keys.some((other, index) => index !== at && implies(other, key) && (index < at || !implies(key, other))),
  );
}
