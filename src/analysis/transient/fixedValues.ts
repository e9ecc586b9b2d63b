import { differentiate } from "../../expression/differentiate.ts";
import { abs, type Expr, less, select, ZERO } from "../../expression/expr.ts";
import { Interpolant } from "../../fem/interpolant.ts";
import { dependsOnTime, TIME } from "../../fem/symbols.ts";
import type { Arena } from "../../kernels/arena.ts";
import type { Model } from "../../physics/model.ts";
import type { Trajectory } from "./types.ts";

export const byTime = (expr: Expr): Expr => differentiate([expr], TIME.name)[0];

/** An infinite slope, as of √t at the start, lasts for no time. */
const finite = (expr: Expr): Expr => select(less(abs(expr), Infinity), expr, ZERO);

/** The constraints on u, and those on u̇ and ü that follow by differentiating the fixed values. */
export class FixedValues {
  readonly vary: boolean;
  private readonly model: Model;
  private readonly rates: Interpolant[];
  private readonly accelerations: Interpolant[];

  constructor(model: Model, arena: Arena) {
    const interpolants = (derivative: (value: Expr) => Expr) =>
      model.constraints.prescriptions.map(({ patches, values }) => {
        const slopes = values.map((value) => value && finite(derivative(value)));
        return new Interpolant(model.space, patches, slopes, arena);
      });
    this.model = model;
    this.vary = dependsOnTime(model.fixedExpressions);
    this.rates = interpolants(byTime);
    this.accelerations = interpolants((value) => byTime(byTime(value)));
  }

  impose(time: number, { value, rate, acceleration }: Partial<Trajectory>): void {
    const { model } = this;
    const state = model.state({}, time);
    if (value) model.impose(state, value);
    if (rate) model.constraints.impose(state, rate, this.rates);
    if (acceleration) model.constraints.impose(state, acceleration, this.accelerations);
  }

  /** The same for fields that obeyed the constraints at another time. */
  follow(time: number, fields: Partial<Trajectory>): void {
    if (this.vary) this.impose(time, fields);
  }
}
