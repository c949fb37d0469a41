import type { RelationName } from "../project/catalog.js";

const keyOf = ({ schema, name }: RelationName): string => `${schema}\0${name}`.toLowerCase();

export function sameName(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}

/** Finds relations whatever the letter case of their names. */
export class RelationIndex<Relation extends RelationName> {
  private readonly byKey = new Map<string, Relation[]>();

  constructor(relations: Iterable<Relation>) {
    for (const relation of relations) {
      const key = keyOf(relation);
      this.byKey.set(key, [...(this.byKey.get(key) ?? []), relation]);
    }
  }

  /** Several come back only where the name does not tell them apart. */
  find(wanted: RelationName): Relation[] {
    const candidates = (this.byKey.get(keyOf(wanted)) ?? []).filter(
      ({ database }) => !database || !wanted.database || sameName(database, wanted.database),
    );
    const exact = candidates.filter(({ schema, name }) => schema === wanted.schema && name === wanted.name);
    return exact.length > 0 ? exact : candidates;
  }
}
