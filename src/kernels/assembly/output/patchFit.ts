// A least-squares polynomial through the samples around a vertex. Its basis is made orthonormal on those samples, one
// product of earlier functions at a time, so that the size, stretch and direction of the cells do not matter.
//
// A thread's workspace is a table by columns: the basis functions, then the sampled values. Its rows are the samples and
// then the targets, each padded with zeros to an even count. Sums run over the samples; updates reach the targets too.
import { doubleAt, intAt, setDouble } from "../access";
import { chunkStart, ownRoom } from "../thread";
import { Slab, slotOf } from "./slab";

/** The least share of its norm that a coordinate, or a product, must keep beside the functions before it. */
const FLAT: f64 = 1e-7;
const DEPENDENT: f64 = 0.2;
/**
 * A point's leverage is the sum of the squared weights that the samples have in its value. These bound it, in units of
 * the samples' own mean leverage. A curved fit strays further, and on a coarse mesh is worse at a corner than the cell.
 */
const LINEAR_REACH: f64 = 12;
const CURVED_REACH: f64 = 3.5;
const CURVED_REACH_IN_3D: f64 = 2;

/** What is fitted; fem/recovery/fits.ts writes it. */
@unmanaged
class Fit {
  dimension: i32;
  points: usize;
  /** The number of basis functions and, for those past the linear ones, the two whose product each starts as. */
  terms: i32;
  factors: usize;
  width: i32;
  /** A row of samples is the position, the values and, if this is 1, a tag that must vary by less than 1 in a patch. */
  tags: i32;
  workspace: usize;
  workspaceBytes: usize;
}

function dot(a: usize, b: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) sum = f64x2.add(sum, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

function addScaled(to: usize, factor: f64, from: usize, bytes: usize): void {
  const factors = f64x2.splat(factor);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, f64x2.add(v128.load(to + at), f64x2.mul(factors, v128.load(from + at))));
  }
}

function multiply(to: usize, a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, f64x2.mul(v128.load(a + at), v128.load(b + at)));
}

function scale(column: usize, factor: f64, bytes: usize): void {
  const factors = f64x2.splat(factor);
  for (let at: usize = 0; at < bytes; at += 16) v128.store(column + at, f64x2.mul(factors, v128.load(column + at)));
}

/** The bytes of `rows` doubles, padded. */
function paddedBytes(rows: i32): usize {
  return usize((rows + 1) >> 1) << 4;
}

function countSamples(slab: Slab, centre: i32): i32 {
  let count = 0;
  for (let k = intAt(slab.starts, centre), end = intAt(slab.starts, centre + 1); k < end; k++) {
    count += intAt(slab.rowCounts, slotOf(slab, intAt(slab.around, k)));
  }
  return count;
}

/** Writes the constant and the coordinates about the origin into a row. */
function place(row: usize, column: usize, position: usize, origin: usize, dimension: i32): void {
  store<f64>(row, 1);
  for (let axis = 0; axis < dimension; axis++) {
    row += column;
    store<f64>(row, doubleAt(position, axis) - doubleAt(origin, axis));
  }
}

/** Fills the rows of the samples, and returns whether their tags agree. */
function gather(fit: Fit, slab: Slab, samples: usize, centre: i32, row: usize, column: usize): bool {
  const dimension = fit.dimension;
  const width = fit.width;
  const tags = fit.tags;
  const origin = fit.points + (usize(centre * dimension) << 3);
  const stride = usize(dimension + width + tags) << 3;
  const values = usize(fit.terms) * column;
  let low = Infinity;
  let high = -Infinity;
  for (let k = intAt(slab.starts, centre), end = intAt(slab.starts, centre + 1); k < end; k++) {
    const slot = slotOf(slab, intAt(slab.around, k));
    let sample = samples + usize(intAt(slab.firstRows, slot)) * stride;
    for (let left = intAt(slab.rowCounts, slot); left > 0; left--, sample += stride, row += 8) {
      inline.always(place(row, column, sample, origin, dimension));
      for (let j = 0, to = row + values; j < width; j++, to += column) store<f64>(to, doubleAt(sample, dimension + j));
      if (!tags) continue;
      low = min(low, doubleAt(sample, dimension + width));
      high = max(high, doubleAt(sample, dimension + width));
    }
  }
  return high - low < 1;
}

/** Modified Gram-Schmidt. Returns whether the samples determine every function. */
function orthonormalise(fit: Fit, table: usize, column: usize, sampled: usize): bool {
  for (let j = 0, own = table; j < fit.terms; j++, own += column) {
    const product = j - fit.dimension - 1;
    if (product >= 0) {
      const first = table + usize(intAt(fit.factors, 2 * product)) * column;
      multiply(own, first, table + usize(intAt(fit.factors, 2 * product + 1)) * column, column);
    }
    let removed: f64 = 0;
    for (let earlier = table; earlier < own; earlier += column) {
      const share = inline.always(dot(own, earlier, sampled));
      inline.always(addScaled(own, -share, earlier, column));
      removed += share * share;
    }
    const kept = inline.always(dot(own, own, sampled));
    const least = product < 0 ? FLAT : DEPENDENT;
    if (!(kept > least * least * (kept + removed))) return false;
    inline.always(scale(own, 1 / sqrt(kept), column));
  }
  return true;
}

function leverageAt(row: usize, column: usize, terms: i32): f64 {
  let sum: f64 = 0;
  for (let j = 0; j < terms; j++, row += column) sum += load<f64>(row) * load<f64>(row);
  return sum;
}

/** Puts the fitted values into the target rows of the value columns. */
function project(fit: Fit, table: usize, column: usize, sampled: usize): void {
  const end = table + usize(fit.terms) * column;
  for (let j = 0, values = end; j < fit.width; j++, values += column) {
    for (let at = sampled; at < column; at += 16) v128.store(values + at, f64x2.splat(0));
    for (let basis = table; basis < end; basis += column) {
      const share = inline.always(dot(values, basis, sampled));
      inline.always(addScaled(values + sampled, share, basis + sampled, column - sampled));
    }
  }
}

function fitPatch(fit: Fit, slab: Slab, samples: usize, targets: usize, count: i32, table: usize, fits: usize): void {
  const centre = intAt(targets, 0);
  const sampleCount = countSamples(slab, centre);
  const sampled = paddedBytes(sampleCount);
  const column = sampled + paddedBytes(count);
  const dimension = fit.dimension;
  const terms = fit.terms;
  for (let j = 0, at = table - 8; j < terms + fit.width; j++, at += column) {
    store<f64>(at + sampled, 0);
    store<f64>(at + column, 0);
  }
  if (!gather(fit, slab, samples, centre, table, column)) return;
  const origin = fit.points + (usize(centre * dimension) << 3);
  for (let k = 0; k < count; k++) {
    const position = fit.points + (usize(intAt(targets, k) * dimension) << 3);
    inline.always(place(table + sampled + (usize(k) << 3), column, position, origin, dimension));
  }
  if (!orthonormalise(fit, table, column, sampled)) return;
  const typical = f64(terms) / sampleCount;
  // A centre with more is not amid the samples, as happens in a thin curved layer.
  if (leverageAt(table + sampled, column, terms) > typical) return;
  const most = typical * (terms === dimension + 1 ? LINEAR_REACH : dimension < 3 ? CURVED_REACH : CURVED_REACH_IN_3D);
  project(fit, table, column, sampled);
  for (let k = 0, row = table + sampled; k < count; k++, row += 8, fits += usize(fit.width + 1) << 3) {
    const leverage = inline.always(leverageAt(row, column, terms));
    if (leverage > most) continue;
    store<f64>(fits, 1 / (leverage * leverage));
    for (let j = 0; j < fit.width; j++) setDouble(fits, j + 1, load<f64>(row + usize(terms + j) * column));
  }
}

/** Fills fits[target][weight, values...] for the slab's patches. The weight stays 0 where a fit is not to be trusted. */
export function fitPatches(
  chunk: i32,
  chunks: i32,
  description: usize,
  address: usize,
  patchCount: i32,
  samples: usize,
  fits: usize,
): void {
  const fit = changetype<Fit>(description);
  const slab = changetype<Slab>(address);
  const table = ownRoom(fit.workspace, fit.workspaceBytes);
  for (let k = chunkStart(patchCount, chunk, chunks), end = chunkStart(patchCount, chunk + 1, chunks); k < end; k++) {
    const first = intAt(slab.targetStarts, k);
    const count = intAt(slab.targetStarts, k + 1) - first;
    const targets = slab.targets + (usize(first) << 2);
    fitPatch(fit, slab, samples, targets, count, table, fits + (usize(first * (fit.width + 1)) << 3));
  }
}
