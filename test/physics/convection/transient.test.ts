import { describe, expect, it } from "vitest";
import { solve } from "../../../src/solve.ts";
import { expectClose, integral, point, quantitiesOf, refusalOf, SHAPES, unitMesh } from "../../support/problems.ts";

const fixed = (on, value) => ({ type: "dirichlet", on, value });
const carried = (mesh, element, material, conditions, analysis) => ({
  physics: "scalar",
  mesh,
  element,
  materials: [{ capacity: 1, diffusion: 0, ...material }],
  conditions,
  analysis: { type: "transient", end: 1, convection: "characteristics", ...analysis },
});
const errorOf = (problem, exact) => Math.sqrt(quantitiesOf(problem, { error: integral(`(u - (${exact}))^2`) }).error);

it.each([0, "u - (x - t)^2"])("SUPG is consistent in time, with the reaction %s", (reaction) => {
  const analysis = { convection: "supg", step: 0.25, initial: "x^2" };
  const problem = carried(unitMesh("line", 4), {}, { velocity: [1], reaction }, [fixed("xmin", "t^2")], analysis);
  expect(errorOf(problem, "(x - t)^2")).toBeLessThan(1e-8);
});

it.each([1, "u"])("upwinding moves a step at the speed %s without overshoot", (speed) => {
  const analysis = { convection: "upwind", scheme: "implicitEuler", end: 0.5, step: 0.01, initial: "x < 0.105" };
  const problem = carried(unitMesh("line", 100), {}, { velocity: [speed] }, [fixed("xmin", 1)], analysis);
  const { low, high, total } = quantitiesOf(problem, {
    low: { type: "min", of: "u" },
    high: { type: "max", of: "u" },
    total: integral("u"),
  });
  expect([low, high]).toEqual([expect.closeTo(0, 3), expect.closeTo(1, 8)]);
  expectClose(total, speed === 1 ? 0.605 : 0.355, 1e-4);
});

it("Galerkin's method warns of a Péclet number that is high only on the way", () => {
  const material = { diffusion: 0.01, velocity: ["sin(pi*t)"] };
  const problem = carried(unitMesh("line", 10), { order: 1 }, material, [], { convection: "galerkin", step: 0.25 });
  expect(solve(problem).warnings).toEqual([expect.stringMatching(/Péclet number reaches 9\.9/)]);
});

describe("characteristics", () => {
  const pyramids = {
    type: "inline",
    points: [
      ...[0, 1].flatMap((z) => [
        [0, 0, z],
        [1, 0, z],
        [1, 1, z],
        [0, 1, z],
      ]),
      [0.4, 0.5, 0.6],
    ],
    cells: [
      {
        type: "pyramid",
        nodes: [
          [0, 1, 2, 3],
          [7, 6, 5, 4],
          [4, 5, 1, 0],
          [5, 6, 2, 1],
          [6, 7, 3, 2],
          [7, 4, 0, 3],
        ].map((base) => [...base, 8]),
      },
    ],
  };

  it.each([
    ...Object.keys(SHAPES).map((shape) => [shape, unitMesh(shape, 3), { order: 2 }]),
    ["pyramid", pyramids, { order: 2 }],
    ["quad", unitMesh("quad", 2), { order: 8 }],
    ["hexahedron", unitMesh("hexahedron", 2), { order: 2, family: "serendipity" }],
    ["triangle", unitMesh("triangle", 3), { order: 4, family: "hierarchical" }],
  ])("carry a quadratic exactly on %s cells, case %#", (shape, mesh, element) => {
    const dimension = SHAPES[shape] ?? 3;
    const sum = ["x", "2*y", "z"].slice(0, dimension).join(" + ");
    const exact = `(${sum} - ${[1, 0.4, 0.9][dimension - 1]}*t)^2`;
    const material = { capacity: 2, velocity: [2, -0.6, 1].slice(0, dimension) };
    const analysis = { end: 0.1, step: 0.1, initial: exact };
    expect(errorOf(carried(mesh, element, material, [fixed("boundary", exact)], analysis), exact)).toBeLessThan(1e-6);
  });

  it.each(["quad", "triangle"])("turn a field around a ring of curved %s cells", (shape) => {
    const mesh = { type: "rectangle", min: [1, 0], max: [2, 4], cells: [3, 24], shape, map: ["x*cos(y)", "x*sin(y)"] };
    const exact = "x*cos(t) + y*sin(t)";
    const problem = carried(mesh, { order: 3 }, { velocity: ["-y", "x"] }, [fixed("ymin", exact)], {
      step: 0.1,
      initial: exact,
    });
    expect(errorOf(problem, exact)).toBeLessThan(1e-3);
  });

  it.each([
    [2, undefined],
    [1, "implicitEuler"],
  ])("are of order %s across periodic sides, in a flow that varies in time", (order, scheme) => {
    const exact = "exp(-0.04*pi^2*t)*sin(2*pi*(x - 3*t^2))";
    const sides = [{ type: "periodic", on: "xmin", with: "xmax" }];
    const [coarse, fine] = [0.1, 0.05].map((step) =>
      errorOf(
        carried(unitMesh("line", 40), { order: 4 }, { diffusion: 0.01, velocity: ["6*t"] }, sides, {
          step,
          scheme,
          initial: exact,
        }),
        exact,
      ),
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 0.5);
  });

  it("let a source act only since a path came in", () => {
    const problem = carried(unitMesh("line", 40), { order: 1 }, { velocity: [1], source: 1 }, [fixed("xmin", 0)], {
      end: 6,
      step: 0.2,
    });
    expectClose(quantitiesOf(problem, { u: point("u", 0.1) }).u, 0.1, 1e-3);
  });

  it("show a pulse in one place at an output time between steps, from symmetric matrices", () => {
    const analysis = { end: 0.5, step: 0.25, outputTimes: [0.4], initial: "exp(-((x - 0.2)/0.05)^2)" };
    const problem = carried(unitMesh("line", 100), { order: 1 }, { diffusion: 1e-9, velocity: [1] }, [], analysis);
    const { frames, stats } = solve({ ...problem, solver: { method: "iterative" } });
    expectClose(frames[0].fields.u.values[60], 1, 1e-5);
    expect(stats.solver).toMatch(/^cg/);
  });

  it("warn of a speed that depends on the unknown, unless the capacity cancels that", () => {
    const warningsOf = (capacity) =>
      solve(carried(unitMesh("line", 4), {}, { velocity: ["2*(1 + u^2)"], capacity }, [], { step: 1 })).warnings;
    expect(warningsOf(1)).toEqual([expect.stringMatching(/wrong speed/)]);
    expect(warningsOf("1 + u^2")).toEqual([]);
  });

  it("refuse what they cannot do", () => {
    const problem = (material, analysis) =>
      carried(unitMesh("line", 4), {}, { velocity: [1], ...material }, [], analysis);
    expect(refusalOf(problem({}, { tolerance: 1e-3 })).pointer).toBe("/analysis/tolerance");
    expect(refusalOf(problem({}, { step: 0.1, scheme: "crankNicolson" })).pointer).toBe("/analysis/scheme");
    expect(refusalOf(problem({ capacity: "x" }, { step: 0.1 })).detail).toMatch(/not finite at \(0\)/);
  });
});

it("SUPG takes explicit steps, though its capacity matrix is not symmetric", () => {
  const analysis = { convection: "supg", scheme: "explicitEuler", end: 0.2, step: 0.01, initial: "x" };
  const material = { diffusion: 0.001, velocity: [1.2, 0] };
  const problem = carried(unitMesh("triangle", 4), { order: 1 }, material, [fixed("boundary", "x - 1.2*t")], analysis);
  expect(errorOf(problem, "x - 1.2*t")).toBeLessThan(1e-8);
});
