import type { Arena } from "../kernels/arena.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import type { Model } from "../physics/model.ts";
import { wantsSensitivities } from "../problem/schema/outputs.ts";
import { FloatingParts } from "./floating.ts";
import { LinearSystem } from "./linearSystem.ts";
import { unheldParts } from "./nonlinear/levels.ts";

export interface SteadySystem {
  readonly floating: FloatingParts;
  readonly system: LinearSystem;
}

/** The system of a steady tangent, with the parts that nothing holds pinned. Each quantity's adjoint is one more solve. */
export function steadySystem(model: Model, matrix: SparseMatrix, arena: Arena): SteadySystem {
  const { problem } = model;
  const adjoints = wantsSensitivities(problem) ? Object.keys(problem.outputs?.quantities ?? {}).length : 0;
  const floating = model.isNonlinear ? unheldParts(model, arena) : new FloatingParts(model, matrix, arena);
  const system = new LinearSystem(model, matrix, { pinned: floating.pinned, expectedSolves: 1 + adjoints }, arena);
  return { floating, system };
}
