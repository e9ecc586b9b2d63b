import { Arena } from "../../kernels/arena.ts";
import { addScaled, dot } from "../../linalg/vector.ts";
import type { Model } from "../../physics/model.ts";
import { ProblemError } from "../../problem/errors.ts";
import type { Equations } from "./equations.ts";
import { TangentSystem } from "./tangentSystem.ts";
import {
  DERIVATIVES,
  type Derivative,
  type Instant,
  type Slopes,
  type Stage,
  type StageSolver,
  type Trajectory,
} from "./types.ts";
import { fillRate } from "./vectors.ts";

/** For each unknown, the highest derivative in its equation: 0, 1 or 2. */
function ordersOf(equations: Equations): Uint8Array {
  const { space, constraints } = equations.model;
  const orders = new Uint8Array(space.size);
  using scratch = new Arena();
  for (const order of [1, 2]) {
    for (const [, operator] of equations.tangent({ [DERIVATIVES[order]]: 1 })) {
      const entries = operator.diagonal(scratch);
      for (let dof = 0; dof < orders.length; dof++) if (entries[dof] !== 0) orders[dof] = order;
    }
  }
  for (const [dof, masters] of constraints.dependents) {
    for (const master of masters.keys()) orders[master] = Math.max(orders[master], orders[dof]);
  }
  for (const [dof, masters] of constraints.dependents)
    orders[dof] = Math.max(0, ...[...masters.keys()].map((master) => orders[master]));
  return orders;
}

/** A mass of low order is so well conditioned, on any mesh, that its diagonal is the best preconditioner. */
function massSolver({ space }: Model) {
  const isPlain = space.mesh.cellDimension > 1 && space.blocks.every(({ element }) => element.order <= 2);
  return isPlain
    ? ({ method: "auto", preconditioner: "jacobi", tolerance: 1e-12, maxIterations: 500 } as const)
    : undefined;
}

/** The stages of a linear problem, each of which is one solve. */
export class LinearStages implements StageSolver {
  readonly weights: Float64Array;
  readonly massless: readonly number[];
  readonly instantaneous: readonly number[];
  /** Solves for the highest derivative alone. */
  readonly inertiaSystem: TangentSystem;
  /** Whether a stage's matrix has proved indefinite: something grows faster than the step can follow. */
  isOutgrown = false;
  private readonly equations: Equations;
  private readonly system: TangentSystem;
  /** For each derivative that is the highest in some equations, from the lowest on, a system in those alone. */
  private readonly levels: { by: Derivative; system: TangentSystem }[];
  private readonly rhs: Float64Array;
  private readonly change: Float64Array;

  constructor(equations: Equations, expectedSolves: number, arena: Arena) {
    const { model, pattern, leading } = equations;
    const { size } = model.space;
    this.equations = equations;
    this.system = new TangentSystem(equations, { expectedSolves, values: pattern.values }, arena);
    using scratch = new Arena();
    this.weights = arena.f64From(equations.inertia.diagonal(scratch));
    for (let dof = 0; dof < size; dof++) this.weights[dof] = Math.abs(this.weights[dof]);
    if (!this.weights.some((weight) => weight > 0)) {
      const detail = `The ${leading === "rate" ? "capacity" : "mass"} is zero everywhere at the start. Make it positive somewhere.`;
      throw new ProblemError("invalid-material", "/materials", detail);
    }
    const orders = ordersOf(equations);
    const freeWhere = (holds: (order: number) => boolean) => {
      const dofs = [];
      for (let dof = 0; dof < size; dof++) if (holds(orders[dof]) && !model.constraints.prescribed[dof]) dofs.push(dof);
      return dofs;
    };
    const top = DERIVATIVES.indexOf(leading);
    this.massless = freeWhere((order) => order < top);
    this.instantaneous = this.massless.filter((dof) => orders[dof] === 0);
    this.inertiaSystem = new TangentSystem(equations, { pinned: this.massless, solver: massSolver(model) }, arena);
    const lower = [0, 1].filter((level) => this.massless.some((dof) => orders[dof] === level));
    this.levels = lower.map((level) => ({
      by: DERIVATIVES[level],
      system: new TangentSystem(equations, { pinned: freeWhere((order) => order !== level) }, arena),
    }));
    this.levels.push({ by: leading, system: this.inertiaSystem });
    [this.rhs, this.change] = [arena.f64(size), arena.f64(size)];
  }

  solve({ time, fields, slopes, differences, capacityTime, known }: Stage): void {
    const { equations, rhs } = this;
    equations.fixed.follow(time, differences ? { value: fields.value } : fields);
    if (differences) fillRate(fields, differences, rhs);
    equations.residual(time, fields, rhs, capacityTime);
    if (known) addScaled(rhs, 1, known);
    this.correct(this.system, slopes, fields);
    this.isOutgrown ||= dot(this.change, rhs) < 0;
  }

  residual(time: number, fields: Partial<Trajectory>, result: Float64Array): void {
    this.equations.residual(time, fields, result);
  }

  /**
   * A jump in the fixed values is the limit of a fast ramp. The equations, integrated over it, give M Δu = 0 and
   * M Δu̇ + C Δu = 0 on the free unknowns; or C Δu = 0, which conserves heat, if they are of first order.
   */
  settle({ time, fields }: Instant): void {
    const { equations, rhs } = this;
    const { value, rate, acceleration } = fields;
    equations.at(time);
    using scratch = new Arena();
    const shift = this.jump(time, "value", value, undefined, scratch);
    if (acceleration) this.jump(time, "rate", rate, shift, scratch);
    equations.fixed.impose(time, fields);
    for (const { by, system } of this.levels) {
      equations.residual(time, fields, rhs);
      this.change.fill(0);
      this.correct(system, { [by]: 1 }, fields);
    }
    this.change.fill(0);
    // Without factors it is quick to set up again, and an implicit scheme needs it only at the next jump.
    if (massSolver(equations.model)) this.inertiaSystem.release();
  }

  /** Moves a field onto its constraints, and returns by how much. `shift` is how far the value has just moved. */
  private jump(time: number, by: Derivative, field: Float64Array, shift: Float64Array | undefined, arena: Arena) {
    const { equations } = this;
    const { leading } = equations;
    const [step, impulse, recoil] = [arena.f64From(field), arena.f64(field.length), arena.f64(field.length)];
    equations.fixed.impose(time, { [by]: step });
    addScaled(step, -1, field);
    equations.addForces({ rate: shift, [leading]: step }, impulse);
    if (dot(impulse, impulse) > 0) this.inertiaSystem.solve({ [leading]: 1 }, impulse, recoil);
    addScaled(step, -1, recoil);
    addScaled(field, 1, step);
    return step;
  }

  /** Takes away the residual in `rhs`. The last change is the first guess. */
  private correct(system: TangentSystem, slopes: Slopes, fields: Trajectory): void {
    system.solve(slopes, this.rhs, this.change);
    for (const name of DERIVATIVES)
      if (fields[name] && slopes[name]) addScaled(fields[name], -slopes[name], this.change);
  }
}
