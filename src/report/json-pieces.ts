// `JSON.stringify` takes seconds over the columns of a large project, and its one string could pass V8's limit.
import type { CheckResult, ColumnResult, NodeResult } from "../project/result.js";
import { columnJson, jsonReport, nodeJson } from "./json.js";
import { fullNames, type NameOf } from "./names.js";

/** What columns that differ only in name and lineage share: the text between the two, and after them. */
interface Form {
  readonly example: ColumnResult;
  readonly middle: string;
  readonly end: string;
}

const PIECE_LENGTH = 128 * 1024;
const START = '{"name":"';

function escaped(text: string): string {
  return /[^ !#-[\]-~]/.test(text) ? JSON.stringify(text).slice(1, -1) : text;
}

function isAlike(a: ColumnResult, b: ColumnResult): boolean {
  return a.type === b.type && a.nullable === b.nullable && a.lineageGap === b.lineageGap && a.classGap === b.classGap;
}

class NodeWriter {
  private readonly forms = new Map<ColumnResult["sources"], Form[]>();
  private readonly upstreams = new Map<string, string>();

  constructor(private readonly nameOf: NameOf) {}

  textOf(node: NodeResult): string {
    const { columns } = node;
    let text = JSON.stringify(nodeJson(node, this.nameOf, [])).slice(0, -"]}".length);
    for (let at = 0; at < columns.length; at++) text += (at > 0 ? "," : "") + this.column(columns[at] as ColumnResult);
    return `${text}]}`;
  }

  private column(column: ColumnResult): string {
    if (column.classes?.length) return JSON.stringify(columnJson(column, this.nameOf));
    const { middle, end } = this.formOf(column);
    let text = START + escaped(column.name) + middle;
    for (let at = 0; at < column.lineage.length; at++) {
      const { table, column: name, transform, via } = column.lineage[at] as ColumnResult["lineage"][number];
      const step = via === undefined ? transform : `${transform}","via":"${escaped(via)}`;
      text += `${at > 0 ? "," : ""}${this.upstream(table)}${escaped(name)}","transform":"${step}"}`;
    }
    return text + end;
  }

  private upstream(id: string): string {
    let text = this.upstreams.get(id);
    if (text === undefined) this.upstreams.set(id, (text = ['{"upstream":"', escaped(this.nameOf(id)), "."].join("")));
    return text;
  }

  private formOf(column: ColumnResult): Form {
    const forms = this.forms.get(column.sources) ?? [];
    const known = forms.find(({ example }) => isAlike(example, column));
    if (known) return known;
    const text = JSON.stringify(columnJson({ ...column, name: "", lineage: [] }, this.nameOf));
    const inLineage = text.lastIndexOf("[]") + 1;
    const form = { example: column, middle: text.slice(START.length, inLineage), end: text.slice(inLineage) };
    this.forms.set(column.sources, [...forms, form]);
    return form;
  }
}

/** The text of `JSON.stringify(jsonReport(result))` and a newline, a piece at a time. */
export function* jsonPieces(result: CheckResult): Generator<string> {
  const writer = new NodeWriter(fullNames(result));
  const nodes = new Set<unknown>(result.nodes);
  let piece = "";
  let separator = "{";
  for (const [key, value] of Object.entries(jsonReport(result, (node) => node))) {
    piece += `${separator}"${key}":`;
    separator = ",";
    if (!Array.isArray(value) || !nodes.has(value[0])) {
      piece += JSON.stringify(value);
      continue;
    }
    for (const [at, node] of (value as NodeResult[]).entries()) {
      piece += (at > 0 ? "," : "[") + writer.textOf(node);
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = "";
    }
    piece += "]";
  }
  yield `${piece}}\n`;
}
