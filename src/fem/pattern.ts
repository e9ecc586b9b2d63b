import { Arena, addressOf } from "../kernels/arena.ts";
import { activeThreads, call, chunksFor, parallel, teamRooms } from "../kernels/team.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import { buildRows } from "../linalg/rowBuilder.ts";
import type { Mesh } from "../mesh/types.ts";
import type { Space } from "./space.ts";

const GRAIN = 50_000;
/** Each chunk that deals out cells keeps a cursor for every node. */
const MOST_DEALERS = 4;

/** The cells around each node: `cells[starts[node] ... starts[node + 1]]`, ascending. */
export interface Incidence {
  readonly starts: Int32Array;
  readonly cells: Int32Array;
  /** For kernels, four words a block: its first cell, its end, the address of its nodes, and the nodes of a cell. */
  readonly blocks: Int32Array;
}

/** `nodes` numbers each block's cells' nodes, from 0 to `nodeCount`. */
export function incidenceOf(
  mesh: Pick<Mesh, "blocks">,
  nodes: readonly Int32Array[],
  nodeCount: number,
  arena: Arena,
): Incidence {
  const mentions = nodes.reduce((sum, { length }) => sum + length, 0);
  const chunks = Math.min(activeThreads(), MOST_DEALERS, chunksFor(mentions, GRAIN));
  const table = mesh.blocks.map(({ firstCell, cellCount }, b) => [
    firstCell,
    firstCell + cellCount,
    addressOf(nodes[b]),
    nodes[b].length / cellCount,
  ]);
  const [starts, cells, blocks] = [arena.i32(nodeCount + 1), arena.i32(mentions), arena.i32From(table.flat())];
  using scratch = new Arena();
  const [cursors, cellCount] = [scratch.i32(chunks * nodeCount), table[table.length - 1][1]];
  parallel("dealCells", chunks, cellCount, nodeCount, blocks, cursors, 0);
  call("placeColumns", chunks, nodeCount, cursors, starts);
  parallel("dealCells", chunks, cellCount, nodeCount, blocks, cursors, cells);
  return { starts, cells, blocks };
}

/** A matrix of zeros, with a block for each pair of nodes that share a cell. */
export function emptyMatrix({ mesh, blocks, nodeCount, components }: Space, arena: Arena): SparseMatrix {
  using scratch = new Arena();
  const nodes = blocks.map((block) => block.nodes);
  const around = incidenceOf(mesh, nodes, nodeCount, scratch);
  const workspace = teamRooms(8 * (nodeCount + 1), scratch);
  const shape = { rows: nodeCount, columns: nodeCount, blockSize: 0 };
  const pattern = buildRows(shape, chunksFor(around.cells.length, GRAIN), arena, (chunks, sinks) =>
    parallel("listNeighbours", chunks, nodeCount, around.starts, around.cells, around.blocks, workspace, sinks),
  );
  scratch.clear();
  return { ...pattern, blockSize: components, values: arena.f64(pattern.columnIndex.length * components ** 2) };
}
