import { orient2d } from "robust-predicates";
import { formatPoint, ProblemError } from "../../problem/errors.ts";
import { checkLimit } from "../../problem/limits.ts";
import { between, type Curve, distance, type Point, pointsOn, roundingAt, shareAlong, turn } from "./curves.ts";

/** A stretch of the outline from corner to corner. Corners that coincide are the same object. */
export interface Side {
  readonly curve: Curve;
  readonly isStraight: boolean;
  /** Only of the quarters of a `circle`, whose corners are not the user's. */
  readonly radius?: number;
  readonly from: Point;
  readonly to: Point;
  /** What is nearer than this touches the side. */
  readonly tolerance: number;
  readonly pointer: string;
  /** The loops that run along it, with 1 for its own direction and −1 for the other, and the names that they give it. */
  readonly uses: { loop: number; sense: number; names: readonly string[] }[];
}

/** A part of a side between two parameters, for which its chord stands in the triangulation. */
export interface Piece {
  readonly side: Side;
  readonly start: number;
  readonly end: number;
  readonly from: Point;
  readonly to: Point;
  /** The largest angle between the curve and the chord. */
  readonly bulge: number;
}

export interface Cut {
  readonly at: number;
  readonly point: Point;
}

/** Gives a circle at least 16 pieces. */
export const USUAL_BULGE = Math.PI / 16;
const MOST_PIECES = 1_000_000;
const COARSER = "Use a larger size or smoother curves, and widen or close any narrow gap between sides.";
/** Uneven, so that a periodic curve does not look straight. */
const SAMPLES = [0.03, 0.17, 0.33, 0.52, 0.69, 0.86, 0.97];

export const sharedCorners = (a: Side, b: Side): Point[] =>
  a === b ? [] : [a.from, a.to].filter((corner) => corner === b.from || corner === b.to);

export const lengthOf = ({ from, to }: Pick<Piece, "from" | "to">): number => distance(from, to);

/** Twice the signed area between the chord and a point. Its sign is exact. */
export const offsetOf = ({ from, to }: Piece, point: Point): number => orient2d(...from, ...to, ...point);

/** A bound on the distance between the curve and the chord. */
export const sagOf = (piece: Piece): number => 0.5 * piece.bulge * lengthOf(piece);

/** At a cusp no division makes room for a curved cell, so it ends at pieces whose curve touches their chord. */
export const isFlat = (piece: Piece): boolean => sagOf(piece) <= piece.side.tolerance;

export function boxOf(piece: Piece): [number, number, number, number] {
  const [[x0, y0], [x1, y1], margin] = [piece.from, piece.to, sagOf(piece) + piece.side.tolerance];
  return [Math.min(x0, x1) - margin, Math.min(y0, y1) - margin, Math.max(x0, x1) + margin, Math.max(y0, y1) + margin];
}

function bulgeOf(from: Point, to: Point, samples: readonly Point[]): number {
  const least = 1e-4 * distance(from, to) + 1e3 * roundingAt(from);
  let [bulge, last] = [0, from];
  for (const point of [...samples, to]) {
    if (distance(last, point) <= least) continue;
    bulge = Math.max(bulge, Math.abs(turn(from, to, last, point)));
    last = point;
  }
  return bulge;
}

/** Completes pieces with their bulge. */
export function measured(spans: readonly Omit<Piece, "bulge">[]): Piece[] {
  const curves: Curve[] = [];
  const parameters: number[] = [];
  for (const { side, start, end } of spans) {
    for (const t of side.isStraight ? [] : SAMPLES) {
      curves.push(side.curve);
      parameters.push(start + t * (end - start));
    }
  }
  const samples = pointsOn(curves, parameters);
  let taken = 0;
  return spans.map(({ side, start, end, from, to }) => {
    const own = side.isStraight ? undefined : samples.slice(taken * SAMPLES.length, ++taken * SAMPLES.length);
    return { side, start, end, from, to, bulge: own ? bulgeOf(from, to, own) : 0 };
  });
}

export const wholeOf = (sides: readonly Side[]): Piece[] =>
  measured(sides.map((side) => ({ side, start: 0, end: 1, from: side.from, to: side.to })));

/** The two parts of each piece, one after the other. */
export function cutPieces(pieces: readonly Piece[], cuts: readonly Cut[]): Piece[] {
  const spans: Omit<Piece, "bulge">[] = [];
  for (const [i, { side, start, end, from, to }] of pieces.entries()) {
    const { at, point } = cuts[i];
    spans.push({ side, start, end: at, from, to: point }, { side, start: at, end, from: point, to });
  }
  return measured(spans);
}

/** The point of each piece that lies over a share of its chord, which does not depend on how the curve is parametrised. */
export function cutsOver(pieces: readonly Piece[], shares: readonly number[]): Cut[] {
  const cuts = pieces.map(({ start, end, from, to }, i) => ({
    at: start + shares[i] * (end - start),
    point: between(from, to, shares[i]),
  }));
  let open = pieces.flatMap(({ side, start, end }, i) =>
    side.isStraight ? [] : [{ i, low: start, high: end, under: -shares[i], over: 1 - shares[i] }],
  );
  // False position, with a bisection every third step.
  for (let step = 1; open.length > 0 && step < 150; step++) {
    const guesses = open.map(
      ({ low, high, under, over }) => low + (high - low) * (step % 3 ? under / (under - over) : 0.5),
    );
    const curves = open.map(({ i }) => pieces[i].side.curve);
    const points = pointsOn(curves, guesses);
    open = open.filter((bracket, k) => {
      const { i } = bracket;
      const miss = shareAlong(pieces[i].from, pieces[i].to, points[k]) - shares[i];
      cuts[i] = { at: guesses[k], point: points[k] };
      Object.assign(bracket, miss < 0 ? { low: guesses[k], under: miss } : { high: guesses[k], over: miss });
      return Math.abs(miss) > 1e-14 + roundingAt(points[k]) / lengthOf(pieces[i]);
    });
  }
  return cuts;
}

/** The parameter at which a flat piece passes within reach of a point. */
export function parameterOf(piece: Piece, point: Point, reach: number): number | undefined {
  const share = shareAlong(piece.from, piece.to, point);
  if (share < -0.01 || share > 1.01) return undefined;
  const [cut] = cutsOver([piece], [Math.min(1, Math.max(0, share))]);
  return distance(cut.point, point) <= reach ? cut.at : undefined;
}

export function middlesOf(pieces: readonly Piece[]): Cut[] {
  const halves = pieces.map(() => 0.5);
  return cutsOver(pieces, halves);
}

/** Cuts halfway between the parameters, which suits pieces of any bulge. */
export function halfwayCuts(pieces: readonly Piece[]): Cut[] {
  const parameters = pieces.map(({ start, end }) => (start + end) / 2);
  const curves = pieces.map(({ side }) => side.curve);
  return pointsOn(curves, parameters).map((point, i) => ({ at: parameters[i], point }));
}

export function checkPieceCount(count: number, pointer = "/mesh", cure = COARSER): void {
  checkLimit(count, MOST_PIECES, "divisions of the outline or more", pointer, cure);
}

/** A piece that is still long when its parameters have run together spans a jump. */
function canBeHalved(piece: Piece): boolean {
  if (piece.end - piece.start > 1e-14) return true;
  if (lengthOf(piece) < 1e4 * piece.side.tolerance) return false;
  const detail = `The curve jumps from ${formatPoint(piece.from)} to ${formatPoint(piece.to)}. Make the step a side of its own.`;
  throw new ProblemError("invalid-mesh", piece.side.pointer, detail);
}

/** Halves pieces until `choose` picks none of the new ones. The result is in no particular order. */
export function halveWhile(given: readonly Piece[], choose: (pieces: readonly Piece[]) => boolean[]): Piece[] {
  const done: Piece[] = [];
  for (let pieces = given; pieces.length > 0; ) {
    const chosen = choose(pieces);
    const open: Piece[] = [];
    for (const [i, piece] of pieces.entries()) (chosen[i] && canBeHalved(piece) ? open : done).push(piece);
    checkPieceCount(done.length + 2 * open.length);
    pieces = cutPieces(open, halfwayCuts(open));
  }
  return done;
}

/** A kink in a curve bulges at every scale, and is followed down to the tolerance. */
export const bulgesOver = (piece: Piece, most: number): boolean =>
  piece.bulge > most && lengthOf(piece) > 10 * piece.side.tolerance;

export const flattened = (pieces: readonly Piece[], most: number): Piece[] =>
  halveWhile(pieces, (open) => open.map((piece) => bulgesOver(piece, most)));

export function piecesBySide(pieces: readonly Piece[]): Map<Side, Piece[]> {
  const bySide = new Map(pieces.map(({ side }): [Side, Piece[]] => [side, []]));
  for (const piece of pieces) bySide.get(piece.side)?.push(piece);
  for (const own of bySide.values()) own.sort((a, b) => a.start - b.start);
  return bySide;
}
