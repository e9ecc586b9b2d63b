import { modalErrors, type StateErrors, staticErrors, totalOf } from "../analysis/accuracy/errors.ts";
import { Keeper } from "../analysis/accuracy/keeper.ts";
import { planAnalysis } from "../analysis/registry.ts";
import type { Context } from "../context.ts";
import { getElement, highestReferenceOrder } from "../element/registry.ts";
import { isSimplex } from "../element/shapes.ts";
import type { Space } from "../fem/space.ts";
import { Arena } from "../kernels/arena.ts";
import type { BuiltMesh } from "../mesh/build.ts";
import { boundaryOf, verticesOfFacet } from "../mesh/groups.ts";
import type { Mesh } from "../mesh/types.ts";
import { QuantitySet } from "../output/quantities.ts";
import type { Model } from "../physics/model.ts";
import { prepare } from "../prepare.ts";
import { ProblemError } from "../problem/errors.ts";
import type { Round } from "../problem/schema/accuracy.ts";
import type { Problem } from "../problem/schema/problem.ts";
import { doubtOf } from "./doubt.ts";

/**
 * The entries of cell matrices up to which the reference is 2, 3 and 4 orders higher, rather than 1. One order misses
 * an error of the other parity, and a coarse mesh may miss more.
 */
const AFFORDABLE_ENTRIES = [2e6, 1e5, 5e4];
const REFERENCE_TOLERANCE = 1e-10;

/** A discretisation to try. */
export interface Candidate {
  readonly problem: Problem;
  readonly built: BuiltMesh;
}

export interface Outcome {
  readonly round: Round;
  /** For the solution or for each mode, the squared relative error by cell. */
  readonly errors: readonly Float64Array[];
  /** Why the estimate cannot be trusted, if so. */
  readonly doubt?: string;
}

/** Whether a cell with opposite sides spans the body. What varies across it may then be purely even or odd. */
function isOneCellThick(mesh: Mesh): boolean {
  const blocks = mesh.blocks.filter(({ element }) => !isSimplex(element.shape));
  if (blocks.length === 0) return false;
  const isOuter = new Uint8Array(mesh.pointCount);
  for (const facet of boundaryOf(mesh).members) for (const vertex of verticesOfFacet(mesh, facet)) isOuter[vertex] = 1;
  return blocks.some(({ element, nodes }) => {
    for (let first = 0; first < nodes.length; first += element.nodes.length)
      if (element.shape.vertices.every((_, k) => isOuter[nodes[first + k]])) return true;
    return false;
  });
}

function referenceOrder({ mesh, blocks, components }: Space): number {
  const { order } = blocks[0].element;
  const highest = Math.min(...blocks.map(({ element }) => highestReferenceOrder(element.shape.name)));
  const entriesAt = (higher: number) =>
    blocks.reduce((sum, { cells, element }) => {
      const { nodes } = getElement(element.shape.name, "lagrange", higher);
      return sum + cells.cellCount * (components * nodes.length) ** 2;
    }, 0);
  const isAffordable = (entries: number, k: number) => order + k + 2 <= highest && entriesAt(order + k + 2) <= entries;
  const rise = 1 + AFFORDABLE_ENTRIES.filter(isAffordable).length;
  return Math.min(highest, order + (rise === 1 && isOneCellThick(mesh) ? 2 : rise));
}

/** The problem without the shortcuts that the user chose, so that their errors count too. */
function referenceOf({ problem, built }: Candidate, order: number, context: Context, arena: Arena): Model {
  const { analysis } = problem;
  const geometryOrder = Math.max(order, built.mesh.blocks[0].element.order);
  const element = { order, geometryOrder, family: "lagrange" } as const;
  const steady = analysis && analysis.type !== "modal" && { analysis: { ...analysis, convection: "auto" as const } };
  const reference = { ...problem, ...steady, element, outputs: {}, solver: { tolerance: REFERENCE_TOLERANCE } };
  return prepare(reference, context, arena, built.withElement({ ...element, isReference: true }, arena));
}

function estimate(candidate: Candidate, model: Model, { states }: Keeper, context: Context): StateErrors[] {
  const { analysis } = candidate.problem;
  const order = referenceOrder(model.space);
  try {
    using arena = new Arena();
    const reference = referenceOf(candidate, order, context, arena);
    return analysis?.type === "modal"
      ? modalErrors(model, states, reference, analysis.near === undefined)
      : [staticErrors(model, states[0].state, reference)];
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    const detail = `To estimate its error, the problem is solved again at order ${order}, which fails. ${error.message}`;
    throw new ProblemError(error.code, error.errors[0].pointer, detail);
  }
}

/** Solves, and estimates the error. All the memory that it takes is free again afterwards. */
export function solveRound(candidate: Candidate, context: Context): Outcome {
  using arena = new Arena();
  const model = prepare(candidate.problem, context, arena, candidate.built);
  const { problem, space } = model;
  const keeper = new Keeper(model, arena);
  planAnalysis(model, context.limits).run(keeper);
  const estimates = estimate(candidate, model, keeper, context);
  const errors = estimates.map(({ squares }) => squares);
  const errorEstimate = Math.sqrt(Math.max(...errors.map(totalOf)));
  if (!Number.isFinite(errorEstimate)) {
    const detail = "The energy of the error is not finite. Check the magnitudes of the data, or use other units.";
    throw new ProblemError("invalid-material", "/materials", detail);
  }
  const quantities = () => new QuantitySet(model, problem.outputs?.quantities ?? {}, "/outputs/quantities", arena);
  const figures =
    problem.analysis?.type === "modal"
      ? { eigenvalues: keeper.states.flatMap(({ eigenvalue }) => eigenvalue ?? []) }
      : { quantities: quantities().evaluate(keeper.states[0].state) };
  const { order } = space.blocks[0].element;
  const round = { dofs: space.size, cells: space.mesh.cellCount, order, errorEstimate, ...figures };
  return { round, errors, doubt: estimates.map(doubtOf).find((doubt) => doubt) };
}
