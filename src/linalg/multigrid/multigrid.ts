import { Arena } from "../../kernels/arena.ts";
import { heap } from "../../kernels/heap.ts";
import { findWeakestMode, type WeakestMode } from "../conditioning.ts";
import { directCost, iterationCost } from "../costs.ts";
import { factorize } from "../direct/factorization.ts";
import type { Preconditioner, System } from "../iterative/system.ts";
import type { SolverHints } from "../solverTypes.ts";
import { blockCount, measureRows, multiply, transpose } from "../sparse.ts";
import { addScaled, dot, reciprocalRoots, reciprocals } from "../vector.ts";
import { coarsenByAggregation } from "./aggregation.ts";
import { type Coarsening, coarseMatrix, coarsenToLinear, type Grid } from "./grid.ts";
import { withKnotsSolved } from "./knots.ts";
import { inSinglePrecision, narrow, widen } from "./precision.ts";
import { analyseReduced } from "./reduced.ts";
import { invertDiagonal, PackedMatrix, Relaxation } from "./relaxation.ts";

const COARSEST_FACTOR = 4;
/** A level that keeps more than this share of the nodes is not worth having. */
const LEAST_COARSENING = 0.8;

const TRIAL_CYCLES = 3;
/** Compact bodies stay below this. Above it, the iterations grow by half or more. */
const SLOW_CONTRACTION = 0.56;
/** The iterations that a factorisation of the linear level then saves, and those that remain. */
const SAVED_ITERATIONS = 35;
const REMAINING_ITERATIONS = 20;

/** Approximates x = (S A S)⁻¹ b on one level, where S scales A to a unit diagonal. */
type Cycle = (b: Float32Array, x: Float32Array) => void;

/** The share of the error that the last of a few cycles leaves, under a uniform load, which bends whatever is thin. */
function contractionOf(cycle: Cycle, { matrix, magnitudes }: Grid, scales: Float64Array): number {
  using scratch = new Arena();
  const apply = inSinglePrecision(scales, scratch, cycle);
  const [residual, step, image] = [scratch.f64From(magnitudes), scratch.f64(scales.length), scratch.f64(scales.length)];
  for (let done = 1, before = 0; ; done++) {
    apply(residual, step);
    const energy = dot(residual, step);
    if (done === TRIAL_CYCLES) return Math.sqrt(energy / before);
    before = energy;
    multiply(matrix, step, image);
    addScaled(residual, -1, image);
  }
}

/** Builds the levels in double precision, one at a time, and keeps them in single precision. */
class Hierarchy {
  weakestMode: WeakestMode | undefined;
  isIndefinite = false;
  private readonly system: System;
  private readonly hints: SolverHints;
  private readonly arena: Arena;
  /** Factorising this many unknowns, even densely, costs no more than a few cycles. */
  private readonly coarsestSize: number;

  constructor(system: System, hints: SolverHints, arena: Arena) {
    this.system = system;
    this.hints = hints;
    this.arena = arena;
    this.coarsestSize = COARSEST_FACTOR * Math.cbrt(blockCount(system.matrix) * system.matrix.blockSize ** 2);
  }

  /** The cycle from this grid down, unless a diagonal on the way is not positive. */
  build(grid: Grid, scales: Float64Array): Cycle | undefined {
    const { arena } = this;
    const { matrix } = grid;
    const isFinest = matrix === this.system.matrix;
    if (!isFinest && scales.length <= this.coarsestSize) return this.solveDirectly(grid, scales);
    using scratch = new Arena();
    const transfers = new Arena(scratch);
    const inverses = invertDiagonal(matrix, grid.magnitudes, transfers);
    if (!inverses) return undefined;
    const relaxation = new Relaxation(matrix, scales, inverses, arena);
    const linearSpace = isFinest && this.hints.linearSpace?.(transfers);
    const coarsening = linearSpace
      ? coarsenToLinear(grid, linearSpace, transfers)
      : coarsenByAggregation(grid, inverses, this.hints, transfers);
    const { prolongation, space } = coarsening;
    const coarseNodes = prolongation.columns / space.span;
    if (coarseNodes === 0 || coarseNodes > (LEAST_COARSENING * matrix.rows) / grid.span) {
      return (b, x) => {
        relaxation.relaxFromZero(b, x);
        relaxation.relaxBackward(b, x);
      };
    }
    const { coarse, coarseScales, restrict, prolong } = this.descend(grid, scales, coarsening, scratch);
    transfers.clear();
    const aggregated = this.build(coarse, coarseScales);
    if (!aggregated) return undefined;
    const coarseCycle = (linearSpace && this.replaceIfSlow(aggregated, coarse, coarseScales)) || aggregated;
    const [residual, coarseB, coarseX] = [scales, coarseScales, coarseScales].map(({ length }) => arena.f32(length));
    return (b, x) => {
      relaxation.relaxFromZero(b, x);
      relaxation.residualAfterSweep(x, residual);
      restrict.multiply(residual, coarseB);
      coarseCycle(coarseB, coarseX);
      prolong.multiply(coarseX, x, true);
      relaxation.relaxBackward(b, x);
    };
  }

  /** The coarse grid, in `arena`, and the transfers between the scaled unknowns of the two. */
  private descend(grid: Grid, scales: Float64Array, { prolongation, space }: Coarsening, arena: Arena) {
    using scratch = new Arena();
    const restriction = transpose(prolongation, scratch);
    const matrix = coarseMatrix(grid.matrix, prolongation, restriction, arena);
    const coarse: Grid = {
      matrix,
      ...measureRows(matrix, arena, space.span),
      span: space.span,
      origins: arena.i32From(space.origins),
      weights: space.weights && arena.f64From(space.weights),
      modes: space.modes && arena.f64From(space.modes),
    };
    const [coarseScales, roots] = [
      reciprocalRoots(arena.f64(coarse.magnitudes.length), coarse.magnitudes),
      reciprocals(scales, scratch),
    ];
    const restrict = PackedMatrix.scaled(restriction, coarseScales, roots, this.arena);
    scratch.free(restriction.columnIndex, restriction.values);
    return {
      coarse,
      coarseScales,
      restrict,
      prolong: PackedMatrix.scaled(prolongation, roots, coarseScales, this.arena),
    };
  }

  /** Aggregates are too stiff to bend as a thin part does, but the linear level of such a part is cheap to factor. */
  private replaceIfSlow(cycle: Cycle, grid: Grid, scales: Float64Array): Cycle | undefined {
    const { matrix } = grid;
    if (matrix.blockSize === 1 || !this.system.isSymmetric || this.isIndefinite) return undefined;
    if (!(contractionOf(cycle, grid, scales) > SLOW_CONTRACTION)) return undefined;
    using scratch = new Arena();
    const plan = analyseReduced(matrix, grid.origins, this.hints.positions, scratch, this.arena);
    const { flops, factorEntries, peakBytes } = plan.elimination;
    const solves = this.hints.expectedSolves ?? 1;
    const cost = directCost(flops.symmetric, factorEntries, {
      ...this.hints,
      expectedSolves: solves * REMAINING_ITERATIONS,
    });
    const pays = cost < solves * SAVED_ITERATIONS * iterationCost(this.system.matrix);
    return pays && peakBytes.symmetric < heap.available / 2 ? this.solveDirectly(grid, scales, plan) : undefined;
  }

  private solveDirectly(grid: Grid, scales: Float64Array, plan?: ReturnType<typeof analyseReduced>): Cycle {
    using scratch = new Arena();
    const { arena } = this;
    const { origins, weights, magnitudes } = grid;
    const { matrix, elimination } = plan ?? analyseReduced(grid.matrix, origins, this.hints.positions, scratch, arena);
    const factors = factorize(elimination, matrix, this.system.isSymmetric, arena);
    const { stiffness, row } = findWeakestMode(factors, weights ?? magnitudes);
    const size = matrix.blockSize;
    this.weakestMode = { stiffness, row: origins[Math.floor(row / size)] * size + (row % size) };
    this.isIndefinite = factors.negativePivots > 0;
    const [roots, work] = [reciprocals(scales, arena), arena.f64(scales.length)];
    return (b, x) => {
      widen(b, roots, 1, work);
      factors.solve(work);
      narrow(work, roots, 1, x);
    };
  }
}

/** A V-cycle with symmetric Gauss-Seidel smoothing: higher order down to linear, then smoothed aggregation. */
export function multigrid(system: System, hints: SolverHints, arena: Arena): Preconditioner | undefined {
  using scratch = new Arena();
  const { matrix, magnitudes, coupled, scales } = system;
  const origins = scratch.i32(matrix.rows);
  for (let row = 0; row < origins.length; row++) origins[row] = row;
  const hierarchy = new Hierarchy(system, hints, arena);
  const cycle = hierarchy.build({ matrix, magnitudes, coupled, span: 1, origins }, scales);
  const { weakestMode, isIndefinite } = hierarchy;
  if (!cycle) return undefined;
  const apply = withKnotsSolved(inSinglePrecision(scales, arena, cycle), system, hints.positions, arena);
  return { apply, weakestMode, isIndefinite };
}
