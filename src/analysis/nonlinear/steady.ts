import { parameterSymbol } from "../../expression/scope.ts";
import { type State, withFields } from "../../fem/state.ts";
import { Arena } from "../../kernels/arena.ts";
import { addScaled } from "../../linalg/vector.ts";
import { WIDENING } from "../../physics/convection/latent.ts";
import type { Peak } from "../../physics/enthalpy.ts";
import type { Model } from "../../physics/model.ts";
import { formatNumber, formatRounded } from "../../problem/errors.ts";
import { iterationOf } from "../../problem/schema/nonlinear.ts";
import { interpolateInitial, readInitial } from "../transient/initial.ts";
import { assemblerFor, type Equations, solverFault } from "./equations.ts";
import { notConverged } from "./failure.ts";
import { Levels } from "./levels.ts";
import { Newton } from "./newton.ts";
import { follow, type Path } from "./path.ts";
import { keepFromPoles, stopAtPeaks } from "./restraints.ts";
import { Start } from "./start.ts";

/** The most by which one stage narrows a peak of latent heat. */
const NARROWING = 8;
const TURNING_POINT = "The solution may turn back there, as in thermal runaway, so that none exists beyond.";

function givenStart(model: Model, state: State, arena: Arena): Float64Array | undefined {
  const { analysis = {} } = model.problem;
  if (!("initial" in analysis) || analysis.initial === undefined) return undefined;
  const values = interpolateInitial(model, readInitial(model, analysis.initial, "/analysis/initial"), arena);
  model.impose(state, values);
  return values;
}

/** Tries the start as it is, then nudged, then with its residual released in steps: R(u) = (1 − λ) R(u₀). */
function solveFrom(model: Model, newton: Newton, start: Start, equations: Equations, values: Float64Array): void {
  using scratch = new Arena();
  const [origin, imbalance] = [scratch.f64From(values), scratch.f64(values.length)];
  const failure = newton.solve(equations, values, "full", keepFromPoles(model));
  if (!failure) return;
  // A coefficient that is out of range at the start is the problem's fault.
  equations(origin, { vector: imbalance });
  const { method, maxIterations } = iterationOf(model.problem);
  if (failure.cause === "exhausted" && (maxIterations || method !== "newton")) {
    const advice = `Raise "maxIterations"${method === "newton" ? "" : ', use the method "newton"'} or start closer, with "initial".`;
    throw notConverged({ ...failure, obstacle: undefined }, advice);
  }

  const nudged = scratch.f64From(origin);
  start.nudge(equations, nudged);
  values.set(nudged);
  if (!newton.solve(equations, values, "full")) return;

  values.set(failure.cause === "singular" ? nudged : origin);
  equations(values, { vector: imbalance.fill(0) });
  const path: Path = (fraction) => (trial, targets) => {
    equations(trial, targets);
    if (targets.vector) addScaled(targets.vector, fraction - 1, imbalance);
  };
  const stop = follow(path, newton, values, model.monitor);
  if (!stop) return;
  const outcome =
    stop.reached > 0
      ? `Load steps took up ${formatRounded(100 * stop.reached, 3)}% of the imbalance at the start. ${TURNING_POINT}`
      : "Applying the load in steps did not help.";
  const advice = `Check the data, start closer with "initial", try the method "${method === "picard" ? "newton" : "picard"}", or approach the load by "continuation" in a parameter.`;
  throw notConverged({ ...failure, obstacle: stop.failure.obstacle }, `${outcome} ${advice}`);
}

/**
 * A front of latent heat may move by only a node in each iteration. If it has far to go, the peaks are first made as wide
 * as they are tall, and then narrowed in stages, each of which leaves the front near its next place.
 */
function solveWithFronts(
  newton: Newton,
  peaks: readonly Peak[],
  widened: (widening: number) => Equations,
  solveSmooth: (equations: Equations) => void,
  values: Float64Array,
): void {
  const origin = values.slice();
  if (!newton.solve(widened(1), values, "brief", stopAtPeaks(peaks))) return;
  const widest = Math.max(...peaks.map(({ primitive }) => primitive.peak.contrast));
  values.set(origin);
  solveSmooth(widened(widest));
  const stages = Math.ceil(Math.log(widest) / Math.log(NARROWING));
  for (let left = stages - 1; left >= 0; left--) {
    const widening = widest ** (left / stages);
    newton.forget();
    const failure = newton.solve(widened(widening), values, "full", stopAtPeaks(peaks, widening));
    if (failure) throw notConverged(failure, "Widen the peak of latent heat, or use elements of order 1.");
  }
}

function iterate(model: Model, levels: Levels | undefined, arena: Arena): Float64Array {
  using scratch = new Arena();
  const assembler = assemblerFor(model, model.assembler.terms, scratch);
  const equationsAt =
    (state: State): Equations =>
    (value, targets) => {
      model.assemble(withFields(state, { value }), targets, assembler);
      if (targets.vector) levels?.floating.spread(targets.vector);
    };
  const [newton, start] = [new Newton(model, scratch, { levels }), new Start(model, scratch)];
  const peaks = model.discreteTerms.flatMap(({ peak }) => peak ?? []);
  const values = arena.f64(model.space.size);
  const solveAt = (state: State) => {
    values.set(givenStart(model, state, scratch) ?? start.guess(equationsAt(state), state, levels));
    levels?.floating.centre(values);
    const widened = (widening: number) =>
      equationsAt({ ...state, scalars: new Map(state.scalars).set(WIDENING, widening) });
    const solveSmooth = (equations: Equations) => solveFrom(model, newton, start, equations, values);
    if (peaks.length > 0) solveWithFronts(newton, peaks, widened, solveSmooth, values);
    else solveSmooth(equationsAt(state));
    return values;
  };
  const { continuation } = iterationOf(model.problem);
  if (!continuation) return solveAt(model.state());

  const { parameter } = continuation;
  const from = model.scope.constant(continuation.from, "/analysis/nonlinear/continuation/from");
  const to = model.scope.constant(parameter, "/analysis/nonlinear/continuation/parameter");
  const valueAt = (fraction: number) => (1 - fraction) * from + fraction * to;
  const stateAt = (fraction: number): State => ({
    scalars: new Map(model.state().scalars).set(parameterSymbol(parameter), valueAt(fraction)),
    fields: {},
  });
  const path: Path = (fraction, guess) => {
    start.impose(stateAt(fraction), guess);
    return equationsAt(stateAt(fraction));
  };
  // A degenerate start leads nowhere, such as u = 0 under a diffusion u², or a body that nothing holds yet.
  if (solverFault(() => solveAt(stateAt(0)))) return solveAt(model.state());
  const stop = follow(path, newton, values, model.monitor, stopAtPeaks(peaks));
  if (!stop) return values;
  if (stop.reached === 0) return solveAt(model.state());
  const reached = formatRounded(valueAt(stop.reached), 5);
  const outcome = `Continuation got as far as ${parameter} = ${reached}, on the way from ${formatNumber(from)} to ${formatNumber(to)}.`;
  throw notConverged(stop.failure, `${outcome} ${TURNING_POINT}`);
}

/** The steady solution of a nonlinear model. */
export function solveNonlinear(model: Model, arena: Arena): Float64Array {
  using scratch = new Arena();
  const levels = Levels.of(model, scratch);
  if (!levels) return iterate(model, levels, arena);
  if (levels.areLoadsGiven) levels.judge();
  const values = levels.explainFailure(() => iterate(model, levels, arena));
  if (!levels.areLoadsGiven) levels.judge(values);
  return values;
}
