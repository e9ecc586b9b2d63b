import { totalOf } from "../analysis/accuracy/errors.ts";
import type { Recorder } from "../analysis/types.ts";
import type { Context } from "../context.ts";
import { Arena } from "../kernels/arena.ts";
import { withUpwindDefaults } from "../physics/convection/upwind.ts";
import type { Model } from "../physics/model.ts";
import { meshOf, prepare } from "../prepare.ts";
import { formatRounded, ProblemError } from "../problem/errors.ts";
import type { Monitor } from "../problem/monitor.ts";
import { type Adaptation, adaptOf, type Round } from "../problem/schema/accuracy.ts";
import type { Problem } from "../problem/schema/problem.ts";
import { planAccuracy, withAdaptDefaults } from "./plan.ts";
import { type Goal, REFINEMENTS } from "./refinements.ts";
import { type Candidate, type Outcome, solveRound } from "./round.ts";

/** Refinement has stalled if so many rounds leave more than this share of the error. */
const PATIENCE = 5;
const LEAST_GAIN = 0.7;

/** The discretisation to answer with, its error, and how it was come by. */
interface Study extends Candidate, Outcome {
  readonly adaptation?: Adaptation;
}

const brief = (value: number) => formatRounded(value, 3);

function hasStalled(rounds: readonly Round[]): boolean {
  const [earlier, last] = [rounds.at(-1 - PATIENCE), rounds[rounds.length - 1]];
  return earlier !== undefined && last.errorEstimate > LEAST_GAIN * earlier.errorEstimate;
}

function explain(stop: "maxDofs" | "order" | "stalled", { dofs, order }: Round, { maxDofs }: Goal): string {
  const most = `maxDofs, ${maxDofs.toLocaleString("en-US")}`;
  return {
    maxDofs: `${dofs > maxDofs ? "The given mesh already exceeds" : "Refining further would exceed"} ${most}. Raise it, or start from another order.`,
    order: `Order ${order} is the highest for these elements. Use the strategy "h", or a finer mesh.`,
    stalled:
      "Refinement no longer reduces the error. The exact solution may have infinite energy, as at a point load, a point support or a jump in a fixed value; or be too singular, as where stiff materials touch at a corner; or the tolerance is finer than the solver and rounding allow. The field errorEstimate shows where.",
  }[stop];
}

/** Solves, estimates and refines. Besides the first mesh, only the last one that was solved on stays in `owner`. */
function adapt(
  first: Candidate,
  goal: Goal & Pick<Adaptation, "refinement">,
  context: Context,
  monitor: Monitor,
  owner: Arena,
): Study {
  monitor.report({ step: 0, fraction: 0 });
  const refine = REFINEMENTS[goal.refinement](goal, context);
  let [held, spare] = [new Arena(owner), new Arena(owner)];
  let best: Study = { ...first, ...solveRound(first, context) };
  const rounds = [best.round];
  const finish = (stop: Adaptation["stop"], reason?: string): Study => {
    spare.clear();
    const shortfall = `The tolerance of ${brief(goal.tolerance)} was not reached: the estimated error is ${brief(best.round.errorEstimate)}.`;
    if (reason) monitor.warn(`${shortfall} ${reason}`);
    return { ...best, adaptation: { converged: stop === "tolerance", stop, refinement: goal.refinement, rounds } };
  };
  while (best.round.errorEstimate > goal.tolerance) {
    if (hasStalled(rounds)) return finish("stalled", explain("stalled", best.round, goal));
    const [done, whole] = [best.round.errorEstimate, goal.tolerance].map((to) =>
      Math.log(rounds[0].errorEstimate / to),
    );
    monitor.report({ step: rounds.length, fraction: Math.max(0, done / whole) });
    try {
      const next = refine(best, best, spare);
      if (typeof next === "string") return finish(next, explain(next, best.round, goal));
      best = { ...next, ...solveRound(next, context) };
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      return finish(
        error.code === "limit-exceeded" ? "limit" : "failure",
        `The next round could not be done. ${error.message}`,
      );
    }
    rounds.push(best.round);
    held.clear();
    [held, spare] = [spare, held];
  }
  return finish("tolerance");
}

/** Estimates the error, and refines if that is asked for. `check` may refuse the request before any solve. */
export function studyAccuracy(
  request: Problem,
  job: Context,
  monitor: Monitor,
  check: (model: Model, context: Context) => void,
  arena: Arena,
): Study {
  const problem = withUpwindDefaults(withAdaptDefaults(request));
  const first = { problem, built: meshOf(problem, job, monitor, arena) };
  // Rounds have monitors of their own: their phases are one phase of the job, and their warnings are not the answer's.
  const context: Context = { ...job, progress: ({ iteration, residual }) => monitor.report({ iteration, residual }) };
  using scratch = new Arena();
  const model = prepare(problem, context, scratch, first.built);
  const refinement = planAccuracy(model, request, monitor);
  check(model, context);
  scratch.clear();
  const settings = adaptOf(problem);
  const goal = settings && refinement && { ...settings, components: model.space.components, refinement };
  monitor.enter(goal ? "adapt" : "estimate");
  const study = goal ? adapt(first, goal, context, monitor, arena) : { ...first, ...solveRound(first, context) };
  if (study.doubt) monitor.warn(study.doubt);
  return study;
}

/** Hands on the states of the last round, as they are found again, with their errors. */
export function withErrors(recorder: Recorder, { errors }: Outcome): Recorder {
  let modes = 0;
  return {
    step: (state) => recorder.step(state),
    frame: (state) => recorder.frame(state),
    solution: (state) => recorder.solution({ ...state, errors: errors[0].map(Math.sqrt) }),
    mode(figures, state) {
      const own = errors[modes++];
      recorder.mode({ ...figures, errorEstimate: Math.sqrt(totalOf(own)) }, { ...state, errors: own.map(Math.sqrt) });
    },
  };
}
