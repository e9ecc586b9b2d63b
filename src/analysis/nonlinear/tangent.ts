import { emptyMatrix } from "../../fem/pattern.ts";
import { Arena } from "../../kernels/arena.ts";
import type { SparseMatrix } from "../../linalg/matrix.ts";
import { measureRows } from "../../linalg/sparse.ts";
import { multiplyEntries, norm, reciprocals } from "../../linalg/vector.ts";
import type { Model } from "../../physics/model.ts";
import { LinearSystem } from "../linearSystem.ts";
import type { Equations } from "./equations.ts";
import type { Levels } from "./levels.ts";

/** The matrix of a nonlinear iteration. Its pattern, ordering and multigrid levels outlast its values. */
export class Tangent {
  /** The last solve's doubt about the matrix. */
  warning: string | undefined;
  private readonly model: Model;
  private readonly matrix: SparseMatrix;
  private readonly levels: Levels | undefined;
  private readonly createSystem: () => LinearSystem;
  private created: LinearSystem | undefined;
  /** The inverse magnitudes of the rows, and zero for those of fixed values. */
  private readonly rowScales: Float64Array;

  constructor(model: Model, expectedSolves: number, levels: Levels | undefined, arena: Arena) {
    this.model = model;
    this.matrix = emptyMatrix(model.space, arena);
    this.levels = levels;
    const options = { expectedSolves, pinned: levels?.floating.pinned, isTentative: true };
    this.createSystem = () => new LinearSystem(model, this.matrix, options, arena);
    this.rowScales = arena.f64(model.space.size);
  }

  update(equations: Equations, values: Float64Array): void {
    const { model, matrix, rowScales } = this;
    model.monitor.enter("assemble");
    matrix.values.fill(0);
    equations(values, { matrix });
    this.levels?.linearise(matrix);
    using scratch = new Arena();
    rowScales.set(reciprocals(measureRows(matrix, scratch).magnitudes, scratch));
    const { prescribed } = model.constraints;
    for (let dof = prescribed.indexOf(1); dof >= 0; dof = prescribed.indexOf(1, dof + 1)) rowScales[dof] = 0;
    this.created?.refresh();
  }

  solve(residual: Float64Array, step: Float64Array, tolerance: number): void {
    this.model.monitor.enter("solve");
    step.fill(0);
    this.warning = this.system.solve(residual, step, tolerance).warning;
    this.levels?.release(step, this.system, tolerance);
  }

  /** The root mean square of a residual in the units of the unknown, so that rows of any stiffness count alike. */
  measure(residual: Float64Array): number {
    using scratch = new Arena();
    const scaled = this.system.reduce(residual, scratch);
    multiplyEntries(scaled, scaled, this.rowScales);
    return norm(scaled) / Math.sqrt(scaled.length);
  }

  isBalanced(residual: Float64Array): boolean {
    const { prescribed } = this.model.constraints;
    return residual.every((entry, dof) => entry === 0 || prescribed[dof]);
  }

  /** It is set up once the matrix has values. */
  private get system(): LinearSystem {
    this.created ??= this.createSystem();
    return this.created;
  }
}
