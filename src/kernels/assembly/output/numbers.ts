// Numbers as text, exactly as JavaScript writes them. Each function writes at an address, and returns where it ended.
// It may spoil some bytes after that.
import { doubleAt, setInt } from "../access";
import { chunkStart } from "../thread";
import { decimalExponent, shortestDigits } from "./decimal";

const EIGHT_DIGITS: u64 = 100_000_000;
const MOST_PLAIN_DIGITS = 21;
const MOST_LEADING_ZEROS = 5;

function put(at: usize, character: string): usize {
  store<u8>(at, load<u16>(changetype<usize>(character)));
  return at + 1;
}

function inBothHalves(half: u32): u64 {
  return (u64(half) << 32) | u64(half);
}

/** The eight digits of a number under 10⁸, one a byte from the lowest, found by halving all groups of them at once. */
function eightDigits(value: u32): u64 {
  const fours = u64(value / 10_000) | (u64(value % 10_000) << 32);
  const hundreds = ((fours * 10_486) >> 20) & inBothHalves(0x7f);
  const twos = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((twos * 103) >> 10) & inBothHalves(0x0f000f);
  return tens | ((twos - 10 * tens) << 8);
}

function putEight(at: usize, digits: u64): usize {
  store<u64>(at, digits | inBothHalves(0x30303030));
  return at + 8;
}

function putZeros(at: usize, count: i32): usize {
  for (let i = 0; i < count; i++) put(at + i, "0");
  return at + count;
}

/** A number under 10⁸. */
function putWhole(at: usize, value: u32): usize {
  const digits = inline.always(eightDigits(value));
  const zeros = ctz(digits | (u64(1) << 56)) >> 3;
  return putEight(at, digits >> (zeros << 3)) - usize(zeros);
}

function putLong(at: usize, value: u64): usize {
  if (value < EIGHT_DIGITS) return putWhole(at, u32(value));
  const leading = value / EIGHT_DIGITS;
  return putEight(putLong(at, leading), inline.always(eightDigits(u32(value - leading * EIGHT_DIGITS))));
}

/** Moves the bytes from `first` to `end`, 24 at most, to a later place. */
function shiftDigits(first: usize, end: usize, by: i32): usize {
  const rest = load<u64>(first, 16);
  v128.store(first + by, v128.load(first));
  store<u64>(first + by, rest, 16);
  return end + by;
}

function putPositive(at: usize, value: f64, powers: usize): usize {
  if (value < f64(EIGHT_DIGITS) && value === floor(value)) return putWhole(at, u32(value));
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
  if (point >= count) return putZeros(end, point - count);
  if (point > 0) {
    end = shiftDigits(at + point, end, 1);
    put(at + point, ".");
  } else {
    end = shiftDigits(at, end, 2 - point);
    putZeros(put(put(at, "0"), "."), -point);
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
