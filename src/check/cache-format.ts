// Most of a summary is the same few names, types and facts over and over. A file holds each once, in a pool, and entries
// as flat lists that point into it. That makes it small and quick, and lets the summaries that are read from it share them.
import type { InputColumn, LineageEdge, OutputColumn, StatementSummary } from "../analysis/summary.js";
import type { EveryField, Lookup, MemoEntry } from "../project/memo.js";

/** An id, a key, then places in the pool, lengths of lists, offsets and digests. */
type Flat = (number | string)[];

const ABSENT = -1;

class Writer {
  /** Each value as JSON, with its place. */
  readonly pool = new Map<string, number>();
  private readonly places = new Map<unknown, number>();
  private flat: Flat = [];

  entry(id: string, { key, lookups, summary }: MemoEntry): Flat {
    const flat: Flat = (this.flat = [id, key]);
    this.list(lookups, ({ parts, answer }) => {
      this.list(parts, ({ text, quoted }) => flat.push(this.pooled(text), Number(quoted)));
      flat.push(answer);
    });
    this.list(summary.columns, (column) => this.column(column));
    flat.push(Number(summary.open), this.pooled(summary.grain), this.pooled(summary.looseJoins));
    flat.push(this.pooled(summary.diagnostics), this.pooled(summary.doubts), this.pooled(summary.doubtfulSyntax));
    this.list(summary.influences, ({ table, column, influence }) =>
      flat.push(this.pooled(table), this.pooled(column), this.pooled(influence)),
    );
    this.list(summary.named, ({ table, column }) => flat.push(this.pooled(table), this.pooled(column)));
    this.list(summary.tables, (table) => flat.push(this.pooled(table)));
    flat.push(this.pooled(summary.gaps));
    return flat;
  }

  private list<Item>(items: readonly Item[], write: (item: Item) => void): void {
    this.flat.push(items.length);
    items.forEach(write);
  }

  private column({ name, type, guessedName, meant, lineage, lineageGap, facts, span }: OutputColumn): void {
    const { flat } = this;
    flat.push(this.pooled(name), this.pooled(type), Number(guessedName), this.pooled(meant), lineage.length);
    for (const { table, column, transform, via } of lineage)
      flat.push(this.pooled(table), this.pooled(column), this.pooled(transform), this.pooled(via));
    flat.push(Number(lineageGap), this.pooled(facts), span?.start ?? ABSENT, span?.end ?? ABSENT);
  }

  private pooled(value: unknown): number {
    if (value === undefined) return ABSENT;
    let place = this.places.get(value);
    if (place === undefined) {
      const text = JSON.stringify(value);
      place = this.pool.get(text) ?? this.pool.size;
      this.pool.set(text, place);
      this.places.set(value, place);
    }
    return place;
  }
}

/** Takes values in the order in which `Writer` put them. */
class Reader {
  private at = 0;

  constructor(
    private readonly pool: readonly unknown[],
    private readonly flat: Flat,
  ) {}

  entry(): [string, MemoEntry] {
    return [this.next(), { key: this.next(), lookups: this.list(() => this.lookup()), summary: this.summary() }];
  }

  private lookup(): Lookup {
    return {
      parts: this.list(() => ({ text: this.pooled(), quoted: this.next() === 1, start: 0, end: 0 })),
      answer: this.next(),
    };
  }

  private summary(): EveryField<StatementSummary> {
    return {
      columns: this.list(() => this.column()),
      open: this.next() === 1,
      grain: this.pooled(),
      looseJoins: this.pooled(),
      diagnostics: this.pooled(),
      doubts: this.pooled(),
      doubtfulSyntax: this.pooled(),
      influences: this.list(() => ({ table: this.pooled(), column: this.pooled(), influence: this.pooled() })),
      named: this.list((): EveryField<InputColumn> => ({ table: this.pooled(), column: this.pooled() })),
      tables: this.list(() => this.pooled()),
      gaps: this.pooled(),
    };
  }

  private list<Item>(read: () => Item): Item[] {
    const items = new Array<Item>(this.next<number>());
    for (let index = 0; index < items.length; index++) items[index] = read();
    return items;
  }

  private column(): EveryField<OutputColumn> {
    return {
      name: this.pooled(),
      type: this.pooled(),
      guessedName: this.next() === 1,
      meant: this.pooled(),
      lineage: this.list(this.edge),
      lineageGap: this.next() === 1,
      facts: this.pooled(),
      span: this.span(),
    };
  }

  private readonly edge = (): EveryField<LineageEdge> => {
    return { table: this.pooled(), column: this.pooled(), transform: this.pooled(), via: this.pooled() };
  };

  private span(): OutputColumn["span"] {
    const span = { start: this.next<number>(), end: this.next<number>() };
    return span.start === ABSENT ? undefined : span;
  }

  private next<Value>(): Value {
    return this.flat[this.at++] as Value;
  }

  private pooled<Value>(): Value {
    const place = this.next<number>();
    return (place === ABSENT ? undefined : this.pool[place]) as Value;
  }
}

export function pack(entries: readonly (readonly [string, MemoEntry])[]): string {
  const writer = new Writer();
  const packed = entries.map(([id, entry]) => JSON.stringify(writer.entry(id, entry)));
  return `[[${[...writer.pool.keys()].join(",")}],[${packed.join(",")}]]`;
}

export function unpack(text: string): [string, MemoEntry][] {
  const [pool, packed] = JSON.parse(text) as [unknown[], Flat[]];
  return packed.map((flat) => new Reader(pool, flat).entry());
}
