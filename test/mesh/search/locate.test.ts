import { afterEach, expect, test } from "vitest";
import { gaussRule } from "../../../src/element/quadrature.ts";
import { Arena } from "../../../src/kernels/arena.ts";
import { blockOf } from "../../../src/mesh/groups.ts";
import { Locator } from "../../../src/mesh/search/locate.ts";
import { build, MIXED_3D, mapped, unitGrid } from "../meshes.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const SECTOR = ["(1 + x)*cos(1.5*y)", "(1 + x)*sin(1.5*y)", "z + 0.2*x*y*z"];
const cellsAt = (mesh, point) => new Locator(mesh).locate(point).map(({ cell }) => cell);

function expectRoundTrips(mesh, tolerance) {
  const locator = new Locator(mesh);
  for (const cell of mesh.groups[0].members) {
    for (const reference of gaussRule(blockOf(mesh, cell).element.shape, 7).points.filter((_, q) => q % 3 === 0)) {
      const found = locator.locate(mapped(mesh, cell, reference));
      expect(found.map((location) => location.cell)).toEqual([cell]);
      expect(Math.hypot(...reference.map((x, axis) => x - found[0].reference[axis]))).toBeLessThan(tolerance);
    }
  }
}

test.each(["triangle", "quad", "tetrahedron", "wedge", "hexahedron"])(
  "points are found in curved %s cells",
  (shape) => {
    const spec = unitGrid(shape, 1);
    expectRoundTrips(build(arena, { ...spec, map: SECTOR.slice(0, spec.max.length) }, { order: 3 }), 1e-11);
  },
);

test.each([1, 2])("points are found in a distorted hybrid mesh of order %i, and at its apex", (order) => {
  const mesh = build(arena, { ...MIXED_3D, map: ["x + 0.2*x*y", "y + 0.1*z^2", "z + 0.2*x*y"] }, { order });
  expectRoundTrips(mesh, 1e-11);
  for (const depth of [1e-3, 1e-7])
    expect(cellsAt(mesh, mapped(mesh, 1, [depth / 3, depth / 2, 1 - depth]))).toEqual([1]);
  expect(cellsAt(mesh, mapped(mesh, 1, [0, 0, 1]))).toEqual([1, 3]);
});

test.each([
  ["1e7 + ", 1e-6],
  ["1e-40 * ", 1e-11],
  ["1e40 * ", 1e-11],
])("points are found in a mesh at %s x", (change, tolerance) => {
  expectRoundTrips(build(arena, { ...unitGrid("quad"), map: SECTOR.slice(0, 2).map((x) => change + x) }), tolerance);
});

test("points are found in very thin cells at a slant", () => {
  expectRoundTrips(build(arena, { ...unitGrid("triangle"), map: ["x - 1e-6*y", "x + 1e-6*y"] }, { order: 1 }), 1e-8);
});

test("a point on a facet or a vertex is in every cell that shares it", () => {
  expect(cellsAt(build(arena, unitGrid("line", 10)), [0.3])).toEqual([2, 3]);
  expect(cellsAt(build(arena, unitGrid("quad")), [0.5, 0.1])).toEqual([0, 1]);
  expect(cellsAt(build(arena, unitGrid("tetrahedron")), [0.5, 1 / 3, 0.5])).toHaveLength(24);
});

test("points are found on a curve in space, and not beside it", () => {
  const mesh = build(arena, { ...unitGrid("line", 8), map: ["cos(3*x)", "sin(3*x)", "x"] });
  expectRoundTrips(mesh, 1e-11);
  expect(cellsAt(mesh, [Math.cos(0.9), Math.sin(0.9), 0.3])).toEqual([2]);
  expect(cellsAt(mesh, [Math.cos(0.9), Math.sin(0.9), 0.32])).toEqual([]);
});

test("a straight boundary forgives the last digits and no more", () => {
  const mesh = build(arena, { type: "rectangle", max: [2 / 3, 1], cells: [2, 2] });
  expect(new Locator(mesh).locate([0.666667, 0.25])).toEqual([
    { cell: 1, reference: [expect.closeTo(1, 12), expect.closeTo(0.5, 12)] },
  ]);
  expect(cellsAt(mesh, [0.666667, 0.5])).toEqual([1, 3]);
  expect(cellsAt(mesh, [0.666667, 1.000001])).toEqual([3]);
  for (const point of [
    [0.667, 0.25],
    [0.67, 1.01],
    [5, 5],
    [1e308, 0],
  ])
    expect(cellsAt(mesh, point)).toEqual([]);
  expect(cellsAt(build(arena, unitGrid("line")), [1.000001])).toEqual([1]);
  expect(cellsAt(build(arena, unitGrid("line")), [1.001])).toEqual([]);
});

test.each([
  ["triangle", 1],
  ["quad", 2],
  ["tetrahedron", 1],
  ["hexahedron", 2],
])("points of the true curved boundary are found in %s cells of order %i", (shape, order) => {
  const spec = unitGrid(shape, 3);
  const locator = new Locator(build(arena, { ...spec, map: SECTOR.slice(0, spec.max.length) }, { order }));
  for (let angle = 0; angle <= 1.5; angle += 0.21) {
    const at = (radius) => [radius * Math.cos(angle), radius * Math.sin(angle), 0.4].slice(0, spec.max.length);
    expect([1, 2, 2.1, 0.9].map((radius) => locator.locate(at(radius)).length > 0)).toEqual([true, true, false, false]);
  }
});
