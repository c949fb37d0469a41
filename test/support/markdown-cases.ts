import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./paths.js";

const FOLDER = join(ROOT, "test", "sql");
const SIX = ["duckdb", "postgres", "redshift", "snowflake", "bigquery", "databricks"];

/** Each `sql` block of each page in test/sql, once for every dialect that it names. The format is in test/sql/README.md. */
export function markdownCases() {
  return readdirSync(FOLDER)
    .filter((page) => page.endsWith(".md") && page !== "README.md")
    .flatMap((page) => {
      let [heading, tables] = ["", ""];
      const cases = [];
      for (const [, title, language, named, body] of readFileSync(join(FOLDER, page), "utf8").matchAll(
        /^## (.*)$|^```(\w+) ?(.*)\n([\s\S]*?)^```$/gm,
      )) {
        if (title) heading = title;
        else if (language === "tables") tables = body;
        else
          for (const dialect of named === "all" ? SIX : (named || "duckdb").split(" "))
            cases.push({ page, heading, dialect, tables, sql: body });
      }
      return cases;
    });
}

export function expectedFindings(sql) {
  return sql.split("\n").flatMap((text, index) =>
    [...text.matchAll(/-- (error|warning): \[([\w-]+)\](?: "(.*?)"(?= --|$))?/g)].map(([, severity, rule, words]) => ({
      line: index + 1,
      severity,
      rule,
      words,
    })),
  );
}

export function assertions(sql, name) {
  return [...sql.matchAll(new RegExp(`^-- ${name}: ?(.*)$`, "gm"))].map(([, value]) => value);
}

/** What a case leaves unknown on purpose cannot be given to an engine. */
export function canBeSetUp({ sql, tables }) {
  const open = [...tables.matchAll(/^(\w+) .*\.\.\.\)$/gm)].map(([, name]) => name);
  return !/\braw\.|-- engine: skip/.test(sql) && !open.some((name) => sql.includes(name));
}
