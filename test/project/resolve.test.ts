import { describe, expect, test } from "vitest";
import { checkInMemory, memoryCatalog } from "../support/memory-project.js";

const RENAMED = {
  orders: "select 1 as id, 10 as cents",
  old_reader: "select amount from {{ ref('orders') }}",
  new_reader: "select cents from {{ ref('orders') }}",
};
const OLD_ORDERS = { "main.orders": "id integer, amount integer" };

describe("which schema a reference sees", () => {
  test("a selected parent is what its SQL will produce", async () => {
    expect((await checkInMemory(RENAMED, { tables: OLD_ORDERS })).failures).toEqual(["old_reader unknown-column amount"]);
  });

  test("an unselected parent is what the warehouse has", async () => {
    const result = await checkInMemory(RENAMED, { tables: OLD_ORDERS, select: ["old_reader", "new_reader"] });
    expect(result.failures).toEqual(["new_reader unknown-column cents"]);
    expect(result.findings[0].help).toContain("select it too");
  });

  test("an inferred parent is what its SQL would produce, and its own errors are not told", async () => {
    const nodes = { ...RENAMED, orders: "select 1 as id, 10 as cents where nonsense" };
    const result = await checkInMemory(nodes, { tables: OLD_ORDERS, select: ["old_reader"], plan: { parents: "inferred" } });
    expect(result.failures).toEqual(["old_reader unknown-column amount"]);
  });

  test("only a live catalog proves a parent absent", async () => {
    const select = ["new_reader"];
    expect((await checkInMemory(RENAMED, { select })).failures).toEqual(["new_reader unknown-relation"]);
    const listed = await checkInMemory(RENAMED, { select, catalog: memoryCatalog({}, { live: false }) });
    expect([listed.failures, listed.gaps]).toEqual([[], ["new_reader (partly)"]]);
  });

  test("a deferred parent is the other schema's table, unless this run builds it first", async () => {
    const nodes = {
      orders: { sql: RENAMED.orders, defer_relation: { database: "db", schema: "prod", alias: "orders" } },
      reader: { sql: "select amount from db.prod.orders", parents: ["orders"] },
    };
    const tables = { "prod.orders": "id integer, amount integer" };
    const deferred = await checkInMemory(nodes, { tables, select: ["reader"] });
    expect([deferred.failures, deferred.gaps]).toEqual([[], []]);
    expect(deferred.nodes.at(-1).columns[0].lineage[0].table).toBe("model.shop.orders");
    expect((await checkInMemory(nodes, { tables })).failures).toEqual(["reader unknown-column amount"]);
  });

  test("an unselected view of a rebuilt table may show its new columns", async () => {
    const nodes = {
      orders: RENAMED.orders,
      all_orders: { sql: "select * from {{ ref('orders') }}", config: { materialized: "view" } },
      reader: "select cents from {{ ref('all_orders') }}",
    };
    const tables = { ...OLD_ORDERS, "main.all_orders": "view: id integer, amount integer" };
    expect((await checkInMemory(nodes, { tables, select: ["orders", "reader"] })).failures).toEqual([]);
    expect((await checkInMemory(nodes, { tables, select: ["reader"] })).failures).toEqual(["reader unknown-column cents"]);
  });
});

describe("a node of this run, read with no edge to it", () => {
  const nodes = (columns) => ({
    "reader": `select ${columns} from {{ source('main', 'orders') }}`,
    "main.orders": {},
    "orders": RENAMED.orders,
  });

  test("may be its old table or its new one", async () => {
    expect((await checkInMemory(nodes("amount, cents"), { tables: OLD_ORDERS })).failures).toEqual([]);
  });

  test("is its new table where there is no old one", async () => {
    const result = await checkInMemory(nodes("cents"));
    expect([result.failures, result.gaps, result.columns("reader")]).toEqual([[], [], ["cents Int32"]]);
  });

  test("is its old table where it is built afterwards", async () => {
    const later = { reader: "select cents from main.orders", orders: { sql: RENAMED.orders, parents: ["reader"] } };
    expect((await checkInMemory(later, { tables: OLD_ORDERS })).failures).toEqual(["reader unknown-column cents"]);
  });

  test("two that read each other by name accuse nobody", async () => {
    expect((await checkInMemory({ a: "select x from main.b", b: "select x from main.a" })).failures).toEqual([]);
  });
});

describe("a hard-coded name", () => {
  const tables = { "legacy.stores": "id integer", "main.people": "id integer", "other.people": "name text" };
  const failures = async (from, options = {}, more = {}) =>
    (await checkInMemory({ m: `select id from ${from}`, ...more }, { tables, ...options })).failures;

  test("is found by one, two or three parts, in any case", async () => {
    for (const name of ["people", "LEGACY.Stores", "db.legacy.stores", "db.people"]) {
      const result = await checkInMemory({ m: `select id, nope from ${name}` }, { tables });
      expect(result.failures, name).toEqual(["m unknown-column nope"]);
    }
  });

  test("is absent only if the whole search path lacks it", async () => {
    expect(await failures("legacy.store")).toEqual(["m unknown-relation"]);
    expect(await failures("stores")).toEqual(["m unknown-relation"]);
    expect(await failures("stores", { catalog: memoryCatalog(tables, { path: ["main", "legacy"] }) })).toEqual([]);
    expect(await failures("stores", { catalog: { ...memoryCatalog(tables), searchPath: async () => undefined } })).toEqual([]);
  });

  test("is unknown where two relations could be meant", async () => {
    expect(
      (await checkInMemory({ m: "select name from people" }, { catalog: memoryCatalog(tables, { path: ["other"] }) })).failures,
    ).toEqual([]);
  });

  test("may be a system view or a file", async () => {
    for (const name of ["information_schema.tables", "pg_class", "duckdb_tables", "data.csv", '"data/x.parquet"'])
      expect(await failures(name), name).toEqual([]);
  });

  test("may be made by a Python model that names it", async () => {
    const python = (code) => ({ py: { language: "python", raw_code: code } });
    expect(await failures("scratch", {}, python("session.sql('create table scratch (id int)')"))).toEqual([]);
    expect(await failures("scratch", {}, python("return frame"))).toEqual(["m unknown-relation"]);
  });
});

describe("sources", () => {
  const reader = "select id, total + 1 as next from {{ source('raw', 'orders') }}";

  test("a missing one is an error unless it is external", async () => {
    expect((await checkInMemory({ "raw.orders": {}, reader })).failures).toEqual(["reader unknown-relation"]);
    expect((await checkInMemory({ "raw.orders": { external: { location: "s3://bucket" } }, reader })).failures).toEqual([]);
  });

  test("offline, YAML gives types and never accuses", async () => {
    const result = await checkInMemory(
      { "raw.orders": { columns: { id: "bigint", total: "varchar" } }, "reader": `${reader} where unlisted` },
      { catalog: undefined },
    );
    expect([result.failures, result.gaps, result.columns("reader")[0]]).toEqual([[], ["reader (partly)"], "id Int64"]);
  });

  test("offline, DDL is the whole truth", async () => {
    const ddl = [{ parts: ["raw", "orders"], open: false, columns: [{ name: "id", type: "bigint", file: "a.sql", line: 1 }] }];
    const result = await checkInMemory({ "raw.orders": {}, reader }, { catalog: undefined, ddl, plan: { command: "check" } });
    expect(result.failures).toEqual(["reader unknown-column total"]);
  });
});
