// A sliver among sound cells ties a few unknowns into a knot. Relaxation moves them one at a time and so hardly at all,
// and the coarse levels are too smooth to help, so a few dozen slivers can triple the iterations. Knots are solved exactly.
import { Arena } from "../../kernels/arena.ts";
import { parallel } from "../../kernels/team.ts";
import { factorize } from "../direct/factorization.ts";
import type { Preconditioner, System } from "../iterative/system.ts";
import type { RowPositions } from "../matrix.ts";
import { chunksOf, multiply, product, selection, transpose, unpack } from "../sparse.ts";
import { addScaled, combine } from "../vector.ts";
import { analyseReduced } from "./reduced.ts";

const SAMPLES = 1024;
/** A row is in a knot if it is bound this many times as tightly as nine in ten are. */
const OUTLYING = 1.5;
/** Of the rows, with their neighbours. The tightest come first. */
const MOST_SHARE = 0.02;

/** The block rows of the knots and their neighbours, ascending. */
function findKnots({ matrix, scales }: System, arena: Arena): Int32Array {
  using scratch = new Arena();
  const { rows, rowStart, columnIndex } = matrix;
  const bonds = scratch.f64(rows);
  parallel("measureBonds", chunksOf(matrix), ...unpack(matrix), scales, bonds);
  const sample = new Float64Array(SAMPLES).map((_, k) => bonds[Math.floor(((k * Math.SQRT2) % 1) * rows)]).sort();
  const bar = OUTLYING * sample[Math.floor(0.9 * SAMPLES)];
  const tight: number[] = [];
  for (let row = 0; row < rows; row++) if (bonds[row] > bar) tight.push(row);
  const chosen = new Set<number>();
  for (const row of tight.sort((a, b) => bonds[b] - bonds[a])) {
    if (chosen.size + rowStart[row + 1] - rowStart[row] > MOST_SHARE * rows) break;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) chosen.add(columnIndex[k]);
  }
  return arena.i32From([...chosen]).sort();
}

/** Puts an exact solve on the knots before and after a preconditioner, which stays symmetric. */
export function withKnotsSolved(
  apply: Preconditioner["apply"],
  system: System,
  positions: RowPositions,
  arena: Arena,
): Preconditioner["apply"] {
  const { matrix, isSymmetric } = system;
  const rows = findKnots(system, arena);
  if (rows.length === 0) return apply;
  using scratch = new Arena();
  const pick = selection(rows, matrix.columns, matrix.blockSize, arena);
  const place = transpose(pick, arena);
  const ofKnots = product(pick, matrix, arena);
  const byKnots = isSymmetric ? transpose(ofKnots, arena) : product(matrix, place, arena);
  const among = analyseReduced(product(ofKnots, place, scratch), rows, positions, scratch, arena);
  const factors = factorize(among.elimination, among.matrix, isSymmetric, arena);
  if (factors.singularRow !== undefined || factors.negativePivots > 0) return apply;
  const [load, local] = [arena.f64(rows.length * matrix.blockSize), arena.f64(rows.length * matrix.blockSize)];
  const rest = arena.f64(matrix.rows * matrix.blockSize);
  return (r, z) => {
    multiply(pick, r, load);
    local.set(load);
    factors.solve(local);
    multiply(byKnots, local, rest);
    combine(rest, 1, r, -1, rest);
    apply(rest, z);
    multiply(ofKnots, z, local);
    combine(local, 1, load, -1, local);
    factors.solve(local);
    multiply(place, local, rest);
    addScaled(z, 1, rest);
  };
}
