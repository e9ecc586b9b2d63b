// Test functions that no mesh has: each is 1 along one ray right into a junction, and 0 along the others.
import { determinant, Matrix } from "ml-matrix";
import { facetCoordinates, valueAt } from "../../../element/products.ts";
import { gaussRule } from "../../../element/quadrature.ts";
import { getElement } from "../../../element/registry.ts";
import { affinePoint } from "../../../element/shapes.ts";
import type { ReferencePoint, Rule, Shape } from "../../../element/types.ts";
import { difference } from "../../../element/vectors.ts";
import { range } from "../../../expression/tensor.ts";
import { facetsAt } from "./junctions.ts";

/** Cuts a face into simplices that start with its vertex on the junction, if it has one; and so on for their far sides. */
function simplicesOf(shape: Shape, face: readonly number[], dimension: number, ends: readonly number[]): number[][] {
  const apex = face.find((vertex) => ends.includes(vertex)) ?? face[0];
  if (dimension === 0) return [[apex]];
  return shape.entities[dimension - 1]
    .filter((side) => !side.includes(apex) && side.every((vertex) => face.includes(vertex)))
    .flatMap((side) => simplicesOf(shape, side, dimension - 1, ends).map((simplex) => [apex, ...simplex]));
}

/** Duffy's rule: cubes collapsed onto the junction, whose Jacobians cancel the 1/r in the gradients of ray functions. */
export function collapsedRule(shape: Shape, entity: number, degree: number): Rule {
  const { dimension, entities, vertices } = shape;
  const cube = gaussRule(dimension === 2 ? "quad" : "hexahedron", degree);
  const rules = simplicesOf(shape, entities[dimension][0], dimension, entities[dimension - 2][entity]).map(
    (simplex) => {
      const [origin, ...ends] = simplex.map((vertex) => vertices[vertex]);
      const volume = Math.abs(determinant(new Matrix(ends.map((end) => difference(end, origin)))));
      const sharesAt = ([r, s, t = 0]: ReferencePoint) => [r * (1 - s), r * s * (1 - t), r * s * t];
      return {
        points: cube.points.map((at) => affinePoint(origin, ends, sharesAt(at))),
        weights: cube.points.map(([r, s], q) => volume * cube.weights[q] * (dimension === 2 ? r : r * r * s)),
      };
    },
  );
  return { points: rules.flatMap(({ points }) => points), weights: rules.flatMap(({ weights }) => weights) };
}

/** `[point][value, then derivatives]` of the product of the junction's vertex functions. Its mean along an edge is 1. */
function windowAt(shape: Shape, entity: number, points: readonly ReferencePoint[]): number[][] {
  const linear = getElement(shape.name, "lagrange", 1);
  const tables = [[], ...range(shape.dimension).map((axis) => [axis])].map((axes) => linear.tabulate(points, axes));
  return points.map((_, q) => {
    const ends = shape.entities[shape.dimension - 2][entity];
    const [a, b] = ends.map((end) => tables.map((table) => table[q * linear.nodes.length + end]));
    return b ? a.map((_, k) => 6 * (k === 0 ? a[0] * b[0] : a[k] * b[0] + a[0] * b[k])) : a;
  });
}

/**
 * `[ray][point][value, then derivatives]` in one cell: the window times (1 ± s) / 2. With the coordinates f and g that
 * are 0 on the rays, s = (g − f) / ρ runs from 1 to −1 around the junction, and ρ is 1 on the far sides.
 */
export function rayFunctions(shape: Shape, entity: number, points: readonly ReferencePoint[]): number[][][] {
  const [first, second] = facetsAt(shape, entity).map((facet) => facetCoordinates(shape)[facet]);
  const isSquare = shape.vertices.some((vertex) => valueAt(first, vertex) + valueAt(second, vertex) > 1);
  const windows = windowAt(shape, entity, points);
  return [1, -1].map((sign) =>
    points.map((point, q) => {
      const [f, g] = [valueAt(first, point), valueAt(second, point)];
      const [byF, byG] = isSquare ? [Number(f >= g), Number(f < g)] : [1, 1];
      // A load on the junction itself is shared by the rays.
      const rho = byF * f + byG * g > 1e-9 ? byF * f + byG * g : Infinity;
      const s = (g - f) / rho;
      const slopes = first.slope.map((df, k) => (second.slope[k] * (1 - s * byG) - df * (1 + s * byF)) / rho);
      const [w, ...dw] = windows[q];
      return [w * (1 + sign * s), ...dw.map((d, k) => d * (1 + sign * s) + w * sign * slopes[k])].map((x) => x / 2);
    }),
  );
}
