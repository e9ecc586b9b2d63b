import { Arena } from "../kernels/arena.ts";
import { chunksFor, parallel } from "../kernels/team.ts";

const [LEAST_POWER, GREATEST_POWER] = [-292, 324];
/** Numbers that are held as text at a time. */
const RUN = 65_536;
const GRAIN = 8192;
/** The longest number, with a comma and brackets. */
const NUMBER_BYTES = 28;
/** The kernel moves digits by whole vectors. */
const SPARE_BYTES = 64;

/** The table of kernels/assembly/output/decimal.ts. */
function powersOfTen(): Uint8Array {
  const words = new BigUint64Array(2 * (GREATEST_POWER - LEAST_POWER + 1));
  for (let power = LEAST_POWER, at = 0; power <= GREATEST_POWER; power++) {
    const shift = 127 - Math.floor(power * Math.log2(10));
    const [numerator, denominator] = [1, -1].map(
      (sign) => (10n ** BigInt(Math.max(0, sign * power))) << BigInt(Math.max(0, sign * shift)),
    );
    const leading = (numerator + denominator - 1n) / denominator;
    words[at++] = leading;
    words[at++] = leading >> 64n;
  }
  const table = new Arena().u8(words.byteLength);
  table.set(new Uint8Array(words.buffer));
  return table;
}

const POWERS = powersOfTen();

/** Writes the items of a JSON list: the numbers, or rows of `width` of them unless that is 0. */
export function writeNumbers(
  values: Float64Array | Int32Array,
  width: number,
  write: (bytes: Uint8Array) => void,
): void {
  using scratch = new Arena();
  const step = Math.max(width, 1);
  const rows = Math.ceil(Math.min(values.length, RUN) / step);
  const chunks = chunksFor(rows * step, GRAIN);
  const room = Math.ceil(rows / chunks) * step * NUMBER_BYTES + SPARE_BYTES;
  const [run, text, lengths] = [scratch.f64(rows * step), scratch.workspace(chunks * room), scratch.i32(chunks)];
  for (let start = 0, commasToSkip = 1; start < values.length; start += run.length) {
    const own = values.subarray(start, start + run.length);
    run.set(own);
    parallel("writeNumbers", chunks, run, own.length, width, POWERS, text, room, lengths);
    for (const [chunk, length] of lengths.entries()) {
      if (length < 0) throw new Error("A result holds a number that is not finite.");
      if (length === 0) continue;
      write(text.subarray(chunk * room + commasToSkip, chunk * room + length));
      commasToSkip = 0;
    }
  }
}
