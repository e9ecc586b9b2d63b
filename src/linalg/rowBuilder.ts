// The records here are those of kernels/assembly/sparse/rowSum.ts.
import { Arena, addressOf } from "../kernels/arena.ts";
import { alone, call, TEAM_SIZE, teamRooms } from "../kernels/team.ts";
import type { SparseMatrix } from "./matrix.ts";

const RECORD_WORDS = 16;
const MOST_SAMPLES = 16;
/** A sample is this many times shorter than a chunk. */
const SAMPLE_RATIO = 16;
const MARGIN = 1.2;

type Shape = Pick<SparseMatrix, "rows" | "columns" | "blockSize">;

/** A `RowSum` for each thread, for rows of up to `longest` blocks among `columns`. */
export function rowSums(columns: number, longest: number, blockSize: number, arena: Arena): Uint8Array {
  const records = teamRooms(4 * RECORD_WORDS, arena);
  const places = Math.min(columns, longest) + 2;
  for (let thread = 0; thread < TEAM_SIZE; thread++) {
    const arrays = [arena.i32(columns), arena.i32(places), arena.f64(places * blockSize ** 2)];
    const start = addressOf(records) + call("roomStart", thread, 4 * RECORD_WORDS);
    new Int32Array(records.buffer, start, RECORD_WORDS).set([0, ...arrays.map(addressOf)]);
  }
  return records;
}

/** Runs a parallel kernel that hands rows to `sinks`. */
type Emitter = (chunks: number, sinks: Int32Array) => void;

/** Emits the chunks whose room is not negative, each into its room, and returns how many blocks each has. */
function emitInto(matrix: SparseMatrix, room: number[], emit: Emitter): number[] {
  using scratch = new Arena();
  const addresses = [matrix.rowStart, matrix.columnIndex, matrix.values].map(addressOf);
  const sinks = scratch.i32(room.length * RECORD_WORDS);
  let end = 0;
  const starts = room.map((blocks, chunk) => {
    const start = end;
    end += Math.max(0, blocks);
    sinks.set([start, end, Number(blocks < 0), ...addresses], chunk * RECORD_WORDS);
    return start;
  });
  emit(room.length, sinks);
  return starts.map((start, chunk) => sinks[chunk * RECORD_WORDS] - start);
}

/**
 * Builds a matrix of unknown size, as a rule in one pass: a few samples tell how much room to give each chunk, and
 * the gaps are closed afterwards. If a chunk overflows, the pass is repeated with the exact sizes.
 */
export function buildRows(
  { rows, columns, blockSize }: Shape,
  chunks: number,
  arena: Arena,
  emit: Emitter,
): SparseMatrix {
  const area = blockSize ** 2;
  const rowStart = arena.i32(rows + 1);
  const attempt = (room: number[]) => {
    const total = room.reduce((sum, blocks) => sum + Math.max(0, blocks), 0);
    const matrix = {
      rows,
      columns,
      blockSize,
      rowStart,
      columnIndex: arena.i32(total),
      values: arena.f64(total * area),
    };
    const sizes = emitInto(matrix, room, emit);
    const fits = sizes.every((size, chunk) => size <= Math.max(0, room[chunk]));
    if (!fits) arena.free(matrix.columnIndex, matrix.values);
    return { matrix, room, sizes, fits };
  };
  const stride = SAMPLE_RATIO * Math.ceil(chunks / MOST_SAMPLES) - 1;
  const samples = new Array(chunks * SAMPLE_RATIO).fill(-1).map((_, i) => (i % stride === stride >> 1 ? 0 : -1));
  // Waking the team would take longer than all of a small matrix.
  const sample = chunks > 1 ? attempt(samples) : alone(() => attempt(samples));
  const draft = attempt(new Array(chunks).fill(Math.ceil(MARGIN * SAMPLE_RATIO * Math.max(...sample.sizes))));
  const { matrix, room, sizes } = draft.fits ? draft : attempt(draft.sizes);
  let [from, to] = [0, 0];
  for (const [chunk, size] of sizes.entries()) {
    call("moveBlocks", blockSize, matrix.columnIndex, matrix.values, from, to, size);
    [from, to] = [from + room[chunk], to + size];
  }
  call("accumulateStarts", rows, rowStart);
  return { ...matrix, columnIndex: matrix.columnIndex.subarray(0, to), values: matrix.values.subarray(0, to * area) };
}
