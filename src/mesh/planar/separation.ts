import Flatbush from "flatbush";
import { formatPoint, ProblemError } from "../../problem/errors.ts";
import { between, distance, type Point, roundingAt, shareAlong } from "./curves.ts";
import {
  boxOf,
  checkPieceCount,
  cutPieces,
  isFlat,
  lengthOf,
  middlesOf,
  offsetOf,
  type Piece,
  sagOf,
  sharedCorners,
} from "./pieces.ts";

const straddles = (piece: Piece, other: Piece): boolean =>
  Math.sign(offsetOf(other, piece.from)) * Math.sign(offsetOf(other, piece.to)) < 0;

/** Where two chords come nearest, apart from an end that they share. */
function approachOf(a: Piece, b: Piece): { gap: number; place: Point } {
  if (straddles(a, b) && straddles(b, a)) {
    const [before, after] = [offsetOf(b, a.from), offsetOf(b, a.to)];
    return { gap: 0, place: between(a.from, a.to, before / (before - after)) };
  }
  let nearest = { gap: 0, place: a.from };
  let isFirst = true;
  for (const [place, { from, to }] of [
    [a.from, b],
    [a.to, b],
    [b.from, a],
    [b.to, a],
  ] as const) {
    if (place === from || place === to) continue;
    const gap = distance(place, between(from, to, Math.min(1, Math.max(0, shareAlong(from, to, place)))));
    if (isFirst || gap < nearest.gap) nearest = { gap, place };
    isFirst = false;
  }
  return nearest;
}

function crossing(a: Piece, b: Piece, place: Point): ProblemError {
  const [first, second] = [a.side.pointer, b.side.pointer].sort();
  const other = first === second ? "itself" : `the side at ${first}`;
  const cure =
    "Loops may share corners and sides, or lie inside each other, but not cross; where two only touch, give one a corner.";
  return new ProblemError(
    "invalid-mesh",
    second,
    `This side crosses or touches ${other} at ${formatPoint(place)}. ${cure}`,
  );
}

/** The one of two pieces to halve, if their curves might not lie to each other as their chords do. */
function pieceToHalve(a: Piece, b: Piece): Piece | undefined {
  const { gap, place } = approachOf(a, b);
  const least = 1e-4 * Math.min(a.side.tolerance, b.side.tolerance) + roundingAt(place);
  if (gap > sagOf(a) + sagOf(b) + least) return undefined;
  const rounder = sagOf(a) > sagOf(b) ? a : b;
  const mayBeCusp = sharedCorners(a.side, b.side).length > 0;
  if (mayBeCusp && gap > least && isFlat(rounder)) return undefined;
  if (sagOf(rounder) > least && lengthOf(rounder) > rounder.side.tolerance) return rounder;
  if (gap > least) return undefined;
  throw crossing(a, b, place);
}

/** Halves curved pieces until each is clear of the others. Refuses sides that cross. */
export function separated(given: readonly Piece[]): readonly Piece[] {
  let [settled, fresh]: (readonly Piece[])[] = [[], given];
  while (fresh.length > 0) {
    const pieces = [...fresh, ...settled];
    checkPieceCount(pieces.length);
    const tree = new Flatbush(pieces.length);
    for (const piece of pieces) tree.add(...boxOf(piece));
    tree.finish();
    const chosen = new Set<Piece>();
    for (const [i, piece] of fresh.entries()) {
      for (const k of tree.search(...boxOf(piece))) {
        const rounder = k > i && pieceToHalve(piece, pieces[k]);
        if (rounder) chosen.add(rounder);
      }
    }
    settled = pieces.filter((piece) => !chosen.has(piece));
    fresh = cutPieces([...chosen], middlesOf([...chosen]));
  }
  return settled;
}
