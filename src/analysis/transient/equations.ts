import { emptyMatrix } from "../../fem/pattern.ts";
import type { Arena } from "../../kernels/arena.ts";
import type { SparseMatrix } from "../../linalg/matrix.ts";
import { diagonalPlaces } from "../../linalg/sparse.ts";
import { addScaled, dot } from "../../linalg/vector.ts";
import type { Model } from "../../physics/model.ts";
import type { Damping } from "../../physics/types.ts";
import { hasTermIn, Lumping, leadingDerivative } from "../inertia.ts";
import type { FixedValues } from "./fixedValues.ts";
import { type Anchor, type Assembled, assembleLoads, Operator } from "./operators.ts";
import { DERIVATIVES, type Derivative, type Slopes, type Trajectory } from "./types.ts";
import { sumInto } from "./vectors.ts";

interface Options {
  readonly isLumped: boolean;
  readonly damping: Damping;
  /** The first values to linearise about, for a nonlinear model. */
  readonly about: Float64Array | undefined;
}

/** A matrix, as a sum of operators. */
export type Mix = readonly (readonly [weight: number, operator: Operator])[];

/**
 * R = K (u + β u̇) + C u̇ + M (ü + α u̇) − f, where each matrix and f may depend on time.
 * For a nonlinear model, this is its linearisation about some values.
 */
export class Equations {
  readonly model: Model;
  readonly damping: Damping;
  readonly fixed: FixedValues;
  readonly loads: Assembled;
  readonly stiffness: Operator;
  readonly capacity: Operator | undefined;
  readonly leading: "rate" | "acceleration";
  /** The mass, or the capacity where there is no mass. */
  readonly inertia: Operator;
  /** Its values are spare, for one sum of the operators. */
  readonly pattern: SparseMatrix;
  /** Each operator, with the derivative that it acts on and its share of the damping. */
  private readonly parts: { by: Derivative; operator: Operator; damping: number }[];
  /** Only damping needs it. */
  private readonly operand: Float64Array;
  private readonly product: Float64Array;
  private places: Int32Array | undefined;
  private readonly anchor: Anchor | undefined;

  constructor(model: Model, fixed: FixedValues, { isLumped, damping, about }: Options, arena: Arena) {
    const anchor = about && { value: arena.f64From(about), version: 0 };
    this.anchor = anchor;
    this.model = model;
    this.damping = damping;
    this.fixed = fixed;
    this.pattern = emptyMatrix(model.space, arena);
    this.loads = assembleLoads(model, anchor, arena);
    const lumping = isLumped ? new Lumping(model, arena) : undefined;
    this.parts = DERIVATIVES.filter((by) => by === "value" || hasTermIn(model, by)).map((by) => ({
      by,
      operator: new Operator(model, by, this.pattern, { lumping: by === "value" ? undefined : lumping, anchor }, arena),
      damping: { value: damping.stiffness, rate: 0, acceleration: damping.mass }[by],
    }));
    this.stiffness = this.parts[0].operator;
    this.capacity = this.parts.find(({ by }) => by === "rate")?.operator;
    this.leading = leadingDerivative(model);
    this.inertia = this.parts[this.parts.length - 1].operator;
    this.operand = arena.f64(damping.mass || damping.stiffness ? model.space.size : 0);
    this.product = arena.f64(model.space.size);
  }

  get matricesVary(): boolean {
    return this.parts.some(({ operator }) => operator.assembled.varies);
  }

  /** Moves the linearisation of a nonlinear model. It is assembled when it is next used. */
  linearise(about: Float64Array): void {
    if (!this.anchor || this.anchor.value.every((value, dof) => value === about[dof])) return;
    this.anchor.value.set(about);
    this.anchor.version++;
  }

  /** Brings the matrices to a time. */
  at(time: number, capacityTime = time): this {
    for (const { by, operator } of this.parts) operator.at(by === "rate" ? capacityTime : time);
    return this;
  }

  /** Overwrites `result` with R. */
  residual(time: number, fields: Partial<Trajectory>, result: Float64Array, capacityTime = time): void {
    result.set(this.loads.at(time));
    this.at(time, capacityTime).addForces(fields, result);
    if (!this.anchor) return;
    this.stiffness.apply(this.anchor.value, this.product);
    addScaled(result, -1, this.product);
  }

  /** Adds R + f, with the matrices as they are. */
  addForces(fields: Partial<Trajectory>, result: Float64Array): void {
    const { operand, product } = this;
    for (const { by, operator, damping } of this.parts) {
      let own = fields[by];
      if (damping !== 0 && fields.rate) {
        sumInto(operand, [damping, fields.rate], [own ? 1 : 0, own ?? fields.rate]);
        own = operand;
      }
      // A prediction often has no rate, and the test costs far less than the product.
      if (!own || (by === "rate" && dot(own, own) === 0)) continue;
      operator.apply(own, product);
      addScaled(result, 1, product);
    }
  }

  /** uᵀK u / 2 − fᵀu */
  energy(time: number, value: Float64Array): number {
    this.stiffness.at(time).apply(value, this.product);
    return dot(value, this.product) / 2 + dot(value, this.loads.at(time));
  }

  /** Σ slope · ∂R/∂field */
  tangent(slopes: Slopes): Mix {
    return this.parts
      .map(({ by, operator, damping }) => [(slopes[by] ?? 0) + damping * (slopes.rate ?? 0), operator] as const)
      .filter(([weight]) => weight !== 0);
  }

  /** Overwrites the values of a matrix on the pattern. */
  sum(mix: Mix, values: Float64Array): void {
    values.fill(0);
    for (const [weight, { lumped, matrix }] of mix) {
      if (!lumped) addScaled(values, weight, matrix.values);
      else {
        this.places ??= diagonalPlaces(matrix);
        for (let dof = 0; dof < lumped.length; dof++) values[this.places[dof]] += weight * lumped[dof];
      }
    }
  }
}
