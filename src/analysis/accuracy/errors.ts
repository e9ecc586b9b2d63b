// The error of each state that an analysis gave, from the same problem at a higher order.
import { range } from "../../expression/tensor.ts";
import type { State } from "../../fem/state.ts";
import { unknown } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import { diagonal, multiply } from "../../linalg/sparse.ts";
import { addScaled, scale } from "../../linalg/vector.ts";
import type { Model } from "../../physics/model.ts";
import { leadingDerivative } from "../inertia.ts";
import { LinearSystem } from "../linearSystem.ts";
import { assembleMatrices, findModes } from "../modal.ts";
import { solveStatic } from "../static.ts";
import { CellSamples, Comparison } from "./comparison.ts";
import { Keeper, type KeptState } from "./keeper.ts";
import { type Tail, type Tails, tailsOf } from "./singular/tails.ts";

/** An eigenvalue below this share of a typical high one is zero. */
const ZERO_EIGENVALUE = 1e-14;
/** The share of the lowest eigenvalue by which the stiffness is shifted, so that a free body can be solved for. */
const SHIFT = 0.1;
/** A smaller relative change of an eigenvalue does not show that a mode was missed. */
const LEAST_DROP = 1e-3;

export const totalOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

export interface StateErrors {
  /** By cell, the squared relative error. */
  readonly squares: Float64Array;
  /** What strong singularities add. Those with the exponent 0 are not in `squares`. */
  readonly tails: readonly Tail[];
}

/** Adds the reference's own error. Besides its tails, that is taken to fall as 1/order², as at a mild singularity. */
function withUnseen(gains: Float64Array, tails: Tail[], model: Model, reference: Model): StateErrors {
  const [order, higher] = [model, reference].map(({ space }) => space.blocks[0].element.order);
  const squares = gains.map((gain) => gain / (1 - (order / higher) ** 4));
  for (const { cells, square } of tails.filter(({ exponent }) => exponent > 0))
    for (const cell of cells) squares[cell] += square / cells.length;
  return { squares, tails };
}

export function staticErrors(model: Model, state: State, reference: Model): StateErrors {
  using arena = new Arena();
  const keeper = new Keeper(reference, arena);
  solveStatic(reference, keeper);
  const better = keeper.states[0].state;
  const difference = new Comparison(model, reference, arena).compare(state, better);
  const tails = tailsOf(reference, better, difference, arena);
  return withUnseen(difference.squares, tails(better, difference), model, reference);
}

/** Writes the states of a model in the nodal basis of the reference. */
function embedding(model: Model, { space }: Model, arena: Arena) {
  const { components } = space;
  const exprs = range(components).map((component) => unknown(component));
  const samples = space.blocks.map(({ element }, b) => new CellSamples(model, b, exprs, element.nodes, arena));
  return (state: State, values: Float64Array): void => {
    for (const [b, { nodes }] of space.blocks.entries()) {
      using scratch = new Arena();
      const table = samples[b].take(state, scratch);
      for (let k = 0; k < nodes.length; k++)
        for (let c = 0; c < components; c++) values[nodes[k] * components + c] = table[k * components + c];
    }
  };
}

/**
 * A mesh that misses a mode altogether shows it only in that the k-th eigenvalue of the reference is lower.
 * The relative drop is a squared error, of which what the cells do not account for is spread over them.
 */
function withDrop(errors: Float64Array, eigenvalue: number, lower: number): Float64Array {
  const drop = (eigenvalue - lower) / Math.abs(eigenvalue);
  const missing = drop - totalOf(errors);
  return drop > LEAST_DROP && missing > drop / 2 ? errors.map((error) => error + missing / errors.length) : errors;
}

/**
 * Likewise for modes. Each is compared with the reference's response w to its own inertia, (K + σM) w = (λ + σ) M u.
 * That is u itself for any exact mode, so repeated eigenvalues need no matching. `areLowest` says that none is skipped.
 */
export function modalErrors(
  model: Model,
  modes: readonly KeptState[],
  reference: Model,
  areLowest: boolean,
): StateErrors[] {
  using arena = new Arena();
  const leading = leadingDerivative(reference);
  const matrices = assembleMatrices(reference, leading, undefined, arena);
  const { stiffness, mass } = matrices;
  const [stiff, heavy] = [stiffness, mass].map((matrix) => totalOf(diagonal(matrix, arena).map(Math.abs)));
  const isZero = (eigenvalue: number) => Math.abs(eigenvalue) <= (ZERO_EIGENVALUE * stiff) / heavy;
  const eigenvalues = modes.map(({ eigenvalue = 0 }) => eigenvalue);
  const none = () => ({ squares: new Float64Array(model.space.mesh.cellCount), tails: [] });
  if (eigenvalues.every(isZero)) return modes.map(none);

  const lower = areLowest ? lowestEigenvalues(reference, matrices, modes.length) : eigenvalues;
  const least = Math.min(...eigenvalues.filter((eigenvalue) => !isZero(eigenvalue)).map(Math.abs));
  const shift = SHIFT * least + 2 * Math.max(0, -lower[0]);
  addScaled(stiffness.values, shift, mass.values);
  const system = new LinearSystem(reference, stiffness, { expectedSolves: modes.length }, arena);
  const [embed, comparison] = [embedding(model, reference, arena), new Comparison(model, reference, arena)];
  const [response, load, inertia] = range(3).map(() => arena.f64(reference.space.size));
  let tails: Tails | undefined;
  return modes.map(({ state }, k) => {
    if (isZero(eigenvalues[k])) return none();
    embed(state, response);
    inertia.set(response);
    scale(inertia, eigenvalues[k] + shift);
    multiply(mass, inertia, load);
    system.solve(load, response);
    // K w + M (σ w − (λ + σ) u) = 0, so that is the acceleration at which w is in balance.
    scale(inertia, -1);
    addScaled(inertia, shift, response);
    const better = reference.state({ value: response, [leading]: inertia });
    const difference = comparison.compare(state, better);
    tails ??= tailsOf(reference, better, difference, arena);
    const gains = withDrop(difference.squares, eigenvalues[k], lower[k]);
    return withUnseen(gains, tails(better, difference), model, reference);
  });
}

function lowestEigenvalues(model: Model, matrices: Parameters<typeof findModes>[1], count: number): number[] {
  using scratch = new Arena();
  return findModes(model, matrices, { count }, scratch).map(({ eigenvalue }) => eigenvalue);
}
