import { intAt, setInt } from "../access";
import { sinkOf } from "../sparse/rowSum";
import { sortInto } from "../sparse/sort";
import { chunkStart, ownRoom } from "../thread";

/** A row of the table of blocks, which ascend by `endCell`. */
@unmanaged
export class Block {
  firstCell: i32;
  endCell: i32;
  nodes: usize;
  nodesPerCell: i32;
}

/**
 * Moves on this chunk's cursor of each node that its share of the cells name, and lists the cell there unless `cells` is
 * 0, which only counts.
 */
export function dealCells(
  chunk: i32,
  chunks: i32,
  cellCount: i32,
  nodeCount: i32,
  blocks: usize,
  cursorsOfChunks: usize,
  cells: usize,
): void {
  const cursors = cursorsOfChunks + (usize(chunk * nodeCount) << 2);
  let block = changetype<Block>(blocks);
  for (
    let cell = chunkStart(cellCount, chunk, chunks), last = chunkStart(cellCount, chunk + 1, chunks);
    cell < last;
    cell++
  ) {
    while (cell >= block.endCell) block = changetype<Block>(changetype<usize>(block) + offsetof<Block>());
    const size = block.nodesPerCell;
    const nodes = block.nodes + (usize((cell - block.firstCell) * size) << 2);
    for (let i = 0; i < size; i++) {
      const node = intAt(nodes, i);
      const cursor = intAt(cursors, node);
      setInt(cursors, node, cursor + 1);
      if (cells !== 0) setInt(cells, cursor, cell);
    }
  }
}

/** Lists the nodes that share a cell with `node`, and returns their count. `marks` must not hold `stamp` yet. */
function collect(node: i32, starts: usize, cells: usize, blocks: usize, marks: usize, stamp: i32, list: usize): i32 {
  let count = 0;
  let block = changetype<Block>(blocks);
  for (let k = intAt(starts, node), end = intAt(starts, node + 1); k < end; k++) {
    const cell = intAt(cells, k);
    while (cell >= block.endCell) block = changetype<Block>(changetype<usize>(block) + offsetof<Block>());
    const size = block.nodesPerCell;
    const nodes = block.nodes + (usize((cell - block.firstCell) * size) << 2);
    for (let i = 0; i < size; i++) {
      // Whether a neighbour is new is unpredictable, so it is written in any case and counted without a branch.
      const other = intAt(nodes, i);
      setInt(list, count, other);
      count += i32(intAt(marks, other) !== stamp);
      setInt(marks, other, stamp);
    }
  }
  return count;
}

/** Hands each node's neighbours to the sinks. Each thread has a stamp, `nodeCount` marks, and a list one longer. */
export function listNeighbours(
  chunk: i32,
  chunks: i32,
  nodeCount: i32,
  starts: usize,
  cells: usize,
  blocks: usize,
  workspace: usize,
  sinks: usize,
): void {
  const sink = sinkOf(sinks, chunk);
  if (sink.isSkipped) return;
  const lastStamp = ownRoom(workspace, usize(nodeCount + 1) << 3);
  const marks = lastStamp + 4;
  const list = marks + (usize(nodeCount) << 2);
  const end = chunkStart(nodeCount, chunk + 1, chunks);
  let stamp = load<i32>(lastStamp);
  for (let node = chunkStart(nodeCount, chunk, chunks); node < end; node++) {
    const count = collect(node, starts, cells, blocks, marks, ++stamp, list);
    const first = sink.cursor;
    setInt(sink.lengths, node + 1, count);
    sink.cursor = first + count;
    if (first + count <= sink.limit) sortInto(sink.columns + (usize(first) << 2), list, count);
  }
  store<i32>(lastStamp, stamp);
}
