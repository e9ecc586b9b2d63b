import { expect, test } from "vitest";
import { solve } from "../../src/solve.ts";
import { inlineOf } from "../support/irregular.ts";
import { expectClose, integral, unitMesh } from "../support/problems.ts";

/** The iterations that multigrid takes, once its answer has been checked against a factorisation's. */
function iterationsOf(problem, of) {
  const [iterative, direct] = ["iterative", "direct"].map((method) =>
    solve({ ...problem, solver: { method }, outputs: { fields: [], quantities: { answer: integral(of) } } }),
  );
  expect(iterative.stats.solver).toMatch(/multigrid$/);
  expectClose(iterative.quantities.answer, direct.quantities.answer, 1e-7);
  return iterative.stats.iterations;
}

test.each([
  ["symmetric", {}],
  ["with a velocity", { velocity: [3, 1] }],
])("a few slivers cost hardly an iteration, %s", (_, more) => {
  const n = 40;
  const sound = inlineOf(unitMesh("triangle", n));
  // Each of these nodes moves almost onto the diagonal of the square at its lower right.
  const moved = new Map([5, 12, 19, 26, 33].map((i, k) => [i * (n + 1) + 34 - 6 * k, (0.5 - 3 ** -(k + 3)) / n]));
  const points = sound.points.map(([x, y], node) => [x + (moved.get(node) ?? 0), y - (moved.get(node) ?? 0)]);
  const [usual, withSlivers] = [sound, { ...sound, points }].map((mesh) => {
    const problem = {
      physics: "scalar",
      mesh,
      element: { order: 2 },
      materials: [{ diffusion: 1, source: 1, ...more }],
      conditions: [{ type: "dirichlet", on: "boundary", value: 0 }],
    };
    return iterationsOf(problem, "u");
  });
  expect(withSlivers).toBeLessThanOrEqual(usual + 2);
});

test("a thin plate in bending costs at most twice the iterations of a block", () => {
  const [block, plate] = [
    [8, 8, 8],
    [40, 12, 1],
  ].map((cells) => {
    const problem = {
      physics: "elasticity",
      mesh: { type: "box", max: cells, cells, shape: "tetrahedron" },
      materials: [{ youngsModulus: 1, poissonsRatio: 0.3, bodyForce: [0, 0, 1] }],
      conditions: [{ type: "displacement", on: "xmin", value: [0, 0, 0] }],
    };
    return iterationsOf(problem, "uz");
  });
  expect(plate).toBeLessThanOrEqual(2 * block);
});
