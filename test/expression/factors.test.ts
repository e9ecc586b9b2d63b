import { expect, test } from "vitest";
import { add, apply, div, mul, neg, ONE, sub, symbol } from "../../src/expression/expr.ts";
import { factorOut } from "../../src/expression/factors.ts";
import { substitute, symbolsOf } from "../../src/expression/graph.ts";

const [x, y, a, b] = ["x", "y", "a", "b"].map(symbol);
const VALUES = new Map(Object.entries({ x: 0.3, y: -1.7, a: 2.5, b: 0.8 }));
const numberOf = (expr) => substitute([expr], (name) => add(VALUES.get(name)))[0].value;
const wave = apply("sin", [mul(a, x)]);

test.each([
  ["a sum that shares a factor", sub(mul(a, wave, b), neg(div(mul(wave, b), a))), ["a", "b"]],
  ["a sum that shares a product", add(mul(a, x, y), mul(x, b, y)), ["a", "b"]],
  ["a sum that shares none", mul(b, add(mul(a, x), y)), ["b"]],
  ["a quotient by what varies", div(a, x), []],
  ["a constant", add(a, b), ["a", "b"]],
])("keeps the value of %s, and leaves the most uniform", (_, expr, uniformSymbols) => {
  const [{ varying, uniform }] = factorOut([expr], (name) => name === "x" || name === "y");
  expect(numberOf(varying) * numberOf(uniform)).toBeCloseTo(numberOf(expr), 14);
  expect(symbolsOf([uniform]).sort()).toEqual(uniformSymbols);
  expect(varying === ONE).toBe(!symbolsOf([expr]).includes("x"));
});
