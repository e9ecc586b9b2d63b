import { expect, it } from "vitest";
import { sub, symbol } from "../../src/expression/expr.ts";
import { samplerFor } from "../../src/expression/landmarks.ts";
import { excursionOf } from "../../src/expression/ranges.ts";
import { Scope } from "../../src/expression/scope.ts";
import { DEFAULT_LIMITS } from "../../src/problem/limits.ts";

const [T, sample] = [symbol("t"), samplerFor("t")];
const table = [
  [-1, 0],
  [0, 2],
  [0.5, -1],
  [2, 1],
];
const parse = (text) => new Scope({ functions: { f: { table } } }, DEFAULT_LIMITS).parse(text, "", new Map([["t", T]]));

const ENDS = Array.from({ length: 40 }, (_, k) => 3 * Math.sin(k + 1));
const boundsOf = (expr, length) => sample([excursionOf(expr, "t", [sub(T, length), T])], ENDS);

it.each([
  "t*exp(-t^2) - cosh(t)/9",
  "sin(3*t)*cos(t) + tan(t/3)",
  "1/(t^2 + 0.1) - abs(t - 1)",
  "erf(t) + erfc(2*t) - tanh(3*t) + atan(t) + sinh(t/2)",
  "sqrt(t^2 + 1) - log(t^2 + 2) + asin(sin(t)/2) + acos(cos(t)/2)",
  "sin(t)^40 + 2^t - abs(t)^1.5",
  "f(t)*t - f(2*t)",
  "if(t > 0 && !(t >= 1), sqrt(t), min(t, max(-t, -2)))",
  "abs(mod(t, 0.7) - 0.2)",
  "atan2(sin(t), t)",
])("bounds %s, and closes in on it", (text) => {
  const expr = parse(text);
  for (const length of [3, 0.5, 0.02]) {
    const values = sample(
      [expr],
      ENDS.flatMap((end) => Array.from({ length: 65 }, (_, k) => end - (k * length) / 64)),
    );
    const shortfalls = boundsOf(expr, length).map((bound, k) => {
      const own = values.subarray(65 * k, 65 * (k + 1));
      const found = Math.max(
        Math.max(...own) - Math.max(own[0], own[64]),
        Math.min(own[0], own[64]) - Math.min(...own),
      );
      return found - bound;
    });
    expect(Math.max(...shortfalls)).toBeLessThan(1e-12);
  }
  expect(Math.max(...boundsOf(expr, 1e-5))).toBeLessThan(1e-7);
});
