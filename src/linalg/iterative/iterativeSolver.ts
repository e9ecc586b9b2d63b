import { Arena } from "../../kernels/arena.ts";
import { SINGULAR_STIFFNESS, type WeakestMode } from "../conditioning.ts";
import { SETUP_ITERATIONS } from "../costs.ts";
import type { SparseMatrix } from "../matrix.ts";
import type { PreconditionerName, SolverHints } from "../solverTypes.ts";
import { type Goal, iterate, type Outcome } from "./iterate.ts";
import { PRECONDITIONERS } from "./preconditioners.ts";
import { type Preconditioner, System } from "./system.ts";

export interface Attempt extends Outcome {
  weakestMode?: WeakestMode;
}

/** A Krylov method with one kind of preconditioner, which it keeps for new values until iterations are being wasted. */
export class IterativeSolver {
  private readonly system: System;
  private readonly build: () => Preconditioner | undefined;
  private preconditioner: Preconditioner | undefined;
  private hasNewValues = false;
  private isStale = false;
  /** Iterations for each digit gained while the preconditioner was new, and iterations beyond that pace since. */
  private pace = 0;
  private wasted = 0;

  constructor(matrix: SparseMatrix, name: PreconditionerName, hints: SolverHints, arena: Arena) {
    this.system = new System(matrix, arena);
    const storage = new Arena(arena);
    this.build = () => {
      storage.clear();
      return PRECONDITIONERS[name](this.system, hints, storage);
    };
  }

  refresh(): void {
    this.hasNewValues = this.isStale = true;
  }

  solve(b: Float64Array, x: Float64Array, goal: Goal): Attempt {
    if (this.hasNewValues) this.system.refresh();
    this.hasNewValues = false;
    const first = this.isStale ? this.solveWithOld(b, x, goal) : undefined;
    if (first?.hasConverged) return first;
    if (this.isStale || !this.preconditioner) {
      this.preconditioner = this.build();
      [this.isStale, this.pace, this.wasted] = [false, 0, 0];
    }
    const weakestMode = this.preconditioner?.weakestMode;
    if (!this.preconditioner || (weakestMode && weakestMode.stiffness <= SINGULAR_STIFFNESS)) {
      return { hasConverged: false, method: "gmres", iterations: 0, digits: 0, residual: 1, weakestMode };
    }
    const outcome = iterate(this.system, this.preconditioner, b, x, goal);
    if (outcome.digits > 0) this.pace = outcome.iterations / outcome.digits;
    return { ...outcome, iterations: outcome.iterations + (first?.iterations ?? 0), weakestMode };
  }

  private solveWithOld(b: Float64Array, x: Float64Array, goal: Goal): Outcome | undefined {
    if (!this.preconditioner || this.wasted > SETUP_ITERATIONS) return undefined;
    const allowed = SETUP_ITERATIONS - this.pace * Math.log10(goal.tolerance);
    const outcome = iterate(this.system, this.preconditioner, b, x, {
      ...goal,
      persists: (done, remaining) => done + remaining < allowed && goal.persists(done, 0),
    });
    this.wasted += Math.max(0, outcome.iterations - this.pace * outcome.digits);
    return outcome;
  }
}
