// Runs the built commands once, then keeps the bytecode that V8 made for them. See src/launch/launch.ts.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeArtifacts } from "./bench/artifacts.js";
import { generateProject } from "./bench/project.js";

const { bytecodeSoFar, loadCommands } = createRequire(import.meta.url)("../../dist/launch.cjs");
const commands = loadCommands();
const folder = mkdtempSync(join(tmpdir(), "veric-warm-up-"));
const [manifest, catalog, report] = ["manifest.json", "catalog.json", "report"].map((name) => join(folder, "target", name));
try {
  writeArtifacts(folder, generateProject(10));
  const written = readFileSync(manifest, "utf8");
  for (const adapter of ["duckdb", "postgres", "redshift", "snowflake", "bigquery", "databricks"]) {
    const quoted = ["bigquery", "databricks"].includes(adapter) ? written.replaceAll('\\"', "`") : written;
    writeFileSync(manifest, quoted.replace('"duckdb"', `"${adapter}"`));
    const format = adapter === "duckdb" ? "text" : "json";
    await commands.veric([
      "check",
      "--manifest",
      manifest,
      "--catalog",
      catalog,
      "--format",
      format,
      "--fail-on",
      "never",
      "--output",
      report,
    ]);
    if (process.exitCode) break;
  }
  if (!process.exitCode) for (const [file, bytecode] of bytecodeSoFar()) writeFileSync(file, bytecode);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
