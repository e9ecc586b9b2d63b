import { elementOfType } from "../../element/cellTypes.ts";
import type { Element } from "../../element/types.ts";
import { Arena } from "../../kernels/arena.ts";
import { chunksFor, parallel } from "../../kernels/team.ts";
import { quote, suggest } from "../../problem/errors.ts";
import { invalidMesh } from "../topology.ts";
import { type MeshData, NODES_PER_CHUNK } from "../types.ts";

const USUAL_TYPES =
  "vertex line line3 triangle triangle6 triangle10 quad quad8 quad9 tetra tetra10 pyramid pyramid13 pyramid14 wedge wedge15 wedge18 hexahedron hexahedron20 hexahedron27";

/** A block as given, with its type resolved. */
export interface DataBlock {
  readonly element: Element;
  readonly cellCount: number;
  readonly nodes: Int32Array;
  /** The file's number of each cell, or else its position among all cells given. */
  readonly labels: Float64Array;
}

export const unknownCellType = (type: string): string =>
  `The cell type ${quote(type)} is not supported. ${suggest(type, USUAL_TYPES.split(" "))}`;

export function resolveBlocks(data: MeshData): { blocks: DataBlock[]; cells: DataBlock[] } {
  const elements = new Map(
    [...new Set(data.blocks.map(({ type }) => type))].map((type) => [type, elementOfType(type)]),
  );
  let position = 0;
  const blocks = data.blocks.map(({ type, nodes, labels }): DataBlock => {
    const element = elements.get(type);
    if (!element) throw invalidMesh(unknownCellType(type));
    const [first, cellCount] = [position, nodes.length / element.nodes.length];
    if (!Number.isInteger(cellCount)) throw invalidMesh(`Each ${type} cell needs ${element.nodes.length} nodes.`);
    position += cellCount;
    return { element, cellCount, nodes, labels: labels ?? new Float64Array(cellCount).map((_, cell) => first + cell) };
  });
  const filled = blocks.filter(({ cellCount }) => cellCount > 0);
  const dimension = filled.reduce((highest, { element }) => Math.max(highest, element.shape.dimension), 0);
  if (dimension === 0)
    throw invalidMesh("The mesh has no lines, faces or volumes. Mesh the geometry before saving it.");
  if (dimension > data.dimension)
    throw invalidMesh(`Cells of dimension ${dimension} need ${dimension} coordinates a point, not ${data.dimension}.`);
  return { blocks, cells: filled.filter(({ element }) => element.shape.dimension === dimension) };
}

/** Sets a flag, in an arena's array, for each point that the block names. Refuses a point that does not exist. */
export function flagUsedPoints({ element, nodes, labels }: DataBlock, isUsed: Uint8Array): void {
  using scratch = new Arena();
  const faults = scratch.i32(chunksFor(nodes.length, NODES_PER_CHUNK));
  parallel("flagUsedPoints", faults.length, scratch.i32From(nodes), nodes.length, isUsed.length, isUsed, faults);
  const at = faults.find((place) => place >= 0);
  if (at === undefined) return;
  const cell = `Cell ${labels[Math.floor(at / element.nodes.length)]} (a ${element.shape.name})`;
  throw invalidMesh(`${cell} names point ${nodes[at]}, but the points are numbered from 0 to ${isUsed.length - 1}.`);
}
