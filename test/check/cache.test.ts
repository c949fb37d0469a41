import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { pack, unpack } from "../../src/check/cache-format.js";
import { DiskMemo } from "../../src/check/cache.js";
import { checkInMemory } from "../support/memory-project.js";

const home = mkdtempSync(join(tmpdir(), "veric-cache-"));
const newFolder = () => mkdtempSync(join(home, "run-"));
afterAll(() => rmSync(home, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

const NODES = {
  a: "select 1 as id",
  b: "select * from {{ ref('a') }}",
  c: "select id from {{ ref('b') }}",
  apart: "select 1 as id",
};
const plain = ({ nodes, findings, unchecked }) => JSON.parse(JSON.stringify({ nodes, findings, unchecked }));

/** The nodes that a check analyses anew. */
async function redone(memo, nodes) {
  const set = vi.spyOn(memo, "set");
  await checkInMemory(nodes, { memo });
  const ids = set.mock.calls.map(([id]) => id.split(".").at(-1));
  set.mockRestore();
  return ids;
}

test("a change is redone only as far as schemas differ", async () => {
  const memo = new Map();
  expect(await redone(memo, NODES)).toEqual(["a", "b", "c", "apart"]);
  expect(await redone(memo, NODES)).toEqual([]);
  expect(await redone(memo, { ...NODES, a: "select 2 as id" })).toEqual(["a"]);
  expect(await redone(memo, { ...NODES, a: "select 2 as id, 3 as more" })).toEqual(["a", "b", "c"]);
});

test("a block is confirmed afresh, with all that it rests on", async () => {
  const memo = new Map();
  await checkInMemory(NODES, { memo });
  const entry = memo.get("model.shop.a");
  memo.set("model.shop.a", {
    ...entry,
    summary: { ...entry.summary, columns: [{ ...entry.summary.columns[0], name: "wrong" }] },
  });
  expect((await checkInMemory(NODES, { memo, failOn: "never" })).failures).toEqual(["c unknown-column id"]);
  expect((await checkInMemory(NODES, { memo })).failures).toEqual([]);
});

test("cached and cold checks agree over any sequence of edits", async () => {
  const select = fc.constantFrom(
    "*",
    "id",
    "id, amount",
    "id, 1 as amount",
    "id::text as id",
    "*, 2 as extra",
    "amount + 1 as id",
    "sum(id) as id",
    "id,, id",
  );
  const edit = fc.record({
    at: fc.integer({ min: 0, max: 4 }),
    select,
    materialized: fc.constantFrom("table", "ephemeral", "incremental"),
    source: fc.constantFrom("id integer", "id integer, amount double", "amount text"),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 4, maxLength: 8 }), async (edits) => {
      const cacheDir = newFolder();
      const from = (at) => (at === 0 ? "{{ source('raw', 't') }}" : `{{ ref('m${at - 1}') }}`);
      const nodes = { "raw.t": {}, ...Object.fromEntries([0, 1, 2, 3, 4].map((at) => [`m${at}`, `select * from ${from(at)}`])) };
      for (const { at, select, materialized, source } of edits) {
        nodes[`m${at}`] = { sql: `select ${select} from ${from(at)}`, config: { materialized } };
        const tables = { "raw.t": source, "main.m2": "id integer" };
        expect(plain(await checkInMemory(nodes, { tables, cacheDir, failOn: "never" }))).toEqual(
          plain(await checkInMemory(nodes, { tables })),
        );
      }
    }),
    { seed: 9, numRuns: 25 },
  );
});

test("a damaged cache is dropped in silence, and written again", async () => {
  const cacheDir = newFolder();
  const cold = plain(await checkInMemory(NODES, { cacheDir }));
  for (const damage of [(text) => text.slice(0, 40), (text) => text.replaceAll('"id"', '"di"'), () => ""]) {
    for (const name of readdirSync(join(cacheDir, "memo")))
      writeFileSync(join(cacheDir, "memo", name), damage(readFileSync(join(cacheDir, "memo", name), "utf8")));
    expect(new DiskMemo(cacheDir).get("model.shop.a")).toBeUndefined();
    expect(plain(await checkInMemory(NODES, { cacheDir, failOn: "never" }))).toEqual(cold);
    expect(new DiskMemo(cacheDir).get("model.shop.a")).toBeDefined();
  }
});

test("the cache of another build is not used", async () => {
  const cacheDir = newFolder();
  await checkInMemory(NODES, { cacheDir });
  expect(new DiskMemo(cacheDir, { build: "other" }).get("model.shop.a")).toBeUndefined();
  expect(new DiskMemo(cacheDir).get("model.shop.a")).toBeDefined();
});

test("a folder that cannot be written costs nothing", async () => {
  writeFileSync(join(home, "file"), "");
  expect((await checkInMemory(NODES, { cacheDir: join(home, "file") })).columns("c")).toEqual(["id Int32"]);
});

test("VERIC_CACHE=0 reads and writes nothing", async () => {
  vi.stubEnv("VERIC_CACHE", "0");
  const cacheDir = newFolder();
  await checkInMemory(NODES, { cacheDir });
  expect([readdirSync(cacheDir), await redone(new Map(), NODES)]).toEqual([[], []]);
});

test("the cache is bounded, and keeps the newest entries of live nodes", () => {
  const cacheDir = newFolder();
  const memo = new DiskMemo(cacheDir, { mostShardBytes: 1000 });
  for (let at = 0; at < 2000; at++)
    memo.set(`n${at}`, { key: "k".repeat(100), lookups: [], summary: { columns: [], influences: [], named: [], tables: [] } });
  memo.save((id) => id !== "n1998");
  for (const name of readdirSync(join(cacheDir, "memo"))) expect(statSync(join(cacheDir, "memo", name)).size).toBeLessThan(1100);
  expect(["n0", "n1998", "n1999"].map((id) => new DiskMemo(cacheDir).get(id) !== undefined)).toEqual([false, false, true]);
});

test("an entry comes back from the disk as it went in", async () => {
  const memo = new Map();
  const grouped =
    "select a.id, sum(b.id) as total, nope from {{ ref('a') }} a left join {{ ref('b') }} b on a.id = b.id group by 1";
  await checkInMemory({ ...NODES, grouped }, { memo });
  const asJson = (value) => JSON.parse(JSON.stringify(value));
  expect(asJson(unpack(pack([...memo])))).toEqual(asJson([...memo]));
});
