import { describe, expect, it } from "vitest";
import { solve } from "../../../src/solve.ts";
import { expectClose, integral, point, quantitiesOf, refusalOf, SHAPES, unitMesh } from "../../support/problems.ts";

const fixed = (on, value) => ({ type: "dirichlet", on, value });
const transport = (convection, mesh, order, material, conditions) => ({
  physics: "scalar",
  mesh,
  element: { order },
  analysis: { convection },
  materials: [material],
  conditions,
});
const layer = (convection, mesh, order, diffusion) => {
  const velocity = [1, 0, 0].slice(0, mesh.max.length ?? 1);
  return transport(convection, mesh, order, { diffusion, velocity }, [fixed("xmin", 0), fixed("xmax", 1)]);
};
const range = { low: { type: "min", of: "u" }, high: { type: "max", of: "u" } };

describe("SUPG", () => {
  it.each([1e-4, 0.5, 3, 10, 100])("is nodally exact in 1D at a cell Péclet number of %s", (peclet) => {
    const { u } = quantitiesOf(layer("supg", unitMesh("line", 5), 1, 0.2 / peclet), { u: point("u", 0.8) });
    expect(u).toBeCloseTo(Math.expm1(4 * peclet) / Math.expm1(5 * peclet), 12);
  });

  it("measures stretched cells and anisotropic diffusion along the flow", () => {
    const strip = { type: "rectangle", max: [1, 0.001], cells: [10, 3] };
    const { u } = quantitiesOf(layer("auto", strip, 1, [0.02, 7]), { u: point("u", 0.9, 0) });
    expectClose(u, Math.exp(-5), 1e-4);
  });

  it("carries ρc in heat", () => {
    const problem = {
      ...layer("auto", unitMesh("line", 10), 1),
      physics: "heat",
      materials: [{ conductivity: 0.6, density: 1000, specificHeat: 3000, velocity: [1e-5] }],
      conditions: [0, 1].map((value) => ({ type: "temperature", at: [value], value })),
    };
    expectClose(quantitiesOf(problem, { T: point("T", 0.9) }).T, Math.exp(-5), 1e-9);
  });

  // u = x², with D = x/100 and v = x along the first axis, which both vanish on one side.
  it.each([
    ...Object.keys(SHAPES).map((shape) => [shape, {}, 0.04]),
    ["quad", { model: "axisymmetric" }, 0.06],
    ["triangle", { thickness: "x^2" }, 0.08],
  ])("is consistent on %s cells with %o", (shape, section, divergence) => {
    const velocity = ["x", 0.3, -1].slice(0, SHAPES[shape]);
    const material = { diffusion: "x/100", velocity, reaction: 1, source: `3*x^2 - ${divergence}*x` };
    const problem = transport("supg", unitMesh(shape, 2), 2, material, [fixed("boundary", "x^2")]);
    expect(quantitiesOf({ ...problem, ...section }, { error: integral("(u - x^2)^2") }).error).toBeLessThan(1e-24);
  });

  it.each([1, 2, 3])("converges at order %s + ½ or better without diffusion", (order) => {
    const exact = "sin(4*(y - x/2))";
    const [coarse, fine] = [6, 12].map((n) => {
      const problem = transport("auto", unitMesh("triangle", n), order, { diffusion: 0, velocity: [2, 1] }, [
        fixed(["xmin", "ymin"], exact),
      ]);
      return Math.sqrt(quantitiesOf(problem, { error: integral(`(u - ${exact})^2`) }).error);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(order + 0.45);
  });

  it("leaves a resolved problem to Galerkin's method, without a warning", () => {
    const [auto, galerkin] = ["auto", "galerkin"].map((scheme) => solve(layer(scheme, unitMesh("quad", 8), 1, 0.07)));
    expect(auto.fields.u.values).toEqual(galerkin.fields.u.values.map((u) => expect.closeTo(u, 13)));
    expect(galerkin.warnings).toEqual([]);
    expect(solve(layer("galerkin", unitMesh("quad", 8), 1, 0.05)).warnings[0]).toMatch(/Péclet number reaches 2.5/);
  });

  it.each([2.1, 2.3, 2.6, 4])("sets in soon enough to keep a layer monotone at a Péclet number of %s", (peclet) => {
    expect(quantitiesOf(layer("auto", unitMesh("line", 10), 1, 0.1 / peclet), range).low).toBeGreaterThan(-1e-12);
  });
});

describe("upwinding", () => {
  it.each(["triangle", "tetrahedron"])("keeps a front in a turning flow within its bounds on %s cells", (shape) => {
    const material = { diffusion: 1e-7, velocity: ["y", "1 - x", 0].slice(0, SHAPES[shape]) };
    const problem = transport("upwind", unitMesh(shape, 8), 1, material, [fixed(["xmin", "ymin"], "x > 0.4")]);
    expect(quantitiesOf(problem, range)).toEqual({ low: expect.closeTo(0, 10), high: expect.closeTo(1, 10) });
  });

  it.each([
    ["along it", [0, 1], "1 - x^2", "y*(1 - x^2)"],
    ["towards a wall", ["x/2", "1.5 - y"], "x^2 + 1.5 - y", "x^2 + y"],
  ])("is of first order on the axis, in a flow %s", (_, velocity, source, exact) => {
    const [coarse, fine] = [16, 32].map((n) => {
      const material = { diffusion: 0, velocity, source };
      const problem = transport("upwind", unitMesh("triangle", n), 1, material, [fixed("ymin", exact)]);
      const error = { type: "max", of: `abs(u - (${exact}))`, on: "xmin" };
      return quantitiesOf({ ...problem, model: "axisymmetric" }, { error }).error;
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(0.85);
  });

  it("chooses linear simplices where they are left to default, and refuses others", () => {
    const problem = layer("upwind", { type: "rectangle", max: [1, 1], cells: [4, 4] }, undefined, 0.1);
    expect(solve(problem).stats).toMatchObject({ dofs: 25, cells: 32 });
    for (const change of [{ element: { order: 2 } }, { mesh: unitMesh("quad", 4) }]) {
      expect(refusalOf({ ...problem, ...change }).pointer).toBe("/analysis/convection");
    }
  });
});

it.each(["auto", "upwind"])("%s balances the reactions in a pipe", (convection) => {
  const material = { diffusion: 1e-3, velocity: [0, "1 - x^2"], source: 1 };
  const problem = {
    ...transport(convection, unitMesh("triangle", 8), 1, material, [fixed("ymin", 0)]),
    model: "axisymmetric",
  };
  const { entering, leaving } = quantitiesOf(problem, {
    entering: { type: "reaction", on: "ymin" },
    leaving: integral("(1 - x^2)*u", "ymax"),
  });
  expectClose(entering + Math.PI, leaving, 1e-10);
});

it.each(["auto", "upwind"])("%s finds the standing shock of Burgers' equation", (convection) => {
  const material = { diffusion: 0.02, velocity: ["u"] };
  const problem = transport(convection, unitMesh("line", 400), 1, material, [fixed("xmin", 1), fixed("xmax", 0)]);
  expectClose(quantitiesOf(problem, { u: point("u", 0.96) }).u, Math.tanh(1), 0.02);
});
