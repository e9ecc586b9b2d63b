import { afterEach, expect, test } from "vitest";
import { getElement } from "../../src/element/registry.ts";
import { dot } from "../../src/element/vectors.ts";
import { Arena } from "../../src/kernels/arena.ts";
import { matchEntities } from "../../src/mesh/entities.ts";
import { blockOf, nodesOfCell } from "../../src/mesh/groups.ts";
import { numberNodes } from "../../src/mesh/numbering.ts";
import { Locator } from "../../src/mesh/search/locate.ts";
import { facetRule } from "../element/facetRule.ts";
import { randomStream } from "../support/irregular.ts";
import { build, MIXED_2D, MIXED_3D, mapped, shuffled, unitGrid } from "./meshes.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const SOURCES = {
  mixed2d: { ...MIXED_2D, refine: 1 },
  mixed3d: MIXED_3D,
  cubeAndWedge: { ...MIXED_3D, cells: [MIXED_3D.cells[0], MIXED_3D.cells[2]], refine: 1 },
  tetrahedra: unitGrid("tetrahedron", 1),
};

function valueOfField(mesh, elements, numbering, coefficients, { cell, reference }) {
  const block = blockOf(mesh, cell);
  const b = mesh.blocks.indexOf(block);
  const vertices = nodesOfCell(mesh, cell);
  const reversed = block.element.shape.entities[1].reduce(
    (bits, [from, to], e) => bits | ((vertices[from] > vertices[to]) << e),
    0,
  );
  const values = (elements[b].oriented?.(reversed) ?? elements[b]).tabulate([reference], []);
  const numbers = numbering.nodes[b].subarray((cell - block.firstCell) * values.length);
  return dot(
    values,
    values.map((_, i) => coefficients[numbers[i]]),
  );
}

test.each([
  ...[2, 3, 5, 8].flatMap((order) => [
    ["mixed2d", "lagrange", order],
    ["mixed2d", "hierarchical", order],
  ]),
  ["mixed2d", "serendipity", 3],
  ["mixed3d", "lagrange", 1],
  ["mixed3d", "lagrange", 2],
  ["mixed3d", "serendipity", 2],
  ["cubeAndWedge", "lagrange", 3],
  ["cubeAndWedge", "lagrange", 4],
  ["tetrahedra", "lagrange", 4],
])("on %s any %s field of order %i is continuous", (source, family, order) => {
  const random = randomStream(order);
  const mesh = build(arena, shuffled(build(arena, SOURCES[source], { order: 1 }), random));
  const elements = mesh.blocks.map(({ element }) => getElement(element.shape.name, family, order));
  const numbering = numberNodes(mesh, elements, arena);
  expect(new Set(numbering.nodes.flatMap((nodes) => [...nodes])).size).toBe(numbering.count);
  const coefficients = Array.from({ length: numbering.count }, random);
  const locator = new Locator(mesh);
  const jumps = [...mesh.groups[0].members].flatMap((cell) => {
    const { shape } = blockOf(mesh, cell).element;
    return shape.normals.flatMap((_, facet) => {
      const [place] = facetRule(shape, facet, 6).points.slice(-1);
      const sides = locator
        .locate(mapped(mesh, cell, place))
        .map((at) => valueOfField(mesh, elements, numbering, coefficients, at));
      return sides.length === 2 ? [Math.abs(sides[0] - sides[1])] : [];
    });
  });
  expect(jumps.length).toBeGreaterThan(5);
  expect(Math.max(...jumps)).toBeLessThan(1e-10);
});

test.each([0, 1, 2])("entities of dimension %i are matched as by their sorted vertices", (dimension) => {
  const mesh = build(arena, shuffled(build(arena, { ...MIXED_3D, refine: 2 }), randomStream(7)));
  const keys = [...mesh.groups[0].members].flatMap((cell) =>
    blockOf(mesh, cell).element.shape.entities[dimension].map((corners) =>
      String(corners.map((i) => nodesOfCell(mesh, cell)[i]).sort()),
    ),
  );
  expect([...matchEntities(mesh, dimension, arena).first]).toEqual(keys.map((key) => keys.indexOf(key)));
});
