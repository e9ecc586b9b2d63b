import { Arena } from "../../kernels/arena.ts";
import { kernelRecord } from "../../kernels/record.ts";
import { call, chunksFor, parallel, teamRooms } from "../../kernels/team.ts";
import type { RowPositions, SparseMatrix } from "../matrix.ts";
import { chunksOf } from "../sparse.ts";

/** The nodes in a part that costs less as one dense front than split. */
const LEAF_SIZE = 8;
/** In a small matrix the splitting takes longer than the arithmetic, so its leaves hold this many unknowns. */
const SMALL_LEAF_UNKNOWNS = 24;
const MOST_SMALL_NODES = 4096;
const NODES_PER_CHUNK = 2048;
const DISTANCE_KEYS = 3;
/** By dimension, the normals of the planes tried as separators. With the distances they make groups of four keys. */
const DIRECTIONS = [
  [[1]],
  [
    [1, 0],
    [0, 1],
    [1, -1],
    [1, 1],
    [2, 1],
  ],
  [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, -1, 0],
    [1, 0, -1],
    [0, 1, -1],
    [1, 1, 0],
    [1, 0, 1],
    [0, 1, 1],
  ],
];

/** A binary tree of fronts in postorder. Each eliminates a separator, perhaps empty, or an unsplit part. */
export interface Dissection {
  /** The block rows in the order of elimination. */
  readonly order: Int32Array;
  /** Front f owns the places from `starts[f]` to `starts[f + 1]` of the order. */
  readonly starts: Int32Array;
  /** Each front's left child, or -1 for a leaf. Its right child is f − 1. */
  readonly lefts: Int32Array;
}

/** Orders the block rows by nested dissection. */
export function dissect(matrix: SparseMatrix, positions: RowPositions, arena: Arena): Dissection {
  const nodes = matrix.rows;
  const order = arena.i32(nodes);
  using scratch = new Arena();
  const directions = DIRECTIONS[positions.dimension - 1];
  const keyCount = directions.length + DISTANCE_KEYS;
  const graph = kernelRecord(
    {
      nodes,
      leafSize: Math.max(LEAF_SIZE, nodes > MOST_SMALL_NODES ? 0 : SMALL_LEAF_UNKNOWNS / matrix.blockSize),
      keyCount,
      starts: matrix.rowStart,
      neighbours: matrix.columnIndex,
      keys: scratch.f32(2 * keyCount * nodes),
      order,
      splits: scratch.i32(2 * nodes),
      labels: scratch.u8(nodes),
      separator: scratch.i32(nodes),
      queue: scratch.i32(nodes),
      mates: scratch.i32(nodes).fill(-1),
      origins: scratch.i32(nodes).fill(-1),
      histograms: teamRooms(call("histogramBytes"), scratch),
    },
    scratch,
  );
  const coordinates = scratch.f64From(positions.coordinates);
  call("projectNodes", graph, positions.dimension, coordinates, scratch.f64From(directions.flat()));
  call("measureDistances", graph);
  parallel("findReaches", chunksOf(matrix), graph);
  const chunks = chunksFor(nodes, NODES_PER_CHUNK);
  for (let parts = 1; parts <= chunks; parts *= 2) parallel("dissectLevel", parts, graph, 2 * parts > chunks);

  const [starts, lefts] = [scratch.i32(2 * nodes + 2), scratch.i32(2 * nodes + 1)];
  const fronts = call("listFronts", graph, starts, lefts);
  return {
    order,
    starts: arena.i32From(starts.subarray(0, fronts + 1)),
    lefts: arena.i32From(lefts.subarray(0, fronts)),
  };
}
