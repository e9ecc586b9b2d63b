// Where an arc touches a line or another arc.
import Flatbush from "flatbush";
import { between, distance, type Point, shareAlong } from "./curves.ts";
import { boxOf, type Piece, parameterOf, type Side } from "./pieces.ts";

export interface Contact {
  readonly point: Point;
  readonly reach: number;
  readonly sides: readonly Side[];
}

/** Centres nearer than this share of the radius are the same, and such arcs touch everywhere or nowhere. */
const CONCENTRIC = 1e-5;

interface Circle {
  readonly centre: Point;
  readonly radius: number;
}

/** Through the ends and the middle of a side, unless it is straight. It is of no use if the side is no arc. */
function circleOf({ from, to, curve, isStraight }: Side): Circle | undefined {
  if (isStraight) return undefined;
  const [[ax, ay], [bx, by]] = [curve([0.5])[0], to].map(([x, y]) => [x - from[0], y - from[1]]);
  const [a, b, span] = [ax * ax + ay * ay, bx * bx + by * by, 2 * (ax * by - ay * bx)];
  const [x, y] = [(by * a - ay * b) / span, (ax * b - bx * a) / span];
  return span === 0 ? undefined : { centre: [from[0] + x, from[1] + y], radius: Math.hypot(x, y) };
}

/** The one point at which a circle could touch a side: a line, or else its own circle. */
function contactOf({ centre, radius }: Circle, side: Side, other: Circle | undefined): Point | undefined {
  if (!other) return between(side.from, side.to, shareAlong(side.from, side.to, centre));
  const gap = distance(centre, other.centre);
  if (gap < CONCENTRIC * radius) return undefined;
  const isWithin = gap < other.radius && radius < other.radius;
  return between(centre, other.centre, (isWithin ? -radius : radius) / gap);
}

/** The points at which two of these flat pieces touch. One may be found several times. */
export function tangentPoints(pieces: readonly Piece[]): Contact[] {
  if (pieces.every(({ side }) => side.isStraight)) return [];
  const circles = new Map([...new Set(pieces.map(({ side }) => side))].map((side) => [side, circleOf(side)]));
  const tree = new Flatbush(pieces.length);
  for (const piece of pieces) tree.add(...boxOf(piece));
  tree.finish();
  return pieces.flatMap((piece) => {
    const circle = circles.get(piece.side);
    return tree.search(...boxOf(piece)).flatMap((k) => {
      const [own, other] = [piece.side, pieces[k].side];
      const point = circle && own !== other && contactOf(circle, other, circles.get(other));
      if (!point) return [];
      const reach = Math.min(own.tolerance, other.tolerance);
      const isOnBoth = [piece, pieces[k]].every((each) => parameterOf(each, point, reach) !== undefined);
      return isOnBoth ? { point, reach, sides: [own, other] } : [];
    });
  });
}
