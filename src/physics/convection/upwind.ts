// Finite volumes on dual cells. With Fᵢⱼ the flow from i's into j's, row i gains min(0, Fᵢⱼ)·(uⱼ − uᵢ).
import { isSimplex } from "../../element/shapes.ts";
import { differentiate } from "../../expression/differentiate.ts";
import { mul, neg, ZERO } from "../../expression/expr.ts";
import { dot, type Vector } from "../../expression/tensor.ts";
import { Assembler, type Targets, type Term } from "../../fem/assembler.ts";
import type { State } from "../../fem/state.ts";
import { gradient, test, unknown } from "../../fem/symbols.ts";
import type { Arena } from "../../kernels/arena.ts";
import type { SparseMatrix } from "../../linalg/matrix.ts";
import { ProblemError } from "../../problem/errors.ts";
import { withSimplices } from "../../problem/schema/mesh.ts";
import { iterationOf } from "../../problem/schema/nonlinear.ts";
import type { Problem } from "../../problem/schema/problem.ts";
import type { Model } from "../model.ts";
import type { DiscreteTerm } from "../types.ts";
import { cellTerms, EdgeFlows } from "./edges.ts";

/** What a generated mesh leaves to default becomes what upwinding needs. */
export function withUpwindDefaults(problem: Problem): Problem {
  const { mesh, element } = problem;
  if (iterationOf(problem).convection !== "upwind" || mesh.type === "inline" || mesh.type === "stored") return problem;
  return { ...problem, mesh: withSimplices(mesh), element: { ...element, order: element?.order ?? 1 } };
}

/** Takes the place of the Galerkin term. That stays in the weak form, to show what the equations depend on. */
export class UpwindTerm implements DiscreteTerm {
  private readonly cancellation: Assembler;
  private readonly pattern: SparseMatrix;
  private readonly flows: EdgeFlows;
  /** The flows of ∂v/∂u. */
  private readonly slopes: EdgeFlows | undefined;

  /** `velocities` has one for each region. */
  constructor(model: Model, velocities: readonly Vector[], pattern: SparseMatrix, arena: Arena) {
    const { space, section } = model;
    const unfit = space.blocks.find(({ element }) => element.order > 1 || !isSimplex(element.shape))?.element;
    if (unfit) {
      const detail = `Upwinding needs lines, triangles or tetrahedra of order 1, but there are ${unfit.shape.name} cells of order ${unfit.order}. Change them, or use "supg".`;
      throw new ProblemError("invalid-problem", "/analysis/convection", detail);
    }
    const slopes = velocities.map((velocity) => differentiate(velocity, unknown().name));
    const slope = gradient(unknown(), space.mesh.dimension);
    const cancel = (term: Term) => ({
      ...term,
      integrand: neg(mul(dot(velocities[term.patch.region], slope), test(), section.weight)),
    });
    this.cancellation = new Assembler(space, cellTerms(model).map(cancel), arena);
    this.pattern = pattern;
    this.flows = new EdgeFlows(model, velocities, pattern, arena);
    this.slopes = slopes.flat().some((entry) => entry !== ZERO)
      ? new EdgeFlows(model, slopes, pattern, arena)
      : undefined;
  }

  add(state: State, targets: Targets): void {
    const { vector, matrix, tangent = { value: 1 } } = targets;
    const { value } = state.fields;
    const weight = tangent.value ?? 0;
    this.cancellation.add(state, targets);
    const flows = this.flows.at(state);
    const slopes = matrix && this.slopes?.at(state);
    const { rows, rowStart, columnIndex } = this.pattern;
    for (let i = 0; i < rows; i++) {
      const own = columnIndex.indexOf(i, rowStart[i]);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        if (flows[k] >= 0) continue;
        const jump = value ? value[columnIndex[k]] - value[i] : 0;
        if (vector) vector[i] += flows[k] * jump;
        if (!matrix) continue;
        // The flow through a face is taken to depend on the two ends of its edge alone.
        const feedback = slopes ? (slopes[k] * jump) / 2 : 0;
        matrix.values[k] += weight * (feedback + flows[k]);
        matrix.values[own] += weight * (feedback - flows[k]);
      }
    }
  }
}
