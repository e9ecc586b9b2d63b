import { formatPoint, ProblemError } from "../../problem/errors.ts";
import type { Loop } from "./loops.ts";
import { lengthOf } from "./pieces.ts";
import { NONE, type Triangulation, triangleOf } from "./triangulation.ts";

/** A part of the plane that no side divides. */
interface Face {
  readonly triangles: number[];
  /** How often each loop around it winds counterclockwise. */
  readonly windings: ReadonlyMap<number, number>;
  area: number;
}

function windingsBeyond(mesh: Triangulation, edge: number, here: Face["windings"]): Face["windings"] {
  const windings = new Map(here);
  for (const { loop, sense } of mesh.pieces[mesh.pieceAt[edge]].side.uses) {
    const winding = (windings.get(loop) ?? 0) - (mesh.followsPiece(edge) ? sense : -sense);
    if (winding === 0) windings.delete(loop);
    else windings.set(loop, winding);
  }
  return windings;
}

function facesOf(mesh: Triangulation): Face[] {
  const faces: Face[] = [];
  const isTaken = new Uint8Array(mesh.count);
  // Each gate is an edge through which a face is entered; the first is on the frame.
  const gates = [{ edge: mesh.twins.indexOf(NONE), behind: new Map() as Face["windings"] }];
  for (const { edge: gate, behind } of gates) {
    if (isTaken[triangleOf(gate)]) continue;
    const windings = faces.length === 0 ? behind : windingsBeyond(mesh, mesh.twins[gate], behind);
    const face = { triangles: [triangleOf(gate)], windings, area: 0 };
    isTaken[triangleOf(gate)] = 1;
    for (const triangle of face.triangles) {
      face.area += mesh.span(triangle) / 2;
      for (const twin of mesh.twins.subarray(3 * triangle, 3 * triangle + 3)) {
        if (twin === NONE || isTaken[triangleOf(twin)]) continue;
        if (mesh.pieceAt[twin] !== NONE) gates.push({ edge: twin, behind: windings });
        else isTaken[face.triangles[face.triangles.push(triangleOf(twin)) - 1]] = 1;
      }
    }
    faces.push(face);
  }
  return faces;
}

/** For each loop, the area of a band as wide as its tolerance along half of it. With less, its sides touch each other. */
function leastAreasOf({ pieces }: Triangulation, loops: readonly Loop[]): number[] {
  const areas = loops.map(() => 0);
  for (const piece of pieces)
    for (const { loop } of piece.side.uses) areas[loop] += (lengthOf(piece) * piece.side.tolerance) / 2;
  return areas;
}

/**
 * Gives each triangle the innermost region that holds it, or `NONE`, and tells for each loop whether its region is on
 * its left (1) or its right (−1). Refuses loops that cross at corners or along shared sides.
 */
export function assignRegions(mesh: Triangulation, loops: readonly Loop[]): number[] {
  const faces = facesOf(mesh);
  const refuse = (loop: number, face: Face, fault: string, cure: string): never => {
    const place = formatPoint(mesh.centroids(face.triangles.slice(0, 1)));
    throw new ProblemError("invalid-mesh", loops[loop].pointer, `${fault} around ${place}. ${cure}`);
  };
  const inside = loops.map((): Face[] => []);
  for (const face of faces) for (const loop of face.windings.keys()) inside[loop].push(face);
  const areas = inside.map((own) => own.reduce((sum, { area }) => sum + area, 0));
  const leastAreas = leastAreasOf(mesh, loops);
  const outlines = loops.flatMap(({ isHole }, loop) => (isHole ? [] : [loop]));
  const strayFace = (inner: number, outer: number) => inside[inner].find(({ windings }) => !windings.has(outer));
  const senses = loops.map(({ region, isHole }, loop) => {
    const sense = Math.sign(inside[loop][0].windings.get(loop) ?? 0);
    const twisted = inside[loop].find(({ windings }) => windings.get(loop) !== sense);
    if (twisted) refuse(loop, twisted, "The loop crosses itself", "List its points in order around it.");
    if (!isHole && areas[loop] < leastAreas[loop])
      refuse(loop, inside[loop][0], "The region is under a millionth of its length thick", "Widen or shorten it.");
    const stray = isHole && strayFace(loop, outlines[region]);
    if (stray) refuse(loop, stray, "The hole lies outside its region's outline", "Move it inside.");
    return isHole ? -sense : sense;
  });
  const shown = new Set<number>();
  for (const face of faces) {
    const around = [...face.windings.keys()];
    const pierced = new Set(around.filter((loop) => loops[loop].isHole).map((loop) => loops[loop].region));
    const [inner, ...outer] = around
      .filter((loop) => !pierced.has(loops[loop].region))
      .sort((a, b) => areas[a] - areas[b]);
    const rival = outer.find((loop) => strayFace(inner, loop));
    if (rival !== undefined)
      refuse(
        inner,
        face,
        `The region overlaps that of ${loops[rival].pointer}`,
        "Regions may touch or nest, but not cross.",
      );
    shown.add(inner);
    for (const triangle of face.triangles) mesh.regions[triangle] = inner === undefined ? NONE : loops[inner].region;
  }
  const hidden = outlines.find((loop) => !shown.has(loop));
  if (hidden !== undefined)
    refuse(
      hidden,
      inside[hidden][0],
      "Holes or other regions cover all of the region",
      "Remove it, or leave it some area.",
    );
  return senses;
}
