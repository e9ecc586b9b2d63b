import { evaluateRows } from "../../expression/evaluate.ts";
import { abs, type Expr } from "../../expression/expr.ts";
import { postOrder, symbolsOf, withoutGuards } from "../../expression/graph.ts";
import { dependsOnTime, TIME } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import type { Model } from "../../physics/model.ts";
import { formatNumber } from "../../problem/errors.ts";
import { byTime } from "./fixedValues.ts";

const SAMPLES = 256;
const STEPS_A_PERIOD = 5;
/** Error control follows an oscillation only if that leaves it this many times the steps. */
const SPARE = 4;

/** The shortest period of the sines and cosines in the data whose frequency depends on the time alone. */
function shortestPeriod(model: Model, end: number, isSkipped?: (expr: Expr) => boolean): number {
  const { scalars } = model.state();
  const data = [...model.integrands, ...model.fixedExpressions];
  const frequencies = postOrder(withoutGuards(data), isSkipped)
    .filter(({ kind }) => kind === "sin" || kind === "cos")
    .map(({ args }) => abs(byTime(args[0])))
    .filter((frequency) => symbolsOf([frequency]).every((name) => scalars.has(name)));
  if (frequencies.length === 0) return Infinity;
  using scratch = new Arena();
  const times = scratch.f64From(Array.from({ length: SAMPLES }, (_, k) => ((k + 0.5) * end) / SAMPLES));
  const values = evaluateRows(frequencies, [{ names: [TIME.name], values: times }], scalars, scratch);
  return (2 * Math.PI) / values.reduce((most, value) => Math.max(most, value || 0), 0);
}

/**
 * The longest step for error control. Steps of whole periods would meet the same data each time, and so miss a faint
 * ripple at resonance. A sine that is switched on and off is left to the lookout, since it may last for only a moment.
 */
export function longestStep(model: Model, end: number, mostSteps: number): number {
  const isSwitch = ({ kind, args }: Expr) => kind === "select" && dependsOnTime([args[0]]);
  const longest = shortestPeriod(model, end, isSwitch) / STEPS_A_PERIOD;
  return SPARE * end <= mostSteps * longest ? longest : Infinity;
}

export function warnOfOscillation(model: Model, end: number, step: number): void {
  const period = shortestPeriod(model, end);
  if (step <= period / STEPS_A_PERIOD) return;
  model.monitor.warn(
    `The data oscillate with a period of ${formatNumber(period)}, which the steps are too long to follow. Use steps well under ${formatNumber(period / STEPS_A_PERIOD)}.`,
  );
}
