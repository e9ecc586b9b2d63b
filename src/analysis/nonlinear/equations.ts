import { held } from "../../expression/expr.ts";
import { replace } from "../../expression/graph.ts";
import { Assembler, type Targets, type Term } from "../../fem/assembler.ts";
import type { Arena } from "../../kernels/arena.ts";
import type { Model } from "../../physics/model.ts";
import { type FaultCode, ProblemError } from "../../problem/errors.ts";
import { iterationOf } from "../../problem/schema/nonlinear.ts";

/** Adds R(u), or the matrix to iterate with, to the targets. It throws where a coefficient is out of its range. */
export type Equations = (values: Float64Array, targets: Pick<Targets, "vector" | "matrix">) => void;

/** For Picard's method, the unknown counts as a constant wherever a coefficient names it. */
export function assemblerFor(model: Model, terms: readonly Term[], arena: Arena): Assembler {
  const named = new Set(iterationOf(model.problem).method === "picard" ? model.formulation.unknowns.values() : []);
  const freeze = (term: Term) => {
    const [integrand] = replace([term.integrand], (expr) => (named.has(expr) ? held(expr) : undefined));
    return { ...term, integrand };
  };
  return new Assembler(model.space, terms.map(freeze), arena);
}

function faultAmong(codes: readonly FaultCode[], action: () => void): ProblemError | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof ProblemError && codes.includes(error.code)) return error;
    throw error;
  }
}

/** The fault of an assembly at a state where a coefficient is out of range. */
export const rangeFault = (assemble: () => void) => faultAmong(["invalid-material", "invalid-problem"], assemble);

/** The fault of a solve whose matrix is singular, or too hard for the method. */
export const solverFault = (solve: () => void) => faultAmong(["ill-posed", "not-converged"], solve);
