import { flatMap } from "../../lists.js";
import type { Analysis } from "../attribute.js";
import type { JoinSide, Key, RepeatingJoin } from "../facts.js";
import { joinSite, labelOf } from "../from-items.js";
import { soundsPerUnit } from "./hints.js";
import { type JoinStep, rowsOf } from "./joined.js";
import type { Copies, Leaf } from "./leaves.js";
import { Closure, HOPEFUL, nameOf, partsOf, type Rule, type Value } from "./logic.js";

interface Multiplier {
  readonly leaf: Leaf;
  readonly key: Key<Value>;
  readonly open: readonly Value[];
  readonly matched: readonly string[];
}

/** What is known once a select's joins and its WHERE have been applied. */
export interface Joins {
  readonly rules: readonly Rule[];
  /** The items whose keys are no evidence. */
  readonly doubted: ReadonlySet<Leaf>;
  /** The values that some equality matches with another item's. */
  readonly compared: readonly Value[];
}

const NATURAL_KEY = 4;

function namesOf(values: readonly Value[]): string[] {
  return values.map(nameOf).filter((name) => name !== undefined);
}

function describe(leaf: Leaf, key: Key<Value> | undefined, cx: Analysis): JoinSide {
  const name = labelOf(leaf.item, cx);
  if (!key) return { name, grain: "has no known key" };
  if (key.basis === "an array") return { name, grain: "has one row per element" };
  const columns = namesOf(key.columns)
    .map((column) => `\`${column}\``)
    .join(", ");
  const filters = key.when
    .filter(({ test }) => test !== "is not null")
    .map(({ column, test }) => `${column.column?.name} ${test}`);
  const where = filters.length > 0 ? ` only where ${filters.join(" and ")}` : "";
  return { name, grain: `has one row${columns && ` per ${columns}`}${where} (${key.basis})` };
}

/** A join on many columns that leaves only the row's own id open is taken to spell out its natural key. */
function isMatchedNaturally({ key, open, matched }: Multiplier): boolean {
  const [id, other] = namesOf(open);
  const parts = namesOf(key.columns);
  return (
    id !== undefined && !other && /(^|_)id$/i.test(id) && matched.filter((name) => !parts.includes(name)).length >= NATURAL_KEY
  );
}

/** An item of `many` whose known grain stays open when the rows of `one` are fixed. */
function multiplier(one: readonly Leaf[], many: readonly Leaf[], { rules, doubted, compared }: Joins): Multiplier | undefined {
  const isEvidence = (leaf: Leaf): boolean => !doubted.has(leaf) && leaf.keys.some(({ needed }) => needed.length > 0);
  if (!many.some(isEvidence)) return undefined;
  // An item of which we know nothing gets the benefit of the doubt, and with it whatever is looked up from it.
  const fixed = new Closure(rowsOf([...one, ...many.filter((leaf) => !isEvidence(leaf))]), rules, HOPEFUL);
  const open = many.filter(({ row }) => !fixed.has(row));
  const finest = open.find((leaf) => new Closure(rowsOf([...one, leaf]), rules, HOPEFUL).hasAll(rowsOf(open)));
  for (const leaf of finest ? [finest] : open) {
    const matched = namesOf(fixed.reached().filter((value) => value.row === leaf.row && compared.includes(value)));
    const found = leaf.keys.map((key) => ({ leaf, key, matched, open: key.columns.filter((value) => !fixed.has(value)) }));
    // Of several keys, the one that the condition comes nearest to covering says most about what it lacks.
    const [best] = found
      .filter(
        ({ key }) => key.needed.some((value) => !fixed.has(value)) || (key.needed.length > 0 && !key.when.every(HOPEFUL.grants)),
      )
      .filter((each) => !isMatchedNaturally(each))
      .sort((a, b) => b.key.columns.length - b.open.length - (a.key.columns.length - a.open.length));
    if (best) return best;
  }
  return undefined;
}

/** The copies that one join makes, of either side. */
export function copiesMadeBy(step: JoinStep, joins: Joins, cx: Analysis): Copies[] {
  const { join, left, right, passed, obscure } = step;
  if (obscure) return [];
  const ofLeft = multiplier(left, right, joins);
  const ofRight = right.some(({ lateral }) => lateral) ? undefined : multiplier(right, left, joins);
  if (!ofLeft && !ofRight) return [];
  const compared = flatMap(passed.parts, ({ value }) => partsOf(value));
  return (
    [
      [left, ofLeft],
      [right, ofRight],
    ] as const
  ).flatMap(([side, found]) => {
    const partner = side.find(({ row }) => compared.some((value) => value.row === row)) ?? side[0];
    if (!found || !partner) return [];
    const { leaf, key, open, matched } = found;
    const { span, text } = joinSite(join, cx);
    const evidence: RepeatingJoin = {
      span,
      text,
      repeated: describe(partner, partner.keys[0], cx),
      many: describe(leaf, key, cx),
      uncovered: key.basis === "an array" ? [] : namesOf(open),
      matched,
      shape: ofLeft && ofRight ? "many-to-many" : side === right ? "lookup" : "one-to-many",
    };
    return { join: evidence, seed: rowsOf(side), many: leaf.row, apart: open, basis: key.basis };
  });
}

/** Whether rows that also agree on `within` can still be copies of one another. */
export function areStillCopies({ seed, many, apart }: Copies, within: readonly Value[], rules: readonly Rule[]): boolean {
  const fixed = new Closure([...seed, ...within], rules, HOPEFUL);
  return !fixed.has(many) && !(apart.length > 0 && fixed.hasAll(apart));
}

/** Whether a copied value is a price or a rate, whatever it has been renamed to since the join. */
export function isPerUnit(value: Value, { perUnit }: Copies): boolean {
  return partsOf(value).some((part) => perUnit?.has(part) || (part.column !== undefined && soundsPerUnit(part.column.key)));
}

/** Tells the values that are copied from those that merely agree, as the other side's join column does. */
export function copiedBy({ seed, copied }: Copies, rules: readonly Rule[]): (value: Value) => boolean {
  const fixed = new Closure(seed, rules, HOPEFUL);
  const isCopied = (part: Value): boolean => copied?.has(part) === true || (part.row !== undefined && fixed.has(part.row));
  return (value) => {
    const parts = partsOf(value);
    return parts.length > 0 && parts.every(isCopied);
  };
}
