// A k-d tree of nodes, held in place: the middle item of a range splits the rest of it along that item's axis.
import { doubleAt, intAt, setDouble } from "../access";

export const LEAF_ITEMS = 8;

@unmanaged
export class Item {
  x: f64;
  y: f64;
  z: f64;
  node: i32;
  axis: i32;

  along(axis: i32): f64 {
    return doubleAt(changetype<usize>(this), axis);
  }
}

export function itemAt(tree: usize, index: i32): Item {
  return changetype<Item>(tree + (usize(index) << 5));
}

function swapItems(a: usize, b: usize): void {
  const low = v128.load(a);
  const high = v128.load(a, 16);
  v128.store(a, v128.load(b));
  v128.store(a, v128.load(b, 16), 16);
  v128.store(b, low);
  v128.store(b, high, 16);
}

/** Judged by a sample. */
function widestAxis(tree: usize, first: i32, end: i32): i32 {
  let widest = 0;
  let width = 0.0;
  for (let axis = 0; axis < 3; axis++) {
    let low = f64x2.splat(Infinity);
    for (let i = first; i < end; i += 1 + ((end - first) >> 5)) {
      const x = itemAt(tree, i).along(axis);
      low = f64x2.pmin(low, f64x2(x, -x));
    }
    const extent = -f64x2.extract_lane(low, 0) - f64x2.extract_lane(low, 1);
    if (extent > width) widest = axis;
    width = max(width, extent);
  }
  return widest;
}

/** Hoare's selection of the item at `middle`. Pivots are drawn at random, so that no order of the nodes makes it slow. */
function selectMiddle(tree: usize, low: i32, high: i32, middle: i32, axis: i32): void {
  for (let seed = u32(middle); low < high; ) {
    seed = seed * 1664525 + 1013904223;
    const pivot = itemAt(tree, low + i32((u64(seed) * u64(high - low + 1)) >> 32)).along(axis);
    let i = low;
    let j = high;
    while (i <= j) {
      while (itemAt(tree, i).along(axis) < pivot) i++;
      while (itemAt(tree, j).along(axis) > pivot) j--;
      if (i <= j) inline.always(swapItems(changetype<usize>(itemAt(tree, i++)), changetype<usize>(itemAt(tree, j--))));
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
}

function splitRange(tree: usize, first: i32, end: i32): void {
  if (end - first <= LEAF_ITEMS) return;
  const middle = (first + end) >> 1;
  const axis = widestAxis(tree, first, end);
  selectMiddle(tree, first, end - 1, middle, axis);
  itemAt(tree, middle).axis = axis;
  splitRange(tree, first, middle);
  splitRange(tree, middle + 1, end);
}

/** `tree` has four doubles for each of the nodes, and starts as zeros. */
export function buildTree(points: usize, dimension: i32, nodes: usize, count: i32, tree: usize): void {
  for (let i = 0; i < count; i++) {
    const node = intAt(nodes, i);
    itemAt(tree, i).node = node;
    for (let axis = 0; axis < dimension; axis++)
      setDouble(tree, 4 * i + axis, doubleAt(points, node * dimension + axis));
  }
  splitRange(tree, 0, count);
}
