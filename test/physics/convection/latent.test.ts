import { describe, expect, it } from "vitest";
import { solve } from "../../../src/solve.ts";
import { point, quantitiesOf, unitMesh } from "../../support/problems.ts";

const BAND = "1 + if(abs(T) < 5e-4, 2/1e-3, 0)";
const temperature = (on, value) => ({ type: "temperature", on, value });

/**
 * A melt that freezes at T = 0 with a latent heat of 2, as it passes z = 0 at the speed 2. On each side T is an
 * exponential, and its slope jumps there by the speed times the latent heat.
 */
const front = (z) => `if(${z} < 0, -0.25, -2.25)*(exp(2*(${z})) - 1)`;
const casting = (exact, velocity, more = {}) => ({
  physics: "heat",
  mesh: unitMesh("line", 50),
  materials: [{ conductivity: 1, density: 1, specificHeat: BAND, velocity }],
  conditions: [temperature("boundary", exact)],
  ...more,
});
const errorOf = (problem, exact) => quantitiesOf(problem, { error: { type: "max", of: `abs(T - ${exact})` } }).error;

describe("latent heat in a flow", () => {
  const steady = front("x - 0.437");

  // Without the latent heat the error is 0.5.
  it.each([
    [0.02, {}],
    [0.02, { analysis: { convection: "galerkin", nonlinear: { method: "picard" } }, element: { order: 1 } }],
    [0.06, { analysis: { convection: "upwind" } }],
    [5e-4, { analysis: { convection: "supg" }, mesh: unitMesh("line", 1000) }],
  ])("gives the steady front in a moving bar to %s with %j", (tolerance, more) => {
    expect(errorOf(casting(steady, [2], more), steady)).toBeLessThan(tolerance);
  });

  it("is carried across the cells, and through two materials", () => {
    const exact = front("0.8*x + 0.6*y - 0.6");
    const problem = casting(exact, [1.6, 1.2], {
      mesh: unitMesh("triangle", 10, { groups: { left: { cells: "x < 0.5" } } }),
    });
    problem.materials.push({ on: "left", density: 1 });
    expect(errorOf(problem, exact)).toBeLessThan(0.15);
  });

  it.each([
    ["auto", 0.025],
    ["upwind", 0.06],
    ["characteristics", 0.05],
  ])("moves a front that is slower than the flow with %s", (convection, tolerance) => {
    const exact = front("x - 0.3 - t");
    const analysis = { type: "transient", convection, initial: exact, end: 0.2, step: 0.02 };
    const more = { analysis, mesh: unitMesh("line", 40), element: { order: 1 } };
    expect(errorOf(casting(exact, [3], more), exact)).toBeLessThan(tolerance);
  });

  it("holds a fast flow at the melting point while a sink takes its latent heat", () => {
    // H falls by 4 along the bar: by 1 in the melt, by 2 in freezing, and by 1 in the solid.
    const problem = casting(1, [1000], { conditions: [temperature("xmin", 1)] });
    problem.materials[0].source = -4000;
    const found = quantitiesOf(problem, { melt: point("T", 0.1), mush: point("T", 0.5), solid: point("T", 0.9) });
    expect(Object.values(found)).toEqual([0.6, 0, -0.6].map((T) => expect.closeTo(T, 3)));
  });

  it("converges at second order once the cells resolve the peak", () => {
    const material = { diffusion: 1, velocity: ["1 + 9*exp(-u^2)"], source: "8*(1 + 9*exp(-(8*x - 4)^2))" };
    const conditions = [{ type: "dirichlet", on: "boundary", value: "8*x - 4" }];
    const [coarse, fine] = [20, 40].map((n) => {
      const problem = {
        physics: "scalar",
        mesh: unitMesh("line", n),
        element: { order: 1 },
        materials: [material],
        conditions,
      };
      return quantitiesOf(problem, { u: point("u", 0.6) }).u - 0.8;
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.9);
  });

  it("may be raised by continuation, and is doubted on elements without nodal values", () => {
    const analysis = { nonlinear: { continuation: { parameter: "L", from: 0 } } };
    const raised = casting(steady, [2], { analysis, parameters: { L: 2 } });
    raised.materials[0].specificHeat = BAND.replace("2/", "L/");
    expect(errorOf(raised, steady)).toBeLessThan(0.02);
    const { warnings } = solve(casting(steady, [2], { element: { order: 3, family: "hierarchical" } }));
    expect(warnings).toEqual([expect.stringMatching(/counted only if its peak spans several cells/)]);
  });
});
