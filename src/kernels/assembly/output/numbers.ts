// Numbers as text, exactly as JavaScript writes them. Each function writes at an address, and returns where it ended.
// It may spoil some bytes after that.
import { doubleAt, setInt } from "../access";
import { chunkStart } from "../thread";
import { decimalExponent, shortestDigits } from "./decimal";

const EIGHT_DIGITS: u64 = 100_000_000;
const SIXTEEN_DIGITS: u64 = EIGHT_DIGITS * EIGHT_DIGITS;
/** As many as a double can need. */
const DIGITS = 17;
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

/** A number under 10⁸. */
function putWhole(at: usize, value: u32): usize {
  const digits = inline.always(eightDigits(value));
  const zeros = ctz(digits | (u64(1) << 56)) >> 3;
  return putEight(at, digits >> (zeros << 3)) - usize(zeros);
}

/** All seventeen digits: the first, and two groups of eight. */
function putDigits(at: usize, first: u32, middle: u64, last: u64): void {
  store<u8>(at, 48 + first);
  putEight(putEight(at + 1, middle), last);
}

function putPositive(at: usize, value: f64, powers: usize): usize {
  if (value < f64(EIGHT_DIGITS) && value === floor(value)) return putWhole(at, u32(value));
  let digits = inline.always(shortestDigits(value, powers));
  // The value is 0.ddd × 10 to this.
  let point = DIGITS + decimalExponent - i32(digits < SIXTEEN_DIGITS);
  // Only a subnormal number lacks more than one digit.
  for (digits *= 1 + 9 * u64(digits < SIXTEEN_DIGITS); digits < SIXTEEN_DIGITS; point--) digits *= 10;
  const leading = u32(digits / EIGHT_DIGITS);
  const first = leading / u32(EIGHT_DIGITS);
  const middle = inline.always(eightDigits(leading - first * u32(EIGHT_DIGITS)));
  const last = inline.always(eightDigits(u32(digits - leading * EIGHT_DIGITS)));
  const count = DIGITS - i32(last !== 0 ? clz(last) >> 3 : 8 + (clz(middle) >> 3));
  if (point <= 0 && point >= -MOST_LEADING_ZEROS) {
    putEight(at, 0);
    put(at + 1, ".");
    inline.always(putDigits(at + 2 - point, first, middle, last));
    return at + 2 - point + count;
  }
  if (point >= count && point <= MOST_PLAIN_DIGITS) {
    inline.always(putDigits(at, first, middle, last));
    putEight(at + DIGITS, 0);
    return at + point;
  }
  const isPlain = point > 0 && point < count;
  const whole = isPlain ? point : 1;
  inline.always(putDigits(at + 1, first, middle, last));
  for (let i = 0; i < whole; i++) store<u8>(at + i, load<u8>(at + i, 1));
  put(at + whole, ".");
  const end = at + count + usize(count > 1);
  return isPlain ? end : putWhole(put(put(end, "e"), point > 0 ? "+" : "-"), abs(point - 1));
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
