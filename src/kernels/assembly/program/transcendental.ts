// exp, sin and cos of two doubles at once, to within a few roundings. Arguments that are too large take the scalar route.
import { addProduct } from "../dense/columns";

/** Adding this rounds to a whole number, and leaves that in the low bits. */
const ROUNDER: f64 = 6755399441055744;
// ln 2 and π/2 in parts, of which all but the last multiply exactly.
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
const HALF_PI_HIGH: f64 = 1.5707963267341256;
const HALF_PI_MIDDLE: f64 = 6.077100506303966e-11;
const HALF_PI_LOW: f64 = 2.0222662487959506e-21;
const LARGEST_EXPONENT: f64 = 700;
const LARGEST_ANGLE: f64 = 1e5;

function isWithin(x: v128, bound: f64): bool {
  return i64x2.all_true(f64x2.lt(f64x2.abs(x), f64x2.splat(bound)));
}

/** a·x + b */
function line(a: f64, x: v128, b: v128): v128 {
  return addProduct(b, f64x2.splat(a), x);
}

/** One step of Horner's scheme, for two terms: c₀ + c₁x + x²·rest. */
function twoTerms(c0: f64, c1: f64, x: v128, square: v128, rest: v128): v128 {
  return addProduct(line(c1, x, f64x2.splat(c0)), square, rest);
}

/** eˣ = 2ᵏ eʳ with |r| ≤ ½ ln 2, where the Taylor series to r¹³ is exact. */
export function exponential(x: v128): v128 {
  if (!isWithin(x, LARGEST_EXPONENT)) {
    return f64x2(Math.exp(f64x2.extract_lane(x, 0)), Math.exp(f64x2.extract_lane(x, 1)));
  }
  const shifted = line(Math.LOG2E, x, f64x2.splat(ROUNDER));
  const k = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = line(-LN2_LOW, k, line(-LN2_HIGH, k, x));
  const square = f64x2.mul(r, r);
  let tail = line(1.0 / 6227020800, r, f64x2.splat(1.0 / 479001600));
  tail = inline.always(twoTerms(1.0 / 3628800, 1.0 / 39916800, r, square, tail));
  tail = inline.always(twoTerms(1.0 / 40320, 1.0 / 362880, r, square, tail));
  tail = inline.always(twoTerms(1.0 / 720, 1.0 / 5040, r, square, tail));
  tail = inline.always(twoTerms(1.0 / 24, 1.0 / 120, r, square, tail));
  tail = inline.always(twoTerms(1.0 / 2, 1.0 / 6, r, square, tail));
  const series = f64x2.add(f64x2.splat(1), f64x2.add(r, f64x2.mul(square, tail)));
  return i64x2.add(series, i64x2.shl(shifted, 52));
}

/** sin(x + quarters·π/2), from the Taylor series of the sine or the cosine of the remainder r, with |r| ≤ π/4. */
export function sine(x: v128, quarters: i32): v128 {
  if (!isWithin(x, LARGEST_ANGLE)) {
    const a = f64x2.extract_lane(x, 0);
    const b = f64x2.extract_lane(x, 1);
    return quarters ? f64x2(Math.cos(a), Math.cos(b)) : f64x2(Math.sin(a), Math.sin(b));
  }
  const shifted = line(2 / Math.PI, x, f64x2.splat(ROUNDER));
  const k = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = line(-HALF_PI_LOW, k, line(-HALF_PI_MIDDLE, k, line(-HALF_PI_HIGH, k, x)));
  const s = f64x2.mul(r, r);
  const square = f64x2.mul(s, s);
  let odd = line(1.0 / 355687428096000, s, f64x2.splat(-1.0 / 1307674368000));
  odd = inline.always(twoTerms(-1.0 / 39916800, 1.0 / 6227020800, s, square, odd));
  odd = inline.always(twoTerms(-1.0 / 5040, 1.0 / 362880, s, square, odd));
  odd = inline.always(twoTerms(-1.0 / 6, 1.0 / 120, s, square, odd));
  let even = line(1.0 / 20922789888000, s, f64x2.splat(-1.0 / 87178291200));
  even = inline.always(twoTerms(-1.0 / 3628800, 1.0 / 479001600, s, square, even));
  even = inline.always(twoTerms(-1.0 / 720, 1.0 / 40320, s, square, even));
  even = inline.always(twoTerms(-1.0 / 2, 1.0 / 24, s, square, even));
  const sin = f64x2.add(r, f64x2.mul(f64x2.mul(r, s), odd));
  const cos = f64x2.add(f64x2.splat(1), f64x2.mul(s, even));
  // Of the number of quarter turns, the lowest bit picks the series and the next one the sign.
  const turns = i64x2.add(shifted, i64x2.splat(quarters));
  const value = v128.bitselect(cos, sin, i64x2.neg(v128.and(turns, i64x2.splat(1))));
  return v128.xor(value, i64x2.shl(i64x2.shr_u(turns, 1), 63));
}
