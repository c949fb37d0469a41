import type { Dialect } from "../dialects/dialect.js";
import type { Node, NodeOf, Statement } from "../syntax/ast.js";
import { forEachChild } from "../syntax/children.js";
import type { Treatment } from "./classes/marks.js";
import type { TableResolver } from "./schema.js";

/** What an attribute can be asked of: a syntax node, or a column of a relation. */
export interface Subject {
  readonly id: number;
}

export interface Attribute<S extends Subject, Value> {
  readonly slot: number;
  readonly onCycle: Value;
  readonly compute: (subject: S, cx: Analysis) => Value;
}

/** What bears on a statement besides its text and its tables. A cache must count it in its key. */
export interface AnalysisOptions {
  /** The functions that clear or change a class. Absent where the project has no classes, and none are followed. */
  readonly treatments?: readonly Treatment[] | undefined;
}

let slots = 0;

/** A memoised function. `onCycle` is its "cannot tell", given when it is asked for while it is being computed. */
export function attribute<S extends Subject, Value>(definition: Omit<Attribute<S, Value>, "slot">): Attribute<S, Value> {
  return { slot: slots++, onCycle: definition.onCycle, compute: definition.compute };
}

/** A memoised function of the whole statement. */
export interface StatementFact<Value> {
  readonly slot: number;
  readonly onCycle: Value;
  readonly compute: (cx: Analysis) => Value;
}

let factSlots = 0;

export function statementFact<Value>(definition: Omit<StatementFact<Value>, "slot">): StatementFact<Value> {
  return { slot: factSlots++, onCycle: definition.onCycle, compute: definition.compute };
}

const NO_NODES: readonly never[] = [];
const COMPUTING = Symbol("computing");
const NOTHING = Symbol("undefined");

/** One statement with all that is known around it. Nothing is computed until it is asked for. */
export class Analysis {
  /** Every node, children first: asking in this order keeps the stack shallow on long chains. */
  readonly nodes: readonly Node[];
  private readonly parents: (Node | undefined)[];
  private readonly byKind = new Map<string, Node[]>();
  private readonly memos = new Array<unknown[] | undefined>(slots);
  private readonly facts = new Array<unknown>(factSlots);
  private nextId: number;

  constructor(
    readonly statement: Statement,
    readonly dialect: Dialect,
    readonly resolveTable: TableResolver,
    readonly options: AnalysisOptions = {},
  ) {
    this.nextId = statement.size;
    this.parents = new Array<Node | undefined>(statement.size);
    const { parents, byKind } = this;
    const nodes: Node[] = [];
    const pending: Node[] = [];
    let parent: Node | undefined = statement.query;
    const adopt = (child: Node): void => {
      parents[child.id] = parent;
      pending.push(child);
    };
    for (; parent; parent = pending.pop()) {
      nodes.push(parent);
      const { kind } = parent;
      if (!byKind.get(kind)?.push(parent)) byKind.set(kind, [parent]);
      if (kind !== "column_ref" && kind !== "literal") forEachChild(parent, adopt);
    }
    this.nodes = nodes.reverse();
    byKind.forEach((ofKind) => ofKind.reverse());
  }

  get<S extends Subject, Value>(wanted: Attribute<S, Value>, subject: S): Value {
    const memo = (this.memos[wanted.slot] ??= new Array<unknown>(this.nextId));
    const known = memo[subject.id];
    if (known !== undefined) {
      if (known === COMPUTING) return wanted.onCycle;
      return (known === NOTHING ? undefined : known) as Value;
    }
    // Writing far past the end would turn the array into a slow dictionary.
    if (subject.id >= memo.length) memo.length = 2 * this.nextId;
    memo[subject.id] = COMPUTING;
    const value = wanted.compute(subject, this);
    memo[subject.id] = value === undefined ? NOTHING : value;
    return value;
  }

  fact<Value>(wanted: StatementFact<Value>): Value {
    const known = this.facts[wanted.slot];
    if (known !== undefined) return known === COMPUTING ? wanted.onCycle : (known as Value);
    this.facts[wanted.slot] = COMPUTING;
    return (this.facts[wanted.slot] = wanted.compute(this));
  }

  /** In the order of `nodes`. */
  nodesOf<Kind extends Node["kind"]>(kind: Kind): readonly NodeOf<Kind>[] {
    return (this.byKind.get(kind) ?? NO_NODES) as readonly NodeOf<Kind>[];
  }

  parent(node: Node): Node | undefined {
    return this.parents[node.id];
  }

  /** An id for a subject that the analysis itself makes. */
  freshId(): number {
    return this.nextId++;
  }

  textOf(span: { readonly start: number; readonly end: number }): string {
    return this.statement.text.slice(span.start, span.end);
  }
}
