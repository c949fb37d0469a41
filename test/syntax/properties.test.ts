import fc from "fast-check";
import { expect, test } from "vitest";
import { loadParser } from "../../src/engines/parser.js";
import { loadScriptParser } from "../../src/engines/script-parser.js";
import { LEXICONS } from "../../src/syntax/tokens/lexicon.js";
import { scan } from "../../src/syntax/tokens/scan.js";
import { CORPUS } from "../support/grammar-corpus.js";
import { printAst } from "../support/print-ast.js";

const RUNS = { seed: 7, numRuns: Number(process.env.RUNS ?? 600) };
const dialects = fc.constantFrom(...Object.keys(LEXICONS));
const cases = fc.constantFrom(...CORPUS);
const pieces = ({ sql, dialect }) => scan(sql, LEXICONS[dialect]).tokens.map(({ start, end }) => sql.slice(start, end));

const DDL = [
  "create or replace table s.t (a int not null, b struct<c: array<int>>, primary key (a)) partitioned by (d date) as select 1",
  "alter table if exists t add column if not exists a int, drop b, alter c set data type text, rename d to e; drop view v, w",
  "begin do $$ alter table t add a int $$; end; use schema s; set search_path to 'a'; rename table a to b",
].map((sql) => pieces({ sql, dialect: "postgres" }));

/** A sample with a few pieces dropped, swapped or brought in from elsewhere. */
function mangled(samples) {
  const foreign = fc.oneof(
    fc.constantFrom(...new Set(samples.flat())),
    fc.string({ unit: "binary", maxLength: 3 }),
    fc.string({ maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(foreign, { maxLength: 2 })), { minLength: 1, maxLength: 3 });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) => {
    return changes.reduce((all, [at, count, added]) => all.toSpliced(at % (all.length + 1), count, ...added), sample).join(" ");
  });
}

test("a mangled query gets an answer, and never an internal fault", async () => {
  await fc.assert(
    fc.asyncProperty(dialects, mangled(CORPUS.map(pieces)), async (dialect, sql) => {
      const { problem } = (await loadParser(dialect)).parse(sql);
      if (!problem) return;
      expect(problem.message).not.toContain("the parser failed");
      expect(problem.span.start >= 0 && problem.span.start <= problem.span.end && problem.span.end <= sql.length).toBe(true);
    }),
    RUNS,
  );
});

test("what a parser has seen before never changes its answer", async () => {
  const items = CORPUS.filter(({ isExpression }) => isExpression).map((each) => pieces(each).slice(1).join(" "));
  const awkward = [
    "a",
    "a b",
    "t.*",
    "distinct a",
    "top 1 a",
    "lambda a",
    "b : 1",
    "* exclude a",
    "a limit",
    "(select a, b from t)",
  ];
  const lists = fc.array(fc.oneof(fc.constantFrom(...items), fc.constantFrom(...awkward)), { minLength: 1, maxLength: 4 });
  const frames = fc.constantFrom(
    (list) => `select ${list} from t`,
    (list) => `select ${list}, ${list} from t`,
    (list) => `select a, ${list}, a from t`,
    (list) => `select 1 group by a, ${list}, a`,
    (list) => `select lambda a, ${list}, b : 1 from t`,
    (list) => `select f(select ${list}, a from t), ${list}`,
    (list) => `from t |> select ${list}, a |> extend a, ${list}, a`,
  );
  await fc.assert(
    fc.asyncProperty(dialects, lists, fc.array(frames, { minLength: 2, maxLength: 5 }), async (dialect, list, queries) => {
      const seasoned = await loadParser(dialect);
      for (const item of list) seasoned.parse(`select ${item}, ${item}, ${item} from t`);
      for (const sql of queries.map((frame) => frame(list.join(", "))))
        expect(seasoned.parse(sql), sql).toEqual((await loadParser(dialect)).parse(sql));
    }),
    RUNS,
  );
});

test("a mangled script is cut into statements that do not overlap", async () => {
  await fc.assert(
    fc.asyncProperty(dialects, mangled(DDL), async (dialect, script) => {
      const bounds = (await loadScriptParser(dialect)).parse(script).flatMap(({ start, end }) => [start, end]);
      expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
    }),
    RUNS,
  );
});

test("comments, spacing and letter case leave the tree the same", async () => {
  const gaps = fc.infiniteStream(fc.constantFrom(" ", "\t ", "\r\n", " /* from ) ' */ ", " -- select (\n"));
  await fc.assert(
    fc.asyncProperty(cases, gaps, fc.infiniteStream(fc.boolean()), async ({ sql, dialect }, gap, shout) => {
      const respelt = scan(sql, LEXICONS[dialect])
        .tokens.map(({ kind, start, end }) => {
          const text = sql.slice(start, end);
          // A dashed project is one name only while its dots touch it.
          const touches = text === "." || sql[start - 1] === ".";
          return (
            (touches && dialect === "bigquery" ? "" : gap.next().value) +
            (kind === "word" && shout.next().value ? text.toUpperCase() : text)
          );
        })
        .join("");
      const parser = await loadParser(dialect);
      const [before, after] = [sql, respelt].map((text) =>
        printAst(parser.parse(text).statement?.query).toLowerCase().replaceAll(" ", ""),
      );
      expect(after).toBe(before);
    }),
    RUNS,
  );
});
