import { describe, expect, it } from "vitest";
import { solve } from "../../../src/solve.ts";
import { expectClose, integral, point, quantitiesOf, refusalOf, unitMesh } from "../../support/problems.ts";

const fixed = (on, value) => ({ type: "dirichlet", on, value });
const inTime = (material, conditions, analysis, more = {}) => ({
  physics: "scalar",
  mesh: unitMesh("line", 4),
  materials: [material],
  conditions,
  analysis: { type: "transient", end: 1, ...analysis },
  ...more,
});
const at = (problem, ...x) => quantitiesOf(problem, { u: point("u", ...x) }).u;

describe("a nonlinear step", () => {
  // u = (1 + x) eᵗ, which the elements hold exactly.
  const material = {
    capacity: "log(2 + u)",
    diffusion: "1 + u^2",
    source: "(1 + x)*exp(t)*(log(2 + (1 + x)*exp(t)) - 2*exp(2*t))",
  };
  const growing = (analysis) =>
    inTime(material, [fixed("boundary", "(1 + x)*exp(t)")], { initial: "1 + x", ...analysis });

  it.each([
    [2, {}],
    [2, { mass: "lumped" }],
    [2, { scheme: "crankNicolson" }],
    [1, { scheme: "implicitEuler" }],
    ...["extrapolated", "modifiedNewton", "picard"].map((method) => [2, { nonlinear: { method } }]),
  ])("is of order %s with %j", (order, analysis) => {
    const [coarse, fine] = [0.05, 0.025].map(
      (step) => at(growing({ step, end: 0.5, ...analysis }), 0.5) - 1.5 * Math.exp(0.5),
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 0.3);
  });

  it.each(["triangle", "quad"])("lumps a capacity on the axis too, on %s cells", (shape) => {
    // u + u²/2 = 1.5 t everywhere.
    const more = { mesh: unitMesh(shape, 3), element: { order: 1 }, model: "axisymmetric" };
    const problem = inTime({ capacity: "1 + u", diffusion: 1e-4, source: 1.5 }, [], { step: 1, mass: "lumped" }, more);
    expectClose(at(problem, 0, 0.5), 1, 1e-7);
  });

  it("solves once when it is extrapolated", () => {
    const { stats } = solve(growing({ step: 0.01, scheme: "crankNicolson", nonlinear: { method: "extrapolated" } }));
    expect(stats.nonlinearIterations).toBeLessThan(103);
  });

  it("may be explicit, up to a limit that follows the solution", () => {
    const heating = (step, source) =>
      inTime({ capacity: 1, diffusion: "u/100", source }, [], {
        initial: 1,
        step,
        scheme: "explicitEuler",
        mass: "lumped",
      });
    expectClose(at(heating(0.005, "-u^2"), 0.5), 0.5, 3e-3);
    expect(refusalOf(heating(0.05, 100))).toMatchObject({
      code: "unstable-step",
      detail: expect.stringMatching(/at t = 0\./),
    });
  });

  it.each(["newmark", "centralDifference"])("swings a pendulum by %s", (scheme) => {
    // Released from the horizontal, it is upright after K(½) = 1.854075, at the speed √2.
    const analysis = { initial: "pi/2", end: 1.8540746773, step: 0.02, scheme };
    const problem = inTime({ mass: 1, diffusion: 1e-3, source: "-sin(u)" }, [], analysis);
    expect(quantitiesOf(problem, { u: point("u", 0.5), speed: point("u_t", 0.5) })).toEqual({
      u: expect.closeTo(0, 3),
      speed: expect.closeTo(-Math.SQRT2, 3),
    });
  });

  it("is cut where it has no solution, and stops at a blow-up", () => {
    // u = 1/(1 − t). An implicit Euler step has a solution only if it is shorter than 1/4u.
    const runaway = (analysis) => inTime({ capacity: 1, diffusion: 1, source: "u^2" }, [], { initial: 1, ...analysis });
    expectClose(at(runaway({ end: 0.3, step: 0.3, scheme: "implicitEuler" }), 0.5), 1 / 0.7, 0.15);
    const { code, detail } = refusalOf(runaway({ end: 2, step: 0.1 }));
    expect([code, detail]).toEqual(["not-converged", expect.stringMatching(/at t = 0\.9\d/)]);
  });

  it("is cut where growth would lead it to a false root", () => {
    const logistic = inTime({ capacity: 1, diffusion: 1, source: "100*u*(1 - u)" }, [], { initial: 0.01, step: 0.1 });
    expectClose(at(logistic, 0.5), 1, 1e-4);
  });

  it("spreads Barenblatt's profile into a dry medium", () => {
    const profile = (t) => `max(0, 1/${t}^(1/3) - x^2/(12*${t}))`;
    const more = { mesh: { type: "interval", max: 6, cells: 60 } };
    const problem = inTime({ capacity: 1, diffusion: "2*u" }, [], { initial: profile(1), end: 2, step: 0.1 }, more);
    expectClose(at(problem, 0), 3 ** (-1 / 3), 1e-3);
  });

  it("refuses a diffusion that the data make negative", () => {
    const problem = inTime({ capacity: 1, diffusion: "1 - u/500" }, [fixed("xmin", "1000*t")], { step: 0.1 });
    expect(refusalOf(problem)).toMatchObject({
      code: "invalid-material",
      detail: expect.stringMatching(/where u = 700/),
    });
  });
});

describe("latent heat", () => {
  const functions = {
    peak: {
      table: [
        [699.999, 0],
        [700, 1e5],
        [700.001, 0],
      ],
    },
  };
  const PEAKS = [
    "peak(u)",
    "if(abs(u - 700) < 1e-3, 5e4, 0)",
    "if(u > 700 && u <= 700.5, 200, 0)",
    "100/(1e-3*sqrt(pi))*exp(-((u - 700)/1e-3)^2)",
    "50/1e-2/cosh((u - 700)/1e-2)^2",
  ];
  // Heat of 250 takes a body from 600 past a peak of 100 to 750.
  const melting = (peak, analysis) =>
    inTime(
      { capacity: `(1 + x)*(1 + ${peak})`, diffusion: 1, source: "250*(1 + x)" },
      [],
      { initial: 600, step: 1, ...analysis },
      { functions },
    );

  it.each(PEAKS)("is kept when one step jumps the peak %s", (peak) => {
    for (const scheme of [undefined, "implicitEuler"]) expectClose(at(melting(peak, { scheme }), 0.3), 750, 1e-8);
  });

  it.each([{ mass: "consistent" }, { step: undefined, tolerance: 1e-4 }, { nonlinear: { method: "extrapolated" } }])(
    "is kept with %j",
    (analysis) => expectClose(at(melting(PEAKS[2], analysis), 0.3), 750, 1e-6),
  );

  it("is refused to an explicit scheme, and doubted where it cannot be tabulated", () => {
    expect(refusalOf(melting(PEAKS[0], { scheme: "explicitEuler", step: 1e-4 })).pointer).toBe("/analysis/scheme");
    expect(solve(melting("exp(-(u - 700 - x)^2)", {})).warnings).toEqual([expect.stringMatching(/narrow peak/)]);
  });

  it.each([
    ["line", { type: "interval", max: 1, cells: 50 }, 2],
    ["triangle", { type: "rectangle", max: [1, 0.02], cells: [100, 2], shape: "triangle" }, 1],
  ])("moves a front as in Stefan's solution, on %s cells", (_, mesh, order) => {
    // For λ = ½, the Stefan number is √π λ exp(λ²) erf(λ), and the front is at 2λ√t.
    const erfHalf = 0.5204998778;
    const latent = 1 / (0.5 * Math.sqrt(Math.PI) * Math.exp(0.25) * erfHalf);
    const material = { capacity: `1 + if(u > -1e-4 && u < 0, ${latent}/1e-4, 0)`, diffusion: 1 };
    const problem = inTime(material, [fixed("xmin", -1)], { end: 0.25, step: 0.0125 }, { mesh, element: { order } });
    const { mean } = quantitiesOf(problem, { mean: { ...integral("u"), type: "mean" } });
    expectClose(mean, (Math.exp(-0.25) - 1) / (Math.sqrt(Math.PI) * erfHalf), 5e-3);
  });
});
