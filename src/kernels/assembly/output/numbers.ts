// Numbers as text, exactly as JavaScript writes them. Each function writes at an address, and returns where it ended.
import { doubleAt, setInt } from "../access";
import { chunkStart } from "../thread";
import { decimalExponent, shortestDigits } from "./decimal";

const BILLION: u64 = 1_000_000_000;
const MOST_PLAIN_DIGITS = 21;
const MOST_LEADING_ZEROS = 5;

function put(at: usize, character: string): usize {
  store<u8>(at, load<u16>(changetype<usize>(character)));
  return at + 1;
}

/** The last `count` digits. */
function putDigits(at: usize, value: u32, count: i32): usize {
  for (let i = count - 1; i >= 0; i--, value /= 10) store<u8>(at + i, 48 + (value % 10));
  return at + count;
}

function digitCount(value: u32): i32 {
  let count = 1;
  for (let bound: u64 = 10; bound <= u64(value); bound *= 10) count++;
  return count;
}

function putWhole(at: usize, value: u32): usize {
  return putDigits(at, value, digitCount(value));
}

function putLong(at: usize, value: u64): usize {
  if (value < BILLION) return putWhole(at, u32(value));
  return putDigits(putWhole(at, u32(value / BILLION)), u32(value % BILLION), 9);
}

/** Moves the bytes from `first` to `end`, 24 at most, to a later place. */
function shiftDigits(first: usize, end: usize, by: i32): usize {
  const rest = load<u64>(first, 16);
  v128.store(first + by, v128.load(first));
  store<u64>(first + by, rest, 16);
  return end + by;
}

function putPositive(at: usize, value: f64, powers: usize): usize {
  if (value < f64(BILLION) && value === floor(value)) return putWhole(at, u32(value));
  let end = putLong(at, shortestDigits(value, powers));
  // The value is 0.ddd × 10 to this.
  const point = i32(end - at) + decimalExponent;
  while (load<u8>(end - 1) === 48) end--;
  const count = i32(end - at);
  if (point > MOST_PLAIN_DIGITS || point < -MOST_LEADING_ZEROS) {
    if (count > 1) end = shiftDigits(at + 1, end, 1);
    put(at + 1, ".");
    return putWhole(put(put(end, "e"), point > 0 ? "+" : "-"), abs(point - 1));
  }
  if (point >= count) return putDigits(end, 0, point - count);
  if (point > 0) {
    end = shiftDigits(at + point, end, 1);
    put(at + point, ".");
  } else {
    end = shiftDigits(at, end, 2 - point);
    putDigits(put(put(at, "0"), "."), 0, -point);
  }
  return end;
}

/**
 * Writes a comma before each number or, given a `width`, before each row of them in brackets. A chunk has `room` bytes of
 * `text`. Its entry in `lengths` becomes the bytes that it wrote, or −1 if a number is not finite.
 */
export function writeNumbers(
  chunk: i32,
  chunks: i32,
  values: usize,
  count: i32,
  width: i32,
  powers: usize,
  text: usize,
  room: i32,
  lengths: usize,
): void {
  const start = text + usize(chunk * room);
  const step = max(width, 1);
  let at = start;
  setInt(lengths, chunk, -1);
  const end = step * chunkStart(count / step, chunk + 1, chunks);
  for (let row = step * chunkStart(count / step, chunk, chunks); row < end; row += step) {
    if (width > 0) at = put(at, ",");
    for (let i = 0; i < step; i++) {
      const value = doubleAt(values, row + i);
      if (!(abs(value) < Infinity)) return;
      at = put(at, width > 0 && i === 0 ? "[" : ",");
      put(at, "-");
      at = putPositive(at + usize(value < 0), abs(value), powers);
    }
    if (width > 0) at = put(at, "]");
  }
  setInt(lengths, chunk, i32(at - start));
}
