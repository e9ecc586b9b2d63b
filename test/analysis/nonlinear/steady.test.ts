import { describe, expect, it } from "vitest";
import { emptyMatrix } from "../../../src/fem/pattern.ts";
import { Arena } from "../../../src/kernels/arena.ts";
import { multiply } from "../../../src/linalg/sparse.ts";
import { randomVector } from "../../../src/linalg/vector.ts";
import { prepare } from "../../../src/prepare.ts";
import { STANDALONE, solve } from "../../../src/solve.ts";
import { expectClose, integral, point, quantitiesOf, refusalOf, unitMesh } from "../../support/problems.ts";

const SIGMA = 5.670374419e-8;
const METHODS = ["newton", "modifiedNewton", "picard"];
const fixed = (on, value) => ({ type: "dirichlet", on, value });
const temperature = (on, value) => ({ type: "temperature", on, value });
const radiation = (on, ambient, emissivity = 0.8) => ({ type: "radiation", on, emissivity, ambient });
const scalar = (material, conditions, more = {}) => ({
  physics: "scalar",
  mesh: unitMesh("line", 100),
  materials: [material],
  conditions,
  ...more,
});
const heat = (material, conditions, more = {}) => ({ ...scalar(material, conditions, more), physics: "heat" });
const at = (problem, ...x) => quantitiesOf(problem, { u: point(problem.physics === "heat" ? "T" : "u", ...x) }).u;
const bratu = (load, analysis = {}) =>
  scalar({ diffusion: 1, source: "load*exp(u)" }, [fixed("boundary", 0)], { parameters: { load }, analysis });

describe("the tangent", () => {
  const functions = {
    k: {
      table: [
        [-1, 1],
        [5, 4],
      ],
    },
  };
  const material = {
    conductivity: ["k(T) + T_y^2", "exp(T/3)"],
    density: 2,
    source: "sin(T)*T_x",
  };
  const conditions = [
    radiation("xmax", 2, "0.5 + T/10"),
    { type: "convection", on: "ymax", coefficient: "T^0.25", ambient: 1 },
  ];

  it.each([
    ["galerkin", "quad", ["9*T", "x"]],
    ["supg", "triangle", ["9*T", "x"]],
    ["auto", "quad", ["90*T", "x"]],
    ["upwind", "line", ["9*T"]],
    ["supg", "quad", [9, "x"], "1 + 9*exp(-(10*T - 20)^2)"],
  ])("matches finite differences with %s", (convection, shape, velocity, specificHeat = "1 + T^2") => {
    using arena = new Arena();
    const more = { mesh: unitMesh(shape, 3), functions, analysis: { convection } };
    const problem =
      shape === "line"
        ? heat({ conductivity: "k(T)", density: 1, specificHeat: 2, velocity }, [conditions[0]], more)
        : heat({ ...material, specificHeat, velocity }, conditions, more);
    const model = prepare(problem, STANDALONE, arena);
    const { size } = model.space;
    const [noise, direction] = [randomVector(size, arena, 1), randomVector(size, arena, 2)];
    const assembleAt = (step, matrix) => {
      const [value, vector] = [arena.f64From(noise.map((x, i) => 2 + 0.2 * x + step * direction[i])), arena.f64(size)];
      model.assemble(model.state({ value }), { vector, matrix });
      return vector;
    };
    const [matrix, exact] = [emptyMatrix(model.space, arena), arena.f64(size)];
    assembleAt(0, matrix);
    multiply(matrix, direction, exact);
    const [above, below] = [assembleAt(1e-5), assembleAt(-1e-5)];
    const gap = Math.hypot(...exact.map((slope, i) => slope - (above[i] - below[i]) / 2e-5));
    expect(gap).toBeLessThan(1e-7 * Math.hypot(...exact));
  });
});

describe("iteration", () => {
  const problem = (method, more = {}) =>
    scalar({ diffusion: "1 + u^2", source: 20 }, [fixed("boundary", 0)], {
      analysis: { nonlinear: { method } },
      ...more,
    });

  it("converges quadratically, and reports each residual", () => {
    const residuals = [];
    const progress = ({ iteration, residual }) => {
      if (iteration) residuals[iteration - 1] = residual;
    };
    const { stats } = solve(problem("newton"), { progress });
    expect(stats.nonlinearIterations).toBe(residuals.length);
    const [before, last] = residuals.slice(-2);
    expect(last).toBeLessThan(1e-4);
    expect(last).toBeLessThan(3 * before ** 2);
  });

  it.each(METHODS)("leaves an error of 1e-8 with %s", (method) => {
    // u + u³/3 = 10x(1 − x), which linear elements meet at their nodes.
    for (const solver of [{}, { method: "iterative" }, { constraints: "penalty" }]) {
      const u = at(problem(method, { element: { order: 1 }, solver }), 0.5);
      expectClose(u + u ** 3 / 3, 2.5, 3e-8);
    }
  });

  it("reports the error left, not what the last inexact solve left", () => {
    const more = { mesh: unitMesh("quad", 12), solver: { method: "iterative", preconditioner: "jacobi" } };
    expect(solve(problem("newton", more)).stats.residual).toBeLessThan(1e-8);
  });

  it("counts more iterations for the methods that converge linearly", () => {
    const [newton, ...others] = METHODS.map((method) => solve(problem(method)).stats.nonlinearIterations);
    for (const count of others) expect(count).toBeGreaterThan(newton);
  });

  it.each([1e-9, 1, 1e9])("takes the same course in units of %s", (unit) => {
    const material = { diffusion: `1e-7*(1 + (u/${unit})^2)`, source: 20e-7 * unit };
    const { stats } = solve(scalar(material, [fixed("boundary", 0)]));
    expect(stats.nonlinearIterations).toBe(solve(problem("newton")).stats.nonlinearIterations);
  });

  it("takes a stall at rounding level for success", () => {
    const more = { mesh: unitMesh("line", 2000), analysis: { nonlinear: { tolerance: 1e-17 } } };
    const u = at(problem("newton", more), 0.5);
    expectClose(u + u ** 3 / 3, 2.5, 1e-7);
  });

  it("finds solutions that are uniform or zero", () => {
    expectClose(at(heat({ conductivity: "T" }, [temperature("xmin", 300), radiation("xmax", 300)]), 1), 300, 1e-12);
    const decaying = scalar({ diffusion: "1 + u^2" }, [fixed("boundary", 0)], { analysis: { initial: "sin(pi*x)" } });
    expect(Math.abs(at(decaying, 0.5))).toBeLessThan(1e-12);
  });

  it("works with condensed hierarchical elements", () => {
    const element = { order: 6, family: "hierarchical", condense: true };
    const u = at(problem("newton", { element }), 0.5);
    expectClose(u + u ** 3 / 3, 2.5, 3e-8);
  });

  it("keeps periodic sides tied", () => {
    const material = { diffusion: 1, reaction: "u^2", source: "4*pi^2*sin(2*pi*x) + (2 + sin(2*pi*x))^3" };
    expectClose(at(scalar(material, [{ type: "periodic", on: "xmin", with: "xmax" }]), 0.25), 3, 1e-7);
  });

  it("refuses to return what has not converged", () => {
    const { code, detail } = refusalOf(problem("newton", { analysis: { nonlinear: { maxIterations: 2 } } }));
    expect(code).toBe("not-converged");
    expect(detail).toMatch(/after 2 iterations, with relative residuals \S+, \S+ Raise "maxIterations"/);
  });
});

describe("the default start", () => {
  const ends = (left, right) => [temperature("xmin", left), temperature("xmax", right)];
  const pLaplacian = (p, level) => heat({ conductivity: `abs(T_x)^(${p} - 2)`, source: 1 }, ends(level, level));
  const peak = (p) => ((p - 1) / p) * 0.5 ** (p / (p - 1));

  it.each([
    ["T^2 with a source", heat({ conductivity: "T^2", source: 8 / 3 }, ends(0, 0)), 1, 2e-3],
    ["T^2 with a sink", heat({ conductivity: "T^2", source: -8e9 / 3 }, ends(0, 0)), -1000, 2e-3],
    ["T^2 from 0 to 1", heat({ conductivity: "T^2" }, ends(0, 1)), Math.cbrt(0.5), 1e-3],
    ["nearly T^2", heat({ conductivity: "1e-12 + T^2", source: 8 / 3 }, ends(0, 0)), 1, 2e-3],
    ["T from 0 to 100", heat({ conductivity: "T" }, ends(0, 100)), Math.sqrt(5000), 1e-3],
    ["1/T", heat({ conductivity: "1/T" }, ends(10, 1000)), 100, 1e-6],
    ["exp(T)", heat({ conductivity: "exp(T)" }, ends(0, 5)), Math.log((1 + Math.exp(5)) / 2), 1e-3],
    ["p = 4", pLaplacian(4, 0), peak(4), 1e-3],
    ["p = 3 about 300", pLaplacian(3, 300), 300 + peak(3), 1e-6],
    ["p = 1.5", pLaplacian(1.5, 0), peak(1.5), 1e-3],
    ["p = 1.5 about 300", pLaplacian(1.5, 300), 300 + peak(1.5), 1e-6],
    [
      "log(T) without a fixed value",
      heat({ conductivity: "log(T)" }, [{ type: "convection", on: "boundary", coefficient: 5, ambient: 300 }]),
      300,
      1e-9,
    ],
    [
      "a cubic reaction under loads that cancel",
      scalar({ diffusion: 1, reaction: "u^2", source: "4*pi^2*cos(2*pi*x) + cos(2*pi*x)^3" }, []),
      -1,
      1e-6,
    ],
    ["a cubic reaction alone", scalar({ diffusion: 1, reaction: "u^2", source: -8e-9 }, []), -2e-3, 1e-8],
    [
      "radiation alone",
      heat({ conductivity: 1e9, source: 1600 }, [radiation("boundary", 0)]),
      (1000 / SIGMA) ** 0.25,
      1e-7,
    ],
  ])("serves for %s", (_, problem, middle, tolerance) => expectClose(at(problem, 0.5), middle, tolerance));

  it.each([1.5, 4])("serves for the p-Laplacian on triangles, with p = %s", (p) => {
    const material = { diffusion: `(u_x^2 + u_y^2)^(${p}/2 - 1)`, source: 1 };
    const more = { mesh: unitMesh("triangle", 16), element: { order: 1 } };
    // Testing the equation with u itself gives ∫|∇u|ᵖ = ∫u.
    const { work, load } = quantitiesOf(scalar(material, [fixed("boundary", 0)], more), {
      work: integral(`(u_x^2 + u_y^2)^(${p}/2)`),
      load: integral("u"),
    });
    expectClose(work, load, 1e-7);
  });

  it.each(METHODS)("lets %s balance a body that only radiates", (method) => {
    const conditions = [{ type: "heatFlux", on: "xmin", value: 5e4 }, radiation("xmax", 3)];
    const T = at(heat({ conductivity: "20 + T/50" }, conditions, { analysis: { nonlinear: { method } } }), 1);
    expectClose(0.8 * SIGMA * (T ** 4 - 81), 5e4, 1e-7);
  });

  it("gives way to `initial`, which chooses Bratu's upper branch", () => {
    // u(½) = 2 ln cosh(θ/4), where θ = √(2λ) cosh(θ/4).
    const theta = 10;
    const load = (theta / Math.cosh(theta / 4)) ** 2 / 2;
    expectClose(at(bratu(load, { initial: "4*sin(pi*x)" }), 0.5), 2 * Math.log(Math.cosh(theta / 4)), 1e-6);
  });
});

describe("rough coefficients", () => {
  it.each(["if(T < 0, 2.2, 0.6)", "k(T)"])("may jump, as %s does", (conductivity) => {
    // ∫k dT falls linearly from −22 to 7.8.
    const more = {
      mesh: { type: "rectangle", max: [1, 1], cells: [45, 3] },
      functions: {
        k: {
          table: [
            [-1e-3, 2.2],
            [1e-3, 0.6],
          ],
        },
      },
    };
    const problem = heat({ conductivity }, [temperature("xmin", -10), temperature("xmax", 13)], more);
    expectClose(at(problem, 0.4, 0.5), (-22 + 0.4 * 29.8) / 2.2, 5e-3);
  });

  it("do not lead past a pole to a negative concentration", () => {
    const uptake = scalar({ diffusion: 1, source: "-100*u/(0.01 + u)" }, [fixed("boundary", 1)]);
    expect(at(uptake, 0.5)).toBeCloseTo(0, 8);
  });
});

describe("continuation", () => {
  const continued = (parameter, from = 0) => ({ nonlinear: { continuation: { parameter, from } } });

  it("moves fixed values too", () => {
    const more = { parameters: { hot: 4, wall: "2*hot" }, analysis: continued("hot"), element: { order: 1 } };
    const u = at(scalar({ diffusion: "1 + u" }, [fixed("xmin", 0), fixed("xmax", "wall")], more), 0.5);
    expectClose(u + u ** 2 / 2, 20, 1e-8);
  });

  it("gets past a start that is degenerate", () => {
    const more = { parameters: { load: 8 / 3 }, analysis: continued("load") };
    expectClose(at(scalar({ diffusion: "u^2", source: "load" }, [fixed("boundary", 0)], more), 0.5), 1, 2e-3);
  });

  it("gets past a start at which nothing holds the body", () => {
    const loss = [{ type: "robin", on: "xmax", coefficient: "h" }];
    const more = { parameters: { h: 2 }, analysis: continued("h") };
    expectClose(at(scalar({ diffusion: "1 + u^2", source: 3 }, loss, more), 1), 1.5, 1e-8);
  });

  it("says where the solution turns back", () => {
    const { code, detail } = refusalOf(bratu(5, continued("load")));
    expect(code).toBe("not-converged");
    expectClose(Number(/load = ([\d.]+)/.exec(detail)[1]), 3.513830719, 1e-3);
    expect(refusalOf(bratu(5)).detail).toMatch(/Load steps took up \d/);
  });

  it("refuses a parameter that is unknown or shapes the mesh", () => {
    expect(refusalOf(bratu(1, continued("lode"))).detail).toMatch(/Did you mean "load"/);
    const stretched = { ...bratu(1, continued("load")), mesh: { type: "interval", max: "2*load", cells: 4 } };
    expect(refusalOf(stretched).detail).toMatch(/used at \/mesh\/max/);
  });
});

describe("faults of the problem", () => {
  it.each([
    [
      "at the start",
      heat({ conductivity: "1 - T/500" }, [temperature("boundary", 1000)]),
      /is -1 at .*, where T = 1000/,
    ],
    ["on the way", heat({ conductivity: "1 - T/500", source: 1e4 }, [temperature("boundary", 0)]), /where T = 50\d/],
    ["in degrees Celsius", heat({ conductivity: 50 }, [temperature("xmin", -10), radiation("xmax", 0)]), /kelvin/],
    [
      "with more heat taken than comes in",
      heat({ conductivity: 50, source: -1e3 }, [radiation("xmax", 300)]),
      /absolute zero/,
    ],
  ])("name the unknown %s", (_, problem, detail) =>
    expect(refusalOf(problem)).toMatchObject({ code: "invalid-material", detail: expect.stringMatching(detail) }),
  );

  it("include an emissivity or an ambient out of range", () => {
    expect(refusalOf(heat({ conductivity: 1 }, [radiation("xmax", 300, 1.2)])).pointer).toBe(
      "/conditions/0/emissivity",
    );
    expect(refusalOf(heat({ conductivity: 1 }, [radiation("xmax", -5)])).detail).toMatch(/kelvin/);
  });
});
