import { gaussRule } from "../../element/quadrature.ts";
import type { ReferencePoint } from "../../element/types.ts";
import { derive, differentiate } from "../../expression/differentiate.ts";
import { div, type Expr, less, mul, select, sum, symbol, ZERO } from "../../expression/expr.ts";
import { symbolsOf } from "../../expression/graph.ts";
import { dot } from "../../expression/tensor.ts";
import { Evaluator } from "../../fem/evaluator.ts";
import { Frame } from "../../fem/frame.ts";
import { cellAt, type Patch } from "../../fem/patch.ts";
import type { State } from "../../fem/state.ts";
import { type FieldSymbol, physical, TEST } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import { diameterOf } from "../../mesh/groups.ts";
import type { Model } from "../../physics/model.ts";
import type { Law } from "../../physics/types.ts";
import { extentOf } from "../nonlinear/convergence.ts";

/** Squared shares that are only noise: of what a linear solve finds, and of terms that cancel. */
const SOLVER_NOISE = 1e-18;
const ROUNDING = 1e-14;

/** The density of the squared energy norm of the test function. */
export function energyOf({ energy, integrand }: Law): Expr {
  const asTest = (name: string) => {
    const found = physical.read(name);
    return found?.array === "value" ? physical.of({ ...found, array: TEST }) : undefined;
  };
  return energy ?? derive([integrand], asTest)[0];
}

/** Expressions at the same reference points of every cell of a block: `[cell][point][expression]`. */
export class CellSamples {
  private readonly evaluators: Evaluator[];
  private readonly length: number;

  constructor(model: Model, block: number, exprs: readonly Expr[], points: readonly ReferencePoint[], arena: Arena) {
    const { space, domain } = model;
    const patches = domain.patches.filter((patch) => patch.block === space.blocks[block]);
    this.evaluators = patches.map((patch) => new Evaluator(space, patch, exprs, { take: "values", points }, arena));
    this.length = space.blocks[block].cells.cellCount * points.length * exprs.length;
  }

  take(state: State, arena: Arena): Float64Array {
    const table = arena.f64(this.length);
    for (const evaluator of this.evaluators) evaluator.fillByCell(state, table);
    return table;
  }
}

/**
 * The energy on a patch as Σ aₘ dᵢ dⱼ, where d are derivatives of a function, i = `rows[m]` and j = `columns[m]`.
 * At each point the evaluator gives d of the state, then a, then the energy that counts as none.
 */
interface Form {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly evaluator: Evaluator;
}

/** A gradient that rounding alone could give the state. */
const NOISY_SLOPE = symbol("noisySlope");

const ofState = (derivative: FieldSymbol) => physical.of({ ...derivative, array: "value" });

function formOn(
  model: Model,
  patch: Patch,
  derivatives: FieldSymbol[],
  points: readonly ReferencePoint[],
  arena: Arena,
): Form {
  const law = model.laws[patch.region];
  const energy = energyOf(law);
  const names = derivatives.map((derivative) => physical.of(derivative).name);
  const terms = names
    .flatMap((row, i) => {
      const slope = differentiate([energy], row);
      return names
        .slice(0, i + 1)
        .map((column, j) => ({ i, j, a: div(differentiate(slope, column)[0], i === j ? 2 : 1) }));
    })
    .filter(({ a }) => a !== ZERO);
  const stiffness = sum(terms.filter(({ i, j }) => i === j && derivatives[i].axes.length > 0).map(({ a }) => a));
  // A body that is heated and held all round has stress, but only rounding for a displacement.
  const ofFluxes = select(less(0, stiffness), div(dot(law.fluxes, law.fluxes), stiffness), 0);
  const noise = mul(SOLVER_NOISE, sum([mul(stiffness, NOISY_SLOPE, NOISY_SLOPE), ofFluxes]));
  const measure = mul(model.section.weight, new Frame(model.space.mesh, patch).measure());
  const exprs = [...derivatives.map(ofState), ...[...terms.map(({ a }) => a), noise].map((a) => mul(a, measure))];
  return {
    rows: Int32Array.from(terms, ({ i }) => i),
    columns: Int32Array.from(terms, ({ j }) => j),
    evaluator: new Evaluator(model.space, patch, exprs, { take: "values", points }, arena),
  };
}

interface Tally {
  readonly errors: Float64Array;
  energy: number;
  isNoise: boolean;
}

function tallyPatch(
  { rows, columns, evaluator }: Form,
  weights: readonly number[],
  state: State,
  rough: Float64Array,
  tally: Tally,
) {
  const { patch, width } = evaluator;
  const count = width / weights.length - rows.length - 1;
  const change = new Float64Array(count);
  evaluator.forEachRun(state, (values, first) => {
    for (let at = 0, item = first; at < values.length; item++) {
      const cell = cellAt(patch, item);
      let [error, energy, noise] = [0, 0, 0];
      for (let point = 0; point < weights.length; point++, at += count + rows.length + 1) {
        for (let k = 0; k < count; k++) change[k] = values[at + k] - rough[(cell * weights.length + point) * count + k];
        for (let m = 0; m < rows.length; m++) {
          const a = weights[point] * values[at + count + m];
          const term = a * values[at + rows[m]] * values[at + columns[m]];
          error += a * change[rows[m]] * change[columns[m]];
          energy += term;
          noise += ROUNDING * Math.abs(term);
        }
        noise += weights[point] * values[at + count + rows.length];
      }
      tally.errors[patch.block.cells.firstCell + cell] = Math.max(0, error);
      tally.energy += energy;
      tally.isNoise &&= energy <= noise;
    }
  });
}

export interface Difference {
  /** By cell, the energy of the difference over `energy`. */
  readonly squares: Float64Array;
  /** Of the better state. */
  readonly energy: number;
}

/**
 * Measures states of a model against those of a reference model with the same cells and a higher order.
 * Gradients are compared at the same reference points, so the two may follow a curve differently.
 */
export class Comparison {
  private readonly blocks: { samples: CellSamples; forms: Form[]; weights: readonly number[] }[];
  private readonly cellCount: number;
  private readonly cellSize: number;

  constructor(model: Model, reference: Model, arena: Arena) {
    const { space, domain, laws } = reference;
    const derivatives = symbolsOf(laws.map(energyOf))
      .flatMap((name) => physical.read(name) ?? [])
      .filter(({ array }) => array === TEST);
    this.blocks = space.blocks.map((block, b) => {
      const { points, weights } = gaussRule(block.element.shape, 2 * block.element.order);
      const patches = domain.patches.filter((patch) => patch.block === block);
      return {
        samples: new CellSamples(model, b, derivatives.map(ofState), points, arena),
        forms: patches.map((patch) => formOn(reference, patch, derivatives, points, arena)),
        weights,
      };
    });
    this.cellCount = space.mesh.cellCount;
    this.cellSize = diameterOf(space.mesh) / this.cellCount ** (1 / space.mesh.cellDimension);
  }

  /** A state without energy has no error, and so is given an infinite energy to measure it by. */
  compare(state: State, better: State): Difference {
    const tally = { errors: new Float64Array(this.cellCount), energy: 0, isNoise: true };
    const slope = better.fields.value ? extentOf(better.fields.value).magnitude / this.cellSize : 0;
    const scalars = new Map(better.scalars).set(NOISY_SLOPE.name, slope);
    for (const { samples, forms, weights } of this.blocks) {
      using scratch = new Arena();
      const rough = samples.take(state, scratch);
      for (const form of forms) tallyPatch(form, weights, { ...better, scalars }, rough, tally);
    }
    const energy = tally.isNoise ? Infinity : tally.energy;
    return { squares: tally.errors.map((error) => error / energy), energy };
  }
}
