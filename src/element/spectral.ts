import { jacobiRule } from "./jacobi.ts";
import { lagrangeElement } from "./lagrange.ts";
import { nodalBasis } from "./nodalBasis.ts";
import { isSimplex } from "./shapes.ts";
import type { Element, ReferencePoint, Shape } from "./types.ts";

/**
 * Lagrange's space, with the nodes moved to Lobatto points. On lines and quadrilaterals the integrals of its functions
 * are then Lobatto's weights, so a lumped mass is positive and costs no order of accuracy.
 */
export function spectralElement(shape: Shape, order: number): Element {
  const lagrange = lagrangeElement(shape, order);
  const lobatto = [0, ...jacobiRule(order - 1, 1, 1).points.flat(), 1];
  const moved = (x: number) => lobatto[Math.round(x * order)];
  // In a simplex the barycentric coordinates are moved, and then shifted alike to add up to 1 again.
  const move = (node: ReferencePoint): number[] => {
    const all = [...node, node.reduce((rest, x) => rest - x, 1)].map(moved);
    const shift = isSimplex(shape) && !all.includes(0) ? (1 - all.reduce((a, b) => a + b)) / all.length : 0;
    return node.map((x) => moved(x) + shift);
  };
  const nodes = lagrange.nodes.map(move);
  return { ...lagrange, family: "spectral", nodes, tabulate: nodalBasis(lagrange.tabulate, nodes) };
}
