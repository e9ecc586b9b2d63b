// Interval arithmetic as expressions: what a function can do between two values of a variable, which no samples can tell.
import { differentiate } from "./differentiate.ts";
import {
  abs,
  add,
  apply,
  div,
  type Expr,
  equal,
  isNumber,
  less,
  lessOrEqual,
  lift,
  max,
  min,
  mul,
  neg,
  type Operator,
  pow,
  select,
  sub,
  sum,
  ZERO,
} from "./expr.ts";
import { foldGraph, postOrder, substitute, symbolsOf } from "./graph.ts";

/** NaN means that there is no telling. */
export type Range = readonly [low: Expr, high: Expr];

type Rule = (args: readonly Range[], self: Expr) => Range;

/** The variants of a function double with each `floor` that is taken side by side. */
const MOST_WRAPS = 3;

/** The operators that can jump, and how wide their range is at least when they do. */
const JUMPS = new Map([
  ...["less", "lessOrEqual", "equal", "floor"].map((kind) => [kind, 1] as const),
  ["atan2", 2 * Math.PI],
  ["tan", Infinity],
]);

const hull = (values: readonly Expr[]): Range => [
  values.reduce((a, b) => min(a, b)),
  values.reduce((a, b) => max(a, b)),
];
const ends = ([low, high]: Range): Expr[] => (low === high ? [low] : [low, high]);
const clamp = (x: Expr, [low, high]: Range): Expr => min(max(x, low), high);
const holdsZero = ([low, high]: Range): Expr => mul(lessOrEqual(low, 0), lessOrEqual(0, high));
const choose = (holds: Expr, a: Range, b: Range): Range => [select(holds, a[0], b[0]), select(holds, a[1], b[1])];
const between = (low: number, high: number): Range => [lift(low), lift(high)];
const corners = (a: Expr[], b: Expr[], f: (x: Expr, y: Expr) => Expr) => hull(a.flatMap((x) => b.map((y) => f(x, y))));
const at = ({ kind, rows }: Expr, ...args: Expr[]): Expr => apply(kind as Operator, args, rows);

const EVERYTHING = between(-Infinity, Infinity);

/** For a function that rises with each argument. */
const rising: Rule = (args, self) => [at(self, ...args.map(([low]) => low)), at(self, ...args.map(([, high]) => high))];
const falling: Rule = ([[low, high]], self) => [at(self, high), at(self, low)];
const even: Rule = ([a], self) => [at(self, clamp(ZERO, a)), at(self, max(neg(a[0]), a[1]))];

/** A range may reach beyond the domain of a function, though the values within it do not. */
const within =
  (domain: Range, rule: Rule): Rule =>
  ([[low, high]], self) =>
    rule([[clamp(low, domain), clamp(high, domain)]], self);

/** Whether the range holds `phase`, give or take whole periods. */
function reaches([low, high]: Range, phase: number, period: number): Expr {
  const turns = (x: Expr) => apply("floor", [div(sub(x, phase), period)]);
  return less(turns(low), turns(high));
}

const wave =
  (crest: number): Rule =>
  ([a], self) => {
    const [low, high] = hull(a.map((x) => at(self, x)));
    return [select(reaches(a, crest + Math.PI, 2 * Math.PI), -1, low), select(reaches(a, crest, 2 * Math.PI), 1, high)];
  };

/** The number of marks that the argument has passed. */
export function countPassed(argument: Expr, marks: readonly number[]): Expr {
  const rows = [marks[0] - Math.max(1, Math.abs(marks[0])), 0, ...marks.flatMap((mark, k) => [mark, k + 1])];
  return apply("floor", [apply("table", [argument], rows)]);
}

/** How much a quantity grows across the range, if it grows by `gain` from each row of a table to the next. */
function gathered([low, high]: Range, rows: readonly number[], gain: (row: number) => number): Expr {
  const totals = [rows[0], 0];
  for (let k = 2; k < rows.length; k += 2) totals.push(rows[k], totals[k - 1] + gain(k));
  return sub(apply("table", [high], totals), apply("table", [low], totals));
}

/** No value lies further from the first than all the rises, or all the falls, on the way. */
const table: Rule = ([a], self) => {
  const { rows = [] } = self;
  const [fall, rise] = [-1, 1].map((sign) => gathered(a, rows, (k) => Math.max(0, sign * (rows[k + 1] - rows[k - 1]))));
  const [first, last] = a.map((x) => at(self, x));
  const [lowest, highest] = hull(rows.filter((_, k) => k % 2 === 1).map(lift));
  return [max(lowest, max(sub(first, fall), sub(last, rise))), min(highest, min(add(first, rise), add(last, fall)))];
};

/** That of its piece of the table, or of any piece if the range holds a row. */
const tableSlope: Rule = ([a], self) => {
  const { rows = [] } = self;
  const marks = rows.filter((_, k) => k % 2 === 0);
  const slopes = marks.slice(1).map((x, k) => lift((rows[2 * k + 3] - rows[2 * k + 1]) / (x - marks[k])));
  const [first, last] = a.map((x) => countPassed(x, marks));
  return choose(equal(first, last), [at(self, a[0]), at(self, a[0])], hull([ZERO, ...slopes]));
};

const RULES: Record<Operator, Rule> = {
  add: rising,
  min: rising,
  max: rising,
  floor: rising,
  exp: rising,
  sinh: rising,
  tanh: rising,
  atan: rising,
  erf: rising,
  negate: falling,
  erfc: falling,
  abs: even,
  cosh: even,
  sqrt: within(between(0, Infinity), rising),
  log: within(between(0, Infinity), rising),
  asin: within(between(-1, 1), rising),
  acos: within(between(-1, 1), falling),
  sin: wave(Math.PI / 2),
  cos: wave(0),
  // Written so that NaN leaves both outcomes open.
  less: ([a, b]) => [less(a[1], b[0]), sub(1, lessOrEqual(b[1], a[0]))],
  lessOrEqual: ([a, b]) => [lessOrEqual(a[1], b[0]), sub(1, less(b[1], a[0]))],
  table,
  tableSlope,
  held: ([a]) => a,
  guarded: ([a]) => a,
  subtract: ([a, b]) => [sub(a[0], b[1]), sub(a[1], b[0])],
  multiply([a, b]) {
    if (a !== b) return corners(ends(a), ends(b), mul);
    const [least, most] = [clamp(ZERO, a), max(neg(a[0]), a[1])];
    return [mul(least, least), mul(most, most)];
  },
  divide: ([a, b]) => choose(holdsZero(b), EVERYTHING, corners(ends(a), ends(b), div)),
  power([a, b]) {
    const isWhole = isNumber(b[0]) && Number.isInteger(b[0].value);
    return corners(isWhole ? [...a, clamp(ZERO, a)] : ends(a).map((x) => max(x, 0)), ends(b), pow);
  },
  tan: (args, self) => choose(reaches(args[0], Math.PI / 2, Math.PI), EVERYTHING, rising(args, self)),
  atan2([y, x], self) {
    const meetsCut = mul(holdsZero(y), lessOrEqual(x[0], 0), less(y[0], y[1]));
    return choose(
      meetsCut,
      between(-Math.PI, Math.PI),
      corners(ends(y), ends(x), (a, b) => at(self, a, b)),
    );
  },
  equal: ([a, b]) => [mul(equal(a[0], b[1]), equal(a[1], b[0])), holdsZero([sub(a[0], b[1]), sub(a[1], b[0])])],
  select: ([holds, a, b]) =>
    choose(holdsZero(holds), choose(equal(holds[0], holds[1]), b, [min(a[0], b[0]), max(a[1], b[1])]), a),
};

/** The range of each root while the named variable runs over `span`. `narrow` may keep a part of any node's range. */
function rangesOf(roots: readonly Expr[], name: string, span: Range, narrow = (_: Expr, range: Range) => range) {
  return foldGraph<Range>(roots, (expr, args) => {
    if (expr.kind === "symbol" && expr.name === name) return span;
    const isSteady = args.every(([low, high], k) => low === expr.args[k] && high === low);
    if (isSteady || expr.kind === "symbol" || expr.kind === "number") return [expr, expr];
    return narrow(expr, RULES[expr.kind](args, expr));
  });
}

/** Where it wraps, `mod` would seem to take every value in between. So the two sides of a `floor` are bounded apart. */
function rangeOf(root: Expr, name: string, span: Range): Range {
  const wraps = postOrder([root])
    .filter((expr) => expr.kind === "floor" && symbolsOf([expr]).includes(name))
    .slice(0, MOST_WRAPS);
  const variants = Array.from({ length: 2 ** wraps.length }, (_, sides) =>
    rangesOf([root], name, span, (expr, [low, high]) => {
      if (!wraps.includes(expr)) return [low, high];
      return (sides >> wraps.indexOf(expr)) & 1 ? [min(add(low, 1), high), high] : [low, low];
    }),
  );
  return hull(variants.flat(2));
}

/** How far a value lies outside the range of two others. */
export const beyond = (value: Expr, a: Expr, b: Expr): Expr => abs(sub(value, clamp(value, hull([a, b]))));

/**
 * A bound on how far a function strays, within a span of its variable, outside the range of its values at the two ends.
 * The bound from its own range shrinks only like the span. That from its slopes is zero where the function is monotone,
 * and shrinks like the square of the span at a smooth peak, but it does not hold across a jump.
 */
export function excursionOf(root: Expr, name: string, span: Range): Expr {
  const [first, last] = span.map((end) => substitute([root], (own) => (own === name ? end : undefined))[0]);
  const [low, high] = rangeOf(root, name, span);
  const byRange = max(beyond(low, first, last), beyond(high, first, last));
  const steps = postOrder([root]).filter(({ kind }) => JUMPS.has(kind));
  const [[least, most], ...branches] = rangesOf([...differentiate([root], name), ...steps], name, span);
  const [fall, rise] = [max(0, neg(least)), max(0, most)];
  const bySlopes = div(sub(span[1], span[0]), add(div(1, fall), div(1, rise)));
  const jumps = sum(branches.map(([below, above], k) => lessOrEqual(JUMPS.get(steps[k].kind) ?? 0, sub(above, below))));
  const known = (bound: Expr) => select(equal(bound, bound), bound, Infinity);
  return min(known(byRange), select(jumps, Infinity, known(bySlopes)));
}
