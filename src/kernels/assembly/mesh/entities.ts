// Equal edges or faces are found by dealing them into buckets by the leading bits of their highest vertex, and hashing
// within each bucket, which fits in cache however the mesh is numbered. An entry of a bucket is `stride` bytes: three or
// four vertices, descending, and then its slot.
import { intAt, setInt } from "../access";
import { chunkStart, ownRoom } from "../thread";

/** One kind of entity of a block's cells; mesh/entities.ts writes it. */
@unmanaged
export class Entities {
  nodes: usize;
  nodesPerCell: i32;
  cellCount: i32;
  /** `[entity][4]`: local vertices, padded with −1. */
  corners: usize;
  perCell: i32;
  firstSlot: i32;
}

/** The padding carries over. */
export function vertexAt(cell: usize, corners: usize, index: i32): i32 {
  const corner = intAt(corners, index);
  return intAt(cell, corner & ~(corner >> 31)) | (corner >> 31);
}

/** By a sorting network, since vertex numbers would make branches unpredictable. */
function sortedVertices(cell: usize, corners: usize): v128 {
  let v = i32x4.splat(inline.always(vertexAt(cell, corners, 0)));
  v = i32x4.replace_lane(v, 1, inline.always(vertexAt(cell, corners, 1)));
  v = i32x4.replace_lane(v, 2, inline.always(vertexAt(cell, corners, 2)));
  v = i32x4.replace_lane(v, 3, inline.always(vertexAt(cell, corners, 3)));
  let other = i32x4.shuffle(v, v, 1, 0, 3, 2);
  v = i32x4.shuffle(i32x4.max_s(v, other), i32x4.min_s(v, other), 0, 5, 2, 7);
  other = i32x4.shuffle(v, v, 2, 3, 0, 1);
  v = i32x4.shuffle(i32x4.max_s(v, other), i32x4.min_s(v, other), 0, 1, 6, 7);
  other = i32x4.shuffle(v, v, 0, 2, 1, 3);
  return i32x4.shuffle(i32x4.max_s(v, other), i32x4.min_s(v, other), 0, 1, 6, 7);
}

/** Advances this chunk's cursor of each entity's bucket, and writes an entry there unless `entries` is 0. */
export function dealEntities(
  chunk: i32,
  chunks: i32,
  description: usize,
  shift: i32,
  buckets: i32,
  cursorsOfChunks: usize,
  entries: usize,
  stride: usize,
): void {
  const block = changetype<Entities>(description);
  const cursors = cursorsOfChunks + (usize(chunk * buckets) << 2);
  const first = chunkStart(block.cellCount, chunk, chunks);
  const lastCorners = block.corners + (usize(block.perCell) << 4);
  let slot = block.firstSlot + first * block.perCell;
  for (let cell = first, end = chunkStart(block.cellCount, chunk + 1, chunks); cell < end; cell++) {
    const nodes = block.nodes + (usize(cell * block.nodesPerCell) << 2);
    for (let corners = block.corners; corners < lastCorners; corners += 16, slot++) {
      const vertices = inline.always(sortedVertices(nodes, corners));
      const bucket = i32x4.extract_lane(vertices, 0) >> shift;
      const cursor = intAt(cursors, bucket);
      setInt(cursors, bucket, cursor + 1);
      if (entries === 0) continue;
      v128.store(entries + usize(cursor) * stride, vertices);
      store<i32>(entries + usize(cursor + 1) * stride - 4, slot);
    }
  }
}

const MIXER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

function hashOf(vertices: v128): u32 {
  const mixed = u64(i64x2.extract_lane(vertices, 0)) * MIXER + u64(i64x2.extract_lane(vertices, 1));
  return u32(((mixed ^ (mixed >> 29)) * MIXER) >> 32);
}

/**
 * Finds for each slot the first with the same vertices. Each thread's table has eight times the size of the largest
 * bucket. It holds entries plus one, so that those of earlier buckets count as empty and it need not be cleared.
 */
export function matchBuckets(
  chunk: i32,
  chunks: i32,
  entries: usize,
  stride: usize,
  starts: usize,
  buckets: i32,
  tables: usize,
  tableLength: i32,
  first: usize,
): void {
  const table = ownRoom(tables, usize(tableLength) << 2);
  const mask = i32x4(-1, -1, -1, stride > 16 ? -1 : 0);
  const slots = entries + stride - 4;
  const last = chunkStart(buckets, chunk + 1, chunks);
  for (let bucket = chunkStart(buckets, chunk, chunks); bucket < last; bucket++) {
    const start = intAt(starts, bucket);
    const end = intAt(starts, bucket + 1);
    const shift = clz(end - start) - 2;
    for (let index = start; index < end; index++) {
      const vertices = v128.and(v128.load(entries + usize(index) * stride), mask);
      let place = inline.always(hashOf(vertices)) >> shift;
      let held: i32;
      for (; ; place = (place + 1) & (u32.MAX_VALUE >> shift)) {
        // A new entry takes the empty place without a branch, and then matches itself.
        held = intAt(table, place) - 1;
        held += (index - held) & ((held - start) >> 31);
        if (!v128.any_true(v128.xor(v128.and(v128.load(entries + usize(held) * stride), mask), vertices))) break;
      }
      setInt(table, place, held + 1);
      setInt(first, load<i32>(slots + usize(index) * stride), load<i32>(slots + usize(held) * stride));
    }
  }
}
