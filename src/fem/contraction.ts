// Turns coefficients at the quadrature points into rows of a cell's matrix and vector:
//   b[i]    = Σ_q w_q Σ_α     ∂_α φ_i(q) · F_α(q)
//   K[i][j] = Σ_q w_q Σ_α,β   ∂_α φ_i(q) · G_αβ(q) · ∂_β φ_j(q)
// For a coefficient that is the same throughout a cell, the sum over q is taken here, once for all cells.
// Where the derivatives of the basis are, as on linear simplices, it is taken of the coefficient alone.
import { type Register, Stage } from "../expression/program.ts";
import { Opcode, REGISTER_BYTES } from "../kernels/assembly/program/instruction.ts";
import { isUniform, type PatchProgram, type Weights, weightsOf, withoutNoise } from "./patchProgram.ts";

type Axes = readonly number[];

/** F_α, or G_αβ if there is a `trial` derivative. */
export interface Coefficient {
  readonly test: Axes;
  readonly trial?: Axes;
  readonly register: Register;
  /** A further factor, if one has been taken out of it. */
  readonly varying?: Register;
}

const variesInCell = ({ register }: Coefficient) => register.stage === Stage.point;
const signatureOf = (terms: readonly Coefficient[]) => terms.map(({ test, trial }) => `${test}/${trial}`).join(" ");

export class Contraction {
  private readonly program: PatchProgram;
  private readonly weights: readonly number[];
  private readonly size: number;
  private readonly tables = new Map<string, Weights>();

  constructor(program: PatchProgram, weights: readonly number[]) {
    this.program = program;
    this.weights = weights;
    this.size = program.patch.element.nodes.length;
  }

  /** Has the row stage write b[i], or all K[i][j], to the registers at `to`. */
  emit(to: number, factored: readonly Coefficient[]): void {
    const terms = factored.map((term) => this.multiplyOut(term));
    const uniform = terms.filter((term) => !variesInCell(term));
    const varying = terms.filter(variesInCell);
    if (uniform.length > 0) this.emitUniform(to, uniform);
    if (varying.length > 0) this.emitVarying(to, varying, uniform.length > 0 ? Opcode.accumulate : Opcode.combine);
  }

  private multiplyOut(term: Coefficient): Coefficient {
    const { program } = this;
    const { test, trial, register, varying } = term;
    if (!varying) return term;
    const isFlat = (axes: Axes) => isUniform(program.basis(axes), this.size);
    const takesMean = !variesInCell(term) && isFlat(test) && (!trial || isFlat(trial));
    return {
      test,
      trial,
      register: program.operate("multiply", [register, takesMean ? this.meanOf(varying) : varying]),
    };
  }

  private meanOf(register: Register): Register {
    const { program, weights } = this;
    const total = weights.reduce((sum, weight) => sum + weight);
    const share = program.indexed(
      "share",
      weights.map((weight) => weight / total),
    );
    const add = (to: number) => program.overPoints(Opcode.add, 0, program.operate("multiply", [share, register]), to);
    return program.once(`mean ${register.offset}`, Stage.row, add);
  }

  /** Lays the coefficients side by side, [point][term], so that pairs of components can share their tables. */
  private collect(terms: readonly Coefficient[], stage: Stage, points: number): number {
    const first = this.program.reserve(points * terms.length);
    const stride = stage === Stage.point ? terms.length * REGISTER_BYTES : 0;
    for (const [k, { register }] of terms.entries()) {
      this.program.emit(stage, Opcode.copy, first + k * REGISTER_BYTES, register.offset, stride);
    }
    return first;
  }

  private table(key: string, create: () => Weights): Weights {
    const table = this.tables.get(key) ?? create();
    this.tables.set(key, table);
    return table;
  }

  /** Σ_q w_q ∂_α φ_i ∂_β φ_j as [i][j], or Σ_q w_q ∂_α φ_i. */
  private integrate({ test, trial }: Coefficient): Float64Array {
    const { size, weights } = this;
    const left = this.program.basis(test);
    const right = trial ? this.program.basis(trial) : new Float64Array(weights.length).fill(1);
    const width = trial ? size : 1;
    const integrals = new Float64Array(size * width);
    for (let q = 0; q < weights.length; q++) {
      for (let i = 0; i < size; i++) {
        const factor = weights[q] * left[q * size + i];
        for (let j = 0; j < width; j++) integrals[i * width + j] += factor * right[q * width + j];
      }
    }
    return withoutNoise(integrals);
  }

  private emitUniform(to: number, terms: readonly Coefficient[]): void {
    const width = terms[0].trial ? this.size : 1;
    const table = this.table(`uniform ${signatureOf(terms)}`, () => {
      const integrals = terms.map((term) => this.integrate(term));
      return weightsOf(this.size * width, (entry, add) => {
        for (let k = 0; k < terms.length; k++) add(k, integrals[k][entry]);
      });
    });
    const stage = Math.max(Stage.cell, ...terms.map(({ register }) => register.stage));
    this.program.emit(Stage.row, Opcode.combine, to, this.collect(terms, stage, 1), ...table, width, width);
  }

  /** The vector takes one sum. The matrix takes W[q][β] = Σ_α w_q ∂_α φ_i G_αβ, then K[i][j] = Σ W[q][β] ∂_β φ_j. */
  private emitVarying(to: number, terms: readonly Coefficient[], opcode: Opcode): void {
    const { program, size, weights } = this;
    const from = this.collect(terms, Stage.point, weights.length);
    const tests = terms.map(({ test }) => program.basis(test));
    const trialOf = terms.map(({ trial }) => trial && program.basis(trial));
    const trials = [...new Set(trialOf)].filter((table) => table !== undefined);
    const width = Math.max(1, weights.length * trials.length);
    const fillTestRow = (row: number, add: (register: number, weight: number) => void) => {
      const [i, at] = [Math.floor(row / width), row % width];
      const [first, trial] = trials.length ? [Math.floor(at / trials.length), trials[at % trials.length]] : [0];
      for (let q = first; q < (trial ? first + 1 : weights.length); q++) {
        for (let k = 0; k < terms.length; k++) {
          if (trialOf[k] === trial) add(q * terms.length + k, weights[q] * tests[k][q * size + i]);
        }
      }
    };
    const testTable = this.table(`test ${signatureOf(terms)}`, () => weightsOf(size * width, fillTestRow));
    if (trials.length === 0) {
      program.emit(Stage.row, opcode, to, from, ...testTable, 1, 1);
      return;
    }
    const fillTrialRow = (j: number, add: (register: number, weight: number) => void) => {
      for (let at = 0; at < width; at++) add(at, trials[at % trials.length][Math.floor(at / trials.length) * size + j]);
    };
    const trialTable = this.table(`trial ${signatureOf(terms)}`, () => weightsOf(size, fillTrialRow));
    const between = program.once(`between ${width}`, Stage.row, () => {}, width).offset;
    program.emit(Stage.row, Opcode.combine, between, from, ...testTable, width, width);
    program.emit(Stage.row, opcode, to, between, ...trialTable, size, 0);
  }
}
