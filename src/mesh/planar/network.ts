import Flatbush from "flatbush";
import { formatPoint, ProblemError } from "../../problem/errors.ts";
import { arcBetween, distance, type Point, partOf } from "./curves.ts";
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
import { type Contact, tangentPoints } from "./tangents.ts";

/** A corner of a circle moves to a contact within this share of the radius. */
const SLIDE = 0.2;
/** A corner moves by no more than this share of its shortest side. */
const LEEWAY = 1e-3;

function treeOf(points: readonly Point[]): Flatbush {
  const tree = new Flatbush(points.length);
  for (const [x, y] of points) tree.add(x, y);
  tree.finish();
  return tree;
}

/** Moves the corners of circles to the contacts near them. Left beside one, they would touch too, and widen it to a neck. */
function slideCorners(sides: readonly Side[], contacts: readonly Contact[]): Side[] {
  const moved = new Map<Point, Point>();
  for (const { point, sides: touching } of contacts)
    for (const { from, to, radius = 0 } of touching)
      for (const corner of [from, to]) if (distance(corner, point) < SLIDE * radius) moved.set(corner, point);
  return sides.map((side) => {
    const [from, to] = [side.from, side.to].map((corner) => moved.get(corner) ?? corner);
    if (!side.radius || (from === side.from && to === side.to)) return side;
    return { ...side, from, to, curve: arcBetween(from, to, Math.asin(distance(from, to) / (2 * side.radius))) };
  });
}

/**
 * Makes one object of the corners that touch. Gives also how far each reaches: the tolerance of its longest side, if its
 * shortest can bear that. Welds reach twice as far, so that no corner is taken to lie on the very end of a side.
 */
function weldCorners(sides: readonly Side[]): { sides: Side[]; reachOf: Map<Point, number> } {
  const [reachOf, widestOf] = [new Map<Point, number>(), new Map<Point, number>()];
  for (const { from, to, tolerance } of sides)
    for (const corner of [from, to]) widestOf.set(corner, Math.max(tolerance, widestOf.get(corner) ?? 0));
  for (const { from, to } of sides)
    for (const corner of [from, to])
      reachOf.set(corner, Math.min(LEEWAY * distance(from, to), reachOf.get(corner) ?? widestOf.get(corner) ?? 0));
  // The corners of short sides come first, and stay where they are.
  const corners = [...reachOf].sort(([, a], [, b]) => a - b);
  const tree = treeOf(corners.map(([corner]) => corner));
  const welded = new Map<Point, Point>();
  for (const [i, [corner, reach]] of corners.entries()) {
    const [x, y] = corner;
    const [nearest] = tree
      .search(x - 2 * reach, y - 2 * reach, x + 2 * reach, y + 2 * reach, (k) => k < i)
      .map((k) => corners[k][0])
      .filter((other) => !welded.has(other) && distance(corner, other) <= 2 * Math.min(reach, widestOf.get(other) ?? 0))
      .sort((a, b) => distance(corner, a) - distance(corner, b));
    if (!nearest) continue;
    welded.set(corner, nearest);
    reachOf.delete(corner);
  }
  const kept = (corner: Point) => welded.get(corner) ?? corner;
  return { sides: sides.map((side) => ({ ...side, from: kept(side.from), to: kept(side.to) })), reachOf };
}

const flatPiecesOf = (sides: readonly Side[]): Piece[] => flattened(wholeOf(sides), USUAL_BULGE);

/** Makes a corner of each point where sides touch without one. */
function addContacts(contacts: readonly Contact[], reachOf: Map<Point, number>): void {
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
function cutAtCorners(sides: readonly Side[], reachOf: ReadonlyMap<Point, number>): Side[] {
  const [corners, reaches] = [[...reachOf.keys()], [...reachOf.values()]];
  const tree = treeOf(corners);
  const flat = piecesBySide(flatPiecesOf(sides));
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
  const contacts = tangentPoints(flatPiecesOf(given));
  const { sides, reachOf } = weldCorners(slideCorners(given, contacts));
  addContacts(contacts, reachOf);
  return mergeShared(cutAtCorners(sides, reachOf));
}
