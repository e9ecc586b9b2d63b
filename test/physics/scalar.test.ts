import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { solve } from "../../src/solve.ts";
import { inlineOf, irregularMesh } from "../support/irregular.ts";
import { expectClose, integral, point, quantitiesOf, refusalOf, unitMesh } from "../support/problems.ts";

const zeroWalls = [{ type: "dirichlet", on: "boundary", value: 0 }];
const poisson = {
  physics: "scalar",
  mesh: unitMesh("quad", 4),
  materials: [{ diffusion: 1, source: 1 }],
  conditions: zeroWalls,
};

test("a quadratic is exact under a varying, unsymmetric tensor with drift, reaction and all three conditions", () => {
  // u = x² + xy; D = [[2 + x, 1], [0, 3]]; D∇u = ((2 + x)(2x + y) + x, 3x), whose divergence is 4x + y + 5.
  const problem = {
    physics: "scalar",
    mesh: {
      ...irregularMesh("triangle", 3),
      groups: { left: { facets: "near(x, 0)" }, top: { facets: "near(y, 1)" } },
    },
    element: { order: 2 },
    analysis: { convection: "galerkin" },
    parameters: { exact: "x^2 + x*y", outflow: "((2 + x)*(2*x + y) + x)*nx + 3*x*ny" },
    materials: [
      {
        diffusion: [
          ["2 + x", 1],
          [0, 3],
        ],
        velocity: ["y", -1],
        reaction: "-x",
        source: "-(4*x + y + 5) + y*(2*x + y) - x - x*exact",
      },
    ],
    conditions: [
      { type: "neumann", on: "boundary", value: "outflow" },
      { type: "robin", on: "top", coefficient: "1 + x", value: "(1 + x)*exact" },
      { type: "dirichlet", on: "left", value: "exact" },
    ],
  };
  expect(quantitiesOf(problem, { worst: { type: "max", of: "abs(u - exact)" } }).worst).toBeLessThan(1e-12);
});

test("a point source inside a cell is reciprocal, and all of it leaves through the walls", () => {
  const [a, b] = [
    [0.23, 0.61],
    [0.77, 0.35],
  ];
  const respond = (from, at) =>
    quantitiesOf(
      {
        ...poisson,
        materials: [{ diffusion: "1 + x" }],
        conditions: [...zeroWalls, { type: "pointSource", at: from, value: 5 }],
      },
      { u: point("u", ...at), inflow: { type: "reaction", on: "boundary" } },
    );
  expectClose(respond(a, b).u, respond(b, a).u, 1e-12);
  expectClose(respond(a, b).inflow, -5, 1e-12);
});

test("reactions balance the sources, for any element and any units", () => {
  const cases = fc.record({
    shapes: fc.constantFrom("line", "triangle", "quad and triangle", "tetrahedron", "hexahedron and wedge"),
    order: fc.integer({ min: 1, max: 3 }),
    length: fc.constantFrom(1e-9, 1, 1e6),
    conductivity: fc.constantFrom(1e-12, 1, 1e12),
  });
  const property = fc.property(cases, ({ shapes, order, length, conductivity }) => {
    const { points, cells } = irregularMesh(shapes, 2);
    const mesh = { type: "inline", points: points.map((at) => at.map((x) => x * length)), cells };
    const problem = {
      physics: "heat",
      mesh,
      element: { order },
      materials: [{ conductivity, source: `3*(x/${length})^2` }],
    };
    const conditions = [{ type: "temperature", on: "boundary", value: 0 }];
    const { power } = quantitiesOf({ ...problem, conditions }, { power: { type: "reaction", on: "boundary" } });
    expectClose(power, -(length ** points[0].length), 1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 12 });
});

test("a thickness that varies acts as the section of a bar", () => {
  const problem = {
    physics: "heat",
    mesh: unitMesh("quad", 16),
    thickness: "1 + x",
    materials: [{ conductivity: 2 }],
    conditions: [
      { type: "temperature", on: "xmin", value: 301 },
      { type: "temperature", on: "xmax", value: 300 },
    ],
  };
  const { power, volume } = quantitiesOf(problem, { power: { type: "reaction", on: "xmin" }, volume: integral(1) });
  expectClose(power, 2 / Math.LN2, 1e-6);
  expectClose(volume, 1.5, 1e-13);
});

test.each(["line", "triangle"])("a heated, cooled rod is exact on axisymmetric %s cells", (shape) => {
  // T = ambient + fR/2h + f(R² − r²)/4k
  const problem = {
    physics: "heat",
    mesh: unitMesh(shape, 2),
    model: "axisymmetric",
    materials: [{ conductivity: 2, source: 8 }],
    conditions: [{ type: "convection", on: "xmax", coefficient: 4, ambient: 20 }],
  };
  const found = quantitiesOf(problem, { peak: { type: "max", of: "T" }, loss: integral("flux_x*nx", "xmax") });
  expectClose(found.peak, 22, 1e-12);
  expectClose(found.loss, 8 * Math.PI, 1e-12);
});

test("later materials override key by key, and later fixed values override earlier ones", () => {
  const problem = {
    physics: "scalar",
    mesh: unitMesh("line", 4, { groups: { right: { cells: "x > 0.5" } } }),
    materials: [
      { diffusion: 1, source: 2 },
      { on: "right", diffusion: 4 },
    ],
    conditions: [
      { type: "dirichlet", on: "xmin", value: 9 },
      { type: "dirichlet", at: [0], value: 1 },
    ],
  };
  // D u' = 2(1 − x)
  expectClose(quantitiesOf(problem, { end: point("u", 1) }).end, 1 + 0.75 + 0.25 / 4, 1e-12);
});

describe("with nothing fixed", () => {
  test("each separate part gets its own solution of zero mean", () => {
    const { points, cells } = inlineOf(unitMesh("line", 16));
    const shifted = cells[0].nodes.map((nodes) => nodes.map((node) => node + points.length));
    const mesh = {
      type: "inline",
      points: [...points, ...points.map(([x]) => [x + 2])],
      cells: [...cells, { type: "line", nodes: shifted }],
    };
    const materials = [{ diffusion: 1, source: "pi^2*cos(pi*x)" }];
    const outputs = { quantities: { worst: { type: "max", of: "abs(u - cos(pi*x))" } } };
    const { quantities, warnings } = solve({ physics: "scalar", mesh, element: { order: 3 }, materials, outputs });
    expect(quantities.worst).toBeLessThan(1e-5);
    expect(warnings.filter((warning) => warning.includes("zero mean"))).toHaveLength(2);
  });

  test("with drift, it is the weighted loads that must balance", () => {
    const problem = (source) => ({
      physics: "scalar",
      mesh: unitMesh("line", 32),
      materials: [{ diffusion: 1, velocity: [2], source }],
    });
    const { end } = quantitiesOf(problem("pi^2*cos(pi*x) - 2*pi*sin(pi*x)"), { end: point("u", 0) });
    expectClose(end, 1, 1e-5);
    expect(refusalOf(problem("cos(pi*x)")).code).toBe("ill-posed");
  });

  test("loads that balance only on the true circle are accepted, and a true imbalance of 1% is not", () => {
    const ring = { type: "rectangle", min: [1, 0], max: [2, "pi/2"], cells: [6, 6], map: ["x*cos(y)", "x*sin(y)"] };
    const problem = (mesh, value) => ({
      physics: "scalar",
      mesh,
      element: { order: 1 },
      materials: [{ diffusion: 1, source: 4 }],
      conditions: [{ type: "neumann", on: "xmax", value }],
    });
    expect(solve(problem(ring, -3)).warnings.join()).toMatch(/out of balance by/);
    expect(refusalOf(problem(unitMesh("quad", 4), -4.04)).code).toBe("ill-posed");
  });

  test("a weak reaction holds the solution", () => {
    const problem = { ...poisson, materials: [{ diffusion: 1, reaction: 1e-6, source: 1 }], conditions: [] };
    expectClose(quantitiesOf(problem, { u: point("u", 0.3, 0.3) }).u, 1e6, 1e-6);
  });
});

describe("periodic sides", () => {
  const wave = (mesh, element) => ({
    physics: "scalar",
    mesh,
    element,
    parameters: { exact: "sin(2*pi*x + 1)*cos(2*pi*y + 2)" },
    materials: [{ diffusion: 1, source: "8*pi^2*exact" }],
    conditions: [
      { type: "periodic", on: "xmin", with: "xmax" },
      { type: "periodic", on: "ymax", with: "ymin" },
    ],
    outputs: { quantities: { worst: { type: "max", of: "abs(u - exact)" } } },
  });
  const groups = Object.fromEntries(
    ["x", "y"].flatMap((axis) => ["min", "max"].map((end, at) => [axis + end, { facets: `near(${axis}, ${at})` }])),
  );

  test.each(["lagrange", "hierarchical"])("in both directions, with the %s family", (family) => {
    const result = solve(wave({ ...irregularMesh("quad and triangle", 6), groups }, { family, order: 4 }));
    expect(result.quantities.worst).toBeLessThan(2e-3);
    expect(result.warnings.join()).not.toMatch(/meshed differently/);
  });

  test("that are meshed differently are interpolated, with a warning", () => {
    const result = solve(wave(unitMesh("quad", 16, { map: ["x", "y + 0.1*x*y*(1 - y)"] }), { order: 3 }));
    expect(result.quantities.worst).toBeLessThan(0.02);
    expect(result.warnings.join()).toMatch(/meshed differently/);
  });

  test("must be translates", () => {
    const conditions = [{ type: "periodic", on: "xmin", with: "ymin" }];
    expect(refusalOf({ ...poisson, conditions }).detail).toMatch(/translates/);
  });
});

describe("options that must not change the answer", () => {
  const problem = {
    physics: "scalar",
    mesh: unitMesh("triangle", 12),
    element: { order: 4 },
    materials: [{ diffusion: 1, velocity: [1, 0], source: "3*x^2*y - 6*x*y" }],
    conditions: [{ type: "dirichlet", on: "boundary", value: "x^3*y" }],
  };
  test.each([
    { element: { order: 4, condense: true } },
    { element: { order: 4, family: "hierarchical", condense: true }, solver: { method: "iterative" } },
    { element: { order: 4, quadrature: 12 } },
    { solver: { constraints: "penalty" } },
    { solver: { constraints: "penalty", method: "iterative" } },
    ...["multigrid", "incomplete", "jacobi"].map((preconditioner) => ({
      solver: { method: "iterative", preconditioner },
    })),
  ])("%j", (options) => {
    const quantities = { worst: { type: "max", of: "abs(u - x^3*y)" }, power: { type: "reaction", on: "boundary" } };
    const { worst, power } = quantitiesOf({ ...problem, ...options }, quantities);
    expect(worst).toBeLessThan(1e-6);
    expectClose(power, 1.5, 1e-5);
  });
});

test("nodal quadrature on linear cells gives the five-point stencil", () => {
  // One free node: 4u/h² + cu = f.
  const problem = { ...poisson, mesh: unitMesh("quad", 2), materials: [{ diffusion: 1, reaction: 3, source: 1 }] };
  const { u } = quantitiesOf({ ...problem, element: { order: 1, quadrature: "lobatto" } }, { u: point("u", 0.5, 0.5) });
  expectClose(u, 1 / 19, 1e-13);
});

test.each([
  [
    { materials: [{ diffusion: "x - 0.5" }] },
    "invalid-material",
    "/materials/0/diffusion",
    /positive, but is -0\.\d+ at \(0\.\d+, /,
  ],
  [
    {
      materials: [
        {
          diffusion: [
            [1, 2],
            [2, 1],
          ],
        },
      ],
    },
    "invalid-material",
    "/materials/0/diffusion",
    /every direction/,
  ],
  [
    {
      materials: [
        {
          diffusion: [
            [1, "3*x"],
            ["3*x", 1],
          ],
        },
      ],
    },
    "invalid-material",
    "/materials/0/diffusion",
    /every direction/,
  ],
  [{ materials: [{ diffusion: [1, 2, 3] }] }, "invalid-material", "/materials/0/diffusion", /list of 2/],
  [
    { materials: [{ diffusion: 1, source: "log(x - 0.5)" }] },
    "invalid-material",
    "/materials/0/source",
    /finite.*NaN at/,
  ],
  [{ materials: [{ source: 1 }] }, "invalid-material", "/materials/0", /no diffusion/],
  [{ materials: [{ on: "xmin", diffusion: 1 }] }, "unknown-group", "/materials/0/on", /cells are needed/],
  [
    { conditions: [{ type: "dirichlet", on: ["xmin", "ymim"], value: 0 }] },
    "unknown-group",
    "/conditions/0/on/1",
    /"ymin"\?/,
  ],
  [
    { conditions: [{ type: "dirichlet", on: "xmin", value: "1/x" }] },
    "invalid-problem",
    "/conditions/0/value",
    /Infinity at \(0, /,
  ],
  [{ conditions: [{ type: "dirichlet", on: "xmin", value: "u" }] }, "invalid-expression", "/conditions/0", /solution/],
  [
    { conditions: [{ type: "dirichlet", at: [0.1, 0.1], value: 0 }] },
    "invalid-problem",
    "/conditions/0/at",
    /\(0.125, 0.125\)/,
  ],
  [{ conditions: [{ type: "dirichlet", value: 0 }] }, "invalid-problem", "/conditions/0", /either/],
  [
    { conditions: [{ type: "pointSource", at: [0.5, 0.5], value: "nx" }] },
    "invalid-expression",
    "/conditions/0",
    /facets/,
  ],
  [{ conditions: [] }, "ill-posed", "/conditions", /free to shift u by any constant/],
  [{ model: "axisymmetric", mesh: unitMesh("quad", 2, { min: [-1, 0] }) }, "invalid-mesh", "/mesh", /radius/],
  [{ mesh: unitMesh("quad", 2, { max: [2, 1e300] }) }, "invalid-mesh", "/mesh", /other units/],
  [{ thickness: 2, mesh: unitMesh("line", 2) }, "invalid-problem", "/thickness", /plane 2D/],
  [{ outputs: { fields: ["flx"] } }, "invalid-problem", "/outputs/fields/0", /"flux"\?/],
  [
    { outputs: { quantities: { "a/b": integral("1/(u - u)") } } },
    "invalid-expression",
    "/outputs/quantities/a~1b",
    /Infinity/,
  ],
  [{ outputs: { quantities: { q: integral("nx") } } }, "invalid-expression", "/outputs/quantities/q/of", /facets/],
])("%j is refused", (change, code, pointer, detail) => {
  expect(refusalOf({ ...poisson, ...change })).toEqual({ code, pointer, detail: expect.stringMatching(detail) });
});

test("a cell that no material covers is named", () => {
  const mesh = unitMesh("line", 2, { groups: { left: { cells: "x < 0.5" } } });
  expect(refusalOf({ ...poisson, mesh, materials: [{ on: "left", diffusion: 1 }] }).detail).toMatch(
    /no diffusion for cell 1/,
  );
});

test("resonance is refused", () => {
  // The lowest eigenvalue of two linear cells is 12.
  const resonant = {
    ...poisson,
    mesh: unitMesh("line", 2),
    element: { order: 1 },
    materials: [{ diffusion: 1, reaction: -12, source: 1 }],
  };
  expect(refusalOf(resonant).code).toBe("ill-posed");
});

test.each(["x < 0.5", "x <= 0.5"])("a diffusion that steps between cells at %s has each cell's own value", (side) => {
  const problem = {
    ...poisson,
    materials: [{ diffusion: `if(${side}, 1, 3)` }],
    conditions: [{ type: "dirichlet", on: ["xmin", "xmax"], value: "x" }],
  };
  const [least, most] = ["min", "max"].map((type) => ({ type, of: "flux_x" }));
  const fluxes = quantitiesOf(problem, { least, most, between: point("flux_x", 0.5, 0.5) });
  for (const flux of Object.values(fluxes)) expectClose(flux, -1.5, 1e-9);
});

test("a source narrower than a cell is warned of, and one that ends on the sides of cells is not", () => {
  const warningsOf = (source) =>
    solve({ ...poisson, mesh: unitMesh("line", 5), materials: [{ diffusion: 1, source }] }).warnings;
  expect(warningsOf("if(x > 0.52 && x < 0.56, 25, 0)").join()).toMatch(/integrated only roughly/);
  expect(warningsOf("if(x > 0.4 && x < 0.6, 5, 0)")).toEqual([]);
  expect(warningsOf("exp(x)*sin(3*x)")).toEqual([]);
});
