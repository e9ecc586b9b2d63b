import { emptyMatrix } from "../fem/pattern.ts";
import { Arena } from "../kernels/arena.ts";
import { linearCeiling } from "../linalg/eigen/ceiling.ts";
import { type Eigenpair, eigenpairs } from "../linalg/eigen/eigenpairs.ts";
import type { Pencil } from "../linalg/eigen/pencil.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import { diagonalPlaces, eliminate, galerkinProduct, isSymmetric, multiply, withValues } from "../linalg/sparse.ts";
import { addScaled, combine } from "../linalg/vector.ts";
import type { Model } from "../physics/model.ts";
import { ProblemError } from "../problem/errors.ts";
import { checkLimit, type Limits } from "../problem/limits.ts";
import type { ModalSpec } from "../problem/schema/analysis.ts";
import { wantsSensitivities } from "../problem/schema/outputs.ts";
import { hasTermIn, Lumping, leadingDerivative } from "./inertia.ts";
import { hintsFor } from "./linearSystem.ts";
import type { Analysis, Recorder } from "./types.ts";

const DEFAULT_MODES = 6;
const MOST_BLUR = 1e-4;

/** The number of modes to find: as many as asked, or by default a few. */
export function countModes({ constraints }: Model, asked: number | undefined, limits: Limits): number {
  const free = constraints.removed.reduce((count, flag) => count + 1 - flag, 0);
  const count = asked ?? Math.max(1, Math.min(DEFAULT_MODES, free));
  checkLimit(count, limits.modes, "modes", "/analysis/modes", "Ask for fewer.");
  if (count <= free) return count;
  const detail = `${count} modes are asked for, but the model has only ${free}, one for each free unknown. Ask for fewer or refine the mesh.`;
  throw new ProblemError("invalid-problem", "/analysis/modes", detail);
}

/** A copy of the matrix in the unknowns that the constraints leave. The others keep only a diagonal entry. */
export function constrained({ constraints }: Model, matrix: SparseMatrix, arena: Arena): SparseMatrix {
  const { transform, removed } = constraints;
  const copy = transform ? galerkinProduct(matrix, transform, arena) : withValues(matrix, arena.f64From(matrix.values));
  eliminate(copy, removed);
  return copy;
}

/** An eigenvalue below its resolution comes back as zero, which is credible only in a model that may be free to move. */
function warnOfRounding({ constraints, monitor }: Model, pairs: readonly Eigenpair[]): void {
  const nonzero = pairs.filter(({ eigenvalue }) => eigenvalue !== 0);
  const isBlurred = nonzero.some(({ eigenvalue, resolution }) => resolution > MOST_BLUR * Math.abs(eigenvalue));
  if (!isBlurred && (nonzero.length > 0 || !constraints.prescribed.includes(1))) return;
  const blur = Math.max(...pairs.map(({ resolution }) => resolution)).toExponential(0);
  monitor.warn(
    `Rounding leaves the eigenvalues uncertain by about ${blur}, and gives smaller ones as zero. If that matters, use fewer cells or less contrast in stiffness.`,
  );
}

/** Solves K x = λ M x among the shapes that are zero where values are fixed. `near` is an eigenvalue. */
export function findModes(
  model: Model,
  matrices: { stiffness: SparseMatrix; mass: SparseMatrix },
  request: { count: number; near?: number; tellsSimple?: boolean },
  arena: Arena,
): Eigenpair[] {
  const { constraints, monitor } = model;
  using scratch = new Arena();
  const [stiffness, mass] = [matrices.stiffness, matrices.mass].map((matrix) => constrained(model, matrix, scratch));
  if (!isSymmetric(stiffness)) {
    const detail =
      "The equations are not symmetric, so their modes are in general complex. Leave out the velocity, and make every material matrix symmetric.";
    throw new ProblemError("invalid-problem", "/materials", detail);
  }
  for (const [dof, place] of diagonalPlaces(mass).entries()) if (constraints.removed[dof]) mass.values[place] = 0;
  const hints = hintsFor(model);
  // Tied unknowns are not interpolated as the linear space has it.
  const guessCeiling = constraints.transform
    ? undefined
    : (pencil: Pencil, count: number) => linearCeiling(pencil, count, hints);
  const onProgress = (converged: number) => monitor.report({ iteration: converged });
  const { pairs } = eigenpairs(
    stiffness,
    mass,
    { ...request, positions: hints.positions, guessCeiling, onProgress },
    arena,
  );
  for (const { vector } of pairs) {
    for (let dof = 0; dof < vector.length; dof++) if (constraints.removed[dof]) vector[dof] = 0;
    using copies = new Arena();
    if (constraints.transform) multiply(constraints.transform, copies.f64From(vector), vector);
  }
  Object.assign(monitor.counts, { solver: "lanczos", residual: Math.max(...pairs.map(({ residual }) => residual)) });
  warnOfRounding(model, pairs);
  return pairs;
}

export function assembleMatrices(model: Model, leading: string, lumping: Lumping | undefined, arena: Arena) {
  const state = model.state();
  const stiffness = emptyMatrix(model.space, arena);
  const mass = withValues(stiffness, arena.f64(stiffness.values.length));
  model.assemble(state, { matrix: stiffness });
  model.assemble(state, { matrix: mass, tangent: { [leading]: 1 } });
  if (lumping) {
    const entries = lumping.lump(mass, leading, state, arena);
    mass.values.fill(0);
    for (const [dof, place] of diagonalPlaces(mass).entries()) mass.values[place] = entries[dof];
  }
  return { stiffness, mass };
}

function solveModal(model: Model, spec: ModalSpec, request: { count: number; near?: number }, recorder: Recorder) {
  const { monitor, space } = model;
  using arena = new Arena();
  monitor.enter("assemble");
  const leading = leadingDerivative(model);
  const matrices = assembleMatrices(
    model,
    leading,
    spec.mass === "lumped" ? new Lumping(model, arena) : undefined,
    arena,
  );
  monitor.enter("solve");
  const [derivative, force, inertia] = [arena.f64(space.size), arena.f64(space.size), arena.f64(space.size)];
  const pairs = findModes(model, matrices, { ...request, tellsSimple: wantsSensitivities(model.problem) }, arena);
  for (const { eigenvalue, residual, vector, isSimple } of pairs) {
    if (eigenvalue < 0) monitor.warn("A mode of negative eigenvalue is unstable. Its frequency is given as zero.");
    // A vibration at its peak has ü = −λ u, and a decay has u̇ = −λ u.
    combine(derivative, -eigenvalue, vector, 0, vector);
    const reactions = () => {
      multiply(matrices.stiffness, vector, force);
      multiply(matrices.mass, derivative, inertia);
      addScaled(force, 1, inertia);
      return force;
    };
    const state = { ...model.state({ value: vector, [leading]: derivative }), isSimple };
    const frequency = Math.sqrt(Math.max(0, eigenvalue)) / (2 * Math.PI);
    recorder.mode({ eigenvalue, frequency, residual }, { ...state, residual: reactions, energy: () => eigenvalue / 2 });
  }
}

export function planModal(model: Model, spec: ModalSpec, limits: Limits): Analysis {
  const { monitor, scope } = model;
  if (model.isNonlinear) {
    const detail = "Modes exist for linear problems only, but a coefficient depends on the solution. Make it constant.";
    throw new ProblemError("invalid-problem", "/materials", detail);
  }
  if (leadingDerivative(model) === "acceleration" && hasTermIn(model, "rate")) {
    monitor.warn("The modes are those without damping: the capacity is left out.");
  }
  if (model.dependsOnTime) monitor.warn("The data depend on t, but the analysis is modal. It takes t = 0.");
  const count = countModes(model, spec.modes, limits);
  const frequency = spec.near === undefined ? undefined : scope.constant(spec.near, "/analysis/near");
  const near = frequency === undefined ? undefined : (2 * Math.PI * frequency) ** 2;
  if ((frequency ?? 0) < 0 || near === Infinity) {
    throw new ProblemError(
      "invalid-problem",
      "/analysis/near",
      "Give a frequency that is zero or positive, and of a sensible size.",
    );
  }
  return { states: count, run: (recorder) => solveModal(model, spec, { count, near }, recorder) };
}
