import { words } from "../tree.js";
import { EXTENSIONS, membership } from "./keywords.js";
import type { Surroundings } from "./surroundings.js";

interface Phrase {
  readonly words: readonly string[];
  readonly terminal: string;
  readonly applies: ((at: Surroundings) => boolean) | undefined;
}

const afterOperand = (at: Surroundings): boolean => !at.expectsOperand && at.behind(1).type !== "is";
const withinQuery = (at: Surroundings): boolean => !at.startsQuery;
const beforeWindow = (at: Surroundings): boolean =>
  ["over", "ignore", "respect"].includes(at.ahead(2).word) && at.behind(1).type === ")";
const afterIs = (at: Surroundings): boolean => at.behind(1).type === "is" || at.behind(2).type === "is";

/** Each terminal with the phrases that it stands for. */
const TABLE: readonly (readonly [string, string, Phrase["applies"]?])[] = [
  ["group_by", "group by, group and order by"],
  ["order_by", "order by, order siblings by, sort by, cluster by"],
  ["order_by", "distribute by", (at) => at.level.callee !== "over"],
  ["partition_by", "partition by, distribute by"],
  ["connect_by", "connect by nocycle, connect by, start with"],
  ["grouping_sets", "grouping sets"],
  ["with_rollup", "with rollup, with cube", withinQuery],
  ["with_ties", "with ties", withinQuery],
  ["with_ordinality", "with ordinality", withinQuery],
  ["with_offset", "with offset", withinQuery],
  ["with_count", "with count, without count", withinQuery],
  ["with_time_zone", "with time zone, without time zone, with local time zone"],
  ["at_time_zone", "at time zone"],
  ["!", "at local", (at) => !at.lexicon.extensions.has("at")],
  ["is_distinct_from", "is distinct from, is not distinct from"],
  ["like", "similar to"],
  ["like", "not like, not ilike, not rlike, not regexp, not glob, not similar to", afterOperand],
  ["between", "between symmetric, between asymmetric"],
  ["between", "not between symmetric, not between asymmetric, not between", afterOperand],
  ["in", "not in"],
  ["isnull", "not null", afterOperand],
  ["nulls_first", "nulls first, nulls last"],
  ["ignore_nulls", "ignore nulls, respect nulls"],
  ["ignore_nulls", "from first, from last", beforeWindow],
  ["include_nulls", "include nulls, exclude nulls", (at) => at.behind(1).type === "unpivot"],
  ["within_group", "within group"],
  ["having_max", "having max, having min", (at) => at.level.list === "round" && at.isOperand(2)],
  ["on_overflow", "on overflow error, on overflow truncate"],
  ["current_row", "current row, unbounded preceding, unbounded following"],
  ["exclude_ties", "exclude current row, exclude group, exclude ties, exclude no others", (at) => at.behind(1).type !== "*"],
  ["fetch", "fetch first, fetch next"],
  ["for_update", "for update, for share, for no key update, for key share, for read only", (at) => at.ahead(2).word !== "in"],
  ["nowait", "skip locked"],
  ["by_name_on", "by name on, corresponding by, strict corresponding by"],
  ["by_name", "by name, strict corresponding"],
  ["using_key", "using key", (at) => at.ahead(2).word === "(" && at.level.list === "with"],
  ["using_sample", "using sample"],
  ["cycle", "search depth first by, search breadth first by"],
  ["lateral_view", "lateral view outer, lateral view"],
  ["join", "cross apply, outer apply"],
  ["as_of", "for system_time as of, for system_version as of, for version as of, for timestamp as of, for system time as of"],
  ["as_of", "version as of, timestamp as of, system_time as of, system_version as of", (at) => at.isOperand(3)],
  ["default_on_null", "default on null"],
  ["add_fields", "add fields, rename fields", (at) => at.ahead(2).word === ")"],
  ["xmltable", "rows from", (at) => at.level.list === "clause" && at.ahead(2).word === "("],
  ["identifier", "double precision, character varying, char varying, nchar varying, bit varying, binary varying"],
  ["identifier", "national character varying, national char varying, national character, national char"],
  [
    "identifier",
    "json object, json array, json scalar, json value, nfc normalized, nfd normalized, nfkc normalized, nfkd normalized",
    afterIs,
  ],
];

const PHRASES = new Map<string, Phrase[]>();
for (const [terminal, spellings, applies] of TABLE) {
  for (const spelling of spellings.split(", ")) {
    const parts = spelling.split(" ");
    const first = parts[0] ?? "";
    PHRASES.set(first, [...(PHRASES.get(first) ?? []), { words: parts, terminal, applies }]);
  }
}

const JOIN_WORDS = words("left right full inner outer cross natural semi anti asof positional directed");
const SET_WORDS = words("union intersect except");

export const PHRASE_STARTS: ReadonlySet<string> = new Set([...PHRASES.keys(), ...JOIN_WORDS, "join"]);

/** `left outer join`, and BigQuery's `full outer union`. */
function fuseJoin(at: Surroundings): boolean {
  const isJoinWord = (word: string): boolean =>
    JOIN_WORDS.has(word) && (!EXTENSIONS.has(word) || at.lexicon.extensions.has(word));
  let count = 0;
  while (count < 5 && isJoinWord(at.ahead(count).word)) count++;
  const last = at.ahead(count).word;
  const isSet = count > 0 && SET_WORDS.has(last) && at.lexicon.byName === "strict";
  if (last !== "join" && !isSet) return false;
  at.fuse(count + 1, isSet ? "union" : "join");
  return true;
}

/** Makes one terminal of the phrase that starts here, if one does. */
export function fusePhrase(at: Surroundings): boolean {
  const next = at.ahead(1).word;
  const phrase = PHRASES.get(at.ahead(0).word)?.find(
    (candidate) =>
      candidate.words[1] === next &&
      candidate.words.every((word, distance) => at.ahead(distance).word === word) &&
      (candidate.applies?.(at) ?? true),
  );
  if (!phrase) return fuseJoin(at);
  at.fuse(phrase.words.length, phrase.terminal === "in" ? membership(at, 2) : phrase.terminal);
  return true;
}
