import { formatNumber, formatPoint } from "../../problem/errors.ts";
import { between, distance, shareAlong } from "./curves.ts";
import type { Division } from "./division.ts";
import { checkPieceCount, sharedCorners } from "./pieces.ts";
import { NONE, nextOf, previousOf, type Triangulation, triangleOf } from "./triangulation.ts";

const heightOver = (mesh: Triangulation, edge: number): number =>
  mesh.span(triangleOf(edge)) / Math.sqrt(mesh.squaredLength(edge));

/** The length of an edge along which another runs back. */
function overlapOf(mesh: Triangulation, edge: number, other: number): number {
  const [a, b, c, d] = [edge, nextOf(edge), other, nextOf(other)].map((each) => mesh.pointOf(mesh.vertices[each]));
  return distance(a, b) * (Math.min(1, shareAlong(a, b, c)) - Math.max(0, shareAlong(a, b, d)));
}

/** The edge on a piece that lies opposite this one in a pair of triangles, if there is one. */
function oppositeOf({ twins, pieceAt }: Triangulation, edge: number): number | undefined {
  const [after, before] = [nextOf(edge), previousOf(edge)];
  if (pieceAt[after] === NONE && pieceAt[previousOf(twins[after])] !== NONE) return previousOf(twins[after]);
  if (pieceAt[before] === NONE && pieceAt[nextOf(twins[before])] !== NONE) return nextOf(twins[before]);
  return undefined;
}

/** Refuses gaps that would take too many pieces, of about twice their width, before the time is spent on making them. */
export function checkGaps(mesh: Triangulation, triangles: readonly number[], shells: Division["shells"]): void {
  let total = 0;
  let worst = { count: 0, width: 0, piece: mesh.pieces[0] };
  for (const triangle of triangles) {
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const opposite = mesh.pieceAt[edge] === NONE ? undefined : oppositeOf(mesh, edge);
      if (opposite === undefined) continue;
      const [piece, other] = [mesh.pieces[mesh.pieceAt[edge]], mesh.pieces[mesh.pieceAt[opposite]]];
      const width = Math.max(heightOver(mesh, edge), heightOver(mesh, opposite));
      const count = Math.floor(overlapOf(mesh, edge, opposite) / (2 * width));
      if (count <= 0 || sharedCorners(piece.side, other.side).some((corner) => shells.has(corner))) continue;
      total += count;
      if (count > worst.count) worst = { count, width, piece };
    }
  }
  const { from, to, side } = worst.piece;
  const cure = `Widen or close the narrow gap of ${formatNumber(worst.width)} at ${formatPoint(between(from, to, 0.5))}.`;
  checkPieceCount(total, side.pointer, cure);
}
