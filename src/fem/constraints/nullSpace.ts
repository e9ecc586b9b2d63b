// Which combinations of a physics' rigid motions (for a scalar, the constant) nothing resists, part by part.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { unit } from "../../element/vectors.ts";
import { Arena } from "../../kernels/arena.ts";
import type { SparseMatrix } from "../../linalg/matrix.ts";
import { diagonal, multiply } from "../../linalg/sparse.ts";
import type { Constraints } from "./constraints.ts";
import type { Parts } from "./parts.ts";

/** Relative to the largest of its kind, a squared length or a row's product below this is rounding. */
const ROUNDING = 1e-12;

/** Combinations of the motions, as columns; none once all are ruled out. */
export type Basis = Matrix | undefined;

/** Σ r rᵀ on each part, over rows r with an entry for each motion. Each is scaled to unit length, whatever its units. */
class Grams {
  private readonly sums: Float64Array;
  private readonly size: number;

  constructor(parts: Parts, size: number) {
    this.sums = new Float64Array(parts.count * size * size);
    this.size = size;
  }

  add(part: number, row: readonly number[]): void {
    const { size, sums } = this;
    const square = row.reduce((sum, entry) => sum + entry * entry, 0) || 1;
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) sums[(part * size + i) * size + j] += (row[i] * row[j]) / square;
  }

  /** The combinations within `basis` that the rows ignore; or those that they feel, scaled to unit length. */
  split(part: number, basis: Basis, keep: "ignored" | "felt"): Basis {
    if (!basis) return undefined;
    const area = this.size ** 2;
    const gram = Matrix.from1DArray(this.size, this.size, [...this.sums.subarray(part * area, (part + 1) * area)]);
    const { realEigenvalues: values, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(
      basis.transpose().mmul(gram).mmul(basis),
      { assumeSymmetric: true },
    );
    const floor = ROUNDING * gram.trace() * basis.norm("max") ** 2;
    const kept = [...values.keys()].filter((k) => values[k] > floor === (keep === "felt"));
    if (kept.length === 0) return undefined;
    const columns = basis.mmul(vectors.subMatrixColumn(kept));
    return keep === "felt" ? columns.divRowVector(kept.map((k) => Math.sqrt(values[k]))) : columns;
  }
}

/** The largest value of each component in any motion. Components may differ in their units. */
function reachOf(motions: readonly Float64Array[], components: number): Float64Array {
  const reach = new Float64Array(components);
  for (const motion of motions) {
    for (let dof = 0; dof < motion.length; dof++)
      reach[dof % components] = Math.max(reach[dof % components], Math.abs(motion[dof]));
  }
  return reach;
}

/** The largest term that a motion can give in a row. */
function largestTerm({ blockSize, rowStart, values }: SparseMatrix, dof: number, reach: Float64Array): number {
  const row = Math.floor(dof / blockSize);
  let largest = 0;
  for (
    let line = rowStart[row] * blockSize + (dof % blockSize);
    line < rowStart[row + 1] * blockSize;
    line += blockSize
  ) {
    for (let k = 0; k < blockSize; k++) largest = Math.max(largest, Math.abs(values[line * blockSize + k]) * reach[k]);
  }
  return largest;
}

/** Rows in which the matrix answers a motion, as a foundation or a convecting face does. Weak ones count in full. */
function resistances(
  matrix: SparseMatrix,
  motions: readonly Float64Array[],
  noise: readonly number[],
  parts: Parts,
): Grams {
  using scratch = new Arena();
  const forces = motions.map(() => scratch.f64(motions[0].length));
  for (const [k, motion] of motions.entries()) multiply(matrix, motion, forces[k]);
  const [reach, own] = [reachOf(motions, matrix.blockSize), diagonal(matrix, scratch)];
  const grams = new Grams(parts, motions.length);
  const row = motions.map(() => 0);
  for (let dof = 0; dof < own.length; dof++) {
    let largest = 0;
    for (let k = 0; k < forces.length; k++) largest = Math.max(largest, Math.abs(forces[k][dof]));
    // The diagonal term alone settles most rows.
    if (largest <= ROUNDING * Math.abs(own[dof]) * reach[dof % reach.length]) continue;
    const scale = largestTerm(matrix, dof, reach);
    for (let k = 0; k < forces.length; k++)
      row[k] = Math.abs(forces[k][dof]) > (ROUNDING + noise[k]) * scale ? forces[k][dof] / largest : 0;
    grams.add(parts.ofDof(dof), row);
  }
  return grams;
}

/**
 * For each part, the combinations of the motions, which are of order one, that move it and meet no resistance.
 * `noise` is the error in each motion.
 */
export function unresisted(
  matrix: SparseMatrix,
  motions: readonly Float64Array[],
  noise: readonly number[],
  { prescribed, dependents }: Constraints,
  parts: Parts,
): Basis[] {
  const rowAt = (dof: number) => motions.map((motion) => motion[dof]);
  const held = new Grams(parts, motions.length);
  for (let dof = prescribed.indexOf(1); dof >= 0; dof = prescribed.indexOf(1, dof + 1))
    held.add(parts.ofDof(dof), rowAt(dof));
  for (const [dof, masters] of dependents) {
    const gaps = motions.map((motion) =>
      [...masters].reduce((gap, [other, w]) => gap - w * motion[other], motion[dof]),
    );
    if (Math.hypot(...gaps) > 1e-6) held.add(parts.ofDof(dof), gaps);
  }
  let bases = Array.from({ length: parts.count }, (_, part) => held.split(part, Matrix.eye(motions.length), "ignored"));
  if (bases.every((basis) => !basis)) return bases;

  const resisted = resistances(matrix, motions, noise, parts);
  bases = bases.map((basis, part) => resisted.split(part, basis, "ignored"));
  if (bases.every((basis) => !basis)) return bases;

  const everywhere = new Grams(parts, motions.length);
  for (let dof = 0; dof < prescribed.length; dof++) everywhere.add(parts.ofDof(dof), rowAt(dof));
  return bases.map((basis, part) => everywhere.split(part, basis, "felt"));
}

/**
 * One motion to name each free combination by, from elimination that prefers later motions:
 * a turn about any point is a rotation plus a translation, and is called a rotation.
 */
export function leadingMotions(basis: Basis): number[] {
  let columns = (basis?.transpose().to2DArray() ?? []).map(unit);
  const leading: number[] = [];
  for (let motion = (basis?.rows ?? 0) - 1; motion >= 0; motion--) {
    const [pivot, ...rest] = columns.toSorted((a, b) => Math.abs(b[motion]) - Math.abs(a[motion]));
    if (!pivot || Math.abs(pivot[motion]) < 1e-4) continue;
    leading.unshift(motion);
    columns = rest.map((column) => column.map((x, m) => x - (column[motion] / pivot[motion]) * pivot[m]));
  }
  return leading;
}
