import type { Arena } from "../../kernels/arena.ts";
import { analysePattern } from "../direct/elimination.ts";
import type { RowPositions, SparseMatrix } from "../matrix.ts";
import { withSymmetricPattern } from "../sparse.ts";

export function positionsAt(
  rows: Int32Array,
  { dimension, coordinates: all }: RowPositions,
  arena: Arena,
): RowPositions {
  const coordinates = arena.f64(rows.length * dimension);
  for (let at = 0; at < coordinates.length; at++)
    coordinates[at] = all[rows[Math.floor(at / dimension)] * dimension + (at % dimension)];
  return { dimension, coordinates };
}

/**
 * Plans the factorisation of a smaller matrix made from the system's, whose block rows lie where the system's `origins` do.
 * The matrix to factor goes in `scratch`: leaving out the system's zeros may have spoilt the symmetry of its pattern.
 */
export function analyseReduced(
  reduced: SparseMatrix,
  origins: Int32Array,
  positions: RowPositions,
  scratch: Arena,
  arena: Arena,
) {
  const matrix = withSymmetricPattern(reduced, scratch);
  return { matrix, elimination: analysePattern(matrix, positionsAt(origins, positions, scratch), arena) };
}
