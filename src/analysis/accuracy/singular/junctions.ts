// Where a strong singularity may lie: at the vertices of a plane mesh, and along the edges of a solid one.
import type { Element, Shape } from "../../../element/types.ts";
import { range } from "../../../expression/tensor.ts";
import type { Model } from "../../../physics/model.ts";

/** Cells whose stiffnesses differ by more than this factor count as different materials. */
const CONTRAST = 2;

/** One cell at a junction. It lies between two rays, which are its facets there. */
export interface Sector {
  readonly cell: number;
  /** The junction, among the cell's own vertices or edges. */
  readonly entity: number;
  readonly rays: readonly number[];
}

/** A vertex or an edge, with the cells around it. Its unknowns are `ray · components + component`. */
export interface Junction {
  readonly sectors: readonly Sector[];
  readonly isHeld: readonly boolean[];
  /** Whether no support acts on the vertex or edge itself. */
  readonly isFree: boolean;
}

/** The two facets of a reference cell that meet in a junction. */
export function facetsAt({ dimension, entities }: Shape, entity: number): number[] {
  const ends = entities[dimension - 2][entity];
  return entities[dimension - 1].flatMap((facet, k) => (ends.every((end) => facet.includes(end)) ? [k] : []));
}

/** Nodes of an element of order 2 or more that belong to a junction alone, and then to each of its rays alone. */
function marksOf(element: Element, entity: number): number[][] {
  const { dimension, vertices } = element.shape;
  const own = element.nodesOn(dimension - 2, entity);
  const isInner = (node: number) => node >= vertices.length;
  const rays = facetsAt(element.shape, entity).map((facet) =>
    element.nodesOn(dimension - 1, facet).filter((node) => isInner(node) && !own.includes(node)),
  );
  return [dimension === 2 ? [...own] : own.filter(isInner), ...rays];
}

/** A node that only repeats another, as on a periodic side, is that node. Any other tie counts as a support. */
function readConstraints({ constraints, space: { components } }: Model) {
  const originals = new Map<number, number>();
  const held = constraints.prescribed.slice();
  for (const [dof, masters] of constraints.dependents) {
    const [[master, weight]] = masters;
    if (masters.size === 1 && Math.abs(weight - 1) < 1e-9 && (dof - master) % components === 0)
      originals.set(Math.floor(dof / components), Math.floor(master / components));
    else for (const tied of [dof, ...masters.keys()]) held[tied] = 1;
  }
  return {
    originalOf: (node: number) => originals.get(node) ?? node,
    areHeld: (nodes: number[]) => range(components).map((c) => nodes.every((node) => held[node * components + c])),
  };
}

/** Sectors, as they are gathered. Each ray has its mark, its cells and the components that are held on it. */
interface Ring {
  readonly sectors: Sector[];
  readonly rays: { mark: number; cells: number[]; isHeld: boolean[] }[];
  readonly isHeld: boolean[];
}

type Differ = (cell: number, other: number) => boolean;

function ringsAt({ space }: Model, constraints: ReturnType<typeof readConstraints>, suspects: Uint8Array): Ring[] {
  const { originalOf, areHeld } = constraints;
  const rings = new Map<number, Ring>();
  for (const { element, nodes, cells } of space.blocks) {
    const size = element.nodes.length;
    for (const [entity, ends] of element.shape.entities[element.shape.dimension - 2].entries()) {
      const marks = marksOf(element, entity);
      for (let first = 0, cell = cells.firstCell; first < nodes.length; first += size, cell++) {
        if (!suspects[originalOf(nodes[first + ends[0]])]) continue;
        if (!suspects[originalOf(nodes[first + ends[ends.length - 1]])]) continue;
        const [own, ...sides] = marks.map((list) => list.map((k) => originalOf(nodes[first + k])));
        const ring = rings.get(Math.min(...own)) ?? { sectors: [], rays: [], isHeld: areHeld(own) };
        rings.set(Math.min(...own), ring);
        const rays = sides.map((side) => {
          const mark = Math.min(...side);
          const known = ring.rays.findIndex((ray) => ray.mark === mark);
          return known >= 0 ? known : ring.rays.push({ mark, cells: [], isHeld: areHeld(side) }) - 1;
        });
        for (const ray of rays) ring.rays[ray].cells.push(cell);
        ring.sectors.push({ cell, entity, rays });
      }
    }
  }
  return [...rings.values()];
}

/** Flags the vertices between different materials, and those of one more cell. */
function suspectsOf({ space }: Model, originalOf: (node: number) => number, differ: Differ, worst: number): Uint8Array {
  const suspects = new Uint8Array(space.nodeCount);
  const firstCells = new Int32Array(space.nodeCount).fill(-1);
  for (const { element, nodes, cells } of space.blocks) {
    const [size, corners] = [element.nodes.length, element.shape.vertices.length];
    for (let first = 0, cell = cells.firstCell; first < nodes.length; first += size, cell++) {
      for (let k = 0; k < corners; k++) {
        const node = originalOf(nodes[first + k]);
        if (firstCells[node] < 0) firstCells[node] = cell;
        if (cell === worst || differ(cell, firstCells[node])) suspects[node] = 1;
      }
    }
  }
  return suspects;
}

/** One interface, or one corner with the same support on both sides, gives no exponent below that of a crack. */
function mayBeStrong({ rays, isHeld }: Ring, differ: Differ): boolean {
  const borders = rays.filter(({ cells }) => cells.length < 2 || differ(cells[0], cells[1]));
  return borders.length > 2 || isHeld.some((held, c) => held && rays.filter((ray) => ray.isHeld[c]).length < 2);
}

/** Looks wherever materials meet, and at the cell with the `worst` error. */
export function findJunctions(model: Model, stiffness: Float64Array, worst: number): Junction[] {
  const { regionOf } = model.space;
  const differ: Differ = (cell, other) =>
    regionOf?.[cell] !== regionOf?.[other] ||
    stiffness[cell] > CONTRAST * stiffness[other] ||
    stiffness[other] > CONTRAST * stiffness[cell];
  const constraints = readConstraints(model);
  return ringsAt(model, constraints, suspectsOf(model, constraints.originalOf, differ, worst))
    .filter((ring) => mayBeStrong(ring, differ))
    .map(({ sectors, rays, isHeld }) => ({
      sectors,
      isHeld: rays.flatMap((ray) => ray.isHeld),
      isFree: !isHeld.includes(true),
    }));
}
