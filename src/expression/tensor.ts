import { add, div, type Expr, mul, type Operand, select, sub, sum } from "./expr.ts";

export type Vector = readonly Expr[];
export type Matrix = readonly Vector[];

export function range(length: number): number[] {
  const numbers = [];
  for (let i = 0; i < length; i++) numbers.push(i);
  return numbers;
}

export const dot = (a: readonly Operand[], b: readonly Operand[]): Expr => sum(a.map((ai, i) => mul(ai, b[i])));
export const times = (matrix: Matrix, vector: Vector): Expr[] => matrix.map((row) => dot(row, vector));
export const transposed = (matrix: Matrix): Matrix => matrix[0].map((_, j) => matrix.map((row) => row[j]));

export function matrixProduct(a: Matrix, b: Matrix): Matrix {
  const columns = transposed(b);
  return a.map((row) => times(columns, row));
}

/** (A + Aᵀ)/2 */
export const symmetricPart = (matrix: Matrix): Matrix =>
  matrix.map((row, i) => row.map((entry, j) => (i === j ? entry : mul(0.5, add(entry, matrix[j][i])))));

/** The determinant and the inverse of a matrix of up to three rows, by cofactors. */
export function invert(m: Matrix): { determinant: Expr; inverse: Matrix } {
  const n = m.length;
  const cofactor = (i: number, j: number): Expr => {
    if (n < 3) return n === 1 ? add(1) : i === j ? m[1 - i][1 - j] : sub(0, m[1 - i][1 - j]);
    const [i1, i2, j1, j2] = [(i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3];
    return sub(mul(m[i1][j1], m[i2][j2]), mul(m[i1][j2], m[i2][j1]));
  };
  const cofactors = m.map((row, i) => row.map((_, j) => cofactor(i, j)));
  const determinant = dot(m[0], cofactors[0]);
  const reciprocal = div(1, determinant);
  return { determinant, inverse: transposed(cofactors).map((row) => row.map((entry) => mul(entry, reciprocal))) };
}

/** The pivots of elimination without exchanges. A symmetric matrix is positive definite when all are positive. */
export function pivots([[pivot, ...top], ...rest]: Matrix): Expr[] {
  if (rest.length === 0) return [pivot];
  const remainder = rest.map(([first, ...row]) =>
    row.map((entry, j) => sub(entry, mul(select(first, div(first, pivot), 0), top[j]))),
  );
  return [pivot, ...pivots(remainder)];
}
