import type { Arena } from "../../kernels/arena.ts";
import { combine, dot, norm } from "../../linalg/vector.ts";
import type { Model } from "../../physics/model.ts";
import type { ProblemError } from "../../problem/errors.ts";
import { iterationOf } from "../../problem/schema/nonlinear.ts";
import { Convergence } from "./convergence.ts";
import { type Equations, rangeFault, solverFault } from "./equations.ts";
import type { Failure } from "./failure.ts";
import type { Levels } from "./levels.ts";
import { Tangent } from "./tangent.ts";

/** How hard to try: `brief` where the caller can take a smaller step instead. */
const EFFORTS = {
  full: { iterations: 60, leastDamping: 1e-12, dampedSteps: 12 },
  brief: { iterations: 20, leastDamping: 0.01, dampedSteps: 3 },
};
type Effort = keyof typeof EFFORTS;

export const DEFAULT_TOLERANCE = 1e-8;
/** Methods that converge linearly get this many times the iterations. */
const LINEAR_ALLOWANCE = 5;
const ARMIJO = 1e-4;
/** A step that is damped below this counts towards a stall. */
const HEAVY_DAMPING = 0.1;
/** Modified Newton renews its matrix once corrections shrink more slowly. */
const SLOWEST_REUSE = 0.5;
/** A residual that grew by more than this is not worth a solve to judge it. */
const HOPELESS_GROWTH = 1e4;
/** A range that ends within this share of the solution's scale is what stands in the way. */
const NEARBY = 0.1;

/** May hold a trial state back, entry by entry, and says whether it did. Such a state is taken on trust. */
export type Restraint = (values: Float64Array, trial: Float64Array) => boolean;

interface Options {
  readonly usualTolerance?: number;
  /** Of a steady problem with parts that nothing holds. */
  readonly levels?: Levels;
}

/** Newton's method with backtracking, and its modified and Picard variants. */
export class Newton {
  private readonly model: Model;
  private readonly settings: ReturnType<typeof iterationOf>;
  private readonly tolerance: number;
  private readonly tangent: Tangent;
  private readonly levels: Levels | undefined;
  private readonly residual: Float64Array;
  private readonly step: Float64Array;
  private readonly otherStep: Float64Array;
  private readonly trial: Float64Array;
  private canReuse = false;
  private restrain: Restraint | undefined;
  private wasRestrained = false;
  private obstacle: ProblemError | undefined;

  constructor(model: Model, arena: Arena, { usualTolerance = DEFAULT_TOLERANCE, levels }: Options) {
    const vector = () => arena.f64(model.space.size);
    this.model = model;
    this.settings = iterationOf(model.problem);
    this.tolerance = this.settings.tolerance ?? usualTolerance;
    this.tangent = new Tangent(model, this.settings.method === "modifiedNewton" ? 20 : 1, levels, arena);
    this.levels = levels;
    [this.residual, this.step, this.otherStep, this.trial] = [vector(), vector(), vector(), vector()];
  }

  /** To be called when the next equations are unlike the last, so that modified Newton renews its matrix. */
  forget(): void {
    this.canReuse = false;
  }

  /** Improves `values`, which obey the constraints. After a failure they are of no use. */
  solve(equations: Equations, values: Float64Array, effort: Effort, restrain?: Restraint): Failure | undefined {
    this.restrain = restrain;
    const convergence = new Convergence(this.tolerance, values);
    const { history } = convergence;
    this.obstacle = this.evaluate(equations, values);
    const cause = this.obstacle ? "stalled" : this.iterate(equations, values, convergence, EFFORTS[effort]);
    if (cause) {
      this.canReuse = false;
      return { cause, history, obstacle: this.obstacle };
    }
    if (this.tangent.warning) this.model.monitor.warn(this.tangent.warning);
    return undefined;
  }

  private iterate(
    equations: Equations,
    values: Float64Array,
    convergence: Convergence,
    { iterations, leastDamping, dampedSteps }: (typeof EFFORTS)[Effort],
  ): Failure["cause"] | undefined {
    const { tangent, residual, step } = this;
    const { method, maxIterations = iterations * (method === "newton" ? 1 : LINEAR_ALLOWANCE) } = this.settings;
    let [damping, damped] = [1, 0];
    while (!tangent.isBalanced(residual)) {
      if (convergence.history.length === maxIterations) return "exhausted";
      const isFresh = !this.canReuse;
      if (isFresh && rangeFault(() => tangent.update(equations, values))) return "singular";
      const forcing = { newton: convergence.forcing, extrapolated: 0, modifiedNewton: 1e-3, picard: 1e-3 }[method];
      const fault = solverFault(() => tangent.solve(residual, step, forcing));
      if (fault?.code === "not-converged" && this.model.problem.solver) throw fault;
      if (fault || !Number.isFinite(norm(step))) return "singular";
      convergence.record(values, step);
      this.report(convergence);

      const before = tangent.measure(residual);
      if (convergence.isSettled(before, isFresh && method !== "picard")) {
        if (!this.tryStep(equations, values, 1)) values.set(this.trial);
        return this.succeed(convergence.relativeSize);
      }
      const first = method === "picard" ? this.relaxation(damping, convergence) : 1;
      damping = this.search(equations, values, convergence, [first, isFresh ? leastDamping : 1]);
      damped = damping < HEAVY_DAMPING * first ? damped + 1 : 0;
      if (isFresh && (damping === 0 || damped > dampedSteps)) return "stalled";
      if (damping > 0) values.set(this.trial);
      else this.evaluate(equations, values);
      this.canReuse =
        method === "modifiedNewton" && damping === 1 && !this.wasRestrained && (convergence.rate ?? 0) < SLOWEST_REUSE;
      const isNewtonStep = method === "newton" && damping === 1 && !this.wasRestrained;
      const error = isNewtonStep ? convergence.errorAfter(Math.max(forcing, tangent.measure(residual) / before)) : 1;
      if (error <= this.tolerance) return this.succeed(error);
    }
    return this.succeed(0);
  }

  /** The linear solves are inexact, so what the last one left says nothing of the error. */
  private succeed(error: number): undefined {
    this.model.monitor.counts.residual = error;
  }

  /** Backtracks until the trial state is in range and better, and returns its share of the step, or 0. */
  private search(equations: Equations, values: Float64Array, convergence: Convergence, [first, least]: number[]) {
    const { tangent, residual } = this;
    const before = tangent.measure(residual);
    const takesAny = this.settings.method === "picard" || convergence.isRounding(before);
    this.obstacle = undefined;
    for (let damping = first; damping >= least; ) {
      const fault = this.tryStep(equations, values, damping);
      if (fault && damping * convergence.size <= NEARBY * (convergence.scale || Infinity)) this.obstacle = fault;
      const growth = fault ? Infinity : tangent.measure(residual) / before;
      const enough = 1 - ARMIJO * damping;
      if (
        !fault &&
        (takesAny ||
          this.wasRestrained ||
          growth <= enough ||
          (growth < HOPELESS_GROWTH && this.contraction() <= enough))
      ) {
        return damping;
      }
      damping *= fault ? 0.3 : growth < 100 ? 0.5 : 0.1;
    }
    return 0;
  }

  /** |J⁻¹R(trial)| / |step|. On a fine mesh a good step may well raise the residual, but it lowers this. */
  private contraction(): number {
    const fault = solverFault(() => this.tangent.solve(this.residual, this.otherStep, 0.05));
    return fault ? Infinity : norm(this.otherStep) / norm(this.step);
  }

  /** Aitken's estimate of the share of a Picard step that cancels its overshoot. */
  private relaxation(last: number, { rate }: Convergence): number {
    const { step, otherStep: before, trial: change } = this;
    combine(change, 1, step, -1, before);
    const share = rate === undefined ? 1 : (-last * dot(before, change)) / dot(change, change);
    before.set(step);
    return share > 0 ? Math.min(1, Math.max(share, 0.05)) : 1;
  }

  private tryStep(equations: Equations, values: Float64Array, damping: number): ProblemError | undefined {
    combine(this.trial, 1, values, -damping, this.step);
    this.wasRestrained = this.restrain?.(values, this.trial) ?? false;
    return this.evaluate(equations, this.trial);
  }

  private evaluate(equations: Equations, values: Float64Array): ProblemError | undefined {
    this.model.monitor.enter("assemble");
    // Steps keep the mean, but a start or a restraint may not.
    this.levels?.floating.centre(values);
    return rangeFault(() => equations(values, { vector: this.residual.fill(0) }));
  }

  private report({ history, relativeSize }: Convergence): void {
    const { monitor } = this.model;
    monitor.counts.nonlinearIterations++;
    monitor.report({ iteration: history.length, residual: relativeSize });
  }
}
