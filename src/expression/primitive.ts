import { add, apply, type Expr, mul, sub, sum } from "./expr.ts";
import { degreeOf, substitute, symbolsOf } from "./graph.ts";
import { landmarksOf, type Sampler, samplerFor } from "./landmarks.ts";

/** Gauss's rule of three points on [0, 1]. */
const RULE = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];
const EXACT_DEGREE = 5;

const TOLERANCE = 1e-9;
/** The function changes by no more than this factor within a piece, so that its mean can stand for it. */
const MOST_VARIATION = 1.3;
const MOST_ROUNDS = 30;
/** In one round. A function that waves for ever is resolved near the origin alone. */
const MOST_SPLITS = 400;

/** ∫ f d(name) from a to b, by one application of Gauss's rule. */
export function gaussIntegral(f: Expr, name: string, a: Expr, b: Expr): Expr {
  const width = sub(b, a);
  const at = (share: number) => {
    const point = add(a, mul(share, width));
    return substitute([f], (symbol) => (symbol === name ? point : undefined))[0];
  };
  return mul(width, sum(RULE.map(([share, weight]) => mul(weight, at(share)))));
}

interface Piece {
  readonly low: number;
  readonly high: number;
  /** Zero where the function is not finite and positive. */
  readonly mean: number;
  readonly isResolved: boolean;
}

function piecesOf(f: Expr, spans: readonly (readonly [number, number])[], sample: Sampler): Piece[] {
  const shares = [0, 1, 2].flatMap((part) => RULE.map(([share]) => (part ? (share + part - 1) / 2 : share)));
  const values = sample(
    [f],
    spans.flatMap(([low, high]) => shares.map((share) => low + share * (high - low))),
  );
  return spans.map(([low, high], k) => {
    const own = values.subarray(k * shares.length, (k + 1) * shares.length);
    const meanOf = (part: number) => RULE.reduce((total, [, weight], i) => total + weight * own[3 * part + i], 0);
    const mean = meanOf(0);
    if (!(mean > 0 && mean < 1e200)) return { low, high, mean: 0, isResolved: true };
    const isAccurate = Math.abs(mean - (meanOf(1) + meanOf(2)) / 2) <= TOLERANCE * mean;
    const isTiny = high - low <= 1e-13 * Math.abs(high);
    return {
      low,
      high,
      mean,
      isResolved: isTiny || (isAccurate && Math.max(...own) <= MOST_VARIATION * Math.min(...own)),
    };
  });
}

function resolve(f: Expr, origin: number, sample: Sampler): Piece[] {
  const marks = [...new Set([origin, ...landmarksOf(f, sample)])].sort((a, b) => a - b);
  const spans = marks.slice(1).map((high, k) => [marks[k], high] as const);
  let pieces = piecesOf(f, spans, sample);
  const distance = ({ low, high }: Piece) => Math.abs((low + high) / 2 - origin);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const rough = pieces.filter(({ isResolved }) => !isResolved).sort((a, b) => distance(a) - distance(b));
    const split = new Set(rough.slice(0, MOST_SPLITS));
    if (split.size === 0) break;
    const halves = [...split].flatMap(({ low, high }) => [
      [low, (low + high) / 2] as const,
      [(low + high) / 2, high] as const,
    ]);
    pieces = [...pieces.filter((piece) => !split.has(piece)), ...piecesOf(f, halves, sample)];
  }
  return pieces.sort((a, b) => a.low - b.low);
}

/** Neighbours of the same mean are one stretch on which the function is constant. */
function withoutRepeats(pieces: readonly Piece[], origin: number): Piece[] {
  return pieces.filter(({ mean, low }, k) => mean !== pieces[k - 1]?.mean || low === origin);
}

/** The last of the ascending entries, short of the final one, that is not above a value; the first if none is. */
function placeAmong(entries: Float64Array, value: number): number {
  let [low, high] = [0, entries.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (entries[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

export interface TallestPeak {
  /** How many times it rises above the valleys on both sides; 1 if there is no peak. */
  readonly contrast: number;
  /** The height of the higher valley, and where the peak lies. */
  readonly foot: number;
  readonly summit: number;
}

/** F(u) = ∫ f du from an origin, for a positive f of one variable, however narrow its peaks. */
export class Primitive {
  readonly peak: TallestPeak;
  private readonly f: Expr;
  private readonly name: string;
  private readonly origin: number;
  /** The ends of the pieces, F there, and the mean of f on each piece. */
  private readonly knots: Float64Array;
  private readonly totals: Float64Array;
  private readonly means: number[];

  /** None where f is a polynomial that `gaussIntegral` takes exactly, or names anything else. */
  static of(f: Expr, name: string, origin: number): Primitive | undefined {
    const isPlain = degreeOf(f, () => 1, Infinity) <= EXACT_DEGREE;
    return isPlain || symbolsOf([f]).some((other) => other !== name) ? undefined : new Primitive(f, name, origin);
  }

  constructor(f: Expr, name: string, origin: number) {
    const all = resolve(f, origin, samplerFor(name));
    const pieces = withoutRepeats(all, origin);
    const knots = Float64Array.from([...pieces.map(({ low }) => low), all[all.length - 1].high]);
    const means = pieces.map(({ mean }) => mean);
    const totals = new Float64Array(knots.length);
    const start = knots.indexOf(origin);
    for (let k = start; k < means.length; k++) totals[k + 1] = totals[k] + means[k] * (knots[k + 1] - knots[k]);
    for (let k = start - 1; k >= 0; k--) totals[k] = totals[k + 1] - means[k] * (knots[k + 1] - knots[k]);
    [this.f, this.name, this.origin, this.knots, this.totals, this.means] = [f, name, origin, knots, totals, means];
    this.peak = tallestPeak(means, knots);
  }

  /** F at the end of the piece that is nearer the origin, and Gauss's rule from there. It is not for differentiating. */
  at(u: Expr): Expr {
    const { knots, totals, origin } = this;
    const byPiece = (values: Float64Array) =>
      this.means.slice(1).flatMap((_, k) => {
        const [before, after] = [k, k + 1].map((piece) => values[knots[piece] < origin ? piece + 1 : piece]);
        return [knots[k + 1], before, knots[k + 1], after];
      });
    const [start, total] = [knots, totals].map((values) => apply("table", [u], byPiece(values)));
    return add(total, gaussIntegral(this.f, this.name, start, u));
  }

  /** F where f is taken as its mean on each piece. */
  roughlyAt(u: number): number {
    const { knots, totals, means } = this;
    const k = placeAmong(knots, u);
    const near = knots[k] < this.origin ? k + 1 : k;
    return totals[near] + means[k] * (u - knots[near]);
  }

  /** The inverse of `roughlyAt`. It is not finite beyond the range of F. */
  roughlyWhere(total: number): number {
    const { knots, totals, means } = this;
    const k = placeAmong(totals, total);
    const near = knots[k] < this.origin ? k + 1 : k;
    return knots[near] + (total - totals[near]) / means[k];
  }

  /** The value on the way from one to another at which F has changed by what f at the first foretells. */
  reach(from: number, to: number): number {
    const { knots, means } = this;
    const k = placeAmong(knots, from);
    if (to >= knots[k] && to <= knots[k + 1]) return to;
    const stop = this.roughlyWhere(this.roughlyAt(from) + means[k] * (to - from));
    return (stop - from) * (to - stop) > 0 ? stop : to;
  }
}

/** Values at which the function falls to zero or below are out of its range, and make no valley. */
function tallestPeak(means: readonly number[], knots: Float64Array): TallestPeak {
  const lowestSoFar = (values: readonly number[]) => {
    let lowest = Infinity;
    return values.map((value) => {
      lowest = value > 0 ? Math.min(lowest, value) : Infinity;
      return lowest;
    });
  };
  const [left, right] = [lowestSoFar(means), lowestSoFar(means.toReversed()).reverse()];
  return means
    .map((mean, k) => {
      const foot = Math.max(left[k], right[k]);
      return { contrast: Math.max(1, mean / foot), foot, summit: (knots[k] + knots[k + 1]) / 2 };
    })
    .reduce((tallest, peak) => (peak.contrast > tallest.contrast ? peak : tallest));
}
