// Loops over runs of doubles.
import { doubleAt, setDouble } from "../access";

export function offsetBy(array: usize, doubles: i32): usize {
  return array + (usize(doubles) << 3);
}

/** sum + a b, with one rounding where the processor can. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.relaxed_madd(a, b, sum);
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** A bulk fill would leave WebAssembly, which costs more than a short run does. */
export function clearDoubles(array: usize, count: i32): void {
  const end = offsetBy(array, count & ~1);
  for (let at = array; at < end; at += 16) v128.store(at, f64x2.splat(0));
  if (count & 1) store<f64>(end, 0);
}

/** yᵢ = a xᵢ for first ≤ i < end. */
export function copyScaled(y: usize, a: f64, x: usize, first: i32, end: i32): void {
  const factor = f64x2.splat(a);
  let i = first;
  for (; i + 1 < end; i += 2) v128.store(offsetBy(y, i), f64x2.mul(factor, v128.load(offsetBy(x, i))));
  if (i < end) setDouble(y, i, a * doubleAt(x, i));
}

/** The largest |xᵢ| for first ≤ i < end, or 0. */
export function largestMagnitude(x: usize, first: i32, end: i32): f64 {
  let largest = f64x2.splat((end - first) & 1 && end > first ? abs(doubleAt(x, end - 1)) : 0);
  for (let i = first; i + 1 < end; i += 2) largest = f64x2.pmax(largest, f64x2.abs(v128.load(offsetBy(x, i))));
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** WebAssembly cannot prefetch, but reads that nothing waits for overlap, and so fill the cache at full bandwidth. */
export function prefetch(start: usize, end: usize): void {
  for (let at = start; at < end; at += 256) {
    load<u8>(at);
    load<u8>(at, 64);
    load<u8>(at, 128);
    load<u8>(at, 192);
  }
}
