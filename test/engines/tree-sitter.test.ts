import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { grammarHash, GRAMMARS } from "../../bin/dev/grammar-sources.js";
import { hasMetError } from "../../src/engines/subtrees.js";
import { loadGrammar, loadRuntime, normalSpelling } from "../../src/engines/tree-sitter.js";
import { TreeMaker } from "../../src/syntax/shapes.js";
import { matchBrackets } from "../../src/syntax/tokens/brackets.js";
import { classify } from "../../src/syntax/tokens/classify.js";
import { LEXICONS } from "../../src/syntax/tokens/lexicon.js";
import { scan } from "../../src/syntax/tokens/scan.js";
import { CORPUS } from "../support/grammar-corpus.js";

function terminalsOf(sql, dialect) {
  const { tokens } = scan(sql.replace(/;$/, ""), LEXICONS[dialect]);
  return classify(sql, tokens, matchBrackets(tokens).partner, LEXICONS[dialect]).tokens;
}

const shapeOf = (node) =>
  node.kind === "branch" || (!node.kind && node.childCount) ? [node.type, ...node.children.map(shapeOf)] : node.type;

test("the committed parser was built from the grammar as it stands; if not, `npm run grammar`", () => {
  expect(readFileSync(join(GRAMMARS, "sql.sha256"), "utf8").trim()).toBe(grammarHash());
});

test("a tree read from memory is the one that the public API gives", async () => {
  const [{ parser }, grammar] = await Promise.all([loadRuntime(), loadGrammar()]);
  for (const { sql, dialect } of CORPUS) {
    const tokens = terminalsOf(sql, dialect);
    const tree = parser.parse(normalSpelling(tokens));
    expect(shapeOf(new TreeMaker(grammar).treeOf(tokens)), sql).toEqual(shapeOf(tree.rootNode));
    tree.delete();
  }
});

test("an error shows in the parser's stack, from where it is met", async () => {
  const { parser, memory } = await loadRuntime();
  const sound = "select n" + " , n".repeat(500);
  const seen = [];
  const text = `${sound} , , n${" , n".repeat(500)}`;
  const progressCallback = ({ currentOffset }) => {
    if (currentOffset / 2 < text.length - 8) seen.push([currentOffset / 2 > sound.length + 8, hasMetError(parser, memory)]);
  };
  parser.parse(text, null, { progressCallback }).delete();
  expect(new Set(seen.map(String))).toEqual(new Set(["false,false", "true,true"]));
});

test("trees are freed, after a failure too", async () => {
  const [{ memory }, grammar] = await Promise.all([loadRuntime(), loadGrammar()]);
  const sql = `select ${"f(a + 1), ".repeat(1000)}`;
  const run = () => [`${sql} 1`, `${sql} 1 1`].map((text) => typeof grammar(terminalsOf(text, "duckdb")));
  expect(run()).toEqual(["object", "number"]);
  const before = memory.buffer.byteLength;
  for (let round = 0; round < 40; round++) run();
  expect(memory.buffer.byteLength).toBe(before);
});
