import { facetCoordinates, valueAt } from "../../element/products.ts";
import { getElement } from "../../element/registry.ts";
import { affinePoint } from "../../element/shapes.ts";
import type { Shape } from "../../element/types.ts";
import { Arena } from "../../kernels/arena.ts";
import { type DerivedBlock, deriveMesh } from "../derive.ts";
import { blockOf, cellOf, unionOf } from "../groups.ts";
import { flagNonAffine } from "../jacobian.ts";
import { numberNodes } from "../numbering.ts";
import { type CellBlock, ENTITY_STRIDE, type Mesh } from "../types.ts";
import type { Bisection, Part } from "./bisection.ts";

/** The new cells that are the same part of their parents, gathered side by side with those. */
function gatherByPart(mesh: Mesh, { parents, parts }: Bisection, block: CellBlock, arena: Arena): DerivedBlock[] {
  const { element } = block;
  const size = element.nodes.length;
  const cellsOfPart = new Map<Part, number[]>();
  for (let cell = 0; cell < parts.length; cell++) {
    const cells = cellsOfPart.get(parts[cell]);
    if (cells) cells.push(cell);
    else cellsOfPart.set(parts[cell], [cell]);
  }
  return Array.from(cellsOfPart, ([{ vertices }, cells]) => {
    const [own, old] = [arena.i32(cells.length * size), arena.i32(cells.length * size)];
    for (let i = 0; i < cells.length; i++) {
      const { nodes, firstCell } = blockOf(mesh, parents[cells[i]]);
      for (let k = 0; k < size; k++) {
        own[i * size + k] = block.nodes[cells[i] * size + k];
        old[i * size + k] = nodes[(parents[cells[i]] - firstCell) * size + k];
      }
    }
    const [gathered, parent] = [own, old].map((nodes) => ({ element, firstCell: 0, cellCount: cells.length, nodes }));
    const pattern = element.nodes.map((node) => affinePoint(vertices[0], vertices.slice(1), node));
    return { block: gathered, parent, patterns: [pattern] };
  });
}

/** For each entity of a part, the entity of the same dimension that it lies in, or −1. */
function hostsOf(shape: Shape, dimension: number, { vertices }: Part): number[] {
  const [entities, facets] = [shape.entities[dimension], facetCoordinates(shape)];
  const facetsHolding = (points: Part["vertices"], entity: readonly number[]) =>
    facets.map((facet) => entity.every((i) => valueAt(facet, points[i]) === 0)).join();
  const hosts = entities.map((entity) => facetsHolding(shape.vertices, entity));
  return entities.map((entity) => hosts.indexOf(facetsHolding(vertices, entity)));
}

function carrier(mesh: Mesh, { parents, parts, vertices }: Bisection) {
  const { shape } = mesh.blocks[0].element;
  const firstChild = new Int32Array(mesh.cellCount + 1).fill(parents.length);
  for (let cell = parents.length - 1; cell >= 0; cell--) firstChild[parents[cell]] = cell;
  const hosts = shape.entities.map(() => new Map<Part, number[]>());
  const piecesOf = (dimension: number, member: number): number[] => {
    // Several children can have the same piece of an edge.
    const pieces = new Map<string, number>();
    for (let child = firstChild[cellOf(member)]; child < firstChild[cellOf(member) + 1]; child++) {
      const own = hosts[dimension].get(parts[child]) ?? hostsOf(shape, dimension, parts[child]);
      hosts[dimension].set(parts[child], own);
      const entity = own.indexOf(member % ENTITY_STRIDE);
      if (entity < 0) continue;
      const ends = shape.entities[dimension][entity].map((i) => vertices[child * shape.vertices.length + i]);
      pieces.set(ends.sort().join(), child * ENTITY_STRIDE + entity);
    }
    return [...pieces.values()];
  };
  return (dimension: number, members: Int32Array): Int32Array => {
    if (dimension < shape.dimension) return unionOf([Array.from(members).flatMap((each) => piecesOf(dimension, each))]);
    const children: number[] = [];
    for (const cell of members)
      for (let child = firstChild[cell]; child < firstChild[cell + 1]; child++) children.push(child);
    return Int32Array.from(children);
  };
}

/** Children keep their parent's order, curved shape and groups, and follow one another in the order of their parents. */
export function applyBisection(mesh: Mesh, bisection: Bisection, arena: Arena): Mesh {
  using scratch = new Arena();
  const [{ element }] = mesh.blocks;
  const linear = {
    element: getElement(element.shape.name, "lagrange", 1),
    firstCell: 0,
    cellCount: bisection.parents.length,
    nodes: scratch.i32From(bisection.vertices),
  };
  const pointCount = 1 + bisection.vertices.reduce((a, b) => Math.max(a, b));
  const { count, nodes } = numberNodes({ blocks: [linear], pointCount }, [element], arena);
  const block = { ...linear, element, nodes: nodes[0] };
  const derived = gatherByPart(mesh, bisection, block, scratch);
  const refined = deriveMesh(mesh, derived, { blocks: [block], pointCount: count }, carrier(mesh, bisection), arena);
  return mesh.blocks.some(({ nonAffine }) => nonAffine) ? flagNonAffine(refined, arena) : refined;
}
