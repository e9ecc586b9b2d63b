// Finds the nodes of the boundary that touch another node or a facet without being joined to it.
import { doubleAt, intAt } from "../access";
import { chunkStart } from "../thread";
import { Item, itemAt, LEAF_ITEMS } from "./tree";

/** A chunk ends after this many candidates a search, so that a heap of cells in one place takes linear time. */
const CANDIDATES_PER_SEARCH = 1000;

/** mesh/contacts.ts writes it. */
@unmanaged
class Contacts {
  points: usize;
  dimension: i32;
  /** For each node: the distance within which it touches, and whether it is a vertex. */
  reach: usize;
  isVertex: usize;
  /** The findings, a byte for each node. */
  isDuplicate: usize;
  isHanging: usize;

  coordinate(node: i32, axis: i32): f64 {
    return axis < this.dimension ? doubleAt(this.points, node * this.dimension + axis) : 0;
  }

  /** (a − origin) · (b − origin). */
  dot(origin: i32, a: i32, b: i32): f64 {
    let sum = 0.0;
    for (let axis = 0; axis < this.dimension; axis++) {
      const start = this.coordinate(origin, axis);
      sum += (this.coordinate(a, axis) - start) * (this.coordinate(b, axis) - start);
    }
    return sum;
  }

  areWithin(a: i32, b: i32, distance: f64): bool {
    return this.dot(a, b, b) <= distance * distance;
  }

  tolerance(a: i32, b: i32): f64 {
    return min(doubleAt(this.reach, a), doubleAt(this.reach, b));
  }
}

// The search under way: for a node, or for the vertices of a facet in order around it, within a box.
let subject: usize = 0;
let subjectSize = 0;
let lowX = 0.0;
let lowY = 0.0;
let lowZ = 0.0;
let highX = 0.0;
let highY = 0.0;
let highZ = 0.0;
let candidatesLeft: i64 = 0;

/** A vertex at a higher-order node hangs, even on a curved facet. */
function checkNode(contacts: Contacts, node: i32, other: i32): void {
  if (!contacts.areWithin(node, other, contacts.tolerance(node, other))) return;
  const isVertex = load<u8>(contacts.isVertex + node);
  if (isVertex === load<u8>(contacts.isVertex + other)) store<u8>(contacts.isDuplicate + max(node, other), 1);
  else store<u8>(contacts.isHanging + (isVertex ? node : other), 1);
}

/** Whether the node is at corner + s (a − corner) + t (b − corner), and that is in their triangle. */
function isAt(contacts: Contacts, node: i32, corner: i32, a: i32, b: i32, s: f64, t: f64, tolerance: f64): bool {
  if (!(s >= 0 && t >= 0 && s + t <= 1)) return false;
  let sum = 0.0;
  for (let axis = 0; axis < contacts.dimension; axis++) {
    const start = contacts.coordinate(corner, axis);
    const offset = s * (contacts.coordinate(a, axis) - start) + t * (contacts.coordinate(b, axis) - start);
    const gap = contacts.coordinate(node, axis) - start - offset;
    sum += gap * gap;
  }
  return sum <= tolerance * tolerance;
}

/** A node hangs if it lies on a side of the facet, or in the triangle at one of its corners. */
function checkFacet(contacts: Contacts, node: i32): void {
  const tolerance = contacts.tolerance(node, intAt(subject, 0));
  for (let i = 0; i < subjectSize; i++) if (contacts.areWithin(node, intAt(subject, i), tolerance)) return;
  for (let i = 0; i < subjectSize; i++) {
    const corner = intAt(subject, i);
    const a = intAt(subject, i + 1 < subjectSize ? i + 1 : 0);
    const b = intAt(subject, i > 0 ? i - 1 : subjectSize - 1);
    const aa = contacts.dot(corner, a, a);
    const along = contacts.dot(corner, a, node) / aa;
    const slant = contacts.dot(corner, a, b) / aa;
    const t = (contacts.dot(corner, b, node) - slant * along * aa) / (contacts.dot(corner, b, b) - slant * slant * aa);
    if (
      isAt(contacts, node, corner, a, b, along, 0, tolerance) ||
      isAt(contacts, node, corner, a, b, along - slant * t, t, tolerance)
    )
      store<u8>(contacts.isHanging + node, 1);
  }
}

function visit(contacts: Contacts, item: Item): void {
  const isInside = i32(item.x >= lowX) & i32(item.y >= lowY) & i32(item.z >= lowZ);
  if (!(isInside & i32(item.x <= highX) & i32(item.y <= highY) & i32(item.z <= highZ))) return;
  candidatesLeft--;
  for (let i = 0; i < subjectSize; i++) if (intAt(subject, i) === item.node) return;
  if (subjectSize === 1) checkNode(contacts, intAt(subject, 0), item.node);
  else checkFacet(contacts, item.node);
}

function searchRange(contacts: Contacts, tree: usize, first: i32, end: i32): void {
  while (end - first > LEAF_ITEMS) {
    const middle = (first + end) >> 1;
    const item = itemAt(tree, middle);
    const axis = item.axis;
    if (item.along(axis) < (axis === 0 ? lowX : axis === 1 ? lowY : lowZ)) first = middle + 1;
    else if (item.along(axis) > (axis === 0 ? highX : axis === 1 ? highY : highZ)) end = middle;
    else {
      if (candidatesLeft < 0) return;
      visit(contacts, item);
      searchRange(contacts, tree, first, middle);
      first = middle + 1;
    }
  }
  for (let i = first; i < end; i++) inline.always(visit(contacts, itemAt(tree, i)));
}

/** The farthest that the subject reaches along an axis, in the direction of `sign`. */
function boundOf(contacts: Contacts, axis: i32, sign: f64): f64 {
  let bound = -Infinity;
  for (let i = 0; i < subjectSize; i++) {
    const node = intAt(subject, i);
    bound = max(bound, sign * contacts.coordinate(node, axis) + doubleAt(contacts.reach, node));
  }
  return sign * bound;
}

function search(contacts: Contacts, nodes: usize, count: i32, tree: usize, items: i32): void {
  subject = nodes;
  subjectSize = count;
  lowX = boundOf(contacts, 0, -1);
  lowY = boundOf(contacts, 1, -1);
  lowZ = boundOf(contacts, 2, -1);
  highX = boundOf(contacts, 0, 1);
  highY = boundOf(contacts, 1, 1);
  highZ = boundOf(contacts, 2, 1);
  searchRange(contacts, tree, 0, items);
}

/** Checks the tree's nodes against each other. */
export function checkNodes(chunk: i32, chunks: i32, contacts: usize, tree: usize, items: i32): void {
  const first = chunkStart(items, chunk, chunks);
  const end = chunkStart(items, chunk + 1, chunks);
  candidatesLeft = i64(end - first) * CANDIDATES_PER_SEARCH;
  for (let i = first; i < end; i++) {
    search(changetype<Contacts>(contacts), changetype<usize>(itemAt(tree, i)) + offsetof<Item>("node"), 1, tree, items);
  }
}

/** Checks the tree's nodes against facets. Each has five words: the number of its vertices, and those. */
export function checkFacets(
  chunk: i32,
  chunks: i32,
  contacts: usize,
  tree: usize,
  items: i32,
  facets: usize,
  count: i32,
): void {
  const first = chunkStart(count, chunk, chunks);
  const end = chunkStart(count, chunk + 1, chunks);
  candidatesLeft = i64(end - first) * CANDIDATES_PER_SEARCH;
  for (let i = first; i < end; i++) {
    const facet = facets + usize(i) * 20;
    search(changetype<Contacts>(contacts), facet + 4, load<i32>(facet), tree, items);
  }
}
