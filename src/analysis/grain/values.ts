import type { Call, ColumnRef, Expr, Node, Select, Window } from "../../syntax/ast.js";
import { callKind, lateCalls } from "../aggregation.js";
import type { Analysis } from "../attribute.js";
import { binding } from "../binding.js";
import { plainColumn } from "../conditions.js";
import type { Column } from "../relation.js";
import { walk } from "../walk.js";
import { isLossless } from "./casts.js";
import { makeValue, partsOf, type Value } from "./logic.js";

const VOLATILE =
  /^(rand(om|n|str)?|uuid\w*|gen_random_uuid|generate_uuid|nextval|seq[1248]|uniform|normal|clock_timestamp|monotonically_increasing_id)$/;
const FAITHFUL =
  /^(md5\w*|sha\w*|hash|farm_fingerprint|xxhash64|(to_)?hex|concat(_ws)?|coalesce|ifnull|nvl|lower|upper|trim|to_char|to_varchar|date|to_date)$/;
const WHOLE_FRAME = /unbounded\s+preceding\s+and\s+unbounded\s+following\s*\)?\s*$/i;
const WORDLIKE = /('(?:[^']|'')*')|[^']+/g;
const COMPARED = "compared";

/** Gives each column and expression of one select its `Value`. Expressions that are written alike share one. */
export class Values {
  private readonly rows = new Map<Node, Value>();
  private readonly columns = new Map<Column, Value>();
  private readonly exprs = new Map<Expr, Value>();
  private readonly alike = new Map<string, Value>();
  private readonly leading = new Map<Value | undefined, readonly [Expr, Value] | typeof COMPARED>();
  /** The calls of `row_number` that have been met, with what each partitions by. */
  readonly numberings: { readonly value: Value; readonly partition: readonly Value[] }[] = [];
  /** The windows that have been met and have a PARTITION BY. */
  readonly windows: { readonly call: Call; readonly value: Value; readonly partition: readonly Value[] }[] = [];
  /** A function in the select list gives several rows for one. */
  spreads = false;
  /** It has a clause that may spell out an expression of the select list again. */
  private readonly restates: boolean;

  constructor(
    private readonly select: Select,
    private readonly cx: Analysis,
  ) {
    this.restates =
      select.groupBy !== undefined || select.distinctOn.length > 0 || lateCalls(select, cx).some(({ over }) => over);
  }

  rowOf(item: Node): Value {
    let row = this.rows.get(item);
    if (!row) this.rows.set(item, (row = makeValue()));
    return row;
  }

  of(subject: Expr | Column): Value {
    if (subject.kind === "column") return this.ofColumn(subject);
    const read = plainColumn(subject, this.cx);
    if (read) return this.ofColumn(read);
    let value = this.exprs.get(subject);
    if (!value) this.exprs.set(subject, (value = this.ofExpression(subject)));
    return value;
  }

  /** What an OVER clause partitions by, through the names of a WINDOW clause. */
  partitionOf(window: Window): readonly Value[] | undefined {
    let current: Window | undefined = window;
    for (let steps = 0; current?.base && current.partitionBy.length === 0; steps++) {
      const base: string = current.base.text.toLowerCase();
      current =
        steps > this.select.windows.length
          ? undefined
          : this.select.windows.find(({ name }) => name?.text.toLowerCase() === base);
    }
    return current?.partitionBy.map((expr) => this.of(expr));
  }

  private ofColumn(column: Column): Value {
    let value = this.columns.get(column);
    if (value) return value;
    const { origin, owner } = column;
    if (owner === this.select) {
      if (origin.kind === "derived" && origin.call) this.spreads = true;
      value =
        origin.kind === "passed"
          ? this.ofColumn(origin.column)
          : origin.kind === "expression"
            ? this.of(origin.expr)
            : makeValue();
    } else if (origin.kind === "merged") {
      const [left, right] = [origin.left, origin.right].map((side) => side && this.of(side));
      const { type } = origin.join;
      value =
        (type === "full"
          ? left && right && makeValue({ inputs: [left, right], faithful: true })
          : type === "right"
            ? right
            : left) ?? makeValue();
    } else {
      value = makeValue({ row: this.rowOf(owner), column });
    }
    this.columns.set(column, value);
    return value;
  }

  private ofReference(ref: ColumnRef): Value {
    const bound = this.cx.get(binding, ref);
    if (bound.kind === "builtin")
      return bound.type.kind === "text" || /^(current_|sysdate|localtime)/i.test(this.cx.textOf(ref))
        ? makeValue({ inputs: [] })
        : makeValue();
    if (bound.kind === "parameter") return makeValue({ inputs: [] });
    if (bound.kind === "column" || bound.kind === "alias") {
      const whole = this.of(bound.column);
      return bound.fields.length === 0 ? whole : this.shared(ref, makeValue({ inputs: partsOf(whole) }));
    }
    const source = bound.kind === "row" ? bound.source : bound.kind === "unknown" ? bound.within : undefined;
    return this.shared(ref, makeValue({ row: source && this.rowOf(source.item) }));
  }

  private ofWindow(call: Call, window: Window): Value {
    const partition = this.partitionOf(window);
    const kind = this.cx.dialect.typing.functionKind(call.name);
    const isWhole = window.hasFrame ? WHOLE_FRAME.test(this.cx.textOf(window)) : window.orderBy.length === 0 && !window.base;
    const isOnePerPartition = isWhole && (kind === "aggregate" || /^(first|last)_value$/.test(call.name));
    const value = makeValue({ inputs: isOnePerPartition ? partition : undefined, picks: true, name: `${call.name}()` });
    if (call.name === "row_number" && partition) this.numberings.push({ value, partition });
    if (partition?.length) this.windows.push({ call, value, partition });
    return value;
  }

  /** The value of a part that is not a plain function of its own parts. */
  private ofAtom(node: Node): Value | undefined {
    if (node.kind === "column_ref") return this.of(node);
    if (node.kind === "query") return makeValue({ picks: true });
    if (node.kind === "star" || node.kind === "position_ref" || node.kind === "opaque") return makeValue();
    if (node.kind !== "call") return undefined;
    const known = this.exprs.get(node);
    if (known) return known;
    const { cx } = this;
    const spreads =
      cx.dialect.typing.functions.get(node.name)?.setReturning === true ||
      Object.hasOwn(cx.dialect.scoping.generators, node.name);
    this.spreads ||= spreads;
    let value: Value | undefined;
    if (node.over) value = this.ofWindow(node, node.over);
    else if (callKind(node, cx) === "aggregate") value = makeValue({ picks: node.name === "min" || node.name === "max" });
    else if (spreads || VOLATILE.test(node.name) || (node.qualifier.length > 0 && cx.dialect.scoping.methodCalls))
      value = makeValue();
    if (value) this.exprs.set(node, value);
    return value;
  }

  private ofExpression(expr: Expr): Value {
    if (expr.kind === "column_ref") return this.ofReference(expr);
    if (expr.kind === "cast" && isLossless(expr, this.cx)) return this.of(expr.operand);
    const atom = this.ofAtom(expr);
    if (atom) return atom;
    const inputs = new Set<Value>();
    let faithful = true;
    walk(expr, (node) => {
      if (node.kind === "literal") return false;
      const part = node === expr ? undefined : this.ofAtom(node);
      if (part) partsOf(part).forEach((each) => inputs.add(each));
      faithful &&= part ? !part.inputs || part.faithful === true || part.inputs.length === 0 : isFaithful(node);
      return !part;
    });
    return this.shared(expr, makeValue({ inputs: [...inputs], faithful }));
  }

  private shared(expr: Expr, value: Value): Value {
    if (!this.restates) return value;
    // Twins read the same values, so no text is compared until a second expression begins with the same one.
    const lead = value.inputs?.[0];
    const earlier = this.leading.get(lead);
    this.leading.set(lead, earlier ? COMPARED : [expr, value]);
    if (!earlier) return value;
    if (earlier !== COMPARED) this.twinOf(...earlier);
    return this.twinOf(expr, value);
  }

  private twinOf(expr: Expr, value: Value): Value {
    const text = this.cx
      .textOf(expr)
      .replace(WORDLIKE, (code, literal?: string) => literal ?? code.replace(/\s+/g, "").toLowerCase());
    const twin = this.alike.get(text);
    const sameInputs =
      twin?.inputs?.length === value.inputs?.length && (value.inputs ?? []).every((input, at) => input === twin?.inputs?.[at]);
    if (twin && sameInputs && twin.row === value.row) return twin;
    this.alike.set(text, value);
    return value;
  }
}

function isFaithful(node: Node): boolean {
  if (node.kind === "call") return FAITHFUL.test(node.name);
  return node.kind === "cast" || node.kind === "literal" || (node.kind === "binary" && node.operator === "||");
}
