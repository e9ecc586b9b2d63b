import { Arena } from "../../kernels/arena.ts";
import type { Model } from "../../physics/model.ts";
import { ProblemError } from "../../problem/errors.ts";
import type { Limits } from "../../problem/limits.ts";
import type { TransientSpec } from "../../problem/schema/analysis.ts";
import { characteristics } from "../characteristics/scheme.ts";
import { withCuts } from "../nonlinear/cuts.ts";
import { NonlinearStages } from "../nonlinear/stages.ts";
import { StageTerms } from "../nonlinear/stageTerms.ts";
import { undershootWatch } from "../nonlinear/undershoot.ts";
import type { Analysis, Recorder, Solution } from "../types.ts";
import { Equations } from "./equations.ts";
import { type Event, findEvents } from "./events.ts";
import { explicitEuler, thetaMethod, trBdf2 } from "./firstOrder.ts";
import { FixedValues } from "./fixedValues.ts";
import { interpolateInitial, projectInitial, warnOfCoarseMesh } from "./initial.ts";
import { LinearStages } from "./linearStages.ts";
import { March } from "./march.ts";
import { newmark } from "./newmark.ts";
import { longestStep, warnOfOscillation } from "./oscillation.ts";
import { Lookout } from "./pulses.ts";
import { readSettings, type Settings } from "./settings.ts";
import { StabilityGuard } from "./stability.ts";
import { LEAST_STEP, takeControlledSteps, takeGivenSteps } from "./stepping.ts";
import { Superposition } from "./superposition.ts";
import type { Scheme, StageSolver } from "./types.ts";
import { createInstant } from "./vectors.ts";

/** About how many solves one size of step lasts for under error control. */
const CONTROLLED_SOLVES = 30;
const MOST_LAG = 0.1;

function schemeFor(
  { method, steps, isTraced }: Settings,
  equations: Equations,
  stages: StageSolver,
  arena: Arena,
): Scheme {
  if (isTraced)
    return characteristics(equations.model, stages, equations.fixed, method.family === "theta" ? 1 : 2, arena);
  switch (method.family) {
    case "trBdf2":
      return trBdf2(stages, steps !== undefined, arena);
    case "theta":
      return method.theta < 1e-9
        ? explicitEuler(stages)
        : thetaMethod(stages, method.theta, method.smoothingSteps, arena);
    case "newmark":
      return newmark(stages, method.beta, method.gamma);
    case "modal": {
      if (!equations.matricesVary) return new Superposition(equations, method.modes, steps?.ends.length ?? 1, arena);
      const detail = 'The modes change when a mass, capacity or stiffness depends on t. Use the scheme "newmark".';
      throw new ProblemError("invalid-problem", "/analysis/scheme", detail);
    }
  }
}

function expectedSolves({ method, steps }: Settings, { matricesVary }: Equations): number {
  if (matricesVary) return 1;
  return steps ? steps.ends.length * (method.family === "trBdf2" ? 2 : 1) : CONTROLLED_SOLVES;
}

function initialFields(model: Model, fixed: FixedValues, { initial, projects, isSecondOrder }: Settings, arena: Arena) {
  const field = (by: "value" | "rate") => {
    warnOfCoarseMesh(model, initial[by]);
    if (!projects) return interpolateInitial(model, initial[by], arena);
    const values = arena.f64(model.space.size);
    fixed.impose(0, { [by]: values });
    projectInitial(model, initial[by], values);
    return values;
  };
  return { value: field("value"), rate: isSecondOrder ? field("rate") : undefined };
}

/** Hands the recorder the history, and the frames as the steps pass them. */
function observerFor(march: March, equations: Equations, settings: Settings, recorder: Recorder, arena: Arena) {
  const { model } = equations;
  const { monitor, space } = model;
  const { outputTimes, end } = settings;
  const frame = outputTimes.length > 0 ? createInstant(space.size, settings.isSecondOrder, arena) : undefined;
  let forces: Float64Array | undefined;
  let [step, frames] = [0, 0];
  /** The data are those of `dataTime`, which at a jump is just before it. */
  const solutionAt = (time: number, fields = march.shown, dataTime = march.time): Solution => ({
    scalars: model.state({}, time).scalars,
    fields,
    residual() {
      forces ??= arena.f64(space.size);
      march.stages.residual(dataTime, fields, forces);
      return forces;
    },
    energy: () => equations.energy(dataTime, fields.value),
  });
  const recordFrames = (until: number, stateAt: (time: number) => Solution) => {
    for (; outputTimes[frames] <= until; frames++) {
      monitor.enter("output");
      recorder.frame(stateAt(outputTimes[frames]));
      monitor.enter("solve");
    }
  };
  return {
    solutionAt,
    taken() {
      if (!frame) return;
      recordFrames(march.trial.time, (time) => {
        march.interpolate({ time, fields: frame.fields });
        return solutionAt(time, frame.fields, time);
      });
    },
    reached(time: number) {
      recordFrames(time, solutionAt);
      recorder.step(solutionAt(time));
      monitor.report({ step: step++, time, fraction: time / end });
    },
  };
}

function stageTerms(model: Model, { mass, method, reach }: Settings, initial: Float64Array, arena: Arena): StageTerms {
  const terms = new StageTerms(model, mass, initial[0], arena);
  if (terms.latentContrast === 0 || (reach === Infinity && method.family !== "newmark")) return terms;
  const detail =
    "This scheme would stride over the latent heat in the capacity's peak. Use an implicit one, without mass.";
  throw new ProblemError("invalid-problem", "/analysis/scheme", detail);
}

/** What moves many cells in a step, or swings many times in one, cannot be interpolated in time, so steps end at the output times. */
function outputStops({ isTraced, method, outputTimes, steps }: Settings): Event[] {
  if (!steps || !(isTraced || method.family === "modal")) return [];
  const isBetween = (time: number) => time > 0 && !steps.ends.some((end) => Math.abs(end - time) <= 1e-9 * time);
  return outputTimes.filter(isBetween).map((time) => ({ before: time, after: time }));
}

/**
 * An undamped vibration never forgets the errors of its steps. They are taken in relation to twice its
 * amplitude, and show 2/π of the lag in phase on average.
 */
function warnOfDrift({ model, capacity, damping }: Equations, error: number): void {
  const lag = Math.PI * error;
  if (capacity || damping.mass || damping.stiffness || lag <= MOST_LAG) return;
  model.monitor.warn(
    `The errors of the steps may add up to ${Math.round(100 * Math.min(1, lag))}% of the amplitude. With no damping, the vibration drifts out of phase. Use a smaller tolerance.`,
  );
}

function solveTransient(model: Model, settings: Settings, events: readonly Event[], recorder: Recorder): void {
  const { end, steps, reach, isSecondOrder } = settings;
  using arena = new Arena();
  model.monitor.enter("assemble");
  const fixed = new FixedValues(model, arena);
  const initial = initialFields(model, fixed, settings, arena);
  const about = model.isNonlinear ? arena.f64From(initial.value) : undefined;
  fixed.impose(0, { value: about });
  const equations = new Equations(model, fixed, { ...settings, about }, arena);
  model.monitor.enter("solve");
  const linear = new LinearStages(equations, expectedSolves(settings, equations), arena);
  const stages = about
    ? new NonlinearStages(equations, linear, stageTerms(model, settings, initial.value, arena), arena)
    : linear;
  const guard =
    steps && reach < Infinity ? new StabilityGuard(equations, linear, { reach, step: steps.largest, end }) : undefined;
  const scheme = schemeFor(settings, equations, stages, arena);
  const march = new March(
    about ? withCuts(scheme, about.length, isSecondOrder, arena) : scheme,
    stages,
    fixed,
    isSecondOrder,
    arena,
  );
  const { solutionAt, taken, reached } = observerFor(march, equations, settings, recorder, arena);
  const watchUndershoot = undershootWatch(model, arena);
  const observer = {
    reached,
    taken() {
      const { time, fields } = march.trial;
      watchUndershoot(model.state(fields, time));
      if (guard) equations.linearise(fields.value);
      guard?.watch(time);
      taken();
    },
  };
  const lookout = new Lookout(model, LEAST_STEP * end, arena);
  if (steps) lookout.warnOfMissedPulses(steps.ends, events, initial);
  march.start(initial);
  reached(0);
  if (steps) takeGivenSteps(march, steps.ends, events, observer);
  else {
    const longest = longestStep(model, end, settings.mostSteps);
    const error = takeControlledSteps(march, events, { ...settings, initial, longest, lookout }, observer);
    warnOfDrift(equations, error);
  }
  if (steps && linear.isOutgrown) {
    model.monitor.warn(
      "The solution grows faster than the step can follow, so the answer is wrong. Use a much smaller step, or a tolerance.",
    );
  }
  recorder.solution(solutionAt(end));
}

export function planTransient(model: Model, spec: TransientSpec, limits: Limits): Analysis {
  const settings = readSettings(model, spec, limits);
  const { end, steps, isSecondOrder, outputTimes } = settings;
  const jumps = findEvents(model, { end, step: steps?.largest, isSecondOrder }, limits.steps);
  const events = [...jumps, ...outputStops(settings)].sort((a, b) => a.before - b.before);
  if (steps) warnOfOscillation(model, end, steps.largest);
  return {
    states: 1 + outputTimes.length,
    steps: steps?.ends.length ?? events.length,
    run: (recorder) => solveTransient(model, settings, events, recorder),
  };
}
