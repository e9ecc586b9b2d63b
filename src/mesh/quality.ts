import { determinant, inverse, Matrix } from "ml-matrix";
import { isSimplex } from "../element/shapes.ts";
import type { Shape } from "../element/types.ts";
import type { Arena } from "../kernels/arena.ts";
import { chunksFor, parallel } from "../kernels/team.ts";
import { type Mesh, NODES_PER_CHUNK } from "./types.ts";

/** The corners to rate, in the layout of `rateCells`. All of a simplex's rate alike; a pyramid's apex has four edges. */
function cornersOf(shape: Shape): { vertices: number[]; ideal: number[] }[] {
  const areJoined = (a: number, b: number) => shape.entities[1].some((edge) => edge.includes(a) && edge.includes(b));
  const all = [...shape.vertices.keys()];
  return (isSimplex(shape) ? [0] : all).flatMap((vertex) => {
    const ends = all.filter((end) => end !== vertex && areJoined(vertex, end));
    if (ends.length > shape.dimension) return [];
    // In a regular cell two edges meet at 60° in a triangle, and otherwise at 90°.
    const products = Matrix.eye(3);
    for (const [i, a] of ends.entries()) {
      for (const [j, b] of ends.entries()) if (i !== j && areJoined(a, b)) products.set(i, j, 0.5);
    }
    const [[aa, ab, ac], [, bb, bc], [, , cc]] = inverse(products).to2DArray();
    const ideal = [aa, bb, cc, 2 * ab, 2 * ac, 2 * bc, 1 / determinant(products)];
    return [{ vertices: [vertex, ...ends, vertex].slice(0, 4), ideal }];
  });
}

/** For each cell, the mean ratio of its worst corner: 1 when its edges and angles are regular, 0 when it is flat. */
export function qualitiesOf({ points, dimension, cellDimension, cellCount, blocks }: Mesh, arena: Arena): Float64Array {
  const qualities = arena.f64(cellCount);
  if (cellDimension === 1) return qualities.fill(1);
  for (const { element, nodes, firstCell, cellCount: count } of blocks) {
    const corners = cornersOf(element.shape);
    const vertices = arena.i32From(corners.flatMap((corner) => corner.vertices));
    const ideals = arena.f64From(corners.flatMap((corner) => corner.ideal));
    const cells = [points, dimension, nodes, element.nodes.length, count, cellDimension] as const;
    const chunks = chunksFor(nodes.length, NODES_PER_CHUNK);
    parallel("rateCells", chunks, ...cells, corners.length, vertices, ideals, qualities.subarray(firstCell));
  }
  return qualities;
}
