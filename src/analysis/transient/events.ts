// The times at which the data jump or bend, read from their expressions, so that no step strides over them.
import { evaluateRows } from "../../expression/evaluate.ts";
import { type Expr, less } from "../../expression/expr.ts";
import { foldGraph, postOrder, withoutGuards } from "../../expression/graph.ts";
import { countPassed } from "../../expression/ranges.ts";
import { TIME } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import type { Model } from "../../physics/model.ts";
import { checkLimit } from "../../problem/limits.ts";
import { driftsOf } from "../characteristics/paths.ts";

/** The last time of the old data, and the first of the new. */
export interface Event {
  readonly before: number;
  readonly after: number;
}

/** A whole number that changes when an expression changes its branch. */
interface Switch {
  readonly branch: Expr;
  /** A ledge is an end of a table's interval that covers much of its range: a jump, if the interval is short. */
  readonly kind: "jump" | "ledge" | "bend";
  /** Whether the rate of a fixed value may jump. */
  readonly jerks: boolean;
}

const LEAST_SAMPLES = 2048;
/** Of the end time: a few roundings. */
const RESOLUTION = 1e-15;
const LEDGE_HEIGHT = 0.1;

function ledgesOf(rows: readonly number[]): number[] {
  const heights = rows.filter((_, k) => k % 2 === 1);
  const range = heights.reduce((a, b) => Math.max(a, b)) - heights.reduce((a, b) => Math.min(a, b));
  const isTall = (k: number) => Math.abs(heights[k + 1] - heights[k]) > LEDGE_HEIGHT * range;
  return [...heights.keys()].filter((k) => isTall(k - 1) || isTall(k)).map((k) => rows[2 * k]);
}

function branchesOf(expr: Expr): [Switch["kind"], Expr][] {
  const { kind, args, rows = [] } = expr;
  const [a, b] = args;
  if (kind === "less" || kind === "lessOrEqual" || kind === "floor") return [["jump", expr]];
  if (kind === "min" || kind === "max") return [["bend", less(a, b)]];
  if (kind === "abs") return [["bend", less(a, 0)]];
  if (kind !== "table") return [];
  const [marks, ledges] = [rows.filter((_, k) => k % 2 === 0), ledgesOf(rows)];
  return ledges.length > 0
    ? [
        ["bend", countPassed(a, marks)],
        ["ledge", countPassed(a, ledges)],
      ]
    : [];
}

/** The switches that depend on the time alone, each after those inside it. */
function switchesIn(roots: readonly Expr[], areFixed: boolean, scalars: ReadonlyMap<string, number>): Switch[] {
  const unguarded = withoutGuards(roots);
  const switches = postOrder(unguarded).flatMap((expr) =>
    branchesOf(expr).map(([kind, branch]) => ({ kind, branch, jerks: areFixed })),
  );
  // 0 for a constant, 1 for a function of the time, and 2 for all else.
  const reach = foldGraph<number>(
    switches.map(({ branch }) => branch),
    ({ kind, name }, args) =>
      kind !== "symbol" ? Math.max(0, ...args) : name === TIME.name ? 1 : scalars.has(name) ? 0 : 2,
  );
  return switches.filter((_, k) => reach[k] === 1);
}

/** Bisects every gap between the samples across which the branch changes. */
function locate(model: Model, branch: Expr, samples: Float64Array, resolution: number, most: number): Event[] {
  const { scalars } = model.state();
  const branchesAt = (times: ArrayLike<number>) => {
    using scratch = new Arena();
    return evaluateRows([branch], [{ names: [TIME.name], values: scratch.f64From(times) }], scalars, scratch).slice();
  };
  const sampled = branchesAt(samples);
  let gaps = [];
  for (let k = 1; k < samples.length; k++) {
    const [first, last] = [sampled[k - 1], sampled[k]];
    if (Math.abs(last - first) > 0) gaps.push({ before: samples[k - 1], after: samples[k], first, last });
  }
  while (gaps.some(({ before, after }) => after - before > resolution)) {
    const middles: number[] = gaps.map(({ before, after }) => (before + after) / 2);
    const found = branchesAt(middles);
    gaps = gaps
      .flatMap((gap, k) => [
        { ...gap, after: middles[k], last: found[k] },
        { ...gap, before: middles[k], first: found[k] },
      ])
      .filter(({ first, last }) => Math.abs(last - first) > 0);
    checkLimit(
      gaps.length,
      most,
      "steps or more to follow the changes in the data",
      "/analysis/end",
      "Shorten the run.",
    );
  }
  return gaps.map(({ before, after }) => ({ before: Math.max(0, before - resolution), after: after + resolution }));
}

function merged(events: Event[], gap: number): Event[] {
  const distinct: Event[] = [];
  for (const event of events.sort((a, b) => a.before - b.before)) {
    const last = distinct.at(-1);
    if (!last || event.before > last.after + gap) distinct.push(event);
    else distinct[distinct.length - 1] = { before: last.before, after: Math.max(last.after, event.after) };
  }
  return distinct;
}

/**
 * Under error control, every event. For given steps, only those that would cost a scheme its order: jumps, a table's
 * steep parts that are shorter than a step, and in a problem of second order the jumps in the rate of a fixed value.
 */
export function findEvents(model: Model, run: { end: number; step?: number; isSecondOrder: boolean }, most: number) {
  const { end, step, isSecondOrder } = run;
  const { scalars } = model.state();
  const integrands = [...model.integrands, ...driftsOf(model)];
  const switches = [...switchesIn(integrands, false, scalars), ...switchesIn(model.fixedExpressions, true, scalars)];
  if (switches.length === 0) return [];
  const count = Math.max(LEAST_SAMPLES, Math.min(most, Math.ceil((2 * end) / (step ?? end))));
  let samples = Float64Array.from({ length: count + 1 }, (_, k) => (k * end) / count);
  const events = switches.flatMap(({ branch, kind, jerks }) => {
    const found = locate(model, branch, samples, RESOLUTION * end, most);
    samples = Float64Array.from([...samples, ...found.flatMap(({ before, after }) => [before, after])]).sort();
    if (!step || kind === "jump" || (jerks && isSecondOrder)) return found;
    const isShort = (k: number) => (found[k + 1]?.before ?? Infinity) - (found[k]?.before ?? 0) < 0.99 * step;
    return kind === "ledge" ? found.filter((_, k) => isShort(k - 1) || isShort(k)) : [];
  });
  // A switch may be thrown at the very start.
  return merged([{ before: 0, after: 2 * RESOLUTION * end }, ...events], step ? 1e-9 * step : 1e-13 * end);
}
