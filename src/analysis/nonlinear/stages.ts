import { forEachNode } from "../../fem/interpolant.ts";
import { Arena } from "../../kernels/arena.ts";
import { addScaled, combine, dot, norm } from "../../linalg/vector.ts";
import type { Peak } from "../../physics/enthalpy.ts";
import type { Model } from "../../physics/model.ts";
import { iterationOf } from "../../problem/schema/nonlinear.ts";
import type { Equations as Linearisation } from "../transient/equations.ts";
import type { LinearStages } from "../transient/linearStages.ts";
import { DERIVATIVES, type Instant, type Stage, type StageSolver, type Trajectory } from "../transient/types.ts";
import { createInstant, fillRate } from "../transient/vectors.ts";
import { type Equations, rangeFault } from "./equations.ts";
import type { Failure } from "./failure.ts";
import { DEFAULT_TOLERANCE, Newton } from "./newton.ts";
import { stopAtPeaks } from "./restraints.ts";
import type { StageTerms } from "./stageTerms.ts";

/** Thrown by a stage that a shorter step may get through. */
export class StageFailure extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super("A stage did not converge.");
    this.failure = failure;
  }
}

/** The extrapolated method takes a second iteration only after a correction above this share of the range. */
const EXTRAPOLATED_TOLERANCE = 1e-2;
/** Extrapolation reaches no further than this many times the gap between the values that it rests on. */
const FARTHEST_REACH = 4;
/** Within a peak a small error in u is a large one in heat, so the tolerance shrinks for contrasts above this. */
const HARMLESS_CONTRAST = 1e3;
const NOTABLE_CHANGE = 1e-6;
const SETTLING_ROUNDS = 8;

/** Implicit stages by Newton's method. Explicit ones and jumps need only the equations linearised at a known value. */
export class NonlinearStages implements StageSolver {
  readonly weights: Float64Array;
  readonly massless: readonly number[];
  readonly instantaneous: readonly number[];
  readonly peaks: readonly Peak[];
  private readonly model: Model;
  private readonly linearisation: Linearisation;
  private readonly linear: LinearStages;
  private readonly terms: StageTerms;
  private readonly newton: Newton;
  private readonly trial: Trajectory;
  private readonly iterate: Float64Array;
  /** The last two solutions, the later one first. A time is NaN while there is none. */
  private readonly past: { time: number; value: Float64Array }[];
  private readonly extrapolates: boolean;
  private slope = 0;

  constructor(linearisation: Linearisation, linear: LinearStages, terms: StageTerms, arena: Arena) {
    const { model, leading } = linearisation;
    const { size } = model.space;
    ({ weights: this.weights, massless: this.massless, instantaneous: this.instantaneous } = linear);
    [this.model, this.linearisation, this.linear, this.terms] = [model, linearisation, linear, terms];
    this.peaks = terms.peaks;
    const { method, convection } = iterationOf(model.problem);
    const isLatent = terms.latentContrast > 0;
    const usual = DEFAULT_TOLERANCE * Math.min(1, Math.max(1e-4, HARMLESS_CONTRAST / terms.latentContrast));
    const usualTolerance = method === "extrapolated" && !isLatent ? EXTRAPOLATED_TOLERANCE : usual;
    this.newton = new Newton(model, arena, { usualTolerance });
    this.trial = createInstant(size, leading === "acceleration", arena).fields;
    this.iterate = arena.f64(size);
    this.past = [0, 1].map(() => ({ time: Number.NaN, value: arena.f64(size) }));
    this.extrapolates = !isLatent && convection !== "characteristics";
  }

  solve(stage: Stage): void {
    const { time, fields, slopes, differences } = stage;
    this.linearisation.fixed.follow(time, differences ? { value: fields.value } : fields);
    if (!slopes.value) {
      this.linearisation.linearise(fields.value);
      this.linear.solve(stage);
      return;
    }
    if (differences) fillRate(fields, differences, this.iterate);
    const slope = (slopes.rate ?? 0) / slopes.value;
    if (Math.abs(slope - this.slope) > 0.1 * slope) this.newton.forget();
    this.slope = slope;
    const equations = this.equationsOf(stage, slopes.value);
    const effort = this.terms.latentContrast > 0 ? "full" : "brief";
    const attempt = () => this.newton.solve(equations, this.iterate, effort, stopAtPeaks(this.peaks));
    if (!this.predict(time) || attempt()) {
      this.iterate.set(fields.value);
      const failure = attempt();
      if (failure) throw new StageFailure(failure);
    }
    if (this.isOutgrown(equations, fields.value))
      throw new StageFailure({ cause: "singular", history: [], obstacle: undefined });
    this.move(stage, slopes.value, this.iterate);
    for (const by of DERIVATIVES) if (this.trial[by]) fields[by]?.set(this.trial[by]);
    this.remember(time, fields.value);
  }

  residual(time: number, fields: Partial<Trajectory>, result: Float64Array): void {
    const { assembler, state } = this.terms.of({ time }, fields);
    this.model.assemble(state, { vector: result.fill(0) }, assembler);
  }

  /** Fixed values are simply put in: the ripples of a jump that conserves heat could leave a coefficient's range. */
  settle(instant: Instant): void {
    const { time, fields } = instant;
    this.linearisation.fixed.impose(time, { value: fields.value });
    this.iterate.set(fields.value);
    const holding = this.model.domain.patches.filter(({ region }) => this.model.laws[region].inertia);
    for (let round = 0; round < (this.instantaneous.length > 0 ? SETTLING_ROUNDS : 1); round++) {
      this.linearisation.linearise(fields.value);
      this.linear.settle(instant);
      // A capacity that vanishes only at the present value still ties that value down.
      forEachNode(this.instantaneous.length > 0 ? holding : [], (node) => {
        fields.value[node] = this.iterate[node];
      });
    }
    this.past[0].time = Number.NaN;
    this.remember(time, fields.value);
  }

  /** Whether the solution moved against the forces at the origin: a false root, of a step too long for some growth. */
  private isOutgrown(equations: Equations, origin: Float64Array): boolean {
    using scratch = new Arena();
    const [change, residual] = [scratch.f64(origin.length), scratch.f64(origin.length)];
    combine(change, 1, this.iterate, -1, origin);
    if (this.terms.latentContrast > 0 || norm(change) <= NOTABLE_CHANGE * norm(origin)) return false;
    return !rangeFault(() => equations(origin, { vector: residual })) && dot(change, residual) > 0;
  }

  private equationsOf(stage: Stage, valueSlope: number): Equations {
    const { assembler, state } = this.terms.of(stage, this.trial);
    const tangent = Object.fromEntries(Object.entries(stage.slopes).map(([by, slope]) => [by, slope / valueSlope]));
    return (values, targets) => {
      this.move(stage, valueSlope, values);
      this.model.assemble(state, { ...targets, tangent }, assembler);
      if (targets.vector && stage.known) addScaled(targets.vector, 1, stage.known);
    };
  }

  /** Fills `trial` with the stage's prediction, moved to these values. */
  private move({ fields, slopes }: Stage, valueSlope: number, values: Float64Array): void {
    const { trial } = this;
    combine(trial.value, 1, values, -1, fields.value);
    for (const by of ["rate", "acceleration"] as const) {
      if (trial[by] && fields[by]) combine(trial[by], 1, fields[by], (slopes[by] ?? 0) / valueSlope, trial.value);
    }
    trial.value.set(values);
  }

  private predict(time: number): boolean {
    const [last, before] = this.past;
    const reach = (time - last.time) / (last.time - before.time);
    if (!this.extrapolates || !(Math.abs(reach) <= FARTHEST_REACH)) return false;
    combine(this.iterate, 1 + reach, last.value, -reach, before.value);
    this.linearisation.fixed.impose(time, { value: this.iterate });
    return true;
  }

  private remember(time: number, value: Float64Array): void {
    const [latest] = this.past.reverse();
    latest.time = time;
    latest.value.set(value);
  }
}
