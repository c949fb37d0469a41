import { storedName } from "../analysis/names.js";
import type { TableLookup, TableSchema } from "../analysis/schema.js";
import type { Identifier } from "../syntax/ast.js";
import type { RelationName } from "./catalog.js";
import { withFacts } from "./facts/table-facts.js";
import { isAncestor, withAncestors } from "./graph.js";
import { Effects } from "./hooks/effects.js";
import { wordsOf } from "./hooks/jinja.js";
import { cteNames, mayInline } from "./kinds/ephemeral.js";
import { handlingOf } from "./kinds/materialization.js";
import { isEphemeral, type ProjectNode } from "./project.js";
import { qualifiedName, sameRelation, sameText } from "./relation-names.js";
import type { Run } from "./run.js";
import { either, type RelationState, type Shape, unknownState } from "./shape.js";
import { catalogName, standing } from "./standing.js";
import { tableOf } from "./table.js";

/** What a name means to one reader. */
export interface Sighting {
  readonly relation: RelationName;
  readonly state: RelationState;
  /** The node or source that it is. */
  readonly owner: ProjectNode | undefined;
  /** It is seen as this run leaves it. */
  readonly built?: boolean;
}

/** The relation that a node of this run leaves. */
export type BuiltState = (node: ProjectNode) => RelationState;

/** Names that an engine can resolve though no catalog lists them: system views, files, wildcards. */
const SYSTEM_SCHEMA = /^(information_schema|pg_\w+|sys|system|temp|session|_session|account_usage|global_temp)$/i;
const UNLISTED_NAME =
  /^(pg_|duckdb_|sqlite_|pragma_|s[tv][lv]_|sys_|__|#)|^dual$|[*$/.@:\\]|^(csv|tsv|parquet|json|jsonl|ndjson|gz|zst|xlsx|db|duckdb|avro|arrow)$/i;

/** Decides which schema a reference sees. */
export class Resolver {
  readonly effects: Effects;
  private readonly standings = new Map<ProjectNode | string, RelationState>();
  private readonly tables = new Map<Shape, TableSchema>();
  private unseenCreators: { readonly any: boolean; readonly words: ReadonlySet<string> } | undefined;

  constructor(private readonly run: Run) {
    this.effects = new Effects(run);
  }

  sight(reader: ProjectNode, parts: readonly Identifier[], built: BuiltState): Sighting {
    const names = parts.map((part) => storedName(part, this.run.dialect.scoping));
    const inlined = parts.length === 1 ? this.ephemeralNamed(reader, parts[0]?.text ?? "") : undefined;
    if (inlined) return { relation: inlined.relation, owner: inlined, state: built(inlined), built: true };
    const { relations, exhaustive } = this.meanings(reader, names);
    const sightings = relations.map((relation) => this.see(reader, relation, built));
    const written = { database: names.at(-3), schema: names.at(-2) ?? "", name: names.at(-1) ?? "" };
    const unknown = (reason: string): Sighting => ({ relation: written, owner: undefined, state: unknownState(reason) });
    if (names.length < 3 && this.effects.movesSearchPath) return unknown("a hook changes where short names are looked for");
    const { 0: found, 1: rival } = sightings.filter(({ state }) => state.kind === "found");
    if (found) return rival ? unknown("more than one relation has that name") : found;
    const doubtful = sightings.find(({ state }) => state.kind === "unknown");
    const [first] = sightings;
    if (doubtful) return doubtful;
    if (!first || !exhaustive) return unknown("we cannot tell where that name is looked for");
    if (!first.owner && (UNLISTED_NAME.test(written.name) || SYSTEM_SCHEMA.test(written.schema)))
      return unknown("no catalog lists it");
    return this.couldBeCreated(written.name)
      ? { ...first, state: unknownState("it is not there yet, and this run may create it") }
      : first;
  }

  lookup({ relation, state, owner, built }: Sighting, reader: ProjectNode): TableLookup {
    const name = owner?.label ?? qualifiedName(relation);
    if (state.kind === "unknown") return { kind: "unknown", reason: `the columns of \`${name}\` are not known: ${state.reason}` };
    if (state.kind === "absent") return { kind: "absent", help: owner && adviceOnAbsent(owner, reader) };
    return { kind: "found", table: this.tableOf(owner ?? { id: name, label: name }, state.shape, built ? owner : undefined) };
  }

  /** Readers of one shape share one table, which the memo then digests once. */
  tableOf(owner: { readonly id: string; readonly label: string }, shape: Shape, remade?: ProjectNode): TableSchema {
    const known = this.tables.get(shape);
    if (known?.id === owner.id) return known;
    const bare = tableOf(
      owner,
      shape,
      remade && !isEphemeral(remade) ? this.run.warehouse.entry(catalogName(remade)) : undefined,
    );
    const table = withFacts(this.run, bare, shape);
    this.tables.set(shape, table);
    return table;
  }

  standing(relation: RelationName, owner: ProjectNode | undefined): RelationState {
    const asked = owner && sameRelation(owner.relation, relation) ? catalogName(owner) : relation;
    const key = owner && asked !== relation ? owner : `${owner?.id}\0${qualifiedName(asked)}`;
    const known = this.standings.get(key);
    if (known) return known;
    const { misses } = this.run.warehouse;
    const state = standing(this.run, this.effects, asked, owner);
    if (misses === this.run.warehouse.misses) this.standings.set(key, state);
    return state;
  }

  /** A node's own relation when its SQL starts: what `this` means. */
  before(node: ProjectNode): RelationState {
    const state = this.effects.afterOwnHooks(node, "before", this.standing(node.relation, node));
    return this.effects.disturbed(node.relation, state, node, node, false);
  }

  private ephemeralNamed(reader: ProjectNode, name: string): ProjectNode | undefined {
    if (!mayInline(name)) return undefined;
    return withAncestors(this.run.project, [reader], isEphemeral).find(
      (node) => node !== reader && cteNames(node).includes(name),
    );
  }

  /** The relations that a name may stand for. `exhaustive`: it can stand for no other. */
  private meanings(reader: ProjectNode, names: readonly string[]): { relations: RelationName[]; exhaustive: boolean } {
    const { 0: name = "", 1: schema, 2: database, 3: more } = names.toReversed();
    if (more !== undefined) return { relations: [], exhaustive: false };
    if (schema !== undefined && (database !== undefined || reader.relation.database === undefined)) {
      return { relations: [{ database, schema, name }], exhaustive: true };
    }
    const path = this.run.warehouse.searchPath();
    const relations = [reader.relation, ...(path ?? [])].map((place) => ({
      database: place.database,
      schema: schema ?? place.schema,
      name,
    }));
    const bare = this.run.adapter.schemaOfBareDatabase;
    if (schema !== undefined && bare !== undefined) relations.push({ database: schema, schema: bare, name });
    const distinct = relations.filter((relation, at) => relations.findIndex((other) => sameRelation(relation, other)) === at);
    return { relations: distinct, exhaustive: path !== undefined };
  }

  private see(reader: ProjectNode, relation: RelationName, built: BuiltState): Sighting {
    const { run } = this;
    const named = run.relations.get(relation.name);
    const loosely = named.filter((node) => sameRelation(node.relation, relation));
    const owners =
      loosely.length > 1 && !this.foldsAlike(loosely) ? loosely.filter((node) => node.relation.name === relation.name) : loosely;
    // Our compile defers a parent that is still to be built. The real run has built it by then, unless it is not selected.
    const deferred = named.find((node) => sameRelation(relation, node.deferRelation) && this.refersTo(reader, node));
    const referenced = owners.find((node) => reader.parents.includes(node.id));
    if (deferred && !referenced && run.builds(deferred)) return this.seeBuilt(reader, deferred, deferred, built);
    const builder = owners.find((node) => run.builds(node));
    if (builder === reader) {
      const state = this.before(reader);
      const excused = state.kind === "absent" && run.plan.command === "check";
      return {
        relation,
        owner: reader,
        state: excused || state.kind === "unknown" ? unknownState("it is the model's own table") : state,
      };
    }
    if (builder) return this.seeBuilt(reader, builder, referenced ?? builder, built);
    const owner = referenced ?? deferred ?? owners[0];
    const state = this.effects.disturbed(relation, this.standing(relation, owner), reader, undefined, true);
    const traced = owner && owner !== reader && run.traced.has(owner) ? built(owner) : undefined;
    if (state.kind !== "found" || traced?.kind !== "found") return { relation, owner, state };
    return { relation, owner, state: { ...state, shape: { ...state.shape, tracedBy: traced.shape.tracedBy } } };
  }

  private seeBuilt(reader: ProjectNode, builder: ProjectNode, owner: ProjectNode, built: BuiltState): Sighting {
    const { project, plan } = this.run;
    const { relation } = builder;
    const sighting = (state: RelationState, isBuilt = false): Sighting => {
      return {
        relation,
        owner,
        built: isBuilt && owner === builder,
        state: this.effects.disturbed(relation, state, reader, builder, !isBuilt),
      };
    };
    if (isAncestor(project, builder, reader)) return sighting(built(builder), true);
    const old = this.standing(relation, owner);
    if (!isEphemeral(reader) && isAncestor(project, reader, builder)) {
      return sighting(old.kind === "absent" && plan.command === "check" ? unknownState(`${builder.label} is built later`) : old);
    }
    // With no edge between them either may run first. Where there is no old relation, only one order can work.
    const made = built(builder);
    const reason = `this run rebuilds ${builder.label}, before or after it is read`;
    if (old.kind === "absent" || (old.kind === "unknown" && plan.command === "check")) return sighting(made, true);
    if (made.kind !== "found") return sighting(plan.command === "check" && builder.resourceType === "seed" ? old : made);
    return sighting({
      ...made,
      shape: old.kind === "found" ? either(made.shape, old.shape, reason) : { ...made.shape, open: reason },
    });
  }

  /** By a `ref` of its own, or one in an ephemeral model that it inlines. */
  private refersTo(reader: ProjectNode, node: ProjectNode): boolean {
    return withAncestors(this.run.project, [reader], isEphemeral).some(({ parents }) => parents.includes(node.id));
  }

  /** Two nodes whose names differ only in case are two relations where quotes keep the case. */
  private foldsAlike(nodes: readonly ProjectNode[]): boolean {
    const [first] = nodes;
    const keepsCase = this.run.dialect.scoping.caseMatters !== "no";
    const quoted = nodes.every((node) => node.relationText?.endsWith('"'));
    return !keepsCase || !quoted || nodes.every((node) => node.relation.name === first?.relation.name);
  }

  private couldBeCreated(name: string): boolean {
    const { project, analysed } = this.run;
    this.unseenCreators ??= {
      any: analysed.some(
        (node) => this.run.isSelected(node) && node.resourceType !== "function" && handlingOf(project, node) !== "built-in",
      ),
      words: wordsOf(analysed.flatMap((node) => (node.language === "sql" ? [] : node.rawCode)).join(" ")),
    };
    // A test may store its failures, and a versioned model may get a view under its bare name.
    const isByProduct = analysed.some((node) => {
      return node.resourceType === "test"
        ? sameText(node.relation.name, name)
        : node.version !== undefined && sameText(node.name, name);
    });
    return (
      this.effects.createsUnseen || this.unseenCreators.any || this.unseenCreators.words.has(name.toLowerCase()) || isByProduct
    );
  }
}

function adviceOnAbsent(owner: ProjectNode, reader: ProjectNode): string {
  if (owner === reader)
    return "a model's own table does not exist on its first run; read it only under `{% if is_incremental() %}`";
  if (owner.resourceType === "source")
    return `the source ${owner.label} is declared in ${owner.file ?? "YAML"}, but the warehouse does not have it`;
  return `${owner.label} has not been built here and does not run before this; build it first: \`dbt build --select ${owner.name}\``;
}
