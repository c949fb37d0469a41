import { flatMap } from "../../lists.js";
import type { FromItem, Join, Node, Select } from "../../syntax/ast.js";
import { type Analysis, attribute } from "../attribute.js";
import { columnsAmong, notNullWhen, type Term } from "../conditions.js";
import { filteredSide, paddedSides, usingPairs } from "../from-items.js";
import type { Column } from "../relation.js";

/** One side of an outer join, which is all NULL in a row that found no match. */
export interface Pad {
  readonly join: Join;
  readonly side: FromItem;
  /** What is not NULL wherever this side is present. */
  readonly implies: readonly Column[];
}

/** What is known of some rows. */
export interface Known {
  readonly terms: ReadonlySet<Term>;
  /** The sides that these rows have. */
  readonly present: ReadonlySet<Pad>;
}

export interface Padding {
  /** Every item of the FROM clause, with the outer joins that can leave it out, the innermost first. */
  readonly pads: ReadonlyMap<Node, readonly Pad[]>;
  /** Columns that a join's condition keeps from being NULL, wherever their item is present. */
  readonly vouched: ReadonlySet<Column>;
}

export const NOTHING_KNOWN: Known = { terms: new Set(), present: new Set() };
export const NO_PADDING: Padding = { pads: new Map(), vouched: new Set() };

/** The column of one side that a USING column is a copy of. */
export function sideBehind({ origin }: Column): Column | undefined {
  if (origin.kind !== "merged" || origin.join.type === "full") return undefined;
  return origin.join.type === "right" ? origin.right : origin.left;
}

/** Adds terms that are not NULL. A column that is not NULL shows that its side matched, and so that the join's condition held. */
export function knowing(known: Known, more: readonly Term[], { pads }: Padding): Known {
  if (more.length === 0) return known;
  const terms = new Set(known.terms);
  const present = new Set(known.present);
  const pending = [...more];
  for (const term of pending) {
    if (terms.has(term)) continue;
    terms.add(term);
    if (typeof term === "string") continue;
    const behind = sideBehind(term);
    if (behind) pending.push(behind);
    for (const pad of pads.get(term.owner) ?? []) {
      if (!present.has(pad)) pending.push(...pad.implies);
      present.add(pad);
    }
  }
  return { terms, present };
}

/** The columns that are not NULL in a pair of rows that match. */
export function comparedColumns(join: Join, cx: Analysis): Column[] {
  if (join.on) return columnsAmong(notNullWhen(join.on, true, cx));
  return flatMap(usingPairs(join, cx), (pair) => pair.filter((column) => column !== undefined));
}

/** What the joins of a select do to NULLs, before its WHERE. */
export const padding = attribute<Select, Padding>({
  onCycle: NO_PADDING,
  compute(select, cx) {
    const result = { pads: new Map<Node, readonly Pad[]>(), vouched: new Set<Column>() };
    const { pads, vouched } = result;
    const visit = (item: FromItem): Node[] => {
      if (item.kind !== "join") {
        pads.set(item, []);
        return [item];
      }
      const only = filteredSide(item);
      if (only) return visit(only);
      const [left, right] = [visit(item.left), visit(item.right)];
      const padded = paddedSides(item);
      const compared = comparedColumns(item, cx);
      const settle = (side: FromItem, leaves: readonly Node[], isPadded: boolean, keepsUnmatched: boolean): void => {
        const own = keepsUnmatched ? [] : compared.filter((column) => leaves.includes(column.owner));
        const { terms, present } = knowing(NOTHING_KNOWN, own, result);
        for (const column of columnsAmong([...terms])) vouched.add(column);
        const added = isPadded ? [{ join: item, side, implies: keepsUnmatched ? [] : compared }] : [];
        if (present.size + added.length === 0) return;
        for (const leaf of leaves) pads.set(leaf, [...(pads.get(leaf) ?? []).filter((pad) => !present.has(pad)), ...added]);
      };
      settle(item.left, left, padded.left, padded.right);
      settle(item.right, right, padded.right, padded.left);
      // The join stands for its USING columns.
      pads.set(item, []);
      return [...left, ...right, item];
    };
    if (select.from) visit(select.from);
    return result;
  },
});
