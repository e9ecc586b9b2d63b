import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../src/problem/limits.ts";
import { solve } from "../../src/solve.ts";
import { expectClose, integral, point, refusalOf, unitMesh } from "../support/problems.ts";

const { PI } = Math;

const string = (analysis = {}, more = {}) => ({
  physics: "scalar",
  mesh: unitMesh("line", 40),
  materials: [{ mass: 1, diffusion: 1 }],
  conditions: [{ type: "dirichlet", on: "boundary", value: 0 }],
  analysis: { type: "modal", ...analysis },
  ...more,
});

const eigenvaluesOf = (problem) => solve({ ...problem, outputs: { fields: [] } }).modes.map((mode) => mode.eigenvalue);

describe("modal analysis", () => {
  it("gives mass-normalised shapes with their reactions, whatever the loads and fixed values", () => {
    const quantities = {
      norm: integral("4*u^2"),
      middle: point("u", 0.5),
      held: { type: "reaction", on: "xmin" },
      energy: { type: "energy" },
    };
    const materials = [{ mass: 4, diffusion: 1, source: 3 }];
    const conditions = [{ type: "dirichlet", on: "boundary", value: 7 }];
    const result = solve(string({ modes: 2 }, { materials, conditions, outputs: { quantities } }));
    const [first, second] = result.modes;
    expectClose(first.frequency, 0.25, 1e-6);
    expectClose(second.frequency, 0.5, 1e-6);
    expectClose(first.quantities.norm, 1, 1e-10);
    expectClose(first.quantities.middle, Math.SQRT1_2, 1e-6);
    expectClose(first.quantities.held, -PI * Math.SQRT1_2, 1e-6);
    expectClose(first.quantities.energy, PI ** 2 / 8, 1e-6);
    expect(first.residual).toBeLessThan(1e-7);
    expect(first.fields.u.values).toHaveLength(81);
    expect([result.quantities, result.fields]).toEqual([{}, {}]);
  });

  it("finds the modes near a frequency", () => {
    const found = eigenvaluesOf(string({ modes: 3, near: 2.55 }));
    for (const [k, n] of [4, 5, 6].entries()) expectClose(found[k], (n * PI) ** 2, 1e-4);
  });

  it("finds every mode of a small mesh", () => {
    const found = eigenvaluesOf(
      string({ modes: 4, mass: "lumped" }, { mesh: unitMesh("line", 5), element: { order: 1 } }),
    );
    for (const [k, value] of found.entries()) expectClose(value, 100 * Math.sin(((k + 1) * PI) / 10) ** 2, 1e-10);
  });

  it.each(["consistent", "lumped"])("follows periodic sides with %s mass", (mass) => {
    const conditions = [{ type: "periodic", on: "xmin", with: "xmax" }];
    const quantities = { left: point("u", 0), right: point("u", 1) };
    const { modes } = solve(string({ modes: 3, mass }, { conditions, outputs: { quantities } }));
    expect(modes[0].eigenvalue).toBeCloseTo(0, 8);
    for (const mode of modes.slice(1)) expectClose(mode.eigenvalue, 4 * PI ** 2, 1e-5);
    for (const mode of modes) expect(mode.quantities.left).toBeCloseTo(mode.quantities.right, 12);
  });

  it("takes the capacity where there is no mass", () => {
    const materials = [{ conductivity: 3, density: 2, specificHeat: 5 }];
    const conditions = [{ type: "temperature", on: "xmin", value: 300 }];
    const [slowest] = eigenvaluesOf(string({}, { physics: "heat", materials, conditions }));
    expectClose(slowest, 0.3 * (PI / 2) ** 2, 1e-7);
  });

  it("warns of unstable modes", () => {
    const { modes, warnings } = solve(string({ modes: 1 }, { materials: [{ mass: 1, diffusion: 1, reaction: -20 }] }));
    expectClose(modes[0].eigenvalue, PI ** 2 - 20, 1e-6);
    expect(warnings.join()).toMatch(/unstable/);
  });

  it.each([
    [/not symmetric/, string({}, { materials: [{ mass: 1, diffusion: 1, velocity: [1] }] })],
    [/term in time/, string({}, { materials: [{ diffusion: 1 }] })],
    [/linear problems only/, string({}, { materials: [{ mass: 1, diffusion: "1 + u^2" }] })],
    [/only 79/, string({ modes: 80 })],
    [/the limit is/, string({ modes: 1001 })],
    [/zero or positive/, string({ near: -1 })],
  ])("refuses with %s", (message, problem) => {
    expect(refusalOf(problem).detail).toMatch(message);
  });

  it("counts every mode towards the size of the result", () => {
    const limits = { ...DEFAULT_LIMITS, resultValues: 1000 };
    expect(() => solve(string({ modes: 6 }), { limits })).toThrow(/fewer fields, frames or modes/);
  });
});

describe("lumped mass", () => {
  it.each([
    ["triangle", "lagrange", 2],
    ["quad", "serendipity", 2],
    ["quad", "lagrange", 3],
    ["triangle", "hierarchical", 4],
    ["tetrahedron", "lagrange", 2],
    ["hexahedron", "serendipity", 2],
  ])("converges and keeps the total on a %s of %s order %i", (shape, family, order) => {
    const errors = [3, 6].map((n) => {
      const more = { mesh: unitMesh(shape, n), element: { family, order }, conditions: [] };
      const outputs = { fields: [], quantities: { level: { type: "mean", of: "u" } } };
      const { modes } = solve(string({ modes: 2, mass: "lumped" }, { ...more, outputs }));
      expectClose(modes[0].quantities.level, 1, 1e-8);
      return Math.abs(modes[1].eigenvalue / PI ** 2 - 1);
    });
    expect(errors[1]).toBeLessThan(Math.min(0.03, errors[0] / 3));
  });

  it.each([
    ["line", 3],
    ["line", 5],
    ["quad", 4],
  ])("keeps the full accuracy of a hierarchical %s of order %i", (shape, order) => {
    const [coarse, fine] = [2, 4].map((n) => {
      const more = { mesh: unitMesh(shape, n), element: { family: "hierarchical", order }, conditions: [] };
      return eigenvaluesOf(string({ modes: 2, mass: "lumped" }, more))[1] / PI ** 2 - 1;
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(2 * order - 0.3);
  });

  it("gives a beam's frequencies to second order, and keeps its mass", () => {
    const modesOf = (cells, massPerLength, conditions) =>
      solve({
        ...string({ modes: 2, mass: "lumped" }, { physics: "beam", conditions }),
        mesh: unitMesh("line", cells, { map: ["x*(1 + x)/2"] }),
        materials: [{ bendingStiffness: 1, massPerLength }],
        outputs: { fields: [], quantities: { w: point("w", 0.5) } },
      }).modes;
    const clamp = [{ type: "support", at: [0], deflection: 0, rotation: 0 }];
    const [coarse, fine] = [10, 20].map((cells) => modesOf(cells, 1, clamp)[0].eigenvalue / 1.8751040687 ** 4 - 1);
    expectClose(coarse / fine, 4, 0.05);
    const [shift] = modesOf(3, "1 + 3*x^2", [{ type: "support", at: [0], rotation: 0 }]);
    expectClose(shift.quantities.w ** -2, 2, 1e-9);
  });

  it("gives the nodes on an axis their share", () => {
    const conditions = [{ type: "dirichlet", on: "xmax", value: 0 }];
    const more = { model: "axisymmetric", mesh: unitMesh("quad", 12), conditions };
    expectClose(eigenvaluesOf(string({ modes: 1, mass: "lumped" }, more))[0], 2.404825557695773 ** 2, 2e-3);
  });
});

it("warns where rounding blurs the eigenvalues, as on a beam of very many cells", () => {
  const cantilever = (cells) => ({
    physics: "beam",
    mesh: { type: "interval", max: 1, cells },
    analysis: { type: "modal", modes: 2 },
    materials: [{ bendingStiffness: 1, massPerLength: 1 }],
    conditions: [{ type: "support", at: [0], deflection: 0, rotation: 0 }],
    outputs: { fields: [] },
  });
  expect(solve(cantilever(100)).warnings).toEqual([]);
  expect(solve(cantilever(2000)).warnings.join()).toMatch(/Rounding leaves the eigenvalues uncertain/);
});
