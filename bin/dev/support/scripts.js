// Builds the scripts that src/launch/script.ts loads: one of our own code, and one for each library that few runs need.
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { ROOT } from "./tools.js";

/** By script, the imports that it serves. The MCP SDK must see the same zod as our tools. */
const LIBRARIES = {
  chokidar: ["chokidar"],
  csv: ["csv-parse/sync"],
  execa: ["execa"],
  glob: ["fast-glob"],
  mcp: ["zod", "@modelcontextprotocol/sdk/server/mcp.js", "@modelcontextprotocol/sdk/server/stdio.js"],
  pg: ["pg"],
  picomatch: ["picomatch"],
  yaml: ["yaml"],
  zod: ["zod/mini"],
};

const librariesApart = {
  name: "libraries-apart",
  setup(plugin) {
    const scriptOf = new Map(Object.entries(LIBRARIES).flatMap(([script, paths]) => paths.map((path) => [path, script])));
    plugin.onResolve({ filter: /^[^.]/ }, ({ path }) => (scriptOf.has(path) ? { path, namespace: "library" } : undefined));
    plugin.onLoad({ filter: /./, namespace: "library" }, ({ path }) => ({
      contents: `module.exports = __load("${scriptOf.get(path)}")["${path}"];`,
    }));
  },
};

async function buildScript(name, options) {
  const { outputFiles } = await build({
    format: "cjs",
    write: false,
    lineLimit: 2000,
    legalComments: "eof",
    // A script that is loaded from bytecode cannot call import().
    supported: { "dynamic-import": false },
    banner: {
      js: `(function (module, require, __filename, __dirname, __load) { "use strict";
        const __url = require("node:url").pathToFileURL(__filename).href;`,
    },
    footer: { js: "})" },
    ...options,
    define: { ...options.define, "import.meta.url": "__url" },
  });
  // esbuild escapes all but regular expressions and licences, where an escape means the same or nothing.
  const text = outputFiles[0].text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  mkdirSync("dist", { recursive: true });
  writeFileSync(`dist/${name}.script.js`, text);
}

export function buildScripts(common, { readable }) {
  const libraries = Object.entries(LIBRARIES).map(([name, paths]) => {
    const contents = `module.exports = { ${paths.map((path) => `"${path}": require("${path}")`).join(", ")} };`;
    return buildScript(name, { ...common, stdin: { contents, resolveDir: ROOT }, minifyWhitespace: true });
  });
  const commands = buildScript("commands", {
    ...common,
    entryPoints: ["src/cli/entry.ts"],
    plugins: [...common.plugins, librariesApart],
    alias: { "web-tree-sitter": createRequire(import.meta.url).resolve("web-tree-sitter") },
    minifyWhitespace: !readable,
  });
  return Promise.all([commands, ...libraries]);
}
