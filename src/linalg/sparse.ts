import { Arena } from "../kernels/arena.ts";
import { heap } from "../kernels/heap.ts";
import { call, chunksFor, parallel } from "../kernels/team.ts";
import type { SparseMatrix } from "./matrix.ts";
import { buildRows, rowSums } from "./rowBuilder.ts";
import { dot, multiplyEntries, norm, randomVector, reciprocalRoots } from "./vector.ts";

const GRAIN = 32_768;
const WORTH_COPYING = 0.75;
/** A copy must leave room for the preconditioner, which is about twice its size while being built. */
const AFFORDABLE_SHARE = 0.25;
const SYMMETRY_TOLERANCE = 1e-13;
/** Each chunk of a transposition keeps a counter for every column. */
const MOST_TRANSPOSE_CHUNKS = 4;

export const blockCount = (matrix: SparseMatrix): number => matrix.rowStart[matrix.rows];

/** The chunks that one pass over the matrix is worth. */
export const chunksOf = (matrix: SparseMatrix): number => chunksFor(blockCount(matrix) * matrix.blockSize ** 2, GRAIN);

const arraysOf = (matrix: SparseMatrix) => [matrix.rowStart, matrix.columnIndex, matrix.values] as const;

/** The arguments by which kernels take a matrix. */
export const unpack = (matrix: SparseMatrix) => [matrix.rows, matrix.blockSize, ...arraysOf(matrix)] as const;

export const longestRow = (matrix: SparseMatrix): number => call("longestRow", matrix.rows, matrix.rowStart);

/** y = A x, where y is not x. */
export function multiply(matrix: SparseMatrix, x: Float64Array, y: Float64Array): void {
  parallel("multiplySparse", chunksOf(matrix), ...unpack(matrix), x, y);
}

/** Another matrix on the same pattern. */
export function withValues(matrix: SparseMatrix, values: Float64Array): SparseMatrix {
  return { ...matrix, values };
}

/** The scalar diagonal. */
export function diagonal(matrix: SparseMatrix, arena: Arena): Float64Array {
  const entries = arena.f64(matrix.rows * matrix.blockSize);
  parallel("copyDiagonal", chunksOf(matrix), ...unpack(matrix), entries);
  return entries;
}

/** Where each unknown's diagonal entry lies among a matrix's values. */
export function diagonalPlaces({ rows, rowStart, columnIndex, blockSize: b }: SparseMatrix): Int32Array {
  return Int32Array.from({ length: rows * b }, (_, dof) => {
    const node = Math.floor(dof / b);
    return columnIndex.indexOf(node, rowStart[node]) * b * b + (dof % b) * (b + 1);
  });
}

/** The matrix that picks these block rows out of a vector with `columns` of them. */
export function selection(picked: Iterable<number>, columns: number, blockSize: number, arena: Arena): SparseMatrix {
  const columnIndex = arena.i32From([...picked]);
  const rows = columnIndex.length;
  const [rowStart, values] = [arena.i32(rows + 1), arena.f64(rows * blockSize ** 2)];
  for (let row = 0; row < rows; row++) {
    rowStart[row + 1] = row + 1;
    for (let i = 0; i < blockSize; i++) values[(row * blockSize + i) * blockSize + i] = 1;
  }
  return { rows, columns, blockSize, rowStart, columnIndex, values };
}

export interface RowMeasures {
  /** Positive, and as a rule |aᵢᵢ|. Scaling by these makes tests free of units, jumps and penalties. */
  magnitudes: Float64Array;
  /** 0 for an unknown that its own equation all but determines, such as a fixed one. */
  coupled: Uint8Array;
}

/** `span` block rows make a node. */
export function measureRows(matrix: SparseMatrix, arena: Arena, span = 1): RowMeasures {
  const unknowns = matrix.rows * matrix.blockSize;
  const [magnitudes, coupled] = [arena.f64(unknowns), arena.u8(unknowns)];
  parallel("measureRows", chunksOf(matrix), ...unpack(matrix), span, magnitudes, coupled);
  return { magnitudes, coupled };
}

/**
 * Whether a system matrix equals its transpose to within the rounding of its assembly: whether u·Av = v·Au for two
 * random vectors, times `scales` (1 / √magnitudes) so that every row counts alike. Looking up each entry's mirror
 * would take several times as long.
 */
export function isSymmetric(matrix: SparseMatrix, scales?: Float64Array): boolean {
  using scratch = new Arena();
  const length = matrix.rows * matrix.blockSize;
  const weights = scales ?? reciprocalRoots(scratch.f64(length), measureRows(matrix, scratch).magnitudes);
  const [u, v, image] = [randomVector(length, scratch, 1), randomVector(length, scratch, 2), scratch.f64(length)];
  for (const x of [u, v]) multiplyEntries(x, x, weights);
  const form = (x: Float64Array, y: Float64Array) => {
    multiply(matrix, y, image);
    return dot(x, image);
  };
  const gap = Math.abs(form(u, v) - form(v, u));
  multiplyEntries(image, image, weights);
  return gap <= SYMMETRY_TOLERANCE * norm(image);
}

/** The geometric mean of a sample of the nonzero magnitudes, or 1. */
function typicalMagnitude(entries: Float64Array): number {
  const stride = Math.ceil(entries.length / 256);
  let [sum, count] = [0, 0];
  for (let i = 0; i < entries.length; i += entries[i] === 0 ? 1 : stride) {
    if (entries[i] === 0) continue;
    sum += Math.log(Math.abs(entries[i]));
    count++;
  }
  return count > 0 ? Math.exp(sum / count) : 1;
}

/** Zeroes the scalar rows and columns flagged in `fixed` but for their diagonal, which is made nonzero. */
export function eliminate(matrix: SparseMatrix, fixed: Uint8Array): void {
  using scratch = new Arena();
  const flags = scratch.u8(fixed.length);
  flags.set(fixed);
  parallel("eliminateFixed", chunksOf(matrix), ...unpack(matrix), flags, typicalMagnitude(diagonal(matrix, scratch)));
}

export function transpose(matrix: SparseMatrix, arena: Arena): SparseMatrix {
  const { rows, columns, blockSize } = matrix;
  const rowStart = arena.i32(columns + 1);
  const columnIndex = arena.i32(blockCount(matrix));
  const values = arena.f64(blockCount(matrix) * blockSize ** 2);
  using scratch = new Arena();
  const chunks = Math.min(chunksOf(matrix), MOST_TRANSPOSE_CHUNKS);
  const cursors = scratch.i32(chunks * columns);
  parallel("countColumns", chunks, rows, columns, matrix.rowStart, matrix.columnIndex, cursors);
  call("placeColumns", chunks, columns, cursors, rowStart);
  parallel("scatterTranspose", chunks, ...unpack(matrix), columns, cursors, columnIndex, values);
  return { rows: columns, columns: rows, blockSize, rowStart, columnIndex, values };
}

/** A square matrix with stored zeros added to make its pattern symmetric. */
export function withSymmetricPattern(matrix: SparseMatrix, arena: Arena): SparseMatrix {
  using scratch = new Arena();
  const { rowStart, columnIndex } = transpose(matrix, scratch);
  const sums = rowSums(matrix.columns, matrix.columns, matrix.blockSize, scratch);
  return buildRows(matrix, chunksOf(matrix), arena, (chunks, sinks) =>
    parallel("unitePatterns", chunks, ...unpack(matrix), rowStart, columnIndex, sums, sinks),
  );
}

/** A B, for equal block sizes. Stored zeros count towards the pattern. */
export function product(a: SparseMatrix, b: SparseMatrix, arena: Arena): SparseMatrix {
  using scratch = new Arena();

  const sums = rowSums(b.columns, longestRow(a) * longestRow(b), a.blockSize, scratch);
  return buildRows({ ...a, columns: b.columns }, chunksOf(a), arena, (chunks, sinks) =>
    parallel("multiplyTwoSparse", chunks, ...unpack(a), ...arraysOf(b), sums, sinks),
  );
}

/** PᵀAP, for equal block sizes. Stored zeros count towards the pattern. */
export function galerkinProduct(
  a: SparseMatrix,
  p: SparseMatrix,
  arena: Arena,
  pTransposed?: SparseMatrix,
): SparseMatrix {
  using scratch = new Arena();
  const r = pTransposed ?? transpose(p, scratch);

  const longestInner = longestRow(r) * longestRow(a);
  const innerSums = rowSums(a.columns, longestInner, a.blockSize, scratch);
  const sums = rowSums(p.columns, longestInner * longestRow(p), a.blockSize, scratch);
  return buildRows({ ...r, columns: p.columns }, chunksOf(a), arena, (chunks, sinks) =>
    parallel("multiplyThreeSparse", chunks, ...unpack(r), ...arraysOf(a), ...arraysOf(p), innerSums, sums, sinks),
  );
}

/** A copy without the blocks that are zero to within rounding, if that pays and fits; else the matrix itself. */
export function withoutZeros(matrix: SparseMatrix, magnitudes: Float64Array, arena: Arena): SparseMatrix {
  const rowStart = arena.i32(matrix.rows + 1);
  parallel("countNonzeros", chunksOf(matrix), ...unpack(matrix), magnitudes, rowStart);
  call("accumulateStarts", matrix.rows, rowStart);
  const kept = rowStart[matrix.rows];
  const bytes = kept * (4 + 8 * matrix.blockSize ** 2);
  if (kept > WORTH_COPYING * blockCount(matrix) || bytes > AFFORDABLE_SHARE * heap.available) {
    arena.free(rowStart);
    return matrix;
  }
  const [columnIndex, values] = [arena.i32(kept), arena.f64(kept * matrix.blockSize ** 2)];
  parallel("copyNonzeros", chunksOf(matrix), ...unpack(matrix), magnitudes, rowStart, columnIndex, values);
  return { ...matrix, rowStart, columnIndex, values };
}
