// How far each step goes: as given, or as the error allows.
import { Arena } from "../../kernels/arena.ts";
import { formatNumber, ProblemError } from "../../problem/errors.ts";
import type { Event } from "./events.ts";
import type { March } from "./march.ts";
import type { Lookout } from "./pulses.ts";
import type { Trajectory } from "./types.ts";
import { weightedNorm } from "./vectors.ts";

interface Observer {
  /** A step has been tried and is about to be accepted. */
  taken?(): void;
  /** The march is at a time that belongs in the history. */
  reached(time: number): void;
  /** An earlier end for the step that is about to be tried. */
  shorten?(end: number): number;
}

/** Times closer than this share of a step are the same. */
const SLACK = 1e-9;
/** Not a whole number, so that the survey does not keep time with a periodic load. */
const SURVEY_STEPS = 13.7;
/** The share of what the survey foresees that counts. Its coarse steps may exaggerate. */
const SURVEY_TRUST = 0.01;
/** The survey heeds only a pulse this many times what the data have done, and then grows its steps by the same factor. */
const SURVEY_SHARE = 4;
const FIRST_STEP = 1e-3;
export const LEAST_STEP = 1e-13;
const MOST_STEP = 0.05;
const SAFETY = 0.8;
/** A new size costs a factorisation, so the step grows only by a good factor, and by a small one only after a while. */
const GROWTH = { least: 2, most: 8, patience: 4 };
const ROUNDING = 1e-13;

/** The ends of the steps. The last size repeats, and the last step stops at the end. */
export function* endsOf(sizes: readonly number[], end: number): Generator<number> {
  for (let k = 0, origin = 0; ; k++) {
    const size = sizes[Math.min(k, sizes.length - 1)];
    if (k < sizes.length) origin += size;
    const time = origin + Math.max(0, k + 1 - sizes.length) * size;
    if (time > end - 1e-6 * Math.min(size, end)) return yield end;
    yield Number(time.toPrecision(15));
  }
}

/** A step that holds an event is split there. */
export function takeGivenSteps(march: March, ends: Iterable<number>, events: readonly Event[], observer: Observer) {
  let next = 0;
  for (const time of ends) {
    const size = time - march.time;
    const slack = SLACK * size;
    const advance = (target: number) => {
      while (target > march.time + slack) {
        march.attempt(observer.shorten?.(target) ?? target);
        observer.taken?.();
        march.accept(march.trial.time - march.time > size / 2);
      }
    };
    for (; events[next]?.before < time - slack; next++) {
      advance(events[next].before);
      march.jump(events[next].after);
    }
    advance(events[next]?.before <= time + slack ? events[next].before : time);
    observer.reached(time);
  }
}

export interface Control {
  readonly end: number;
  readonly tolerance: number;
  readonly mostSteps: number;
  /** No step may exceed this. */
  readonly longest: number;
  readonly initial: Partial<Trajectory>;
  readonly lookout: Lookout;
}

/**
 * Errors count in relation to how far the solution has moved, which is the same in any units. That is nothing at first,
 * so a few coarse steps find out beforehand how far it is about to move.
 */
function survey(march: March, events: readonly Event[], { end, initial, lookout }: Control, distance: () => number) {
  const marks: { time: number; distance: number }[] = [];
  let [farthest, stride] = [0, Infinity];
  takeGivenSteps(march, endsOf([end / SURVEY_STEPS], end), events, {
    shorten(target) {
      const { time, fields } = march.current;
      stride *= SURVEY_SHARE;
      const wanted = Math.min(target, time + stride);
      const stop = lookout.stopWithin(time, wanted, fields, { hidden: SURVEY_SHARE });
      if (stop < wanted) stride = stop - time;
      return stop;
    },
    taken() {
      farthest = Math.max(farthest, distance());
    },
    reached: (time) => marks.push({ time, distance: farthest }),
  });
  march.start(initial);
  return (time: number) => marks.find((mark) => mark.time >= time)?.distance ?? farthest;
}

/** The error of the step just tried, over what is allowed. */
function errorGauge(march: March, events: readonly Event[], control: Control, arena: Arena): () => number {
  const norm = weightedNorm(march.stages.weights, arena);
  const origin = arena.f64From(march.current.fields.value);
  const distance = () => norm([1, march.trial.fields.value], [-1, origin]);
  const foreseen = survey(march, events, control, distance);
  let farthest = 0;
  return () => {
    const { scheme, current, trial } = march;
    const moved = Math.max(farthest, distance());
    const allowed =
      control.tolerance * Math.max(moved, SURVEY_TRUST * foreseen(trial.time)) +
      ROUNDING * norm([1, trial.fields.value]);
    const ratio = scheme.error && allowed > 0 ? norm(...scheme.error.terms(current, trial)) / allowed : 0;
    if (ratio <= 1) farthest = moved;
    return ratio;
  };
}

/**
 * Steps are equal up to the next event for as long as the error permits, so that they share their factors.
 * Returns the sum of their relative errors.
 */
export function takeControlledSteps(march: March, events: readonly Event[], control: Control, observer: Observer) {
  const { end, tolerance, mostSteps, longest, lookout } = control;
  using arena = new Arena();
  const errorRatio = errorGauge(march, events, control, arena);
  // What a smooth peak hides goes as h², so this asks for no shorter steps than the error does. With a mass, the error
  // is that of the values, in which the momentum from a short blow shows only later.
  const allowance = { hidden: Math.sqrt(tolerance), impulse: march.current.fields.acceleration && tolerance };
  const least = LEAST_STEP * end;
  let [size, held, tries, error] = [Math.min(FIRST_STEP * end, longest), 0, 0, 0];
  const stops = events.filter(({ after }) => after < end - least);
  for (const { before, after } of [
    ...stops,
    { before: Math.min(end, events[stops.length]?.before ?? end), after: end },
  ]) {
    while (before - march.time > least / 2) {
      if (++tries > mostSteps) throw tooManySteps(march.time, mostSteps);
      const count = Math.ceil(((before - march.time) / size) * (1 - SLACK));
      const target = count === 1 ? before : march.time + (before - march.time) / count;
      const stop = lookout.stopWithin(march.time, target, march.current.fields, allowance);
      const taken = stop - march.time;
      if (stop < target) [size, held] = [taken, 0];
      march.attempt(stop);
      const ratio = errorRatio();
      const wanted = SAFETY * taken * ratio ** (-1 / (march.scheme.error?.order ?? 1));
      if (ratio > 1 && size > least) {
        [size, held] = [Math.max(least, taken / 20, Math.min(taken / 2, wanted)), 0];
        continue;
      }
      error += tolerance * Math.min(1, ratio);
      observer.taken?.();
      march.accept();
      observer.reached(stop === before && after === end ? end : Number(march.time.toPrecision(14)));
      const larger = Math.min(wanted, GROWTH.most * size, MOST_STEP * end, longest);
      if (larger >= size * (++held >= GROWTH.patience ? GROWTH.least : GROWTH.most)) [size, held] = [larger, 0];
    }
    if (after < end) march.jump(after);
  }
  return error;
}

function tooManySteps(time: number, most: number): ProblemError {
  const detail = `The ${most.toLocaleString("en-US")} steps that a job may take reach only t = ${formatNumber(time)}. Raise the tolerance, or end the run sooner.`;
  return new ProblemError("limit-exceeded", "/analysis/tolerance", detail);
}
