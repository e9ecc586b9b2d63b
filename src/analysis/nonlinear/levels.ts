// Nonlinear pure Neumann problems. The solutions of such a part differ in shape as well as in level, so its mean is a
// constraint of the iteration: R(u) = μ m and m·u = 0, where m holds the nodes' volumes and μ is what is out of balance.
import { lift, ZERO } from "../../expression/expr.ts";
import { substitute, symbolsOf, withoutGuards } from "../../expression/graph.ts";
import { Assembler, type Term } from "../../fem/assembler.ts";
import { interpolate } from "../../fem/interpolant.ts";
import { emptyMatrix } from "../../fem/pattern.ts";
import { physical, TEST, unknown } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import type { SparseMatrix } from "../../linalg/matrix.ts";
import { diagonalPlaces, multiply, transpose } from "../../linalg/sparse.ts";
import { combine } from "../../linalg/vector.ts";
import type { Model } from "../../physics/model.ts";
import { ProblemError } from "../../problem/errors.ts";
import { isGrid } from "../../problem/schema/mesh.ts";
import { FloatingParts } from "../floating.ts";
import type { LinearSystem } from "../linearSystem.ts";

/** Levels at which to compare the loads with those at zero. The far ones find a loss that sets in at a threshold. */
const PROBES = [1, 1e30, -1e30];

/** The terms where the named arrays are uniform. With a uniform test function, only gains and losses are left. */
function whereUniform(terms: readonly Term[], arrays: readonly string[]): Term[] {
  const level = (name: string) => {
    const found = physical.read(name);
    return found?.axes.length && arrays.includes(found.array) ? ZERO : undefined;
  };
  return terms.map((term) => ({ ...term, integrand: substitute(withoutGuards([term.integrand]), level)[0] }));
}

/** The parts without a fixed value whose gains and losses are the same at any level. A tangent cannot tell that. */
export function unheldParts(model: Model, arena: Arena): FloatingParts {
  const { space, assembler } = model;
  using scratch = new Arena();
  const responsive = whereUniform(assembler.terms, [TEST, "value"]).filter(({ integrand }) =>
    symbolsOf([integrand]).includes(unknown().name),
  );
  const losses = new Assembler(space, responsive, scratch);
  const [base, ...others] = [0, ...PROBES].map((level) => {
    const [value, vector] = [interpolate(space, [lift(level)], model.state(), scratch), scratch.f64(space.size)];
    losses.add(model.state({ value }), { vector });
    return vector;
  });
  const springs = emptyMatrix(space, scratch);
  diagonalPlaces(springs).forEach((place, dof) => {
    springs.values[place] = Number(others.some((loads) => loads[dof] !== base[dof]));
  });
  return new FloatingParts(model, springs, arena);
}

/** Keeps the mean of each part that nothing holds at zero. */
export class Levels {
  readonly floating: FloatingParts;
  /** Whether the net load is known before the solution is. Then 1ᵀJ = 0 for every tangent J. */
  readonly areLoadsGiven: boolean;
  private readonly model: Model;
  private readonly loads: readonly Term[];
  /** J·1 and Jᵀ·1 */
  private readonly force: Float64Array;
  private readonly transposedForce: Float64Array;
  /** How the solution changes with the value at the pin, and with μ. */
  private readonly byLevel: Float64Array;
  private readonly byImbalance: Float64Array;
  private isStale = true;

  /** None if every part is held. */
  static of(model: Model, arena: Arena): Levels | undefined {
    if (isGrid(model.problem.mesh) && model.constraints.prescribed.includes(1)) return undefined;
    const floating = unheldParts(model, arena);
    return floating.pinned.length > 0 ? new Levels(model, floating, arena) : undefined;
  }

  private constructor(model: Model, floating: FloatingParts, arena: Arena) {
    const vector = () => arena.f64(model.space.size);
    [this.model, this.floating] = [model, floating];
    this.loads = whereUniform(model.assembler.terms, [TEST]);
    const symbols = symbolsOf(this.loads.map(({ integrand }) => integrand));
    this.areLoadsGiven = !symbols.some((name) => physical.read(name)?.array === "value");
    [this.force, this.transposedForce, this.byLevel, this.byImbalance] = [vector(), vector(), vector(), vector()];
  }

  /** Refuses loads that are out of balance by more than discretisation error. */
  judge(value?: Float64Array): void {
    this.floating.judge(this.loads, this.model.state({ value }));
  }

  /** To be called with each tangent, before it is pinned. */
  linearise(matrix: SparseMatrix): void {
    const [{ shape }] = this.floating.modes;
    using scratch = new Arena();
    multiply(matrix, shape, this.force);
    if (!this.areLoadsGiven) multiply(transpose(matrix, scratch), shape, this.transposedForce);
    this.isStale = true;
  }

  /** Turns the step of the pinned tangent into one of zero mean that solves the pin's equation too. */
  release(step: Float64Array, system: LinearSystem, tolerance: number): void {
    const { parts, modes } = this.floating;
    const [{ shape, weighted }] = modes;
    const { byLevel, byImbalance } = this;
    if (this.isStale) {
      system.solve(this.force, byLevel.fill(0), tolerance);
      combine(byLevel, 1, shape, -1, byLevel);
      if (!this.areLoadsGiven) system.solve(weighted, byImbalance.fill(0), tolerance);
      this.isStale = false;
    }
    // δ = step + a·byLevel + μ·byImbalance, where m·δ = 0 and 1ᵀJ δ = μ.
    const [mean, net] = [weighted, this.transposedForce].map((row) =>
      [step, byLevel, byImbalance].map((column) => parts.dot(row, column)),
    );
    const [levels, imbalances] = [new Float64Array(parts.count), new Float64Array(parts.count)];
    for (let part = 0; part < parts.count; part++) {
      const [[p, a, b], [q, c, d]] = [mean, net].map((row) => row.map((entry) => entry[part]));
      const determinant = a * (d - 1) - b * c;
      if (determinant === 0) continue;
      levels[part] = (b * q - (d - 1) * p) / determinant;
      imbalances[part] = (c * p - a * q) / determinant;
    }
    parts.addScaled(step, levels, byLevel);
    parts.addScaled(step, imbalances, byImbalance);
  }

  /** Runs the iteration. Should it fail, the refusal also says that the level was not the user's choice. */
  explainFailure(iterate: () => Float64Array): Float64Array {
    try {
      return iterate();
    } catch (error) {
      if (!(error instanceof ProblemError && ["invalid-material", "not-converged"].includes(error.code))) throw error;
      const [name] = this.model.formulation.components;
      const place = this.model.domain.placeOf(this.floating.pinned[0]);
      const cause = `Nothing sets the level of ${name} in the part of the mesh that holds ${place}, so the solution of zero mean was sought. For another, fix ${name} at one point.`;
      throw new ProblemError(error.code, error.errors[0].pointer, `${error.message} ${cause}`);
    }
  }
}
