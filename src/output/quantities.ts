import type { Solution } from "../analysis/types.ts";
import { type Expr, lift, mul, ONE, ZERO } from "../expression/expr.ts";
import { AXES, type Variables } from "../expression/scope.ts";
import { Evaluator } from "../fem/evaluator.ts";
import { forEachNode, interpolate } from "../fem/interpolant.ts";
import { type Patch, pointsOnSite, siteDimension } from "../fem/patch.ts";
import { outputRule } from "../fem/rules.ts";
import { Arena } from "../kernels/arena.ts";
import { dot } from "../linalg/vector.ts";
import type { Model } from "../physics/model.ts";
import type { Kind } from "../physics/selection.ts";
import { checkNormals } from "../physics/weakForm.ts";
import { ProblemError, pointerTo, quote, suggest } from "../problem/errors.ts";
import type { Quantities, Quantity } from "../problem/schema/outputs.ts";
import type { Value } from "../problem/schema/value.ts";
import { withWeights } from "./weights.ts";

/** Computes one number. `residual` is shared between the quantities of one state. */
type Gauge = (state: Solution, residual: () => Float64Array) => number;

type QuantityOf<Type> = Quantity & { type: Type };

/** The sum of the integrals of an expression on each patch. On a point, that is its value. */
function sumGauge(model: Model, patches: readonly Patch[], integrands: readonly Expr[], arena: Arena) {
  const terms = patches.map((patch, k) => ({
    patch,
    integrand: integrands[k],
    rule: outputRule(patch, integrands[k]),
  }));
  const evaluators = terms.map(
    ({ patch, integrand, rule }) =>
      new Evaluator(model.space, patch, [integrand], { take: "integral", ...rule }, arena),
  );
  const direct = (state: Solution) => evaluators.reduce((sum, evaluator) => sum + evaluator.total(state)[0], 0);
  return withWeights(model, terms, direct, arena);
}

/** The expression as it reads on each patch, whose material decides what its variables mean. */
export function readOn(
  model: Model,
  patches: readonly Patch[],
  of: Value,
  pointer: string,
  known: Variables = new Map(),
): Expr[] {
  const byRegion: Expr[] = [];
  const exprs = patches.map((patch) => {
    const { region } = patch;
    const moved = [...model.laws[region].variables].flatMap(([name, expr]) => {
      const within = model.domain.fromWithin(expr, patch);
      return within === expr ? [] : [[name, within] as const];
    });
    if (moved.length > 0) return model.parseOutput(of, `${pointer}/of`, region, new Map(moved));
    byRegion[region] ??= model.parseOutput(of, `${pointer}/of`, region, known);
    return byRegion[region];
  });
  checkNormals(exprs, patches, `${pointer}/of`);
  return exprs;
}

/** The mean over the cells that hold a point. Its coordinates are those given, which a cell would round. */
function pointGauge(model: Model, { of, at }: QuantityOf<"point">, pointer: string, arena: Arena) {
  const patches = model.domain.at(at, `${pointer}/at`);
  const given = new Map(model.domain.point(at, `${pointer}/at`).map((x, axis) => [AXES[axis], lift(x)]));
  const total = sumGauge(model, patches, readOn(model, patches, of, pointer, given), arena);
  return (state: Solution) => total(state) / patches.length;
}

export type Spread = QuantityOf<"integral" | "mean" | "min" | "max">;

/** Where a quantity is taken, what it reads there, and the factor on each integral. */
export function spreadOf(model: Model, { type, of, on }: Spread, pointer: string) {
  const { domain, form } = model;
  const tiers: Kind[][] = [["cells", "facets", "edges"], type === "integral" ? [] : ["nodes"]];
  const patches = on === undefined ? domain.patches : domain.on(on, `${pointer}/on`, ...tiers);
  const weights = patches.map((patch) => form.weightOn(patch));
  return { patches, exprs: readOn(model, patches, of, pointer), weights };
}

/** The points of each cell among which an extreme is sought. */
export function samplesOf({ domain }: Model, patch: Patch, expr: Expr) {
  const nodes = pointsOnSite(patch.block.cells.element, patch.site);
  const { shape } = patch.element;
  // On facets and edges, `readOn` has seen to the steps.
  const isMoved = "point" in patch.site || patch.site.dimension === shape.dimension;
  return [...nodes.map((node) => (isMoved ? domain.inside(shape, node) : node)), ...outputRule(patch, expr).points];
}

function spreadGauge(model: Model, quantity: Spread, pointer: string, arena: Arena): Gauge {
  const { type } = quantity;
  const { patches, exprs, weights } = spreadOf(model, quantity, pointer);
  if (type === "min" || type === "max") {
    const evaluators = patches.map(
      (patch, k) =>
        new Evaluator(model.space, patch, [exprs[k]], { take: type, points: samplesOf(model, patch, exprs[k]) }, arena),
    );
    return (state) => evaluators.map((evaluator) => evaluator.total(state)[0]).reduce((a, b) => Math[type](a, b));
  }
  if (new Set(patches.map(siteDimension)).size > 1) {
    const detail = "These groups differ in dimension, so their measures cannot be added. Name groups of one kind.";
    throw new ProblemError("invalid-problem", `${pointer}/on`, detail);
  }
  const total = sumGauge(
    model,
    patches,
    exprs.map((expr, k) => mul(expr, weights[k])),
    arena,
  );
  if (type === "integral") return total;
  const measure = sumGauge(model, patches, weights, arena)(model.state());
  if (measure > 0) return (state) => total(state) / measure;
  throw new ProblemError(
    "invalid-problem",
    `${pointer}/on`,
    "The axis has no area to take a mean over. Use points, min or max.",
  );
}

function componentIndex(
  { formulation: { components, componentAliases } }: Model,
  given: string | number | undefined,
  pointer: string,
): number {
  const aliased = componentAliases?.get(String(given ?? ""));
  if (aliased !== undefined) return aliased;
  const index = typeof given === "string" ? components.indexOf(given) : (given ?? (components.length > 1 ? -1 : 0));
  if (index >= 0 && index < components.length) return index;
  const cause = given === undefined ? "A component is needed." : `There is no component ${quote(String(given))}.`;
  throw new ProblemError(
    "invalid-problem",
    `${pointer}/component`,
    `${cause} ${suggest(String(given ?? ""), components)}`,
  );
}

/** A reaction is the residual, tested with the function that is one on the supported unknowns of the place. */
export function reactionWeights(model: Model, quantity: QuantityOf<"reaction">, pointer: string): Map<number, number> {
  const { space, constraints, formulation } = model;
  const component = componentIndex(model, quantity.component, pointer);
  using scratch = new Arena();
  const unit = interpolate(
    space,
    formulation.components.map((_, c) => (c === component ? ONE : ZERO)),
    model.state(),
    scratch,
  );
  const weights = new Map<number, number>();
  forEachNode(model.domain.unknowns(quantity, pointer), (node) => {
    const dof = node * space.components + component;
    if (constraints.supported[dof]) weights.set(dof, unit[dof]);
  });
  // A support also bears what is tied to its unknowns, such as the far side of a hinge.
  for (const [dof, masters] of constraints.dependents) {
    const share = [...masters].reduce((sum, [master, weight]) => sum + weight * (weights.get(master) ?? 0), 0);
    if (share !== 0 && !constraints.supported[dof]) weights.set(dof, share);
  }
  return weights;
}

function reactionGauge(model: Model, quantity: QuantityOf<"reaction">, pointer: string): Gauge {
  const weights = reactionWeights(model, quantity, pointer);
  if (weights.size === 0) {
    model.monitor.warn(
      `No value is fixed at the place of ${pointer}, so its reaction is zero. For what crosses a face, integrate the flux or stress over it.`,
    );
  }
  return (_state, residual) => {
    const forces = residual();
    let sum = 0;
    for (const [dof, weight] of weights) sum += weight * forces[dof];
    return sum;
  };
}

/** R(u)·u = a(u, u) − L(u) and R(0)·u = −L(u), so the energy is their mean. */
function energyGauge(model: Model, pointer: string): Gauge {
  if (model.isNonlinear) {
    throw new ProblemError(
      "invalid-problem",
      pointer,
      "The energy is defined for linear problems only. Integrate an expression instead.",
    );
  }
  return ({ scalars, fields: { value }, energy }) => {
    if (energy) return energy();
    using scratch = new Arena();
    const vector = scratch.f64(model.space.size);
    for (const fields of [{ value }, {}]) model.assemble({ scalars, fields }, { vector });
    return value ? dot(vector, value) / 2 : 0;
  };
}

function gaugeFor(model: Model, quantity: Quantity, pointer: string, arena: Arena): Gauge {
  switch (quantity.type) {
    case "point":
      return pointGauge(model, quantity, pointer, arena);
    case "reaction":
      return reactionGauge(model, quantity, pointer);
    case "energy":
      return energyGauge(model, pointer);
    default:
      return spreadGauge(model, quantity, pointer, arena);
  }
}

/** The named numbers of a request. They are set up, and so checked, before the solve. */
export class QuantitySet {
  readonly names: readonly string[];
  private readonly model: Model;
  private readonly gauges: { name: string; pointer: string; gauge: Gauge }[];

  constructor(model: Model, quantities: Quantities, base: string, arena: Arena) {
    this.model = model;
    this.names = Object.keys(quantities);
    this.gauges = Object.entries(quantities).map(([name, quantity]) => {
      const pointer = pointerTo(base, name);
      return { name, pointer, gauge: gaugeFor(model, quantity, pointer, arena) };
    });
  }

  evaluate(state: Solution): Record<string, number> {
    return Object.fromEntries(this.measure(state).map((value, k) => [this.names[k], value]));
  }

  /** In the order of the names. */
  measure(state: Solution): number[] {
    using scratch = new Arena();
    let vector: Float64Array | undefined;
    const assemble = () => {
      const zeros = scratch.f64(this.model.space.size);
      this.model.assemble(state, { vector: zeros });
      return zeros;
    };
    const residual = () => {
      vector ??= state.residual?.() ?? assemble();
      return vector;
    };
    return this.gauges.map(({ name, pointer, gauge }) => {
      const value = gauge(state, residual);
      if (Number.isFinite(value)) return value;
      const detail = `The quantity ${quote(name)} is ${value}. Look for a division by zero, or a root or logarithm of a negative number.`;
      throw new ProblemError("invalid-expression", pointer, detail);
    });
  }
}
