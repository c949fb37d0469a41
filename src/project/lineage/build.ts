import type { Project, ProjectNode } from "../project.js";
import type { CheckResult, ColumnResult, NodeResult } from "../result.js";
import {
  type Edge,
  keyOf,
  type LineageColumn,
  type LineageFinding,
  LineageGraph,
  type LineageNode,
  type Point,
} from "./graph.js";

type Draft = Omit<LineageNode, "columns" | "findings"> & { columns: LineageColumn[]; findings: LineageFinding[] };

function columnFacts(column: ColumnResult): string[] {
  const nulls = column.nullable === null ? [] : [column.nullable ? "nullable" : "not null"];
  return [
    ...nulls,
    ...(column.classes ?? []).map(({ name }) => name),
    ...(column.classGap === undefined ? [] : ["classes unknown"]),
  ];
}

function nodeFacts(node: ProjectNode, checked: NodeResult | undefined): string[] {
  const grains = (checked?.keys ?? []).map(({ columns, where }) => {
    const filters = where.filter((test) => !test.endsWith(" is not null"));
    return `one row${columns.length > 0 ? ` per ${columns.join(" + ")}` : ""}${filters.length > 0 ? ` where ${filters.join(" and ")}` : ""}`;
  });
  return [...(node.resourceType === "model" && node.materialized !== undefined ? [node.materialized] : []), ...new Set(grains)];
}

function draftOf(node: ProjectNode, checked: NodeResult | undefined): Draft {
  const columns = node.resourceType === "test" ? [] : (checked?.columns ?? []);
  return {
    id: node.id,
    name: node.label,
    fqn: node.fqn,
    kind: node.resourceType,
    file: node.file,
    facts: nodeFacts(node, checked),
    columns: columns.map((column) => ({
      name: column.name,
      type: column.type,
      facts: columnFacts(column),
      gap: column.lineageGap,
    })),
    findings: [],
  };
}

function draftsOf(project: Project, result: CheckResult): Map<string, Draft> {
  const checked = new Map(result.nodes.map((node) => [node.id, node]));
  const drafts = new Map<string, Draft>();
  for (const node of project.nodes.values()) {
    if (node.resourceType !== "operation" && node.resourceType !== "analysis")
      drafts.set(node.id, draftOf(node, checked.get(node.id)));
  }
  for (const { id, name, packageName, file, type } of project.exposures.values()) {
    drafts.set(id, {
      id,
      name,
      fqn: `${packageName}.${name}`,
      kind: "exposure",
      file,
      facts: type ? [type] : [],
      columns: [],
      findings: [],
    });
  }
  for (const { node, reason } of result.unchecked) {
    const draft = drafts.get(node);
    if (draft) drafts.set(node, { ...draft, gap: draft.gap ?? reason });
  }
  for (const { node, rule, severity, column, message, file, line } of result.findings) {
    drafts.get(node)?.findings.push({ rule, severity, column, message, file, line });
  }
  return drafts;
}

/** Gives a column as its own node spells it. One that the node is not known to have is added, with its node if need be. */
function locator(drafts: Map<string, Draft>): (node: string, column: string) => Point {
  const spellings = new Map<string, string>();
  const learn = (node: string, name: string): void => {
    const folded = keyOf({ node, column: name.toLowerCase() });
    if (!spellings.has(folded)) spellings.set(folded, name);
    spellings.set(keyOf({ node, column: name }), name);
  };
  for (const { id, columns } of drafts.values()) for (const { name } of columns) learn(id, name);
  return (node, column) => {
    const known = spellings.get(keyOf({ node, column })) ?? spellings.get(keyOf({ node, column: column.toLowerCase() }));
    if (known !== undefined) return { node, column: known };
    const draft = drafts.get(node) ?? { id: node, name: node, fqn: node, kind: "relation", facts: [], columns: [], findings: [] };
    drafts.set(node, draft);
    draft.columns.push({ name: column, type: "Unknown", facts: [], gap: draft.kind === "model" || draft.kind === "snapshot" });
    learn(node, column);
    return { node, column };
  };
}

function modelEdges({ id, columns, influences }: NodeResult, locate: ReturnType<typeof locator>): Edge[] {
  const values = columns.flatMap(({ name, lineage }) =>
    lineage.map(({ table, column, transform, via }): Edge => ({
      from: locate(table, column),
      to: { node: id, column: name },
      kind: transform,
      via,
    })),
  );
  return [
    ...values,
    ...influences.map(({ table, column, influence }): Edge => ({
      from: locate(table, column),
      to: { node: id },
      kind: influence,
    })),
  ];
}

/** Many generic tests `select *` to show the failing rows; that is no use of each column. */
function testedColumns({ test }: ProjectNode, checked: NodeResult | undefined, drafts: Map<string, Draft>): Required<Point>[] {
  const values = (checked?.columns ?? [])
    .flatMap(({ lineage }) => lineage)
    .filter(({ transform }) => !test || transform !== "direct");
  const read = [...values, ...(checked?.influences ?? [])].map(({ table, column }) => ({ node: table, column }));
  const target = drafts.get(test?.attachedTo ?? "");
  const declared = target?.columns.find(
    ({ name }) => name.toLowerCase() === test?.column?.replace(/^["`]|["`]$/g, "").toLowerCase(),
  );
  return target && declared ? [{ node: target.id, column: declared.name }, ...read] : read;
}

function distinct(edges: readonly Edge[]): Edge[] {
  return [...new Map(edges.map((edge) => [[keyOf(edge.from), keyOf(edge.to), edge.kind, edge.via].join("\n"), edge])).values()];
}

/** The column lineage of a checked project, out to its tests and exposures. */
export function buildLineage(project: Project, result: CheckResult): LineageGraph {
  const drafts = draftsOf(project, result);
  const locate = locator(drafts);
  const checked = new Map(result.nodes.map((node) => [node.id, node]));
  const skipped = new Set(result.unchecked.filter(({ partly }) => !partly).map(({ node }) => node));

  function edgesInto(node: ProjectNode): Edge[] {
    const to = { node: node.id };
    const analysed = checked.get(node.id);
    const fromParents = (kind: Edge["kind"]): Edge[] => node.parents.map((parent) => ({ from: { node: parent }, to, kind }));
    if (node.resourceType === "test") {
      const tested = testedColumns(node, analysed, drafts).map((point): Edge => ({
        from: locate(point.node, point.column),
        to,
        kind: "test",
      }));
      return [...fromParents("test"), ...tested, ...(skipped.has(node.id) && !node.test ? fromParents("unknown") : [])];
    }
    const ofColumns = analysed ? modelEdges(analysed, locate) : [];
    const hardCoded = ofColumns.filter(({ from }) => from.node !== node.id && !node.parents.includes(from.node));
    const opaque = !analysed || skipped.has(node.id) || analysed.open || analysed.columns.some(({ lineageGap }) => lineageGap);
    return [
      ...fromParents("depends"),
      ...hardCoded.map(({ from }): Edge => ({ from: { node: from.node }, to, kind: "depends" })),
      ...ofColumns,
      ...(opaque ? fromParents("unknown") : []),
    ];
  }

  const ofNodes = [...project.nodes.values()].filter(({ id }) => drafts.has(id)).flatMap((node) => distinct(edgesInto(node)));
  const ofExposures = [...project.exposures.values()].flatMap(({ id, parents }) =>
    parents.map((parent): Edge => ({ from: { node: parent }, to: { node: id }, kind: "exposure" })),
  );
  return new LineageGraph(
    [...drafts.values()],
    [...ofNodes, ...ofExposures].filter(({ from }) => drafts.has(from.node)),
  );
}
