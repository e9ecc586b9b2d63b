import type { Arena } from "../../kernels/arena.ts";
import { parallel } from "../../kernels/team.ts";
import type { SparseMatrix } from "../matrix.ts";
import type { LinearSpace } from "../solverTypes.ts";
import { blockCount, chunksOf, galerkinProduct, type RowMeasures, unpack } from "../sparse.ts";

/** The unknowns of one level, as the set-up sees them. */
export interface Space {
  /** Block rows a node: 2 once a node has rotations beside its translations. */
  span: number;
  /** For each block row, a block row of the system that lies there. */
  origins: Int32Array;
  /** The system's diagonal, summed over each basis function. Absent where the level's own diagonal serves. */
  weights?: Float64Array;
  /** The near-null space, laid out as in kernels/assembly/multigrid/modes.ts. Absent until first needed. */
  modes?: Float64Array;
}

export interface Grid extends Space, RowMeasures {
  matrix: SparseMatrix;
}

export interface Coarsening {
  prolongation: SparseMatrix;
  space: Space;
}

/** The step from higher-order elements down to linear ones. */
export function coarsenToLinear(
  grid: Pick<Grid, "matrix" | "coupled">,
  { prolongation, rows }: LinearSpace,
  arena: Arena,
): Coarsening {
  const { blockSize } = grid.matrix;
  const { rowStart, columnIndex, values: weights } = prolongation;
  const values = arena.f64(blockCount(prolongation) * blockSize ** 2);
  const origins = arena.i32From(rows);
  parallel(
    "spreadInterpolation",
    chunksOf(prolongation),
    prolongation.rows,
    blockSize,
    rowStart,
    columnIndex,
    weights,
    origins,
    grid.coupled,
    values,
  );
  return { prolongation: { ...prolongation, blockSize, values }, space: { span: 1, origins } };
}

/** R A P, with a unit diagonal for the coarse unknowns that nothing is interpolated from. */
export function coarseMatrix(
  fine: SparseMatrix,
  prolongation: SparseMatrix,
  restriction: SparseMatrix,
  arena: Arena,
): SparseMatrix {
  const matrix = galerkinProduct(fine, prolongation, arena, restriction);
  parallel("fillEmptyDiagonal", chunksOf(matrix), ...unpack(matrix));
  return matrix;
}
