import type { Catalog, CatalogEntry, DdlTable, RelationName, UserFunctions } from "./catalog.js";
import { ByRelationName, couldName } from "./relation-names.js";

const OFFLINE: CatalogEntry = { kind: "unknown", reason: "no warehouse or catalog was given" };
const NOT_ASKED: CatalogEntry = { kind: "unknown", reason: "the warehouse was not asked about it" };

interface Question {
  readonly relation: RelationName;
  answer: CatalogEntry | undefined;
}

function isSameQuestion(a: RelationName, b: RelationName): boolean {
  return a.name === b.name && a.schema === b.schema && (a.database ?? "") === (b.database ?? "") && a.id === b.id;
}

/** Lets synchronous analysis use an asynchronous catalog: what it asks for too early is noted, and fetched in one batch. */
export class Warehouse {
  /** Counts the questions that could not be answered yet. Work during which it grew has to be done again. */
  misses = 0;
  /** By the id of the node, or else by the last part of the name. */
  private readonly questions = new Map<string, Question[]>();
  private wanted: Question[] = [];
  private readonly ddl = new ByRelationName<DdlTable>();
  private path: "unasked" | "wanted" | Awaited<ReturnType<Catalog["searchPath"]>> = "unasked";
  private functions: Promise<UserFunctions | undefined> | undefined;

  constructor(
    private readonly catalog: Catalog | undefined,
    ddl: readonly DdlTable[],
  ) {
    for (const table of ddl) this.ddl.add(table.parts.at(-1) ?? "", table);
  }

  get offline(): boolean {
    return this.catalog === undefined;
  }

  get hasQuestions(): boolean {
    return this.wanted.length > 0 || this.path === "wanted";
  }

  entry(relation: RelationName): CatalogEntry {
    if (!this.catalog) return OFFLINE;
    const key = relation.id ?? relation.name;
    let filed = this.questions.get(key);
    if (!filed) this.questions.set(key, (filed = []));
    const asked = filed.find((question) => isSameQuestion(question.relation, relation));
    if (asked?.answer) return asked.answer;
    this.misses++;
    if (!asked) {
      const question = { relation, answer: undefined };
      filed.push(question);
      this.wanted.push(question);
    }
    return NOT_ASKED;
  }

  searchPath(): readonly Omit<RelationName, "name">[] | undefined {
    if (typeof this.path !== "string") return this.path;
    if (!this.catalog) return undefined;
    this.misses++;
    this.path = "wanted";
    return undefined;
  }

  async userFunctions(): Promise<UserFunctions | undefined> {
    return (this.functions ??= this.catalog?.userFunctions?.());
  }

  /** The DDL that names the relation most fully, unless two do so equally. */
  ddlOf(relation: RelationName): DdlTable | undefined {
    const namesakes = this.ddl.get(relation.name);
    if (namesakes.length === 0) return undefined;
    const named = namesakes.filter((table) => couldName(table.parts, relation));
    const [best, next] = named.sort((left, right) => right.parts.length - left.parts.length);
    return next?.parts.length === best?.parts.length ? undefined : best;
  }

  async fetch(): Promise<void> {
    if (this.path === "wanted") this.path = await this.catalog?.searchPath();
    const asked = [...this.wanted];
    if (asked.length === 0) return;
    const answers = await this.catalog?.describe(asked.map(({ relation }) => relation));
    asked.forEach((question, at) => (question.answer = answers?.[at] ?? NOT_ASKED));
    this.wanted = this.wanted.filter(({ answer }) => !answer);
  }
}
