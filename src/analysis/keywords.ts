import { entryOf } from "../dialects/scoping.js";
import type { ColumnRef } from "../syntax/ast.js";
import type { Analysis } from "./attribute.js";

const DATE_PARTS = new Set(
  `millennium millennia mil mils century centuries c cent cents decade decades dec decs year years y yy yyy yyyy yr yrs isoyear
  quarter quarters q qtr qtrs month months mm mon mons week weeks w wk weekofyear woy wy isoweek weekiso week_iso weekofyeariso
  weekofyear_iso yearofweek yearofweekiso day days d dd dayofmonth dayofweek weekday dow dw dayofweekiso dayofweek_iso weekday_iso
  dow_iso dw_iso dayofyear yearday doy dy hour hours h hh hr hrs minute minutes m mi min mins second seconds s sec secs
  millisecond milliseconds ms msec msecs msecond mseconds millisec millisecs millisecon microsecond microseconds us usec usecs
  usecond useconds microsec microsecs nanosecond nanoseconds ns nsec nanosec nsecond nanosecs nseconds epoch epoch_second
  epoch_seconds epoch_millisecond epoch_milliseconds epoch_microsecond epoch_microseconds epoch_nanosecond epoch_nanoseconds
  timezone timezone_hour timezone_minute tzh tzm sunday monday tuesday wednesday thursday friday saturday`.split(/\s+/),
);

/**
 * Whether a bare word as a function's argument is a keyword, as in `dateadd(day, 1, d)`.
 * `unless-column`: it is one if no column has that name.
 */
export function keywordRole(ref: ColumnRef, cx: Analysis): "keyword" | "unless-column" | undefined {
  const call = cx.parent(ref);
  const word = ref.parts[0];
  if (call?.kind !== "call" || !word || ref.parts.length > 1) return undefined;
  const { scoping, typing } = cx.dialect;
  const isDatePart = DATE_PARTS.has(word.text.toLowerCase());
  if (entryOf(scoping.keywordArguments, call.name)?.includes(call.args.indexOf(ref))) {
    // Spark's two-argument `datediff` and `date_add` start with a date.
    const startsWithDate = call.args.length === 2 && /^date_?(diff|add)$/.test(call.name);
    if (!startsWithDate) return isDatePart ? "keyword" : "unless-column";
  }
  if (!scoping.bareDateParts || word.quoted) return undefined;
  const isUnlisted = typing.functionKind(call.name) === undefined;
  if (isUnlisted && !scoping.rejectsAmbiguity) return "unless-column";
  return isDatePart && (isUnlisted || /date|time|day|trunc/.test(call.name)) ? "unless-column" : undefined;
}
