import { getElement } from "../element/registry.ts";
import { areaVector, isSimplex } from "../element/shapes.ts";
import type { Shape } from "../element/types.ts";
import { dot } from "../element/vectors.ts";
import { Arena } from "../kernels/arena.ts";
import { call, chunksFor, parallel } from "../kernels/team.ts";
import { formatPoint, ProblemError } from "../problem/errors.ts";
import { type EntitySlots, entitiesRecord, matchEntities } from "./entities.ts";
import { cellOf, describeCell, nodesOfCell, pointOf, verticesOfCell, verticesOfFacet } from "./groups.ts";
import { numberNodes } from "./numbering.ts";
import { type CellBlock, type Mesh, NODES_PER_CHUNK } from "./types.ts";

export const invalidMesh = (detail: string): ProblemError => new ProblemError("invalid-mesh", "/mesh", detail);

export function refuseRepeatedNodes(mesh: Mesh): void {
  using scratch = new Arena();
  for (const { element, nodes, firstCell, cellCount } of mesh.blocks) {
    const faults = scratch.i32(chunksFor(nodes.length, NODES_PER_CHUNK));
    parallel("findRepeatedNode", faults.length, nodes, element.nodes.length, cellCount, faults);
    const at = faults.find((place) => place >= 0);
    if (at === undefined) continue;
    const cell = describeCell(mesh, firstCell + Math.floor(at / element.nodes.length));
    const cause = `The node at ${formatPoint(pointOf(mesh, nodes[at]))} occurs twice in ${cell}.`;
    throw invalidMesh(`${cause} Give a collapsed cell the type of its true shape.`);
  }
}

function duplicate(mesh: Mesh, original: number, copy: number): ProblemError {
  const cause = `${describeCell(mesh, copy)} has the same vertices as ${describeCell(mesh, original)}`;
  return invalidMesh(`The mesh has a duplicate: ${cause}. Remove one of them.`);
}

/** Cells that fill space need no such search: a duplicate lies on the same side of its facets as the original. */
export function refuseDuplicateFaces(mesh: Mesh): void {
  using scratch = new Arena();
  const { first } = matchEntities(mesh, 2, scratch);
  const copy = first.findIndex((original, cell) => original !== cell);
  if (copy >= 0) throw duplicate(mesh, first[copy], copy);
}

/** Why the cell of this slot finds no room beside its facet. */
function overlap(mesh: Mesh, { first, starts, memberAt }: EntitySlots, slot: number): ProblemError {
  const cells: number[] = [];
  for (let at = first[slot]; at >= 0 && at < starts[mesh.blocks.length] && cells.length < 3; ) {
    cells.push(cellOf(memberAt(at)));
    at = first.indexOf(first[slot], at + 1);
  }
  const keys = cells.map((cell) => String(verticesOfCell(mesh, cell).toSorted()));
  const copy = keys.findIndex((key, i) => keys.indexOf(key) < i);
  if (copy >= 0) return duplicate(mesh, cells[keys.indexOf(keys[copy])], cells[copy]);
  const [a, b, c] = cells.map((cell) => describeCell(mesh, cell));
  return invalidMesh(
    c
      ? `One facet is shared by three cells: ${a}, ${b} and ${c}. Remove the cells that overlap.`
      : `The mesh folds over itself: ${a} and ${b} lie on the same side of the facet they share. Check the coordinates of their nodes.`,
  );
}

function facetsFacingOutward({ entities, dimension, vertices, normals }: Shape): (readonly number[])[] {
  return entities[dimension - 1].map((corners, facet) =>
    dot(areaVector(corners.map((i) => vertices[i])), normals[facet]) > 0 ? corners : corners.toReversed(),
  );
}

/** The facets of exactly one cell. Refuses cells that overlap at a facet, unless they are bars. */
export function outerFacets(mesh: Mesh, facets: EntitySlots, orientations?: Uint8Array): Int32Array {
  using scratch = new Arena();
  const hasBars = mesh.cellDimension === 1;
  const sides = scratch.u8(facets.starts[mesh.blocks.length]);
  const hasSides = orientations !== undefined && !hasBars && mesh.dimension === mesh.cellDimension;
  for (const [b, block] of mesh.blocks.entries()) {
    if (!hasSides) break;
    const record = entitiesRecord(block, facetsFacingOutward(block.element.shape), facets.starts[b], scratch);
    const chunks = chunksFor(block.nodes.length, NODES_PER_CHUNK);
    parallel("findSides", chunks, record, orientations.subarray(block.firstCell), sides);
  }
  const clash = call("takeSides", facets.first, sides, sides.length, hasSides);
  if (clash >= 0 && !hasBars) throw overlap(mesh, facets, clash);
  const outer = scratch.i32(call("listOneSided", sides, sides.length, 0));
  call("listOneSided", sides, sides.length, outer);
  return outer.map(facets.memberAt);
}

/** A triangle on three corners of a quadrilateral face would leave an unseen, insulating crack between the two cells. */
export function refuseSplitFaces(mesh: Mesh, outer: Int32Array): void {
  if (mesh.blocks.every(({ element }) => isSimplex(element.shape))) return;
  const faces = Array.from(outer, (facet) => ({ cell: cellOf(facet), vertices: verticesOfFacet(mesh, facet) }));
  const triangles = faces.filter(({ vertices }) => vertices.length === 3);
  if (triangles.length === 0 || triangles.length === faces.length) return;
  const halves = faces.flatMap(({ cell, vertices }) =>
    vertices.length === 4 ? vertices.map((_, i) => ({ cell, vertices: vertices.toSpliced(i, 1) })) : [],
  );
  using scratch = new Arena();
  const all = [...triangles, ...halves];
  const nodes = scratch.i32From(all.flatMap(({ vertices }) => vertices));
  const block = { element: getElement("triangle", "lagrange", 1), firstCell: 0, cellCount: all.length, nodes };
  const { first } = matchEntities({ blocks: [block], pointCount: mesh.pointCount }, 2, scratch);
  const half = first.findIndex((match, slot) => match !== slot);
  if (half < 0) return;
  const [a, b] = [first[half], half].map((slot) => describeCell(mesh, all[slot].cell));
  throw invalidMesh(
    `A face of ${a} covers only half a face of ${b}. Join triangular and quadrilateral faces by pyramids.`,
  );
}

function mismatch(mesh: Mesh, cell: number, node: number, otherNode: number): ProblemError {
  let other = 0;
  while (other === cell || !nodesOfCell(mesh, other).includes(otherNode)) other++;
  const cells = `${describeCell(mesh, cell)} and ${describeCell(mesh, other)}`;
  const cause = `The higher-order nodes of ${cells} do not match, at ${formatPoint(pointOf(mesh, node))}.`;
  return invalidMesh(
    `${cause} Neighbours must share the nodes of a common edge or face, and list them in VTK's order.`,
  );
}

/** Among blocks of one order, the given nodes must pair off with those of a conforming numbering. */
function refuseMismatchWithin(mesh: Mesh, blocks: readonly CellBlock[]): void {
  using scratch = new Arena();
  const elements = blocks.map(({ element }) => element);
  const conforming = numberNodes({ blocks, pointCount: mesh.pointCount }, elements, scratch);
  const givenOf = scratch.i32(conforming.count).fill(-1);
  const isTaken = scratch.u8(mesh.pointCount);
  for (const [b, { element, nodes, firstCell }] of blocks.entries()) {
    const numbers = conforming.nodes[b];
    for (let at = 0; at < nodes.length; at++) {
      const [node, earlier] = [nodes[at], givenOf[numbers[at]]];
      if (earlier === node) continue;
      if (earlier >= 0 || isTaken[node])
        throw mismatch(mesh, firstCell + Math.floor(at / element.nodes.length), node, earlier >= 0 ? earlier : node);
      givenOf[numbers[at]] = node;
      isTaken[node] = 1;
    }
  }
}

export function refuseMismatchedNodes(mesh: Mesh): void {
  for (const order of new Set(mesh.blocks.map(({ element }) => element.order))) {
    if (order > 1)
      refuseMismatchWithin(
        mesh,
        mesh.blocks.filter(({ element }) => element.order === order),
      );
  }
}
