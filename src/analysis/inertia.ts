// The terms of a model in u̇ and ü: which there are, and their lumped form.
import { type Expr, mul } from "../expression/expr.ts";
import { symbolsOf } from "../expression/graph.ts";
import { Assembler, type Term } from "../fem/assembler.ts";
import type { State } from "../fem/state.ts";
import { physical } from "../fem/symbols.ts";
import { Arena } from "../kernels/arena.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import { diagonal, isSymmetric, multiply, withValues } from "../linalg/sparse.ts";
import { dot, scale } from "../linalg/vector.ts";
import type { Model } from "../physics/model.ts";
import { ProblemError } from "../problem/errors.ts";

/** A row sum below this share of its diagonal entry would be a node with next to no mass. */
const LEAST_ROW_SUM = 0.25;

export const symbolsIn = (integrand: Expr, array: string) =>
  symbolsOf([integrand]).filter((name) => physical.read(name)?.array === array);

export const hasTermIn = ({ assembler }: Model, array: string): boolean =>
  assembler.terms.some(({ integrand }) => symbolsIn(integrand, array).length > 0);

/** The highest derivative in time that the equations hold. */
export function leadingDerivative(model: Model): "rate" | "acceleration" {
  if (hasTermIn(model, "acceleration")) return "acceleration";
  if (hasTermIn(model, "rate")) return "rate";
  const detail = `A ${model.problem.analysis?.type} analysis needs a term in time, but no material has one. Give a capacity, a mass or a density that is not zero.`;
  throw new ProblemError("invalid-material", "/materials", detail);
}

/** The term times ∫1 / ∫ΣNᵢ², so that the diagonal of a cell's matrix adds up to the cell's mass. */
function scaledToTrace(term: Term): Term {
  const { element } = term.patch;
  const { points, weights } = term.rule;
  const size = element.nodes.length;
  const trace = element.tabulate(points, []).reduce((sum, n, k) => sum + weights[Math.floor(k / size)] * n * n, 0);
  return { ...term, integrand: mul(weights.reduce((a, b) => a + b) / trace, term.integrand) };
}

/**
 * Makes a mass or capacity matrix diagonal. Row sums are the more accurate, and are used if all are positive.
 * Otherwise each cell's mass is shared out in proportion to its diagonal (Hinton, Rock and Zienkiewicz),
 * and rotations get their diagonal in the same proportion.
 */
export class Lumping {
  private readonly model: Model;
  private readonly scaled: Assembler;

  constructor(model: Model, arena: Arena) {
    this.model = model;
    this.scaled = new Assembler(model.space, model.assembler.terms.map(scaledToTrace), arena);
  }

  /** The diagonal that stands for `matrix`, which is the tangent by `array` at this state. */
  lump(matrix: SparseMatrix, array: string, state: State, arena: Arena): Float64Array {
    const { space, constraints, formulation, monitor } = this.model;
    if (!isSymmetric(matrix)) {
      monitor.warn("With a lumped capacity, SUPG smears what it carries. The consistent mass is far more accurate.");
    }
    using scratch = new Arena();
    // The components beyond the displacement's are rotations, which a shift of the whole body leaves at zero.
    const { components } = space;
    const shifting = formulation.displacement?.length ?? components;
    const [shift, sums] = [scratch.f64(space.size), scratch.f64(space.size)];
    for (let dof = 0; dof < space.size; dof++) shift[dof] = Number(dof % components < shifting);
    multiply(matrix, shift, sums);
    const entries = diagonal(matrix, scratch);
    const isPositive = (sum: number, dof: number) => sum >= LEAST_ROW_SUM * entries[dof] || constraints.prescribed[dof];
    if (shifting === components && sums.every(isPositive)) return arena.f64From(sums);

    monitor.warn("On these elements a lumped mass is accurate to second order only. The consistent mass is better.");
    const scaled = withValues(matrix, scratch.f64(matrix.values.length));
    this.scaled.add(state, { matrix: scaled, tangent: { [array]: 1 } });
    const shares = diagonal(scaled, arena);
    const [total, trace] = [dot(sums, shift), dot(shares, shift)];
    if (trace > 0) scale(shares, total / trace);
    return shares;
  }
}
