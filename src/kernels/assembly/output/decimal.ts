// The shortest decimal that reads back as a given double, by Giulietti's method: the ends of the double's rounding
// interval are scaled by a power of ten, so that the interval holds at least one whole number and at most one ten.

/** The table starts with 10 to this power. An entry is the leading 128 bits, rounded up, the low word first. */
const LEAST_POWER = -292;

/** Of the last result of `shortestDigits`. Each thread has its own. */
export let decimalExponent = 0;

function highProduct(a: u64, b: u64): u64 {
  const inner = (a >> 32) * u64(u32(b)) + ((u64(u32(a)) * u64(u32(b))) >> 32);
  const outer = u64(u32(a)) * (b >> 32) + u64(u32(inner));
  return (a >> 32) * (b >> 32) + (inner >> 32) + (outer >> 32);
}

/** power · x / 2¹²⁸, made odd if it is not whole, so that comparisons with even numbers stay exact. */
function scaled(power: usize, x: u64): u64 {
  const carried = inline.always(highProduct(load<u64>(power), x));
  const fraction = load<u64>(power, 8) * x + carried;
  return (inline.always(highProduct(load<u64>(power, 8), x)) + u64(fraction < carried)) | u64(fraction > 1);
}

/** The digits of a positive, finite number, which may end in zeros. */
export function shortestDigits(value: f64, powers: usize): u64 {
  const bits = reinterpret<u64>(value);
  const biased = i32(bits >> 52);
  const fraction = (bits << 12) >> 12;
  const quarters = (fraction | (u64(biased > 0) << 52)) << 2;
  const binaryExponent = max(biased, 1) - 1075;
  // Below a power of two the doubles lie twice as close.
  const isLopsided = i32(fraction === 0 && biased > 1);
  // In fixed point: log₁₀ 2, log₁₀ 4/3 and log₂ 10.
  decimalExponent = (binaryExponent * 1262611 - isLopsided * 524031) >> 22;
  const shift = u64(binaryExponent + ((-decimalExponent * 1741647) >> 19) + 1);
  const power = powers + (usize(-decimalExponent - LEAST_POWER) << 4);

  // Reading rounds a tie to even, so only an even double owns the ends of its interval.
  const low = inline.always(scaled(power, (quarters - 2 + u64(isLopsided)) << shift)) + (fraction & 1);
  const high = inline.always(scaled(power, (quarters + 2) << shift)) - (fraction & 1);
  const middle = inline.always(scaled(power, quarters << shift));
  const below = middle >> 2;
  const tenBelow = 10 * (below / 10);
  // Which candidate lies in the interval is unpredictable, so the choice is made by arithmetic.
  const isNearerAbove = u64(middle + (below & 1) > 4 * below + 2);
  const nearest = below + (u64(low > 4 * below) | (u64(4 * (below + 1) <= high) & isNearerAbove));
  const hasTenBelow = u64(low <= 4 * tenBelow);
  const hasTen = u64(below >= 10) & (hasTenBelow | u64(4 * (tenBelow + 10) <= high));
  return nearest + hasTen * (tenBelow + 10 * (1 - hasTenBelow) - nearest);
}
