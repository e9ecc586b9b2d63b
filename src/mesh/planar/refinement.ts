import { distance, turn } from "./curves.ts";
import type { Division } from "./division.ts";
import { checkGaps } from "./gaps.ts";
import {
  checkPieceCount,
  cutPieces,
  isFlat,
  lengthOf,
  middlesOf,
  offsetOf,
  type Side,
  sharedCorners,
} from "./pieces.ts";
import { crowding, leastSine, shortestEdge, USUAL_CROWDING } from "./shape.ts";
import { type SizeField, sizesOf } from "./size.ts";
import { NONE, nextOf, previousOf, type Triangulation, triangleOf } from "./triangulation.ts";

export interface Targets {
  readonly sizesAt: SizeField;
  readonly probeArea: number;
  readonly shells: Division["shells"];
  /** No edge shorter than this is divided. */
  readonly shortest: number;
  /** Throws if there are too many triangles. */
  checkCount(count: number): void;
}

const LEAST_ANGLE = (25.01 * Math.PI) / 180;
const LEAST_SINE = Math.sin(LEAST_ANGLE);
/** The largest circumradius, in sizes, for which the mean edge is about one size long. */
const RADIUS_PER_SIZE = 0.75;
/** The height, in lengths of its base, of a triangle whose apex is a little wider than the least angle. */
const OFF_CENTRE = 0.475 / Math.tan(LEAST_ANGLE / 2);
/** Sides that part more slowly than this keep thin triangles between them: good ones would number about its inverse. */
const NEEDLE = 1e-3;

/** Ruppert's Delaunay refinement with Üngör's off-centres. It runs in rounds, so that sizes are evaluated in batches. */
class Refinement {
  private readonly mesh: Triangulation;
  private readonly targets: Targets;
  /** The side that each vertex lies inside. */
  private readonly sideOf = new Map<number, Side>();
  private pending: number[] = [];
  /** For each triangle, whether it waits for the next round. */
  private isPending = new Uint8Array(0);

  constructor(mesh: Triangulation, targets: Targets) {
    this.mesh = mesh;
    this.targets = targets;
    for (let edge = 0; edge < 3 * mesh.count; edge++) {
      this.enqueue(triangleOf(edge));
      if (mesh.pieceAt[edge] === NONE) continue;
      const { side, start, end } = mesh.pieces[mesh.pieceAt[edge]];
      if (mesh.followsPiece(edge) ? start > 0 : end < 1) this.sideOf.set(mesh.vertices[edge], side);
    }
  }

  run(): void {
    const { mesh, targets } = this;
    for (let before = 0; mesh.count > before && this.pending.length > 0; ) {
      before = mesh.count;
      const round = this.pending;
      checkGaps(mesh, round, targets.shells);
      const sizes = sizesOf(mesh, round, targets.sizesAt, targets.probeArea);
      this.pending = [];
      for (const triangle of round) this.isPending[triangle] = 0;
      for (let i = 0; i < round.length; i++) if (!this.isPending[round[i]]) this.improve(round[i], sizes[i]);
      targets.checkCount(mesh.count);
    }
  }

  private enqueue(triangle: number): void {
    if (triangle >= this.isPending.length) {
      const larger = new Uint8Array(2 * this.mesh.count);
      larger.set(this.isPending);
      this.isPending = larger;
    }
    if (!this.isPending[triangle]) this.pending.push(triangle);
    this.isPending[triangle] = 1;
  }

  private improve(triangle: number, size: number): void {
    const { mesh } = this;
    const base = shortestEdge(mesh, triangle);
    const length = Math.sqrt(mesh.squaredLength(base));
    const sine = leastSine(mesh, triangle);
    const isLarge = length > 2 * sine * RADIUS_PER_SIZE * size;
    const isThin = sine < LEAST_SINE && length > this.targets.shortest;
    if (isThin ? !this.spansSharpCorner(base) || this.isLong(triangle, size) : isLarge) {
      this.insertOver(base, isLarge ? Infinity : OFF_CENTRE);
      this.enqueue(triangle);
      return;
    }
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      if (crowding(mesh, edge) <= USUAL_CROWDING || isFlat(mesh.pieces[mesh.pieceAt[edge]])) continue;
      this.split(edge);
      this.enqueue(triangle);
      return;
    }
  }

  private isLong(triangle: number, size: number): boolean {
    return [0, 1, 2].some((k) => this.mesh.squaredLength(3 * triangle + k) > (2 * RADIUS_PER_SIZE * size) ** 2);
  }

  /** Whether an edge crosses a needle, or joins facing points within the shell of a sharp corner, where splitting would never end. */
  private spansSharpCorner(edge: number): boolean {
    const { mesh, sideOf } = this;
    const ends = [mesh.vertices[edge], mesh.vertices[nextOf(edge)]];
    const [first, second] = ends.map((vertex) => sideOf.get(vertex));
    if (!first || !second) return false;
    const [p, q] = ends.map((vertex) => mesh.pointOf(vertex));
    return sharedCorners(first, second).some((corner) => {
      const shell = this.targets.shells.get(corner) ?? 0;
      // A corner that leaves room for good triangles gets a few more tries at them.
      const reach = Math.abs(turn(corner, p, corner, q)) < LEAST_ANGLE ? shell : shell / 16;
      const radius = distance(corner, p);
      if (distance(p, q) < NEEDLE * radius) return true;
      return radius < 1.05 * reach && Math.abs(distance(corner, q) - radius) < 0.03 * radius;
    });
  }

  /** Inserts the circumcentre, or the point on the way there at `highest` lengths over the edge; or splits a piece that is near. */
  private insertOver(edge: number, highest: number): void {
    const { mesh } = this;
    const { points, vertices } = mesh;
    const a = 2 * vertices[edge];
    const b = 2 * vertices[nextOf(edge)];
    const c = 2 * vertices[previousOf(edge)];
    const height = Math.min(highest, this.facing(a, b, points[c], points[c + 1]) / (2 * mesh.span(triangleOf(edge))));
    const x = (points[a] + points[b]) / 2 - height * (points[b + 1] - points[a + 1]);
    const y = (points[a + 1] + points[b + 1]) / 2 + height * (points[b] - points[a]);
    const cavity = mesh.cavityOf(x, y, [triangleOf(edge)], []);
    for (const rim of cavity.rim) {
      if (mesh.pieceAt[rim] === NONE) continue;
      if (this.facing(2 * vertices[rim], 2 * vertices[nextOf(rim)], x, y) >= 0 && mesh.isLeftOf(rim, x, y)) continue;
      this.split(rim);
      return;
    }
    for (const triangle of mesh.fill(cavity, x, y, 0) ?? []) this.enqueue(triangle);
  }

  /** (a − p) · (b − p), which is negative within the circle on the diameter from a to b. */
  private facing(a: number, b: number, x: number, y: number): number {
    const { points } = this.mesh;
    return (points[a] - x) * (points[b] - x) + (points[a + 1] - y) * (points[b + 1] - y);
  }

  /** Whether a point is so near the line of a piece that a triangle of the two would be lost in rounding. */
  private grazes(edge: number, x: number, y: number): boolean {
    const { pieces, pieceAt } = this.mesh;
    if (pieceAt[edge] === NONE) return false;
    const piece = pieces[pieceAt[edge]];
    return Math.abs(offsetOf(piece, [x, y])) < this.targets.shortest * lengthOf(piece);
  }

  /** Halves a piece at a point of its curve. */
  private split(edge: number): void {
    const { mesh } = this;
    const index = mesh.pieceAt[edge];
    const piece = mesh.pieces[index];
    if (lengthOf(piece) <= this.targets.shortest) return;
    checkPieceCount(mesh.pieces.length + 1);
    const [cut] = middlesOf([piece]);
    const [x, y] = cut.point;
    const open = [edge, mesh.twins[edge]].filter((each) => each !== NONE);
    const ends = [mesh.vertices[edge], mesh.vertices[nextOf(edge)]];
    if (!mesh.followsPiece(edge)) ends.reverse();
    const cavity = mesh.cavityOf(x, y, open.map(triangleOf), open);
    if (cavity.rim.some((rim) => this.grazes(rim, x, y))) return;
    const created = mesh.fill(cavity, x, y, open.length);
    if (!created) return;
    const [first, second] = cutPieces([piece], [cut]);
    mesh.pieces[index] = first;
    const halves = [index, mesh.pieces.push(second) - 1];
    this.sideOf.set(mesh.pointCount - 1, piece.side);
    for (const triangle of created) {
      this.enqueue(triangle);
      for (const [half, end] of ends.entries()) {
        if (mesh.vertices[3 * triangle + 1] === end) mesh.pieceAt[3 * triangle + 1] = halves[half];
        if (mesh.vertices[3 * triangle] === end) mesh.pieceAt[3 * triangle + 2] = halves[half];
      }
    }
  }
}

/** Adds vertices until the triangles are small enough, well shaped, and have room for their curved edges. */
export function refineTriangles(mesh: Triangulation, targets: Targets): void {
  new Refinement(mesh, targets).run();
}
