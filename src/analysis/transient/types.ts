import type { Peak } from "../../physics/enthalpy.ts";

export const DERIVATIVES = ["value", "rate", "acceleration"] as const;
export type Derivative = (typeof DERIVATIVES)[number];

/** u, u̇ and, in a problem of second order, ü. */
export type Trajectory = { value: Float64Array; rate: Float64Array; acceleration?: Float64Array };

export interface Instant {
  time: number;
  readonly fields: Trajectory;
}

/** A factor for each derivative; zero where it is left out. */
export type Slopes = Partial<Record<Derivative, number>>;

export type Weighted = readonly [weight: number, vector: Float64Array];

/** The equation R(t, u, u̇, ü) + known = 0, for one change δ of the unknowns that are free. */
export interface Stage {
  readonly time: number;
  /** A prediction, which is overwritten by the solution: each field gains its slope times δ. */
  readonly fields: Trajectory;
  readonly slopes: Slopes;
  /**
   * Where given, the rate is no prediction but u̇ = Σ weight · (u − earlier value), and the weights add up to its slope.
   * A capacity that depends on u can then be taken as the same differences of its integral.
   */
  readonly differences?: readonly Weighted[];
  /** When to take the capacity, if the rate stands for another time than the stage's. */
  readonly capacityTime?: number;
  readonly known?: Float64Array;
}

/** All that a scheme knows of the equations. Only what is behind this knows whether they are linear. */
export interface StageSolver {
  /** Each unknown's share of the mass or capacity, for norms. */
  readonly weights: Float64Array;
  /** Unknowns whose equations lack the highest derivative, and those of them that lack the rate too. */
  readonly massless: readonly number[];
  readonly instantaneous: readonly number[];
  /** The latent heat that is lumped at nodes. */
  readonly peaks?: readonly Peak[];
  /** Puts the fixed values of the stage's time, and their derivatives, into the prediction, and solves. */
  solve(stage: Stage): void;
  /** Overwrites `result` with R. */
  residual(time: number, fields: Partial<Trajectory>, result: Float64Array): void;
  /** Carries a state over a jump in the data, or into the start, so that it obeys the constraints and the equations. */
  settle(instant: Instant): void;
}

/** What has gone by since the start, or since the last jump in the data. */
export interface Past {
  readonly steps: number;
  /** The instant before the one that the step starts from. */
  readonly previous: Instant | undefined;
}

export interface Scheme {
  /** Fills `to`, whose time is set. The step may be discarded afterwards. */
  step(from: Instant, to: Instant, past: Past): void;
  /** The error of the step just taken, which goes as its size to the power `order`. */
  readonly error?: { readonly order: number; terms(from: Instant, to: Instant): Weighted[] };
}
