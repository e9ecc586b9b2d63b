import { getElement } from "../../element/registry.ts";
import type { Shape } from "../../element/types.ts";
import { meanOf } from "../../element/vectors.ts";
import { Arena } from "../../kernels/arena.ts";
import { formatPoint, quote } from "../../problem/errors.ts";
import { type EntitySlots, matchEntities } from "../entities.ts";
import { unionOf } from "../groups.ts";
import type { CellBlock, Group, Mesh, MeshData } from "../types.ts";
import type { DataBlock } from "./blocks.ts";

/** How the given points and cells became those of a mesh. */
export interface Intake {
  readonly data: MeshData;
  readonly blocks: readonly DataBlock[];
  /** The mesh's node for each given point; −1 for one that no cell uses. */
  readonly nodeOfPoint: Int32Array;
  /** The mesh's cell for the first of each block of the highest dimension. */
  readonly firstCells: ReadonlyMap<DataBlock, number>;
}

/** The mesh's entities of one dimension, followed by the given cells of that dimension. */
export interface Matches {
  readonly slots: EntitySlots;
  readonly firstSlots: ReadonlyMap<DataBlock, number>;
}

/** The vertices of given cells of one shape. Unused points become `pointCount`, which no cell of the mesh has. */
function asLinearBlock(mesh: Mesh, intake: Intake, shape: Shape, blocks: DataBlock[], arena: Arena): CellBlock {
  const cellCount = blocks.reduce((sum, block) => sum + block.cellCount, 0);
  const vertices = arena.i32(cellCount * shape.vertices.length);
  let at = 0;
  for (const { element, nodes } of blocks) {
    for (let start = 0; start < nodes.length; start += element.nodes.length) {
      for (let i = 0; i < shape.vertices.length; i++) {
        const node = intake.nodeOfPoint[nodes[start + i]];
        vertices[at++] = node < 0 ? mesh.pointCount : node;
      }
    }
  }
  return { element: getElement(shape.name, "lagrange", 1), firstCell: mesh.cellCount, cellCount, nodes: vertices };
}

export function matchGivenCells(mesh: Mesh, intake: Intake, dimension: number, arena: Arena): Matches {
  const given = intake.blocks.filter(({ element }) => element.shape.dimension === dimension);
  const shapes = [...new Set(given.map(({ element }) => element.shape))];
  const byShape = shapes.map((shape) => given.filter(({ element }) => element.shape === shape));
  const linear = shapes.map((shape, i) => asLinearBlock(mesh, intake, shape, byShape[i], arena));
  const slots = matchEntities(
    { blocks: [...mesh.blocks, ...linear], pointCount: mesh.pointCount + 1 },
    dimension,
    arena,
  );
  const firstSlots = new Map<DataBlock, number>();
  let slot = slots.starts[mesh.blocks.length];
  for (const block of byShape.flat()) {
    firstSlots.set(block, slot);
    slot += block.cellCount;
  }
  return { slots, firstSlots };
}

function strayCell(
  { points, dimension }: MeshData,
  name: string,
  block: DataBlock,
  cell: number,
  kind: string,
): string {
  const size = block.element.nodes.length;
  const nodes = [...block.nodes.subarray(cell * size, (cell + 1) * size)];
  const centre = meanOf(nodes.map((node) => [...points.subarray(node * dimension, (node + 1) * dimension)]));
  const subject = `Cell ${block.labels[cell]} (a ${block.element.shape.name} at ${formatPoint(centre)}) of the group ${quote(name)}`;
  const cure =
    "Embed it in the meshed region, or save the cells that it borders too (in Gmsh, give them a physical group).";
  return `${subject} is no ${kind} of any cell. ${cure}`;
}

/** The given groups, in terms of the mesh. Groups without a cell are left out. */
export function resolveGroups(mesh: Mesh, intake: Intake, facets: Matches): Group[] {
  using scratch = new Arena();
  let edges: Matches | undefined;
  const matchesOf = (kind: Group["kind"]): Matches => {
    if (kind === "facets") return facets;
    edges ??= matchGivenCells(mesh, intake, 1, scratch);
    return edges;
  };
  /** The members, or the fault if a cell is no part of the mesh. */
  const membersOf = (name: string, kind: Group["kind"], block: DataBlock, cells: Int32Array): Int32Array | string => {
    if (kind === "nodes") return cells.map((cell) => intake.nodeOfPoint[block.nodes[cell]]);
    const firstCell = intake.firstCells.get(block);
    if (firstCell !== undefined) return cells.map((cell) => firstCell + cell);
    const { slots, firstSlots } = matchesOf(kind);
    const first = slots.first.subarray(firstSlots.get(block));
    const stray = cells.find((cell) => first[cell] >= slots.starts[mesh.blocks.length]);
    if (stray !== undefined) return strayCell(intake.data, name, block, stray, kind === "facets" ? "facet" : "edge");
    return cells.map((cell) => slots.memberAt(first[cell]));
  };

  return intake.data.groups.flatMap(({ names, parts }): Group[] => {
    const filled = parts.filter(({ cells }) => cells.length > 0);
    if (filled.length === 0) return [];
    const { dimension } = intake.blocks[filled[0].block].element.shape;
    const kind = dimension === 0 ? "nodes" : (["cells", "facets", "edges"] as const)[mesh.cellDimension - dimension];
    const found = filled.map(({ block, cells }) => membersOf(names[0], kind, intake.blocks[block], cells));
    const fault = found.find((list) => typeof list === "string");
    if (fault) return [{ names, kind, members: new Int32Array(0), fault }];
    const lists = found.filter((list) => typeof list !== "string");
    const members = unionOf(lists);
    if (members[0] >= 0) return [{ names, kind, members }];
    const detached = lists.reduce((sum, list) => sum + list.filter((node) => node < 0).length, 0);
    return [{ names, kind, members: members.subarray(1), detached }];
  });
}
