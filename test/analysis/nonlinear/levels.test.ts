import { describe, expect, it } from "vitest";
import { solve } from "../../../src/solve.ts";
import { expectClose, integral, point, refusalOf, unitMesh } from "../../support/problems.ts";

const flux = (on, value) => ({ type: "neumann", on, value });
const scalar = (material, conditions, more = {}) => ({
  physics: "scalar",
  mesh: unitMesh("line", 40),
  materials: [material],
  conditions,
  ...more,
});
const errorOf = (problem, exact) => {
  const quantities = { error: integral(`(u - (${exact}))^2`) };
  const result = solve({ ...problem, outputs: { fields: [], quantities } });
  return { ...result, error: Math.sqrt(result.quantities.error) };
};

describe("a nonlinear pure Neumann problem", () => {
  // With D = eᵘ, the Kirchhoff transform is eᵘ = a (1 + 3x), and zero mean needs a = e / 4^(4/3).
  const a = Math.E / 4 ** (4 / 3);
  const through = [flux("xmin", -3 * a), flux("xmax", 3 * a)];
  const exact = `log(${a}*(1 + 3*x))`;

  it.each([
    ...["newton", "modifiedNewton", "picard"].map((method) => ({ analysis: { nonlinear: { method } } })),
    { solver: { method: "iterative" }, analysis: { initial: "5 + x" } },
    { element: { order: 4, family: "hierarchical", condense: true } },
    { parameters: { b: 1 }, analysis: { nonlinear: { continuation: { parameter: "b", from: 0 } } } },
  ])("has the solution of zero mean with %j", (more) => {
    const { error, warnings } = errorOf(
      scalar({ diffusion: "exp(b*u)" }, through, { parameters: { b: 1 }, ...more }),
      exact,
    );
    expect(error).toBeLessThan(2e-6);
    expect(warnings).toEqual([expect.stringMatching(/zero mean/)]);
  });

  it.each([
    ["a diffusion", { diffusion: "exp(u)" }, through, exact],
    // The loads depend on u = x − ½, so their balance is known only at the end.
    ["a flow", { diffusion: "1 + u^2", velocity: [3], source: "4 - 2*x" }, [flux("boundary", "1.25*nx")], "x - 0.5"],
  ])("converges quadratically with %s", (_, material, conditions, solution) => {
    const { error, stats } = errorOf(scalar(material, conditions), solution);
    expect(error).toBeLessThan(2e-6);
    expect(stats.nonlinearIterations).toBeLessThan(7);
  });

  it.each([1.5, 4])("may be a p-Laplacian on a disc, with p = %s", (p) => {
    const power = p / (p - 1);
    const problem = scalar({ diffusion: `abs(u_x)^(${p} - 2)`, source: -2 }, [flux("xmax", 1)], {
      model: "axisymmetric",
    });
    expect(errorOf(problem, `(x^${power} - 2/(${power} + 2))/${power}`).error).toBeLessThan(1e-4);
  });

  it("may be periodic", () => {
    const material = { diffusion: "1 + u^2", source: "4*pi^2*sin(2*pi*x)*(3*sin(2*pi*x)^2 - 1)" };
    const sides = [{ type: "periodic", on: "xmin", with: "xmax" }];
    expect(errorOf(scalar(material, sides), "sin(2*pi*x)").error).toBeLessThan(1e-4);
  });

  it("has a level for each part, and leaves one that a nonlinear loss holds", () => {
    const nodes = [0, 2, 4].map((first) => [first, first + 1]);
    const mesh = { type: "inline", points: nodes.flat().map((x) => [x]), cells: [{ type: "line", nodes }], refine: 5 };
    const material = { diffusion: "exp(u)", source: "if(x > 3.5, 8 - u^3, 0)" };
    const loads = [flux("boundary", `${3 * a}*nx*if(x < 1.5, 1, if(x < 3.5, -1, 0))`)];
    const parts = `if(x < 3.5, log(${a}*(1 + 3*if(x < 1.5, x, 3 - x))), 2)`;
    const { error, warnings } = errorOf(scalar(material, loads, { mesh, element: { order: 2 } }), parts);
    expect(error).toBeLessThan(1e-5);
    expect(warnings.filter((warning) => /zero mean/.test(warning))).toHaveLength(2);
  });

  it("is held by a thermostat, which has no slope", () => {
    // The heater must be on in half of the bar, so the bar is at 20 in the middle.
    const problem = scalar({ diffusion: 1, source: "if(u < 20, 2, 0) - 1" }, [flux("xmin", 0.5), flux("xmax", -0.5)]);
    const { quantities, warnings } = solve({
      ...problem,
      analysis: { initial: "20.4 - x" },
      outputs: { quantities: { u: point("u", 0.5) } },
    });
    expectClose(quantities.u, 20, 1e-4);
    expect(warnings).toEqual([]);
  });

  it.each([{ source: 1 }, { source: "1 + u_x^2" }])("is refused with the unbalanced %j", (load) => {
    const { code, detail } = refusalOf(scalar({ diffusion: "1 + u^2", ...load }, []));
    expect([code, detail]).toEqual(["ill-posed", expect.stringMatching(/out of balance by 100%/)]);
  });

  it("says so where zero mean is out of range, and has no sensitivities", () => {
    expect(refusalOf(scalar({ diffusion: "1/u" }, through)).detail).toMatch(/Nothing sets the level of u/);
    const outputs = { quantities: { u: point("u", 0) }, sensitivities: ["b"] };
    const problem = scalar({ diffusion: "exp(b*u)" }, through, { parameters: { b: 1 }, outputs });
    expect(refusalOf(problem).detail).toMatch(/nothing holds has no sensitivities/);
  });
});
