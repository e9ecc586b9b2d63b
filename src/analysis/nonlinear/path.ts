import { Arena } from "../../kernels/arena.ts";
import { combine } from "../../linalg/vector.ts";
import type { Monitor } from "../../problem/monitor.ts";
import type { Equations } from "./equations.ts";
import type { Failure } from "./failure.ts";
import type { Newton, Restraint } from "./newton.ts";

/** Problems that lead from an easy one, at 0, to the real one, at 1. It may adjust the guess to its constraints. */
export type Path = (fraction: number, guess: Float64Array) => Equations;

const FIRST_INCREMENT = 0.25;
/** Relative to the way covered; this is how closely a turning point is found. */
const LEAST_INCREMENT = 1e-4;
const MOST_ATTEMPTS = 200;
const MOST_CUTS_IN_A_ROW = 12;

/** Carries `values`, the solution at 0, along a path with secant predictions. It reports where it had to stop. */
export function follow(
  path: Path,
  newton: Newton,
  values: Float64Array,
  monitor: Monitor,
  restrain?: Restraint,
): { reached: number; failure: Failure } | undefined {
  using scratch = new Arena();
  const [slope, guess] = [scratch.f64(values.length), scratch.f64(values.length)];
  let [reached, increment, cuts] = [0, FIRST_INCREMENT, 0];
  for (let step = 1; reached < 1; step++) {
    const next = Math.min(1, reached + increment);
    increment = next - reached;
    monitor.report({ step, fraction: reached });
    combine(guess, 1, values, increment, slope);
    const failure = newton.solve(path(next, guess), guess, "brief", restrain);
    if (failure) {
      const isStuck = increment < LEAST_INCREMENT * reached || ++cuts > MOST_CUTS_IN_A_ROW || step > MOST_ATTEMPTS;
      if (isStuck) return { reached, failure };
      increment /= 4;
      continue;
    }
    combine(slope, 1 / increment, guess, -1 / increment, values);
    values.set(guess);
    if (cuts === 0) increment *= 2;
    [reached, cuts] = [next, 0];
  }
  return undefined;
}
