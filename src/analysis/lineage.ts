import type { Expr, Node } from "../syntax/ast.js";
import { forEachChild } from "../syntax/children.js";
import { callKind } from "./aggregation.js";
import { type Analysis, attribute } from "./attribute.js";
import { binding, positionTarget, receiver } from "./binding.js";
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

const GAP: Lineage = { edges: [], gap: true };
const DIRECT: Step = { transform: "direct" };
const COMPUTED: Step = { transform: "expression" };
const STRENGTH: Record<Transform, number> = { direct: 0, expression: 1, aggregate: 2, window: 3 };

function stronger(outer: Step, inner: Step): Step {
  return STRENGTH[inner.transform] > STRENGTH[outer.transform] ? inner : outer;
}

/** Gathers the lineage of a value's parts, keeping one edge for each input column. */
class Gatherer {
  private readonly edges = new Map<string, LineageEdge>();
  gap = false;

  constructor(
    private readonly cx: Analysis,
    /** What DuckDB's COLUMNS() stands for in this copy of the expression. */
    private readonly repeatedFor?: Column,
  ) {}

  result(): Lineage {
    return { edges: [...this.edges.values()], gap: this.gap };
  }

  column(column: Column | undefined, step: Step): void {
    this.add(column ? this.cx.get(lineage, column) : GAP, step);
  }

  private add({ edges, gap }: Lineage, step: Step): void {
    this.gap ||= gap;
    for (const edge of edges) {
      const key = `${edge.table}\0${edge.column}`;
      const known = this.edges.get(key);
      const { transform, via } = stronger(step, edge);
      if (known && STRENGTH[known.transform] >= STRENGTH[transform]) continue;
      this.edges.set(
        key,
        transform === edge.transform && via === edge.via ? edge : { table: edge.table, column: edge.column, transform, via },
      );
    }
  }

  input(input: Expr | Column, step: Step): void {
    if (input.kind === "column") return this.column(input, step);
    const pending: [Node, Step][] = [[input, step]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const parts: [Node, Step][] = [];
      this.visit(next[0], next[1], (part, inner) => parts.push([part, inner]));
      for (const part of parts.reverse()) pending.push(part);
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
        // It stays a gap, since nothing shows that the table has the column.
        const unlisted = unlistedInput(node, cx);
        if (unlisted) return this.add({ edges: [{ ...unlisted, transform: "direct" }], gap: true }, step);
        return this.bound(cx.get(binding, node), step);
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
        const self = cx.get(receiver, node);
        if (self) this.bound(self, inner);
        if (/^(percentile|mode|median)/.test(node.name)) for (const { expr } of node.withinGroup) descend(expr, inner);
        for (const arg of node.args) if (!countsRows(arg, node.name)) descend(arg, inner);
        return;
      }
      default:
        return forEachChild(node, (child) => descend(child, stronger(step, COMPUTED)));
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
    if (origin.kind === "passed") return cx.get(lineage, origin.column);
    if (origin.kind === "unknown") return GAP;
    const plain = origin.kind === "expression" && origin.expr.kind === "column_ref" ? cx.get(binding, origin.expr) : undefined;
    if (plain?.kind === "column" && plain.fields.length === 0) return cx.get(lineage, plain.column);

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
