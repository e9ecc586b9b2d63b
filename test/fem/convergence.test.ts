import { describe, expect, test } from "vitest";
import { dimensionOf, irregularMesh } from "../support/irregular.ts";
import { integral, quantitiesOf, SHAPES, unitMesh } from "../support/problems.ts";

const AXES = ["x", "y", "z"];
const WAVE = [2.5, -1.7, 1.3];

/** The L2 and H1 errors for u = sin(k·x + 1), which solves −Δu = |k|²u. Some of the boundary has its flux given. */
function errors(mesh, element, dimension) {
  // High orders get shorter waves, to stay clear of rounding.
  const k = WAVE.slice(0, dimension).map((value) => value * Math.max(1, (element.order - 4) * (dimension > 1 ? 1 : 2)));
  const along = (names) => k.map((value, axis) => `${value}*${names}${AXES[axis]}`).join(" + ");
  const problem = {
    physics: "scalar",
    mesh: { ...mesh, groups: { held: { facets: "x < 0.6" } } },
    element,
    parameters: { phase: `${along("")} + 1` },
    materials: [{ diffusion: 1, source: `${Math.hypot(...k) ** 2}*sin(phase)` }],
    conditions: [
      { type: "neumann", on: "boundary", value: `(${along("n")})*cos(phase)` },
      { type: "dirichlet", on: "held", value: "sin(phase)" },
    ],
    solver: { method: "direct" },
  };
  const slopes = k.map((value, axis) => `(u_${AXES[axis]} - ${value}*cos(phase))^2`).join(" + ");
  const { l2, h1 } = quantitiesOf(problem, { l2: integral("(u - sin(phase))^2"), h1: integral(slopes) });
  return [l2, h1].map(Math.sqrt);
}

function expectOrders(meshWith, element, dimension) {
  const { order } = element;
  const n = [0, [16, 8, 8, 8, 8, 8, 8, 8], [12, 8, 6, 6, 4, 4, 4, 4], [6, 4, 2, 2]][dimension][order - 1];
  const [coarse, fine] = [n, 2 * n].map((cells) => errors(meshWith(cells), element, dimension));
  const [l2, h1] = coarse.map((error, k) => Math.log2(error / fine[k]));
  // The coarse meshes of the high orders are barely in the asymptotic range.
  const slack = order === 8 ? 0.9 : order > 3 || n === 2 ? 0.45 : 0.2;
  expect(l2).toBeGreaterThan(order + 1 - slack);
  expect(h1).toBeGreaterThan(order - slack);
}

const upTo = (highest, family, ...shapes) =>
  shapes.flatMap((shape) => Array.from({ length: highest }, (_, k) => [shape, family, k + 1]));
const beyondLinear = (...args) => upTo(...args).filter(([, , order]) => order > 1);

// A mixed mesh has the order of its poorer shape, so it proves both.
const ELEMENTS = [
  ...upTo(8, "lagrange", "line", "quad and triangle"),
  ...upTo(4, "lagrange", "tetrahedron", "hexahedron and wedge"),
  ...upTo(2, "lagrange", "hexahedron and pyramid"),
  ...beyondLinear(3, "serendipity", "quad and triangle"),
  ...beyondLinear(2, "serendipity", "hexahedron and wedge", "hexahedron and pyramid"),
  ...beyondLinear(8, "hierarchical", "line", "quad and triangle"),
];

const meshes = new Map();

function meshOf(shapes, n) {
  if (!meshes.has(shapes + n)) meshes.set(shapes + n, irregularMesh(shapes, n));
  return meshes.get(shapes + n);
}

describe("on distorted meshes with shuffled numbering", () => {
  test.each(ELEMENTS)("%s, %s of order %d: p + 1 in L2 and p in H1", (shapes, family, order) => {
    expectOrders((n) => meshOf(shapes, n), { family, order }, dimensionOf(shapes));
  });

  test.each(ELEMENTS)("%s, %s of order %d passes the patch test", (shapes, family, order) => {
    const exact = ["1 + 2*x", "1 + 2*x - 3*y", "1 + 2*x - 3*y + z"][dimensionOf(shapes) - 1];
    const problem = {
      physics: "scalar",
      mesh: meshOf(shapes, 2),
      element: { family, order },
      materials: [{ diffusion: 3 }],
      conditions: [{ type: "dirichlet", on: "boundary", value: exact }],
    };
    const { worst } = quantitiesOf(problem, { worst: { type: "max", of: `abs(u - (${exact})) + abs(flux_x + 6)` } });
    expect(worst).toBeLessThan(1e-9);
  });
});

describe("on curved cells", () => {
  const BENT = [
    ["x + 0.2*x^2"],
    ["x + 0.1*sin(2*y)", "y*(1 + 0.2*x^2)"],
    ["x + 0.1*sin(2*y)", "y + 0.1*z^2", "z*(1 + 0.2*x)"],
  ];
  const bent = (shape) => (n) => unitMesh(shape, n, { map: BENT[SHAPES[shape] - 1] });

  test.each(beyondLinear(3, "lagrange", ...Object.keys(SHAPES)))(
    "%s, %s of order %d keeps its order",
    (shape, family, order) => {
      expectOrders(bent(shape), { family, order }, SHAPES[shape]);
    },
  );

  test.each([
    [1, 2],
    [2, 3],
    [3, 1],
  ])("a field of order %d keeps its order on cells of order %d", (order, geometryOrder) => {
    expectOrders(bent("triangle"), { order, geometryOrder }, 2);
  });
});
