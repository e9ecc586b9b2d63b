// What `scalar` and `heat` share: m u_tt + d u_t − ∇·(D∇u) + v·∇u + c u = f.
import { abs, add, div, type Expr, equal, max, mul, neg, select, sub, sum, symbol, ZERO } from "../expression/expr.ts";
import { symbolsOf } from "../expression/graph.ts";
import { AXES } from "../expression/scope.ts";
import { dot, type Matrix, times, type Vector } from "../expression/tensor.ts";
import { periodicTies } from "../fem/constraints/periodic.ts";
import { acceleration, gradient, namesSolution, partial, physical, rate, test, unknown } from "../fem/symbols.ts";
import { ProblemError } from "../problem/errors.ts";
import type { Problem } from "../problem/schema/problem.ts";
import type { On } from "../problem/schema/value.ts";
import { Convection } from "./convection/convection.ts";
import { withSpreadJumps } from "./jumps.ts";
import { requireFullCells } from "./section.ts";
import type { Effect, Formulation, Law, Setting } from "./types.ts";

interface TransportCoefficients {
  readonly mass?: Expr;
  readonly capacity: Expr;
  readonly diffusion: Matrix;
  readonly velocity: Vector;
  readonly reaction?: Expr;
  readonly source: Expr;
}

const [u, v] = [unknown(), test()];

/** `name_x`, `name_y`, ... for the entries of a vector. */
export const byAxis = (name: string, vector: Vector) =>
  vector.map((entry, i) => [`${name}_${AXES[i]}`, entry] as const);

/** ∇·(w q) / w, in a body whose section has the weight w. */
const divergence = (flux: Vector, weight: Expr): Expr =>
  sum(flux.map((entry, axis) => add(partial(entry, axis), div(mul(entry, partial(weight, axis)), weight))));

/** A power of the gradient, as in the p-Laplacian, may be infinite where the gradient and so the flux are zero. */
function withoutPole(diffusion: Expr): Expr {
  const slopes = symbolsOf([diffusion]).filter((name) => physical.read(name)?.axes.length);
  if (slopes.length === 0) return diffusion;
  const isLevel = mul(...slopes.map((name) => equal(symbol(name), 0)));
  return select(mul(isLevel, equal(diffusion, Infinity)), 0, diffusion);
}

/** The guarded entries of a diagonal diffusion that the solution may take out of range, as ripples in time do. */
function clampable(diffusion: Matrix): Set<Expr> {
  const isDiagonal = diffusion.every((row, i) => row.every((entry, j) => i === j || entry === ZERO));
  const dependsOnSolution = ({ kind, args }: Expr) => kind === "guarded" && namesSolution(args.slice(0, 1));
  return new Set(isDiagonal ? diffusion.flat().filter(dependsOnSolution) : []);
}

/** The parts of a formulation that depend only on the name of the unknown. */
export function transportField(name: string, problem: Problem, setting: Setting) {
  const { dimension } = setting;
  requireFullCells(setting);
  const slope = gradient(u, dimension);
  // Coefficients get nodes of their own, by which Picard's method tells them from the law's.
  const named = unknown();
  const namedSlope = gradient(named, dimension);
  const unknowns = new Map([[name, named], ...byAxis(name, namedSlope)]);
  const convection = new Convection(problem, setting);
  const shared: Omit<Formulation, "law" | "effect" | "howToHold"> = {
    components: [name],
    unknowns,
    defaultFields: [name, "gradient", "flux"],
    motions: [{ name: `shift ${name} by any constant`, shape: [add(1)] }],
    discreteTerms: (model, arena) => convection.discreteTerms(model, arena),
    inspect: (model) => convection.inspect(model),
    summarise(model, state) {
      if (model.isNonlinear) convection.warnOfOscillation(model, state.fields);
      return {};
    },
  };

  function law({ mass = ZERO, capacity, diffusion, velocity, reaction = ZERO, source }: TransportCoefficients): Law {
    const clamped = problem.analysis?.type === "transient" ? clampable(diffusion) : new Set<Expr>();
    const spread = (entry: Expr) => withSpreadJumps(entry, named, namedSlope, setting.order);
    const usable = (entry: Expr) => withoutPole(clamped.has(entry) ? max(spread(entry.args[0]), 0) : spread(entry));
    const latent = convection.latentIn(velocity);
    const sensible = (entry: Expr) => latent?.sensible(entry) ?? entry;
    const flow = { velocity: velocity.map(sensible).map(spread), diffusion: diffusion.map((row) => row.map(usable)) };
    const conduction = diffusion.map((row) => row.map(withoutPole));
    convection.regions.push({ flow, latent, conduction, capacity: sensible(capacity) });
    const [flux, shownFlux] = [flow.diffusion, conduction].map((matrix) => times(matrix, slope).map(neg));
    const virtualSlope = gradient(v, dimension);
    const storage = mul(capacity, rate());
    const term = setting.isDynamic ? add(mul(mass, acceleration()), storage) : ZERO;
    const steady = add(
      convection.isTraced ? ZERO : dot(flow.velocity, slope),
      mul(spread(reaction), u),
      neg(spread(source)),
    );
    const galerkin = sub(mul(add(term, steady), v), dot(flux, virtualSlope));
    // Latent heat is upwinded from node to node, so SUPG weights only the rest.
    const inTime = latent && setting.isDynamic ? add(mul(mass, acceleration()), mul(sensible(capacity), rate())) : term;
    const residual = add(inTime, steady, divergence(flux, setting.weight));
    return {
      integrand: add(galerkin, mul(convection.streamlineTime(flow), dot(flow.velocity, virtualSlope), residual)),
      energy: add(dot(times(conduction, virtualSlope), virtualSlope), mul(abs(reaction), v, v)),
      inertia: term === ZERO ? undefined : { term, storage, capacity },
      drift: convection.driftOf(velocity, capacity),
      clamped: [...clamped].map((entry) => entry.args[0]),
      variables: new Map([...unknowns, ...byAxis("flux", shownFlux)]),
      fields: new Map([
        ["gradient", byAxis(name, slope).map(([own]) => own)],
        ["flux", byAxis("flux", shownFlux).map(([own]) => own)],
      ]),
      fluxes: shownFlux,
    };
  }
  return { shared, law, named };
}

export const fixedValue = (value: Expr): Effect => ({ kind: "fixed", values: [value] });

/** D∇u·n = amount */
export const inflow = (amount: Expr): Effect => ({ kind: "facetTerm", integrand: neg(mul(amount, v)) });

export const pointInflow = (amount: Expr): Effect => ({ kind: "pointTerm", integrand: neg(mul(amount, v)) });

export const periodicWith = (other: On): Effect => ({
  kind: "ties",
  ties(facets, domain, pointer) {
    const partners = domain.facets(other, `${pointer}/with`);
    const { ties, isConforming } = periodicTies(domain.space, domain.locator, [facets, partners], pointer);
    if (ties.every((tie) => tie.size === 0)) {
      throw new ProblemError(
        "invalid-problem",
        `${pointer}/with`,
        "A side is periodic with itself. Name the opposite side.",
      );
    }
    if (!isConforming) {
      domain.monitor.warn(
        `The periodic sides of ${pointer} are meshed differently, so the field is interpolated between them and is markedly less accurate. Mesh them alike.`,
      );
    }
    return ties;
  },
});
