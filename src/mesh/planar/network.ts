import Flatbush from "flatbush";
import { formatPoint, ProblemError } from "../../problem/errors.ts";
import { distance, type Point, partOf } from "./curves.ts";
import {
  boxOf,
  type Cut,
  flattened,
  type Piece,
  parameterOf,
  piecesBySide,
  type Side,
  USUAL_BULGE,
  wholeOf,
} from "./pieces.ts";
import { tangentPoints } from "./tangents.ts";

function treeOf(points: readonly Point[]): Flatbush {
  const tree = new Flatbush(points.length);
  for (const [x, y] of points) tree.add(x, y);
  tree.finish();
  return tree;
}

/** Makes one object of the corners that touch. Gives also each corner's tolerance: the least of its sides'. */
function weldCorners(sides: readonly Side[]): { sides: Side[]; reachOf: Map<Point, number> } {
  const reachOf = new Map<Point, number>();
  for (const { from, to, tolerance } of sides)
    for (const corner of [from, to]) reachOf.set(corner, Math.min(tolerance, reachOf.get(corner) ?? Infinity));
  const [corners, reaches] = [[...reachOf.keys()], [...reachOf.values()]];
  const tree = treeOf(corners);
  const welded = new Map<Point, Point>();
  for (const [i, corner] of corners.entries()) {
    if (welded.has(corner)) continue;
    const [[x, y], reach] = [corner, reaches[i]];
    for (const k of tree.search(x - reach, y - reach, x + reach, y + reach)) {
      if (k <= i || distance(corner, corners[k]) > Math.min(reach, reaches[k])) continue;
      welded.set(corners[k], corner);
      reachOf.delete(corners[k]);
    }
  }
  const kept = (corner: Point) => welded.get(corner) ?? corner;
  return { sides: sides.map((side) => ({ ...side, from: kept(side.from), to: kept(side.to) })), reachOf };
}

const flatPiecesOf = (sides: readonly Side[]): Piece[] => flattened(wholeOf(sides), USUAL_BULGE);

/** Makes a corner of each point where sides touch without one. */
function addContacts(pieces: readonly Piece[], reachOf: Map<Point, number>): void {
  const contacts = tangentPoints(pieces);
  if (contacts.length === 0) return;
  const known = reachOf.size;
  const tree = treeOf([...reachOf.keys(), ...contacts.map(({ point }) => point)]);
  for (const [i, { point, reach }] of contacts.entries()) {
    const [[x, y], margin] = [point, 10 * reach];
    if (tree.search(x - margin, y - margin, x + margin, y + margin).every((k) => k >= known + i))
      reachOf.set(point, reach);
  }
}

/** Cuts each side at the corners that lie on it. */
function cutAtCorners(sides: readonly Side[], pieces: readonly Piece[], reachOf: ReadonlyMap<Point, number>): Side[] {
  const [corners, reaches] = [[...reachOf.keys()], [...reachOf.values()]];
  const tree = treeOf(corners);
  const flat = piecesBySide(pieces);
  return sides.flatMap((side) => {
    const found = new Map<Point, Cut>();
    for (const piece of flat.get(side) ?? []) {
      for (const k of tree.search(...boxOf(piece))) {
        const point = corners[k];
        if (point === side.from || point === side.to) continue;
        const at = parameterOf(piece, point, Math.min(side.tolerance, reaches[k]));
        if (at !== undefined) found.set(point, { at, point });
      }
    }
    const cuts = [{ at: 0, point: side.from }, ...found.values(), { at: 1, point: side.to }].sort(
      (a, b) => a.at - b.at,
    );
    return cuts.slice(1).map(({ at, point: to }, i) => {
      const from = cuts[i].point;
      return { ...side, from, to, curve: partOf(side.curve, cuts[i].at, at, from, to), uses: [...side.uses] };
    });
  });
}

function coincide(side: Side, other: Side): boolean {
  if (side.isStraight && other.isStraight) return true;
  const [pieces, reach] = [flatPiecesOf([other]), 4 * Math.max(side.tolerance, other.tolerance)];
  const isOnOther = (point: Point) => pieces.some((piece) => parameterOf(piece, point, reach) !== undefined);
  return side.curve([0.21, 0.5, 0.83]).every(isOnOther);
}

function mergeShared(sides: readonly Side[]): Side[] {
  const sidesAt = new Map(sides.flatMap(({ from, to }) => [from, to]).map((corner): [Point, Side[]] => [corner, []]));
  return sides.filter((side) => {
    const twin = sidesAt
      .get(side.from)
      ?.find((other) => [other.from, other.to].includes(side.to) && coincide(side, other));
    if (!twin) {
      for (const corner of [side.from, side.to]) sidesAt.get(corner)?.push(side);
      return true;
    }
    const [use] = side.uses;
    if (twin.uses.some(({ loop }) => loop === use.loop)) {
      const detail = `The loop runs twice between ${formatPoint(side.from)} and ${formatPoint(side.to)}. Give a slit some width, and list a hole under "holes".`;
      throw new ProblemError("invalid-mesh", side.pointer, detail);
    }
    twin.uses.push({ ...use, sense: twin.from === side.from ? 1 : -1 });
    return false;
  });
}

/** The sides of all loops, cut and merged so that no corner lies inside one and no two coincide. */
export function joinSides(given: readonly Side[]): Side[] {
  const { sides, reachOf } = weldCorners(given);
  const pieces = flatPiecesOf(sides);
  addContacts(pieces, reachOf);
  return mergeShared(cutAtCorners(sides, pieces, reachOf));
}
