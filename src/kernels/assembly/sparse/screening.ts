// What the solvers learn from the rows of a system matrix before they start.
import { doubleAt, intAt, setDouble, setInt } from "../access";
import { chunkStart } from "../thread";
import { blockAt, copyBlock } from "./blocks";

/** A diagonal that has cancelled to less than this share of its row's couplings does not measure the row. */
const CANCELLED = 1e-3;
/** Relaxation alone settles an unknown whose couplings are less than this share of its diagonal. */
const DECOUPLED = 0.05;
const ROUNDING = 1e-15;

function measure(
  first: i32,
  last: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  span: i32,
  magnitudes: usize,
  coupled: usize,
): void {
  for (let row = first; row < last; row++) {
    for (let i = 0; i < size; i++) {
      let diagonal = 0.0;
      let total = 0.0;
      for (let k = intAt(starts, row), end = intAt(starts, row + 1); k < end; k++) {
        const column = intAt(columns, k);
        if (span > 1 && (column - row) % span !== 0) continue;
        const value = abs(doubleAt(values, (k * size + i) * size + i));
        total += value;
        if (column === row) diagonal = value;
      }
      const magnitude = max(diagonal, CANCELLED * total);
      setDouble(magnitudes, row * size + i, total === 0 ? 1 : magnitude);
      store<u8>(coupled + usize(row * size + i), total - diagonal > DECOUPLED * diagonal);
    }
  }
}

/**
 * A positive magnitude for each unknown, as a rule |aᵢᵢ|, and whether it is coupled to others; a fixed or penalised
 * one is not. Only like components of nodes of `span` block rows are compared, since others may differ in units.
 */
export function measureRows(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  span: i32,
  magnitudes: usize,
  coupled: usize,
): void {
  const first = chunkStart(rows, chunk, chunks);
  const last = chunkStart(rows, chunk + 1, chunks);
  if (size === 1) inline.always(measure(first, last, 1, starts, columns, values, 1, magnitudes, coupled));
  else measure(first, last, size, starts, columns, values, span, magnitudes, coupled);
}

/** Whether a block is on the diagonal or more than the rounding of it. */
function matters(row: i32, column: i32, block: usize, size: i32, magnitudes: usize): bool {
  if (size === 1) {
    const value = abs(load<f64>(block));
    return (
      value > ROUNDING * doubleAt(magnitudes, row) || value > ROUNDING * doubleAt(magnitudes, column) || row === column
    );
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const scale = min(doubleAt(magnitudes, row * size + i), doubleAt(magnitudes, column * size + j));
      if (abs(doubleAt(block, i * size + j)) > ROUNDING * scale) return true;
    }
  }
  return row === column;
}

function countInRows(
  first: i32,
  last: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  magnitudes: usize,
  lengths: usize,
): void {
  for (let row = first; row < last; row++) {
    let count = 0;
    for (let k = intAt(starts, row), end = intAt(starts, row + 1); k < end; k++) {
      count += i32(inline.always(matters(row, intAt(columns, k), blockAt(values, k, size), size, magnitudes)));
    }
    setInt(lengths, row + 1, count);
  }
}

export function countNonzeros(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  magnitudes: usize,
  lengths: usize,
): void {
  const first = chunkStart(rows, chunk, chunks);
  const last = chunkStart(rows, chunk + 1, chunks);
  if (size === 1) inline.always(countInRows(first, last, 1, starts, columns, values, magnitudes, lengths));
  else countInRows(first, last, size, starts, columns, values, magnitudes, lengths);
}

function copyInRows(
  first: i32,
  last: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  magnitudes: usize,
  newColumns: usize,
  newValues: usize,
  to: i32,
): void {
  for (let row = first; row < last; row++) {
    for (let k = intAt(starts, row), end = intAt(starts, row + 1); k < end; k++) {
      const column = intAt(columns, k);
      const block = blockAt(values, k, size);
      if (!inline.always(matters(row, column, block, size, magnitudes))) continue;
      setInt(newColumns, to, column);
      inline.always(copyBlock(blockAt(newValues, to, size), block, size));
      to++;
    }
  }
}

export function copyNonzeros(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  magnitudes: usize,
  newStarts: usize,
  newColumns: usize,
  newValues: usize,
): void {
  const first = chunkStart(rows, chunk, chunks);
  const last = chunkStart(rows, chunk + 1, chunks);
  const to = intAt(newStarts, first);
  if (size === 1)
    inline.always(copyInRows(first, last, 1, starts, columns, values, magnitudes, newColumns, newValues, to));
  else copyInRows(first, last, size, starts, columns, values, magnitudes, newColumns, newValues, to);
}

/** For each block row, the sum of the squares of S A S outside its diagonal block, where S = `scales`. */
export function measureBonds(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  scales: usize,
  bonds: usize,
): void {
  for (let row = chunkStart(rows, chunk, chunks), last = chunkStart(rows, chunk + 1, chunks); row < last; row++) {
    const bond =
      size === 1
        ? inline.always(bondOf(row, 1, starts, columns, values, scales))
        : bondOf(row, size, starts, columns, values, scales);
    setDouble(bonds, row, bond);
  }
}

function bondOf(row: i32, size: i32, starts: usize, columns: usize, values: usize, scales: usize): f64 {
  let sum = 0.0;
  for (let k = intAt(starts, row), end = intAt(starts, row + 1); k < end; k++) {
    const column = intAt(columns, k);
    for (let i = 0; i < size && column !== row; i++) {
      for (let j = 0; j < size; j++) {
        const entry =
          doubleAt(values, (k * size + i) * size + j) *
          doubleAt(scales, row * size + i) *
          doubleAt(scales, column * size + j);
        sum += entry * entry;
      }
    }
  }
  return sum;
}
