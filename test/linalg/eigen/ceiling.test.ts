import { afterEach, expect, test, vi } from "vitest";
import { Pencil } from "../../../src/linalg/eigen/pencil.ts";
import { solve } from "../../../src/solve.ts";

afterEach(() => vi.restoreAllMocks());

test.each([
  ["held", [{ type: "dirichlet", on: "boundary", value: 0 }], [3, 6, 6, 6]],
  ["free", [], [0, 1, 1, 1]],
])("the modes of a %s cube of quadratic cells take one factorisation", (_, conditions, squares) => {
  const factorAt = vi.spyOn(Pencil.prototype, "factorAt");
  const { modes } = solve({
    physics: "scalar",
    mesh: { type: "box", max: [1, 1, 1], cells: [13, 13, 13] },
    materials: [{ diffusion: 1, mass: 1 }],
    conditions,
    analysis: { type: "modal", modes: 4 },
    outputs: { fields: [] },
  });
  // λ = π² (l² + m² + n²).
  expect(modes.map(({ eigenvalue }) => eigenvalue / Math.PI ** 2)).toEqual(
    squares.map((sum) => expect.closeTo(sum, 2)),
  );
  expect(factorAt.mock.contexts.at(-1).factorizations).toBe(1);
});
