import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../../src/problem/limits.ts";
import { solve } from "../../../src/solve.ts";
import { expectClose, integral, point, refusalOf, unitMesh } from "../../support/problems.ts";
import { expectOrder, fixed, rod, run, series } from "./problems.ts";

const { PI, sin, cos, exp } = Math;

const SCHEMES = [
  [{}, 2],
  [{ scheme: "crankNicolson" }, 2],
  [{ scheme: "crankNicolson", smoothingSteps: 2 }, 2],
  [{ scheme: "implicitEuler" }, 1],
  [{ scheme: "theta", theta: 0.7 }, 1],
];

/** The middle of a cold rod, a time after one end is set to 1. */
const afterShock = (t) => 0.5 - series((n) => (2 / (n * PI)) * sin((n * PI) / 2) * exp(-((n * PI) ** 2) * t));

describe("schemes of first order", () => {
  // u = (1 + x²) sin 2t lies in the space, so every error is the scheme's.
  it.each([...SCHEMES, [{ scheme: "explicitEuler" }, 1], [{ scheme: "theta", theta: 0.25 }, 1]])(
    "%j has order %i when all data depend on time",
    (scheme, order) => {
      const source = "(2 + t)*(1 + x^2)*2*cos(2*t) - (1 + t^2)*2*sin(2*t)";
      const materials = [{ capacity: "2 + t", diffusion: "1 + t^2", source }];
      const more = { mesh: unitMesh("line", 2), materials, conditions: [fixed("xmax", "2*sin(2*t)")] };
      const quantities = { u: point("u", 0), rate: point("u_t", 0), inflow: { type: "reaction", on: "xmax" } };
      const exact = { u: sin(0.4), rate: 2 * cos(0.4), inflow: 2 * (1 + 0.2 ** 2) * sin(0.4) };
      expectOrder(
        (step) => rod({ end: 0.2, step, ...scheme }, more),
        order === 2 ? 0.01 : 0.005,
        quantities,
        exact,
        order,
      );
    },
  );

  it.each(SCHEMES)("%j keeps order %i after a sudden fixed value, at the start or within a step", (scheme, order) => {
    for (const start of [0, 0.0123]) {
      const conditions = [fixed("xmin", 0), fixed("xmax", start ? `if(t < ${start}, 0, 1)` : 1)];
      const problemWith = (step) =>
        rod({ end: 0.2, step, ...scheme }, { conditions, element: { order: 5 }, mesh: unitMesh("line", 4) });
      expectOrder(problemWith, 0.002, { u: point("u", 0.5) }, { u: afterShock(0.2 - start) }, order);
    }
  });

  it("multiplies a mode by the factor of the θ method, with a list of steps and a short last one", () => {
    const analysis = { scheme: "theta", theta: 0.6, step: [0.1, 0.2, 0.3], initial: 1 };
    const more = { materials: [{ capacity: 1, diffusion: 1, reaction: 3 }], conditions: [] };
    const { history, quantities } = run(rod(analysis, more), { u: point("u", 0.3) });
    expect(history.times).toEqual([0, 0.1, 0.3, 0.6, 0.9, 1]);
    const factor = (h) => (1 - 1.2 * h) / (1 + 1.8 * h);
    expectClose(quantities.u, factor(0.1) ** 2 * factor(0.2) * factor(0.3) ** 2, 1e-12);
  });

  it.each([1, "if(t > 0.03, 1, 0)", "ramp(t)"])("does not ring by default after a change to %s", (value) => {
    const functions = {
      ramp: {
        table: [
          [0.025, 0],
          [0.0251, 1],
        ],
      },
    };
    const more = { mesh: unitMesh("line", 50), functions, conditions: [fixed("xmin", value)] };
    const { history } = run(rod({ end: 0.2, step: 0.01 }, more), {
      near: point("u", 0.02),
      top: { type: "max", of: "u" },
    });
    const { near, top } = history.quantities;
    expect(Math.max(...top)).toBeLessThan(1 + 1e-9);
    for (let k = 1; k < near.length; k++) expect(near[k]).toBeGreaterThanOrEqual(near[k - 1]);
  });

  it.each([[{}], [{ scheme: "crankNicolson" }], [{ mass: "lumped" }]])(
    "lets a region lack capacity with %j",
    (keys) => {
      // The left half is a resistance, of conductance 2, before a well-mixed store of capacity ½.
      const mesh = unitMesh("line", 10, { groups: { store: { cells: "x > 0.5" } } });
      const materials = [{ diffusion: 1 }, { on: "store", capacity: 1, diffusion: 1e7 }];
      const problem = rod({ end: 0.5, step: 0.005, ...keys }, { mesh, materials, conditions: [fixed("xmin", 1)] });
      const { quantities } = run(problem, { u: point("u", 1), between: point("u", 0.25) });
      expectClose(quantities.u, 1 - exp(-2), 1e-4);
      expectClose(quantities.between, 1 - exp(-2) / 2, 1e-4);
    },
  );

  it("balances the heat that enters with the heat that is stored", () => {
    const more = { physics: "heat", mesh: unitMesh("triangle", 2), model: "axisymmetric" };
    const materials = [{ conductivity: 2, density: 3, specificHeat: 5 }];
    const conditions = [{ type: "temperature", on: "xmax", value: "10*t^2*(1 + y)" }];
    const quantities = { inflow: { type: "reaction", on: "xmax" }, stored: integral("15*T_t") };
    const { history } = run(
      rod({ step: 0.1, scheme: "explicitEuler", end: 0.01 }, { ...more, materials, conditions }),
      quantities,
    );
    expectClose(history.quantities.inflow[1], history.quantities.stored[1], 1e-9);
  });

  it.each([
    {},
    { solver: { method: "iterative" } },
    { solver: { constraints: "penalty" } },
    { element: { condense: true } },
  ])("carries a wave round a periodic strip with %j", (keys) => {
    const materials = [{ capacity: 1, diffusion: 0.05, velocity: [1, 0] }];
    const conditions = [{ type: "periodic", on: "xmin", with: "xmax" }];
    const mesh = { type: "rectangle", max: [1, 0.1], cells: [24, 1] };
    const problem = rod({ end: 0.25, step: 0.005, initial: "sin(2*pi*x)" }, { mesh, materials, conditions, ...keys });
    expectClose(run(problem, { u: point("u", 0, 0) }).quantities.u, -exp(-0.05 * PI ** 2), 1e-3);
  });

  it.each(["supg", "upwind"])("follows a velocity that changes, with %s", (convection) => {
    // u = x − t² is in the space, and each method is consistent.
    const materials = [{ capacity: 1, diffusion: 1e-6, velocity: ["2*t"] }];
    const more = { materials, element: { order: 1 }, conditions: [fixed("boundary", "x - t^2")] };
    const problem = rod({ step: 0.1, initial: "x", convection }, more);
    expectClose(run(problem, { u: point("u", 0.5) }).quantities.u, -0.5, 1e-7);
  });

  it("projects an initial jump so that its integral is kept", () => {
    const analysis = { step: 1, initial: "if(x < 0.5, 1, 0)", initialMethod: "projection" };
    const { history } = run(rod(analysis, { conditions: [] }), { total: integral("u") });
    for (const total of history.quantities.total) expectClose(total, 0.5, 1e-10);
  });
});

describe("error control", () => {
  it.each([
    [{}, 2],
    [{ scheme: "implicitEuler" }, 1],
  ])("meets a tolerance with few sizes of step, with %j", (scheme, order) => {
    const conditions = [fixed("xmin", 300), fixed("xmax", 301)];
    for (const tolerance of [1e-4, order === 2 ? 1e-6 : 1e-3]) {
      const problem = rod({ end: 0.2, tolerance, initial: 300, ...scheme }, { conditions, mesh: unitMesh("line", 40) });
      const { quantities, history } = run(problem, { u: point("u", 0.5) });
      const sizes = history.times.slice(1).map((time, k) => (time - history.times[k]).toPrecision(4));
      expect(new Set(sizes).size).toBeLessThan(25);
      expect(history.times.at(-1)).toBe(0.2);
      expect(Math.abs(quantities.u - 300 - afterShock(0.2))).toBeLessThan(tolerance ** (order / (order + 1)) / 2);
    }
  });

  it.each([
    ["pulse(t)", 1e-3],
    ["if(t > 61.3 && t < 61.301, 1, 0)", 1e-3],
    ["if(abs(t - 61.3) < 0.001, 1, 0)", 2e-3],
    ["if(mod(t, 30) < 0.001, 1, 0)", 4e-3],
    ["exp(-((t - 61.3)/0.001)^2)", 1e-3 * Math.sqrt(PI)],
    ["t^3", 0.25e8],
  ])("takes in all of the source %s", (source, total) => {
    const functions = {
      pulse: {
        table: [
          [61.3, 0],
          [61.301, 1],
          [61.302, 0],
        ],
      },
    };
    const more = { functions, materials: [{ capacity: 1, diffusion: 1, source }], conditions: [] };
    const { quantities, history } = run(rod({ end: 100, tolerance: 1e-6 }, more), { total: integral("u") });
    expectClose(quantities.total, total, 5e-4);
    expect(history.times.length).toBeLessThan(1000);
  });

  it("follows exponential growth from its small beginning", () => {
    const more = { materials: [{ capacity: 1, diffusion: 1, reaction: -20 }], conditions: [] };
    expectClose(run(rod({ tolerance: 1e-7, initial: 1 }, more), { u: point("u", 0) }).quantities.u, exp(20), 1e-3);
  });

  it("passes quickly over a state of rest", () => {
    const { history } = run(rod({ tolerance: 1e-8, initial: 300 }, { conditions: [fixed("xmin", 300)] }), {});
    expect(history.times.length).toBeLessThan(40);
  });

  it("stops at the limit on steps", () => {
    const limits = { ...DEFAULT_LIMITS, steps: 20 };
    expect(() => solve(rod({ tolerance: 1e-9, initial: 1 }), { limits })).toThrow(/Raise the tolerance/);
  });
});

describe("stability", () => {
  const explicit = (step, keys = {}, more = {}) =>
    rod(
      { scheme: "explicitEuler", end: 200 * step, step, initial: "x > 0.5", ...keys },
      { element: { order: 1 }, ...more },
    );
  const advised = ({ detail }) => Number(detail.match(/at most (\S+),/)[1]);

  it.each([10, 1000])("finds the limit on %i cells, and accepts the classical step", (n) => {
    const more = { mesh: unitMesh("line", n) };
    const limit = 0.5 / (n * cos(PI / (2 * n))) ** 2;
    const refusal = refusalOf(explicit(1.0001 * limit, { mass: "lumped" }, more));
    expect(refusal.code).toBe("unstable-step");
    expect(advised(refusal)).toBeLessThan(limit);
    expectClose(advised(refusal), limit, 0.02);
    const { quantities } = run(explicit(0.5 / n ** 2, { mass: "lumped" }, more), {
      top: { type: "max", of: "abs(u)" },
    });
    expect(quantities.top).toBeLessThanOrEqual(1 + 1e-12);
  });

  it("knows the stricter limit of convection", () => {
    // Central differences need h ≤ 2D/v².
    const materials = [{ capacity: 1, diffusion: 0.01, velocity: [1] }];
    const more = {
      materials,
      conditions: [{ type: "periodic", on: "xmin", with: "xmax" }],
      mesh: unitMesh("line", 20),
    };
    expectClose(advised(refusalOf(explicit(0.1, { mass: "lumped", convection: "galerkin" }, more))), 0.02, 0.1);
  });

  it.each(["1 + 10*t", "if(abs(t - 0.05) < 0.01, 10, 1)"])("notices the diffusion growing as %s", (diffusion) => {
    const refusal = refusalOf(explicit(0.0015, {}, { materials: [{ capacity: 1, diffusion }] }));
    expect(refusal).toMatchObject({ code: "unstable-step", detail: expect.stringContaining("at t =") });
  });

  it("refuses an explicit scheme where there is no capacity", () => {
    const materials = [{ capacity: "x > 0.5", diffusion: 1 }];
    expect(refusalOf(explicit(1e-6, {}, { materials })).detail).toMatch(/no capacity at/);
  });

  it("warns when a step is too long for growth", () => {
    const materials = [{ capacity: 1, diffusion: 1, reaction: -100 }];
    const warningsAt = (step) => run(rod({ step, initial: 1, scheme: "implicitEuler" }, { materials }), {}).warnings;
    expect(warningsAt(0.1).join()).toMatch(/grows faster/);
    expect(warningsAt(0.001)).toEqual([]);
  });

  it("refuses a solution that grows without bound", () => {
    const materials = [{ capacity: 1, diffusion: 1, reaction: -1000 }];
    expect(refusalOf(rod({ step: 0.001, initial: 1 }, { materials })).detail).toMatch(/without bound/);
  });
});

it("takes in all the heat of a triangular pulse that is shorter than a step", () => {
  const functions = {
    pulse: {
      table: [
        [0.31, 0],
        [0.32, 100],
        [0.33, 0],
      ],
    },
  };
  const problem = rod({ step: 0.1 }, { functions, conditions: [{ type: "neumann", on: "xmin", value: "pulse(t)" }] });
  expectClose(run(problem, { heat: integral("u") }).quantities.heat, 1, 1e-9);
});
