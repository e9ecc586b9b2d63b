import { afterEach, describe, expect, test } from "vitest";
import { typeOfElement } from "../../src/element/cellTypes.ts";
import { Arena } from "../../src/kernels/arena.ts";
import { heap } from "../../src/kernels/heap.ts";
import { buildMesh } from "../../src/mesh/build.ts";
import { boundaryOf, findGroups, nodesOfEntity, pointOf } from "../../src/mesh/groups.ts";
import { randomStream } from "../support/irregular.ts";
import {
  build,
  contextWith,
  estimateMesh,
  faultOf,
  MIXED_3D,
  measure,
  shuffled,
  signedVolume,
  unitGrid,
} from "./meshes.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const ANNULUS = { type: "rectangle", min: [1, 0], max: [2, "pi/2"], map: ["x*cos(y)", "x*sin(y)"] };

describe.each(["line", "triangle", "quad", "tetrahedron", "wedge", "hexahedron"])("a grid of %s cells", (shape) => {
  test("fills its box with positive cells, and names its sides", () => {
    const mesh = build(arena, unitGrid(shape));
    expect(measure(mesh, "domain")).toBeCloseTo(1, 12);
    expect(mesh.groups[0].members.every((cell) => signedVolume(mesh, cell) > 0)).toBe(true);
    for (const [i, { names, members }] of mesh.groups.slice(2).entries()) {
      const nodes = [...members].flatMap((facet) => nodesOfEntity(mesh, mesh.dimension - 1, facet));
      expect(names).toEqual(["xyz"[i >> 1] + ["min", "max"][i & 1]]);
      expect(nodes.every((node) => pointOf(mesh, node)[i >> 1] === (i & 1))).toBe(true);
      expect(measure(mesh, names[0])).toBeCloseTo(1, 12);
    }
  });

  test("passes the checks of a given mesh, with the same boundary", () => {
    const mesh = build(arena, { ...unitGrid(shape), refine: 1 }, { order: 3 });
    const checked = build(arena, shuffled(mesh, randomStream(1)));
    expect(boundaryOf(checked).members).toEqual(boundaryOf(mesh).members);
    expect(checked.blocks[0].nonAffine).toBeUndefined();
  });

  test("is estimated exactly", () => {
    for (const element of [{ order: 1 }, { order: 4 }, { family: "serendipity" }, { order: 1, geometryOrder: 3 }]) {
      const spec = { ...unitGrid(shape), refine: 1 };
      const { cellCount, pointCount } = build(arena, spec, element);
      expect(estimateMesh(spec, element)).toMatchObject({ cellCount, pointCount });
    }
  });
});

test.each([1, 2, 3])("cells of geometry order %i approach a mapped area at their order", (geometryOrder) => {
  const [coarse, fine] = [4, 8].map((n) => {
    const mesh = build(arena, { ...ANNULUS, cells: [1, n] }, { order: 3, geometryOrder });
    return Math.abs(measure(mesh, "domain") - (3 * Math.PI) / 4);
  });
  expect(Math.log2(coarse / fine)).toBeGreaterThan(geometryOrder + 0.9);
});

test.each([
  ["serendipity", {}, "quad8", "serendipity 2"],
  ["serendipity", { family: "lagrange" }, "quad9", "lagrange 2"],
  ["serendipity", { order: 1 }, "quad8", "lagrange 1"],
  ["serendipity", { order: 1, geometryOrder: 1 }, "quad", "lagrange 1"],
  ["serendipity", { order: 3 }, "quad12", "serendipity 3"],
  ["serendipity", { order: 4 }, "quad25", "lagrange 4"],
  ["lagrange", { family: "serendipity" }, "quad9", "serendipity 2"],
  ["lagrange", { family: "serendipity", geometryOrder: 1 }, "quad8", "serendipity 2"],
  ["lagrange", { family: "hierarchical", order: 5 }, "quad36", "hierarchical 5"],
])("quadratic %s cells with the element %j become %s", (family, element, type, field) => {
  const spec = shuffled(build(arena, unitGrid("quad"), { family }), randomStream(2));
  const { mesh, fieldElements } = buildMesh(spec, contextWith({ element }), arena);
  expect(typeOfElement(mesh.blocks[0].element)).toBe(type);
  expect(`${fieldElements[0].family} ${fieldElements[0].order}`).toBe(field);
});

test("raising the order keeps the given points first and in order", () => {
  const serendipity = build(arena, MIXED_3D, { family: "serendipity", order: 2 });
  expect(serendipity.blocks.map(({ element }) => typeOfElement(element))).toEqual([
    "hexahedron20",
    "pyramid13",
    "wedge15",
    "tetra10",
  ]);
  const spec = shuffled(serendipity, randomStream(3));
  const mesh = build(arena, spec, { family: "lagrange" });
  expect(mesh.pointCount).toBe(spec.points.length + 9);
  expect([...mesh.points.subarray(0, 3 * spec.points.length)]).toEqual(spec.points.flat());
});

test("an interval gains a vertex where one is wanted, and no sliver", () => {
  const pointsWith = (nodesAt, spec) => [
    ...build(arena, { ...unitGrid("line", 3), ...spec }, { order: 1 }, { nodesAt }).points,
  ];
  expect(pointsWith([0.5, 7, 0.5, 0, 1])).toEqual([0, 1 / 3, 0.5, 2 / 3, 1]);
  expect(pointsWith([0.333333, 0.666667, 0.9999999])).toEqual([0, 0.333333, 0.666667, 1]);
  expect(pointsWith([-0.25, 3], { map: ["-x^2"] })).toEqual(
    [0, 1 / 9, 1 / 4, 4 / 9, 1].map((x) => expect.closeTo(-x, 14)),
  );
});

test("conditions select cells, outer facets and nodes on the final coordinates", () => {
  const groups = {
    left: { cells: "x < 1" },
    xmin: { facets: "near(y, 0) && x <= 1" },
    middle: { nodes: "near(x, 0.5)" },
  };
  const mesh = build(arena, { ...unitGrid("triangle"), map: ["2*x", "y"], groups });
  expect(measure(mesh, "left")).toBeCloseTo(1, 12);
  expect(findGroups(mesh, "xmin", "").map(({ members }) => members.length)).toEqual([1]);
  expect(findGroups(mesh, "middle", "")[0].members).toHaveLength(7);
});

test("a map may mirror a mesh, or lift it into more dimensions", () => {
  expect(measure(build(arena, { ...unitGrid("quad"), map: ["y", "x"] }), "domain")).toBeCloseTo(1, 12);
  expect(build(arena, { ...unitGrid("line"), map: ["cos(x)", "sin(x)"] })).toMatchObject({
    dimension: 2,
    cellDimension: 1,
  });
});

test.each([
  [{ ...unitGrid("quad"), map: ["abs(x - 0.5)", "y"] }, {}, /invalid-mesh \/mesh\/map The map folds/],
  [{ ...unitGrid("line"), map: ["abs(x - 0.5)"] }, {}, /The map folds/],
  [{ ...ANNULUS, min: [0, 0], cells: [2, 2] }, {}, /\/mesh\/map The Jacobian of cell 0/],
  [{ ...unitGrid("quad"), map: ["x", "log(y)"] }, {}, /\/mesh\/map\/1 The map gives -Infinity at \(0, 0\)/],
  [{ ...unitGrid("quad"), map: ["x"] }, {}, /needs 2 expressions/],
  [{ ...unitGrid("quad"), cells: [2, 2.5] }, {}, /\/mesh\/cells\/1 .* whole number/],
  [{ ...unitGrid("quad"), min: [0, 1] }, {}, /\/mesh\/max\/1 /],
  [{ type: "interval", points: [0, 2, 1] }, {}, /ascending order/],
  [{ type: "interval", min: 1e16, max: 1e16 + 4, cells: 8 }, {}, /nearer to the origin/],
  [{ type: "interval", max: 1 }, {}, /invalid-problem/],
  [{ type: "stored", id: "gone" }, {}, /\/mesh\/id There is no stored mesh/],
  [{ ...unitGrid("quad"), groups: { "a/b": { facets: "x > 1" } } }, {}, /\/mesh\/groups\/a~1b\/facets .* is empty/],
  [unitGrid("hexahedron"), { order: 5 }, /\/element\/order .* up to order 4/],
  [unitGrid("wedge"), { family: "hierarchical" }, /\/element\/family/],
  [MIXED_3D, { geometryOrder: 3 }, /\/element\/geometryOrder On pyramid cells/],
  [unitGrid("hexahedron", 9000), {}, /limit-exceeded/],
  [unitGrid("tetrahedron", 1e300), {}, /limit-exceeded/],
  [{ ...MIXED_3D, refine: 30 }, {}, /limit-exceeded/],
])("refuses %#", (spec, element, fault) => {
  expect(faultOf(() => build(arena, spec, element))).toMatch(fault);
});

test("the size is checked before any memory is taken", () => {
  const before = heap.available;
  const checkSize = ({ fieldNodeCount }) => {
    throw new RangeError(`${fieldNodeCount} ${before - heap.available}`);
  };
  expect(() => build(arena, unitGrid("quad", 1000), { order: 8 }, { checkSize })).toThrow(`${8001 * 8009} 0`);
});
