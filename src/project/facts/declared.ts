import { conjuncts, simpleTest } from "../../analysis/conditions.js";
import { type Condition, type Key, NOT_NULL } from "../../analysis/facts.js";
import { columnRefsIn, contains } from "../../analysis/walk.js";
import type { Select } from "../../syntax/ast.js";
import { unquoted } from "../column-names.js";
import { configText, configTexts } from "../config.js";
import { strategyOf } from "../kinds/incremental.js";
import { metaColumns } from "../kinds/snapshot.js";
import type { ProjectNode } from "../project.js";
import type { Run } from "../run.js";
import { type Assertion, foreignKeys, testIndex } from "./tests.js";

/** Something that breaks if the rows are not as declared. Columns are in lower case. */
export interface Reliance {
  readonly columns: readonly string[];
  /** "a unique test", "the unique_key" */
  readonly basis: string;
}

/** What the author says of a node's rows. */
export interface Declared {
  readonly keys: readonly Key<string>[];
  readonly notNull: ReadonlySet<string>;
  readonly references: readonly { readonly column: string; readonly to: string; readonly tolerant: boolean }[];
  readonly needsUnique: readonly Reliance[];
  readonly needsValue: readonly Reliance[];
  /** The columns by which dbt matches new rows with stored ones. */
  readonly uniqueKey: readonly string[];
}

const isPlainName = (name: string): boolean =>
  /^[a-z_]\w*$/i.test(name) || /^\s*([\p{L}_][\p{L}\d_$]*|"[^"]+"|`[^`]+`)\s*$/u.test(name);

function keyOf(name: string): string {
  return unquoted(name).toLowerCase();
}

function parsed(run: Run, clauses: string): Select | undefined {
  const parse = run.tools.parser.parse(`select ${clauses}`);
  return parse.kind === "parsed" && parse.statement.query.body.kind === "select" ? parse.statement.query.body : undefined;
}

/** The columns that names or expressions read. `exact` is false unless they are only strung together. */
function columnsIn(run: Run, written: readonly string[]): { columns: string[]; plain: boolean; exact: boolean } {
  if (written.every(isPlainName)) return { columns: written.map(keyOf), plain: true, exact: true };
  const items = parsed(run, written.join(", "))?.items.map(({ expr }) => expr) ?? [];
  const columns = new Set(items.flatMap(columnRefsIn).flatMap(({ parts }) => parts.at(-1)?.text.toLowerCase() ?? []));
  const isOdd = items.some((item) =>
    contains(item, (node) => {
      if (node.kind === "call") return !/^(concat(_ws)?|coalesce|md5)$/.test(node.name);
      if (node.kind === "column_ref") return node.parts.length > 1;
      return node.kind === "binary" ? node.operator !== "||" : node.kind !== "literal" && node.kind !== "cast";
    }),
  );
  return { columns: [...columns], plain: items.every(({ kind }) => kind === "column_ref"), exact: !isOdd };
}

/** `undefined` where a filter is more than simple tests on columns. */
function conditionsIn(run: Run, where: string | undefined): Condition<string>[] | undefined {
  if (where === undefined) return [];
  const tests = conjuncts(parsed(run, `1 where ${where}`)?.where).map(simpleTest);
  const conditions = tests.flatMap((simple) => {
    const name = simple?.operand.kind === "column_ref" && simple.operand.parts.length === 1 ? simple.operand.parts[0] : undefined;
    return simple && name ? { column: name.text.toLowerCase(), test: simple.test } : [];
  });
  return tests.length > 0 && conditions.length === tests.length ? conditions : undefined;
}

function keyOver(
  columns: readonly string[],
  basis: string,
  skipsNulls: boolean,
  when: readonly Condition<string>[] = [],
): Key<string> {
  const filled = skipsNulls ? columns.map((column) => ({ column, test: NOT_NULL })) : [];
  return { columns, needed: columns, basis, when: [...when, ...filled] };
}

class Gathered implements Declared {
  readonly keys: Key<string>[] = [];
  readonly notNull = new Set<string>();
  readonly references: Declared["references"][number][] = [];
  readonly needsUnique: Reliance[] = [];
  readonly needsValue: Reliance[] = [];
  uniqueKey: readonly string[] = [];

  constructor(run: Run, node: ProjectNode) {
    for (const assertion of testIndex(run.project).assertions.get(node.id) ?? []) this.addTest(run, assertion);
    // dbt passes over the constraints of a model with no contract.
    if (node.contractEnforced) this.addConstraints(run, node);
    if (hasUniqueKey(node)) this.addUniqueKey(run, node);
  }

  private addTest(run: Run, assertion: Assertion): void {
    const { where, tolerant } = assertion;
    const { columns, plain, exact } = columnsIn(run, assertion.columns);
    const basis = `a${/^[aeio]/.test(assertion.test.test?.name ?? "") ? "n" : ""} ${assertion.test.test?.name} test`;
    const isFirm = where === undefined && !tolerant;
    const [column] = columns;
    if (column === undefined) return;
    if (assertion.kind === "unique") {
      const when = conditionsIn(run, where);
      const key = keyOver(columns, basis, assertion.skipsNulls || !plain, when);
      this.keys.push(tolerant || !when || !exact ? { ...key, assumed: true } : key);
      if (where === undefined) this.needsUnique.push({ columns, basis });
    } else if (assertion.kind === "reference") {
      if (plain) this.references.push({ column, to: assertion.to, tolerant: !isFirm });
    } else if (plain && isFirm) {
      this.requireValues(columns, basis);
    }
  }

  private requireValues(columns: readonly string[], basis: string): void {
    for (const column of columns) this.notNull.add(column);
    this.needsValue.push({ columns, basis });
  }

  private addConstraints({ project }: Run, node: ProjectNode): void {
    for (const constraint of [...node.constraints, ...node.columns.flatMap(({ constraints }) => constraints)]) {
      const { type } = constraint;
      const [columns, basis] = [constraint.columns.map(keyOf), `a ${type} constraint`];
      if (columns.length === 0) continue;
      if (type === "not_null" || type === "primary_key") this.requireValues(columns, basis);
      if (type !== "unique" && type !== "primary_key") continue;
      this.keys.push(keyOver(columns, basis, type === "unique"));
      this.needsUnique.push({ columns, basis });
    }
    for (const { column, to } of foreignKeys(project, node)) this.references.push({ column: keyOf(column), to, tolerant: false });
  }

  private addUniqueKey(run: Run, node: ProjectNode): void {
    const written = configTexts(node, "unique_key");
    const strategy = node.resourceType === "snapshot" ? "snapshot" : strategyOf(node, run.adapter);
    if (written.length === 0 || !["snapshot", "merge", "delete+insert"].includes(strategy)) return;
    const { columns, plain, exact } = columnsIn(run, written);
    if (columns.length === 0) return;
    const basis = "the unique_key";
    if (plain) this.needsValue.push({ columns, basis });
    if (plain) this.uniqueKey = columns;
    // delete+insert is also used to replace all the rows of a day or of an order.
    if (strategy !== "delete+insert") this.needsUnique.push({ columns, basis });
    if (strategy !== "snapshot") return void this.keys.push({ ...keyOver(columns, basis, false), assumed: true });

    const nameOf = (role: string): string =>
      metaColumns(node, run.dialect)
        .find((column) => column.role === role)
        ?.name.toLowerCase() ?? role;
    const current = keyOver(columns, "a snapshot", true, [{ column: nameOf("dbt_valid_to"), test: "is null" }]);
    if (configText(node, "dbt_valid_to_current") === undefined) this.keys.push({ ...current, assumed: !exact });
    this.keys.push({ ...keyOver([...columns, nameOf("dbt_valid_from")], "a snapshot", true), assumed: !exact });
    this.keys.push({ ...keyOver([nameOf("dbt_scd_id")], "a snapshot", false), assumed: true });
  }
}

const NOTHING_DECLARED: Declared = {
  keys: [],
  notNull: new Set(),
  references: [],
  needsUnique: [],
  needsValue: [],
  uniqueKey: [],
};

function hasUniqueKey(node: ProjectNode): boolean {
  return node.materialized === "incremental" || node.resourceType === "snapshot";
}

function declaresAny(run: Run, node: ProjectNode): boolean {
  return node.contractEnforced || hasUniqueKey(node) || testIndex(run.project).assertions.has(node.id);
}

const known = new WeakMap<Run, Map<ProjectNode, Declared>>();

export function declaredOf(run: Run, node: ProjectNode): Declared {
  let byNode = known.get(run);
  if (!byNode) known.set(run, (byNode = new Map()));
  let declared = byNode.get(node);
  if (!declared) byNode.set(node, (declared = declaresAny(run, node) ? new Gathered(run, node) : NOTHING_DECLARED));
  return declared;
}
