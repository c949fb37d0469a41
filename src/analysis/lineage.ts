import type { Expr, Node } from "../syntax/ast.js";
import { forEachChild } from "../syntax/children.js";
import { callKind } from "./aggregation.js";
import { type Analysis, attribute } from "./attribute.js";
import { binding, positionTarget, receiver } from "./binding.js";
import { rootOf } from "./columns.js";
import { unlistedInput } from "./lineage-unlisted.js";
import { output } from "./output.js";
import type { Binding, Column, Relation } from "./relation.js";
import { expansion } from "./stars.js";
import type { LineageEdge, Transform } from "./summary.js";

/** The input columns that a value comes from. `gap`: some of it comes from where we cannot see. */
export interface Lineage {
  readonly edges: readonly LineageEdge[];
  readonly gap: boolean;
}

interface Step {
  readonly transform: Transform;
  readonly via?: string;
}

interface Part {
  readonly node: Node;
  readonly step: Step;
}

const MOST_SCANNED = 16;
const GAP: Lineage = { edges: [], gap: true };
const DIRECT: Step = { transform: "direct", via: undefined };
const COMPUTED: Step = { transform: "expression", via: undefined };
const STRENGTH: Record<Transform, number> = { direct: 0, expression: 1, aggregate: 2, window: 3 };

function stronger(outer: Step, inner: Step): Step {
  return STRENGTH[inner.transform] > STRENGTH[outer.transform] ? inner : outer;
}

/** Gathers the lineage of a value's parts, keeping one edge for each input column. */
class Gatherer {
  private readonly edges: LineageEdge[] = [];
  /** Where each input column is among the edges, once there are too many to scan. */
  private places: Map<string, number> | undefined;
  gap = false;

  constructor(
    private readonly cx: Analysis,
    /** What DuckDB's COLUMNS() stands for in this copy of the expression. */
    private readonly repeatedFor?: Column,
  ) {}

  result(): Lineage {
    return { edges: this.edges, gap: this.gap };
  }

  column(column: Column | undefined, step: Step): void {
    this.add(column ? this.cx.get(lineage, rootOf(column)) : GAP, step);
  }

  private add({ edges, gap }: Lineage, step: Step): void {
    this.gap ||= gap;
    for (let at = 0; at < edges.length; at++) {
      const edge = edges[at] as LineageEdge;
      const place = this.placeOf(edge);
      const known = place < this.edges.length ? this.edges[place] : undefined;
      const { transform, via } = stronger(step, edge);
      if (known && STRENGTH[known.transform] >= STRENGTH[transform]) continue;
      const isSame = transform === edge.transform && via === edge.via;
      this.edges[place] = isSame ? edge : { table: edge.table, column: edge.column, transform, via };
    }
  }

  /** A column that has no edge yet gets the next place. */
  private placeOf(edge: LineageEdge): number {
    const { edges } = this;
    if (edges.length <= MOST_SCANNED) {
      const place = edges.findIndex(({ table, column }) => column === edge.column && table === edge.table);
      return place < 0 ? edges.length : place;
    }
    const keyOf = ({ table, column }: LineageEdge): string => `${table}\0${column}`;
    this.places ??= new Map(edges.map((each, at) => [keyOf(each), at]));
    const place = this.places.get(keyOf(edge)) ?? edges.length;
    this.places.set(keyOf(edge), place);
    return place;
  }

  input(input: Expr | Column, step: Step): void {
    if (input.kind === "column") return this.column(input, step);
    const pending: Part[] = [{ node: input, step }];
    const parts: Part[] = [];
    const descend = (node: Node, inner: Step): void => {
      if (node.kind !== "literal") parts.push({ node, step: inner });
    };
    for (let next = pending.pop(); next; next = pending.pop()) {
      this.visit(next.node, next.step, descend);
      for (let part = parts.pop(); part; part = parts.pop()) pending.push(part);
    }
  }

  private relation(relation: Relation, step: Step): void {
    this.gap ||= relation.open;
    for (const column of relation.columns) this.column(column, step);
  }

  private bound(bound: Binding, step: Step): void {
    if (bound.kind === "column" || bound.kind === "alias")
      this.column(bound.column, bound.fields.length > 0 ? stronger(step, COMPUTED) : step);
    else if (bound.kind === "row") this.relation(bound.source.relation, stronger(step, COMPUTED));
    else this.gap ||= bound.kind !== "builtin" && bound.kind !== "parameter";
  }

  private visit(node: Node, step: Step, descend: (part: Node, step: Step) => void): void {
    const { cx } = this;
    switch (node.kind) {
      case "column_ref": {
        const bound = cx.get(binding, node);
        const unlisted = bound.kind === "unknown" ? unlistedInput(node, cx) : undefined;
        // It stays a gap, since nothing shows that the table has the column.
        if (unlisted) return this.add({ edges: [{ ...unlisted, transform: "direct" }], gap: true }, step);
        return this.bound(bound, step);
      }
      case "position_ref":
        return this.column(cx.get(positionTarget, node), step);
      case "star": {
        if (node.columns === "each" && this.repeatedFor) return this.column(this.repeatedFor, step);
        const { entries, open } = cx.get(expansion, node);
        this.gap ||= open;
        for (const { column, replacement } of entries) {
          if (replacement) descend(replacement, step);
          else this.column(column, step);
        }
        return;
      }
      case "query":
        return this.relation(cx.get(output, node), step);
      case "subquery":
        return node.use === "exists" ? undefined : descend(node.query, stronger(step, COMPUTED));
      case "call": {
        // FILTER, ORDER BY and PARTITION BY choose rows; they give no value.
        const kind = callKind(node, cx);
        const inner = stronger(step, kind === "aggregate" || kind === "window" ? { transform: kind, via: node.name } : COMPUTED);
        const self = node.qualifier.length > 0 ? cx.get(receiver, node) : undefined;
        if (self) this.bound(self, inner);
        if (node.withinGroup.length > 0 && /^(percentile|mode|median)/.test(node.name))
          for (const { expr } of node.withinGroup) descend(expr, inner);
        for (const arg of node.args) if (!countsRows(arg, node.name)) descend(arg, inner);
        return;
      }
      default: {
        const inner = stronger(step, COMPUTED);
        return forEachChild(node, (child) => descend(child, inner));
      }
    }
  }
}

/** The star of `count(*)` reads no column. */
export function countsRows(argument: Node, functionName: string): boolean {
  return argument.kind === "star" && !argument.columns && /^count(_big|_star)?$/.test(functionName);
}

export const lineage = attribute<Column, Lineage>({
  onCycle: GAP,
  compute({ origin }, cx): Lineage {
    if (origin.kind === "table")
      return { edges: [{ table: origin.table.id, column: origin.column.name, transform: "direct", via: undefined }], gap: false };
    if (origin.kind === "passed") return cx.get(lineage, rootOf(origin.column));
    if (origin.kind === "unknown") return GAP;
    const plain = origin.kind === "expression" && origin.expr.kind === "column_ref" ? cx.get(binding, origin.expr) : undefined;
    if (plain?.kind === "column" && plain.fields.length === 0) return cx.get(lineage, rootOf(plain.column));

    const gatherer = new Gatherer(cx, origin.kind === "repeated" ? origin.column : undefined);
    switch (origin.kind) {
      case "expression":
      case "repeated":
        gatherer.input(origin.expr, DIRECT);
        break;
      case "set": {
        const { operation, columns } = origin;
        // What EXCEPT takes away gives no value.
        (operation.operator === "except" ? columns.slice(0, 1) : columns).forEach((column, at) => {
          const operand = operation.operands[at];
          const isPadding = !column && operation.byName && operand && !cx.get(output, operand).open;
          if (!isPadding) gatherer.column(column, DIRECT);
        });
        break;
      }
      case "values":
        for (const expr of origin.exprs) gatherer.input(expr, DIRECT);
        break;
      case "merged":
        if (origin.join.type !== "right") gatherer.column(origin.left, DIRECT);
        if (origin.join.type === "right" || origin.join.type === "full") gatherer.column(origin.right, DIRECT);
        break;
      case "derived":
      case "unpivoted":
        for (const input of origin.from) gatherer.input(input, origin.kind === "derived" ? COMPUTED : DIRECT);
        break;
    }
    return gatherer.result();
  },
});
