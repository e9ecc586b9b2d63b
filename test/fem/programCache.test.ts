import fc from "fast-check";
import { expect, test } from "vitest";
import { add, apply, mul, pow, symbol } from "../../src/expression/expr.ts";
import { outlineOf } from "../../src/expression/outline.ts";
import { solve } from "../../src/solve.ts";

const x = symbol("x");
const keyOf = (expr) => outlineOf([expr]).key;

test("expressions share an outline only if they differ in nothing but their constants", () => {
  expect(keyOf(add(mul(2, x), 3))).toBe(keyOf(add(mul(-5, x), 0.1)));
  const others = [
    ...[add(mul(2, x), 3), add(mul(2, x), 2), add(mul(2, x), 1), add(mul(2, symbol("y")), 3), mul(add(2, x), 3)],
    ...[pow(x, 1.5), pow(x, 2.5), apply("table", [x], [0, 0, 1, 1]), apply("table", [x], [0, 0, 1, 2])],
  ];
  expect(new Set(others.map(keyOf)).size).toBe(others.length);
});

test("problems that differ in their numbers each get their own answer, in any order", () => {
  const number = fc.constantFrom(0.5, 1, 2, 3, 7);
  const data = fc.record({ k: number, f: number, end: number, length: number, power: fc.constantFrom(1.5, 2.5) });
  const matchesClosedForm = ({ k, f, end, length, power }, order) => {
    const { quantities } = solve({
      physics: "scalar",
      mesh: { type: "interval", max: length, cells: 4 },
      element: { order },
      functions: {
        ramp: {
          table: [
            [0, 0],
            [length, f],
          ],
        },
      },
      materials: [{ diffusion: k, source: f }],
      conditions: [
        { type: "dirichlet", on: "xmin", value: 0 },
        { type: "dirichlet", on: "xmax", value: end },
      ],
      outputs: { quantities: { middle: { type: "point", of: `u^${power} + ramp(x)`, at: length / 2 } } },
    });
    // −k u'' = f, which is exact at the nodes.
    const u = (f * length ** 2) / (8 * k) + end / 2;
    expect(quantities.middle / (u ** power + f / 2)).toBeCloseTo(1, 10);
  };
  fc.assert(fc.property(data, fc.constantFrom(1, 2), matchesClosedForm), { seed: 1, numRuns: 80 });
});
