// Passes over the nodes of a block's cells, which has `size` of them for each cell.
import { intAt, setInt } from "../access";
import { chunkStart } from "../thread";

/** A power of two. */
const CELLS_AHEAD = 64;

/**
 * Fetches the points of the next cells into the cache, if this one begins a run. A file's cells can name points from all
 * over, and reads that nothing waits for overlap.
 */
export function prefetchPoints(points: usize, dimension: i32, nodes: usize, size: i32, cell: i32, end: i32): void {
  if (cell & (CELLS_AHEAD - 1)) return;
  for (let at = size * cell, last = size * min(cell + CELLS_AHEAD, end); at < last; at++) {
    const point = points + (usize(intAt(nodes, at) * dimension) << 3);
    load<u8>(point);
    load<u8>(point, 16);
  }
}

/** Flags the points that are named. Sets `faults[chunk]` to the first place that names none, or to −1. */
export function flagUsedPoints(
  chunk: i32,
  chunks: i32,
  nodes: usize,
  length: i32,
  pointCount: i32,
  isUsed: usize,
  faults: usize,
): void {
  setInt(faults, chunk, -1);
  for (let at = chunkStart(length, chunk, chunks), end = chunkStart(length, chunk + 1, chunks); at < end; at++) {
    const node = intAt(nodes, at);
    if (u32(node) >= u32(pointCount)) {
      setInt(faults, chunk, at);
      return;
    }
    // A flag that is written again would pass from one core's cache to the other's.
    if (load<u8>(isUsed + node) === 0) store<u8>(isUsed + node, 1);
  }
}

/** Sets `faults[chunk]` to the first place whose node its cell has named before, or to −1. */
export function findRepeatedNode(chunk: i32, chunks: i32, nodes: usize, size: i32, count: i32, faults: usize): void {
  setInt(faults, chunk, -1);
  const end = size * chunkStart(count, chunk + 1, chunks);
  for (let start = size * chunkStart(count, chunk, chunks); start < end; start += size) {
    for (let at = start + 1; at < start + size; at++) {
      const node = intAt(nodes, at);
      for (let before = start; before < at; before++) {
        if (intAt(nodes, before) !== node) continue;
        setInt(faults, chunk, at);
        return;
      }
    }
  }
}
