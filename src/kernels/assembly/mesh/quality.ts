import { doubleAt, intAt, setDouble } from "../access";
import { chunkStart } from "../thread";
import { prefetchPoints } from "./cellNodes";

/**
 * The nth power of the mean ratio n · det(G M⁻¹)^(1/n) / tr(G M⁻¹) of one corner with n edges, where G holds the products
 * of the edges and M those of the regular cell's. `corner` is the vertex and the ends of three edges, a missing edge
 * ending where it starts. `ideal` is M⁻¹ as aa, bb, cc, 2ab, 2ac, 2bc, and then det M⁻¹.
 */
function ratioPower(points: usize, dimension: i32, cell: usize, corner: usize, edges: i32, ideal: usize): f64 {
  const origin = intAt(cell, intAt(corner, 0)) * dimension;
  const endA = intAt(cell, intAt(corner, 1)) * dimension;
  const endB = intAt(cell, intAt(corner, 2)) * dimension;
  const endC = intAt(cell, intAt(corner, 3)) * dimension;
  let aa: f64 = 0;
  let bb: f64 = 0;
  let cc: f64 = 0;
  let ab: f64 = 0;
  let ac: f64 = 0;
  let bc: f64 = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const start = doubleAt(points, origin + axis);
    const a = doubleAt(points, endA + axis) - start;
    const b = doubleAt(points, endB + axis) - start;
    const c = doubleAt(points, endC + axis) - start;
    aa += a * a;
    bb += b * b;
    cc += c * c;
    ab += a * b;
    ac += a * c;
    bc += b * c;
  }
  const squares = aa * doubleAt(ideal, 0) + bb * doubleAt(ideal, 1) + cc * doubleAt(ideal, 2);
  const scale = f64(edges) / (squares + ab * doubleAt(ideal, 3) + ac * doubleAt(ideal, 4) + bc * doubleAt(ideal, 5));
  aa *= scale;
  bb *= scale;
  cc = edges === 3 ? cc * scale : 1;
  ab *= scale;
  ac *= scale;
  bc *= scale;
  const power = (aa * (bb * cc - bc * bc) - ab * (ab * cc - 2 * ac * bc) - bb * ac * ac) * doubleAt(ideal, 6);
  if (!(power > 0)) return 0;
  return power;
}

/** The least mean ratio of each cell's corners. `corners` has four integers a corner, and `ideals` seven numbers. */
export function rateCells(
  chunk: i32,
  chunks: i32,
  points: usize,
  dimension: i32,
  nodes: usize,
  size: i32,
  cellCount: i32,
  edges: i32,
  cornerCount: i32,
  corners: usize,
  ideals: usize,
  qualities: usize,
): void {
  const first = chunkStart(cellCount, chunk, chunks);
  const end = chunkStart(cellCount, chunk + 1, chunks);
  for (let index = first; index < end; index++) {
    inline.always(prefetchPoints(points, dimension, nodes, size, index, end));
    const cell = nodes + (usize(index * size) << 2);
    let least: f64 = 1;
    for (let k = 0; k < cornerCount; k++) {
      least = min(least, ratioPower(points, dimension, cell, corners + 16 * k, edges, ideals + 56 * k));
    }
    setDouble(qualities, index, least);
  }
  // Apart, so that the slow roots do not hold up the fetching of points.
  for (let index = first; index < end; index++) {
    const power = doubleAt(qualities, index);
    setDouble(qualities, index, edges === 3 ? Math.cbrt(power) : sqrt(power));
  }
}
