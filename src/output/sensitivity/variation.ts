import type { Rule } from "../../element/types.ts";
import { derive } from "../../expression/differentiate.ts";
import { add, div, type Expr, mul, ONE, sub, ZERO } from "../../expression/expr.ts";
import { symbolsOf } from "../../expression/graph.ts";
import { parameterSymbol } from "../../expression/scope.ts";
import { dot, range, times } from "../../expression/tensor.ts";
import type { Term } from "../../fem/assembler.ts";
import { Evaluator } from "../../fem/evaluator.ts";
import { Frame, POINTS, VELOCITY } from "../../fem/frame.ts";
import { Interpolant } from "../../fem/interpolant.ts";
import type { Patch } from "../../fem/patch.ts";
import { outputRule } from "../../fem/rules.ts";
import { type State, withFields } from "../../fem/state.ts";
import { CELL_COORDINATE, inverseJacobian, reference } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import type { Model } from "../../physics/model.ts";
import { type ProblemError, pointerTo } from "../../problem/errors.ts";
import type { Limits } from "../../problem/limits.ts";
import type { Value } from "../../problem/schema/value.ts";
import { Motion } from "./motion.ts";
import { noDerivative } from "./request.ts";

/** The field that holds the rate of the unknowns, as far as the constraints dictate it. */
const FORCED = "forced";
const COUNT = /^\/mesh\/(cells|layers)/;

/** A term, and what was taken as a number in making it. */
export interface DesignTerm extends Term {
  /** Its rule on other cells: those that the motion bends need a finer one. */
  readonly ruleOn?: (patch: Patch) => Rule;
  /** The point in space at which it lies, unless it moves with the mesh. */
  readonly at?: readonly Value[];
  /** The patches by whose measure it has been divided. */
  readonly spreadOver?: readonly Patch[];
}

function total({ space }: Model, terms: readonly Term[], state: State): number {
  using scratch = new Arena();
  const integralOf = ({ patch, integrand, rule }: Term) =>
    integrand === ZERO
      ? 0
      : new Evaluator(space, patch, [integrand], { take: "integral", ...rule }, scratch).total(state)[0];
  return terms.reduce((sum, term) => sum + integralOf(term), 0);
}

export function outputTerm(patch: Patch, integrand: Expr): DesignTerm {
  const ruleOn = (cells: Patch) => outputRule(cells, integrand);
  return { patch, integrand, rule: ruleOn(patch), ruleOn };
}

const measureTerms = ({ form }: Model, patches: readonly Patch[]): DesignTerm[] =>
  patches.map((patch) => outputTerm(patch, form.weightOn(patch)));

export const measureOf = (model: Model, patches: readonly Patch[]): number =>
  total(model, measureTerms(model, patches), model.state());

/**
 * The derivative by one parameter, taken on the reference cell: the mesh moves, the constraints are kept, and the
 * free unknowns stay as they are.
 */
export class Variation {
  readonly model: Model;
  readonly name: string;
  readonly motion: Motion | undefined;
  /** Of the variable parameters, which may be defined by one another. */
  private readonly slopes = new Map<string, Expr>();
  private readonly growths = new Map<readonly Patch[], number>();

  constructor(model: Model, name: string, limits: Limits, arena: Arena) {
    this.model = model;
    this.name = name;
    this.slopes.set(parameterSymbol(name), ONE);
    const uses = [...(model.discretisation.scope?.fixedUses.get(name) ?? [])];
    const count = uses.find((use) => COUNT.test(use));
    if (count) throw this.refusal(`it sets a number of cells, at ${count}. Give that number by itself.`);
    const mayMove = uses.some((use) => !use.startsWith("/outputs/"));
    this.motion = mayMove ? Motion.of(model, name, limits, arena) : undefined;
  }

  refusal(cause: string): ProblemError {
    return noDerivative(this.model.problem, this.name, cause);
  }

  /** Whether an expression names the parameter, or one that is defined by it. */
  isNamedIn(expr: Expr): boolean {
    return symbolsOf([expr]).some((name) => (this.slopeOf(name) ?? ZERO) !== ZERO);
  }

  /** The state on which derivatives are evaluated. `forced` comes from `forcedRates`. */
  state(state: State, forced?: Float64Array): State {
    return withFields(state, { [VELOCITY]: this.motion?.velocity, [FORCED]: forced });
  }

  /** The rates of expressions at places that move with the mesh, and the patch on which to evaluate them. */
  ofValues(exprs: readonly Expr[], given: Patch): { patch: Patch; rates: Expr[] } {
    const patch = this.motion?.carry(given) ?? given;
    return { patch, rates: this.derive(new Frame(this.model.space.mesh, patch).restate(exprs)) };
  }

  ofTerm({ patch: given, integrand, rule, ruleOn, at, spreadOver }: DesignTerm): Term {
    const patch = this.motion?.carry(given) ?? given;
    const frame = new Frame(this.model.space.mesh, patch);
    const [restated] = frame.restate([integrand]);
    const measure = frame.measure();
    const { dimension, cellDimension } = this.model.space.mesh;
    const drift = at ? frame.restate(times(inverseJacobian(dimension, cellDimension), this.slipOf(at))) : [];
    const [rate, stretch] = this.derive([restated, measure], drift);
    const growth = sub(div(stretch, measure), spreadOver ? this.growthOf(spreadOver) : 0);
    return { patch, rule: ruleOn?.(patch) ?? rule, integrand: add(rate, mul(growth, restated)) };
  }

  /** The rate of a sum of terms, on a state from `state`. */
  ofSum(terms: readonly DesignTerm[], state: State): number {
    return total(
      this.model,
      terms.map((term) => this.ofTerm(term)),
      state,
    );
  }

  /** The velocity of a point in space relative to the mesh there. */
  slipOf(at: readonly Value[]): Expr[] {
    const { scope, space } = this.model;
    return range(space.mesh.dimension).map((component) => {
      const [own] = this.derive([scope.parse(at[component], "", new Map())]);
      return this.motion ? sub(own, reference.of({ array: VELOCITY, component, axes: [] })) : own;
    });
  }

  /** The rates of the unknowns that the fixed values and the ties dictate. Nothing if all are zero. */
  forcedRates(values: Float64Array, kind: "solution" | "mode", arena: Arena): Float64Array | undefined {
    const { space, constraints } = this.model;
    const rates = arena.f64(space.size);
    using scratch = new Arena();
    const interpolants = (kind === "mode" ? [] : constraints.prescriptions).flatMap(({ patches, values: fixed }) =>
      patches.map((given) => {
        const { patch, rates: all } = this.ofValues(
          fixed.map((value) => value ?? ZERO),
          given,
        );
        return new Interpolant(
          space,
          [patch],
          fixed.map((value, c) => value && all[c]),
          scratch,
        );
      }),
    );
    constraints.impose(this.state(this.model.state()), rates, interpolants);
    this.motion?.addTurning(values, rates);
    return rates.some((rate) => rate !== 0) ? rates : undefined;
  }

  /** The rate of the logarithm of a measure. */
  private growthOf(patches: readonly Patch[]): number {
    const { model } = this;
    const growth =
      this.growths.get(patches) ??
      this.ofSum(measureTerms(model, patches), this.state(model.state())) / measureOf(model, patches);
    this.growths.set(patches, growth);
    return growth;
  }

  /** `drift` is the rate of the reference coordinates. */
  private derive(exprs: readonly Expr[], drift: readonly Expr[] = []): Expr[] {
    return derive(exprs, (name) => {
      const found = reference.read(name);
      if (!found) return name === CELL_COORDINATE.name ? drift[0] : this.slopeOf(name);
      const array = found.array === "value" ? FORCED : found.array === POINTS && this.motion ? VELOCITY : undefined;
      const slopes = drift.map((_, axis) => reference.of({ ...found, axes: [...found.axes, axis] }));
      return add(array ? reference.of({ ...found, array }) : 0, dot(drift, slopes));
    });
  }

  private slopeOf(symbol: string): Expr | undefined {
    const prefix = parameterSymbol("");
    if (symbol.startsWith(prefix) && !this.slopes.has(symbol)) {
      const { problem, scope } = this.model;
      const name = symbol.slice(prefix.length);
      const definition = scope.parse(problem.parameters?.[name] ?? 0, pointerTo("/parameters", name), new Map());
      this.slopes.set(symbol, this.derive([definition])[0]);
    }
    return this.slopes.get(symbol);
  }
}
