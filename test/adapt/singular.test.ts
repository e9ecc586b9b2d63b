import { describe, expect, test } from "vitest";
import { expectClose, integral, unitMesh } from "../support/problems.ts";
import { adapted, chequerboard, diffusion, effectivity, estimated, trueError } from "./problems.ts";

function expectWithin(factor, ratio) {
  expect(ratio).toBeGreaterThan(1 / factor);
  expect(ratio).toBeLessThan(factor);
}

describe("on Kellogg's chequerboard", () => {
  test.each([
    [10, "triangle", 4, 2, "dirichlet", 1.1],
    [161, "triangle", 2, 1, "dirichlet", 1.5],
    [161, "quad", 8, 1, "dirichlet", 1.3],
    [161, "quad", 2, 3, "neumann", 1.3],
    [161, "tetrahedron", 2, 2, "dirichlet", 1.5],
    [161, "wedge", 2, 1, "dirichlet", 1.5],
    [1000, "triangle", 4, 3, "dirichlet", 2],
  ])(
    "of contrast %d, on %s cells, %i a side, at order %i with %s data",
    (contrast, shape, cells, order, type, factor) => {
      expectWithin(factor, effectivity(chequerboard(contrast, shape, cells, type), order));
    },
  );

  test("adaptation reaches the tolerance that it claims", () => {
    const { adaptation, quantities, warnings } = adapted(chequerboard(161, "triangle", 2), { tolerance: 0.25 });
    for (const round of adaptation.rounds) expectWithin(1.4, round.errorEstimate / trueError(round.quantities));
    expect(trueError(quantities)).toBeLessThan(1.05 * 0.25);
    expect(warnings).toEqual([]);
  });

  test("an exponent that no mesh resolves is warned of, with its place", () => {
    const { warnings } = estimated(chequerboard(1e4, "quad", 2), 1);
    expect(warnings).toEqual([expect.stringMatching(/^At \(0, 0\), .* r\^0\.013\./)]);
  });

  test.each(["triangle", "quad"])("a smooth solution keeps its estimate, on %s cells", (shape) => {
    const k = "if(x*y > 0, 1e6, 1)";
    const problem = diffusion(chequerboard(1, shape, 4).mesh, {
      u: `sin(2*x) * sin(y) / ${k}`,
      gradient: [`2*cos(2*x) * sin(y) / ${k}`, `sin(2*x) * cos(y) / ${k}`],
      materials: [{ diffusion: k, source: "5*sin(2*x) * sin(y)" }],
      weight: k,
    });
    const { errorEstimate, quantities, warnings } = estimated(problem, 2);
    expectWithin(1.1, errorEstimate / trueError(quantities));
    expect(warnings).toEqual([]);
  });
});

test("corners on periodic sides count", () => {
  // Keller and Dykhne: the chequerboard conducts as the geometric mean of its materials.
  const problem = {
    physics: "scalar",
    mesh: unitMesh("quad", 4),
    materials: [{ diffusion: "if(cos(2*pi*x) * sin(2*pi*y) > 0, 100, 1)" }],
    conditions: [
      { type: "dirichlet", on: ["xmin", "xmax"], value: "x" },
      { type: "periodic", on: "ymin", with: "ymax" },
    ],
    outputs: { fields: [], quantities: { own: integral("-flux_x*u_x - flux_y*u_y") } },
  };
  const { errorEstimate, quantities } = estimated(problem, 2);
  expectWithin(1.25, errorEstimate / Math.sqrt(quantities.own / 10 - 1));
});

test("a mode that crosses such a corner has the error of its eigenvalue, whatever the loads", () => {
  const problem = {
    physics: "scalar",
    mesh: chequerboard(1, "triangle", 2).mesh,
    materials: [{ diffusion: "if(x*y > 0, 40, 1)", mass: 1 }],
    conditions: [{ type: "dirichlet", on: "xmin", value: 0 }],
    analysis: { type: "modal", modes: 1 },
    outputs: { fields: [] },
  };
  const { rounds } = adapted(problem, { tolerance: 0.08 }).adaptation;
  const [[first], [last]] = [rounds[0].eigenvalues, rounds.at(-1).eigenvalues];
  expectWithin(1.4, rounds[0].errorEstimate / Math.sqrt(first / last - 1));
  const loaded = { ...problem, materials: [{ ...problem.materials[0], source: "100*exp(9*x)" }] };
  expectClose(estimated(loaded).errorEstimate, rounds[0].errorEstimate, 1e-6);
});

test("point supports are warned of only if they bear a load", () => {
  const warningsUnder = (on) =>
    estimated({
      physics: "elasticity",
      model: "planeStress",
      mesh: { type: "rectangle", max: [4, 1], cells: [4, 2] },
      materials: [{ youngsModulus: 1, poissonsRatio: 0.3 }],
      conditions: [
        { type: "displacement", at: [0, 0], value: [0, 0] },
        { type: "displacement", at: [4, 0], value: [null, 0] },
        { type: "pressure", on, value: "(4 - x)^3" },
      ],
      outputs: { fields: [] },
    }).warnings;
  expect(warningsUnder("ymax")).toEqual([expect.stringMatching(/^At \(0, 0\), a load passes through a support/)]);
  expect(warningsUnder(["ymin", "ymax"])).toEqual([]);
});

test("stiff cubes are warned of if they touch at a vertex, but not along a face", () => {
  const warningsWith = (stiff) =>
    estimated(
      {
        physics: "scalar",
        mesh: chequerboard(1, "tetrahedron", 2).mesh,
        materials: [{ diffusion: `if(${stiff}, 1e4, 1)` }],
        conditions: [{ type: "dirichlet", on: ["xmin", "xmax"], value: "x" }],
        outputs: { fields: [] },
      },
      1,
    ).warnings;
  expect(warningsWith("x*y > 0 && y*z > 0")).toEqual([expect.stringMatching(/^At \(0, 0, 0\), a load passes/)]);
  expect(warningsWith("y > 0 && z > 0")).toEqual([]);
});
