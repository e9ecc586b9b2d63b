import type { Arena } from "../../kernels/arena.ts";
import { analysePattern } from "../direct/elimination.ts";
import type { RowPositions, SparseMatrix } from "../matrix.ts";
import { withSymmetricPattern } from "../sparse.ts";

/**
 * Plans the factorisation of a smaller matrix made from the system's, whose block rows lie where the system's `origins` do.
 * The matrix to factor goes in `scratch`: leaving out the system's zeros may have spoilt the symmetry of its pattern.
 */
export function analyseReduced(
  reduced: SparseMatrix,
  origins: Int32Array,
  { dimension, coordinates: all }: RowPositions,
  scratch: Arena,
  arena: Arena,
) {
  const matrix = withSymmetricPattern(reduced, scratch);
  const coordinates = scratch.f64(matrix.rows * dimension);
  for (let at = 0; at < coordinates.length; at++)
    coordinates[at] = all[origins[Math.floor(at / dimension)] * dimension + (at % dimension)];
  return { matrix, elimination: analysePattern(matrix, { dimension, coordinates }, arena) };
}
