// Reads pg_proc and pg_operator from the PostgreSQL that the tests use.
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const FUNCTIONS = `
  select p.proname as name, p.prokind as kind, a.aggkind, p.proretset as many, p.pronargdefaults as optional, p.provariadic <> 0 as variadic,
         array(select t::regtype::text from unnest(p.proargtypes) t) as takes, p.prorettype::regtype::text as returns,
         exists (select from pg_type t where t.typname = p.proname) as casts
  from pg_proc p left join pg_aggregate a on a.aggfnoid = p.oid
  where p.pronamespace = 'pg_catalog'::regnamespace and p.proname !~ '^(pg_|binary_upgrade_|has_|lo_|bt[a-qs-z]|hash[a-su-z_])'
    and p.proname !~ '(larger|smaller|_subdiff|_canonical|_validator|_transfn)$|^(gin|gist|brin|spg)_'
    and coalesce(obj_description(p.oid, 'pg_proc'), '') !~ '^(implementation of|I/O|aggregate .*function|less-equal-greater|hash$|window RANGE)'`;
const OPERATORS = `
  select oprname as name, 'f' as kind, 0 as optional, oprresult::regtype::text as returns,
         array_remove(array[nullif(oprleft, 0)::regtype::text, oprright::regtype::text], null) as takes
  from pg_operator where oprname not in ('=', '<>', '<', '<=', '>', '>=')`;
const IMPLICIT =
  "select castsource::regtype::text as source, casttarget::regtype::text as target from pg_cast where castcontext = 'i'";
const UNCALLABLE = /^(internal|cstring|trigger|event_trigger|.*_handler)$/;

const NAMES = {
  "smallint": "i16",
  "integer": "i32",
  "bigint": "i64",
  "numeric": "dec",
  "real": "f32",
  "double precision": "f64",
  "boolean": "bool",
  "text": "text",
  "character varying": "text",
  "character": "text",
  "name": "~text",
  "bytea": "bin",
  "uuid": "uuid",
  "json": "json",
  "jsonb": "json",
  "date": "date",
  "time without time zone": "time",
  "time with time zone": "~time",
  "interval": "interval",
  "timestamp without time zone": "ts",
  "timestamp with time zone": "tstz",
  "record": "struct",
  '"any"': "any",
  "anynonarray": "any",
  "anyelement": "T",
  "anycompatible": "T",
  "anyarray": "T[]",
  "anycompatiblearray": "T[]",
};

function resultPattern(type) {
  return type.endsWith("[]") ? `${resultPattern(type.slice(0, -2))}[]` : (NAMES[type] ?? "other");
}

/** A type that we do not model, but that one of ours is cast to, takes that one: `oid` takes integers. */
function parameterPatterns(type, casts) {
  if (resultPattern(type) !== "other") return [resultPattern(type)];
  const sources = casts
    .filter(({ source, target }) => target === type && /^\w/.test(NAMES[source] ?? ""))
    .map(({ source }) => NAMES[source]);
  return sources.length ? [sources.includes("text") ? "~any" : `~${sources.sort().at(-1)}`] : ["other"];
}

function overloadOf(row, casts) {
  const takes = row.takes.flatMap((type) => parameterPatterns(type, casts));
  const written = takes.map((type, index) => (index >= takes.length - row.optional ? `${type}?` : type));
  if (row.variadic) written.splice(-1, 1, row.optional ? "any..." : "any, any...");
  return `${written.join(", ")} -> ${resultPattern(row.returns)}`.trim();
}

async function start() {
  // As deep as its source, so that its imports still lead somewhere.
  const outfile = ".cache/support/postgres.mjs";
  await build({ entryPoints: ["test/support/postgres.ts"], outfile, format: "esm", logLevel: "warning" });
  return (await import(pathToFileURL(outfile))).startPostgres();
}

export async function readPostgres() {
  const server = await start();
  try {
    const rows = async (sql) => (await server.query(sql)).rows;
    const casts = await rows(IMPLICIT);
    const callable = [...(await rows(FUNCTIONS)), ...(await rows(OPERATORS))].filter(
      (row) => ![...row.takes, row.returns].some((type) => UNCALLABLE.test(type)),
    );
    const functions = new Map();
    for (const row of callable) {
      const name = row.name.toLowerCase() + (row.aggkind && row.aggkind !== "n" ? "/within" : "");
      const entry = functions.get(name) ?? { kind: { a: "aggregate", w: "window" }[row.kind] ?? "scalar", overloads: [] };
      // A type's name is also a cast from anything that can be cast to it.
      entry.overloads.push(row.casts ? `any... -> ${resultPattern(row.returns)}` : overloadOf(row, casts));
      functions.set(name, entry);
    }
    const keywords = await rows("select word, catcode from pg_get_keywords()");
    const [{ server_version: version }] = await rows("show server_version");
    return {
      source: `PostgreSQL ${Number.parseInt(version, 10)}`,
      functions,
      facts: { setReturning: [...new Set(callable.filter((row) => row.many).map((row) => row.name))].sort().join(" ") },
      reserved: keywords.filter((row) => row.catcode === "R").map((row) => row.word),
      unreserved: keywords.filter((row) => row.catcode === "U").map((row) => row.word),
    };
  } finally {
    await server.stop();
  }
}
