import type { Arena } from "../../kernels/arena.ts";
import { dot } from "../../linalg/vector.ts";
import { formatNumber, ProblemError } from "../../problem/errors.ts";
import type { FixedValues } from "./fixedValues.ts";
import { DERIVATIVES, type Instant, type Scheme, type StageSolver, type Trajectory } from "./types.ts";
import { copyFields, createInstant, sumInto } from "./vectors.ts";

/** The square of a norm past which the next products would overflow. */
const MOST_SQUARE = 1e200;
/** Initial values that are this near to the constraints, in relation to their size, agree with them. */
const AGREEMENT = 1e-10;

/** The state of a run, moved on by one scheme. */
export class March {
  readonly scheme: Scheme;
  readonly stages: StageSolver;
  current: Instant;
  /** The end of the step that was last tried. */
  trial: Instant;
  private previous: Instant;
  private hasPrevious = false;
  private steps = 0;
  private readonly fixed: FixedValues;
  /** The value at the last jump with the new fixed values simply put in. Unlike the settled one, it has no ripples. */
  private readonly plain: Float64Array;
  private hasJumped = false;

  constructor(scheme: Scheme, stages: StageSolver, fixed: FixedValues, isSecondOrder: boolean, arena: Arena) {
    const { length } = stages.weights;
    this.scheme = scheme;
    this.stages = stages;
    this.fixed = fixed;
    [this.previous, this.current, this.trial] = [0, 1, 2].map(() => createInstant(length, isSecondOrder, arena));
    this.plain = arena.f64(length);
  }

  get time(): number {
    return this.current.time;
  }

  /** The current fields, as they are to be shown. */
  get shown(): Trajectory {
    return this.hasJumped ? { ...this.current.fields, value: this.plain } : this.current.fields;
  }

  start(initial: Partial<Trajectory>): void {
    for (const field of Object.values(this.current.fields)) field.fill(0);
    copyFields(this.current.fields, initial);
    this.jump(0);
  }

  /** Starts afresh with the data of a time that is all but the current one. */
  jump(time: number): void {
    const { current, plain } = this;
    const gap = this.trial.fields.value;
    plain.set(current.fields.value);
    this.fixed.impose(time, { value: plain });
    sumInto(gap, [1, plain], [-1, current.fields.value]);
    this.hasJumped = dot(gap, gap) > AGREEMENT ** 2 * dot(plain, plain);
    current.time = time;
    this.stages.settle(current);
    [this.steps, this.hasPrevious] = [0, false];
  }

  attempt(time: number): void {
    const { current, trial, steps } = this;
    trial.time = time;
    this.scheme.step(current, trial, { steps, previous: this.hasPrevious ? this.previous : undefined });
    this.fixed.follow(time, { rate: trial.fields.rate });
    if (dot(trial.fields.value, trial.fields.value) < MOST_SQUARE) return;
    const detail = `The solution grows without bound: by t = ${formatNumber(time)} it is past 1e100. Look for a reaction, a spring or a coefficient of the wrong sign, or end the run sooner.`;
    throw new ProblemError("ill-posed", "/analysis", detail);
  }

  /** A step that is not `whole` is too short to count towards the smoothing after a jump. */
  accept(whole = true): void {
    [this.previous, this.current, this.trial] = [this.current, this.trial, this.previous];
    [this.hasPrevious, this.hasJumped] = [true, false];
    this.steps += Number(whole);
  }

  /**
   * Fills the fields at a time within the step that was last tried: a parabola with the mean acceleration, or else one that
   * ends with the step's own rate. Supports are interpolated like the mass that they move, or the gap would be a strain.
   */
  interpolate({ time, fields }: Instant): void {
    const [start, end] = [this.shown, this.trial.fields];
    const size = this.trial.time - this.time;
    const rest = Math.min(1, Math.max(0, (this.trial.time - time) / size));
    for (const by of DERIVATIVES) {
      if (fields[by] && start[by] && end[by]) sumInto(fields[by], [rest, start[by]], [1 - rest, end[by]]);
    }
    const sag = rest * (rest - 1);
    if (start.acceleration && end.acceleration) {
      const weight = (sag * size ** 2) / 4;
      sumInto(fields.value, [1, fields.value], [weight, start.acceleration], [weight, end.acceleration]);
      return;
    }
    sumInto(fields.value, [1, fields.value], [sag, start.value], [-sag, end.value], [sag * size, end.rate]);
    this.fixed.follow(Math.min(this.trial.time, Math.max(this.time, time)), fields);
  }
}
