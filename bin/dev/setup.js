// Makes a fresh clone ready: packages, the build, a virtualenv with dbt, PostgreSQL and a browser. Each step is skipped once it is done.
import { existsSync, lstatSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { findPostgres, OWN_POSTGRES, POSTGRES_ADVICE, POSTGRES_VERSION } from "./support/postgres.js";
import { attempt, fail, findPython, npm, onPath, ROOT, run, VENV, venvTool } from "./support/tools.js";

const read = (file) => (existsSync(file) ? readFileSync(file, "utf8") : undefined);
const isLink = (path) => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === true;

function installPackages() {
  const { packages } = JSON.parse(read(join(ROOT, "package-lock.json")));
  const installedVersion = (folder) => JSON.parse(read(join(ROOT, folder, "package.json")) ?? "{}").version;
  const stale = Object.entries(packages).find(
    ([folder, { version, optional }]) => folder && !optional && installedVersion(folder) !== version,
  );
  if (!stale) return;
  // `npm ci` starts by emptying the folder, which would be somebody else's.
  if (isLink(join(ROOT, "node_modules"))) fail(`node_modules is a link and lacks ${stale[0]}; run \`npm ci\` where it points`);
  console.log("setup: installing npm packages");
  npm(["ci", "--include=dev", "--no-audit", "--no-fund"]);
}

function installDbt() {
  const requirements = join(ROOT, "bin", "dev", "requirements.txt");
  const stamp = join(VENV, "installed-requirements.txt");
  if (existsSync(venvTool("python")) && read(stamp) === read(requirements)) return;
  console.log("setup: installing dbt and the Python tools in .venv");
  if (!existsSync(venvTool("python")) || !existsSync(venvTool("pip"))) {
    if (isLink(VENV)) fail(".venv is a link that leads to no virtualenv with pip; mend or remove it");
    run(findPython(), ["-m", "venv", "--clear", VENV]);
  }
  run(venvTool("python"), ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements]);
  writeFileSync(stamp, read(requirements));
}

function installPostgres() {
  if (findPostgres()) return;
  const conda = process.env.POSTGRES_BIN ? undefined : ["micromamba", "mamba", "conda"].find(onPath);
  if (!conda) return console.log(`setup: ${POSTGRES_ADVICE}`);
  console.log("setup: installing PostgreSQL from conda-forge in .cache/postgres");
  const source = ["--override-channels", "--channel", "conda-forge", `postgresql=${POSTGRES_VERSION}`];
  run(conda, ["create", "--yes", "--quiet", "--prefix", OWN_POSTGRES, ...source]);
}

function installBrowser() {
  if (process.env.CHROMIUM || ["chromium", "chromium-browser", "google-chrome"].some(onPath)) return;
  if (process.getuid?.() === 0 && onPath("apt-get")) {
    console.log("setup: installing Chromium");
    const apt = (...args) =>
      attempt("apt-get", ["-qq", ...args], { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } }) === 0;
    if (apt("update") && apt("install", "--yes", "--no-install-recommends", "chromium", "fonts-dejavu-core")) return;
  }
  console.log("setup: no Chromium found. The lineage page's test needs it: install it, or set CHROMIUM to a Chrome or Chromium");
}

const { values } = parseArgs({ options: { "demo-only": { type: "boolean" } } });
installPackages();
run(process.execPath, [join(ROOT, "bin", "dev", "build.js")]);
installDbt();
if (!values["demo-only"]) {
  installPostgres();
  installBrowser();
}
