import { expect, test } from "vitest";
import { integral, point, quantitiesOf, SHAPES, unitMesh } from "../support/problems.ts";

const closeTo = (values) => Object.fromEntries(Object.entries(values).map(([k, v]) => [k, expect.closeTo(v, 9)]));

test.each([
  ["line", {}],
  ["triangle", {}],
  ["triangle", { order: 8 }],
  ["quad", { order: 3, family: "serendipity" }],
  ["tetrahedron", { order: 3 }],
  ["wedge", {}],
  ["hexahedron", { order: 2, family: "serendipity" }],
])("a condition or quantity on facets of %s %o sees their plane's coordinate exactly", (shape, element) => {
  // The map keeps the sides in their planes, and bends the cells of a given order.
  const map = ["0.7*x", "order" in element ? "y + 0.3*x*y*(1 - y)" : "y", "z"].slice(0, SHAPES[shape]);
  const problem = {
    physics: "scalar",
    mesh: unitMesh(shape, 2, { map }),
    element,
    materials: [{ diffusion: 1 }],
    conditions: [
      { type: "dirichlet", on: "xmin", value: 0 },
      { type: "neumann", on: "xmax", value: "x == 0.7" },
    ],
  };
  const quantities = {
    held: { type: "reaction", on: "xmin" },
    on: integral("x >= 0.7", "xmax"),
    past: integral("x > 0.7", "xmax"),
    least: { type: "min", of: "x == 0.7", on: "xmax" },
    at: point("x == 0.1", ...[0.1, 0.3, 0.6].slice(0, SHAPES[shape])),
  };
  expect(quantitiesOf(problem, quantities)).toEqual(closeTo({ held: -1, on: 1, past: 0, least: 1, at: 1 }));
});

test.each(["quad", "triangle"])("a material or thickness that steps on a facet is read within the %s", (shape) => {
  // Two layers in series carry 6 · 2: the flux is 12 through a thickness of 1, and then 6 through one of 2.
  const problem = {
    physics: "heat",
    mesh: unitMesh(shape, 2),
    thickness: "1 + floor(2*x)",
    materials: [{ conductivity: "ceil(2*x)^2 + floor(2*x)" }],
    conditions: [
      { type: "temperature", on: "xmin", value: 0 },
      { type: "heatFlux", on: "xmax", value: "3*floor(2*x)" },
    ],
  };
  const quantities = {
    end: point("T", 1, 0.5),
    left: integral("flux_x", "xmin"),
    right: integral("flux_x * (x >= 1)", "xmax"),
    most: { type: "max", of: "flux_x * (x >= 1)", on: "xmax" },
  };
  expect(quantitiesOf(problem, quantities)).toEqual(closeTo({ end: 6 + 0.6, left: -12, right: -12, most: -6 }));
});
