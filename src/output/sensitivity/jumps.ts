import { abs, add, apply, type Expr, max, mul, ONE, sub, ZERO } from "../../expression/expr.ts";
import { postOrder } from "../../expression/graph.ts";
import { coordinates } from "../../expression/scope.ts";
import type { Term } from "../../fem/assembler.ts";
import { Evaluator } from "../../fem/evaluator.ts";
import { type Patch, patchesOf, pointsOnSite } from "../../fem/patch.ts";
import type { State } from "../../fem/state.ts";
import { namesSolution } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import { boundaryOf, diameterOf } from "../../mesh/groups.ts";
import type { Model } from "../../physics/model.ts";
import { pointerTo } from "../../problem/errors.ts";
import type { Variation } from "./variation.ts";

/** Relative to the operands of a comparison. */
const TOUCHING = 1e-9;
/** A jump that moves slower than this share of the mesh's own speed keeps its place. */
const STILL = 1e-5;

/** An expression, and where it is evaluated. */
export type Use = Pick<Term, "patch" | "integrand">;

/** Two expressions that are equal where a step jumps. */
type Level = readonly [Expr, Expr];

/** `near` compares an `abs`, which hides a motion at its zero. */
function levelsOf({ kind, args: [a, b] }: Expr): Level[] {
  if (kind === "floor") return [[add(1, apply("sin", [mul(Math.PI, a)])), ONE]];
  const inner = [a, b].flatMap((side) => (side.kind === "abs" ? side.args : []));
  const operandsOf = (gap: Expr): Level => (gap.kind === "subtract" ? [gap.args[0], gap.args[1]] : [gap, ZERO]);
  return [[a, b], ...inner.map(operandsOf)];
}

const nodesOf = ({ site, block }: Patch) => pointsOnSite(block.cells.element, site);

/** The least and the greatest of a − b at the nodes of a patch, and the size of a and b. */
function rangeOf({ space }: Model, patch: Patch, [a, b]: Level, state: State) {
  using scratch = new Arena();
  const exprs = [sub(b, a), sub(a, b), max(abs(a), abs(b))];
  const evaluator = new Evaluator(space, patch, exprs, { take: "max", points: nodesOf(patch) }, scratch);
  const [below, high, size] = evaluator.total(state);
  return { low: -below, high, size };
}

/** The greatest rate of a − b where it is zero: at a node, or between the extreme nodes of a cell. */
function rateAtZero(variation: Variation, given: Patch, [a, b]: Level, zero: number, state: State): number {
  const { patch, rates } = variation.ofValues([sub(a, b)], given);
  using scratch = new Arena();
  const sampling = { take: "values", points: nodesOf(patch) } as const;
  const evaluator = new Evaluator(variation.model.space, patch, [sub(a, b), ...rates], sampling, scratch);
  let fastest = 0;
  evaluator.forEachRun(variation.state(state), (values) => {
    for (let cell = 0; cell < values.length; cell += evaluator.width) {
      let [low, high] = [cell, cell];
      for (let at = cell; at < cell + evaluator.width; at += 2) {
        if (Math.abs(values[at]) <= zero) fastest = Math.max(fastest, Math.abs(values[at + 1]));
        if (values[at] < values[low]) low = at;
        if (values[at] > values[high]) high = at;
      }
      if (!(values[low] < -zero && values[high] > zero)) continue;
      const share = values[low] / (values[low] - values[high]);
      fastest = Math.max(fastest, Math.abs((1 - share) * values[low + 1] + share * values[high + 1]));
    }
  });
  return fastest;
}

/** A jump that the solution places is taken to move with any parameter. */
function moves(variation: Variation, patch: Patch, step: Expr, state: State): boolean {
  const { motion, model } = variation;
  const isSolved = namesSolution([step]);
  if (!isSolved && !motion && !variation.isNamedIn(step)) return false;
  const strain = motion ? motion.speed / diameterOf(model.space.mesh) : 0;
  const levels = levelsOf(step);
  return (isSolved ? levels.slice(0, 1) : levels).some((level) => {
    const { low, high, size } = rangeOf(model, patch, level, state);
    const zero = TOUCHING * size;
    if (low > zero || high < -zero) return false;
    return isSolved || !(rateAtZero(variation, patch, level, zero, state) <= STILL * strain * size);
  });
}

/** Refuses a jump that the parameter moves. Those that depend on the solution wait for a state that has one. */
export function checkJumps(variation: Variation, uses: readonly Use[], state: State): void {
  const { steps } = variation.model.scope;
  for (const { patch, integrand } of steps.size > 0 ? uses : []) {
    for (const step of postOrder([integrand]).filter((expr) => steps.has(expr))) {
      if ((namesSolution([step]) && !state.fields.value) || !moves(variation, patch, step, state)) continue;
      throw variation.refusal(
        `it moves a jump through the mesh, which a comparison or rounding at ${steps.get(step)} makes. Let the jump follow the mesh, or write a continuous formula with min, max, abs or a table.`,
      );
    }
  }
}

/** Groups keep their members, so a condition that names the parameter must move just as the mesh does. */
export function checkGroups(variation: Variation): void {
  const { problem, scope, space } = variation.model;
  const state = variation.model.state();
  const places = coordinates(space.mesh.dimension);
  const { mesh } = problem;
  const refuse = (pointer: string) =>
    variation.refusal(
      `it changes which members the condition at ${pointer} selects. Let the group follow the mesh, or name a side or region.`,
    );
  const sources = mesh.type === "extrude" ? [mesh, mesh.base] : [mesh];
  for (const [depth, { groups = {} }] of sources.entries()) {
    for (const [name, rule] of Object.entries(groups)) {
      for (const [kind, condition] of Object.entries(rule)) {
        const pointer = pointerTo(depth > 0 ? "/mesh/base/groups" : "/mesh/groups", name, kind);
        const expr = scope.parse(condition, pointer, places);
        if (!variation.isNamedIn(expr)) continue;
        // The base's conditions see the coordinates before the map.
        if (!variation.motion || (depth > 0 && mesh.map)) throw refuse(pointer);
        using scratch = new Arena();
        const patches = patchesOf(space, kind === "facets" ? boundaryOf(space.mesh) : "domain", scratch);
        const steps = postOrder([expr]).filter((step) => scope.steps.has(step) && variation.isNamedIn(step));
        if (steps.some((step) => patches.some((patch) => moves(variation, patch, step, state)))) throw refuse(pointer);
      }
    }
  }
}
