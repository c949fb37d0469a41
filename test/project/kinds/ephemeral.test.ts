import { expect, test } from "vitest";
import { checkInMemory } from "../../support/memory-project.js";

const ephemeral = (sql) => ({ sql, config: { materialized: "ephemeral" } });
const BROKEN = {
  base: "select 1 as id",
  inner: ephemeral("select id,\n  nope as amount from {{ ref('base') }}"),
  outer: ephemeral("with x as (select * from {{ ref('inner') }}) select * from x"),
  first: "select amount from {{ ref('outer') }}",
  second: "with y as (select id from {{ ref('inner') }}) select * from y",
};

test("an error in one is told once, in its own file, of the first node that dbt fails", async () => {
  const { findings } = await checkInMemory(BROKEN, { select: ["base", "first", "second"] });
  expect(findings).toMatchObject([
    { node: "model.shop.first", file: "models/inner.sql", line: 2, column: "nope", alsoFails: ["model.shop.second"] },
  ]);
});

test("`veric check` tells it of the model itself", async () => {
  const { findings } = await checkInMemory(BROKEN, { plan: { command: "check" } });
  const alsoFails = ["outer", "first", "second"].map((name) => `model.shop.${name}`);
  expect(findings).toMatchObject([{ node: "model.shop.inner", column: "nope", alsoFails }]);
});

test("an error that the engine never binds blocks nothing", async () => {
  const nodes = { ...BROKEN, first: "with unread as (select * from {{ ref('inner') }}) select 1 as id" };
  expect((await checkInMemory(nodes, { select: ["base", "inner", "first"] })).failures).toEqual([]);
  expect((await checkInMemory(nodes, { select: ["base", "first"], manifest: { adapter: "postgres" } })).failures).toEqual([
    "first unknown-column nope",
  ]);
});

test("a reader's own error keeps its line, and lineage passes through the model", async () => {
  const nodes = {
    paid: ephemeral("select 1 as id"),
    reader: "with a as (select * from {{ ref('paid') }})\nselect id,\n amount from a",
  };
  const result = await checkInMemory(nodes, { select: ["reader"], tables: { "main.paid": "id integer, amount integer" } });
  expect(result.findings).toMatchObject([{ node: "model.shop.reader", file: "models/reader.sql", line: 3 }]);
  expect(result.nodes.at(-1).columns[0].lineage).toMatchObject([{ table: "model.shop.paid", column: "id" }]);
});

test("a copy that differs from the model is analysed where it stands", async () => {
  const compilations = {
    reader: { kind: "compiled", sql: "with __dbt__cte__paid as (\nselect nope as id\n) select id from __dbt__cte__paid" },
  };
  const result = await checkInMemory(
    { paid: ephemeral("select 1 as id"), reader: "select id from {{ ref('paid') }}" },
    { compilations },
  );
  expect(result.findings).toMatchObject([
    { node: "model.shop.reader", column: "nope", compiledFile: "the compiled SQL of reader" },
  ]);
});

test("a syntax error in one fails its reader", async () => {
  const nodes = { paid: ephemeral("select 1 as id where"), reader: "select id from {{ ref('paid') }}" };
  expect((await checkInMemory(nodes)).findings).toMatchObject([
    { rule: "syntax-error", node: "model.shop.reader", file: "models/paid.sql" },
  ]);
});
