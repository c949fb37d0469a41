import { expect, test } from "vitest";
import { loadGrammar, normalSpelling } from "../../src/engines/tree-sitter.js";
import { createParser } from "../../src/syntax/parse.js";

/** What the grammar is asked about the last of `queries`. */
async function asked(...queries) {
  const grammar = await loadGrammar();
  const texts = [];
  const parser = createParser("duckdb", (tokens) => {
    texts.push(normalSpelling(tokens).trim());
    return grammar(tokens);
  });
  for (const sql of queries) {
    texts.length = 0;
    expect(parser.parse(sql).kind).toBe("parsed");
  }
  return texts;
}

test("a query of a known shape is not parsed again", async () => {
  expect(await asked("values (1, 'a')", "values (2, 'b')")).toEqual([]);
});

test("one name stands in for a run of known items", async () => {
  const first = "select a, f(b) as c, d + 1 from t";
  expect(await asked(first, "select x, g(y) as z, h(y) as w, 1, u - 2 from t where x")).toEqual([
    "select n ,0 ,n from n where n",
  ]);
});

test("where the stand-in is no select item, the query is parsed whole", async () => {
  expect(await asked("select a, b + 1, c from t", "select 1 group by a, b + 1, c")).toEqual([
    "select 0 group_by n ,n ,n",
    "select 0 group_by n ,n + 0 ,n",
  ]);
});
