import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonPieces } from "../../src/report/json-pieces.js";
import { jsonReport } from "../../src/report/json.js";
import { column, model, result, unknownColumn } from "../support/results.js";

test("the pieces spell just what JSON.stringify does", () => {
  const text = fc.oneof(fc.constantFrom("id", "[]", 'a"\\', "\ud800", "é\n"), fc.string({ unit: "binary", maxLength: 3 }));
  const edge = fc.tuple(text, text, fc.constantFrom("direct", "window"), fc.option(text, { nil: undefined }));
  const more = fc.record({
    nullable: fc.constantFrom(null, true, false),
    sources: fc.constantFrom({}, { warehouse: "int[]", sql: "List<Int32>" }),
    classes: fc.constantFrom(undefined, [], [{ name: "pii", path: [] }]),
    classGap: fc.constantFrom(undefined, "unread"),
    lineageGap: fc.boolean(),
  });
  const columns = fc.array(fc.tuple(text, fc.constantFrom("Utf8", "[]"), fc.array(edge, { maxLength: 3 }), more));
  const nodes = fc.array(fc.tuple(text, columns, fc.constantFrom("model", "seed", "source", "test")), { maxLength: 5 });
  fc.assert(
    fc.property(nodes, (drawn) => {
      const made = drawn.map(([name, own, resourceType]) =>
        model(
          name,
          own.map((parts) => column(...parts)),
          { resourceType },
        ),
      );
      const checked = result([unknownColumn()], { nodes: made });
      expect([...jsonPieces(checked)].join("")).toBe(`${JSON.stringify(jsonReport(checked))}\n`);
    }),
    { seed: 9, numRuns: 200 },
  );
});

test("a large report comes in many pieces", () => {
  const nodes = Array.from({ length: 3000 }, (_, at) => model(`m${at}`, [column("id")]));
  const pieces = [...jsonPieces(result([], { nodes }))];
  expect(pieces.length).toBeGreaterThan(3);
  expect(JSON.parse(pieces.join("")).models.map(({ fqn }) => fqn)).toEqual(nodes.map(({ fqn }) => fqn));
});
