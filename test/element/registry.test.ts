import { describe, expect, test } from "vitest";
import { elementOfType, typeOfElement } from "../../src/element/cellTypes.ts";
import { tuples } from "../../src/element/lattice.ts";
import { gaussRule } from "../../src/element/quadrature.ts";
import { getElement, highestOrder } from "../../src/element/registry.ts";
import { areaVector, SHAPES } from "../../src/element/shapes.ts";
import { dot } from "../../src/element/vectors.ts";
import { facetRule } from "./facetRule.ts";

const everyElement = Object.values(SHAPES)
  .slice(1)
  .flatMap(({ name }) =>
    ["lagrange", "serendipity", "hierarchical", "spectral"].flatMap((family) =>
      Array.from({ length: highestOrder(name, family) }, (_, i) => getElement(name, family, i + 1)),
    ),
  );

const row = (table, index, size) => table.subarray(index * size, (index + 1) * size);

function monomialDerivative(powers, axes, point) {
  if (axes.length === 0) return point.reduce((product, x, axis) => product * x ** powers[axis], 1);
  const [axis, ...rest] = axes;
  return powers[axis] && powers[axis] * monomialDerivative(powers.with(axis, powers[axis] - 1), rest, point);
}

describe.each([...new Set(everyElement)])("the $family $shape.name of order $order", (base) => {
  const element = base.oriented?.(5) ?? base;
  const { shape, order, nodes, interpolation } = element;
  const size = nodes.length;

  test("reproduces its polynomials and their derivatives", () => {
    const points = [...gaussRule(shape, 2).points, ...shape.vertices];
    const monomials = tuples(shape.dimension, 0, order).filter((powers) => powers.reduce((a, b) => a + b) <= order);
    let worst = 0;
    for (const axes of [0, 1, 2].flatMap((count) => tuples(count, 0, shape.dimension - 1))) {
      const table = element.tabulate(points, axes);
      for (const powers of monomials) {
        const values = nodes.map((node) => monomialDerivative(powers, [], node));
        const coefficients = interpolation ? values.map((_, i) => dot(row(interpolation, i, size), values)) : values;
        for (const [q, point] of points.entries()) {
          const error = dot(row(table, q, size), coefficients) - monomialDerivative(powers, axes, point);
          worst = Math.max(worst, Math.abs(error) / 1000 ** axes.length);
        }
      }
    }
    expect(worst).toBeLessThan(1e-11);
  });

  test("has derivatives that match differences", () => {
    const step = 1e-6;
    const point = [0.21, 0.33, 0.17].slice(0, shape.dimension);
    for (const [axis, ...rest] of [1, 2].flatMap((count) => tuples(count, 0, shape.dimension - 1))) {
      const around = element.tabulate(
        [point.with(axis, point[axis] + step), point.with(axis, point[axis] - step)],
        rest,
      );
      const errors = element
        .tabulate([point], [axis, ...rest])
        .map((x, i) => x - (around[i] - around[size + i]) / (2 * step));
      expect(Math.hypot(...errors)).toBeLessThan(1e-5);
    }
  });

  test("is felt on a facet only through the nodes there", () => {
    for (const facet of shape.normals.keys()) {
      const on = element.nodesOn(shape.dimension - 1, facet);
      const table = element.tabulate(facetRule(shape, facet, 5).points, []);
      expect(table.every((value, at) => on.includes(at % size) || Math.abs(value) < 1e-12)).toBe(true);
      for (const i of interpolation ? on : [])
        expect(row(interpolation, i, size).every((weight, node) => on.includes(node) || weight === 0)).toBe(true);
    }
  });
});

test("hierarchical functions on a line have orthogonal derivatives", () => {
  const { points, weights } = gaussRule("line", 14);
  const slopes = getElement("line", "hierarchical", 8).tabulate(points, [0]);
  for (const [i, j] of tuples(2, 2, 8)) {
    const product = weights.reduce((sum, weight, q) => sum + weight * slopes[9 * q + i] * slopes[9 * q + j], 0);
    expect(product).toBeCloseTo(i === j ? 2 : 0, 12);
  }
});

test("the trunk space has the sizes that Szabó and Babuška give", () => {
  const sizes = [1, 2, 3, 4, 5, 6, 7, 8].map((order) => getElement("quad", "hierarchical", order).nodes.length);
  expect(sizes).toEqual([4, 8, 12, 17, 23, 30, 38, 47]);
});

// The parametric coordinates that VTK 9.1 reports, times the order; its pyramid is a collapsed cube, and ours is not.
test.each([
  ["triangle21", "00 50 05 10 20 30 40 41 32 23 14 04 03 02 01 11 31 13 21 22 12"],
  ["quad16", "00 30 33 03 10 20 31 32 13 23 01 02 11 21 12 22"],
  ["pyramid13", "000 200 220 020 002 100 210 120 010 001 101 111 011"],
  ["wedge18", "000 200 020 002 202 022 100 110 010 102 112 012 001 201 021 101 111 011"],
  [
    "hexahedron27",
    "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111",
  ],
  [
    "tetra35",
    "000 400 040 004 100 200 300 310 220 130 030 020 010 001 002 003 301 202 103 031 022 013 101 201 102 121 112 211 011 012 021 110 120 210 111",
  ],
  [
    "hexahedron64",
    "000 300 330 030 003 303 333 033 100 200 310 320 130 230 010 020 103 203 313 323 133 233 013 023 001 002 301 302 331 332 031 032 011 021 012 022 311 321 312 322 101 201 102 202 131 231 132 232 110 210 120 220 113 213 123 223 111 211 121 221 112 212 122 222",
  ],
  [
    "wedge75",
    "000 400 040 004 404 044 100 200 300 310 220 130 030 020 010 104 204 304 314 224 134 034 024 014 001 002 003 401 402 403 041 042 043 110 210 120 114 214 124 101 201 301 102 202 302 103 203 303 311 221 131 312 222 132 313 223 133 031 021 011 032 022 012 033 023 013 111 211 121 112 212 122 113 213 123",
  ],
])("%s has its nodes in VTK's order", (type, expected) => {
  const { nodes, order } = elementOfType(type);
  expect(nodes.map((node) => node.map((x) => Math.round(x * order)).join("")).join(" ")).toBe(expected);
});

test("cell types and elements name each other", () => {
  for (const type of [
    "vertex",
    "line3",
    "quad8",
    "quad12",
    "tetra",
    "wedge15",
    "pyramid14",
    "hexahedron20",
    "hexahedron64",
  ])
    expect(typeOfElement(elementOfType(type))).toBe(type);
  for (const type of ["", "quad7", "constructor", "tetrahedron"]) expect(elementOfType(type)).toBeUndefined();
});

test.each(["pyramid", "pyramid13", "pyramid14"])("a distorted %s passes the patch test under its mass rule", (type) => {
  const { shape, order, nodes, tabulate } = elementOfType(type);
  const coordinates = [
    [0, 1.2, 0.9, -0.1, 0.4],
    [0, 0.1, 1.4, 0.8, 0.5],
    [0, 0.2, -0.1, 0.1, 1],
  ];
  const linear = elementOfType("pyramid");
  // The patch test asks that ∫ ∂φ/∂x = ∮ φ n_x. The cofactors ∇y × ∇z carry both sides to the reference cell.
  const cofactors = (at) => {
    const [y, z] = coordinates
      .slice(1)
      .map((values) => [0, 1, 2].map((axis) => dot(values, linear.tabulate([at], [axis]))));
    return areaVector([[0, 0, 0], y, z]);
  };
  const integrate = ({ points, weights }, integrand) => dot(weights, points.map(integrand));
  for (const i of nodes.keys()) {
    const inside = integrate(gaussRule(shape, 2 * order), (at) =>
      dot(
        cofactors(at),
        [0, 1, 2].map((axis) => tabulate([at], [axis])[i]),
      ),
    );
    const fluxes = shape.normals.map((normal, facet) =>
      integrate(facetRule(shape, facet, 8), (at) => tabulate([at], [])[i] * dot(cofactors(at), normal)),
    );
    expect(inside).toBeCloseTo(
      fluxes.reduce((a, b) => a + b),
      13,
    );
  }
});
