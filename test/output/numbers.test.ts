import { expect, test } from "vitest";
import { writeNumbers } from "../../src/output/numbers.ts";
import { randomStream } from "../support/irregular.ts";

function listed(values, width = 0) {
  const pieces = [];
  writeNumbers(values, width, (bytes) => pieces.push(Buffer.from(bytes)));
  return `[${Buffer.concat(pieces)}]`;
}

function expectAsJavaScript(numbers) {
  const written = listed(Float64Array.from(numbers)).slice(1, -1).split(",");
  expect(written).toHaveLength(numbers.length);
  expect(numbers.filter((number, k) => written[k] !== String(number))).toEqual([]);
}

test("writes any double as JavaScript does", () => {
  const random = randomStream(1);
  const bits = new Uint16Array(400_000).map(() => 65_536 * random());
  expectAsJavaScript([...new Float64Array(bits.buffer).filter(Number.isFinite)]);
});

test("writes powers of two and of ten, their neighbours, and short decimals as JavaScript does", () => {
  const random = randomStream(2);
  const powers = [
    ...Array.from({ length: 2098 }, (_, k) => 2 ** (k - 1074)),
    ...Array.from({ length: 632 }, (_, k) => Number(`1e${k - 323}`)),
  ];
  const short = Array.from({ length: 30_000 }, (_, k) =>
    Number(`${Math.floor(random() * 10 ** (k % 17))}e${(k % 59) - 30}`),
  );
  const neighbours = powers.flatMap((power) => [power, power * (1 + 2 ** -52), -power * (1 - 2 ** -53)]);
  const tiny = Array.from({ length: 200 }, (_, k) => k * Number.MIN_VALUE);
  expectAsJavaScript([-0, Number.MAX_VALUE, ...neighbours, ...short, ...tiny]);
});

test.each([0, 1, 5, 24_000])("writes %i rows", (count) => {
  const rows = Array.from({ length: count }, (_, k) => [k, -k - 1, 7 * k]);
  expect(listed(Int32Array.from(rows.flat()), 3)).toBe(JSON.stringify(rows));
});

test.each([Number.NaN, Infinity, -Infinity])("refuses %f", (value) => {
  expect(() => listed(Float64Array.of(1, value))).toThrow(/not finite/);
});
