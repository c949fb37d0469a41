// Bundles `src` into `dist`: the commands as scripts with their bytecode, and the library as modules. What is behind
// a dynamic import runs only when it is used. --types also writes the library's declarations; --readable suits a profiler.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { build } from "esbuild";
import glob from "fast-glob";
import { buildScripts } from "./support/scripts.js";
import { fail, ROOT, run } from "./support/tools.js";

/** Declares one file at a time, with no type check, starting at the library's entry and following what its types import. */
async function writeDeclarations() {
  const { default: ts } = await import("typescript");
  const files = new Set([join("src", "index.ts")]);
  for (const file of files) {
    const { outputText, diagnostics = [] } = ts.transpileDeclaration(readFileSync(file, "utf8"), {
      fileName: file,
      reportDiagnostics: true,
    });
    if (diagnostics.length > 0) fail(`${file}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, "\n")}`);
    const declaration = join("dist", "types", relative("src", file).replace(/\.ts$/, ".d.ts"));
    mkdirSync(dirname(declaration), { recursive: true });
    writeFileSync(declaration, outputText);
    for (const { fileName } of ts.preProcessFile(outputText).importedFiles)
      files.add(join(dirname(file), fileName.replace(/\.js$/, ".ts")));
  }
}

/** `import script from "browser:./main.ts"` gives that entry, bundled for the browser, as text. */
const browserScripts = {
  name: "browser-scripts",
  setup(plugin) {
    plugin.onResolve({ filter: /^browser:/ }, ({ path, resolveDir }) => ({
      path: relative(ROOT, join(resolveDir, path.slice("browser:".length))),
      namespace: "browser",
    }));
    plugin.onLoad({ filter: /./, namespace: "browser" }, async ({ path }) => {
      const { outputFiles } = await build({
        entryPoints: [join(ROOT, path)],
        bundle: true,
        minify: true,
        target: "es2022",
        write: false,
      });
      return { contents: outputFiles[0].text, loader: "text" };
    });
  },
};

function sourceDigest() {
  const hash = createHash("sha256");
  for (const file of glob.sync(["src/**", "grammars/*.wasm", "shims/**/*.py"]).sort()) hash.update(readFileSync(file));
  return hash.digest("hex").slice(0, 16);
}

process.chdir(ROOT);
// `dependencies` are the packages that load files of their own. All else is bundled, and so is a devDependency.
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
rmSync("dist", { recursive: true, force: true });
const common = {
  bundle: true,
  platform: "node",
  target: "node20",
  external: [...Object.keys(dependencies), "pg-native"],
  loader: { ".html": "text", ".css": "text", ".txt": "text" },
  define: { SOURCE_DIGEST: JSON.stringify(sourceDigest()) },
  plugins: [browserScripts],
  logLevel: "warning",
};
await Promise.all([
  buildScripts(common, { readable: process.argv.includes("--readable") }),
  build({
    ...common,
    entryPoints: ["src/launch/launch.ts"],
    outfile: "dist/launch.cjs",
    format: "cjs",
    supported: { "dynamic-import": false },
  }),
  build({
    ...common,
    entryPoints: { index: "src/index.ts" },
    outdir: "dist",
    format: "esm",
    splitting: true,
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
  }),
]);
copyFileSync(createRequire(import.meta.url).resolve("web-tree-sitter/web-tree-sitter.wasm"), "dist/web-tree-sitter.wasm");
run(process.execPath, [join(ROOT, "bin", "dev", "warm-up", "index.js")]);
if (process.argv.includes("--types")) await writeDeclarations();
