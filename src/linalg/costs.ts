// Predicted costs, in nanoseconds on one core of a typical server. Only their ratios matter, and no clock is read,
// so the same problem takes the same path on every machine.
import type { SparseMatrix } from "./matrix.ts";
import type { SolverHints } from "./solverTypes.ts";
import { blockCount } from "./sparse.ts";

const FLOP = 0.045;
/** For each entry of the factors: making and moving it, and using it in one solve. */
const FACTOR_ENTRY = 15;
const SOLVE_ENTRY = 1.2;
const ORDERING_ROW = 300;
const MULTIGRID_START = 2e6;
/** The set-up of a preconditioner costs about as much as this many iterations. */
export const SETUP_ITERATIONS = 14;

/** One iteration with multigrid. */
export function iterationCost(matrix: SparseMatrix): number {
  return blockCount(matrix) * (1.2 + 0.8 * matrix.blockSize ** 2) + 12 * matrix.rows * matrix.blockSize;
}

/** Set-up and all solves, if multigrid converges as it usually does. */
export function multigridCost(matrix: SparseMatrix, hints: SolverHints): number {
  const iterations = matrix.blockSize === 1 ? 11 : 15;
  return MULTIGRID_START + iterationCost(matrix) * (SETUP_ITERATIONS + iterations * (hints.expectedSolves ?? 1));
}

/** Factorisation and all solves. */
export function directCost(flops: number, entries: number, hints: SolverHints): number {
  return FLOP * flops + entries * (FACTOR_ENTRY + SOLVE_ENTRY * (hints.expectedSolves ?? 1));
}

/** The same with the ordering, from the growth laws of nested dissection on a compact body. */
export function guessDirectCost({ rows, blockSize }: SparseMatrix, hints: SolverHints): number {
  const isSolid = hints.cellDimension === 3;
  const flops = blockSize ** 3 * (isSolid ? 5 * rows ** 2 : 14 * rows ** 1.5);
  const entries = blockSize ** 2 * (isSolid ? 8 * rows ** (4 / 3) : 2.5 * rows * Math.log2(rows));
  return ORDERING_ROW * rows + directCost(flops, entries, hints);
}
