// Near a junction a solution is a sum of terms r^λ μ(θ). Their exponents follow from the materials and supports around it.
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from "ml-matrix";
import { gaussRule } from "../../../element/quadrature.ts";
import { range } from "../../../expression/tensor.ts";
import type { Junction } from "./junctions.ts";

/** From a crack's exponent up, a higher order shows most of the error. */
const STRONG = 0.45;
/** A material that conducts in one direction only makes a sector flat, and has no exponents. */
const LEAST_SINE = 1e-6;

/** The energy of a sector, in the derivatives along its two rays: entry `ray · components + component`. */
export type SectorForm = readonly (readonly number[])[];

export interface AngularMode {
  readonly exponent: number;
  /** μ by the junction's unknowns, scaled so that ∫ k μ² dθ = 1. */
  readonly shape: readonly number[];
}

/** Gauss-Jordan steps in place. They turn [A B; Bᵀ C] into [A⁻¹ ·; · C − BᵀA⁻¹B], where A has `count` rows. */
function eliminate(rows: number[][], count: number): number[][] {
  for (let k = 0; k < count; k++) {
    const pivot = rows[k][k];
    rows[k][k] = 1;
    for (let j = 0; j < rows.length; j++) rows[k][j] /= pivot;
    for (const row of rows.filter((_, i) => i !== k)) {
      const factor = row[k];
      row[k] = 0;
      for (let j = 0; j < rows.length; j++) row[j] -= factor * rows[k][j];
    }
  }
  return rows;
}

/** Entry (i, j) of the form in other derivatives, of which `slopes[a]` gives those along the two rays. */
function turned(form: SectorForm, slopes: readonly number[][], i: number, j: number): number {
  const size = form.length / 2;
  const [left, right] = [slopes[Math.floor(i / size)], slopes[Math.floor(j / size)]];
  let entry = 0;
  for (let a = 0; a < 2; a++)
    for (let b = 0; b < 2; b++) entry += left[a] * right[b] * form[a * size + (i % size)][b * size + (j % size)];
  return entry;
}

/**
 * The matrices of ∫ k μ² dθ and ∫ k μ′² dθ, in the limit of a small λ. Outward, a sector is a wedge with free sides;
 * around, its compliances add up. Neither locks. Angles are those in which its conductivity would be isotropic.
 */
function sectorMatrices(form: SectorForm): { radial: number[][]; angular: number[][] } | undefined {
  const size = form.length / 2;
  const trace = (a: number, b: number) => range(size).reduce((sum, c) => sum + form[a * size + c][b * size + c], 0);
  const [first, second] = [trace(0, 0), trace(1, 1)].map(Math.sqrt);
  const angle = Math.acos(-trace(0, 1) / (first * second));
  if (!(Math.sin(angle) > LEAST_SINE)) return undefined;
  const area = (first * second) / Math.sin(angle);
  const zeros = (count: number) => range(count).map(() => Array<number>(count).fill(0));
  const [radial, compliance] = [zeros(2 * size), zeros(size)];
  const { points, weights } = gaussRule("line", 5);
  for (const [q, [t]] of points.entries()) {
    const around = [-Math.sin(t * angle) / first, Math.sin((1 - t) * angle) / second];
    const outward = [Math.cos(t * angle) / first, Math.cos((1 - t) * angle) / second];
    const polar = form.map((row, i) => row.map((_, j) => area * turned(form, [around, outward], i, j)));
    eliminate(polar, size);
    const shareOf = (i: number) => (i < size ? 1 - t : t);
    for (let i = 0; i < 2 * size; i++) {
      for (let j = 0; j < 2 * size; j++) {
        radial[i][j] += weights[q] * angle * shareOf(i) * shareOf(j) * polar[size + (i % size)][size + (j % size)];
        if (i < size && j < size) compliance[i][j] += weights[q] * angle * polar[i][j];
      }
    }
  }
  const stiffness = eliminate(compliance, size);
  const signOf = (i: number) => (i < size ? -1 : 1);
  const angular = form.map((row, i) => row.map((_, j) => signOf(i) * signOf(j) * stiffness[i % size][j % size]));
  return { radial, angular };
}

/** Solves ∫ k μ′ν′ dθ = λ² ∫ k μν dθ, with μ = 0 where it is held. Gives the strong modes, by ascending exponent. */
export function strongModes({ sectors, isHeld }: Junction, forms: readonly SectorForm[]): AngularMode[] {
  const free = range(isHeld.length).filter((unknown) => !isHeld[unknown]);
  if (free.length === 0) return [];
  const [radial, angular] = [0, 1].map(() => Matrix.zeros(free.length, free.length));
  for (const [s, { rays }] of sectors.entries()) {
    const own = sectorMatrices(forms[s]);
    if (!own) return [];
    const components = forms[s].length / 2;
    const places = rays.flatMap((ray) => range(components).map((c) => free.indexOf(ray * components + c)));
    for (const [i, row] of places.entries()) {
      for (const [j, column] of places.entries()) {
        if (row < 0 || column < 0) continue;
        radial.set(row, column, radial.get(row, column) + own.radial[i][j]);
        angular.set(row, column, angular.get(row, column) + own.angular[i][j]);
      }
    }
  }
  // In a solid `radial` may be singular, but not the sum, against which the eigenvalues are λ² / (1 + λ²).
  const both = Matrix.add(radial, angular);
  const factors = new CholeskyDecomposition(Matrix.add(both, both.transpose()).div(2));
  if (!factors.isPositiveDefinite()) return [];
  // With both = L Lᵀ, this is L⁻ᵀ.
  const basis = factors.solve(factors.lowerTriangularMatrix);
  const reduced = basis.transpose().mmul(angular).mmul(basis);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(reduced, { assumeSymmetric: true });
  const shapes = basis.mmul(eigenvectorMatrix);
  return realEigenvalues
    .filter((share) => share < STRONG ** 2 / (1 + STRONG ** 2))
    .map((share, mode) => ({
      exponent: Math.sqrt(Math.max(0, share) / (1 - share)),
      shape: isHeld.map((held, unknown) => (held ? 0 : shapes.get(free.indexOf(unknown), mode) / Math.sqrt(1 - share))),
    }));
}
