import { Arena } from "../../kernels/arena.ts";
import { call } from "../../kernels/team.ts";
import type { SparseMatrix } from "../../linalg/matrix.ts";

/** The sets of nodes that nothing couples to each other. */
export class Parts {
  readonly count: number;
  readonly ofNode: Int32Array;
  private readonly components: number;

  /** `couplings` are square matrices of one size, the first with a symmetric pattern. */
  constructor(couplings: readonly SparseMatrix[]) {
    const [{ rows, blockSize, rowStart, columnIndex }] = couplings;
    // A node always links to a lower one. Its lowest neighbour alone often joins everything.
    using scratch = new Arena();
    const links = scratch.i32(rows);
    let roots = 0;
    for (let node = 0; node < rows; node++) {
      links[node] = columnIndex[rowStart[node]];
      if (links[node] === node) roots++;
    }
    for (const matrix of roots > 1 ? couplings : []) call("joinRows", links, matrix.rowStart, matrix.columnIndex, rows);
    this.count = call("numberSets", links, rows);
    this.ofNode = links.slice();
    this.components = blockSize;
  }

  ofDof(dof: number): number {
    return this.ofNode[(dof / this.components) | 0];
  }

  /** x·y on each part. */
  dot(x: Float64Array, y: Float64Array): Float64Array {
    const sums = new Float64Array(this.count);
    for (let dof = 0; dof < x.length; dof++) sums[this.ofDof(dof)] += x[dof] * y[dof];
    return sums;
  }

  /** y += a x, with a factor for each part. */
  addScaled(y: Float64Array, factors: ArrayLike<number>, x: Float64Array): void {
    for (let dof = 0; dof < x.length; dof++) y[dof] += factors[this.ofDof(dof)] * x[dof];
  }
}
