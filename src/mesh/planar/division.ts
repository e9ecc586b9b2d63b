import { type Point, turn } from "./curves.ts";
import {
  bulgesOver,
  cutPieces,
  cutsOver,
  flattened,
  halfwayCuts,
  halveWhile,
  lengthOf,
  measured,
  type Piece,
  piecesBySide,
  type Side,
  USUAL_BULGE,
  wholeOf,
} from "./pieces.ts";
import { separated } from "./separation.ts";
import type { SizeField } from "./size.ts";

export interface Division {
  readonly pieces: readonly Piece[];
  /** For each sharp corner, the distance at which the sides that make it sharp are cut. */
  readonly shells: ReadonlyMap<Point, number>;
}

/** Refinement need not end where sides meet at less than this angle. */
const SHARP = Math.PI / 3;

/** How many pieces each should become, for its size and its curvature. */
function weightsOf(pieces: readonly Piece[], sizesAt: SizeField): number[] {
  const sizes = sizesAt(halfwayCuts(pieces).flatMap(({ point }) => point));
  return pieces.map((piece, i) =>
    Math.max(lengthOf(piece) / sizes[i], bulgesOver(piece, 0) ? piece.bulge / USUAL_BULGE : 0),
  );
}

/** Divides a side into pieces of equal weight, given that of its samples. */
function evenPieces(side: Side, samples: readonly Piece[], weightOf: ReadonlyMap<Piece, number>): Piece[] {
  const weights = samples.map((sample) => weightOf.get(sample) ?? 0);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const count = Math.max(1, Math.ceil(total - 0.01));
  const inner: number[] = [];
  for (let i = 0, passed = 0; inner.length < count - 1; ) {
    const share = (((inner.length + 1) * total) / count - passed) / weights[i];
    if (share > 1) passed += weights[i++];
    else inner.push(samples[i].start + share * (samples[i].end - samples[i].start));
  }
  const [parameters, points] = [
    [0, ...inner, 1],
    [side.from, ...(count > 1 ? side.curve(inner) : []), side.to],
  ];
  return measured(
    points.slice(1).map((to, i) => ({ side, start: parameters[i], end: parameters[i + 1], from: points[i], to })),
  );
}

/** The end of a side at a corner, given by all the side's pieces. */
interface End {
  readonly own: Piece[];
  readonly isFirst: boolean;
}

const tipOf = ({ own, isFirst }: End): Piece => own[isFirst ? 0 : own.length - 1];

/** Those of the ends at a corner that make a sharp angle with another. */
function sharpEnds(corner: Point, ends: readonly End[]): End[] {
  const towards = ends.map((end) => tipOf(end)[end.isFirst ? "to" : "from"]);
  return ends.filter((_, i) =>
    towards.some((to, k) => k !== i && Math.abs(turn(corner, towards[i], corner, to)) < SHARP),
  );
}

/** Cuts the sides of each sharp corner at one distance, so that halving them gives points that face each other. */
function withShells(given: readonly Piece[]): Division {
  const bySide = piecesBySide(given);
  const ends = new Map<Point, End[]>();
  for (const [{ from, to }, own] of bySide)
    for (const corner of [from, to]) ends.set(corner, [...(ends.get(corner) ?? []), { own, isFirst: corner === from }]);
  const shells = new Map<Point, number>();
  for (const [corner, all] of ends) {
    const meeting = sharpEnds(corner, all);
    if (meeting.length === 0) continue;
    const pieces = meeting.map(tipOf);
    const radius = Math.min(...pieces.map(lengthOf)) / 3;
    const shares = pieces.map((piece, i) => Math.abs(Number(!meeting[i].isFirst) - radius / lengthOf(piece)));
    const parts = cutPieces(pieces, cutsOver(pieces, shares));
    for (const [i, { own, isFirst }] of meeting.entries())
      own.splice(isFirst ? 0 : -1, 1, parts[2 * i], parts[2 * i + 1]);
    shells.set(corner, radius);
  }
  return { pieces: [...bySide.values()].flat(), shells };
}

/** Divides the sides into pieces whose chords follow the size and the curvature, and meet only at their ends. */
export function divideSides(sides: readonly Side[], sizesAt: SizeField): Division {
  const samples = halveWhile(wholeOf(sides), (pieces) => weightsOf(pieces, sizesAt).map((weight) => weight > 0.5));
  const weightOf = new Map(weightsOf(samples, sizesAt).map((weight, i) => [samples[i], weight]));
  const even = [...piecesBySide(samples)].flatMap(([side, own]) => evenPieces(side, own, weightOf));
  const { pieces, shells } = withShells(flattened(even, 1.5 * USUAL_BULGE));
  return { pieces: separated(pieces), shells };
}
