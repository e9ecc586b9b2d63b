import { interpolate } from "../fem/interpolant.ts";
import { linearSpace } from "../fem/linearSpace.ts";
import { Arena } from "../kernels/arena.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import { LinearSolver, type SolveReport, type SolverHints, type SolverOptions } from "../linalg/solver.ts";
import { diagonalPlaces, eliminate, galerkinProduct, multiply, transpose } from "../linalg/sparse.ts";
import type { Model } from "../physics/model.ts";
import { CondensedSolver } from "./condensed.ts";
import { explainSingularity } from "./floating.ts";

/** A fixed value gives way by about the inverse of this, relative to the field around it. */
const PENALTY = 1e12;

export interface SystemOptions {
  /** Unknowns to hold at zero besides the model's. */
  readonly pinned?: readonly number[];
  /** Overrides the problem's choices, for a matrix whose nature is known. */
  readonly solver?: SolverOptions;
  /** How many right-hand sides there will be for each matrix. */
  readonly expectedSolves?: number;
  /** For the solves on the way to a nonlinear solution, whose progress and warnings are not the job's. */
  readonly isTentative?: boolean;
}

export function hintsFor(model: Model, expectedSolves?: number): SolverHints {
  const { space, domain, formulation } = model;
  const { dimension, cellDimension } = space.mesh;
  const isHigherOrder = space.blocks.some(({ element }) => element.order > 1);
  const motions = (arena: Arena) =>
    formulation.motions.map(({ shape }) => interpolate(space, shape, model.state(), arena));
  return {
    positions: { dimension, coordinates: domain.positions },
    cellDimension,
    expectedSolves,
    describeRow: (row) => model.describe(row),
    linearSpace: isHigherOrder ? (arena) => linearSpace(space, arena) : undefined,
    nearNullSpace: space.components > 1 ? motions : undefined,
  };
}

function addPenalty(matrix: SparseMatrix, flags: Uint8Array): void {
  const [{ values }, places] = [matrix, diagonalPlaces(matrix)];
  const stiffest = places.reduce((most, place) => Math.max(most, Math.abs(values[place])), 0);
  for (const [dof, place] of places.entries()) if (flags[dof] === 1) values[place] += PENALTY * stiffest;
}

/**
 * Solves A δ = r among the changes δ that keep a model's constraints: zero on fixed unknowns, and tied where they are.
 * It takes over the values of the matrix, and overwrites them.
 */
export class LinearSystem {
  private readonly model: Model;
  private readonly matrix: SparseMatrix;
  /** TᵀAT, or the matrix itself where there are no ties. */
  private readonly reduced: SparseMatrix;
  private readonly ties: { transform: SparseMatrix; transposed: SparseMatrix } | undefined;
  private readonly isTentative: boolean;
  private readonly isEliminated: Uint8Array;
  private readonly eliminated: number[] = [];
  private readonly solver: LinearSolver | CondensedSolver;

  constructor(
    model: Model,
    matrix: SparseMatrix,
    { pinned = [], solver, expectedSolves, isTentative = false }: SystemOptions,
    arena: Arena,
  ) {
    const { problem, monitor, space } = model;
    const { transform, removed, prescribed } = model.constraints;
    this.model = model;
    this.matrix = matrix;
    this.isTentative = isTentative;
    this.ties = transform && { transform, transposed: transpose(transform, arena) };
    this.reduced = this.ties ? galerkinProduct(matrix, this.ties.transform, arena, this.ties.transposed) : matrix;
    this.isEliminated = this.usesPenalty ? removed.map((flag, dof) => flag - prescribed[dof]) : removed.slice();
    for (const dof of pinned) this.isEliminated[dof] = 1;
    for (let dof = 0; dof < space.size; dof++) if (this.isEliminated[dof]) this.eliminated.push(dof);
    this.constrain();

    const hints = hintsFor(model, expectedSolves);
    const options: SolverOptions = {
      ...(solver ?? problem.solver),
      onIteration: isTentative ? undefined : (iteration, residual) => monitor.report({ iteration, residual }),
    };
    this.solver = problem.element?.condense
      ? new CondensedSolver(space, this.reduced, hints, options, arena)
      : new LinearSolver(this.reduced, hints, options, arena);
  }

  /** To be called once the matrix holds new values. */
  refresh(): void {
    if (this.ties) {
      using scratch = new Arena();
      this.reduced.values.set(galerkinProduct(this.matrix, this.ties.transform, scratch, this.ties.transposed).values);
    }
    this.constrain();
    this.solver.refresh();
  }

  /** `change` holds a first guess. `tolerance` may loosen the solver's own. */
  solve(rhs: Float64Array, change: Float64Array, tolerance?: number): SolveReport {
    return this.run("solve", rhs, change, tolerance);
  }

  solveTransposed(rhs: Float64Array, change: Float64Array, tolerance?: number): void {
    this.run("solveTransposed", rhs, change, tolerance);
  }

  /** The part of a residual that the constraints do not take up: Tᵀr, and zero on what is not solved for. */
  reduce(residual: Float64Array, arena: Arena): Float64Array {
    const reduced = arena.f64From(residual);
    if (this.ties) multiply(this.ties.transposed, residual, reduced);
    for (const dof of this.eliminated) reduced[dof] = 0;
    return reduced;
  }

  private get usesPenalty(): boolean {
    return this.model.problem.solver?.constraints === "penalty";
  }

  private constrain(): void {
    if (this.usesPenalty) addPenalty(this.reduced, this.model.constraints.prescribed);
    eliminate(this.reduced, this.isEliminated);
  }

  private run(
    method: "solve" | "solveTransposed",
    rhs: Float64Array,
    change: Float64Array,
    tolerance?: number,
  ): SolveReport {
    using scratch = new Arena();
    const solution = this.ties ? scratch.f64From(change) : change;
    for (const dof of this.eliminated) solution[dof] = 0;
    const report = explainSingularity(this.model, () =>
      this.solver[method](this.reduce(rhs, scratch), solution, tolerance),
    );
    for (const dof of this.eliminated) solution[dof] = 0;
    if (this.ties) multiply(this.ties.transform, solution, change);
    const { monitor } = this.model;
    Object.assign(monitor.counts, { solver: report.method, residual: report.residual });
    monitor.counts.iterations += report.iterations;
    if (report.warning && !this.isTentative) monitor.warn(report.warning);
    return report;
  }
}
