/** A residual this small, in the units of the unknown and relative to it, is rounding. */
const ROUNDING = 1e-14;
/** In an ill-conditioned problem rounding may cause corrections up to this, relative to the unknown. */
const LARGEST_NOISE = 1e-6;
const SLOWEST_RATE = 0.99;
const LOOSEST_FORCING = 1e-2;

export function extentOf(values: Float64Array): { spread: number; magnitude: number } {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return { spread: high - low, magnitude: Math.max(high, -low) };
}

/** Judges the error of an iteration by its corrections, which have the units of the unknown. */
export class Convergence {
  /** The largest entry of each correction, relative to `scale`. */
  readonly history: number[] = [];
  /** What errors are measured against: the range of the solution, unless that is next to nothing. */
  scale = 0;
  /** The largest entry of the last correction, and its ratio to the one before. */
  size = 0;
  rate: number | undefined;
  private readonly tolerance: number;
  private readonly startMagnitude: number;
  private magnitude = 0;

  constructor(tolerance: number, start: Float64Array) {
    this.tolerance = tolerance;
    this.startMagnitude = extentOf(start).magnitude;
  }

  /** A tolerance for the next linear solve that keeps convergence quadratic, and is no tighter than the goal needs. */
  get forcing(): number {
    const expected = (this.history.at(-1) ?? 1) * (this.rate ?? 1) ** 2;
    return Math.min(LOOSEST_FORCING, Math.max(expected, (0.1 * this.tolerance) / expected));
  }

  record(values: Float64Array, step: Float64Array): void {
    const size = extentOf(step).magnitude;
    const { spread, magnitude } = extentOf(values);
    this.rate = this.history.length > 0 ? size / this.size : undefined;
    this.size = size;
    this.magnitude = magnitude;
    this.scale = Math.max(spread, 1e-4 * magnitude, 1e-6 * this.startMagnitude);
    this.history.push(size && size / (this.scale || size));
  }

  isRounding(residual: number): boolean {
    return residual <= ROUNDING * this.magnitude && this.size <= LARGEST_NOISE * this.magnitude;
  }

  /** Whether this correction and all to come are within the tolerance, or are noise that no longer shrinks. */
  isSettled(residual: number, isNewtonStep: boolean): boolean {
    const rate = this.rate ?? (isNewtonStep ? 0 : SLOWEST_RATE);
    const remaining = this.size / (1 - Math.min(rate, SLOWEST_RATE));
    return remaining <= this.tolerance * this.scale || (this.isRounding(residual) && (this.rate ?? 0) >= 1);
  }

  /** Relative to `scale`, the corrections after this one, which was taken in full and shrank the residual by a factor. */
  errorAfter(shrinkage: number): number {
    const rate = Math.max(this.rate ?? 1, shrinkage);
    return rate < 0.5 ? (rate / (1 - rate)) * this.relativeSize : Infinity;
  }

  get relativeSize(): number {
    return this.history.at(-1) ?? 0;
  }
}
