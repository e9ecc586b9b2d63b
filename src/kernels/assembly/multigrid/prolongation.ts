// Smoothed aggregation: P = (I - ω D⁻¹ A) T, where T carries the near-null space B on each aggregate.
// A row of P reaches only the aggregates of its strong neighbours. Any other neighbour counts as if the row's own
// aggregate extended to it, which keeps P sparse across weak directions and still reproduces B.
import { doubleAt, intAt, setDouble } from "../access";
import { addBlockProduct, blockAt, clearBlock } from "../sparse/blocks";
import { findBlock } from "../sparse/entries";
import { emitRow, ownRowSum, sinkOf, slotFor } from "../sparse/rowSum";
import { chunkStart, ownRoom } from "../thread";

/** For B = 1. */
export function smoothScalarAggregates(
  chunk: i32,
  chunks: i32,
  rows: i32,
  starts: usize,
  columns: usize,
  values: usize,
  grades: usize,
  aggregates: usize,
  inverses: usize,
  omega: f64,
  sums: usize,
  sinks: usize,
): void {
  const sink = sinkOf(sinks, chunk);
  if (sink.isSkipped) return;
  const sum = ownRowSum(sums);
  const slots = sum.slots;
  const sumValues = sum.values;
  for (let row = chunkStart(rows, chunk, chunks), last = chunkStart(rows, chunk + 1, chunks); row < last; row++) {
    const own = intAt(aggregates, row);
    if (own >= 0) {
      const end = intAt(starts, row + 1);
      setDouble(sumValues, slotFor(sum, own), 1);
      for (let k = intAt(starts, row); k < end; k++) {
        const aggregate = intAt(aggregates, intAt(columns, k));
        if (load<u8>(grades + usize(k)) && aggregate >= 0) slotFor(sum, aggregate);
      }
      const factor = -omega * doubleAt(inverses, row);
      for (let k = intAt(starts, row); k < end; k++) {
        const aggregate = intAt(aggregates, intAt(columns, k));
        if (aggregate < 0) continue;
        const slot = max(1, intAt(slots, aggregate));
        setDouble(sumValues, slot, doubleAt(sumValues, slot) + factor * doubleAt(values, k));
      }
    }
    emitRow(sink, row, sum, 1);
  }
}

function reachAggregate(sums: usize, aggregate: i32, coarseSpan: i32): void {
  for (let s = 0; s < coarseSpan; s++) slotFor(ownRowSum(sums), aggregate * coarseSpan + s);
}

/** Turns the sums Σ A B of a row into (B - ω D⁻¹ Σ A B) C, where only the row's own aggregate, the first, has the B. */
function finishModeRow(
  sums: usize,
  size: i32,
  span: i32,
  inverse: usize,
  omega: f64,
  own: usize,
  combinations: usize,
  work: usize,
): void {
  const sum = ownRowSum(sums);
  const doubles = span * size * size;
  for (let slot = 1; slot <= sum.count; slot += span) {
    const blocks = blockAt(sum.values, slot, size);
    for (let i = 0; i < doubles; i++) {
      setDouble(work, i, slot === 1 ? doubleAt(own, i) : 0);
      setDouble(blocks, i, -omega * doubleAt(blocks, i));
    }
    for (let s = 0; s < span; s++) addBlockProduct(blockAt(work, s, size), inverse, blockAt(blocks, s, size), size);
    for (let s = 0; s < span; s++) {
      clearBlock(blockAt(blocks, s, size), size);
      for (let t = 0; t < span; t++) {
        const combination = blockAt(combinations, intAt(sum.columns, slot + t) * span + s, size);
        addBlockProduct(blockAt(blocks, s, size), blockAt(work, t, size), combination, size);
      }
    }
  }
}

/** For the B and C of modes.ts. B is zero on uncoupled unknowns. `work` has a block row of B for each thread. */
export function smoothModeAggregates(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  span: i32,
  grades: usize,
  aggregates: usize,
  inverses: usize,
  omega: f64,
  coarseSpan: i32,
  modes: usize,
  combinations: usize,
  work: usize,
  sums: usize,
  sinks: usize,
): void {
  const sink = sinkOf(sinks, chunk);
  if (sink.isSkipped) return;
  const sum = ownRowSum(sums);
  const ownWork = ownRoom(work, 512);
  for (let row = chunkStart(rows, chunk, chunks), last = chunkStart(rows, chunk + 1, chunks); row < last; row++) {
    if (intAt(aggregates, row) >= 0) {
      reachAggregate(sums, intAt(aggregates, row), coarseSpan);
      const leader = row - (row % span);
      for (let k = intAt(starts, leader), end = intAt(starts, leader + 1); k < end; k += span) {
        const aggregate = intAt(aggregates, intAt(columns, k));
        if (load<u8>(grades + usize(k)) && aggregate >= 0) reachAggregate(sums, aggregate, coarseSpan);
      }
      for (let k = intAt(starts, row), end = intAt(starts, row + 1); k < end; k++) {
        const column = intAt(columns, k);
        const aggregate = intAt(aggregates, column);
        if (aggregate < 0) continue;
        const target = blockAt(sum.values, max(1, intAt(sum.slots, aggregate * coarseSpan)), size);
        for (let s = 0; s < coarseSpan; s++) {
          addBlockProduct(
            blockAt(target, s, size),
            blockAt(values, k, size),
            blockAt(modes, column * coarseSpan + s, size),
            size,
          );
        }
      }
      const own = blockAt(modes, row * coarseSpan, size);
      finishModeRow(sums, size, coarseSpan, blockAt(inverses, row, size), omega, own, combinations, ownWork);
    }
    emitRow(sink, row, sum, size);
  }
}

/** Spreads a scalar interpolation from the vertices over the components, leaving out uncoupled unknowns. */
export function spreadInterpolation(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  columns: usize,
  weights: usize,
  vertexRows: usize,
  coupled: usize,
  values: usize,
): void {
  for (let row = chunkStart(rows, chunk, chunks), last = chunkStart(rows, chunk + 1, chunks); row < last; row++) {
    for (let k = intAt(starts, row), end = intAt(starts, row + 1); k < end; k++) {
      const vertexRow = intAt(vertexRows, intAt(columns, k));
      for (let i = 0; i < size; i++) {
        const isLive = load<u8>(coupled + usize(row * size + i)) & load<u8>(coupled + usize(vertexRow * size + i));
        if (isLive) setDouble(blockAt(values, k, size), i * size + i, doubleAt(weights, k));
      }
    }
  }
}

/** Gives a unit diagonal to the coarse unknowns that nothing is interpolated from. */
export function fillEmptyDiagonal(
  chunk: i32,
  chunks: i32,
  rows: i32,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
): void {
  for (let row = chunkStart(rows, chunk, chunks), last = chunkStart(rows, chunk + 1, chunks); row < last; row++) {
    const block = blockAt(values, findBlock(starts, columns, row, row), size);
    for (let i = 0; i < size * size; i += size + 1) if (doubleAt(block, i) === 0) setDouble(block, i, 1);
  }
}
