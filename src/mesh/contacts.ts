import { Arena } from "../kernels/arena.ts";
import { kernelRecord } from "../kernels/record.ts";
import { call, chunksFor, parallel } from "../kernels/team.ts";
import { blockOf, boundaryOf, cellOf } from "./groups.ts";
import { type CellBlock, ENTITY_STRIDE, type Mesh } from "./types.ts";

/** Things touch when their distance is under this share of the shortest edge of the cells on either side. */
const TOUCH = 1e-3;
const SEARCHES_PER_CHUNK = 4096;
/** For the kernel `checkFacets`: the number of vertices, and room for four. */
const FACET_WORDS = 5;

function shortestEdge({ points, dimension }: Mesh, { element, nodes }: CellBlock, start: number): number {
  const edges = element.shape.entities[1];
  let least = Infinity;
  for (let e = 0; e < edges.length; e++) {
    const from = nodes[start + edges[e][0]] * dimension;
    const to = nodes[start + edges[e][1]] * dimension;
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const step = points[to + axis] - points[from + axis];
      sum += step * step;
    }
    if (sum < least) least = sum;
  }
  return Math.sqrt(least);
}

/** The joints of a truss are no boundary, but can be left unmerged all the same. */
function openFacets(mesh: Mesh): Int32Array {
  if (mesh.cellDimension > 1 || mesh.dimension === 1) return boundaryOf(mesh).members;
  return new Int32Array(2 * mesh.cellCount).map((_, end) => (end >> 1) * ENTITY_STRIDE + (end & 1));
}

/** Lists the nodes and the vertices of the facets, and gives each node the distance within which it touches. */
function surveyFacets(mesh: Mesh, facets: Int32Array, arena: Arena) {
  const { pointCount, cellDimension } = mesh;
  const [reach, isVertex, listed] = [arena.f64(pointCount), arena.u8(pointCount), arena.i32(pointCount)];
  const corners = arena.i32(FACET_WORDS * facets.length);
  let count = 0;
  for (let f = 0; f < facets.length; f++) {
    const block = blockOf(mesh, cellOf(facets[f]));
    const { element, nodes } = block;
    const start = (cellOf(facets[f]) - block.firstCell) * element.nodes.length;
    const distance = TOUCH * shortestEdge(mesh, block, start);
    const own = element.nodesOn(cellDimension - 1, facets[f] % ENTITY_STRIDE);
    for (let i = 0; i < own.length; i++) {
      const node = nodes[start + own[i]];
      if (reach[node] === 0 && distance > 0) listed[count++] = node;
      if (reach[node] === 0 || (distance > 0 && distance < reach[node])) reach[node] = distance;
    }
    const vertices = element.shape.entities[cellDimension - 1][facets[f] % ENTITY_STRIDE];
    corners[FACET_WORDS * f] = vertices.length;
    for (let i = 0; i < vertices.length; i++) {
      corners[FACET_WORDS * f + 1 + i] = nodes[start + vertices[i]];
      isVertex[nodes[start + vertices[i]]] = 1;
    }
  }
  return { reach, isVertex, corners, nodes: listed.subarray(0, count) };
}

/** Flags the nodes of the boundary that lie on another node, or on a facet, without being joined to it. */
export function findContacts(mesh: Mesh, arena: Arena): { isDuplicate: Uint8Array; isHanging: Uint8Array } {
  using scratch = new Arena();
  const { points, dimension, pointCount } = mesh;
  const found = { isDuplicate: arena.u8(pointCount), isHanging: arena.u8(pointCount) };
  const facets = openFacets(mesh);
  const { reach, isVertex, corners, nodes } = surveyFacets(mesh, facets, scratch);
  const contacts = kernelRecord({ points, dimension, reach, isVertex, ...found }, scratch);
  const treeOf = (items: Int32Array) => {
    const tree = scratch.f64(4 * items.length);
    call("buildTree", points, dimension, items, items.length, tree);
    return [contacts, tree, items.length] as const;
  };
  const amongNodes = treeOf(nodes);
  parallel("checkNodes", chunksFor(nodes.length, SEARCHES_PER_CHUNK), ...amongNodes);
  if (mesh.cellDimension === 1) return found;
  const vertices = nodes.filter((node) => isVertex[node]);
  const amongVertices = vertices.length === nodes.length ? amongNodes : treeOf(scratch.i32From(vertices));
  parallel("checkFacets", chunksFor(facets.length, SEARCHES_PER_CHUNK), ...amongVertices, corners, facets.length);
  return found;
}
