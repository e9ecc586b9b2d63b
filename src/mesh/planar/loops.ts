import { evaluateRows } from "../../expression/evaluate.ts";
import { symbol } from "../../expression/expr.ts";
import type { Scope } from "../../expression/scope.ts";
import { Arena } from "../../kernels/arena.ts";
import { formatNumber, formatPoint, ProblemError } from "../../problem/errors.ts";
import type { LoopSpec } from "../../problem/schema/mesh.ts";
import type { Value } from "../../problem/schema/value.ts";
import type { SpecOf } from "../sources/source.ts";
import { arcBetween, type Curve, distance, lineBetween, type Point, partOf, roundingAt, turn } from "./curves.ts";
import type { Side } from "./pieces.ts";

export interface Loop {
  readonly region: number;
  readonly isHole: boolean;
  readonly pointer: string;
}

type Stretch = Pick<Side, "curve" | "isStraight" | "radius" | "from" | "to" | "pointer"> & { name?: string };
type Step = NonNullable<LoopSpec["path"]>[number];

/** The tolerance of a side as a share of its size: enough for coordinates typed to seven digits. Rounding adds to it. */
const TOUCH = 1e-6;
/** A side under this share of its loop's size is a repeated point. */
const REPEAT = 1e-10;
/** A `curve` may miss its ends by this share of its size. */
const MISS = 1e-3;
const PROBES = [0.13, 0.29, 0.5, 0.71, 0.87, 1];

function pointAt(values: readonly Value[], pointer: string, scope: Scope): Point {
  const [x, y] = scope.constants(values, pointer);
  return [x, y];
}

const extentOf = ({ curve, from }: Pick<Side, "curve" | "from">): number =>
  Math.max(...curve(PROBES).map((point) => distance(from, point)));

function parametricCurve(values: readonly Value[], pointer: string, scope: Scope): Curve {
  const exprs = values.map((value, axis) =>
    scope.parseFixed(value, `${pointer}/${axis}`, new Map([["s", symbol("s")]])),
  );
  return (parameters) => {
    using scratch = new Arena();
    const flat = evaluateRows(exprs, [{ names: ["s"], values: scratch.f64From(parameters) }], new Map(), scratch);
    const bad = flat.findIndex((value) => !Number.isFinite(value));
    if (bad < 0) return parameters.map((_, i) => [flat[2 * i], flat[2 * i + 1]]);
    const detail = `The curve gives ${flat[bad]} at s = ${formatNumber(parameters[bad >> 1])}. It must be finite from 0 to 1.`;
    throw new ProblemError("invalid-mesh", `${pointer}/${bad % 2}`, detail);
  };
}

function curveOfStep({ through, curve: given }: Step, from: Point, to: Point, pointer: string, scope: Scope): Curve {
  if (through) {
    const middle = pointAt(through, `${pointer}/through`, scope);
    const half = turn(from, middle, middle, to);
    if (Math.PI - Math.abs(half) > 1e-9 && distance(from, middle) > 0 && distance(middle, to) > 0)
      return arcBetween(from, to, half);
    const detail = `No arc runs from ${formatPoint(from)} through ${formatPoint(middle)} to ${formatPoint(to)}. Give three different points, or use a circle.`;
    throw new ProblemError("invalid-mesh", `${pointer}/through`, detail);
  }
  if (!given) return lineBetween(from, to);
  const curve = parametricCurve(given, `${pointer}/curve`, scope);
  const [first, last] = curve([0, 1]);
  if (Math.max(distance(first, from), distance(last, to)) <= MISS * extentOf({ curve, from }))
    return partOf(curve, 0, 1, from, to);
  const detail = `The curve runs from ${formatPoint(first)} to ${formatPoint(last)}, but its side from ${formatPoint(from)} to ${formatPoint(to)}. It must be at "from" for s = 0, and at the next "from" for s = 1.`;
  throw new ProblemError("invalid-mesh", `${pointer}/curve`, detail);
}

function circleStretches(
  { center, radius }: NonNullable<LoopSpec["circle"]>,
  pointer: string,
  scope: Scope,
): Stretch[] {
  const [[x, y], r] = [pointAt(center, `${pointer}/center`, scope), scope.constant(radius, `${pointer}/radius`)];
  if (r <= 0)
    throw new ProblemError(
      "invalid-mesh",
      `${pointer}/radius`,
      `The radius is ${formatNumber(r)}. Give a positive one.`,
    );
  const corners = [1, 0, -1, 0].map((cosine, i, cosines): Point => [x + r * cosine, y + r * cosines[(i + 3) % 4]]);
  return corners.map((from, i) => {
    const to = corners[(i + 1) % 4];
    return { curve: arcBetween(from, to, Math.PI / 4), isStraight: false, radius: r, from, to, pointer };
  });
}

function stretchesOf({ circle, polygon, path }: LoopSpec, base: string, scope: Scope): Stretch[] {
  if (circle) return circleStretches(circle, `${base}/circle`, scope);
  const steps: Step[] = path ?? (polygon ?? []).map((from) => ({ from }));
  const pointers = steps.map((_, i) => `${base}/${path ? "path" : "polygon"}/${i}`);
  const corners = steps.map(({ from }, i) => pointAt(from, pointers[i] + (path ? "/from" : ""), scope));
  return steps.map((step, i) => {
    const [from, to, pointer] = [corners[i], corners[(i + 1) % steps.length], pointers[i]];
    const curve = curveOfStep(step, from, to, pointer, scope);
    return { curve, isStraight: !step.through && !step.curve, from, to, pointer, name: step.name };
  });
}

/** A curve that ends where it starts has no chord, and so becomes four. */
function opened(stretch: Stretch): Stretch[] {
  if (distance(stretch.from, stretch.to) > MISS * extentOf(stretch)) return [stretch];
  const corners = [stretch.from, ...stretch.curve([0.25, 0.5, 0.75]), stretch.to];
  return corners.slice(1).map((to, i) => {
    const from = corners[i];
    return { ...stretch, curve: partOf(stretch.curve, i / 4, (i + 1) / 4, from, to), from, to };
  });
}

function sidesOfLoop(spec: LoopSpec, loop: number, pointer: string, scope: Scope): Side[] {
  const given = stretchesOf(spec, pointer, scope);
  const extents = given.map(extentOf);
  const size = extents.reduce((sum, extent) => sum + extent, 0);
  const stretches = given.filter(({ from }, i) => extents[i] > REPEAT * size + 1e3 * roundingAt(from)).flatMap(opened);
  // Tests on four points take lengths to the fourth power.
  if (stretches.length < 2 || !(size > 1e-60 && size < 1e60)) {
    const detail = `The loop at ${formatPoint(given[0].from)} has no size that can be computed with. Set its points apart, or nearer to the origin.`;
    throw new ProblemError("invalid-mesh", pointer, detail);
  }
  return stretches.map(({ name, ...stretch }, i) => ({
    ...stretch,
    to: stretches[(i + 1) % stretches.length].from,
    tolerance: TOUCH * extentOf(stretch) + 100 * roundingAt(stretch.from),
    uses: [{ loop, sense: 1, names: [name, spec.name].filter((text) => text !== undefined) }],
  }));
}

export function readLoops(regions: SpecOf<"planar">["regions"], scope: Scope): { loops: Loop[]; sides: Side[] } {
  const loops = regions.flatMap(({ outline, holes = [] }, region) =>
    [outline, ...holes].map((spec, k) => {
      const pointer = `/mesh/regions/${region}/${k > 0 ? `holes/${k - 1}` : "outline"}`;
      return { spec, region, isHole: k > 0, pointer };
    }),
  );
  return { loops, sides: loops.flatMap(({ spec, pointer }, loop) => sidesOfLoop(spec, loop, pointer, scope)) };
}
