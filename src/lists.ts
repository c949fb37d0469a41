/** For code that runs for each column or syntax node, where V8's own `flatMap` takes several times as long. */
export function flatMap<Item, Part>(items: readonly Item[], partsOf: (item: Item) => readonly Part[]): Part[] {
  const all: Part[] = [];
  for (let at = 0; at < items.length; at++) {
    const parts = partsOf(items[at] as Item);
    for (let index = 0; index < parts.length; index++) all.push(parts[index] as Part);
  }
  return all;
}
