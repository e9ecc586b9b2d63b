// Building a matrix row by row: a row is summed in a `RowSum`, then handed to a `RowSink` (see linalg/rowBuilder.ts).
import { doubleAt, intAt, setDouble, setInt } from "../access";
import { ownRoom } from "../thread";
import { addBlockProduct, blockAt, copyBlock } from "./blocks";
import { sortInto } from "./sort";

/** A sparse row being summed. Between rows all its slots and values are zero. */
@unmanaged
export class RowSum {
  count: i32;
  /** For each column of the matrix, its place in `columns` and `values`, which count from 1; or 0. */
  slots: usize;
  columns: usize;
  values: usize;
}

@unmanaged
export class RowSink {
  /** Where this chunk's next block goes. It moves on past `limit`, but nothing more is written. */
  cursor: i32;
  limit: i32;
  isSkipped: i32;
  lengths: usize;
  columns: usize;
  values: usize;
}

const RECORD_BYTES = 64;

export function ownRowSum(records: usize): RowSum {
  return changetype<RowSum>(ownRoom(records, RECORD_BYTES));
}

export function sinkOf(records: usize, chunk: i32): RowSink {
  return changetype<RowSink>(records + usize(chunk * RECORD_BYTES));
}

/** The place of a column in the sum, which gains it if need be. */
export function slotFor(sum: RowSum, column: i32): i32 {
  let slot = intAt(sum.slots, column);
  if (slot === 0) {
    slot = ++sum.count;
    setInt(sum.slots, column, slot);
    setInt(sum.columns, slot, column);
  }
  return slot;
}

function addScalarRows(
  sum: RowSum,
  count: i32,
  rows: usize,
  factors: usize,
  starts: usize,
  columns: usize,
  values: usize,
): void {
  const slots = sum.slots;
  const sumColumns = sum.columns;
  const sumValues = sum.values;
  let next = sum.count + 1;
  for (let i = 0; i < count; i++) {
    const row = intAt(rows, i);
    const factor = doubleAt(factors, i);
    for (let k = intAt(starts, row), end = intAt(starts, row + 1); k < end; k++) {
      const column = intAt(columns, k);
      const slot = intAt(slots, column);
      const term = factor * doubleAt(values, k);
      if (slot !== 0) setDouble(sumValues, slot, doubleAt(sumValues, slot) + term);
      else {
        setInt(slots, column, next);
        setInt(sumColumns, next, column);
        setDouble(sumValues, next++, term);
      }
    }
  }
  sum.count = next - 1;
}

/** sum += Σᵢ factors[i] × (row rows[i] of the matrix). */
export function addRows(
  sum: RowSum,
  size: i32,
  count: i32,
  rows: usize,
  factors: usize,
  starts: usize,
  columns: usize,
  values: usize,
): void {
  if (size === 1) {
    addScalarRows(sum, count, rows, factors, starts, columns, values);
    return;
  }
  for (let i = 0; i < count; i++) {
    const row = intAt(rows, i);
    const factor = blockAt(factors, i, size);
    for (let k = intAt(starts, row), end = intAt(starts, row + 1); k < end; k++) {
      const slot = slotFor(sum, intAt(columns, k));
      const target = blockAt(sum.values, slot, size);
      inline.always(addBlockProduct(target, factor, blockAt(values, k, size), size));
    }
  }
}

export function clearRowSum(sum: RowSum, size: i32): void {
  const slots = sum.slots;
  const columns = sum.columns;
  const values = sum.values;
  const count = sum.count;
  for (let slot = 1; slot <= count; slot++) {
    setInt(slots, intAt(columns, slot), 0);
    setDouble(values, slot, 0);
  }
  if (size > 1) memory.fill(blockAt(values, 1, size), 0, blockAt(0, count, size));
  sum.count = 0;
}

/** Hands the row to the sink with its columns ascending, and clears it. */
export function emitRow(sink: RowSink, row: i32, sum: RowSum, size: i32): void {
  const count = sum.count;
  const at = sink.cursor;
  setInt(sink.lengths, row + 1, count);
  sink.cursor = at + count;
  if (at + count <= sink.limit) {
    sortInto(sink.columns + (usize(at) << 2), sum.columns + 4, count);
    for (let i = 0; i < count; i++) {
      const column = intAt(sink.columns, at + i);
      const from = blockAt(sum.values, intAt(sum.slots, column), size);
      const to = blockAt(sink.values, at + i, size);
      inline.always(copyBlock(to, from, size));
    }
  }
  clearRowSum(sum, size);
}
