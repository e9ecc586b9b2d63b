import { describe, expect, it } from "vitest";
import { solve } from "../../../src/solve.ts";
import { expectClose, integral, point, refusalOf, unitMesh } from "../../support/problems.ts";
import { expectOrder, fixed, run, series, string } from "./problems.ts";

const { PI, sin, cos, exp, sqrt } = Math;

const SCHEMES = [{}, { scheme: "centralDifference" }, { scheme: "modal", modes: 4 }];
const motionAt = (x) => ({ u: point("u", x), rate: point("u_t", x), acceleration: point("u_tt", x) });

describe("schemes of second order", () => {
  // u = (1 + x²) sin 2t lies in the space, so every error is the scheme's.
  it.each(SCHEMES)("%j has order 2 with a moving support and damping", (scheme) => {
    const source = "(1 + x^2)*(-4*sin(2*t) + 0.5*2*cos(2*t)) - 2*(sin(2*t) + 0.01*2*cos(2*t))";
    const materials = [{ mass: 1, capacity: 0.2, diffusion: 1, source }];
    const more = { mesh: unitMesh("line", 2), materials, conditions: [fixed("xmax", "2*sin(2*t)")] };
    const keys = { initialRate: "2*(1 + x^2)", damping: { mass: 0.3, stiffness: 0.01 }, ...scheme };
    const quantities = { ...motionAt(0), force: { type: "reaction", on: "xmax" } };
    const exact = { u: sin(2), rate: 2 * cos(2), acceleration: -4 * sin(2), force: 2 * sin(2) + 0.04 * cos(2) };
    expectOrder((step) => string({ step, ...keys }, more), 0.01, quantities, exact, 2);
  });

  it("keeps order 2 when the mass and stiffness change", () => {
    const materials = [{ mass: "1 + t", diffusion: "2 + t", source: "-(1 + t)*x*(1 - x)*cos(t) + 2*(2 + t)*cos(t)" }];
    const problemWith = (step) => string({ step, initial: "x*(1 - x)" }, { materials, mesh: unitMesh("line", 1) });
    expectOrder(problemWith, 0.01, { u: point("u", 0.5) }, { u: cos(1) / 4 }, 2);
  });

  it("conserves energy by Newmark's method at any step, and loses it with γ above ½", () => {
    const quantities = { strain: { type: "energy" }, kinetic: integral("u_t^2/2") };
    const energies = (keys) => {
      const analysis = {
        end: 30,
        step: [0.01, 0.5, 0.13],
        initial: "x*y*(1 - x)*(1 - y)",
        initialRate: "sin(9*x*y)",
        ...keys,
      };
      const { strain, kinetic } = run(string(analysis, { mesh: unitMesh("triangle", 4) }), quantities).history
        .quantities;
      return strain.map((energy, k) => energy + kinetic[k]);
    };
    const [first, ...later] = energies({});
    for (const energy of later) expectClose(energy, first, 1e-10);
    expect(energies({ gamma: 0.6 }).at(-1)).toBeLessThan(first / 10);
  });

  it("warns when the errors of controlled steps add up, and counts those of γ", () => {
    const swing = (keys) => run(string({ initial: "sin(pi*x)", ...keys }), { u: point("u", 0.5) });
    expect(swing({ end: 12, tolerance: 1e-3 }).warnings.join()).toMatch(/may add up to/);
    const { quantities, warnings } = swing({ tolerance: 1e-4, gamma: 0.9 });
    expectClose(quantities.u, -1, 0.02);
    expect(warnings).toEqual([]);
  });

  // One cell with a free end is the oscillator ü/3 + g̈/6 + u − g = 0, where g is the support's motion.
  it.each([{}, { scheme: "centralDifference" }])("%j keeps its order when a support jumps or is jerked", (scheme) => {
    const [omega, since] = [sqrt(3), 1 - 0.2345];
    const motions = [
      [1, 1 - 1.5 * cos(omega)],
      ["if(t > 0.2345, 1, 0)", 1 - 1.5 * cos(omega * since)],
      ["max(0, t - 0.2345)", since - (1.5 * sin(omega * since)) / omega],
      ["ramp(t)", since - (1.5 * sin(omega * since)) / omega],
    ];
    const functions = {
      ramp: {
        table: [
          [0.2345, 0],
          [2.2345, 2],
        ],
      },
    };
    for (const [value, u] of motions) {
      const more = { mesh: unitMesh("line", 1), element: { order: 1 }, functions, conditions: [fixed("xmin", value)] };
      expectOrder((step) => string({ step, ...scheme }, more), 0.01, { u: point("u", 1) }, { u }, 2);
    }
  });

  it("moves a wave exactly at the Courant limit, and refuses a longer step", () => {
    const keys = { scheme: "centralDifference", mass: "lumped", initial: "max(0, 1 - abs(x - 0.3)/0.1)" };
    const more = { mesh: unitMesh("line", 200), element: { order: 1 } };
    expectClose(run(string({ step: 0.005, ...keys }, more), { u: point("u", 0.7) }).quantities.u, -1, 1e-9);
    expect(refusalOf(string({ step: 0.005001, ...keys }, more)).code).toBe("unstable-step");
  });

  it.each([{ step: 0.002 }, { tolerance: 1e-7 }, { step: 0.1, scheme: "modal", modes: 1 }])(
    "gives the motion of a massless spring with %j",
    (keys) => {
      // A spring of stiffness 2 holds a stiff body of mass ½ under a sudden load of 1.
      const mesh = unitMesh("line", 4, { groups: { body: { cells: "x > 0.5" } } });
      const materials = [{ diffusion: 1 }, { on: "body", mass: 1, diffusion: 1e6, source: 2 }];
      const { quantities } = run(string(keys, { mesh, materials, conditions: [fixed("xmin", 0)] }), motionAt(0.25));
      expectClose(quantities.u, (1 - cos(2)) / 4, 1e-4);
      expectClose(quantities.rate, sin(2) / 2, 1e-4);
      expectClose(quantities.acceleration, cos(2), 2e-3);
    },
  );
});

describe("structures in time", () => {
  const beam = (keys) => ({
    physics: "beam",
    mesh: { type: "interval", max: 1, cells: 10 },
    materials: [{ bendingStiffness: 1, massPerLength: 1 }],
    conditions: [0, 1].map((x) => ({ type: "support", at: [x], deflection: 0 })),
    analysis: { type: "transient", end: 0.1, step: 1e-4, initial: ["sin(pi*x)", "pi*cos(pi*x)"], ...keys },
  });

  it.each([{}, { scheme: "centralDifference" }, { scheme: "modal", modes: 2 }])("swings a beam with %j", (scheme) => {
    const asked = { rate: point("w_t", 0.25), turn: point("rotation_t", 0), force: { type: "reaction", at: [0] } };
    const { quantities } = run(beam(scheme), asked);
    const phase = PI ** 2 / 10;
    expectClose(quantities.rate, -(PI ** 2) * sin(phase) * sin(PI / 4), 1e-3);
    expectClose(quantities.turn, -(PI ** 3) * sin(phase), 1e-3);
    expectClose(quantities.force, -(PI ** 3) * cos(phase), 2e-3);
  });

  it("gives the forces in a damped beam on a moving support, between steps too", () => {
    // So stiff a beam moves as a whole, against its inertia 6t and the damping 3t² of its mass.
    const damping = { mass: 1, stiffness: 0.003 };
    const { frames } = solve({
      ...beam({ end: 0.5, step: 0.002, initial: 0, damping, outputTimes: [0.499, 0.5] }),
      materials: [{ bendingStiffness: 1e4, massPerLength: 1 }],
      conditions: [{ type: "support", at: [0], deflection: "t^3", rotation: 0 }],
    });
    for (const { time, fields } of frames) expectClose(fields.shear.values[0], -6 * time - 3 * time ** 2, 1e-3);
  });

  it("swings a beam with a lumped mass and no solve, to second order in the cells", () => {
    const keys = { scheme: "centralDifference", mass: "lumped" };
    const problemWith = (h) => ({ ...beam({ ...keys, step: h ** 2 / 25 }), mesh: unitMesh("line", 1 / h) });
    const swing = cos(PI ** 2 / 10);
    const asked = { w: point("w", 0.5), moment: point("moment", 0.5) };
    expectOrder(problemWith, 1 / 4, asked, { w: swing, moment: PI ** 2 * swing }, 2);
    expect(run(problemWith(1 / 4), {}).stats.solver).toBe("diagonal");
  });

  it.each(["line", "quad"])("moves a wave with no solve on a hierarchical %s with a lumped mass", (shape) => {
    const keys = { scheme: "centralDifference", mass: "lumped", end: 0.4, initial: "cos(pi*x)" };
    const more = { mesh: unitMesh(shape, 2), element: { family: "hierarchical", order: 6 } };
    const problemWith = (step) => string({ step, ...keys }, { ...more, conditions: [fixed("xmin", "cos(pi*t)")] });
    expectOrder(problemWith, 0.008, { u: point("u", 0.8, 0) }, { u: cos(0.8 * PI) * cos(0.4 * PI) }, 2);
    expect(run(problemWith(0.008), {}).stats.solver).toBe("diagonal");
  });

  it.each([{}, { scheme: "centralDifference", mass: "lumped" }, { scheme: "modal", modes: 3 }])(
    "swings a slanted bar between rollers with %j",
    (scheme) => {
      // The bar lies along (0.6, 0.8), and starts in its first mode of frequency π/2.
      const shape = "sin(pi/2*(0.6*x + 0.8*y))";
      const problem = {
        physics: "elasticity",
        model: "planeStress",
        mesh: { type: "rectangle", max: [1, 0.1], cells: [10, 1], map: ["0.6*x - 0.8*y", "0.8*x + 0.6*y"] },
        materials: [{ youngsModulus: 1, poissonsRatio: 0, density: 1 }],
        conditions: [{ type: "roller", on: ["xmin", "ymin", "ymax"] }],
        analysis: { type: "transient", end: 0.5, step: 0.005, initial: [`0.6*${shape}`, `0.8*${shape}`], ...scheme },
      };
      const { quantities } = run(problem, { rate: point("ux_t", 0.6, 0.8), acceleration: point("uy_tt", 0.6, 0.8) });
      expectClose(quantities.rate, -0.6 * (PI / 2) * sin(PI / 4), 1e-3);
      expectClose(quantities.acceleration, -0.8 * (PI / 2) ** 2 * cos(PI / 4), 2e-3);
    },
  );
});

describe("modal superposition", () => {
  it("adds the static response of the modes that are left out", () => {
    const conditions = [fixed("xmin", 0), { type: "neumann", on: "xmax", value: 1 }];
    const problem = string({ end: 40, step: 10, scheme: "modal", modes: 2, damping: { mass: 2 } }, { conditions });
    expectClose(run(problem, { slope: point("u_x", 1) }).quantities.slope, 1, 1e-9);
  });

  it("accelerates a free body, and integrates each mode exactly", () => {
    const more = { materials: [{ mass: 1, diffusion: 1, source: "6*t" }], conditions: [], element: { order: 5 } };
    const problem = string({ end: 2.25, step: 1, scheme: "modal", modes: 3, initial: "cos(pi*x)" }, more);
    expectClose(run(problem, { u: point("u", 0) }).quantities.u, 2.25 ** 3 + cos(2.25 * PI), 1e-9);
  });

  it("is exact in frames between its long steps", () => {
    const analysis = { end: 5, step: 2.5, modes: 1, initial: "sin(pi*x)", outputTimes: [1, 3] };
    const { frames, history } = solve(string(analysis));
    for (const { fields } of frames) expectClose(Math.min(...fields.u.values), -1, 1e-4);
    expect(history.times).toEqual([0, 2.5, 5]);
  });

  it("follows a shaken support with few modes", () => {
    const exact =
      (sin(2) * sin(1)) / sin(2) +
      series((n) => (4 * (-1) ** n * sin(n * PI) * sin((n * PI) / 2)) / ((n * PI) ** 2 - 4));
    const more = { conditions: [fixed("xmin", 0), fixed("xmax", "sin(2*t)")], mesh: unitMesh("line", 40) };
    const problem = string({ step: 0.005, scheme: "modal", modes: 12 }, more);
    expectClose(run(problem, { u: point("u", 0.5) }).quantities.u, exact, 3e-3);
  });

  it("decays without swinging when overdamped", () => {
    const more = { materials: [{ mass: 1, capacity: 3, diffusion: 1, reaction: 2 }], conditions: [] };
    const problem = string({ step: 0.5, scheme: "modal", modes: 1, initial: 1 }, more);
    expectClose(run(problem, { u: point("u", 0) }).quantities.u, 2 * exp(-1) - exp(-2), 1e-9);
  });

  it("needs more modes than a free body has free motions", () => {
    expect(refusalOf(string({ step: 0.1, scheme: "modal", modes: 1 }, { conditions: [] })).detail).toMatch(
      /None of these/,
    );
  });

  it("warns when the modes miss the initial state", () => {
    const { warnings } = run(string({ step: 0.1, scheme: "modal", modes: 2, initial: "sin(5*pi*x)" }), {});
    expect(warnings.join()).toMatch(/miss more than/);
  });

  it.each([
    [{ capacity: "x" }, /couples the modes/],
    [{ reaction: "t" }, /depends on t/],
  ])("refuses %j", (keys, message) => {
    const materials = [{ mass: 1, diffusion: 1, ...keys }];
    expect(refusalOf(string({ step: 0.1, scheme: "modal", modes: 2 }, { materials })).detail).toMatch(message);
  });
});

it("superposition gives the small strain of a stiff body whose support moves far", () => {
  // The acceleration 6t loads the string almost statically, so the support pulls with that times the mass.
  const more = { materials: [{ mass: 1, diffusion: 1e6 }], conditions: [fixed("xmin", "t^3")] };
  const problem = string({ scheme: "modal", modes: 3, step: 0.05 }, more);
  expectClose(run(problem, { pull: { type: "reaction", on: "xmin" } }).quantities.pull, 6, 1e-3);
});
