import {
  abs,
  add,
  apply,
  div,
  type Expr,
  equal,
  guarded,
  less,
  mul,
  neg,
  ONE,
  pow,
  select,
  sign,
  sqrt,
  sub,
  ZERO,
} from "./expr.ts";
import { foldGraph, postOrder } from "./graph.ts";

type Rule = (self: Expr, args: readonly Expr[], slopes: Expr[]) => Expr;

/** f(a)' = f'(a)·a' */
const chain =
  (outer: (a: Expr, self: Expr) => Expr): Rule =>
  (self, [a], [da]) =>
    mul(outer(a, self), da);

/** For an f' that is infinite where f has a cusp: the product is zero where a' is, as in |∇u| at ∇u = 0. */
const cusp = (outer: Expr, da: Expr): Expr => select(equal(da, 0), 0, mul(outer, da));

/** Far from its step or peak, 1/(1 + eˣ) or 1/cosh²x is flat, though the rule for a quotient would give ∞/∞. */
const OVERFLOWING = 1e200;
const mayOverflow = (expr: Expr) => postOrder([expr]).some(({ kind }) => kind === "exp" || kind === "cosh");

const flat: Rule = () => ZERO;
const bell = (a: Expr): Expr => mul(2 / Math.sqrt(Math.PI), apply("exp", [neg(mul(a, a))]));

const RULES: Record<Exclude<Expr["kind"], "symbol">, Rule> = {
  number: flat,
  held: flat,
  less: flat,
  lessOrEqual: flat,
  equal: flat,
  floor: flat,
  tableSlope: flat,
  guarded: (_self, [, holds], [da]) => guarded(da, holds),
  add: (_self, _args, [da, db]) => add(da, db),
  subtract: (_self, _args, [da, db]) => sub(da, db),
  negate: (_self, _args, [da]) => neg(da),
  multiply: (_self, [a, b], [da, db]) => add(mul(da, b), mul(a, db)),
  divide(self, [, b], [da, db]) {
    const slope = div(sub(da, mul(self, db)), b);
    return db !== ZERO && mayOverflow(b) ? select(less(OVERFLOWING, abs(b)), 0, slope) : slope;
  },
  min: (_self, [a, b], [da, db]) => select(less(b, a), db, da),
  max: (_self, [a, b], [da, db]) => select(less(a, b), db, da),
  select: (_self, [holds], [, da, db]) => select(holds, da, db),
  power: (self, [a, b], [da, db]) =>
    add(cusp(mul(b, pow(a, sub(b, 1))), da), mul(select(equal(self, 0), 0, mul(self, apply("log", [a]))), db)),
  atan2: (_self, [a, b], [da, db]) => div(sub(mul(b, da), mul(a, db)), add(mul(a, a), mul(b, b))),
  sqrt: (self, _args, [da]) => cusp(div(0.5, self), da),
  abs: chain(sign),
  exp: chain((_a, self) => self),
  log: chain((a) => div(1, a)),
  sin: chain((a) => apply("cos", [a])),
  cos: chain((a) => neg(apply("sin", [a]))),
  tan: chain((_a, self) => add(1, mul(self, self))),
  asin: chain((a) => div(1, sqrt(sub(1, mul(a, a))))),
  acos: chain((a) => div(-1, sqrt(sub(1, mul(a, a))))),
  atan: chain((a) => div(1, add(1, mul(a, a)))),
  sinh: chain((a) => apply("cosh", [a])),
  cosh: chain((a) => apply("sinh", [a])),
  tanh: chain((_a, self) => sub(1, mul(self, self))),
  erf: chain(bell),
  erfc: chain((a) => neg(bell(a))),
  table: chain((a, self) => apply("tableSlope", [a], self.rows)),
};

/** The derivatives of the roots along a direction, given the derivative of each symbol that has one. */
export function derive(roots: readonly Expr[], slopeOf: (name: string) => Expr | undefined): Expr[] {
  return foldGraph<Expr>(roots, (expr, slopes) => {
    if (expr.kind === "symbol") return slopeOf(expr.name) ?? ZERO;
    return slopes.every((slope) => slope === ZERO) ? ZERO : RULES[expr.kind](expr, expr.args, slopes);
  });
}

/** The partial derivatives of the roots by one symbol. */
export function differentiate(roots: readonly Expr[], by: string): Expr[] {
  return derive(roots, (name) => (name === by ? ONE : undefined));
}
