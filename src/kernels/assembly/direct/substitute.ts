// Solves with a factorisation, for one vector or four interleaved ones. A task is a range of fronts, given by its
// first and last. Going forward, tasks that run at the same time would add to the same rows of the fronts above
// them; each adds to a spill of its own instead, and the rows' owner collects the spills in a fixed order.
import { doubleAt, intAt, setDouble } from "../access";
import { clearDoubles, offsetBy, prefetch } from "../dense/columns";
import { substituteBackward, substituteForward } from "../dense/trapezoid";
import { substituteBackwardWide, substituteForwardWide } from "../dense/trapezoidWide";
import { chunkStart, ownRoom } from "../thread";
import { Factor, Front } from "./front";

/** Heads are fetched this much at a time: the processor does not foresee their short columns, read side by side. */
const BATCH_BYTES: usize = 262144;

@unmanaged
class Sweep {
  factor: Factor;
  /** The triangle to go forward with: the upper one solves with the transpose. */
  triangle: i32;
  /** 1 or 4. */
  width: i32;
  /** The right-hand side, and the solution; the same array if the matrix is symmetric. */
  forward: usize;
  backward: usize;
  /** A front's vector for each thread. */
  locals: usize;
  localBytes: usize;
  tasks: usize;
  taskCount: i32;
  /** For each unknown of a front above the subtrees, its row in a spill. */
  spillRowOf: usize;
  spills: usize;
  spillRows: i32;

  local(): usize {
    return ownRoom(this.locals, this.localBytes);
  }

  spill(task: i32): usize {
    return offsetBy(this.spills, task * this.spillRows * this.width);
  }
}

function copyWideRow(target: usize, i: i32, source: usize, j: i32): void {
  v128.store(offsetBy(target, 4 * i), v128.load(offsetBy(source, 4 * j)));
  v128.store(offsetBy(target, 4 * i), v128.load(offsetBy(source, 4 * j), 16), 16);
}

function addRow(width: i32, target: usize, i: i32, source: usize, j: i32): void {
  if (width === 1) setDouble(target, i, doubleAt(target, i) + doubleAt(source, j));
  else {
    const row = offsetBy(target, 4 * i);
    v128.store(row, f64x2.add(v128.load(row), v128.load(offsetBy(source, 4 * j))));
    v128.store(row, f64x2.add(v128.load(row, 16), v128.load(offsetBy(source, 4 * j), 16)), 16);
  }
}

function gather(width: i32, local: usize, vector: usize, unknowns: usize, first: i32, end: i32): void {
  if (width === 1) for (let i = first; i < end; i++) setDouble(local, i, doubleAt(vector, intAt(unknowns, i)));
  else for (let i = first; i < end; i++) copyWideRow(local, i, vector, intAt(unknowns, i));
}

function scatter(width: i32, local: usize, vector: usize, unknowns: usize, end: i32): void {
  if (width === 1) for (let i = 0; i < end; i++) setDouble(vector, intAt(unknowns, i), doubleAt(local, i));
  else for (let i = 0; i < end; i++) copyWideRow(vector, intAt(unknowns, i), local, i);
}

/** x = D⁻¹ x. */
function divideByPivots(factor: Factor, front: Front, width: i32, x: usize): void {
  if (width === 1 && front.pairs === 0) {
    for (let k = 0, pivots = front.pivots, size = front.size, diagonal = front.head; k < pivots; k++) {
      setDouble(x, k, doubleAt(x, k) / load<f64>(diagonal));
      diagonal = offsetBy(diagonal, size - k);
    }
    return;
  }
  for (let k = 0; k < front.pivots; k++) {
    const a = front.diagonal(k);
    const b = factor.coupling(front, k);
    if (b === 0) {
      for (let i = k * width; i < (k + 1) * width; i++) setDouble(x, i, doubleAt(x, i) / a);
      continue;
    }
    const c = front.diagonal(++k);
    for (let i = k * width; i < (k + 1) * width; i++) {
      const first = doubleAt(x, i - width);
      setDouble(x, i - width, (c * first - b * doubleAt(x, i)) / (a * c - b * b));
      setDouble(x, i, (a * doubleAt(x, i) - b * first) / (a * c - b * b));
    }
  }
}

function collectSpills(sweep: Sweep, index: i32): void {
  const width = sweep.width;
  const first = sweep.factor.firstUnknown(index);
  const length = (sweep.factor.firstUnknown(index + 1) - first) * width;
  const target = offsetBy(sweep.forward, first * width);
  for (let task = 0; task < sweep.taskCount && length > 0; task++) {
    const spill = offsetBy(sweep.spill(task), intAt(sweep.spillRowOf, first) * width);
    for (let i = 0; i < length; i++) setDouble(target, i, doubleAt(target, i) + doubleAt(spill, i));
    clearDoubles(spill, length);
  }
}

function forwardFront(sweep: Sweep, front: Front, spill: usize, firstSpilled: i32): void {
  const width = sweep.width;
  const x = sweep.local();
  const vector = sweep.forward;
  const unknowns = front.unknowns(sweep.triangle);
  const borderSize = front.size - front.candidates;
  const updates = offsetBy(x, front.candidates * width);
  gather(width, x, vector, unknowns, 0, front.candidates);
  inline.always(clearDoubles(updates, (borderSize + 1) * width));
  if (width === 1) substituteForward(front.trapezoid(sweep.triangle), front.size, front.pivots, x);
  else substituteForwardWide(front.trapezoid(sweep.triangle), front.size, front.pivots, x);
  divideByPivots(sweep.factor, front, width, x);
  scatter(width, x, vector, unknowns, front.candidates);
  for (let i = 0, border = front.border; i < borderSize; i++) {
    const unknown = intAt(border, i);
    if (unknown < firstSpilled) inline.always(addRow(width, vector, unknown, updates, i));
    else addRow(width, spill, intAt(sweep.spillRowOf, unknown), updates, i);
  }
}

function backwardFront(sweep: Sweep, front: Front): void {
  const width = sweep.width;
  const x = sweep.local();
  const triangle = sweep.triangle ^ 1;
  const vector = sweep.backward;
  const candidates = front.candidates;
  gather(width, x, sweep.forward, front.unknowns(sweep.triangle), 0, front.pivots);
  gather(width, x, vector, front.unknowns(triangle), front.pivots, candidates);
  gather(width, offsetBy(x, candidates * width), vector, front.border, 0, front.size - candidates);
  if (width === 1) substituteBackward(front.trapezoid(triangle), front.size, front.pivots, x);
  else substituteBackwardWide(front.trapezoid(triangle), front.size, front.pivots, x);
  scatter(width, x, vector, front.unknowns(triangle), front.pivots);
}

/** Prefetches the heads of as many fronts as fit a batch, from `index` toward `stop`, and returns the next front. */
function fetchBatch(factor: Factor, index: i32, stop: i32, step: i32): i32 {
  let start = factor.front(index).rows;
  let end = factor.front(index).scratch;
  for (index += step; index !== stop; index += step) {
    const front = factor.front(index);
    if (max(end, front.scratch) - min(start, front.rows) > BATCH_BYTES) break;
    start = min(start, front.rows);
    end = max(end, front.scratch);
  }
  if (end - start <= 2 * BATCH_BYTES) prefetch(start, end);
  return index;
}

export function sweepForward(chunk: i32, _: i32, address: usize, firstTask: i32): void {
  const sweep = changetype<Sweep>(address);
  const factor = sweep.factor;
  const task = firstTask + chunk;
  const stop = intAt(sweep.tasks, 2 * task + 1) + 1;
  if (firstTask > 0) collectSpills(sweep, stop - 1);
  for (let index = intAt(sweep.tasks, 2 * task), fetched = index; index < stop; index++) {
    if (index === fetched) fetched = fetchBatch(factor, index, stop, 1);
    forwardFront(sweep, factor.front(index), sweep.spill(task), factor.firstUnknown(stop));
  }
}

export function sweepBackward(chunk: i32, _: i32, address: usize, firstTask: i32): void {
  const sweep = changetype<Sweep>(address);
  const task = firstTask + chunk;
  const stop = intAt(sweep.tasks, 2 * task) - 1;
  for (let index = intAt(sweep.tasks, 2 * task + 1), fetched = index; index > stop; index--) {
    if (index === fetched) fetched = fetchBatch(sweep.factor, index, stop, -1);
    backwardFront(sweep, sweep.factor.front(index));
  }
}

/** Moves `count` vectors into the sweep's order and layout, or back if `isReturning`, multiplying by `factors`. */
export function transferVectors(
  chunk: i32,
  chunks: i32,
  address: usize,
  vectors: usize,
  count: i32,
  factors: usize,
  isReturning: bool,
): void {
  const sweep = changetype<Sweep>(address);
  const size = sweep.factor.blockSize;
  const length = sweep.factor.unknowns;
  const places = sweep.factor.places;
  const width = sweep.width;
  const first = chunkStart(length / size, chunk, chunks);
  const end = chunkStart(length / size, chunk + 1, chunks);
  const lanes = isReturning ? count : width;
  for (let v = 0; v < lanes; v++) {
    // Spare lanes repeat the last vector, which keeps them finite.
    const vector = offsetBy(vectors, min(v, count - 1) * length);
    for (let c = 0; c < size; c++) {
      const inner = offsetBy(isReturning ? sweep.backward : sweep.forward, c * width + v);
      for (let node = first; node < end; node++) {
        const row = node * size + c;
        const entry = offsetBy(inner, intAt(places, node) * size * width);
        if (isReturning) setDouble(vector, row, doubleAt(factors, row) * load<f64>(entry));
        else store<f64>(entry, doubleAt(factors, row) * doubleAt(vector, row));
      }
    }
  }
}
