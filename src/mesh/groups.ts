import { difference, meanOf } from "../element/vectors.ts";
import { formatPoint, ProblemError, quote, suggest } from "../problem/errors.ts";
import { type CellBlock, ENTITY_STRIDE, type Group, type Mesh } from "./types.ts";

export const cellOf = (member: number): number => Math.floor(member / ENTITY_STRIDE);

export const memberDimension = ({ cellDimension }: Mesh, kind: Group["kind"]): number =>
  ({ cells: cellDimension, facets: cellDimension - 1, edges: 1, nodes: 0 })[kind];

/** The values of all the lists, ascending and without repeats. */
export function unionOf(lists: readonly ArrayLike<number>[]): Int32Array {
  const all = new Int32Array(lists.reduce((sum, list) => sum + list.length, 0));
  let at = 0;
  for (const list of lists) {
    all.set(list, at);
    at += list.length;
  }
  if (all.every((value, i) => i === 0 || all[i - 1] < value)) return all;
  all.sort();
  let count = 0;
  for (let i = 0; i < all.length; i++) if (i === 0 || all[i] !== all[count - 1]) all[count++] = all[i];
  return all.subarray(0, count);
}

export function standardGroups(cellCount: number, outerFacets: Int32Array): Group[] {
  const cells = new Int32Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) cells[cell] = cell;
  return [
    { names: ["domain"], kind: "cells", members: cells },
    { names: ["boundary"], kind: "facets", members: outerFacets },
  ];
}

/** Every cell, whatever a file or the user has called `domain`. */
export const domainOf = (mesh: Mesh): Group => mesh.groups[0];

/** Every outer facet, whatever a file or the user has called `boundary`. */
export const boundaryOf = (mesh: Mesh): Group => mesh.groups[1];

function groupsNamed(mesh: Mesh, name: string): Group[] {
  const found = mesh.groups.filter((group) => group.names.some((other) => other.normalize() === name));
  const own = found.filter((group) => group !== domainOf(mesh) && group !== boundaryOf(mesh));
  return own.length > 0 ? own : found;
}

/** The groups of a name: several when a file uses it in two dimensions. Case matters only where it tells names apart. */
export function findGroups(mesh: Mesh, name: string | number, pointer: string): Group[] {
  const wanted = String(name).normalize();
  const names = [...new Set(mesh.groups.flatMap((group) => group.names.map((other) => other.normalize())))];
  const alike = names.filter((other) => other.toLowerCase() === wanted.toLowerCase());
  const found = groupsNamed(mesh, alike.length === 1 ? alike[0] : wanted);
  if (found.length === 0)
    throw new ProblemError(
      "unknown-group",
      pointer,
      `The mesh has no group ${quote(wanted)}. ${suggest(wanted, names)}`,
    );
  for (const { fault } of found) if (fault) throw new ProblemError("invalid-mesh", pointer, fault);
  if (found.every((group) => group.kind === "nodes" && group.members.length === 0)) {
    const detail = `No node of the group ${quote(wanted)} belongs to a cell. Embed its points in the mesh, or use "at".`;
    throw new ProblemError("invalid-mesh", pointer, detail);
  }
  return found;
}

export function blockOf(mesh: Pick<Mesh, "blocks">, cell: number): CellBlock {
  const { blocks } = mesh;
  let index = blocks.length - 1;
  while (blocks[index].firstCell > cell) index--;
  return blocks[index];
}

export function pointOf({ points, dimension }: Mesh, node: number): number[] {
  const point = [];
  for (let axis = 0; axis < dimension; axis++) point.push(points[node * dimension + axis]);
  return point;
}

export function nodesOfCell(mesh: Mesh, cell: number): Int32Array {
  const { element, firstCell, nodes } = blockOf(mesh, cell);
  const size = element.nodes.length;
  return nodes.subarray((cell - firstCell) * size, (cell - firstCell + 1) * size);
}

export const verticesOfCell = (mesh: Mesh, cell: number): Int32Array =>
  nodesOfCell(mesh, cell).subarray(0, blockOf(mesh, cell).element.shape.vertices.length);

/** The mean of a cell's vertices. */
export const middleOfCell = (mesh: Mesh, cell: number): number[] =>
  meanOf(Array.from(verticesOfCell(mesh, cell), (node) => pointOf(mesh, node)));

/** All nodes of a facet or an edge, given as a member of a group. */
export function nodesOfEntity(mesh: Mesh, dimension: number, member: number): number[] {
  const { element, firstCell, nodes } = blockOf(mesh, cellOf(member));
  const start = (cellOf(member) - firstCell) * element.nodes.length;
  return element.nodesOn(dimension, member % ENTITY_STRIDE).map((i) => nodes[start + i]);
}

/** The vertices of a facet, in order around it. */
export function verticesOfFacet(mesh: Mesh, facet: number): number[] {
  const { element, firstCell, nodes } = blockOf(mesh, cellOf(facet));
  const start = (cellOf(facet) - firstCell) * element.nodes.length;
  return element.shape.entities[mesh.cellDimension - 1][facet % ENTITY_STRIDE].map((i) => nodes[start + i]);
}

/** The outer facets all of whose nodes are in the set. */
export function facetsWithin(mesh: Mesh, nodes: Int32Array): Int32Array {
  const isIn = new Uint8Array(mesh.pointCount);
  for (const node of nodes) isIn[node] = 1;
  return boundaryOf(mesh).members.filter((facet) =>
    nodesOfEntity(mesh, mesh.cellDimension - 1, facet).every((node) => isIn[node]),
  );
}

/** Such as "cell 12 (a triangle at (0.5, 1))", by the file's own number where there is one. */
export function describeCell(mesh: Mesh, cell: number): string {
  const { element, firstCell, labels } = blockOf(mesh, cell);
  return `cell ${labels?.[cell - firstCell] ?? cell} (a ${element.shape.name} at ${formatPoint(middleOfCell(mesh, cell))})`;
}

function rangeAlong(points: Float64Array, dimension: number, axis: number): [number, number] {
  let min = Infinity;
  let max = -Infinity;
  for (let at = axis; at < points.length; at += dimension) {
    if (points[at] < min) min = points[at];
    if (points[at] > max) max = points[at];
  }
  return [min, max];
}

/** The box around the nodes. */
export function boundsOf({ points, dimension }: Pick<Mesh, "points" | "dimension">): { min: number[]; max: number[] } {
  const ranges = Array.from({ length: dimension }, (_, axis) => rangeAlong(points, dimension, axis));
  return { min: ranges.map(([min]) => min), max: ranges.map(([, max]) => max) };
}

/** The diagonal of the box around the nodes. */
export function diameterOf(mesh: Mesh): number {
  const { min, max } = boundsOf(mesh);
  return Math.hypot(...difference(max, min));
}
