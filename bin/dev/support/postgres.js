// Where the PostgreSQL of the tests is. Its built-in functions and keywords are compared with ours, so the version matters.
import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { ROOT } from "./tools.js";

export const POSTGRES_VERSION = 18;
export const OWN_POSTGRES = join(ROOT, ".cache", "postgres");
export const POSTGRES_ADVICE = `no PostgreSQL ${POSTGRES_VERSION} found; install it and set POSTGRES_BIN to the folder of its initdb, or install micromamba and run \`npm run setup\``;

function hasIt(folder) {
  const { stdout } = spawnSync(join(folder, "initdb"), ["--version"], { encoding: "utf8" });
  return Number(/\) (\d+)/.exec(stdout ?? "")?.[1]) === POSTGRES_VERSION;
}

/** The folder of `initdb` and `postgres`; `undefined` if there is none. */
export function findPostgres() {
  const { POSTGRES_BIN, PATH = "" } = process.env;
  const usual = [join(OWN_POSTGRES, "bin"), `/usr/lib/postgresql/${POSTGRES_VERSION}/bin`, ...PATH.split(delimiter)];
  return (POSTGRES_BIN ? [POSTGRES_BIN] : usual).find(hasIt);
}
