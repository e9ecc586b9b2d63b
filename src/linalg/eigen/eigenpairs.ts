import { Arena } from "../../kernels/arena.ts";
import { ProblemError } from "../../problem/errors.ts";
import type { RowPositions, SparseMatrix } from "../matrix.ts";
import { scale } from "../vector.ts";
import { Basis } from "./basis.ts";
import { fillBasis, Lanczos, searchColumns, signedRoot } from "./lanczos.ts";
import { Pencil, type Quotient } from "./pencil.ts";
import { countMissed, shiftBelowAll, shiftNear, shiftToward } from "./shifts.ts";

/** More pairs than this are sought in several searches, which keeps the projected problem small. */
const MOST_PER_SEARCH = 32;
/** A ceiling with more eigenvalues than this below it, beyond those wanted, is given up. */
const MOST_SURPLUS = 24;
const SPARE_SEARCHES = 20;
const MOST_RESIDUAL = 1e-7;
/** Entries this close to the largest tie with it, as in an antisymmetric mode, and the first decides the sign. */
const SIGN_TIE = 0.999;
/** Eigenvalues this close, relative to their size, count as one. */
const SAME_EIGENVALUE = 1e-6;

interface EigenRequest {
  readonly count: number;
  readonly positions: RowPositions;
  /** An eigenvalue: the pairs nearest to it in frequency √λ are wanted, rather than the lowest. */
  readonly near?: number;
  /** Seeks one pair more, in order to tell which eigenvalues are simple. */
  readonly tellsSimple?: boolean;
  /** May give a number a little above the lowest `count` eigenvalues. A poor one costs only time. */
  readonly guessCeiling?: (pencil: Pencil, count: number) => number | undefined;
  /** Called as the iteration goes, with the number of pairs that have converged. */
  readonly onProgress?: (converged: number) => void;
}

export interface Eigenpair extends Quotient {
  /** M-normalised, with its largest entry positive. */
  readonly vector: Float64Array;
  readonly isSimple?: boolean;
}

interface Eigenpairs {
  /** Ascending. */
  readonly pairs: Eigenpair[];
  readonly factorizations: number;
}

interface Found extends Quotient {
  readonly column: number;
}

function tooManyModes(count: number, available: number): ProblemError {
  const detail = `${count} modes are asked for, but the model has only ${available}, one for each free unknown with mass. Ask for fewer or refine the mesh.`;
  return new ProblemError("invalid-problem", "/analysis/modes", detail);
}

function notConverged(): ProblemError {
  const detail =
    "The modes did not converge. Ask for fewer, or look for extreme contrasts in the materials or the cell sizes.";
  return new ProblemError("not-converged", "/analysis", detail);
}

const foundAt = (pencil: Pencil, basis: Basis, column: number): Found => ({
  column,
  ...pencil.quotient(basis.columns(column), basis.massColumns(column)),
});

/** Finds every pair below a ceiling, whose one factorisation also tells their number, and returns the lowest `count`. */
function findBelowCeiling(pencil: Pencil, basis: Basis, request: EigenRequest): Found[] | undefined {
  const { count, near, guessCeiling, onProgress } = request;
  const shift = near === undefined ? guessCeiling?.(pencil, count) : undefined;
  if (shift === undefined || pencil.factorAt(shift).singularRow !== undefined) return undefined;
  const below = pencil.countBelow(shift);
  if (below < count || below > count + MOST_SURPLUS) return undefined;
  const report = (converged: number) => onProgress?.(Math.min(count, converged));
  fillBasis(pencil, basis, below, { shift, isBelowOnly: true }, report);
  const found = Array.from({ length: basis.size }, (_, column) => foundAt(pencil, basis, column));
  if (found.filter(({ eigenvalue, residual }) => eigenvalue < shift && residual <= MOST_RESIDUAL).length === below)
    return found.sort((a, b) => a.eigenvalue - b.eigenvalue).slice(0, count);
  basis.size = 0;
  return undefined;
}

/** Searches until inertia confirms that the best `count` pairs are among those found, and returns them. */
function findPairs(pencil: Pencil, basis: Basis, { count, near, onProgress }: EigenRequest): Found[] {
  const rank = ({ eigenvalue }: Found) =>
    near === undefined ? eigenvalue : Math.abs(signedRoot(eigenvalue) - signedRoot(near));
  const home = near === undefined ? shiftBelowAll(pencil) : shiftToward(pencil, near);
  const found: Found[] = [];
  basis.reserve(count + searchColumns(Math.min(count, MOST_PER_SEARCH)));
  for (let searches = 0, shift = home, missed = count; searches < count + SPARE_SEARCHES; searches++) {
    const known = basis.size;
    const report = (converged: number) => onProgress?.(Math.min(count, known + converged));
    const betterShift = new Lanczos(pencil, basis, { shift }).search(Math.min(missed, count, MOST_PER_SEARCH), report);
    for (let column = known; column < basis.size; column++) found.push(foundAt(pencil, basis, column));
    found.sort((a, b) => rank(a) - rank(b));
    missed -= basis.size - known;
    if (betterShift !== undefined) shift = shiftNear(pencil, betterShift);
    else if (basis.size === pencil.massive) return found.slice(0, count);
    else if (basis.size === known && known < count) throw tooManyModes(count, known);
    else if (missed <= 0 || known >= count) {
      missed = countMissed(pencil, found, found[count - 1].eigenvalue, near, home);
      if (missed === 0) return found.slice(0, count);
      if (missed < 0) break;
      shift = home;
    } else if (near === undefined && basis.size - known === MOST_PER_SEARCH) {
      // Higher modes converge sooner from the top of those found.
      shift = shiftNear(pencil, (found[found.length - 2].eigenvalue + found[found.length - 1].eigenvalue) / 2);
    }
  }
  throw notConverged();
}

const isApart = (a: Found, b: Found) =>
  Math.abs(a.eigenvalue - b.eigenvalue) > SAME_EIGENVALUE * Math.abs(a.eigenvalue) + 10 * (a.resolution + b.resolution);

function withRepeatableSign(vector: Float64Array): Float64Array {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  if ((vector.find((value) => Math.abs(value) >= SIGN_TIE * largest) ?? 0) < 0) scale(vector, -1);
  return vector;
}

/** Solves K x = λ M x for symmetric matrices on one pattern. K may be singular or indefinite, and M semi-definite. */
export function eigenpairs(
  stiffness: SparseMatrix,
  mass: SparseMatrix,
  request: EigenRequest,
  arena: Arena,
): Eigenpairs {
  using scratch = new Arena();
  const pencil = new Pencil(stiffness, mass, request.positions, scratch);
  if (pencil.massDiagonal.some((value) => !(value >= 0))) {
    throw new ProblemError(
      "ill-posed",
      "/materials",
      "The mass is negative somewhere. Make the density or capacity positive.",
    );
  }
  if (request.count > pencil.massive) throw tooManyModes(request.count, pencil.massive);
  const basis = new Basis(pencil, scratch);
  const { count, tellsSimple } = request;
  const sought = { ...request, count: Math.min(pencil.massive, count + (tellsSimple ? 1 : 0)) };
  const ranked = findBelowCeiling(pencil, basis, sought) ?? findPairs(pencil, basis, sought);
  const found = ranked.slice(0, count).sort((a, b) => a.eigenvalue - b.eigenvalue);
  if (!found.every(({ residual }) => residual <= MOST_RESIDUAL)) throw notConverged();
  const pairs = found.map(({ column, ...quotient }, k) => ({
    ...quotient,
    isSimple: tellsSimple && ranked.every((other) => other === found[k] || isApart(found[k], other)),
    vector: withRepeatableSign(arena.f64From(basis.columns(column))),
  }));
  return { pairs, factorizations: pencil.factorizations };
}
