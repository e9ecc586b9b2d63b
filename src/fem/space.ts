import type { Element } from "../element/types.ts";
import type { Arena } from "../kernels/arena.ts";
import { numberNodes } from "../mesh/numbering.ts";
import type { CellBlock, Mesh } from "../mesh/types.ts";
import { orderCells, renumberNodes } from "./locality.ts";

export interface SpaceBlock {
  readonly cells: CellBlock;
  readonly element: Element;
  /** Each cell's nodes in the numbering of the space. */
  readonly nodes: Int32Array;
}

/** The functions among which the solution is sought. Unknown `node · components + c` is component c at a node. */
export interface Space {
  readonly mesh: Mesh;
  readonly blocks: readonly SpaceBlock[];
  readonly components: number;
  readonly nodeCount: number;
  /** The number of unknowns, fixed or not. */
  readonly size: number;
  /** Whether the coefficients are the values at the mesh's own points. */
  readonly isIsoparametric: boolean;
  /** The node for each of the mesh's points (or, if not isoparametric, each of `numberNodes`), unless it is the same. */
  readonly renumbering: Int32Array | undefined;
  /** The order in which to visit the cells, unless it is their own. */
  readonly cellOrder: Int32Array | undefined;
  /** Which mix of materials each cell has, unless all have the same. */
  readonly regionOf: Int32Array | undefined;
  /** Known functions by their values at the mesh's points, under the names of `givenField`. They are added later. */
  readonly givens: Map<string, Float64Array>;
}

/** Whether its coefficients are its values at the nodes. */
export const isNodal = ({ blocks }: Space): boolean => blocks.every(({ element }) => !element.interpolation);

function renumbered(nodes: Int32Array, renumbering: Int32Array, arena: Arena): Int32Array {
  const result = arena.i32(nodes.length);
  for (let k = 0; k < nodes.length; k++) result[k] = renumbering[nodes[k]];
  return result;
}

/** `elements` has one for each block of the mesh. */
export function createSpace(
  mesh: Mesh,
  elements: readonly Element[],
  components: number,
  regionOf: Int32Array | undefined,
  arena: Arena,
): Space {
  const isIsoparametric = mesh.blocks.every((block, b) => block.element === elements[b]);
  const numbering = isIsoparametric
    ? { count: mesh.pointCount, nodes: mesh.blocks.map((block) => block.nodes) }
    : numberNodes(mesh, elements, arena);
  const cellOrder = orderCells(mesh, arena);
  const renumbering = renumberNodes(mesh, numbering, cellOrder);
  const blocks = mesh.blocks.map((cells, b) => {
    const nodes = renumbering ? renumbered(numbering.nodes[b], renumbering, arena) : numbering.nodes[b];
    return { cells, element: elements[b], nodes };
  });
  const nodeCount = numbering.count;
  const size = nodeCount * components;
  return {
    mesh,
    blocks,
    components,
    nodeCount,
    size,
    isIsoparametric,
    renumbering,
    cellOrder,
    regionOf,
    givens: new Map(),
  };
}

/** Reorders rows of `width` values from the order before `renumbering` into the space's, or back. */
export function reorder(
  { renumbering }: Space,
  values: Float64Array,
  width: number,
  towards: "space" | "mesh",
  arena: Arena,
): Float64Array {
  if (!renumbering) return values;
  const result = arena.f64(values.length);
  for (let point = 0; point < renumbering.length; point++) {
    const [inMesh, inSpace] = [point * width, renumbering[point] * width];
    for (let k = 0; k < width; k++) {
      if (towards === "space") result[inSpace + k] = values[inMesh + k];
      else result[inMesh + k] = values[inSpace + k];
    }
  }
  return result;
}

/** The coordinates of the space's nodes. */
export function nodePositions(space: Space, arena: Arena): Float64Array {
  const { dimension, points } = space.mesh;
  if (space.isIsoparametric) return reorder(space, points, dimension, "space", arena);
  const positions = arena.f64(space.nodeCount * dimension);
  for (const { cells, element, nodes } of space.blocks) {
    const weights = cells.element.tabulate(element.nodes, []);
    const [size, corners] = [element.nodes.length, cells.element.nodes.length];
    for (let k = 0; k < nodes.length; k++) {
      const [first, row] = [Math.floor(k / size) * corners, (k % size) * corners];
      for (let axis = 0; axis < dimension; axis++) {
        let x = 0;
        for (let j = 0; j < corners; j++) x += weights[row + j] * points[cells.nodes[first + j] * dimension + axis];
        positions[nodes[k] * dimension + axis] = x;
      }
    }
  }
  return positions;
}
