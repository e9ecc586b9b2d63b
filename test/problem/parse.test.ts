import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ProblemError } from "../../src/problem/errors.ts";
import { parseJson } from "../../src/problem/json.ts";
import { DEFAULT_LIMITS } from "../../src/problem/limits.ts";
import { parseWith } from "../../src/problem/parse.ts";
import { Problem } from "../../src/problem/schema/problem.ts";
import { quantitiesOf } from "../support/problems.ts";

const mesh = { type: "rectangle", max: [1, 1], cells: [2, 2] };
const plate = { physics: "heat", mesh, materials: [{ conductivity: 1 }] };

function refusal(attempt) {
  try {
    attempt();
  } catch (error) {
    if (error instanceof ProblemError) return error;
    throw error;
  }
  throw new Error("It was accepted.");
}

describe("parseWith", () => {
  test("returns a valid problem as it is", () => expect(parseWith(Problem, plate)).toEqual(plate));

  test.each([
    [{ materials: [{ conductivty: 1 }] }, "/materials/0/conductivty", 'Did you mean "conductivity"?'],
    [{ physics: "Heat" }, "/physics", 'Did you mean "heat"?'],
    [{ physics: undefined }, "/physics", '"physics" is missing. Give "heat"'],
    [{ mesh: { ...mesh, shape: "triangles" } }, "/mesh/shape", 'Did you mean "triangle"?'],
    [{ mesh: { type: "rectangle", max: [1, 1], cels: [2, 2] } }, "/mesh/cels", 'Did you mean "cells"?'],
    [{ mesh: { ...mesh, cells: [2] } }, "/mesh/cells", '"cells" has 1 entry. Give exactly 2.'],
    [{ mesh: { ...mesh, max: [1, null] } }, "/mesh/max/1", '"max"[1] is null. Give a number or text.'],
    [{ mesh: undefined }, "/mesh", '"mesh" is missing. Give an object.'],
    [{ materials: [{ conductivity: true }] }, "/materials/0/conductivity", "Give a number, text or a list."],
    [
      {
        materials: [
          {
            conductivity: [
              [1, 0],
              [0, {}],
            ],
          },
        ],
      },
      "/materials/0/conductivity/1/1",
      "is an object",
    ],
    [{ conditions: [{ type: "temperature", on: "xmin" }] }, "/conditions/0/value", '"value" is missing'],
    [{ element: { order: 1.5 } }, "/element/order", "Give a whole number."],
    [{ element: { order: 0 } }, "/element/order", "is 0. Give at least 1."],
    [{ element: { quadrature: "gaus" } }, "/element/quadrature", 'Did you mean "gauss"?'],
    [{ element: { quadrature: { degre: 2 } } }, "/element/quadrature/degre", 'Did you mean "degree"?'],
    [{ parameters: { "a/b": [] } }, "/parameters/a~1b", "is a list"],
    [{ parameters: { "": 1 } }, "/parameters/", "Choose another."],
    [{ parameters: JSON.parse('{"__proto__": 1}') }, "/parameters/__proto__", "reserved"],
  ])("explains %j", (change, pointer, words) => {
    const { code, errors } = refusal(() => parseWith(Problem, { ...plate, ...change }));
    expect(code).toBe("invalid-problem");
    expect(errors[0]).toEqual({ pointer, detail: expect.stringContaining(words) });
  });

  test("reports several faults, but a bounded number", () => {
    const faults = (count) => {
      const points = Array.from({ length: count }, () => [null]);
      const inline = { type: "inline", points, cells: [{ type: "line", nodes: [] }] };
      return refusal(() => parseWith(Problem, { ...plate, mesh: inline })).errors.length;
    };
    expect([3, 500, 100_000].map(faults)).toEqual([3, 20, 1]);
  });

  test("explains any value in any place", () => {
    const places = fc.constantFrom("mesh", "materials", "conditions", "element", "outputs", "analysis", "x");
    const explained = fc.property(places, fc.jsonValue(), (key, value) => {
      const { errors } = refusal(() => parseWith(Problem, { ...plate, [key]: value, surplus: 1 }));
      for (const { detail } of errors) expect(detail).not.toMatch(/Invalid|Give \.|undefined/);
    });
    fc.assert(explained, { seed: 1, numRuns: 300 });
  });
});

describe("parseJson", () => {
  test("agrees with JSON.parse", () => {
    const agrees = fc.property(fc.json({ maxDepth: 5 }), (text) => {
      expect(parseJson(Buffer.from(text))).toEqual(JSON.parse(text));
    });
    fc.assert(agrees, { seed: 1 });
    expect(parseJson(Buffer.from('\ufeff{"a\\":[":"\\\\"}', "utf16le"))).toEqual({ 'a":[': "\\" });
  });

  test.each([
    ['{\n  "a": 1,\n}', "", "line 3, column 1. A key in double quotes"],
    ['{"a": NaN}', "", "line 1, column 7"],
    ['{"a": 1 // one\n}', "", "no comments"],
    ['{"a": [1, 2', "", "where it ends"],
    [" ", "", "empty"],
    ['{"a": [0, -1e999]}', "/a/1", "overflows"],
    ['{"a": {"b": 1, "c": {"b": 1}, "b": 2}}', "/a/b", "repeated at line 1, column 31"],
  ])("refuses %j", (text, pointer, words) => {
    const { errors } = refusal(() => parseJson(Buffer.from(text)));
    expect(errors).toEqual([{ pointer, detail: expect.stringContaining(words) }]);
  });

  test("refuses deep nesting, and more values than memory holds", () => {
    const objects = Buffer.from(JSON.stringify(Array(20_000).fill({})));
    expect(refusal(() => parseJson(objects, { ...DEFAULT_LIMITS, memoryBytes: 1e6 })).code).toBe("limit-exceeded");
    expect(refusal(() => parseJson(Buffer.from("[".repeat(1e6)))).code).toBe("limit-exceeded");
  });
});

test("in 1D a point may be one value", () => {
  const span = {
    physics: "beam",
    mesh: { type: "interval", max: 2, cells: 3 },
    materials: [{ bendingStiffness: 1 }],
    conditions: [
      { type: "support", at: 0, deflection: 0 },
      { type: "support", at: 2, deflection: 0 },
      { type: "force", at: "2/2", value: 6 },
    ],
  };
  const quantities = { sag: { type: "point", of: "w", at: 1 }, left: { type: "reaction", at: 0 } };
  // P L³ / 48 EI
  expect(quantitiesOf(span, quantities)).toEqual({ sag: expect.closeTo(1, 10), left: expect.closeTo(-3, 10) });
});
