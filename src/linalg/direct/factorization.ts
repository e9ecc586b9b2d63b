import { Arena } from "../../kernels/arena.ts";
import { kernelRecord } from "../../kernels/record.ts";
import { call } from "../../kernels/team.ts";
import type { SparseMatrix } from "../matrix.ts";
import { largestEntry, norm, randomVector, scale } from "../vector.ts";
import type { Elimination } from "./elimination.ts";
import { equilibrate, findMirrors } from "./equilibration.ts";
import { factorFronts } from "./fronts.ts";
import { Substitution } from "./substitution.ts";

/** Rounding leaves the pivot of a singular matrix far above ε, so a pivot below this only raises the question. */
const SUSPECT_PIVOT = 1e-5;
/** An equilibrated matrix with a singular value below this is singular to within the rounding of its entries. */
const LEAST_SINGULAR_VALUE = 2 * Number.EPSILON;

export interface Factorization {
  /** Replaces `count` vectors b, one after another in an arena's array, by A⁻¹ b. */
  solve(vectors: Float64Array, count?: number): void;
  /** Likewise with A⁻ᵀ. */
  solveTransposed(vectors: Float64Array, count?: number): void;
  /** The negative eigenvalues of a symmetric matrix. */
  readonly negativePivots: number;
  /** If the matrix is numerically singular, a scalar row that it leaves undetermined. Solutions stay finite. */
  readonly singularRow: number | undefined;
}

/** Inverse iteration on the equilibrated matrix: where the null vector is largest, if there is one. */
function findSingularRow(substitution: Substitution, unknowns: number): number | undefined {
  using scratch = new Arena();
  const ones = scratch.f64(unknowns).fill(1);
  const x = randomVector(unknowns, scratch);
  for (const isTransposed of [true, false]) {
    scale(x, 1 / norm(x));
    substitution.solve(x, 1, { rowFactors: ones, columnFactors: ones }, isTransposed);
  }
  return norm(x) * LEAST_SINGULAR_VALUE < 1 ? undefined : largestEntry(x);
}

/**
 * Factors a matrix of the analysed pattern: as L D Lᵀ if `symmetric`, else as L D Uᵀ with row exchanges.
 * The result needs the elimination and `arena`, but not the matrix.
 */
export function factorize(
  elimination: Elimination,
  matrix: SparseMatrix,
  symmetric: boolean,
  arena: Arena,
): Factorization {
  const { blockSize, order, places, starts, lefts, borderStarts, borders, schedule } = elimination;
  const unknowns = matrix.rows * blockSize;
  const triangles = symmetric ? 1 : 2;
  using scratch = new Arena();
  const mirrors = symmetric ? undefined : findMirrors(matrix, scratch);
  const scaling = equilibrate(matrix, mirrors, arena);
  const factor = kernelRecord(
    {
      unknowns,
      triangles,
      blockSize,
      rowStart: matrix.rowStart,
      columnIndex: matrix.columnIndex,
      values: matrix.values,
      mirrors: mirrors ?? 0,
      rowFactors: scaling.rowFactors,
      columnFactors: scaling.columnFactors,
      order,
      places,
      starts,
      lefts,
      borderStarts,
      borders,
      fronts: arena.u8(lefts.length * call("frontBytes")),
      couplings: arena.f64(symmetric ? unknowns : 0),
      frontRows: scratch.i32(schedule.threads * unknowns),
      panels: scratch.workspace(8 * schedule.threads * call("panelLength")),
    },
    arena,
  );
  factorFronts(factor, elimination, triangles, arena);

  const summary = scratch.f64(4);
  call("summarisePivots", factor, lefts.length, summary);
  const [negativePivots, smallestPivot, nullUnknown, largestFront] = summary;
  const substitution = new Substitution({ factor, schedule, symmetric, unknowns, largestFront }, arena);
  let singularRow: number | undefined;
  if (nullUnknown >= 0)
    singularRow = order[Math.floor(nullUnknown / blockSize)] * blockSize + (nullUnknown % blockSize);
  else if (smallestPivot < SUSPECT_PIVOT) singularRow = findSingularRow(substitution, unknowns);
  return {
    solve: (vectors, count = 1) => substitution.solve(vectors, count, scaling, false),
    solveTransposed: (vectors, count = 1) => substitution.solve(vectors, count, scaling, true),
    negativePivots,
    singularRow,
  };
}
