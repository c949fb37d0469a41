// The guard against plain dbt. Each has a copy of the project to itself, built once so that partial parsing is warm.
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { venvTool } from "../support/tools.js";
import { writeDbtProject } from "./files.js";
import { GUARD, inTurn, printRow, timed } from "./measure.js";
import { generateProject } from "./project.js";

async function benchSize(folder, size, rounds) {
  const project = generateProject(size);
  const sides = {
    ours: { command: GUARD, cwd: join(folder, `guard-${size}`) },
    theirs: { command: [venvTool("dbt")], cwd: join(folder, `plain-${size}`) },
  };
  for (const { command, cwd } of Object.values(sides)) {
    await writeDbtProject(cwd, project);
    timed([...command, "build"], { cwd });
  }
  const compare = (work, args, times, prepare = () => {}) => {
    const measure =
      ({ command, cwd }) =>
      () => {
        prepare(cwd);
        return timed([...command, ...args], { cwd });
      };
    const { ours, theirs } = inTurn(times, { ours: measure(sides.ours), theirs: measure(sides.theirs) });
    printRow(`${work}, ${size} models`, "plain dbt", ours, theirs);
  };

  const edited = project.models.at(-1);
  compare("`build -s m` after editing `m`", ["build", "-s", edited.name], 2 * rounds + 1, (cwd) =>
    appendFileSync(join(cwd, edited.file), "-- edited\n"),
  );
  compare("Full `build`, nothing cached", ["build"], rounds, (cwd) =>
    rmSync(join(cwd, "target", "veric"), { recursive: true, force: true }),
  );
  compare("Full `build`, nothing edited", ["build"], rounds);
  // What the guard adds here is far less than dbt varies from run to run.
  compare("`ls`, unguarded", ["ls"], 7 * rounds);
}

export async function run({ folder, rounds, sizes = [5, 200] }) {
  for (const size of sizes) await benchSize(folder, size, rounds);
}
