// In a solid, a point carries nothing. But a mesh joins the stiff parts that touch at a vertex, at any order.
import { difference } from "../../../element/vectors.ts";
import { diameterOf, pointOf, verticesOfCell } from "../../../mesh/groups.ts";
import type { Mesh } from "../../../mesh/types.ts";

/** Up to this advantage, a higher order weakens a contact enough to show its error. */
const HARMLESS = 30;

export interface Contact {
  readonly at: readonly number[];
  /** The stiff cells there. */
  readonly cells: readonly number[];
  /** About how many times the change with the order falls short of the squared error. */
  readonly shortfall: number;
}

/** The cells around each vertex at which stiffnesses differ by more than `HARMLESS`. */
function starsOfContrast(mesh: Mesh, stiffness: Float64Array): Map<number, number[]> {
  const [least, most] = [Infinity, 0].map((start) => new Float64Array(mesh.pointCount).fill(start));
  const forEachCorner = (visit: (vertex: number, cell: number) => void) => {
    for (const { element, nodes, firstCell, cellCount } of mesh.blocks)
      for (let cell = 0; cell < cellCount; cell++)
        for (let k = 0; k < element.shape.vertices.length; k++)
          visit(nodes[cell * element.nodes.length + k], firstCell + cell);
  };
  forEachCorner((vertex, cell) => {
    least[vertex] = Math.min(least[vertex], stiffness[cell]);
    most[vertex] = Math.max(most[vertex], stiffness[cell]);
  });
  const stars = new Map<number, number[]>();
  forEachCorner((vertex, cell) => {
    if (most[vertex] > HARMLESS * least[vertex]) stars.set(vertex, [...(stars.get(vertex) ?? []), cell]);
  });
  return stars;
}

/** Whether cells, given by their vertices but for the one that all share, hang together. */
function areJoined([first, ...others]: readonly number[][]): boolean {
  const [reached, apart] = [new Set(first), new Set(others)];
  for (const vertex of reached) {
    for (const cell of apart) {
      if (!cell.includes(vertex)) continue;
      apart.delete(cell);
      for (const other of cell) reached.add(other);
    }
  }
  return apart.size === 0;
}

/** A contact's advantage is its conductance, k h, over that of the way round it through the soft material. */
export function pointContacts(mesh: Mesh, stiffness: Float64Array): Contact[] {
  if (mesh.cellDimension < 3) return [];
  const stars = [...starsOfContrast(mesh, stiffness)];
  const diameter = stars.length > 0 ? diameterOf(mesh) : 0;
  return stars.flatMap(([vertex, star]) => {
    const [least, most] = [Math.min, Math.max].map((pick) => pick(...star.map((cell) => stiffness[cell])));
    const cells = star.filter((cell) => stiffness[cell] > Math.sqrt(least * most));
    const corners = cells.map((cell) => [...verticesOfCell(mesh, cell)].filter((other) => other !== vertex));
    if (least === 0 || areJoined(corners)) return [];
    const at = pointOf(mesh, vertex);
    const size = Math.max(...corners.flat().map((other) => Math.hypot(...difference(pointOf(mesh, other), at))));
    const shortfall = (most * size) / (least * diameter * HARMLESS);
    return shortfall > 1 ? { at, cells, shortfall } : [];
  });
}
