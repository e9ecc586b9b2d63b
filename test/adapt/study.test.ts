import { describe, expect, test } from "vitest";
import { heap } from "../../src/kernels/heap.ts";
import { DEFAULT_LIMITS } from "../../src/problem/limits.ts";
import { evaluateArchive, exportArchive } from "../../src/revisit.ts";
import { STANDALONE } from "../../src/solve.ts";
import { archiveOf, collect } from "../support/archives.ts";
import { expectClose, integral, point, unitMesh } from "../support/problems.ts";
import { adapted, corner, DISC, trueError, waves } from "./problems.ts";

const openGrid = (problem) => ({ ...problem, mesh: { ...problem.mesh, shape: undefined } });

test.each([
  [1, 0.05],
  [2, 0.005],
  [3, 0.0006],
])("at order %i the L-shaped domain regains the optimal rate, in few rounds", (order, tolerance) => {
  const [coarse, fine] = [tolerance, tolerance / 2 ** order].map((goal) => {
    const { adaptation, quantities, stats } = adapted({ ...corner(), element: { order } }, { tolerance: goal });
    expect(adaptation.rounds.length).toBeLessThanOrEqual(6);
    expect(trueError(quantities)).toBeLessThan(goal);
    return { error: trueError(quantities), dofs: stats.dofs };
  });
  // Uniform refinement gives 1/3 at any order.
  const rate = Math.log(coarse.error / fine.error) / Math.log(fine.dofs / coarse.dofs);
  expect(rate).toBeGreaterThan(0.85 * (order / 2));
});

test.each([
  ["line", "h", 1e-5, "local"],
  ["tetrahedron", "h", 0.07, "local"],
  ["quad", "h", 0.002, "uniform"],
  ["quad", "p", 1e-5, "order"],
  ["tetrahedron", "p", 0.1, "order"],
])("%s cells reach the tolerance by the strategy %s", (shape, strategy, tolerance, refinement) => {
  const { adaptation, errorEstimate, quantities, stats, warnings } = adapted(waves(shape, 2), { tolerance, strategy });
  expect(adaptation).toMatchObject({ converged: true, stop: "tolerance", refinement });
  expect(adaptation.rounds.at(-1)).toMatchObject({ dofs: stats.dofs, cells: stats.cells, errorEstimate, quantities });
  expect(trueError(quantities)).toBeLessThan(tolerance);
  expect(warnings).toEqual(refinement === "uniform" ? [expect.stringContaining("everywhere alike")] : []);
});

test("a grid whose shape is left open is made of simplices, and says so", () => {
  const { adaptation, warnings } = adapted(openGrid(waves("quad", 2)), {});
  expect(adaptation.refinement).toBe("local");
  expect(warnings).toEqual([expect.stringContaining("triangle cells")]);
});

test("periodic sides stay alike", () => {
  const conditions = [
    { type: "dirichlet", on: ["ymin", "ymax"], value: 0 },
    { type: "periodic", on: "xmin", with: "xmax" },
  ];
  const { quantities, warnings } = adapted({ ...waves("triangle", 2, 2), conditions }, { tolerance: 0.02 });
  expect(trueError(quantities)).toBeLessThan(0.02);
  expect(warnings).toEqual([expect.stringContaining("periodic sides must stay alike")]);
});

test("modes are refined for together, with their eigenvalues in the history", () => {
  const problem = { ...waves("triangle", 2), materials: [{ diffusion: 1, mass: 1 }], outputs: { fields: ["u"] } };
  const { modes, adaptation, stats } = adapted(
    { ...problem, analysis: { type: "modal", modes: 2 } },
    { tolerance: 0.01 },
  );
  for (const [k, waves] of [2, 5].entries()) expectClose(modes[k].eigenvalue, waves * Math.PI ** 2, 1e-4);
  expect(adaptation.rounds.at(-1).eigenvalues).toEqual(modes.map(({ eigenvalue }) => eigenvalue));
  expect(modes[1].fields.errorEstimate.values).toHaveLength(stats.cells);
});

describe("stopping short is said plainly", () => {
  function expectStop(result, stop, words) {
    expect(result.adaptation).toMatchObject({ converged: false, stop });
    expect(result.warnings.at(-1)).toMatch(new RegExp(`was not reached.*${words}`));
    expect(result.stats.dofs).toBe(result.adaptation.rounds.at(-1).dofs);
  }

  test.each([
    ["triangle", "h", 0.9],
    ["tetrahedron", "h", 0.7],
    ["quad", "h", 0.25],
    ["tetrahedron", "p", 0.25],
  ])("at maxDofs, on %s cells by the strategy %s", (shape, strategy, share) => {
    const result = adapted(waves(shape, 2), { tolerance: 1e-6, maxDofs: 600, strategy });
    expectStop(result, "maxDofs", "maxDofs, 600");
    expect(result.stats.dofs).toBeLessThanOrEqual(600);
    expect(result.stats.dofs).toBeGreaterThan(600 * share);
  });

  test("at the highest order", () => {
    expectStop(adapted(corner(), { strategy: "p", tolerance: 0.001 }), "order", "Order 8 is the highest");
  });

  test("at a limit of the service, which frees all memory", () => {
    const limits = { ...DEFAULT_LIMITS, unknowns: 3000 };
    adapted(waves("line", 2), {});
    const { available } = heap;
    expectStop(adapted(waves("triangle", 2), { tolerance: 1e-6 }, { limits }), "limit", "the limit is 3,000");
    expect(heap.available).toBe(available);
  });

  test("where a jump in a fixed value has infinite energy", () => {
    const problem = { ...waves("triangle", 2), materials: [{ diffusion: 1 }], element: { order: 1 } };
    problem.conditions.push({ type: "dirichlet", on: "ymax", value: 1 });
    expectStop(adapted(problem, {}), "stalled", "infinite energy");
  });
});

test("progress counts the rounds", () => {
  const events = [];
  const { adaptation } = adapted(corner(), { tolerance: 0.01 }, { progress: (event) => events.push(event) });
  const steps = events.filter(({ phase }) => phase === "adapt").flatMap(({ step }) => step ?? []);
  expect([...new Set(steps)]).toEqual([...adaptation.rounds.keys()]);
  expect(events.every(({ fraction = 0 }) => fraction >= 0 && fraction <= 1)).toBe(true);
});

test.each([
  ["triangle", "h"],
  ["quad", "h"],
  ["quad", "p"],
])("a finished job keeps its %s grid as adapted by %s, and its errors", (shape, strategy) => {
  const problem = { ...waves(shape, 2), analysis: { adapt: { strategy } } };
  const archive = archiveOf(problem);
  const { quantities, errorEstimate } = adapted(problem, { strategy });
  const again = evaluateArchive(archive, { quantities: problem.outputs.quantities }, STANDALONE);
  expectClose(again.quantities.error, quantities.error, 1e-9);
  const table = collect((write) => exportArchive(archive, "csv", { fields: "errorEstimate" }, STANDALONE, write));
  const rows = table.toString().trim().split("\n").slice(1);
  expectClose(Math.hypot(...rows.map((row) => Number(row.split(",").at(-1)))), errorEstimate, 1e-9);
});

test("a heat job's temperature follows the strategy p, and is refused by h", () => {
  const mesh = unitMesh("line", 2);
  const heat = archiveOf({
    physics: "heat",
    mesh,
    element: { order: 3 },
    materials: [{ conductivity: 1, source: "-6*x" }],
    conditions: [{ type: "temperature", on: "boundary", value: "x" }],
  });
  const bar = {
    physics: "elasticity",
    mesh,
    materials: [{ youngsModulus: 1, poissonsRatio: 0, thermalExpansion: 1, temperatureChange: { job: "heat" } }],
    conditions: [{ type: "displacement", on: "xmin", value: [0] }],
    outputs: { quantities: { shift: point("ux", 0.3) } },
  };
  const context = { loadArchive: () => heat };
  expectClose(adapted(bar, { strategy: "p", tolerance: 1e-6 }, context).quantities.shift, 0.3 ** 4 / 4, 1e-9);
  expect(() => adapted(bar, {}, context)).toThrow('Use the strategy "p"');
});

test("sensitivities to shape are those of the adapted mesh", () => {
  const problem = {
    physics: "heat",
    parameters: { radius: 2 },
    mesh: { ...DISC, size: 1, regions: [{ outline: { circle: { center: [0, 0], radius: "radius" } } }] },
    materials: [{ conductivity: 1, source: 1 }],
    conditions: [{ type: "temperature", on: "boundary", value: 0 }],
    outputs: { fields: [], quantities: { total: integral("T") }, sensitivities: ["radius"] },
  };
  const { sensitivities, adaptation } = adapted(problem, { tolerance: 0.001 });
  expect(adaptation.rounds.length).toBeGreaterThan(1);
  // ∫T = πR⁴/8
  expectClose(sensitivities.total.radius, 4 * Math.PI, 1e-5);
});
