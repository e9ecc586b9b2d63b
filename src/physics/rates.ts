import { add, type Expr, mul } from "../expression/expr.ts";
import { substitute, symbolsOf } from "../expression/graph.ts";
import type { Scope } from "../expression/scope.ts";
import { physical, readFrom } from "../fem/symbols.ts";
import { formatNumber, ProblemError } from "../problem/errors.ts";
import type { Problem } from "../problem/schema/problem.ts";
import type { Damping, Formulation, Law } from "./types.ts";

const SUFFIXES = { rate: "_t", acceleration: "_tt" };

/** Adds the derivatives in time that the laws hold: the fields `rate` and `acceleration`, and variables like `ux_tt`. */
export function withRates(laws: readonly Law[], { components, defaultFields: [primary] }: Formulation): Law[] {
  const symbols = symbolsOf(laws.map(({ integrand }) => integrand));
  const hasMass = symbols.some((name) => physical.read(name)?.array === "acceleration");
  const derivatives = Object.entries(SUFFIXES).slice(0, hasMass ? 2 : 1);
  return laws.map((law) => {
    const [variables, fields] = [new Map(law.variables), new Map(law.fields)];
    const unknown = law.fields.get(primary) ?? [primary];
    const named = [...law.variables].filter(([name]) => unknown.includes(name) || components.includes(name));
    for (const [array, suffix] of derivatives) {
      fields.set(
        array,
        unknown.map((name) => name + suffix),
      );
      for (const [name, expr] of named) variables.set(name + suffix, readFrom(array, [expr])[0]);
    }
    return { ...law, variables, fields };
  });
}

export function dampingOf({ analysis }: Problem, scope: Scope): Damping {
  const read = (key: keyof Damping) => {
    const pointer = `/analysis/damping/${key}`;
    const factor = scope.constant((analysis?.type === "transient" && analysis.damping?.[key]) || 0, pointer);
    if (factor >= 0) return factor;
    throw new ProblemError(
      "invalid-problem",
      pointer,
      `The damping must be zero or positive, but is ${formatNumber(factor)}.`,
    );
  };
  return { mass: read("mass"), stiffness: read("stiffness") };
}

/** Forces of stiffness and inertia with those of damping added: u becomes u + β u̇, and ü becomes ü + α u̇. */
export function damped(forces: readonly Expr[], { mass, stiffness }: Damping): Expr[] {
  return substitute(forces, (name) => {
    const found = physical.read(name);
    const factor = found?.array === "value" ? stiffness : found?.array === "acceleration" ? mass : 0;
    return found && factor ? add(physical.of(found), mul(factor, physical.of({ ...found, array: "rate" }))) : undefined;
  });
}
