// Runs the built commands once, then keeps the bytecode that V8 made for them. What does not run here is compiled at each start.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeArtifacts } from "../bench/artifacts.js";
import { generateProject } from "../bench/project.js";
import { write } from "../bench/write.js";

const ADAPTERS = ["duckdb", "postgres", "redshift", "snowflake", "bigquery", "databricks"];

function idioms() {
  const [, ...parts] = readFileSync(new URL("idioms.sql", import.meta.url), "utf8").split(/^-- model: /m);
  return parts.map((part) => {
    const [, name, sql] = /^(\w+)\s+(.*)$/s.exec(part);
    return { name, sql, key: "order_id", domain: 0, file: `models/${name}.sql` };
  });
}

/** Gives the manifest's text. */
function writeProject(folder) {
  const { tables, models } = generateProject(10);
  writeArtifacts(folder, { tables, models: [...models, ...idioms()] });
  write(folder, "dbt_project.yml", "name: bench\n");
  write(folder, "veric.yml", "version: 1\n");
  write(folder, "seeds/rates.csv", "day,rate,note\n2024-01-01,1.5,x\n");
  write(folder, "models/sources.yml", "sources:\n  - name: raw\n    tables:\n      - name: d0_orders\n");
  const manifest = JSON.parse(readFileSync(join(folder, "target", "manifest.json"), "utf8"));
  const seed = {
    resource_type: "seed",
    name: "rates",
    schema: "main",
    package_name: "bench",
    original_file_path: "seeds/rates.csv",
  };
  manifest.nodes["seed.bench.rates"] = seed;
  manifest.nodes["model.bench.growing"].config["post-hook"] = [{ sql: "create index on {{ this }} (order_id)" }];
  manifest.sources["source.bench.raw.d0_orders"].columns = { id: { name: "id", data_type: "date" }, gone: { name: "gone" } };
  return JSON.stringify(manifest);
}

const { bytecodeSoFar, loadCommands } = createRequire(import.meta.url)("../../../dist/launch.cjs");
const commands = loadCommands();
const folder = mkdtempSync(join(tmpdir(), "veric-warm-up-"));
const [manifest, catalog, report] = ["manifest.json", "catalog.json", "report"].map((name) => join(folder, "target", name));
try {
  const written = writeProject(folder);
  // The last comes twice, so that the cache answers.
  for (const adapter of [...ADAPTERS, ADAPTERS.at(-1)]) {
    const quoted = ["bigquery", "databricks"].includes(adapter) ? written.replaceAll('\\"', "`") : written;
    writeFileSync(manifest, quoted.replace('"duckdb"', `"${adapter}"`));
    const format = adapter === "duckdb" ? "text" : "json";
    const inputs = ["--manifest", manifest, "--catalog", catalog];
    await commands.veric(["check", ...inputs, "--format", format, "--fail-on", "never", "--output", report]);
    if (process.exitCode) break;
  }
  if (!process.exitCode) for (const [file, bytecode] of bytecodeSoFar()) writeFileSync(file, bytecode);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
