// Union-find in which a node always links to itself or to a lower one, so that one ascending pass can number the sets.
import { intAt, setInt } from "../access";

function rootOf(links: usize, node: i32): i32 {
  // Two steps nearly always reach it, which makes the loop predictable.
  let root = intAt(links, intAt(links, node));
  while (intAt(links, root) !== root) {
    const above = intAt(links, intAt(links, root));
    setInt(links, root, above);
    root = above;
  }
  setInt(links, node, root);
  return root;
}

/** Joins the sets of `nodes[first ... end]` to that of `node`. */
function joinSets(links: usize, node: i32, nodes: usize, first: i32, end: i32): void {
  let root = inline.always(rootOf(links, node));
  for (let at = first; at < end; at++) {
    const other = inline.always(rootOf(links, intAt(nodes, at)));
    if (other === root) continue;
    setInt(links, max(root, other), min(root, other));
    root = min(root, other);
  }
}

/** Joins the `size` nodes of each cell. */
export function joinCells(links: usize, nodes: usize, size: i32, cellCount: i32): void {
  for (let start = 0, end = size * cellCount; start < end; start += size)
    inline.always(joinSets(links, intAt(nodes, start), nodes, start + 1, start + size));
}

/** Joins each row of a sparse matrix to its columns. */
export function joinRows(links: usize, rowStart: usize, columnIndex: usize, rows: i32): void {
  for (let row = 0; row < rows; row++)
    inline.always(joinSets(links, row, columnIndex, intAt(rowStart, row), intAt(rowStart, row + 1)));
}

/** Makes each node a set of its own. */
export function separateSets(links: usize, nodeCount: i32): void {
  for (let node = 0; node < nodeCount; node++) setInt(links, node, node);
}

/** Replaces each link by the number of its set, and gives the count of sets. */
export function numberSets(links: usize, nodeCount: i32): i32 {
  let count = 0;
  for (let node = 0; node < nodeCount; node++) {
    const link = intAt(links, node);
    setInt(links, node, link === node ? count++ : intAt(links, link));
  }
  return count;
}
