import type { ColumnSchema, TableLookup, TableResolver, TableSchema } from "../analysis/schema.js";
import type { StatementSummary } from "../analysis/summary.js";
import type { Identifier } from "../syntax/ast.js";

export interface Lookup {
  /** Without their places. */
  readonly parts: readonly Identifier[];
  readonly answer: string;
}

/** A summary with all that it was made from. Plain data. */
export interface MemoEntry {
  /** A digest of the SQL and of all that bears on its analysis but the tables. */
  readonly key: string;
  /** Each name that the analysis looked up, with a digest of the answer. */
  readonly lookups: readonly Lookup[];
  readonly summary: StatementSummary;
}

/** One entry for each node. A resident process keeps a `Map` from check to check. */
export interface MemoStore {
  get(id: string): MemoEntry | undefined;
  set(id: string, entry: MemoEntry): unknown;
}

/** With its optional fields too, so that a new one fails to compile until it is kept. */
export type EveryField<Value> = Value & Record<keyof Value, unknown>;

export type Digest = (text: string) => string;

/** Skips the analysis of SQL that is unchanged and whose tables are too. So a change stops where a schema comes out the same. */
export class Memo {
  /** The nodes whose summaries come from an earlier check. */
  readonly reused = new Set<string>();
  private readonly fresh = new Map<string, MemoEntry>();
  private readonly distrusted = new Set<string>();
  private readonly answers = new Map<TableSchema, string>();
  private readonly spellings = new Map<object, string>();

  constructor(
    private readonly store: MemoStore | undefined,
    private readonly digest: Digest,
    private readonly salt: string,
  ) {}

  /** From now on these nodes are analysed by this check itself. */
  distrust(ids: Iterable<string>): void {
    for (const id of ids) {
      this.distrusted.add(id);
      this.reused.delete(id);
    }
  }

  summaryOf(
    id: string,
    sql: string,
    resolve: TableResolver,
    analyse: (resolve: TableResolver) => StatementSummary | undefined,
  ): StatementSummary | undefined {
    const key = this.digest(`${this.salt}\0${sql}`);
    const own = this.fresh.get(id);
    const entry = own ?? (this.distrusted.has(id) ? undefined : this.store?.get(id));
    if (entry?.key === key && this.stillHolds(entry, resolve)) {
      if (!own) this.reused.add(id);
      return entry.summary;
    }
    const lookups = new Map<string, Lookup>();
    const summary = analyse((written) => {
      const lookup = resolve(written);
      const parts = written.map(({ text, quoted }) => ({ text, quoted, start: 0, end: 0 }));
      lookups.set(parts.map(({ text, quoted }) => `${quoted},${text}`).join("\0"), { parts, answer: this.answerOf(lookup) });
      return lookup;
    });
    this.reused.delete(id);
    if (!summary) return undefined;
    const made = { key, lookups: [...lookups.values()], summary };
    this.fresh.set(id, made);
    this.store?.set(id, made);
    return summary;
  }

  private stillHolds(entry: MemoEntry, resolve: TableResolver): boolean {
    return entry.lookups.every(({ parts, answer }) => this.answerOf(resolve(parts)) === answer);
  }

  private answerOf(lookup: TableLookup): string {
    if (lookup.kind !== "found") return JSON.stringify(lookup);
    let answer = this.answers.get(lookup.table);
    if (answer === undefined) this.answers.set(lookup.table, (answer = this.digest(this.spell(lookup.table))));
    return answer;
  }

  /** All that is in a table. Most columns share their types and facts, so each of those is spelt only once. */
  private spell(table: TableSchema): string {
    const { id, label, open, caseUncertain, keyless, dropped, grain, columns } = table;
    const rest: EveryField<Omit<TableSchema, "columns">> = { id, label, open, caseUncertain, keyless, dropped, grain };
    let text = JSON.stringify(rest);
    for (let at = 0; at < columns.length; at++) {
      const { name, type, facts, guessedName, meant } = columns[at] as ColumnSchema;
      text += `${name.length}:${name}${this.spellShared(type)}${facts ? this.spellShared(facts) : "-"}`;
      if (guessedName || meant !== undefined) text += JSON.stringify([guessedName === true, meant]);
    }
    return text;
  }

  private spellShared(value: object): string {
    let text = this.spellings.get(value);
    if (text === undefined) this.spellings.set(value, (text = JSON.stringify(value)));
    return text;
  }
}
