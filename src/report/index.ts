import type { CheckResult } from "../project/result.js";
import { RULES } from "../rules/index.js";
import { githubReport } from "./github.js";
import { jsonPieces } from "./json-pieces.js";
import { jsonReport } from "./json.js";
import type { ReportOptions } from "./options.js";
import { redactResult } from "./redact.js";
import { sarifReport } from "./sarif.js";
import { textReport } from "./text/index.js";

export type { ReportOptions };

/** Nobody reads a larger report by eye, and indenting would more than double it. */
const MOST_INDENTED_NODES = 100;

/** The whole report, ending in a newline, in pieces to be written one after another. */
export function reportPieces(unredacted: CheckResult, options: ReportOptions): Iterable<string> {
  const result = redactResult(unredacted);
  switch (options.format) {
    case "text":
      return [textReport(result, options)];
    case "json":
      return result.nodes.length > MOST_INDENTED_NODES ? jsonPieces(result) : [indented(jsonReport(result))];
    case "sarif":
      return [indented(sarifReport(result, RULES, options))];
    case "github":
      return [githubReport(result, options)];
  }
}

export function renderReport(result: CheckResult, options: ReportOptions): string {
  return [...reportPieces(result, options)].join("");
}

function indented(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
