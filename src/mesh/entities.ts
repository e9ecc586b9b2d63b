import { Arena } from "../kernels/arena.ts";
import { kernelRecord } from "../kernels/record.ts";
import { call, chunksFor, parallel, teamRooms } from "../kernels/team.ts";
import { type CellBlock, ENTITY_STRIDE } from "./types.ts";

/** The entities of one dimension, listed block by block, cell by cell; a shared one has a slot for each of its cells. */
export interface EntitySlots {
  /** The first slot of each block, and then the number of slots. */
  readonly starts: readonly number[];
  /** For each slot, the first that has the same vertices. */
  readonly first: Int32Array;
  /** A slot as a member of a group. */
  memberAt(slot: number): number;
}

const BUCKET_SIZE = 2048;
const SLOTS_PER_CHUNK = 100_000;
/** Each chunk that deals keeps a cursor for every bucket. */
const MOST_DEALERS = 8;

/** The kernels' record of some entities of a block's cells, given by their local vertices: four at most. */
export function entitiesRecord(
  { nodes, element, cellCount }: CellBlock,
  entities: readonly (readonly number[])[],
  firstSlot: number,
  arena: Arena,
): Int32Array {
  const corners = arena.i32From(entities.flatMap((vertices) => [...vertices, -1, -1, -1].slice(0, 4)));
  const nodesPerCell = element.nodes.length;
  return kernelRecord({ nodes, nodesPerCell, cellCount, corners, perCell: entities.length, firstSlot }, arena);
}

/** `dimension` is 2 at most. */
export function matchEntities(
  { blocks, pointCount }: { blocks: readonly CellBlock[]; pointCount: number },
  dimension: number,
  arena: Arena,
): EntitySlots {
  using scratch = new Arena();
  const entities = blocks.map(({ element }) => element.shape.entities[dimension]);
  const starts = [0];
  for (const [b, { cellCount }] of blocks.entries()) starts.push(starts[b] + cellCount * entities[b].length);
  const count = starts[blocks.length];
  const first = arena.i32(count);

  const stride = entities.flat().some((vertices) => vertices.length === 4) ? 20 : 16;
  const shift = Math.max(0, Math.ceil(Math.log2(pointCount / Math.ceil(count / BUCKET_SIZE))));
  const buckets = (pointCount >> shift) + 1;
  const dealers = Math.min(MOST_DEALERS, chunksFor(count, SLOTS_PER_CHUNK));
  const [cursors, bucketStarts] = [scratch.i32(blocks.length * dealers * buckets), scratch.i32(buckets + 1)];
  const records = blocks.map((block, b) => entitiesRecord(block, entities[b], starts[b], scratch));
  const deal = (entries: Uint8Array | 0) => {
    for (const [b, record] of records.entries())
      parallel(
        "dealEntities",
        dealers,
        record,
        shift,
        buckets,
        cursors.subarray(b * dealers * buckets),
        entries,
        stride,
      );
  };
  deal(0);
  call("placeColumns", blocks.length * dealers, buckets, cursors, bucketStarts);
  const entries = scratch.u8(count * stride);
  deal(entries);

  const tableLength = 8 * bucketStarts.reduce((most, end, i) => Math.max(most, end - (bucketStarts[i - 1] ?? 0)));
  const chunks = chunksFor(count, Math.max(SLOTS_PER_CHUNK, tableLength));
  const tables = teamRooms(4 * tableLength, scratch, chunks);
  parallel("matchBuckets", chunks, entries, stride, bucketStarts, buckets, tables, tableLength, first);

  const memberAt = (slot: number): number => {
    const b = starts.findLastIndex((start) => start <= slot);
    const [offset, perCell] = [slot - starts[b], entities[b].length];
    return (blocks[b].firstCell + Math.floor(offset / perCell)) * ENTITY_STRIDE + (offset % perCell);
  };
  return { starts, first, memberAt };
}
