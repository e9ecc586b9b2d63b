import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { differentiate } from "../../src/expression/differentiate.ts";
import { evaluateAtPoints } from "../../src/expression/evaluate.ts";
import { degreeOf } from "../../src/expression/graph.ts";
import { coordinates, Scope } from "../../src/expression/scope.ts";
import { Arena } from "../../src/kernels/arena.ts";
import { ProblemError } from "../../src/problem/errors.ts";
import { DEFAULT_LIMITS } from "../../src/problem/limits.ts";

const table = [
  [0, 1],
  [1, 3],
  [3, 2],
];
const scope = new Scope({ parameters: { a: 2, b: "a^2 + 1", r: "2*x" }, functions: { k: { table } } }, DEFAULT_LIMITS);
const parse = (text) => scope.parse(text, "/here", coordinates(1));

function valuesAt(expr, xs, meshSize = 1) {
  using arena = new Arena();
  return [...evaluateAtPoints([expr], arena.f64From(xs), 1, meshSize, arena)];
}

test.each([
  ["-2^2", -4],
  ["(-2)^2", 4],
  ["2^3^2", 512],
  ["2**-1", 0.5],
  ["-a**2 * 3", -12],
  ["1 - 2 - 3", -4],
  ["12 / 2 / 3", 2],
  ["b * 1e-1", 0.5],
  ["1 < 2 && !(2 <= 1) || 0", 1],
  ["if(a == 2, 7, 1/0)", 7],
  ["a != 2 ? 1 : 5", 5],
  ["mod(-1, 3) + max(1, 5, 2)", 7],
  ["k(-5) + k(0.5) + k(2) + k(9)", 7.5],
])("%s is %d", (text, value) => {
  expect(scope.constant(text, "")).toBe(value);
});

const SMOOTH = ["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "atanh", "exp", "log"];
const OTHERS = ["log10", "log2", "sqrt", "cbrt", "abs", "floor", "ceil", "round", "sign"];

test.each([...SMOOTH, ...OTHERS])("%s agrees with Math, in a batch and when folded", (name) => {
  const xs = Array.from({ length: 37 }, (_, i) => (i + 1) / 41);
  for (const [i, value] of valuesAt(parse(`${name}(x)`), xs).entries()) {
    expect(value).toBeCloseTo(Math[name](xs[i]), 13);
    expect(scope.constant(`${name}(${xs[i]})`, "")).toBe(value);
  }
});

test("erf and erfc agree with Python's math module", () => {
  const [low, high] = valuesAt(parse("erf(x)"), [0.5, -2.5]);
  expect(low).toBeCloseTo(0.5204998778130465, 15);
  expect(high).toBeCloseTo(-0.999593047982555, 15);
  expect(scope.constant("erfc(2)", "") / 0.004677734981047265).toBeCloseTo(1, 13);
  expect(scope.constant("erfc(5)", "") / 1.5374597944280351e-12).toBeCloseTo(1, 13);
});

test.each([
  ...[...SMOOTH, "sqrt", "cbrt", "abs", "erf", "erfc", "k"].map((name) => `${name}(x^2 + 0.1)`),
  "x^x / (1 + r)",
  "atan2(x, 1 - x) * hypot(x, 2)",
  "1/(1 + exp(2000*x)) + 1/cosh(2000*x)^2 + 1/(1 + exp(x))",
  "min(x, 0.3) + max(x^2, 0.3) + if(x > 0.5, x^3, -x)",
])("the derivative of %s agrees with differences", (text) => {
  const expr = parse(text);
  for (const x of [0.2, 0.7]) {
    const [below, above] = valuesAt(expr, [x - 1e-6, x + 1e-6]);
    expect(valuesAt(differentiate([expr], "x")[0], [x])[0]).toBeCloseTo((above - below) / 2e-6, 7);
  }
});

test("near scales with the mesh", () => {
  expect(valuesAt(parse("near(x, 0)"), [1e-18, 1e-12], 1e-9)).toEqual([1, 0]);
  expect(valuesAt(parse("near(x, 0, 0.1)"), [0.09, -0.11])).toEqual([1, 0]);
});

test("a sum of thousands of terms is no trouble", () => {
  expect(valuesAt(parse(Array(4000).fill("x").join("+")), [0.5])).toEqual([2000]);
});

test("degrees of polynomials are exact", () => {
  const degree = (text) => degreeOf(parse(text), () => 1, 7);
  expect(["3", "x^3/2 - x", "(1 + x)*r", "x*sin(x)"].map(degree)).toEqual([0, 3, 2, 8]);
});

describe("faults", () => {
  test.each([
    ["1 + sinn(x)", /column 5: "sinn" is no function. Did you mean "sin"/],
    ["2 * y", /column 5: "y" is not known/],
    ["Math.sin(x)", /column 1/],
    ["constructor", /not known/],
    ["2 x", /column 3: An operator is missing/],
    ["1,5", /column 3/],
    ["0 < x < 1", /do not chain/],
    ["(1 + x", /column 7: Unclosed/],
    ["x^", /exponent is missing/],
    ["x & 1", /operator &/],
    ["atan2(x)", /takes 2 arguments/],
    ["'text'", /not a finite number/],
    ["", /empty/],
    [`${"(".repeat(3000)}x${")".repeat(3000)}`, /nested too deeply/],
  ])("%#: the message names the place and the cause", (text, message) => {
    expect(() => parse(text)).toThrow(message);
    expect(() => parse(text)).toThrow(expect.objectContaining({ code: "invalid-expression" }));
  });

  test("parameters may not form a circle or hide a coordinate, and tables must ascend", () => {
    const define = (definitions) => new Scope(definitions, DEFAULT_LIMITS);
    expect(() => define({ parameters: { p: "q", q: "p" } }).constant("p", "")).toThrow(/p → q → p/);
    expect(() => define({ parameters: { t: 1 } })).toThrow(/meaning already/);
    expect(() => define({ functions: { f: { table: table.toReversed() } } })).toThrow(/must ascend/);
  });

  test("any text gives an expression or a fault of the user", () => {
    const pieces = [..."x a k sin if 1 2.5e ( ) , ; + - * / ^ ** < && ! ? : . [ ] '".split(" "), " "];
    const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 10 }), (list) => {
      try {
        return parse(list.join("")).kind !== undefined;
      } catch (error) {
        return error instanceof ProblemError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
  });
});

test.each(["exp", "sin", "cos"])("%s is within a few roundings of Math's, at every magnitude", (name) => {
  const magnitudes = Array.from({ length: 4000 }, (_, k) => 10 ** (k / 400 - 4));
  const nearZeros = Array.from({ length: 200 }, (_, k) => (k * Math.PI) / 2);
  const xs = [...magnitudes, ...nearZeros].flatMap((x) => [x, -x]).concat(1e-300, Infinity, -Infinity, Number.NaN);
  const wrong = valuesAt(parse(`${name}(x)`), xs).filter((value, k) => {
    const expected = Math[name](xs[k]);
    return !Object.is(value, expected) && !(Math.abs(value - expected) <= 3 * Number.EPSILON * Math.abs(expected));
  });
  expect(wrong).toEqual([]);
});
