// Ties that keep nodes from moving along the normals of facets.
import { CholeskyDecomposition, determinant, EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { dot, unit } from "../../element/vectors.ts";
import { range } from "../../expression/tensor.ts";
import { Arena } from "../../kernels/arena.ts";
import { connectedParts } from "../../mesh/parts.ts";
import { Evaluator } from "../evaluator.ts";
import type { Patch } from "../patch.ts";
import type { Space } from "../space.ts";
import type { State } from "../state.ts";
import { NORMAL } from "../symbols.ts";
import { type NodalNormal, nodalNormals, SHARP_ANGLE } from "./nodalNormals.ts";
import type { Combination } from "./ties.ts";

/** The least doubt about a normal, in radians: files round their coordinates. */
const LEAST_ERROR = 1e-3;
/** A component of a unit normal below this is rounding. */
const ROUNDING = 1e-12;

/** The rigid motions at a node, [motion][axis], each of order one on the mesh: translations, then rotations. */
type MotionsAt = (node: number) => number[][];

/** The three rotations that fit a ball have slightly different centres. About one centre, their translations are skew. */
function aboutOneCentre(combinations: number[][]): number[][] {
  if (combinations.length !== 3 || combinations[0].length !== 6) return combinations;
  const [shifts, turns] = [0, 3].map((first) => new Matrix(combinations.map((row) => row.slice(first, first + 3))));
  if (Math.abs(determinant(turns)) < LEAST_ERROR) return combinations;
  const offsets = inverse(turns).mmul(shifts);
  const skew = Matrix.sub(offsets, offsets.transpose()).div(2).to2DArray();
  return skew.map((shift, i) => [...shift, ...range(3).map((j) => Number(i === j))]);
}

/** The combinations of motions that cross the faces by less than the normals are in doubt, as rows. */
function tangentMotions(normals: readonly NodalNormal[], motionsAt: MotionsAt): number[][] {
  const size = motionsAt(normals[0].node).length;
  const [crossing, doubt] = [0, 1].map(() => range(size).map(() => new Array<number>(size).fill(0)));
  for (const { node, mean, error } of normals) {
    const motions = motionsAt(node);
    const across = motions.map((motion) => dot(motion, mean));
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        crossing[i][j] += across[i] * across[j];
        doubt[i][j] += (LEAST_ERROR + error) ** 2 * (dot(motions[i], motions[j]) + (i === j ? ROUNDING : 0));
      }
    }
  }
  const scaling = inverse(new CholeskyDecomposition(new Matrix(doubt)).lowerTriangularMatrix);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    scaling.mmul(new Matrix(crossing)).mmul(scaling.transpose()),
    { assumeSymmetric: true },
  );
  const combinations = eigenvectorMatrix.transpose().mmul(scaling).to2DArray();
  return aboutOneCentre(combinations.filter((_, k) => realEigenvalues[k] < 1).map(unit));
}

/** Removes from a normal what lies along the tangents, the longest first. One that is far from tangent is ignored. */
function squareTo(normal: number[], tangents: readonly number[][]): number[] {
  const [longest, ...rest] = tangents.toSorted((a, b) => dot(b, b) - dot(a, a));
  if (!longest || Math.hypot(...longest) < 1e-6) return normal;
  const along = unit(longest);
  if (Math.abs(dot(normal, along)) > Math.sin(SHARP_ANGLE / 2)) return squareTo(normal, rest);
  const across = (vector: number[]) => vector.map((x, axis) => x - dot(vector, along) * along[axis]);
  return squareTo(unit(across(normal)), rest.map(across));
}

/**
 * On an uneven mesh the normals of a cylinder miss its axis a little, which would brake a body that should turn
 * freely. So they are made square to each rigid motion that they nearly allow.
 */
function allowTangentMotions(normals: readonly NodalNormal[], motionsAt: MotionsAt): NodalNormal[] {
  const combinations = tangentMotions(normals, motionsAt);
  return normals.map((normal) => {
    const motions = motionsAt(normal.node);
    const tangents = combinations.map((weights) =>
      normal.direction.map((_, axis) => motions.reduce((sum, motion, m) => sum + weights[m] * motion[axis], 0)),
    );
    return { ...normal, direction: squareTo(normal.direction, tangents) };
  });
}

function byPart({ mesh }: Space, normals: readonly NodalNormal[]): NodalNormal[][] {
  const { count, partOfNode } = connectedParts(mesh);
  const parts = range(count).map((): NodalNormal[] => []);
  for (const normal of normals) {
    const { nodes, element } = normal.patch.block.cells;
    parts[partOfNode[nodes[normal.cell * element.nodes.length]]].push(normal);
  }
  return parts.filter((part) => part.length > 0);
}

/** u·n = 0 at the node's point. */
function tieOf({ patch: { element, block }, cell, local, node, direction }: NodalNormal): Combination {
  const weights = element.interpolation ? [...element.tabulate([element.nodes[local]], [])] : undefined;
  const nodes = weights?.map((weight, k) => [block.nodes[cell * weights.length + k], weight]) ?? [[node, 1]];
  const terms = nodes.flatMap(([at, weight]) =>
    direction.map((x, c) => [at * direction.length + c, weight * x] as const),
  );
  return new Map(terms.filter(([, weight]) => Math.abs(weight) > ROUNDING));
}

/** Where the fixed components of a node all but give its motion along the normal, they have the say. */
export function slidingTies(
  space: Space,
  facets: readonly Patch[],
  prescribed: Uint8Array,
  motionsAt: MotionsAt,
): Combination[] {
  const isNeeded = ({ node, direction }: NodalNormal) =>
    Math.hypot(...direction.filter((_, c) => !prescribed[node * space.components + c])) > Math.sin(SHARP_ANGLE / 4);
  return byPart(space, nodalNormals(space, facets))
    .flatMap((normals) => allowTangentMotions(normals, motionsAt))
    .filter(isNeeded)
    .sort((a, b) => a.local - b.local)
    .map(tieOf);
}

/**
 * Whether a facet is curved and of a kind whose nodal normals cannot balance a uniform pressure: a quadratic triangle,
 * whose vertices carry no share of it, or a hierarchical side.
 */
export function slidesInexactly(space: Space, facets: readonly Patch[], state: State): boolean {
  using scratch = new Arena();
  const { dimension } = space.mesh;
  return facets.some((patch) => {
    const { element, site, isAffine } = patch;
    if (isAffine || "point" in site) return false;
    const corners = element.shape.entities[site.dimension][site.entity].map((vertex) => element.nodes[vertex]);
    if (!element.interpolation && (corners.length !== 3 || element.order !== 2)) return false;
    const normals = new Evaluator(
      space,
      patch,
      NORMAL.slice(0, dimension),
      { take: "values", points: corners },
      scratch,
    );
    const values = normals.all(state, scratch);
    return values.some(
      (value, k) => k % normals.width >= dimension && Math.abs(value - values[k - dimension]) > LEAST_ERROR,
    );
  });
}
