import { flatMap } from "../../lists.js";
import type { Call, Case, Cast, ColumnRef, Expr, Subquery } from "../../syntax/ast.js";
import { isDated } from "../../types/data-type.js";
import { callKind } from "../aggregation.js";
import type { Analysis } from "../attribute.js";
import { binding } from "../binding.js";
import { callNulls, notNullWhen, operatorNulls, plainColumn, siteOf, type Term } from "../conditions.js";
import type { Nullability, NullKind } from "../facts.js";
import { keywordRole } from "../keywords.js";
import { output } from "../output.js";
import { typeOf } from "../types/index.js";
import { nullability } from "./index.js";
import { alwaysHasRow } from "./matching.js";
import { assuming, nullsOfBothSides, nullsOfInput, type Rows, rowsWith } from "./rows.js";
import { all, causedBy, causeOf, either, NEVER, NULLABLE, UNTOLD, withoutCause } from "./values.js";

const CHOOSES = /^(if|iff)$/;
const PICKS_A_ROW = /^(any_value|arbitrary|first|last|first_value|last_value|min_by|max_by|arg_?min|arg_?max)$/;

function introduced(kind: NullKind, at: Expr, cx: Analysis): Nullability {
  return { kind: "nullable", cause: causedBy(kind, siteOf(at, cx.textOf(at))) };
}

function ofReference(ref: ColumnRef, rows: Rows, cx: Analysis): Nullability {
  const bound = cx.get(binding, ref);
  if (bound.kind === "builtin") return keywordRole(ref, cx) || isDated(bound.type) ? NEVER : UNTOLD;
  if (bound.kind !== "column" && bound.kind !== "alias") return UNTOLD;
  const { column, fields } = bound;
  let nulls: Nullability;
  if (bound.kind === "alias")
    nulls = rows.known.terms.has(column) ? withoutCause(cx.get(nullability, column)) : cx.get(nullability, column);
  else nulls = rows.subtotals?.keys.has(column) ? rows.subtotals.nulls : nullsOfInput(column, rows, cx);
  return fields.length > 0 ? either(nulls, UNTOLD) : nulls;
}

/** What the cast itself adds. JSON's null becomes NULL, and some engines give NULL for a value that does not convert. */
function ofConversion(cast: Cast, cx: Analysis): Nullability {
  if (cast.operand.kind === "literal" && !cast.safe) return NEVER;
  if (cast.safe) return introduced("cleaning", cast, cx);
  const from = cx.get(typeOf, cast.operand).kind;
  if (from === "json" || from === "unknown") return UNTOLD;
  return cx.dialect.typing.failedCastIsNull && cx.get(typeOf, cast).kind !== "text" ? UNTOLD : NEVER;
}

/** What is not NULL once a WHEN has not been taken. Only a test that is never NULL itself must have been false. */
function notNullPast(when: Expr, cx: Analysis): Term[] {
  const alternatives = when.kind === "logical" && when.operator === "or" ? when.operands : [when];
  return flatMap(alternatives, (part) => (part.kind === "is" ? notNullWhen(part, false, cx) : []));
}

function ofBranches(branches: Case["branches"], otherwise: Expr | undefined, whole: Expr, rows: Rows, cx: Analysis): Nullability {
  const isSearched = whole.kind !== "case" || !whole.operand;
  // After a list of the forms that are accepted, a written ELSE NULL is there to mark the others.
  const kind = branches.length > 1 && otherwise?.kind === "literal" && otherwise.type === "null" ? "cleaning" : "case";
  const ofResult = (result: Expr | undefined, held: readonly Term[], within: Rows): Nullability => {
    if (!result || (result.kind === "literal" && result.type === "null")) return introduced(kind, whole, cx);
    return result.kind === "literal" ? NEVER : nullsOfExpression(result, assuming(within, held), cx);
  };
  let nulls = NEVER;
  let rest = rows;
  for (const { when, then } of branches) {
    nulls = either(nulls, ofResult(then, isSearched && then.kind !== "literal" ? notNullWhen(when, true, cx) : [], rest));
    if (isSearched) rest = assuming(rest, notNullPast(when, cx));
  }
  return either(nulls, ofResult(otherwise, [], rest));
}

function ofAggregate(call: Call, rows: Rows, cx: Analysis): Nullability {
  const inner = rowsWith(rows, rows.knownEarly, call.over && rows.subtotals);
  const value = call.args[0];
  const nulls = value ? nullsOfExpression(value, inner, cx) : UNTOLD;
  const isExact =
    callNulls(call, cx) === "aggregating" &&
    call.modifiers.length === 0 &&
    call.args.slice(1).every(({ kind }) => kind === "literal");
  if (call.over) return isExact && !call.filter && !call.over.hasFrame && !call.over.base && !causeOf(nulls) ? nulls : UNTOLD;
  if (call.filter || rows.groups === "may-be-empty") return either(nulls, introduced("no-rows", call, cx));
  return isExact && rows.groups === "filled" ? nulls : either(nulls, UNTOLD);
}

function ofCoalesce(args: readonly Expr[], rows: Rows, cx: Analysis): Nullability {
  const nulls = all(args.map((arg) => nullsOfExpression(arg, rows, cx)));
  if (nulls.kind === "never" || rows.subtotals) return nulls;
  const columns = args.map((arg) => plainColumn(arg, cx)).filter((column) => column !== undefined);
  return nullsOfBothSides(columns, rows, cx) ?? nulls;
}

/** What a call gives whatever its arguments are; `passOn` takes those whose NULL it hands on. */
function ofCall(call: Call, rows: Rows, cx: Analysis, passOn: (args: readonly Expr[]) => void): Nullability {
  const behaviour = callNulls(call, cx);
  const kind = callKind(call, cx);
  const { 0: when, 1: then, 2: otherwise } = call.args;
  if (kind === "unknown") return UNTOLD;
  if (CHOOSES.test(call.name) && when && then && otherwise) return ofBranches([{ when, then }], otherwise, call, rows, cx);
  if (kind !== "scalar" && (behaviour === "aggregating" || PICKS_A_ROW.test(call.name))) return ofAggregate(call, rows, cx);
  if (/^(lag|lead)$/.test(call.name)) return otherwise ? UNTOLD : introduced("offset", call, cx);
  switch (behaviour) {
    case "never":
      return NEVER;
    case "strict":
    case "propagating":
      passOn(call.args);
      return behaviour === "strict" ? NEVER : UNTOLD;
    case "coalescing":
      return ofCoalesce(call.args, rows, cx);
    case "nullable":
      if (kind === "scalar") passOn(call.args.slice(0, 1));
      return kind === "scalar" ? introduced("cleaning", call, cx) : NULLABLE;
    case "aggregating":
    case "unknown":
      return UNTOLD;
  }
}

function ofSubquery({ use, query }: Subquery, cx: Analysis): Nullability {
  if (use !== "scalar") return use === "exists" ? NEVER : UNTOLD;
  const [column] = cx.get(output, query).columns;
  if (!column || !alwaysHasRow(query, cx)) return NULLABLE;
  // An aggregate over a whole table is NULL only while the table is empty.
  const nulls = cx.get(nullability, column);
  return causeOf(nulls) ? NULLABLE : nulls;
}

function ofNode(expr: Expr, rows: Rows, cx: Analysis, passOn: (parts: readonly Expr[]) => void): Nullability {
  const undecided = (parts: readonly Expr[]): Nullability =>
    parts.every((part) => nullsOfExpression(part, rows, cx).kind === "never") ? NEVER : UNTOLD;
  switch (expr.kind) {
    case "literal":
      return expr.type === "null" ? introduced("literal", expr, cx) : NEVER;
    case "column_ref":
      return ofReference(expr, rows, cx);
    case "cast":
      passOn([expr.operand]);
      return ofConversion(expr, cx);
    case "unary":
      passOn([expr.operand]);
      return /^([-+~]|not|collate)$/.test(expr.operator) ? NEVER : UNTOLD;
    case "binary": {
      const behaviour = operatorNulls(expr.operator, cx);
      if (behaviour === "never" || behaviour === "unknown") return behaviour === "never" ? NEVER : UNTOLD;
      passOn([expr.left, expr.right]);
      // Rows and lists are compared member by member, and a member may be NULL.
      const isFlat = [expr.left, expr.right].every(({ kind }) => kind !== "row" && kind !== "list" && kind !== "struct");
      return behaviour === "nullable" ? introduced("cleaning", expr, cx) : behaviour === "strict" && isFlat ? NEVER : UNTOLD;
    }
    case "like":
      passOn([expr.operand, expr.pattern, ...(expr.escape ? [expr.escape] : [])]);
      return NEVER;
    case "interval":
      passOn([expr.value]);
      return NEVER;
    case "between":
      passOn([expr.operand]);
      return undecided([expr.low, expr.high]);
    case "in":
      if (expr.query || expr.operand.kind === "row") return UNTOLD;
      passOn([expr.operand]);
      return undecided(expr.list);
    case "logical":
      return undecided(expr.operands);
    case "case":
      return ofBranches(expr.branches, expr.otherwise, expr, rows, cx);
    case "call":
      return ofCall(expr, rows, cx, passOn);
    case "subquery":
      return ofSubquery(expr, cx);
    case "field":
    case "subscript":
    case "slice":
    case "variant_path":
      passOn([expr.operand]);
      return UNTOLD;
    case "is":
      return expr.test === "other" ? UNTOLD : NEVER;
    case "list":
    case "struct":
    case "map":
      return NEVER;
    case "row":
    case "position_ref":
    case "star":
    case "quantified":
    case "named_argument":
    case "lambda":
    case "comprehension":
    case "grouping_set":
    case "opaque":
      return UNTOLD;
  }
}

/** Whether an expression can be NULL over some rows. Operands that hand a NULL on are taken in a loop, since chains can be long. */
export function nullsOfExpression(root: Expr, rows: Rows, cx: Analysis): Nullability {
  if (root.kind === "column_ref") return ofReference(root, rows, cx);
  let nulls = NEVER;
  const pending: Expr[] = [root];
  const passOn = (parts: readonly Expr[]): void => void pending.push(...parts);
  for (let expr = pending.pop(); expr; expr = pending.pop()) {
    const mayBeTested = rows.known.terms.size > 0 && (expr.kind === "call" || expr.kind === "case" || expr.kind === "cast");
    // The same text need not give the same value twice, so it proves nothing; but it is no hazard.
    if (mayBeTested && rows.known.terms.has(cx.textOf(expr))) {
      nulls = either(
        nulls,
        withoutCause(nullsOfExpression(expr, rowsWith(rows, withoutText(rows, cx.textOf(expr)), rows.subtotals), cx)),
      );
    } else {
      nulls = either(nulls, ofNode(expr, rows, cx, passOn));
    }
  }
  return nulls;
}

function withoutText({ known }: Rows, text: string): Rows["known"] {
  return { ...known, terms: new Set([...known.terms].filter((term) => term !== text)) };
}
