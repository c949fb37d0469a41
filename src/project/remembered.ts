interface Place<Value> {
  value: Value | undefined;
  readonly further: Map<unknown, Place<Value>>;
}

/** Values filed under several keys. Joining the keys into one string would cost more than most of the values. */
export class Remembered<Value> {
  size = 0;
  private readonly root: Place<Value> = { value: undefined, further: new Map() };

  at(...keys: readonly unknown[]): { value: Value | undefined } {
    let place = this.root;
    for (let at = 0; at < keys.length; at++) {
      const key = keys[at];
      let next = place.further.get(key);
      if (!next) {
        place.further.set(key, (next = { value: undefined, further: new Map() }));
        this.size++;
      }
      place = next;
    }
    return place;
  }
}
