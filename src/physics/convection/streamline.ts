import { apply, div, type Expr, less, max, min, mul, select, sqrt, sub } from "../../expression/expr.ts";
import { dot, type Matrix, times, type Vector } from "../../expression/tensor.ts";
import { Evaluator } from "../../fem/evaluator.ts";
import type { State } from "../../fem/state.ts";
import { cellMetric } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import { formatRounded } from "../../problem/errors.ts";
import type { Model } from "../model.ts";

export interface Flow {
  readonly velocity: Vector;
  readonly diffusion: Matrix;
}

/** Past this cell Péclet number, Galerkin's method oscillates. */
const CRITICAL_PECLET = 2;

/** |v|/h and 1/Pe = D/(|v|h), with the spacing h of the nodes and the diffusion D both taken along the flow. */
function alongFlow({ velocity, diffusion }: Flow, order: number) {
  const form = (matrix: Matrix) => dot(velocity, times(matrix, velocity));
  const speedSquared = dot(velocity, velocity);
  const crossingRate = mul(order, sqrt(form(cellMetric(velocity.length))));
  const inversePeclet = mul(div(form(diffusion), speedSquared), div(crossingRate, speedSquared));
  return { isMoving: less(0, speedSquared), crossingRate, inversePeclet };
}

/** coth(Pe/2) − 2/Pe, with its limits where the formula would overflow or cancel. */
function upwindShare(inversePeclet: Expr): Expr {
  const coth = div(1, apply("tanh", [div(0.5, inversePeclet)]));
  const share = sub(select(less(inversePeclet, 0.02), 1, coth), mul(2, inversePeclet));
  return select(less(inversePeclet, 500), share, div(1 / 6, inversePeclet));
}

/** τ of SUPG. For `auto` it sets in over a short range past the critical number, so that it is continuous. */
export function streamlineTime(flow: Flow, order: number, scheme: "auto" | "supg"): Expr {
  const { isMoving, crossingRate, inversePeclet } = alongFlow(flow, order);
  const onset = scheme === "auto" ? min(1, max(0, mul(5, sub(1, mul(CRITICAL_PECLET, inversePeclet))))) : 1;
  return select(isMoving, div(mul(onset, upwindShare(inversePeclet)), mul(2, crossingRate)), 0);
}

/** How much of the velocity there can be before the cell Péclet number passes the critical one; at most all. */
export function subcriticalShare(flow: Flow, order: number): Expr {
  const { isMoving, inversePeclet } = alongFlow(flow, order);
  return select(isMoving, min(1, mul(CRITICAL_PECLET, inversePeclet)), 0);
}

/** `flows` has one for each region. */
export function warnOfOscillation(model: Model, flows: readonly Flow[], states: readonly State[]): void {
  using scratch = new Arena();
  const numbers = model.domain.patches.flatMap((patch) => {
    const { isMoving, inversePeclet } = alongFlow(flows[patch.region], patch.element.order);
    const sampling = { take: "max", points: [patch.element.shape.centroid] } as const;
    const peclet = select(isMoving, div(1, inversePeclet), 0);
    const evaluator = new Evaluator(model.space, patch, [peclet], sampling, scratch);
    return states.map((state) => evaluator.total(state)[0]);
  });
  const largest = Math.max(...numbers);
  if (!(largest > CRITICAL_PECLET * (1 + 1e-9))) return;
  model.monitor.warn(
    `The cell Péclet number reaches ${formatRounded(largest, 3)}. Above ${CRITICAL_PECLET}, Galerkin's method may oscillate. Refine the mesh, or leave out "convection".`,
  );
}
