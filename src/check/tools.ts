import { summarise } from "../analysis/summarise.js";
import { loadDialect } from "../dialects/index.js";
import { loadParser } from "../engines/parser.js";
import { loadScriptParser } from "../engines/script-parser.js";
import type { SeedFile } from "../project/kinds/seed.js";
import type { Memo } from "../project/memo.js";
import { privacyOf } from "../project/privacy.js";
import type { ProjectNode } from "../project/project.js";
import type { Tools } from "../project/run.js";
import { Warehouse } from "../project/warehouse.js";
import type { CheckOptions } from "./check.js";

export async function loadTools(
  { project, plan, catalog, ddl = [], projectDir, settings, tune }: CheckOptions,
  memo: Memo | undefined,
): Promise<Tools> {
  const dialect = await loadDialect(project.adapterType);
  const readsSeeds = [...project.nodes.values()].some(({ id, resourceType }) => {
    return resourceType === "seed" && (plan.selected.has(id) || plan.parents === "inferred");
  });
  const scriptParser = await loadScriptParser(dialect.name);
  const csv = readsSeeds ? await import("./seed-file.js") : undefined;
  await tune?.(plan.selected.size);
  const parser = await loadParser(dialect.name);
  const privacy = privacyOf(project, settings);
  const seeds = new Map<ProjectNode, SeedFile | undefined>();
  return {
    dialect,
    parser,
    scriptParser,
    summarise: (statement, language, resolve) => summarise(statement, language, resolve, { treatments: privacy?.treatments }),
    privacy,
    memo,
    warehouse: new Warehouse(catalog, ddl),
    readSeed(node) {
      if (!seeds.has(node)) seeds.set(node, csv?.readSeedFile(node, projectDir));
      return seeds.get(node);
    },
  };
}
