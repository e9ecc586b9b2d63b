// How the error of each cell answers to bisection, as learnt from the round before.

import { nodesOfCell, verticesOfCell } from "../../mesh/groups.ts";
import type { Bisection, Foci } from "../../mesh/refinement/bisection.ts";
import type { Mesh } from "../../mesh/types.ts";

/** The slowest decay that is believed. A point where it is slower has infinite energy, and is not worth grading to. */
const LEAST_DECAY = 0.05;
/** Around a singular point, cells that do not touch it have less than this share of the error of the worst that does. */
const ISOLATION = 0.5;

/** In one round: of a whole cell, and of the part of one that touches a singular point. */
const MOST_BISECTIONS = 4;
const MOST_AT_FOCUS = 20;
/** A cell smaller than this share of its coordinates would lose its shape to rounding. */
const LEAST_SIZE = 1e-11;

export interface Survey {
  /** Squared errors. */
  readonly errors: Float64Array;
  /** One bisection divides the squared error of a cell by 2^decay, in its worse half. */
  readonly decays: Float64Array;
  /** The decay where the solution is smooth, 1 + 2p/d. Both halves then keep as much. */
  readonly smoothDecay: number;
  /** The cells at singular points. */
  readonly foci: Foci;
  /** How often each cell may be bisected. */
  readonly most: Uint8Array;
}

interface Past {
  readonly survey: Survey;
  readonly bisection: Bisection;
}

/** Cells whose error fell much less than it should have hold a singularity, or a layer that is not yet resolved. */
function decaysOf(errors: Float64Array, { survey, bisection: { parents, parts } }: Past): Float64Array {
  const { smoothDecay, foci, decays } = survey;
  return errors.map((error, cell) => {
    const [parent, { depth, vertices }] = [parents[cell], parts[cell]];
    const focus = foci.get(parent);
    const hasLeftFocus = focus !== undefined && vertices[focus].some((x, axis) => x !== Number(axis === focus - 1));
    if (hasLeftFocus) return smoothDecay;
    // One bisection alone may cut across the direction in which the solution varies, and tells little.
    if (depth < 2) return decays[parent];
    const seen = Math.log2(survey.errors[parent] / error) / depth;
    return seen < smoothDecay / 2 ? Math.max(LEAST_DECAY, seen) : smoothDecay;
  });
}

/** Finds the vertices at which slow cells stand out from all around them. In a solid, singularities run along edges. */
function fociOf(mesh: Mesh, errors: Float64Array, isSlow: (cell: number) => boolean): Foci {
  const foci = new Map<number, number>();
  if (mesh.cellDimension > 2) return foci;
  const verticesOf = (cell: number) => [...verticesOfCell(mesh, cell)];
  const slow = [...errors.keys()].filter(isSlow);
  // Only cells with an error like that of a slow one can matter.
  const least = ISOLATION * slow.reduce((low, cell) => Math.min(low, errors[cell]), Infinity);
  const stars = new Map<number, number[]>();
  for (let cell = 0; cell < errors.length; cell++) {
    if (errors[cell] >= least)
      for (const vertex of verticesOf(cell)) stars.set(vertex, [...(stars.get(vertex) ?? []), cell]);
  }
  const starOf = (vertex: number) => stars.get(vertex) ?? [];
  const weightOf = (vertex: number) => starOf(vertex).reduce((sum, cell) => sum + errors[cell], 0);
  for (const cell of slow) {
    const focus = verticesOf(cell).reduce((best, vertex) => (weightOf(vertex) > weightOf(best) ? vertex : best));
    const star = starOf(focus);
    const worst = Math.max(...star.map((other) => errors[other]));
    const around = star.flatMap(verticesOf).flatMap(starOf);
    if (around.every((other) => star.includes(other) || errors[other] < ISOLATION * worst))
      foci.set(cell, verticesOf(cell).indexOf(focus));
  }
  return foci;
}

/** The bisections that a cell can take before it is too small. */
function roomIn(mesh: Mesh, cell: number): number {
  const [from, to] = nodesOfCell(mesh, cell);
  const { points, dimension } = mesh;
  let [size, reach] = [0, 0];
  for (let axis = 0; axis < dimension; axis++) {
    size += Math.abs(points[from * dimension + axis] - points[to * dimension + axis]);
    reach += Math.abs(points[from * dimension + axis]);
  }
  return Math.max(0, dimension * Math.log2(size / (LEAST_SIZE * reach)));
}

export function surveyOf(mesh: Mesh, order: number, errors: Float64Array, past?: Past): Survey {
  const smoothDecay = 1 + (2 * order) / mesh.cellDimension;
  const decays = past ? decaysOf(errors, past) : errors.map(() => smoothDecay);
  const isSlow = (cell: number) => decays[cell] < smoothDecay && decays[cell] > LEAST_DECAY;
  const foci = fociOf(mesh, errors, isSlow);
  const most = new Uint8Array(errors.length).map((_, cell) =>
    Math.min(roomIn(mesh, cell), foci.has(cell) ? MOST_AT_FOCUS : MOST_BISECTIONS),
  );
  return { errors, decays, smoothDecay, foci, most };
}
