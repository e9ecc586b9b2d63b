import { latticeNodes } from "../element/lattice.ts";
import { axisVertices, isSimplex } from "../element/shapes.ts";
import type { Element, ReferencePoint } from "../element/types.ts";
import { inSpace } from "../element/vectors.ts";
import { Arena } from "../kernels/arena.ts";
import { chunksFor, parallel } from "../kernels/team.ts";
import { ProblemError } from "../problem/errors.ts";
import { describeCell } from "./groups.ts";
import { type CellBlock, type Mesh, NODES_PER_CHUNK } from "./types.ts";

// The verdicts of the kernel `judgeJacobians`; 1 and 2 are the two orientations.
const UNDECIDED = 0;
const INVALID = 3;

/** A Jacobian that varies by more than this factor over the nodes might change sign between them. */
const TRUSTED_RATIO = 0.3;

function flagBlock({ points, dimension }: Mesh, block: CellBlock, arena: Arena): Uint8Array | undefined {
  const { element, nodes, cellCount } = block;
  if (element.order === 1 && isSimplex(element.shape)) return undefined;
  using scratch = new Arena();
  const flags = arena.u8(cellCount);
  const ends = scratch.i32From(inSpace(axisVertices(element.shape)));
  const reference = scratch.f64From(element.nodes.flatMap(inSpace));
  const chunks = chunksFor(nodes.length, NODES_PER_CHUNK);
  parallel("flagNonAffine", chunks, points, dimension, nodes, element.nodes.length, cellCount, ends, reference, flags);
  if (flags.includes(1)) return flags;
  arena.free(flags);
  return undefined;
}

/** The mesh with `nonAffine` set from its points. */
export function flagNonAffine(mesh: Mesh, arena: Arena): Mesh {
  return { ...mesh, blocks: mesh.blocks.map((block) => ({ ...block, nonAffine: flagBlock(mesh, block, arena) })) };
}

/** `[sample][node][3]`, with zeros for the axes that the cell lacks. */
function slopesAt(element: Element, samples: readonly ReferencePoint[], arena: Arena): Float64Array {
  const slopes = arena.f64(3 * samples.length * element.nodes.length);
  for (let axis = 0; axis < element.shape.dimension; axis++) {
    for (const [at, slope] of element.tabulate(samples, [axis]).entries()) slopes[3 * at + axis] = slope;
  }
  return slopes;
}

function judgeBlock({ points, dimension }: Mesh, block: CellBlock, verdicts: Uint8Array): void {
  using scratch = new Arena();
  const { element, nodes, cellCount } = block;
  const { shape, order } = element;
  const cells = [
    points,
    dimension,
    nodes,
    element.nodes.length,
    cellCount,
    block.nonAffine ?? scratch.u8(cellCount),
  ] as const;
  const judge = (others: readonly ReferencePoint[], trusted: number): void => {
    const slopes = slopesAt(element, [shape.centroid, ...others], scratch);
    const chunks = chunksFor(nodes.length, NODES_PER_CHUNK);
    parallel("judgeJacobians", chunks, ...cells, shape.dimension, slopes, others.length + 1, trusted, verdicts);
  };
  judge(block.nonAffine ? element.nodes : [], TRUSTED_RATIO);
  if (verdicts.includes(UNDECIDED))
    judge(latticeNodes(shape, shape.dimension < 3 ? Math.min(8 * order, 40) : Math.min(5 * order, 12)), 0);
}

/** The orientation of each cell. Refuses a cell whose Jacobian vanishes or changes sign. */
export function orientationsOf(mesh: Mesh, pointer: string, cure: string, arena: Arena): Uint8Array {
  const verdicts = arena.u8(mesh.cellCount);
  for (const block of mesh.blocks)
    judgeBlock(mesh, block, verdicts.subarray(block.firstCell, block.firstCell + block.cellCount));
  const cell = verdicts.indexOf(INVALID);
  if (cell < 0) return verdicts;
  const others = verdicts.reduce((sum, verdict) => sum + Number(verdict === INVALID), -1);
  const extent = others > 0 ? ` The same holds for ${others} more.` : "";
  const cause = `The Jacobian of ${describeCell(mesh, cell)} vanishes or changes sign: the cell is flat, concave or tangled.`;
  throw new ProblemError("invalid-mesh", pointer, `${cause}${extent} ${cure}`);
}
