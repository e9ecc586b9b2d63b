// Describes a space to the kernels that follow points through it; see kernels/assembly/tracing/layout.ts.
import { Matrix, solve } from "ml-matrix";
import { facetCoordinates } from "../../element/products.ts";
import { getElement } from "../../element/registry.ts";
import { axisVertices } from "../../element/shapes.ts";
import type { Element } from "../../element/types.ts";
import { difference, inSpace, meanOf } from "../../element/vectors.ts";
import { Arena, addressOf } from "../../kernels/arena.ts";
import { Atlas, Basis, Border, Chart, WORKSPACE } from "../../kernels/assembly/tracing/layout.ts";
import { kernelRecord } from "../../kernels/record.ts";
import { teamRooms } from "../../kernels/team.ts";
import { type EntitySlots, matchEntities } from "../../mesh/entities.ts";
import { boundsOf, pointOf, verticesOfFacet } from "../../mesh/groups.ts";
import type { Locator } from "../../mesh/search/locate.ts";
import { ENTITY_STRIDE } from "../../mesh/types.ts";
import { cellAt, type Patch } from "../patch.ts";
import type { Space } from "../space.ts";

/** What a path meets at the edge of the mesh. */
export interface Borders {
  /** Flags the nodes that have fixed values. */
  readonly fixed: Uint8Array;
  /** Pairs of sides, each a translate of the other. */
  readonly periodic: readonly (readonly [readonly Patch[], readonly Patch[]])[];
  readonly locator: () => Locator;
}

/** Every element lies within Lagrange's of its order, whose nodes, counted along the axes, give its monomials. */
function basisOf(element: Element, arena: Arena): number {
  const { shape, order } = element;
  const { nodes } = getElement(shape.name, "lagrange", order);
  const isRational = shape.name === "pyramid";
  const powers = nodes.map((node) => inSpace(node).map((x) => Math.round(order * x)));
  const monomialsAt = (point: readonly number[]) =>
    powers.map((term) => {
      const product = point.reduce((all, x, axis) => all * (isRational ? x : x - 0.5) ** term[axis], 1);
      return isRational && product !== 0 ? product / (1 - point[2]) ** Math.min(term[0], term[1]) : product;
    });
  const values = Matrix.from1DArray(nodes.length, element.nodes.length, element.tabulate(nodes, []));
  const coefficients = solve(new Matrix(nodes.map(monomialsAt)), values).to1DArray();
  const words = {
    [Basis.size]: element.nodes.length,
    [Basis.termCount]: powers.length,
    [Basis.isRational]: Number(isRational),
    [Basis.powers]: arena.i32From(powers.flat()),
    [Basis.coefficients]: arena.f64From(coefficients),
  };
  return addressOf(kernelRecord(words, arena));
}

function chartOf({ block, element, geometry, isAffine }: Patch, firstSlot: number, arena: Arena): number {
  const facets = facetCoordinates(element.shape).map(({ offset, slope }) => [offset, ...inSpace(slope)]);
  const words = {
    [Chart.firstCell]: block.cells.firstCell,
    [Chart.firstSlot]: firstSlot,
    [Chart.facetCount]: facets.length,
    [Chart.facets]: arena.f64From(facets.flat()),
    [Chart.fieldBasis]: basisOf(element, arena),
    [Chart.fieldNodes]: block.nodes,
    [Chart.geometryBasis]: isAffine ? 0 : basisOf(geometry, arena),
    [Chart.geometryNodes]: block.cells.nodes,
    [Chart.geometrySize]: block.cells.element.nodes.length,
    [Chart.axisVertices]: inSpace(axisVertices(element.shape)),
  };
  return addressOf(kernelRecord(words, arena));
}

function neighboursOf({ blocks }: Space, { first, starts }: EntitySlots, fixed: Uint8Array, arena: Arena): Int32Array {
  const neighbours = arena.i32(first.length);
  for (const [b, { cells }] of blocks.entries()) {
    const count = cells.element.shape.normals.length;
    for (let slot = starts[b]; slot < starts[b + 1]; slot++) {
      const cell = cells.firstCell + Math.floor((slot - starts[b]) / count);
      // Until its mate comes, a facet's first slot holds the complement of its own cell.
      neighbours[slot] = first[slot] === slot ? ~cell : ~neighbours[first[slot]];
      if (first[slot] !== slot) neighbours[first[slot]] = cell;
    }
  }
  for (const [b, { element, nodes }] of blocks.entries()) {
    const count = element.shape.normals.length;
    for (let slot = starts[b]; slot < starts[b + 1]; slot++) {
      if (neighbours[slot] >= 0) continue;
      const own = Math.floor((slot - starts[b]) / count) * element.nodes.length;
      const locals = element.nodesOn(element.shape.dimension - 1, (slot - starts[b]) % count);
      neighbours[slot] = locals.every((local) => fixed[nodes[own + local]]) ? Border.fixed : Border.free;
    }
  }
  return neighbours;
}

/** The slot and the corners of each facet of a side, and the lowest corner of the box around them. */
function facetsOf({ mesh, blocks }: Space, side: readonly Patch[], { starts }: EntitySlots) {
  const facets = side.flatMap((patch) =>
    Array.from({ length: patch.cells.count }, (_, item) => {
      const { block, site, element } = patch;
      const [cell, entity] = [cellAt(patch, item), "entity" in site ? site.entity : 0];
      const vertices = verticesOfFacet(mesh, (block.cells.firstCell + cell) * ENTITY_STRIDE + entity);
      const slot = starts[blocks.indexOf(block)] + cell * element.shape.normals.length + entity;
      return { slot, corners: vertices.map((vertex) => pointOf(mesh, vertex)) };
    }),
  );
  const points = Float64Array.from(facets.flatMap(({ corners }) => corners.flat()));
  return { facets, origin: boundsOf({ points, dimension: mesh.dimension }).min };
}

/** Makes periodic sides neighbours, and returns the shifts that go with crossing them. */
function joinSides(space: Space, slots: EntitySlots, borders: Borders, neighbours: Int32Array, arena: Arena): number {
  if (borders.periodic.length === 0) return 0;
  const shifts = arena.i32(neighbours.length);
  for (const pair of borders.periodic) {
    const sides = pair.map((side) => facetsOf(space, side, slots));
    for (const [k, { facets, origin }] of sides.entries()) {
      const shift = difference(sides[1 - k].origin, origin);
      const address = addressOf(arena.f64From(inSpace(shift)));
      for (const { slot, corners } of facets) {
        const [image] = borders.locator().locate(meanOf(corners).map((x, axis) => x + shift[axis]));
        if (image) [neighbours[slot], shifts[slot]] = [image.cell, address];
      }
    }
  }
  return addressOf(shifts);
}

/** `patches` cover the domain. Returns the address of the atlas. */
export function createAtlas(space: Space, patches: readonly Patch[], borders: Borders, arena: Arena): number {
  const { mesh, blocks } = space;
  using scratch = new Arena();
  const slots = matchEntities(mesh, mesh.dimension - 1, scratch);
  const charts = arena.i32(mesh.cellCount);
  for (const patch of patches) {
    const chart = chartOf(patch, slots.starts[blocks.indexOf(patch.block)], arena);
    for (let item = 0; item < patch.cells.count; item++)
      charts[patch.block.cells.firstCell + cellAt(patch, item)] = chart;
  }
  const neighbours = neighboursOf(space, slots, borders.fixed, arena);
  const words = {
    [Atlas.dimension]: mesh.dimension,
    [Atlas.points]: mesh.points,
    [Atlas.charts]: charts,
    [Atlas.neighbours]: neighbours,
    [Atlas.shifts]: joinSides(space, slots, borders, neighbours, arena),
    [Atlas.workspace]: teamRooms(8 * WORKSPACE, arena),
  };
  return addressOf(kernelRecord(words, arena));
}
