import { type Expr, isNumber, mul, ONE, sub, ZERO } from "../../expression/expr.ts";
import { coordinates } from "../../expression/scope.ts";
import { dot } from "../../expression/tensor.ts";
import { Assembler } from "../../fem/assembler.ts";
import { integrate } from "../../fem/integrate.ts";
import { interpolate } from "../../fem/interpolant.ts";
import { emptyMatrix } from "../../fem/pattern.ts";
import { formRule } from "../../fem/rules.ts";
import { TIME, test, unknown } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import { addScaled } from "../../linalg/vector.ts";
import type { Model } from "../../physics/model.ts";
import { ProblemError } from "../../problem/errors.ts";
import type { Value } from "../../problem/schema/value.ts";
import { LinearSystem } from "../linearSystem.ts";

const PROJECTION_EXTRA_DEGREE = 4;
/** The share of an initial field's variance that the mesh may lose. On a large mesh the check is not worth its time. */
const MOST_LOST = 0.15;
const MOST_CELLS_CHECKED = 20_000;

/** An initial value or rate, with an expression for each component. */
export interface InitialField {
  readonly exprs: readonly Expr[];
  readonly pointer: string;
}

export function readInitial(model: Model, given: Value | Value[] | undefined, pointer: string): InitialField {
  const { components, complete } = model.formulation;
  if (given === undefined || given === 0) return { exprs: components.map(() => ZERO), pointer };
  const values = [given].flat();
  const isCompleted = complete && values.length === 1;
  if (!isCompleted && values.length !== components.length) {
    const wanted = components.length > 1 ? `a list with one value for each of ${components.join(", ")}` : "one value";
    throw new ProblemError("invalid-problem", pointer, `Give ${wanted}.`);
  }
  const variables = new Map([...coordinates(model.space.mesh.dimension), [TIME.name, ZERO]]);
  const parse = (value: Value, k: number) =>
    model.scope.parse(value, Array.isArray(given) ? `${pointer}/${k}` : pointer, variables);
  const exprs = values.map(parse);
  return { exprs: isCompleted ? complete(exprs[0]) : exprs, pointer };
}

function checkFinite(model: Model, values: Float64Array, pointer: string): Float64Array {
  const dof = values.findIndex((value) => !Number.isFinite(value));
  if (dof < 0) return values;
  const detail = `This is ${values[dof]} at ${model.domain.placeOf(dof)}. Look for a division by zero, or a root or logarithm of a negative number.`;
  throw new ProblemError("invalid-expression", pointer, detail);
}

export const interpolateInitial = (model: Model, { exprs, pointer }: InitialField, arena: Arena): Float64Array =>
  checkFinite(model, interpolate(model.space, exprs, model.state(), arena), pointer);

/** A hot spot or a pluck that is narrower than a cell would be lost, or widened, without a sign. */
export function warnOfCoarseMesh(model: Model, field: InitialField): void {
  const { space, domain, formulation, monitor } = model;
  if (field.exprs.every(isNumber) || space.mesh.cellCount > MOST_CELLS_CHECKED) return;
  using scratch = new Arena();
  const state = model.state({ value: interpolate(space, field.exprs, model.state(), scratch) });
  const kept = formulation.displacement ?? field.exprs.map((_, c) => unknown(c));
  const given = field.exprs.slice(0, kept.length);
  const gaps = kept.map((expr, c) => sub(expr, given[c]));
  const integrands = [ONE, dot(gaps, gaps), dot(given, given), ...given];
  const [volume, lost, square, ...sums] = integrate(space, domain.patches, state, () => integrands);
  const variance = square - sums.reduce((total, sum) => total + (sum * sum) / volume, 0);
  if (!(lost > MOST_LOST * variance + 1e-12 * square)) return;
  monitor.warn(`The cells are too large to hold the expression at ${field.pointer}. Use more cells where it varies.`);
}

/** Changes `values`, which obey the constraints, into the function that does so and is nearest the field in L². */
export function projectInitial(model: Model, { exprs, pointer }: InitialField, values: Float64Array): void {
  const { space, domain, section } = model;
  using scratch = new Arena();
  const gaps = exprs.map((expr, c) => sub(unknown(c), expr));
  const integrand = mul(
    section.weight,
    dot(
      gaps,
      exprs.map((_, c) => test(c)),
    ),
  );
  const terms = domain.patches.map((patch) => ({
    patch,
    integrand,
    rule: formRule(patch, integrand, undefined, PROJECTION_EXTRA_DEGREE),
  }));
  const [matrix, vector, change] = [emptyMatrix(space, scratch), scratch.f64(space.size), scratch.f64(space.size)];
  new Assembler(space, terms, scratch).add(model.state({ value: values }), { matrix, vector });
  new LinearSystem(model, matrix, {}, scratch).solve(checkFinite(model, vector, pointer), change);
  addScaled(values, -1, change);
}
