import { describe, expect, test } from "vitest";
import { STANDALONE, solve, validate } from "../../src/solve.ts";
import { expectClose, integral, refusalOf, unitMesh } from "../support/problems.ts";
import { corner, DISC, diffusion, effectivity, estimated, trueError, waves } from "./problems.ts";

function expectNearOne(ratio, factor = 1.4) {
  expect(ratio).toBeGreaterThan(1 / factor);
  expect(ratio).toBeLessThan(factor);
}

const STEEL = { youngsModulus: 2e11, poissonsRatio: 0.3, density: 7800 };
const disc = (conditions, material = {}) => ({
  physics: "elasticity",
  model: "planeStress",
  mesh: DISC,
  materials: [{ ...STEEL, ...material }],
  conditions,
  outputs: { fields: [] },
});

describe("the estimate is near the true error", () => {
  test.each([
    ["line", 4, [1, 3, 8]],
    ["triangle", 3, [2, 5]],
    ["quad", 3, [2, 5]],
    ["tetrahedron", 2, [1, 3]],
    ["wedge", 2, [1, 2]],
    ["hexahedron", 2, [1, 2]],
  ])("on %s cells", (shape, cells, orders) => {
    for (const order of orders) expectNearOne(effectivity(waves(shape, cells), order));
  });

  test.each(["line", "triangle", "quad"])("on one division of %s cells, for even and odd solutions", (shape) => {
    for (const order of [1, 2, 3])
      for (const count of [1, 2]) expectNearOne(effectivity(waves(shape, 1, count), order));
  });

  test("on a large mesh that is one cell thick", () => {
    const mesh = { type: "rectangle", max: [1000, 1], cells: [4000, 1] };
    const problem = diffusion(mesh, { u: 0, gradient: [0, "pi*cos(pi*y)"], source: "pi^2*sin(pi*y)" });
    problem.conditions[0].on = ["ymin", "ymax"];
    expectNearOne(effectivity(problem, 2));
  });

  test.each([1, 3, 8])("at a re-entrant corner, at order %i", (order) => {
    expectNearOne(effectivity(corner(), order));
  });

  test.each([1e-6, 1e6])("round an inclusion of contrast %d", (contrast) => {
    const [inner, dipole] = [2 / (1 + contrast), (0.25 * (1 - contrast)) / (1 + contrast)];
    const rr = "(x^2 + y^2)";
    const quantities = {
      outside: integral(`(u_x - 1 - ${dipole}*(y^2 - x^2)/${rr}^2)^2 + (u_y + ${dipole}*2*x*y/${rr}^2)^2`, "matrix"),
      inside: integral(`${contrast} * ((u_x - ${inner})^2 + u_y^2)`, "core"),
      norm: integral("-flux_x*u_x - flux_y*u_y"),
    };
    const circle = (name, radius) => ({ name, outline: { circle: { center: [0, 0], radius } } });
    const problem = {
      physics: "scalar",
      mesh: { type: "planar", size: 0.4, regions: [circle("matrix", 1.5), circle("core", 0.5)] },
      materials: [{ diffusion: 1 }, { on: "core", diffusion: contrast }],
      conditions: [{ type: "dirichlet", on: "boundary", value: `x * (1 + ${dipole}/${rr})` }],
      outputs: { fields: [], quantities },
    };
    for (const order of [1, 3]) {
      const { errorEstimate, quantities: q } = estimated(problem, order);
      expectNearOne(errorEstimate / trueError({ error: q.outside + q.inside, norm: q.norm }));
    }
  });

  test.each(["auto", "upwind"])("in a boundary layer, with the convection %s", (convection) => {
    const layer = {
      u: "exp(50*(x - 1))",
      gradient: ["50*exp(50*(x - 1))"],
      materials: [{ diffusion: 1, velocity: [50] }],
    };
    expectNearOne(effectivity({ ...diffusion(unitMesh("line", 20), layer), analysis: { convection } }, 1));
  });

  test.each([1, 2])("where conductivity is T, at order %i", (order) => {
    const slope = "1.5 / sqrt(1 + 3*x)";
    const problem = {
      physics: "heat",
      mesh: unitMesh("quad", 3),
      materials: [{ conductivity: "T" }],
      conditions: [{ type: "temperature", on: ["xmin", "xmax"], value: "1 + x" }],
      outputs: { fields: [], quantities: { error: integral(`T * (T_x - ${slope})^2`), norm: integral("T * T_x^2") } },
    };
    expectNearOne(effectivity(problem, order));
  });

  test.each([1, 2, 3])("in Lamé's axisymmetric cylinder, at order %i", (order) => {
    // Radii 1 and 2, ν = 0 and unit pressure give u = (r + 4/r) / 3E inside, and the energy is half the work.
    const problem = {
      physics: "elasticity",
      model: "axisymmetric",
      mesh: { type: "rectangle", min: [1, 0], max: [2, 1], cells: [2, 2] },
      materials: [{ youngsModulus: 1, poissonsRatio: 0 }],
      conditions: [
        { type: "pressure", on: "xmin", value: 1 },
        { type: "roller", on: "ymin" },
      ],
      outputs: { fields: [], quantities: { energy: { type: "energy" } } },
    };
    const { errorEstimate, quantities } = estimated(problem, order);
    expectNearOne(errorEstimate / Math.sqrt(1 + quantities.energy / ((5 * Math.PI) / 3)));
  });
});

describe("modes", () => {
  const membrane = (mesh, analysis, more = {}) => ({
    physics: "scalar",
    mesh,
    materials: [{ diffusion: 1, mass: 1 }],
    analysis: { type: "modal", ...analysis },
    outputs: { fields: [] },
    ...more,
  });

  test.each([1, 2, 3])("with zero and repeated eigenvalues, at order %i", (order) => {
    const { modes, errorEstimate } = estimated(membrane(unitMesh("quad", 4), { modes: 5 }), order);
    expect(modes[0].errorEstimate).toBe(0);
    for (const [k, waves] of [1, 1, 2, 4].entries()) {
      const { eigenvalue, errorEstimate } = modes[k + 1];
      expectNearOne(errorEstimate / Math.sqrt(eigenvalue / (waves * Math.PI ** 2) - 1));
    }
    expect(errorEstimate).toBe(modes[4].errorEstimate);
  });

  test("near a frequency", () => {
    const [mode] = estimated(membrane(unitMesh("line", 40), { modes: 1, near: 2.5 }), 2).modes;
    expectNearOne(mode.errorEstimate / Math.sqrt(mode.eigenvalue / (5 * Math.PI) ** 2 - 1));
  });

  test("a mesh that misses the lowest mode is not trusted", () => {
    // Linear cells lock in bending, so that the axial mode, which they get right, seems the lowest.
    const strip = { type: "rectangle", max: [1000, 1], cells: [2, 1] };
    const problem = {
      ...disc([
        { type: "roller", on: "xmin" },
        { type: "displacement", on: ["xmin", "xmax"], value: [null, 0] },
      ]),
      mesh: strip,
    };
    expect(estimated({ ...problem, analysis: { type: "modal", modes: 1 } }, 1).errorEstimate).toBeGreaterThan(0.7);
  });

  test("rigid motions have no error, and the others have", () => {
    const { modes } = estimated({ ...disc([]), analysis: { type: "modal", modes: 4 } }, 2);
    expect(modes.map(({ errorEstimate }) => errorEstimate > 0)).toEqual([false, false, false, true]);
  });
});

test.each([
  ["zero", disc([{ type: "displacement", on: "boundary", value: [0, 0] }])],
  ["a rigid motion", disc([{ type: "displacement", on: "boundary", value: ["1 - y", "x"] }])],
  ["a uniform strain of a free body", disc([{ type: "pressure", on: "boundary", value: 1e6 }])],
  [
    "stress without motion",
    disc([{ type: "displacement", on: "boundary", value: [0, 0] }], { thermalExpansion: 1e-5, temperatureChange: 100 }),
  ],
  [
    "a constant",
    {
      physics: "heat",
      mesh: unitMesh("quad", 3),
      materials: [{ conductivity: 3 }],
      conditions: [{ type: "convection", on: "xmin", coefficient: 0.1, ambient: 300 }],
    },
  ],
])("a solution that is %s has no error", (_, problem) => {
  for (const order of [1, 2]) expect(estimated(problem, order).errorEstimate).toBeLessThan(1e-9);
});

test("the estimate depends neither on units nor on the zero of temperature", () => {
  const fin = (length, power, zero) => ({
    physics: "heat",
    mesh: { type: "rectangle", max: [length, length], cells: [3, 3] },
    materials: [{ conductivity: power / length }],
    conditions: [
      { type: "temperature", on: "xmin", value: zero + 1 },
      { type: "convection", on: "ymax", coefficient: (2 * power) / length ** 2, ambient: zero },
    ],
  });
  const plain = estimated(fin(1, 1, 0)).errorEstimate;
  for (const units of [
    [1e-9, 1e12, 0],
    [1e6, 1e-12, 273.15],
  ])
    expectClose(estimated(fin(...units)).errorEstimate, plain, 1e-8);
});

test("the field by cell adds up to the estimate, and is largest at the corner", () => {
  const { fields, mesh, errorEstimate } = solve({ ...corner(), outputs: { fields: ["errorEstimate"] } });
  const { location, values } = fields.errorEstimate;
  expect(location).toBe("cell");
  expectClose(Math.hypot(...values), errorEstimate, 1e-12);
  const worst = mesh.cells[0].nodes[values.indexOf(Math.max(...values))];
  expect(worst.map((node) => Math.hypot(...mesh.points[node]))).toContain(0);
});

test("a point source is warned of, but not on a line", () => {
  const warningsOn = (shape, at) => {
    const problem = waves(shape, 2);
    problem.conditions.push({ type: "pointSource", at, value: 1 });
    return estimated(problem).warnings;
  };
  expect(warningsOn("quad", [0.5, 0.5])).toEqual([expect.stringContaining("infinite energy")]);
  expect(warningsOn("line", [0.5])).toEqual([]);
});

test("what cannot be estimated is refused, also by validation", () => {
  const asking = (problem) => ({ ...problem, outputs: { errorEstimate: true } });
  const line = waves("line", 2);
  const problems = [
    { ...line, materials: [{ diffusion: 1, capacity: 1 }], analysis: { type: "transient", end: 1, step: 1 } },
    { ...line, materials: [{ diffusion: 0, velocity: [1] }] },
    { physics: "torsion", mesh: DISC, materials: [{ shearModulus: 1 }] },
  ];
  for (const problem of problems.map(asking)) {
    expect(refusalOf(problem)).toMatchObject({ code: "invalid-problem", pointer: "/outputs/errorEstimate" });
    expect(() => validate(problem, STANDALONE)).toThrow(refusalOf(problem).detail);
  }
});
