import type { Span } from "../../syntax/ast.js";
import type { ProjectNode } from "../project.js";

const PREFIX = "__dbt__cte__";
const NO_CUT: Span = { start: 0, end: 0 };
const NO_MODELS: readonly never[] = [];

/** A node's compiled SQL, and the same without the ephemeral models that dbt has put in front of it. */
export interface NodeSql {
  readonly whole: string;
  readonly own: string;
  /** What was cut out of `whole`. */
  readonly cut: Span;
  /** Where the SQL of each ephemeral model is in `whole`. */
  readonly inlined: readonly (Span & { readonly model: ProjectNode })[];
}

/** dbt named the CTE after the model until 1.8, and after its alias since. */
export function cteNames(model: ProjectNode): string[] {
  return [...new Set([model.relation.name, model.name])].map((name) => PREFIX + name);
}

export function mayInline(sql: string): boolean {
  return sql.includes(PREFIX);
}

export function unseparated(whole: string): NodeSql {
  return { whole, own: whole, cut: NO_CUT, inlined: NO_MODELS };
}

/**
 * Undoes dbt's injection, so that an ephemeral model is analysed once, as a node of its own.
 * Only exact copies of `models` are cut; with any other, the SQL stays whole.
 */
export function separate(whole: string, models: readonly { readonly model: ProjectNode; readonly sql: string }[]): NodeSql {
  const intact = unseparated(whole);
  const opening = new RegExp(String.raw`\b(with)(\s+recursive)?(?=\s+${PREFIX})`, "i").exec(whole);
  if (!opening) return intact;
  const afterKeyword = opening.index + opening[0].length;
  const inlined: NodeSql["inlined"][number][] = [];
  const heading = new RegExp(String.raw`,?\s+(${PREFIX}\S+) as \(\s*`, "y");
  const closing = /\s*\)/y;
  let at = afterKeyword;
  for (;;) {
    heading.lastIndex = at;
    const name = heading.exec(whole)?.[1];
    if (name === undefined) break;
    const start = heading.lastIndex;
    const copied = models.find(({ model, sql }) => cteNames(model).includes(name) && whole.startsWith(sql.trim(), start));
    const end = start + (copied?.sql.trim().length ?? 0);
    closing.lastIndex = end;
    if (!copied || !closing.test(whole)) return intact;
    inlined.push({ model: copied.model, start, end });
    at = closing.lastIndex;
  }
  if (inlined.length === 0) return intact;
  // A comma means that the WITH is the node's own.
  const hadWith = whole[at] === ",";
  const padding = /^(, (?=\s)|,| )/.exec(whole.slice(at, at + 3))?.[0] ?? "";
  const cut = { start: hadWith ? afterKeyword : opening.index, end: at + padding.length };
  return { whole, own: whole.slice(0, cut.start) + whole.slice(cut.end), cut, inlined };
}

/** Where an offset of `own` is in `whole`. */
export function inWhole({ cut }: NodeSql, offset: number): number {
  return offset < cut.start ? offset : offset + cut.end - cut.start;
}
