import { callKind, isOwnAggregate } from "../../../analysis/aggregation.js";
import { laterDefinition } from "../../../analysis/aliases.js";
import type { Analysis } from "../../../analysis/attribute.js";
import { binding } from "../../../analysis/binding.js";
import { namesakesOf } from "../../../analysis/ctes.js";
import { findUnqualified, mayHaveUnlistedIn, sourcesOf } from "../../../analysis/joins.js";
import { dotted, isSameName, mayBeSameName } from "../../../analysis/names.js";
import type { Source } from "../../../analysis/relation.js";
import { placeOf, scopeOf } from "../../../analysis/scope.js";
import { contains } from "../../../analysis/walk.js";
import type { ColumnRef, Cte, Node, Select, Window } from "../../../syntax/ast.js";
import type { Reporter } from "../../rule.js";

/** Two unaliased tables of one name clash only if they are the same table. */
function clash(a: Source, b: Source, cx: Analysis): boolean {
  if (!a.name || !b.name || !isSameName(a.name, b.name, cx.dialect.scoping)) return false;
  const pathOf = ({ item }: Source): string | undefined =>
    item.kind === "table" && !item.alias ? dotted(item.parts) : undefined;
  const isWritten = ({ item }: Source): boolean => item.kind === "table" || ("alias" in item && item.alias?.name !== undefined);
  const [first, second] = [pathOf(a), pathOf(b)];
  return isWritten(a) && isWritten(b) && (first === undefined || second === undefined || first === second);
}

export function checkTableNames(select: Select, cx: Analysis, report: Reporter): void {
  if (select.from?.kind !== "join" || !cx.dialect.scoping.rejects.includes("repeated-table-alias")) return;
  const sources = sourcesOf(select.from, cx);
  sources.forEach((source, at) => {
    if (source.name && sources.slice(0, at).some((earlier) => clash(earlier, source, cx))) {
      report(source.name, `two relations in this FROM are called \`${source.name.text}\``, {
        help: "give one of them another alias",
      });
    }
  });
}

export function checkCteName(cte: Cte, cx: Analysis, report: Reporter): void {
  const query = cx.parent(cte);
  if (query?.kind !== "query" || !cx.dialect.scoping.rejects.includes("repeated-cte")) return;
  const first = namesakesOf(cte.name, query, cx).find((other) => isSameName(other.name, cte.name, cx.dialect.scoping));
  if (first && first !== cte) report(cte.name, `this WITH defines \`${cte.name.text}\` twice`);
}

export function checkWindowName(window: Window, cx: Analysis, report: Reporter): void {
  const { base } = window;
  if (!base || !placeOf(window, cx)) return;
  const selects: Node[] = [placeOf(window, cx)?.select ?? window];
  for (let outer = cx.parent(window); outer; outer = cx.parent(outer)) selects.push(outer);
  const defines = (node: Node): boolean =>
    node.kind === "select" &&
    node.windows.some(({ name }) => name !== undefined && mayBeSameName(name, base, cx.dialect.scoping));
  if (!selects.some(defines)) report(base, `no window \`${base.text}\` is defined`);
}

/** An alias of the select list, used where its value does not exist yet. */
export function checkAliasUse(ref: ColumnRef, cx: Analysis, report: Reporter): void {
  const bound = cx.get(binding, ref);
  const name = ref.parts[0];
  if ((bound.kind !== "alias" && bound.kind !== "unknown") || !name || ref.parts.length > 1) return;
  const place = scopeOf(ref, cx);
  if (place?.kind !== "select" || place.outer) return;
  const { scoping } = cx.dialect;
  if (bound.kind === "alias") {
    const { origin } = bound.column;
    const isLate = (node: Node): boolean => node.kind === "call" && (callKind(node, cx) === "window" || isOwnAggregate(node, cx));
    if (place.clause !== "where" || origin.kind !== "expression" || !scoping.rejectsAmbiguity || !contains(origin.expr, isLate))
      return;
    return report(ref, `\`${name.text}\` is computed after WHERE`, {
      column: name.text,
      help: "filter it with HAVING or QUALIFY",
    });
  }
  const { from } = place.select;
  const mayBeColumn = from && (mayHaveUnlistedIn(from, name, cx) || findUnqualified(from, name, cx).length > 0);
  const mayBeOther =
    mayBeColumn ||
    Object.hasOwn(scoping.pseudoColumns, name.text.toLowerCase()) ||
    (from && sourcesOf(from, cx).some((source) => source.name && mayBeSameName(source.name, name, scoping)));
  if (!mayBeOther && scoping.rejects.includes("alias-before-definition") && laterDefinition(name, place, cx)) {
    report(ref, `\`${name.text}\` is used before the select list defines it`, {
      column: name.text,
      help: "move its definition up",
    });
  }
}
