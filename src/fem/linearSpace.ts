import { getElement } from "../element/registry.ts";
import type { Element } from "../element/types.ts";
import type { Arena } from "../kernels/arena.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import type { Space } from "./space.ts";

/** For each node of an element, its coefficient in each linear basis function. Those of higher modes are zero. */
function linearWeights(element: Element): { vertex: number; weight: number }[][] {
  const linear = getElement(element.shape.name, "lagrange", 1);
  const values = linear.tabulate(element.nodes, []);
  const vertices = linear.nodes.length;
  return element.nodes.map((_, node) =>
    linear.nodes
      .map((_, vertex) => ({ vertex, weight: values[node * vertices + vertex] }))
      .filter(({ weight }) => Math.abs(weight) > 1e-12 && (node < vertices || !element.interpolation)),
  );
}

/** For each node, the block and the place in its list at which it is first named. */
function firstMentions({ blocks, nodeCount }: Space): { blockOf: Uint8Array; placeOf: Int32Array } {
  const [blockOf, placeOf] = [new Uint8Array(nodeCount), new Int32Array(nodeCount)];
  for (let b = blocks.length - 1; b >= 0; b--) {
    const { nodes } = blocks[b];
    for (let k = nodes.length - 1; k >= 0; k--) {
      blockOf[nodes[k]] = b;
      placeOf[nodes[k]] = k;
    }
  }
  return { blockOf, placeOf };
}

/** The linear functions within a higher-order space: the nodes that are vertices, and how all nodes follow from them. */
export function linearSpace(space: Space, arena: Arena): { prolongation: SparseMatrix; rows: Int32Array } {
  const { blocks, nodeCount } = space;
  const tables = blocks.map(({ element }) => linearWeights(element));
  const { blockOf, placeOf } = firstMentions(space);
  const rowStart = arena.i32(nodeCount + 1);
  const coarse = new Int32Array(nodeCount);
  const rows: number[] = [];
  for (let node = 0; node < nodeCount; node++) {
    const table = tables[blockOf[node]];
    const local = placeOf[node] % table.length;
    rowStart[node + 1] = rowStart[node] + table[local].length;
    if (local < blocks[blockOf[node]].element.shape.vertices.length) coarse[node] = rows.push(node) - 1;
  }

  const [columnIndex, values] = [arena.i32(rowStart[nodeCount]), arena.f64(rowStart[nodeCount])];
  for (let node = 0; node < nodeCount; node++) {
    const { nodes } = blocks[blockOf[node]];
    const local = placeOf[node] % tables[blockOf[node]].length;
    const terms = tables[blockOf[node]][local];
    for (let k = 0; k < terms.length; k++) {
      const column = coarse[nodes[placeOf[node] - local + terms[k].vertex]];
      let at = rowStart[node] + k;
      for (; at > rowStart[node] && columnIndex[at - 1] > column; at--) {
        columnIndex[at] = columnIndex[at - 1];
        values[at] = values[at - 1];
      }
      columnIndex[at] = column;
      values[at] = terms[k].weight;
    }
  }
  const prolongation = { rows: nodeCount, columns: rows.length, blockSize: 1, rowStart, columnIndex, values };
  return { prolongation, rows: arena.i32From(rows) };
}
