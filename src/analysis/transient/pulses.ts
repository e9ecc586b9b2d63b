// Pulses that a step would stride over unseen. Bounds on the data at every point find them, whatever their form and timing.
import { abs, add, type Expr, max, mul, sub, symbol, ZERO } from "../../expression/expr.ts";
import { substitute, symbolsOf } from "../../expression/graph.ts";
import { beyond, excursionOf } from "../../expression/ranges.ts";
import { Evaluator } from "../../fem/evaluator.ts";
import type { Fields } from "../../fem/state.ts";
import { dependsOnTime, TIME } from "../../fem/symbols.ts";
import type { Arena } from "../../kernels/arena.ts";
import type { Check } from "../../physics/diagnose.ts";
import type { Model } from "../../physics/model.ts";
import { formatNumber } from "../../problem/errors.ts";
import type { Event } from "./events.ts";

const [FROM, TO] = [symbol("step.from"), symbol("step.to")];
/** Halvings of a span: enough at once to close in on several places to the last digits, and so many a step in the long run. */
const SPLITS = { most: 400, perStep: 25 };
/** A swing below this share of a value may be rounding. */
const NOISE = 1e-9;
/** Given steps are too long for a pulse that goes this share of the swing beyond what their ends see. */
const MISSED = 0.5;

/** Given steps are searched before the first is taken, so the search of a long run ends after this many spans a datum. */
const MOST_SPANS = 2000;

type Span = readonly [from: number, to: number];

/** What a step may miss of a datum. */
interface Allowance {
  /** As a share of its swing. */
  readonly hidden: number;
  /** Of its integral over time, as a share of that over the whole run. */
  readonly impulse?: number;
}

/** In g(x) f(t) + h(x), f alone tells of all points. */
function withoutSteadyParts(value: Expr): Expr {
  let part = value;
  while (["add", "subtract", "negate", "multiply", "divide"].includes(part.kind)) {
    const varying = part.args.filter((arg) => dependsOnTime([arg]));
    if (varying.length > 1 || (part.kind === "divide" && varying[0] !== part.args[0])) break;
    [part] = varying;
  }
  return isUniform(part) ? part : value;
}

const isUniform = (value: Expr) => symbolsOf([value]).length === 1;

/** What a datum does in a span of time, integrated over its places. */
interface Measures {
  /** The most by which it may leave the range of its values at the ends, and by how much it does so in the middle. */
  readonly hidden: number;
  readonly seen: number;
  /** How far the middle is from the mean of the ends. */
  readonly bend: number;
  /** How far it is from its value at t = 0, at either end. */
  readonly swings: readonly number[];
}

function measuresOf(value: Expr): Expr[] {
  const [start, first, middle, last] = [ZERO, FROM, mul(0.5, add(FROM, TO)), TO].map(
    (time) => substitute([value], (name) => (name === TIME.name ? time : undefined))[0],
  );
  return [
    excursionOf(value, TIME.name, [FROM, TO]),
    beyond(middle, first, last),
    abs(sub(middle, mul(0.5, add(first, last)))),
    ...[first, last].map((now) => max(abs(sub(now, start)), mul(NOISE, abs(now)))),
  ];
}

/** One load, coefficient or fixed value that depends on time, wherever it applies. */
class Datum {
  readonly pointer: string;
  private readonly model: Model;
  private readonly least: number;
  private readonly evaluators: Evaluator[] = [];
  /** The last span that was glanced at, and the integral of the swing up to its start. */
  private last: { span: Span; swings: readonly number[]; impulse: number } | undefined;
  /** The most that this integral has come to. After a survey it is that of the whole run. */
  private wholeImpulse = 0;
  private splitsLeft = SPLITS.most;

  /** No pulse that is shorter than `least` counts. */
  constructor(model: Model, pointer: string, least: number) {
    this.least = least;
    this.model = model;
    this.pointer = pointer;
  }

  /** Whether its bounds have failed to close in, as at a division by zero. */
  get isOpaque(): boolean {
    return this.splitsLeft < 0;
  }

  add({ patch, points }: Check, value: Expr, arena: Arena): void {
    const part = withoutSteadyParts(value);
    const where = isUniform(part) ? { ...patch, cells: { ...patch.cells, count: 1 } } : patch;
    const rule = { points, weights: points.map(() => 1 / points.length) };
    this.evaluators.push(
      new Evaluator(this.model.space, where, measuresOf(part), { take: "integral", ...rule }, arena),
    );
  }

  /** The measures of a step, and the swing to compare them with: the largest of those at its ends and the mean so far. */
  glance(span: Span, fields: Fields): Measures & { swing: number } {
    const measures = this.measure(span, fields);
    const [[time], { swings }, last] = [span, measures, this.last];
    let impulse = 0;
    if (last) {
      const [from, to] = last.span;
      const isAfresh = time < from;
      // After a jump, the swing is no longer the one that the last step ended with.
      const [until, ending] = isAfresh || time >= to ? [to, last.swings[1]] : [time, swings[0]];
      const total = last.impulse + ((last.swings[0] + ending) / 2) * (until - from);
      this.wholeImpulse = Math.max(this.wholeImpulse, total);
      impulse = isAfresh ? 0 : total;
    }
    this.last = { span, swings, impulse };
    return { ...measures, swing: Math.max(...swings, impulse / time || 0) };
  }

  /** The first part of a step that exceeds the allowance, and that its middle shows to do so. */
  firstPulse(step: Span, fields: Fields, allowance: Allowance): Span | undefined {
    if (this.isOpaque) return undefined;
    const whole = this.glance(step, fields);
    const allowed = allowance.hidden * whole.swing;
    const pending = [step];
    this.splitsLeft = Math.min(SPLITS.most, this.splitsLeft + SPLITS.perStep);
    for (let span = pending.pop(); span; span = pending.pop()) {
      const [from, to] = span;
      if (to - from <= 2 * this.least) continue;
      const { hidden, seen, bend } = span === step ? whole : this.measure(span, fields);
      const isBent = bend > (allowance.impulse ?? Infinity) * Math.max(whole.swing, this.wholeImpulse / (to - from));
      if (seen > allowed || isBent) return span;
      if (hidden <= allowed) continue;
      if (--this.splitsLeft < 0) break;
      pending.push([(from + to) / 2, to], [from, (from + to) / 2]);
    }
    return undefined;
  }

  private measure([from, to]: Span, fields: Fields): Measures {
    const scalars = new Map([...this.model.state().scalars, [FROM.name, from], [TO.name, to]]);
    const [hidden, seen, bend, ...swings] = this.evaluators
      .map((evaluator) => evaluator.total({ scalars, fields }))
      .reduce((totals, own) => totals.map((total, k) => total + own[k]));
    return { hidden, seen, bend, swings };
  }
}

function dataInTime(model: Model, least: number, arena: Arena): Datum[] {
  const data = new Map<string, Datum>();
  for (const check of [...model.form.termChecks, ...model.form.valueChecks]) {
    const added = new Set<Expr>();
    for (const { pointer, shown } of check.requirements) {
      const [value] = shown;
      if (!pointer || !value || added.has(value) || !dependsOnTime([value])) continue;
      const datum = data.get(pointer) ?? new Datum(model, pointer, least);
      datum.add(check, value, arena);
      data.set(pointer, datum);
      added.add(value);
    }
  }
  return [...data.values()];
}

/** Looks ahead of the steps. The solution, where the data name it, is taken as it is at the start of each. */
export class Lookout {
  private readonly model: Model;
  private readonly data: Datum[];

  constructor(model: Model, least: number, arena: Arena) {
    this.model = model;
    this.data = dataInTime(model, least, arena);
  }

  /** Where a step is to end instead, if it would exceed the allowance: before the pulse, or within it. */
  stopWithin(from: number, to: number, fields: Fields, allowance: Allowance): number {
    let stop = to;
    for (const datum of this.data) {
      for (let pulse = datum.firstPulse([from, stop], fields, allowance); pulse; ) {
        const isAtOnce = pulse[0] === from;
        stop = isAtOnce ? (from + pulse[1]) / 2 : pulse[0];
        pulse = isAtOnce ? datum.firstPulse([from, stop], fields, allowance) : undefined;
      }
      if (!datum.isOpaque) continue;
      this.model.monitor.warn(
        `The expression at ${datum.pointer} cannot be bounded in time, so the steps may miss a short pulse in it. If it has one, give a step that is well under its length.`,
      );
    }
    return stop;
  }

  /** For steps that are given, and are split at the events. Runs of steps in which nothing hides are passed at once. */
  warnOfMissedPulses(ends: readonly number[], events: readonly Event[], fields: Fields): void {
    const times = Float64Array.from([0, ...ends, ...events.flatMap(({ before, after }) => [before, after])]).sort();
    let spansLeft = 0;
    const missedIn = (datum: Datum, first: number, last: number): Span | undefined => {
      if (spansLeft-- <= 0) return undefined;
      const span = [times[first], times[last]] as const;
      if (datum.isOpaque || last === first + 1) return datum.firstPulse(span, fields, { hidden: MISSED });
      const { hidden, swing } = datum.glance(span, fields);
      const middle = (first + last) >> 1;
      return hidden <= MISSED * swing ? undefined : (missedIn(datum, first, middle) ?? missedIn(datum, middle, last));
    };
    for (const datum of this.data) {
      spansLeft = MOST_SPANS;
      const pulse = missedIn(datum, 0, times.lastIndexOf(ends[ends.length - 1]));
      if (!pulse) continue;
      this.model.monitor.warn(
        `The expression at ${datum.pointer} has a pulse near t = ${formatNumber((pulse[0] + pulse[1]) / 2)} that falls between the steps. Use steps well under its length, or a tolerance.`,
      );
    }
  }
}
