import { add, lift, mul } from "../../expression/expr.ts";
import { dot as dotExprs } from "../../expression/tensor.ts";
import { Assembler } from "../../fem/assembler.ts";
import { interpolate } from "../../fem/interpolant.ts";
import { emptyMatrix } from "../../fem/pattern.ts";
import { formRule } from "../../fem/rules.ts";
import type { State } from "../../fem/state.ts";
import { gradient, test, unknown } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import { addScaled, combine, dot, scale } from "../../linalg/vector.ts";
import { boundsOf } from "../../mesh/groups.ts";
import type { Model } from "../../physics/model.ts";
import { LinearSystem } from "../linearSystem.ts";
import { extentOf } from "./convergence.ts";
import { type Equations, rangeFault } from "./equations.ts";
import type { Levels } from "./levels.ts";

/** A search for an amplitude spans this many factors of ten, up or down from 1. */
const DECADES = 15;
const BISECTIONS = 6;

/** Finds values from which a nonlinear iteration can start, in any units. */
export class Start {
  private readonly model: Model;
  private readonly arena: Arena;
  private laplacian: { assembler: Assembler; system: LinearSystem } | undefined;

  constructor(model: Model, arena: Arena) {
    this.model = model;
    this.arena = arena;
  }

  /** The smoothest field between the fixed values. Without any, the constant at which gains and losses balance. */
  guess(equations: Equations, state: State, levels: Levels | undefined): Float64Array {
    const { space, constraints } = this.model;
    using scratch = new Arena();
    const [unit, values] = [interpolate(space, [lift(1)], state, scratch), this.arena.f64(space.size)];
    for (const dof of levels ? unit.keys() : []) if (levels?.floating.modes[0].shape[dof]) unit[dof] = 0;
    this.model.impose(state, values);
    const fixed = values.filter((_, dof) => constraints.prescribed[dof] && unit[dof] > 0.5);
    const level =
      fixed.length > 0
        ? fixed[0] + fixed.reduce((sum, value) => sum + (value - fixed[0]), 0) / fixed.length
        : balancingAmplitude(equations, values, unit);
    combine(values, level, unit, 0, unit);
    this.impose(state, values);
    return values;
  }

  /** Imposes the fixed values, and spreads the change smoothly over the body. */
  impose(state: State, values: Float64Array): void {
    using scratch = new Arena();
    const [jump, forces] = [scratch.f64From(values), scratch.f64(values.length)];
    this.model.impose(state, values);
    addScaled(jump, -1, values);
    if (extentOf(jump).magnitude <= 1e-12 * extentOf(values).magnitude) return;
    this.smoother.assembler.add(this.model.state({ value: jump }), { vector: forces });
    this.smoother.system.solve(forces, jump.fill(0));
    addScaled(values, 1, jump);
  }

  /** Leaves a state where the tangent is of no use: the loads give a shape as in plain diffusion, then its size. */
  nudge(equations: Equations, values: Float64Array): void {
    using scratch = new Arena();
    const [residual, shape] = [scratch.f64(values.length), scratch.f64(values.length)];
    equations(values, { vector: residual });
    this.smoother.system.solve(residual, shape);
    scale(shape, -1 / (extentOf(shape).magnitude || 1));
    addScaled(values, balancingAmplitude(equations, values, shape), shape);
  }

  /** The Laplacian, with a trace of mass to hold the parts that have no fixed value. */
  private get smoother() {
    if (this.laplacian) return this.laplacian;
    const { model, arena } = this;
    const { mesh } = model.space;
    const { min, max } = boundsOf(mesh);
    const trace = 1e-2 / max.reduce((sum, high, axis) => sum + (high - min[axis]) ** 2, 0);
    const [u, v] = [unknown(), test()];
    const integrand = add(dotExprs(gradient(u, mesh.dimension), gradient(v, mesh.dimension)), mul(trace, u, v));
    const terms = model.domain.patches.map((patch) => ({
      patch,
      integrand,
      rule: formRule(patch, integrand, undefined),
    }));
    const [assembler, matrix] = [new Assembler(model.space, terms, arena), emptyMatrix(model.space, arena)];
    assembler.add(model.state(), { matrix });
    this.laplacian = { assembler, system: new LinearSystem(model, matrix, { isTentative: true }, arena) };
    return this.laplacian;
  }
}

/** Roughly, the a at which shape·R(base + a·shape) = 0. Failing that, an a at which the coefficients are in range. */
function balancingAmplitude(equations: Equations, base: Float64Array, shape: Float64Array): number {
  using scratch = new Arena();
  const [values, residual] = [scratch.f64(base.length), scratch.f64(base.length)];
  let inRange: number | undefined;
  const excessAt = (amplitude: number) => {
    combine(values, 1, base, amplitude, shape);
    if (rangeFault(() => equations(values, { vector: residual.fill(0) }))) return Number.NaN;
    inRange ??= amplitude;
    return dot(shape, residual);
  };
  const atZero = excessAt(0);
  if (atZero === 0) return 0;
  const sign = atZero > 0 ? -1 : 1;
  // A state out of range lies before the root until one in range has been seen, and past it from then on.
  const isPast = (decade: number) => {
    const excess = sign * excessAt(sign * 10 ** decade);
    return Number.isNaN(excess) ? inRange !== undefined : excess > 0;
  };
  const direction = isPast(0) ? -1 : 1;
  let decade = direction;
  while (Math.abs(decade) <= DECADES && isPast(decade) === direction < 0) decade += direction;
  if (Math.abs(decade) > DECADES) return inRange ?? 0;
  let before = Math.min(decade, decade - direction);
  for (let k = 1; k <= BISECTIONS; k++) if (!isPast(before + 2 ** -k)) before += 2 ** -k;
  const candidates = [before, before + 2 ** -BISECTIONS].map((exponent) => sign * 10 ** exponent);
  return candidates.find((amplitude) => !Number.isNaN(excessAt(amplitude))) ?? inRange ?? 0;
}
