import { isNumber, mul } from "../expression/expr.ts";
import { dot as dotExprs, range } from "../expression/tensor.ts";
import { Assembler, type Term } from "../fem/assembler.ts";
import { type Basis, leadingMotions, unresisted } from "../fem/constraints/nullSpace.ts";
import { Parts } from "../fem/constraints/parts.ts";
import { interpolate } from "../fem/interpolant.ts";
import { formRule } from "../fem/rules.ts";
import type { State } from "../fem/state.ts";
import { readFrom, TEST, unknown } from "../fem/symbols.ts";
import { Arena } from "../kernels/arena.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import { isSymmetric, multiply, transpose } from "../linalg/sparse.ts";
import { addScaled } from "../linalg/vector.ts";
import { boundsOf, diameterOf } from "../mesh/groups.ts";
import type { Model } from "../physics/model.ts";
import { formatRounded, ProblemError } from "../problem/errors.ts";
import { isGrid } from "../problem/schema/mesh.ts";
import type { LinearSystem } from "./linearSystem.ts";

/** Loads typed to four or five digits balance no better than this. */
const LEAST_ALLOWANCE = 1e-4;
const MOST_ALLOWANCE = 0.05;
/** How much finer the rules are that show the error of the quadrature. */
const EXTRA_DEGREES = [3, 8];
/** What is left of a load that was even is rounding, which an iteration must not chase. */
const CANCELLED = 1e-11;
const MOST_PARTS_NAMED = 5;

const percent = (share: number) => `${formatRounded(100 * share, 2)}%`;

/** One free motion of every part that has so many. It is zero on the others. */
interface Mode {
  readonly shape: Float64Array;
  /** The mass matrix of unit density times the shape. Modes are orthonormal in it. */
  readonly weighted: Float64Array;
  /** Kᵀ·shape, where K is not symmetric. */
  readonly transposedForce?: Float64Array;
}

/**
 * The parts of a steady problem that nothing holds, as in a pure Neumann problem. Each is pinned for the solve.
 * If its loads balance, it gets the solution of zero mean; if not, there is no solution.
 */
export class FloatingParts {
  /** One unknown for each free motion of each part. */
  readonly pinned: number[] = [];
  readonly parts: Parts;
  readonly modes: Mode[] = [];
  private readonly model: Model;
  private readonly noise: number;
  private readonly bases: Basis[];
  private readonly motions: Float64Array[];

  /** `matrix` is the tangent before any constraint is applied to it. */
  constructor(model: Model, matrix: SparseMatrix, arena: Arena) {
    const { space, constraints, formulation } = model;
    this.model = model;
    this.parts = new Parts(constraints.transform ? [matrix, constraints.transform] : [matrix]);
    this.motions = formulation.motions.map(({ shape }) => interpolate(space, shape, model.state(), arena));
    this.noise = coordinateNoise(model);
    const noise = formulation.motions.map(({ shape }) => (shape.every(isNumber) ? 0 : this.noise));
    this.bases = unresisted(matrix, this.motions, noise, constraints, this.parts);
    const count = this.bases.reduce((most, basis) => Math.max(most, basis?.columns ?? 0), 0);
    if (count === 0) return;
    using scratch = new Arena();
    const mass = unitMass(model, scratch);
    const transposed = isSymmetric(matrix) ? undefined : transpose(matrix, scratch);
    for (let k = 0; k < count; k++) this.modes.push(this.createMode(k, mass, transposed, arena));
    this.choosePins(scratch);
  }

  /** Takes from a linear problem's residual what no solution can balance, if that is only discretisation error. */
  balance(residual: Float64Array, system: LinearSystem): void {
    const { model, modes } = this;
    if (modes.length === 0 || model.formulation.motions.every(({ isArbitrary }) => isArbitrary)) return;
    using scratch = new Arena();
    const weights = modes.map((mode) => leftNullVector(mode, system, scratch));
    this.judge(model.assembler.terms, model.state(), weights);
    this.spread(residual, weights);
  }

  /** Refuses loads that are out of balance by more than discretisation error, and warns of all others. */
  judge(terms: readonly Term[], state: State, weightsByMode = this.modes.map(({ shape }) => shape)): void {
    const { model, parts } = this;
    using scratch = new Arena();
    const loads = [0, ...EXTRA_DEGREES].map((extra) => loadsWithRule(model, terms, state, extra, scratch));
    const shares = new Float64Array(parts.count);
    for (const weights of weightsByMode) {
      const gross = parts.dot(weights.map(Math.abs), loads[0].map(Math.abs));
      const [weightSquares, loadSquares] = [weights, loads[0]].map((vector) => parts.dot(vector, vector));
      const [net, ...finer] = loads.map((load) => parts.dot(weights, load));
      for (const part of net.keys()) {
        // A load across the motion leaves rounding along it, which is no load.
        if (gross[part] <= (1e-10 + this.noise) * Math.sqrt(weightSquares[part] * loadSquares[part])) continue;
        const quadratureError = Math.max(...finer.map((other) => Math.abs(other[part] - net[part]))) / gross[part];
        const share = Math.abs(net[part]) / gross[part];
        shares[part] = Math.max(shares[part], share);
        const allowance = Math.min(MOST_ALLOWANCE, LEAST_ALLOWANCE + 3 * quadratureError + geometryError(model));
        if (share > allowance) throw this.refusal(part, share);
      }
    }
    this.warn(shares);
  }

  /** Cancels the net load on each part by one that is spread evenly over it. */
  spread(residual: Float64Array, weightsByMode = this.modes.map(({ shape }) => shape)): void {
    for (const [k, { weighted }] of this.modes.entries()) {
      const [excess, capacity] = [residual, weighted].map((vector) => this.parts.dot(weightsByMode[k], vector));
      const amounts = excess.map((value, part) => (capacity[part] ? -value / capacity[part] : 0));
      for (let dof = 0; dof < residual.length; dof++) {
        const relief = amounts[this.parts.ofDof(dof)] * weighted[dof];
        residual[dof] = Math.abs(residual[dof] + relief) < CANCELLED * Math.abs(relief) ? 0 : residual[dof] + relief;
      }
    }
  }

  /** Removes the free motions from a solution. */
  centre(values: Float64Array): void {
    for (const { shape, weighted } of this.modes) {
      const amounts = this.parts.dot(values, weighted).map((amount) => -amount);
      this.parts.addScaled(values, amounts, shape);
    }
  }

  private createMode(k: number, mass: Assembler, transposed: SparseMatrix | undefined, arena: Arena): Mode {
    const { model, parts } = this;
    const [shape, weighted] = [arena.f64(model.space.size), arena.f64(model.space.size)];
    for (const [m, motion] of this.motions.entries()) {
      parts.addScaled(
        shape,
        this.bases.map((basis) => (basis && k < basis.columns ? basis.get(m, k) : 0)),
        motion,
      );
    }
    this.centre(shape);
    mass.add(model.state({ value: shape }), { vector: weighted });
    const growth = parts.dot(shape, weighted).map((square) => (square > 0 ? 1 / Math.sqrt(square) - 1 : 0));
    for (const vector of [shape, weighted]) parts.addScaled(vector, growth, vector);
    if (!transposed) return { shape, weighted };
    const transposedForce = arena.f64(shape.length);
    multiply(transposed, shape, transposedForce);
    return { shape, weighted, transposedForce };
  }

  /** Pins each mode where it is largest, once the pins before have been cleared from it. */
  private choosePins(scratch: Arena): void {
    const { parts, model } = this;
    const shapes = this.modes.map(({ shape }) => scratch.f64From(shape));
    for (const [k, shape] of shapes.entries()) {
      const pins = new Int32Array(parts.count).fill(-1);
      for (let dof = 0; dof < shape.length; dof++) {
        const part = parts.ofDof(dof);
        const isLarger = Math.abs(shape[dof]) > 1.001 * Math.abs(shape[pins[part]] ?? 0);
        if (isLarger && !model.constraints.removed[dof]) pins[part] = dof;
      }
      for (const pin of pins) if (pin >= 0) this.pinned.push(pin);
      for (const later of shapes.slice(k + 1)) {
        parts.addScaled(
          later,
          Array.from(pins, (pin) => (pin < 0 ? 0 : -later[pin] / shape[pin])),
          shape,
        );
      }
    }
  }

  /** Such as "The body is free to translate in y". */
  private describe(part: number): string {
    const { formulation, domain, space } = this.model;
    const free = leadingMotions(this.bases[part]);
    const dof = this.parts.ofNode.indexOf(part) * space.components;
    const subject = this.parts.count > 1 ? `The part of the mesh that holds ${domain.placeOf(dof)}` : "The body";
    return `${subject} is free to ${new Intl.ListFormat("en").format(free.map((m) => formulation.motions[m].name))}`;
  }

  private refusal(part: number, share: number): ProblemError {
    const cause = `${this.describe(part)}, and its loads are out of balance by ${percent(share)}, so there is no steady solution.`;
    return new ProblemError("ill-posed", "/conditions", `${cause} ${this.model.formulation.howToHold}`);
  }

  private warn(shares: Float64Array): void {
    const caveat = this.model.isNonlinear ? " Its shape may depend on that level; for another, fix one value." : "";
    const floating = range(this.parts.count).filter((part) => this.bases[part]);
    for (const part of floating.slice(0, MOST_PARTS_NAMED)) {
      const spread =
        shares[part] > 1e-10
          ? ` Its loads are out of balance by ${percent(shares[part])}, which was spread over it.`
          : "";
      const solution = this.model.space.components > 1 ? "without such motion" : "of zero mean";
      this.model.monitor.warn(`${this.describe(part)}, so the solution ${solution} is given.${caveat}${spread}`);
    }
    const more = floating.length - MOST_PARTS_NAMED;
    if (more > 0) this.model.monitor.warn(`Nothing holds ${more} more parts of the mesh either.`);
  }
}

/** What the rounding of coordinates does to a rotation or a normal, which counts far from the origin. */
function coordinateNoise({ space: { mesh } }: Model): number {
  const { min, max } = boundsOf(mesh);
  return (100 * Number.EPSILON * Math.max(...[...min, ...max].map(Math.abs))) / diameterOf(mesh);
}

function unitMass({ space, domain, section, formulation }: Model, arena: Arena): Assembler {
  const field = formulation.displacement ?? range(space.components).map((c) => unknown(c));
  const virtual = readFrom(TEST, field);
  const integrand = mul(section.weight, dotExprs(field, virtual));
  const terms = domain.patches.map((patch) => ({ patch, integrand, rule: formRule(patch, integrand, undefined) }));
  return new Assembler(space, terms, arena);
}

function loadsWithRule({ space }: Model, terms: readonly Term[], state: State, extraDegree: number, arena: Arena) {
  const refine = (term: Term) => ({ ...term, rule: formRule(term.patch, term.integrand, undefined, extraDegree) });
  const vector = arena.f64(space.size);
  new Assembler(space, extraDegree ? terms.map(refine) : terms, arena).add(state, { vector });
  return vector;
}

/** The weights w with wᵀK = 0: a solution exists where w·loads = 0. */
function leftNullVector({ shape, transposedForce }: Mode, system: LinearSystem, arena: Arena): Float64Array {
  if (!transposedForce) return shape;
  const [weights, step] = [arena.f64From(shape), arena.f64(shape.length)];
  system.solveTransposed(transposedForce, step);
  addScaled(weights, -1, step);
  return weights;
}

/** A mesh that is no plain grid may stand for a curved shape, whose area it misses by about (h/L)². */
function geometryError({ problem, space: { mesh } }: Model): number {
  return mesh.cellDimension === 1 || (isGrid(problem.mesh) && !problem.mesh.map)
    ? 0
    : 2 * mesh.cellCount ** (-2 / mesh.cellDimension);
}

/** Runs a solve. Should the matrix be singular, the refusal also says what the physics makes of that. */
export function explainSingularity<Report>({ formulation: { whySingular } }: Model, solve: () => Report): Report {
  try {
    return solve();
  } catch (error) {
    if (!(whySingular && error instanceof ProblemError && error.code === "ill-posed")) throw error;
    throw new ProblemError(error.code, error.errors[0].pointer, `${error.message} ${whySingular}`);
  }
}
