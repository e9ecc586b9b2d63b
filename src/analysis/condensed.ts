import { LuDecomposition, Matrix } from "ml-matrix";
import type { Space } from "../fem/space.ts";
import { Arena } from "../kernels/arena.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import { LinearSolver, type SolveReport, type SolverHints, type SolverOptions } from "../linalg/solver.ts";
import { galerkinProduct, multiply, product, selection, transpose } from "../linalg/sparse.ts";
import { addScaled, combine } from "../linalg/vector.ts";
import { innerNodesOf } from "../mesh/numbering.ts";
import { ProblemError } from "../problem/errors.ts";

/** For each node, the nodes inside the same cell, ascending; nothing for a node on the border of its cells. */
function interiorsOf({ blocks, nodeCount, mesh }: Space): (number[] | undefined)[] {
  const interiors = new Array<number[] | undefined>(nodeCount);
  for (const { element, nodes } of blocks) {
    const locals = innerNodesOf(element)[mesh.cellDimension][0].nodes;
    for (let first = 0; first < nodes.length; first += element.nodes.length) {
      const inside = locals.map((local) => nodes[first + local]).sort((a, b) => a - b);
      for (const node of inside) interiors[node] = inside;
    }
  }
  return interiors;
}

function withPattern(
  rows: readonly (readonly number[])[],
  columns: number,
  blockSize: number,
  arena: Arena,
): SparseMatrix {
  const rowStart = arena.i32(rows.length + 1);
  for (const [i, row] of rows.entries()) rowStart[i + 1] = rowStart[i] + row.length;
  const columnIndex = arena.i32From(rows.flat());
  const values = arena.f64(columnIndex.length * blockSize ** 2);
  return { rows: rows.length, columns, blockSize, rowStart, columnIndex, values };
}

/** Where the entry (i, j) of the square submatrix on `nodes` lies among a matrix's values. */
function placeIn(
  { rowStart, columnIndex, blockSize: b }: SparseMatrix,
  nodes: readonly number[],
  i: number,
  j: number,
) {
  const block = columnIndex.indexOf(nodes[Math.floor(j / b)], rowStart[nodes[Math.floor(i / b)]]);
  return (block * b + (i % b)) * b + (j % b);
}

/** Carries the hints over to the nodes that are kept. */
function restrictHints(
  hints: SolverHints,
  kept: readonly number[],
  { nodeCount, components }: Space,
  arena: Arena,
): SolverHints {
  const pick = (values: Float64Array, width: number, into: Arena) =>
    into.f64From(kept.flatMap((node) => [...values.subarray(node * width, (node + 1) * width)]));
  const { positions, nearNullSpace, linearSpace, describeRow } = hints;
  const restrictLinear = (build: NonNullable<typeof linearSpace>) => (into: Arena) => {
    const { prolongation, rows } = build(into);
    const numbers = new Map(kept.map((node, number) => [node, number]));
    return {
      prolongation: product(selection(kept, nodeCount, 1, into), prolongation, into),
      rows: into.i32From(rows.map((node) => numbers.get(node) ?? 0)),
    };
  };
  return {
    ...hints,
    positions: { ...positions, coordinates: pick(positions.coordinates, positions.dimension, arena) },
    describeRow: (row) => describeRow(kept[Math.floor(row / components)] * components + (row % components)),
    nearNullSpace: nearNullSpace && ((into) => nearNullSpace(into).map((mode) => pick(mode, components, into))),
    linearSpace: linearSpace && restrictLinear(linearSpace),
  };
}

/**
 * Static condensation. With D the inverse of each cell's interior block and E the injection of the other nodes,
 * P = E − DAE extends border values into the cells, PᵀAP is the Schur complement, and x = Db + Py.
 */
export class CondensedSolver {
  private readonly matrix: SparseMatrix;
  private readonly interiors: number[][];
  private readonly describeRow: SolverHints["describeRow"];
  private readonly inverses: SparseMatrix;
  private readonly restriction: SparseMatrix;
  private readonly injection: SparseMatrix;
  private readonly complement: SparseMatrix;
  private readonly solver: LinearSolver;

  constructor(space: Space, matrix: SparseMatrix, hints: SolverHints, options: SolverOptions, arena: Arena) {
    const { nodeCount, components } = space;
    const interiors = Array.from(interiorsOf(space), (inside) => inside ?? []);
    const kept = [...interiors.keys()].filter((node) => interiors[node].length === 0);
    this.matrix = matrix;
    this.interiors = interiors.filter((inside, node) => inside[0] === node);
    this.describeRow = hints.describeRow;
    this.inverses = withPattern(interiors, nodeCount, components, arena);
    this.restriction = selection(kept, nodeCount, components, arena);
    this.injection = transpose(this.restriction, arena);
    this.complement = this.condense(arena);
    this.solver = new LinearSolver(this.complement, restrictHints(hints, kept, space, arena), options, arena);
  }

  refresh(): void {
    using scratch = new Arena();
    this.complement.values.set(this.condense(scratch).values);
    this.solver.refresh();
  }

  solve(rhs: Float64Array, solution: Float64Array, tolerance?: number): SolveReport {
    return this.run(this.matrix, this.inverses, rhs, solution, (b, y) => this.solver.solve(b, y, tolerance));
  }

  solveTransposed(rhs: Float64Array, solution: Float64Array, tolerance?: number): SolveReport {
    using scratch = new Arena();
    const [matrix, inverses] = [this.matrix, this.inverses].map((original) => transpose(original, scratch));
    return this.run(matrix, inverses, rhs, solution, (b, y) => this.solver.solveTransposed(b, y, tolerance));
  }

  private condense(arena: Arena): SparseMatrix {
    const { matrix, inverses, injection } = this;
    for (const nodes of this.interiors) this.invertInterior(nodes);
    using scratch = new Arena();
    const extension = product(inverses, product(matrix, injection, scratch), scratch);
    return galerkinProduct(matrix, subtractDisjoint(injection, extension, scratch), arena);
  }

  private invertInterior(nodes: readonly number[]): void {
    const { matrix, inverses } = this;
    const size = nodes.length * matrix.blockSize;
    const block = new Matrix(size, size).apply(function (this: Matrix, i, j) {
      this.set(i, j, matrix.values[placeIn(matrix, nodes, i, j)]);
    });
    // Rows are scaled alike, since those of fixed values may be far larger or smaller than the rest.
    const scales = block.to2DArray().map((row) => 1 / (Math.max(...row.map(Math.abs)) || 1));
    const factors = new LuDecomposition(block.mulColumnVector(scales));
    const pivots = factors.upperTriangularMatrix.diag().map(Math.abs);
    if (Math.min(...pivots) <= 1e-10 * Math.max(...pivots)) {
      const detail = `The equations inside the cell at ${this.describeRow(nodes[0] * matrix.blockSize)} are singular by themselves. Leave out condense.`;
      throw new ProblemError("ill-posed", "/element/condense", detail);
    }
    const inverse = factors.solve(Matrix.diag(scales));
    inverse.apply((i, j) => {
      inverses.values[placeIn(inverses, nodes, i, j)] = inverse.get(i, j);
    });
  }

  /** Solves inside the cells, then on their borders, then inside again. */
  private run(
    matrix: SparseMatrix,
    inverses: SparseMatrix,
    rhs: Float64Array,
    solution: Float64Array,
    solveBorders: (rhs: Float64Array, solution: Float64Array) => SolveReport,
  ): SolveReport {
    using scratch = new Arena();
    const apply = (operator: SparseMatrix, vector: Float64Array) => {
      const result = scratch.f64(operator.rows * operator.blockSize);
      multiply(operator, vector, result);
      return result;
    };
    const residualAt = (values: Float64Array) => {
      const residual = apply(matrix, values);
      combine(residual, 1, rhs, -1, residual);
      return residual;
    };
    const borders = apply(this.restriction, solution);
    const report = solveBorders(apply(this.restriction, residualAt(apply(inverses, rhs))), borders);
    multiply(this.injection, borders, solution);
    addScaled(solution, 1, apply(inverses, residualAt(solution)));
    return report;
  }
}

/** A − B, where no row has entries in both. */
function subtractDisjoint(a: SparseMatrix, b: SparseMatrix, arena: Arena): SparseMatrix {
  const area = a.blockSize ** 2;
  const rowStart = arena.i32From(a.rowStart.map((start, row) => start + b.rowStart[row]));
  const [columnIndex, values] = [arena.i32(rowStart[a.rows]), arena.f64(rowStart[a.rows] * area)];
  for (let row = 0; row < a.rows; row++) {
    const [from, sign] = a.rowStart[row + 1] > a.rowStart[row] ? [a, 1] : [b, -1];
    const [start, end] = [from.rowStart[row], from.rowStart[row + 1]];
    columnIndex.set(from.columnIndex.subarray(start, end), rowStart[row]);
    for (let k = 0; k < (end - start) * area; k++)
      values[rowStart[row] * area + k] = sign * from.values[start * area + k];
  }
  return { ...a, rowStart, columnIndex, values };
}
