/** Values filed under several keys in turn. Joining the keys into one string would cost more than most of the values. */
export class Remembered<Value> {
  value: Value | undefined;
  private readonly further = new Map<string, Remembered<Value>>();
  private withoutKey: Remembered<Value> | undefined;

  constructor(private readonly whole = { size: 0 }) {}

  /** How many places there are, here and around. */
  get size(): number {
    return this.whole.size;
  }

  within(key: string | undefined): Remembered<Value> {
    if (key === undefined) return (this.withoutKey ??= new Remembered(this.whole));
    let place = this.further.get(key);
    if (!place) {
      this.further.set(key, (place = new Remembered(this.whole)));
      this.whole.size++;
    }
    return place;
  }
}
