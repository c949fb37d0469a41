import type { Analysis } from "../analysis/attribute.js";
import { unreadCteAround } from "../analysis/ctes.js";
import type { Node } from "../syntax/ast.js";
import { fanOut } from "./hazard/fan-out.js";
import { nullableColumn } from "./hazard/nullable-column.js";
import type { Reporter, SqlDiagnostic, SqlRule } from "./rule.js";
import { SQL_RULES } from "./sql/index.js";

type Handler = (node: Node, cx: Analysis, report: Reporter) => void;

interface Handling {
  readonly owner: SqlRule;
  readonly handler: Handler;
}

type Handlers = Map<string, Handling[]>;

let handlersByKind: Handlers | undefined;

function indexHandlers(): Handlers {
  const index: Handlers = new Map();
  for (const rule of [...SQL_RULES, fanOut, nullableColumn]) {
    for (const [kind, handler] of Object.entries(rule.on))
      index.set(kind, [...(index.get(kind) ?? []), { owner: rule, handler: handler as Handler }]);
  }
  return index;
}

/** Runs every SQL rule in one walk of the tree. */
export function diagnose(cx: Analysis): SqlDiagnostic[] {
  handlersByKind ??= indexHandlers();
  const diagnostics = new Map<string, SqlDiagnostic>();
  let node: Node;
  let rule: SqlRule;
  const report: Reporter = ({ start, end }, message, remarks) => {
    const unread = unreadCteAround(node, cx);
    if (unread && rule.category !== "failure") return;
    const ignored = unread && !cx.dialect.scoping.bindsUnreadCtes;
    const notes = ignored
      ? [...(remarks?.notes ?? []), `nothing reads \`${unread.name.text}\`, so the warehouse passes over it`]
      : remarks?.notes;
    const severity = ignored ? "warning" : rule.severity;
    diagnostics.set(`${start}:${end}:${message}`, {
      rule: rule.name,
      severity,
      span: { start, end },
      message,
      ...remarks,
      ...(notes && { notes }),
    });
  };
  const { nodes } = cx;
  for (let at = 0; at < nodes.length; at++) {
    node = nodes[at] as Node;
    const handlers = handlersByKind.get(node.kind);
    for (let index = 0; handlers && index < handlers.length; index++) {
      const { owner, handler } = handlers[index] as Handling;
      rule = owner;
      handler(node, cx, report);
    }
  }
  return [...diagnostics.values()].sort((a, b) => a.span.start - b.span.start);
}
