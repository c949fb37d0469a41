// Most of a summary is the same few types, facts and tables over and over. A file holds each once, in a pool, and columns
// as flat lists that point into it. That makes it small and quick, and lets the summaries that are read from it share them.
import type { InputColumn, LineageEdge, OutputColumn, StatementSummary } from "../analysis/summary.js";
import type { EveryField, MemoEntry } from "../project/memo.js";

type Flat = (number | string)[];
type Entry = [id: string, key: string, lookups: MemoEntry["lookups"], rest: object, lists: Flat];

const ABSENT = -1;
/** In place of an input's name that is also that of the column made from it. */
const SAME_NAME = 0;

class Writer {
  /** Each value as JSON, with its place. */
  readonly pool = new Map<string, number>();
  private readonly places = new Map<unknown, number>();
  private flat: Flat = [];

  entry(id: string, { key, lookups, summary }: MemoEntry): Entry {
    const { columns, influences, named, ...rest } = summary;
    this.flat = [];
    this.list(columns, (column) => this.column(column));
    this.list(influences, ({ table, column, influence }) => this.flat.push(this.pooled(table), column, this.pooled(influence)));
    this.list(named, ({ table, column }) => this.flat.push(this.pooled(table), column));
    return [id, key, lookups, rest, this.flat];
  }

  private list<Item>(items: readonly Item[], write: (item: Item) => void): void {
    this.flat.push(items.length);
    items.forEach(write);
  }

  private column({ name, type, guessedName, meant, lineage, lineageGap, facts, span }: OutputColumn): void {
    const { flat } = this;
    flat.push(name, this.pooled(type), Number(guessedName), this.pooled(meant), lineage.length);
    for (const { table, column, transform, via } of lineage)
      flat.push(this.pooled(table), column === name ? SAME_NAME : column, this.pooled(transform), this.pooled(via));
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

/** Takes values in the order in which `Writer` put them.  */
class Reader {
  private at = 0;

  constructor(
    private readonly pool: readonly unknown[],
    private readonly flat: Flat,
  ) {}

  lists(): Pick<StatementSummary, "columns" | "influences" | "named"> {
    return {
      columns: this.list(() => this.column()),
      influences: this.list(() => ({ table: this.pooled(), column: this.next(), influence: this.pooled() })),
      named: this.list((): EveryField<InputColumn> => ({ table: this.pooled(), column: this.next() })),
    };
  }

  private list<Item>(read: () => Item): Item[] {
    const items = new Array<Item>(this.next<number>());
    for (let index = 0; index < items.length; index++) items[index] = read();
    return items;
  }

  private column(): EveryField<OutputColumn> {
    const name = this.next<string>();
    return {
      name,
      type: this.pooled(),
      guessedName: this.next() === 1,
      meant: this.pooled(),
      lineage: this.list(() => this.edge(name)),
      lineageGap: this.next() === 1,
      facts: this.pooled(),
      span: this.span(),
    };
  }

  private edge(name: string): EveryField<LineageEdge> {
    const table = this.pooled<string>();
    const column = this.next<string | typeof SAME_NAME>();
    return { table, column: column === SAME_NAME ? name : column, transform: this.pooled(), via: this.pooled() };
  }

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
  const [pool, packed] = JSON.parse(text) as [unknown[], Entry[]];
  return packed.map(([id, key, lookups, rest, flat]) => {
    return [id, { key, lookups, summary: Object.assign(rest, new Reader(pool, flat).lists()) as StatementSummary }];
  });
}
