/** Hand-made check results, for testing what comes after the analysis. */

export function column(name, type = "Int64", lineage = [], more = {}) {
  const edges = lineage.map(([table, column, transform = "direct", via]) => ({ table, column, transform, via }));
  return { name, type, nullable: null, sources: {}, lineage: edges, lineageGap: false, ...more };
}

export function model(name, columns = [], more = {}) {
  const defaults = {
    resourceType: "model",
    file: `models/${name}.sql`,
    parents: [],
    selected: true,
    parsed: true,
    open: false,
    influences: [],
  };
  return { id: `model.shop.${name}`, fqn: `shop.${name}`, columns, ...defaults, ...more };
}

export function result(findings = [], more = {}) {
  return { nodes: [model("orders")], findings, unchecked: [], ...more };
}

export function unknownColumn(more = {}) {
  const marks = [
    { column: 8, length: 4, primary: true },
    { column: 18, length: 6, primary: false, label: "has `order_id` and `total`" },
  ];
  return {
    rule: "unknown-column",
    severity: "error",
    kind: "failure",
    node: "model.shop.orders",
    subject: "shop.orders",
    column: "totl",
    message: "no column `totl` in scope",
    file: "models/orders.sql",
    line: 2,
    excerpts: [{ line: 2, text: "select totl from orders", marks }],
    help: "did you mean `total`?",
    ...more,
  };
}

export function phantom(more = {}) {
  return {
    rule: "phantom-column",
    severity: "error",
    kind: "policy",
    node: "model.shop.orders",
    subject: "shop.orders",
    column: "note",
    message: "phantom column: declared in dbt but not in warehouse",
    file: "models/schema.yml",
    line: 14,
    evidence: [
      { label: "declared", text: "models/schema.yml:14" },
      { label: "warehouse", text: "(not found)" },
    ],
    ...more,
  };
}

export function deadColumn(more = {}) {
  return {
    rule: "dead-column",
    severity: "warning",
    kind: "policy",
    node: "source.shop.raw.payments",
    subject: "raw.payments",
    column: "legacy_status",
    message: "dead column: in warehouse but no model references it",
    file: "models/sources.yml",
    line: 5,
    ...more,
  };
}
