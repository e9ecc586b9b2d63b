// Data that the quadrature does not resolve, such as a source narrower than a cell, would be lost without a sign.
import { gaussRule } from "../element/quadrature.ts";
import type { Rule } from "../element/types.ts";
import { abs, type Expr } from "../expression/expr.ts";
import { degreeOf } from "../expression/graph.ts";
import { coordinates } from "../expression/scope.ts";
import { Evaluator } from "../fem/evaluator.ts";
import { type Patch, siteDimension } from "../fem/patch.ts";
import { ruleOn } from "../fem/rules.ts";
import { dependsOnTime, namesSolution } from "../fem/symbols.ts";
import { Arena } from "../kernels/arena.ts";
import type { Model } from "./model.ts";

export const ROUGH_DATA =
  "A load or a coefficient jumps or varies quickly within a cell, so it is integrated only roughly. Put the sides of cells on each jump, or use more cells.";

const DOUBTFUL_SHARE = 0.02;
/** By dimension, the most points along an edge of the finer rule; and the most in all, so that the check stays cheap. */
const MOST_POINTS_ALONG = [1, 20, 10, 6];
const MOST_POINTS = 500_000;

/** As shares of a run in time. They are uneven, so as not to keep time with a periodic load. */
const TIMES = [0, 0.17, 0.39, 0.58, 0.81, 1];

function timesFor({ problem: { analysis }, scope }: Model, expr: Expr): number[] {
  if (analysis?.type !== "transient" || !dependsOnTime([expr])) return [0];
  return TIMES.map((share) => share * scope.constant(analysis.end, "/analysis/end"));
}

/** By what share of ∫|expr| two rules disagree on its integrals over the cells. */
export function disagreement(model: Model, patch: Patch, expr: Expr, rules: readonly [Rule, Rule]): number {
  using scratch = new Arena();
  const evaluators = rules.map(
    (rule) => new Evaluator(model.space, patch, [expr, abs(expr)], { take: "integral", ...rule }, scratch),
  );
  let [doubt, total] = [0, 0];
  for (const time of timesFor(model, expr)) {
    const [coarse, fine] = evaluators.map((evaluator) => evaluator.all(model.state({}, time), scratch));
    for (let at = 0; at < fine.length; at += 2) {
      doubt += Math.abs(fine[at] - coarse[at]);
      total += fine[at + 1];
    }
  }
  return doubt / total || 0;
}

/** Compares each given coefficient that is no polynomial under its term's rule and under a much finer one. */
export function warnOfRoughData(model: Model): void {
  const { terms, termChecks } = model.form;
  const axes = coordinates(model.space.mesh.dimension);
  const mayBeRough = (expr: Expr) =>
    degreeOf(expr, (name) => Number(axes.has(name)), Infinity) === Infinity && !namesSolution([expr]);
  const isRough = terms.some(({ patch, rule }, k) => {
    const dimension = siteDimension(patch);
    const along = Math.min(
      MOST_POINTS_ALONG[dimension],
      Math.floor((MOST_POINTS / patch.cells.count) ** (1 / dimension)),
    );
    if (!(along ** dimension > 2 * rule.points.length)) return false;
    const suspects = [...new Set(termChecks[k].requirements.flatMap(({ shown }) => shown))].filter(mayBeRough);
    const finer = () => ruleOn(patch, (shape) => gaussRule(shape, 2 * along - 1));
    return suspects.some((expr) => disagreement(model, patch, expr, [rule, finer()]) > DOUBTFUL_SHARE);
  });
  if (isRough) model.monitor.warn(ROUGH_DATA);
}
