import {
  add,
  div,
  type Expr,
  isNumber,
  less,
  lessOrEqual,
  lift,
  max,
  min,
  mul,
  select,
  sqrt,
  sub,
} from "../expression/expr.ts";
import { substitute } from "../expression/graph.ts";
import { transitionsOf } from "../expression/landmarks.ts";
import { dot, times, transposed, type Vector } from "../expression/tensor.ts";
import { cellJacobian } from "../fem/symbols.ts";

/** A transition is widened only if it is this many times narrower than the change of u from node to node. */
const UNRESOLVED = 4;

/**
 * Spreads each jump of a coefficient in u over the change of u between neighbouring nodes. Left sharp, it would make the
 * residual jump as a quadrature point crosses it, and the discrete equations would often have no solution.
 */
export function withSpreadJumps(coefficient: Expr, u: Expr, slope: Vector, order: number): Expr {
  const transitions = isNumber(coefficient) ? [] : transitionsOf(coefficient, u.name);
  if (transitions.length === 0) return coefficient;
  const steps = times(transposed(cellJacobian(slope.length, slope.length)), slope);
  const nodalChange = div(sqrt(dot(steps, steps)), order);
  const at = (value: number) => substitute([coefficient], (name) => (name === u.name ? lift(value) : undefined))[0];
  const corrections = transitions.map(({ low, high, isSudden }) => {
    const [below, above] = [at(low), at(high)];
    if ([below, above].every(isNumber) && !(Math.abs(above.value - below.value) > 1e-9 * Math.abs(below.value)))
      return 0;
    const ramp = (width: Expr) => min(1, max(0, add(0.5, div(sub(u, (low + high) / 2), width))));
    const sharp = isSudden ? lessOrEqual(high, u) : ramp(lift(high - low));
    const width = sub(nodalChange, (UNRESOLVED - 1) * (high - low));
    return select(less(high - low, width), mul(sub(above, below), sub(ramp(width), sharp)), 0);
  });
  return add(coefficient, ...corrections);
}
