// Block Lanczos with thick restarts on T = (K − σ M)⁻¹ M, whose eigenvalues are θ = 1 / (λ − σ). The basis holds
// the eigenvectors found earlier, then the columns that T has been applied to, then those that await it.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { Arena } from "../../kernels/arena.ts";
import { SOLVE_WIDTH } from "../direct/substitution.ts";
import { multiplyEntries } from "../vector.ts";
import type { Basis } from "./basis.ts";
import type { Pencil } from "./pencil.ts";

/** Of ‖T x − θ x‖ / |θ|. The error of an eigenvalue goes with its square. */
const TOLERANCE = 1e-8;
/** Rounding hides any θ much smaller than the largest, until that one's vector is out of the way. */
const WIDEST_RANGE = 1e5;
const MOST_RESTARTS = 8;
/** An eigendecomposition of order m takes as long as a step on this many times m³ entries of the factor and basis. */
const PROJECTION_COST = 1;

interface RitzPair {
  readonly theta: number;
  readonly weights: number[];
  /** T x − θ x, in the waiting columns. */
  readonly remainder: number[];
}

interface SearchOptions {
  readonly shift: number;
  readonly tolerance?: number;
  /** Passes over the eigenvalues above the shift. */
  readonly isBelowOnly?: boolean;
}

/** Ascends with λ, and is the angular frequency where that is real. */
export const signedRoot = (eigenvalue: number): number => Math.sign(eigenvalue) * Math.sqrt(Math.abs(eigenvalue));

/** The most columns that a search for `count` pairs adds to the basis. */
export const searchColumns = (count: number): number => 2 * count + 12 * SOLVE_WIDTH;

const errorOf = ({ theta, remainder }: RitzPair): number => Math.hypot(...remainder) / Math.abs(theta);

/** One search for the eigenvectors nearest in frequency to a shift, among those not yet in the basis. */
export class Lanczos {
  private readonly pencil: Pencil;
  private readonly basis: Basis;
  private readonly shift: number;
  private readonly tolerance: number;
  private readonly isBelowOnly: boolean;
  private readonly first: number;
  /** For each column that T has been applied to, the coordinates of the result, counted from `first`. */
  private images: ArrayLike<number>[] = [];

  constructor(pencil: Pencil, basis: Basis, { shift, tolerance = TOLERANCE, isBelowOnly = false }: SearchOptions) {
    this.pencil = pencil;
    this.basis = basis;
    this.shift = shift;
    this.tolerance = tolerance;
    this.isBelowOnly = isBelowOnly;
    this.first = basis.size;
  }

  /** Adds up to `count` eigenvectors to the basis. If it stalls, it returns a better shift. */
  search(count: number, onProgress: (converged: number) => void): number | undefined {
    const { basis, first } = this;
    const room = searchColumns(count);
    basis.reserve(first + room);
    // Massless entries do not act on anything, and would grow unchecked.
    using scratch = new Arena();
    const hasMass = scratch.f64From(this.pencil.massDiagonal.map(Math.sign));
    for (let restarts = 0, work = 0; ; ) {
      this.step(hasMass);
      work += this.pencil.elimination.factorEntries + 4 * basis.rows * basis.size;
      const isFull = basis.size + SOLVE_WIDTH > first + room;
      if (!isFull && this.waiting > 0 && work < PROJECTION_COST * this.images.length ** 3) continue;
      work = 0;
      const pairs = this.ritzPairs();
      const largest = Math.max(...pairs.map(({ theta }) => Math.abs(theta)));
      const visible = pairs.filter(({ theta }) => WIDEST_RANGE * Math.abs(theta) > largest);
      const wanted = visible.filter((pair) => this.isSought(pair)).slice(0, count);
      const converged = wanted.filter((pair) => this.hasConverged(pair));
      onProgress(converged.length);
      const lagging = wanted.find((pair) => !this.hasConverged(pair));
      // A block holds only so many copies of an eigenvalue, so those below the shift may run out.
      const isEnough = wanted.length === count || (this.isBelowOnly && wanted.length > 0);
      const isDone = !lagging && (isEnough || visible.length < pairs.length || this.waiting === 0);
      if (isDone || (isFull && restarts++ === MOST_RESTARTS)) {
        this.keep(converged);
        // Stop short of the eigenvalue, wherever its error bound lets it lie.
        return lagging && this.shift + 0.99 / (lagging.theta * (1 + errorOf(lagging)));
      }
      if (isFull) this.restart(pairs.slice(0, count + Math.floor((room - count) / 3)));
    }
  }

  private get end(): number {
    return this.first + this.images.length;
  }

  private get waiting(): number {
    return this.basis.size - this.end;
  }

  private isSought({ theta }: RitzPair): boolean {
    return theta < 0 || !this.isBelowOnly;
  }

  /** Far from the shift, a small error in θ is a large one in λ. */
  private hasConverged(pair: RitzPair): boolean {
    const size = this.pencil.scale + Math.abs(this.shift + 1 / pair.theta);
    return errorOf(pair) <= this.tolerance * Math.min(1, size * Math.abs(pair.theta));
  }

  private step(hasMass: Float64Array): void {
    const { basis } = this;
    if (this.waiting === 0) basis.extendRandomly(SOLVE_WIDTH);
    using scratch = new Arena();
    const block = scratch.f64From(basis.massColumns(this.end, basis.size));
    this.pencil.factorAt(this.shift).solve(block, this.waiting);
    for (let at = 0; at < block.length; at += basis.rows) {
      const vector = block.subarray(at, at + basis.rows);
      multiplyEntries(vector, vector, hasMass);
    }
    this.images.push(...basis.extend(block).map((coordinates) => coordinates.subarray(this.first)));
    if (this.waiting < SOLVE_WIDTH) basis.extendRandomly(SOLVE_WIDTH - this.waiting);
  }

  /** Those sought come first, and then the nearest. */
  private ritzPairs(): RitzPair[] {
    const { images, shift } = this;
    if (images.length === 0) return [];
    const entry = (i: number, j: number) => images[Math.min(i, j)][Math.max(i, j)] ?? 0;
    const projection = new Matrix(images.map((_, i) => images.map((_, j) => entry(i, j))));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(projection, { assumeSymmetric: true });
    const pairs = realEigenvalues.map((theta, k) => {
      const weights = eigenvectorMatrix.getColumn(k);
      const along = (i: number) => weights.reduce((sum, weight, j) => sum + weight * entry(images.length + i, j), 0);
      return { theta, weights, remainder: Array.from({ length: this.waiting }, (_, i) => along(i)) };
    });
    const distance = ({ theta }: RitzPair) => Math.abs(signedRoot(shift + 1 / theta) - signedRoot(shift));
    return pairs.sort((a, b) => Number(this.isSought(b)) - Number(this.isSought(a)) || distance(a) - distance(b));
  }

  private restart(pairs: RitzPair[]): void {
    this.basis.rotate(
      this.first,
      this.end,
      pairs.map(({ weights }) => weights),
    );
    this.images = pairs.map(({ theta, remainder }, j) => [...pairs.map((_, i) => (i === j ? theta : 0)), ...remainder]);
  }

  /** Leaves T x in the basis for each pair. That restores the massless entries and smooths what error is left. */
  private keep(pairs: RitzPair[]): void {
    const { basis, first } = this;
    using scratch = new Arena();
    const vectors = scratch.f64(pairs.length * basis.rows);
    // The vectors that T magnifies most go first, to be taken out of the others.
    const ordered = pairs.toSorted((a, b) => Math.abs(b.theta) - Math.abs(a.theta));
    basis.combine(
      basis.massColumns(first, this.end),
      ordered.flatMap(({ weights }) => weights),
      vectors,
    );
    this.pencil.factorAt(this.shift).solve(vectors, pairs.length);
    basis.size = first;
    basis.extend(vectors);
  }
}

/** Searches at one shift until the basis holds `count` eigenvectors. False if a search adds none. */
export function fillBasis(
  pencil: Pencil,
  basis: Basis,
  count: number,
  options: SearchOptions,
  onProgress?: (converged: number) => void,
): boolean {
  for (let known = basis.size; known < count; known = basis.size) {
    const report = (converged: number) => onProgress?.(known + converged);
    new Lanczos(pencil, basis, options).search(count - known, report);
    if (basis.size === known) return false;
  }
  return true;
}
