import { evaluateAtPoints } from "../../expression/evaluate.ts";
import { symbolsOf } from "../../expression/graph.ts";
import { coordinates, type Scope } from "../../expression/scope.ts";
import { Arena } from "../../kernels/arena.ts";
import { formatNumber, formatPoint, ProblemError } from "../../problem/errors.ts";
import type { Value } from "../../problem/schema/value.ts";
import type { Triangulation } from "./triangulation.ts";

/**
 * The wanted length of edges at points given as x, y, x, y and so on. Probes may stray beyond a curved side, and so
 * ask for nothing where there is no valid size.
 */
export type SizeField = (points: ArrayLike<number>, areProbes?: boolean) => Float64Array;

export const SIZE_POINTER = "/mesh/size";

/** A triangle may be this many times larger than a probe within it asks, which leaves a smooth grading to the centroids. */
const LENIENCE = 2;
/** The steps of a sequence that fills a square evenly: powers of the plastic number. */
const STEPS = [0.7548776662466927, 0.5698402909980532];

export const isUniform = (size: Value, scope: Scope): boolean =>
  symbolsOf([scope.parseFixed(size, SIZE_POINTER, coordinates(2))]).length === 0;

/** Refuses, wherever it is asked, a size that is not positive or is under the shortest length that can be meshed. */
export function sizeField(size: Value, scope: Scope, diameter: number, shortest: number): SizeField {
  const expr = scope.parseFixed(size, SIZE_POINTER, coordinates(2));
  return (points, areProbes) => {
    using scratch = new Arena();
    const sizes = evaluateAtPoints([expr], scratch.f64From(points), 2, diameter, scratch).slice();
    if (areProbes) return sizes.map((value) => (value > shortest ? value : Infinity));
    const bad = sizes.findIndex((value) => !(value > shortest));
    if (bad < 0) return sizes;
    const cause = `The size is ${formatNumber(sizes[bad])} at ${formatPoint([points[2 * bad], points[2 * bad + 1]])}.`;
    if (sizes[bad] > 0) {
      const cure = `Keep it above ${formatNumber(shortest)}, since smaller cells are lost in rounding.`;
      throw new ProblemError("limit-exceeded", SIZE_POINTER, `${cause} ${cure}`);
    }
    throw new ProblemError("invalid-mesh", SIZE_POINTER, `${cause} It must be positive throughout the regions.`);
  };
}

/** The size for each triangle. Large ones are probed once in every `probeArea`, or a small zone of fine cells could be missed. */
export function sizesOf(
  mesh: Triangulation,
  triangles: readonly number[],
  sizesAt: SizeField,
  probeArea: number,
): Float64Array {
  const sizes = sizesAt(mesh.centroids(triangles));
  const probes: number[] = [];
  const owners: number[] = [];
  for (let i = 0; i < triangles.length; i++) {
    const count = Math.floor(mesh.span(triangles[i]) / (2 * probeArea));
    if (count === 0) continue;
    const [a, b, c] = [0, 1, 2].map((k) => mesh.pointOf(mesh.vertices[3 * triangles[i] + k]));
    for (let k = 1; k <= count; k++) {
      const [s, t] = [(k * STEPS[0]) % 1, (k * STEPS[1]) % 1];
      const [u, v] = s + t > 1 ? [1 - s, 1 - t] : [s, t];
      probes.push(a[0] + u * (b[0] - a[0]) + v * (c[0] - a[0]), a[1] + u * (b[1] - a[1]) + v * (c[1] - a[1]));
      owners.push(i);
    }
  }
  if (owners.length === 0) return sizes;
  const asked = sizesAt(probes, true);
  for (let k = 0; k < owners.length; k++) sizes[owners[k]] = Math.min(sizes[owners[k]], LENIENCE * asked[k]);
  return sizes;
}
