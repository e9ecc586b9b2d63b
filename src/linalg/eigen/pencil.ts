import { Arena } from "../../kernels/arena.ts";
import { analysePattern, type Elimination } from "../direct/elimination.ts";
import { type Factorization, factorize } from "../direct/factorization.ts";
import type { RowPositions, SparseMatrix } from "../matrix.ts";
import { diagonal, multiply, withValues } from "../sparse.ts";
import { combine, dot } from "../vector.ts";

const ZERO_RESOLUTIONS = 10;

export interface Quotient {
  readonly eigenvalue: number;
  /** How far the rounding of K's entries can move the eigenvalue. One within a few times this is given as zero. */
  readonly resolution: number;
  /** ‖K x − λ M x‖ / ‖x‖, with the matrices scaled to a unit diagonal. */
  readonly residual: number;
}

/** The matrices K − σ M. One of them is held factored at a time. */
export class Pencil {
  readonly stiffness: SparseMatrix;
  readonly mass: SparseMatrix;
  readonly massDiagonal: Float64Array;
  readonly elimination: Elimination;
  /** Unknowns with mass, which bound the number of finite eigenvalues. */
  readonly massive: number;
  /** The median of |Kᵢᵢ| / Mᵢᵢ, which is of the order of the high eigenvalues. */
  readonly scale: number;
  factorizations = 0;
  private readonly stiffnessDiagonal: Float64Array;
  /** Negative pivots that no shift changes, as of fixed unknowns. */
  private readonly masslessNegatives: number;
  private readonly factorArena: Arena;
  private held: { shift: number; factor: Factorization } | undefined;

  constructor(stiffness: SparseMatrix, mass: SparseMatrix, positions: RowPositions, arena: Arena) {
    this.stiffness = stiffness;
    this.mass = mass;
    const [k, m] = [diagonal(stiffness, arena), diagonal(mass, arena)];
    this.stiffnessDiagonal = k;
    this.massDiagonal = m;
    this.massive = m.reduce((count, value) => count + Number(value > 0), 0);
    this.masslessNegatives = k.reduce((count, value, i) => count + Number(value < 0 && m[i] === 0), 0);
    const ratios = k.map((value, i) => Math.abs(value) / m[i]).filter((ratio) => ratio > 0 && ratio < Infinity);
    this.scale = ratios.sort()[ratios.length >> 1] ?? 1;
    this.elimination = analysePattern(stiffness, positions, arena);
    this.factorArena = new Arena(arena);
  }

  factorAt(shift: number): Factorization {
    if (this.held?.shift === shift) return this.held.factor;
    this.factorArena.clear();
    using scratch = new Arena();
    const values = scratch.f64(this.stiffness.values.length);
    combine(values, 1, this.stiffness.values, -shift, this.mass.values);
    this.held = {
      shift,
      factor: factorize(this.elimination, withValues(this.stiffness, values), true, this.factorArena),
    };
    this.factorizations++;
    return this.held.factor;
  }

  /** By Sylvester's law of inertia. */
  countBelow(shift: number): number {
    return this.factorAt(shift).negativePivots - this.masslessNegatives;
  }

  /** The Rayleigh quotient of an M-normalised x, given M x. */
  quotient(x: Float64Array, massX: Float64Array): Quotient {
    using scratch = new Arena();
    const force = scratch.f64(x.length);
    multiply(this.stiffness, x, force);
    const eigenvalue = dot(x, force);
    let [energy, size, misfit] = [0, 0, 0];
    for (let i = 0; i < x.length; i++) {
      const stiffness = Math.abs(this.stiffnessDiagonal[i]);
      const weight = (stiffness || this.scale * this.massDiagonal[i]) + Math.abs(eigenvalue) * this.massDiagonal[i];
      energy += stiffness * x[i] ** 2;
      size += weight * x[i] ** 2;
      if (weight > 0) misfit += (force[i] - eigenvalue * massX[i]) ** 2 / weight;
    }
    const resolution = Number.EPSILON * energy;
    return {
      eigenvalue: Math.abs(eigenvalue) < ZERO_RESOLUTIONS * resolution ? 0 : eigenvalue,
      resolution,
      residual: Math.sqrt(misfit / size),
    };
  }
}
