import { describe, expect, it } from "vitest";
import { expectClose, integral, unitMesh } from "../../support/problems.ts";
import { fixed, rod, run } from "./problems.ts";

const { PI, sqrt } = Math;

const functions = {
  pulse: {
    table: [
      [61.3, 0],
      [61.301, 1],
      [61.302, 0],
    ],
  },
};

/** An insulated or free body, which keeps all the heat or momentum that it is given. */
const loaded = (material, analysis = { tolerance: 1e-4 }, more = {}) =>
  rod(
    { end: 100, ...analysis },
    { mesh: unitMesh("line", 2), functions, materials: [{ diffusion: 1, ...material }], conditions: [], ...more },
  );

describe("error control", () => {
  it.each([
    ["pulse(t - x/1000)", 1e-3],
    ["pulse(t - x/1000)*(1 + u)", Math.expm1(1e-3)],
    ["1e-5*sin(pi*t/100) + pulse(t - x/1000)", 1e-3 + 2e-3 / PI],
    ["if(abs(mod(t - x/100, 80) - 40) < 0.001, 1, 0)", 2e-3],
    ["1/cosh((t - 61.3)/0.001)^2", 2e-3],
    ["tanh((t - 61.3)/0.001) - tanh((t - 61.31)/0.001)", 0.02],
  ])("finds the source %s", (source, total) => {
    const { quantities, history, warnings } = run(loaded({ capacity: 1, source }), { total: integral("u") });
    expectClose(quantities.total, total, 1e-3);
    expect(history.times.length).toBeLessThan(400);
    expect(warnings).toEqual([]);
  });

  it("finds a spot that crosses a face", () => {
    const conditions = [{ type: "neumann", on: "ymax", value: "exp(-((x - 100*(t - 61.3))/0.2)^2)" }];
    const problem = loaded({ capacity: 1 }, undefined, { mesh: unitMesh("quad", 3), conditions });
    expectClose(run(problem, { total: integral("u") }).quantities.total, 2e-3 * sqrt(PI), 1e-3);
  });

  it("finds a pulse in a fixed value", () => {
    // A half space keeps ∫ g dt · √(D/πt) of it.
    const more = { mesh: unitMesh("line", 20), conditions: [fixed("xmax", "pulse(t - x)")] };
    const { quantities } = run(loaded({ capacity: 1, diffusion: 1e-3 }, undefined, more), { total: integral("u") });
    expectClose(quantities.total, 1e-3 * sqrt(1e-3 / (PI * 37.7)), 5e-3);
  });

  it.each([
    ["exp(-((t - 61.3)/1e-4)^2)/1e-4", sqrt(PI)],
    ["if(t > 61.3 && t < 61.3001, 1e4*sin(1e4*pi*(t - 61.3)), 0)", 2 / PI],
    ["1000*pulse(t - x/1000)", 1],
  ])("gives a moving mass all the momentum of the blow %s", (source, impulse) => {
    const problem = loaded({ mass: 1, source }, { tolerance: 1e-5, initialRate: 1 });
    const { quantities, warnings } = run(problem, { gain: integral("u_t - 1") });
    expectClose(quantities.gain, impulse, 1e-3);
    expect(warnings).toEqual([]);
  });

  it("does not creep up the tail of a load that is still moving at the end", () => {
    const problem = loaded({ mass: 1, source: "exp(-((x - t + 99.5)/0.1)^2)" }, undefined, {
      mesh: unitMesh("line", 8),
    });
    const { quantities, history } = run(problem, { momentum: integral("u_t") });
    expectClose(quantities.momentum, 0.05 * sqrt(PI), 2e-3);
    expect(history.times.length).toBeLessThan(400);
  });

  it("warns of data that it cannot bound", () => {
    const problem = loaded(
      { capacity: 1, source: "sin(t - x)/(t - x)" },
      { end: 2, tolerance: 1e-2 },
      { mesh: unitMesh("line", 50) },
    );
    expect(run(problem, {}).warnings.join()).toMatch(/materials\/0\/source cannot be bounded/);
  });
});

describe("given steps", () => {
  const warningsOf = (source) => run(loaded({ capacity: 1, source }, { step: 4 }), {}).warnings;

  it.each(["pulse(t - x/1000)", "exp(-((t - 61.3)/0.001)^2)"])("are warned of where they miss %s", (source) => {
    expect(warningsOf(source).join()).toMatch(/pulse near t = 61\.3/);
  });

  it.each(["pulse(t)", "1 - cos(t/4)", "t > 50 + 9*x", "exp(-((t - 50 - 9*x)/8)^2)"])("follow %s", (source) => {
    expect(warningsOf(source)).toEqual([]);
  });
});
