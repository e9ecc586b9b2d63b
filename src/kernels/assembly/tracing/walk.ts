// Finds a point by walking from cell to cell. Globals are a thread's own; axes that the mesh lacks are 0.
import { doubleAt, intAt } from "../access";
import { ownRoom } from "../thread";
import { addressAt, tabulate, weightedSum } from "./basis";
import { Atlas, Basis, Border, Chart, WORKSPACE } from "./layout";

const MOST_CROSSINGS = 200;
const MOST_ITERATIONS = 12;
/** In reference coordinates: a point this far outside a cell is in it, and a map is trusted this far outside. */
const SLACK: f64 = 1e-9;
const MOST_SLACK: f64 = 1e-3;
const TRUSTED: f64 = 0.1;

/** Where the last walk ended: in space, and as a cell with reference coordinates. */
export let x: f64 = 0;
export let y: f64 = 0;
export let z: f64 = 0;
export let cell: i32 = 0;
export let r: f64 = 0;
export let s: f64 = 0;
export let t: f64 = 0;
/** How far, in cells, its goal lay beyond a free or a fixed border. A walk that was too long counts as infinite. */
export let pastFree: f64 = 0;
export let pastFixed: f64 = 0;
/** What periodic sides added to it. */
export let shiftX: f64 = 0;
export let shiftY: f64 = 0;
export let shiftZ: f64 = 0;

/** Twelve numbers: the image of a reference point, then the columns of the Jacobian, and later the rows of its inverse. */
let map: usize = 0;
export let weights: usize = 0;

export function takeWorkspace(atlas: usize): void {
  map = ownRoom(addressAt(atlas, Atlas.workspace), 8 * WORKSPACE);
  weights = map + 96;
}

export function chartOf(atlas: usize, index: i32): usize {
  return addressAt(addressAt(atlas, Atlas.charts), index);
}

function setTriple(index: i32, first: f64, second: f64, third: f64): void {
  store<f64>(map + 24 * index, first);
  store<f64>(map + 24 * index, second, 8);
  store<f64>(map + 24 * index, third, 16);
}

/** One coordinate of the map of a cell, or of its derivative along a reference axis that is not −1. */
function mapEntry(chart: usize, nodes: usize, coordinates: usize, dimension: i32, axis: i32): f64 {
  const basis = addressAt(chart, Chart.geometryBasis);
  if (basis) return weightedSum(weights, nodes, intAt(basis, Basis.size), coordinates, dimension);
  const origin = doubleAt(coordinates, intAt(nodes, 0) * dimension);
  if (axis < 0) return origin;
  return doubleAt(coordinates, intAt(nodes, intAt(chart, Chart.axisVertices + axis)) * dimension) - origin;
}

function linearise(atlas: usize, chart: usize): void {
  const dimension = intAt(atlas, Atlas.dimension);
  const points = addressAt(atlas, Atlas.points);
  const first = (cell - intAt(chart, Chart.firstCell)) * intAt(chart, Chart.geometrySize);
  const nodes = addressAt(chart, Chart.geometryNodes) + (usize(first) << 2);
  const basis = addressAt(chart, Chart.geometryBasis);
  setTriple(2, 0, 1, 0);
  setTriple(3, 0, 0, 1);
  for (let axis = -1; axis < dimension; axis++) {
    if (basis) tabulate(basis, r, s, t, axis, weights);
    setTriple(
      axis + 1,
      inline.always(mapEntry(chart, nodes, points, dimension, axis)),
      dimension > 1 ? inline.always(mapEntry(chart, nodes, points + 8, dimension, axis)) : 0,
      dimension > 2 ? inline.always(mapEntry(chart, nodes, points + 16, dimension, axis)) : 0,
    );
  }
  invertJacobian();
}

function invertJacobian(): void {
  const a = doubleAt(map, 3);
  const b = doubleAt(map, 4);
  const c = doubleAt(map, 5);
  const d = doubleAt(map, 6);
  const e = doubleAt(map, 7);
  const f = doubleAt(map, 8);
  const g = doubleAt(map, 9);
  const h = doubleAt(map, 10);
  const i = doubleAt(map, 11);
  const scale = 1 / (a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g));
  setTriple(1, scale * (e * i - f * h), scale * (f * g - d * i), scale * (d * h - e * g));
  setTriple(2, scale * (h * c - i * b), scale * (i * a - g * c), scale * (g * b - h * a));
  setTriple(3, scale * (b * f - c * e), scale * (c * d - a * f), scale * (a * e - b * d));
}

/** How much a reference coordinate changes along a vector, in the cell of the last walk. */
export function referenceChange(axis: i32, dx: f64, dy: f64, dz: f64): f64 {
  return doubleAt(map, 3 * axis + 3) * dx + doubleAt(map, 3 * axis + 4) * dy + doubleAt(map, 3 * axis + 5) * dz;
}

function nearCell(coordinate: f64): f64 {
  return min(max(coordinate, -TRUSTED), 1 + TRUSTED);
}

/** Newton's method for the reference coordinates. Far outside a cell that is not affine they only show the way. */
function invertMap(atlas: usize, chart: usize): void {
  const isAffine = addressAt(chart, Chart.geometryBasis) === 0;
  r = s = t = isAffine ? 0 : 0.3;
  for (let iteration = 1; ; iteration++) {
    linearise(atlas, chart);
    const dx = x - doubleAt(map, 0);
    const dy = y - doubleAt(map, 1);
    const dz = z - doubleAt(map, 2);
    const nextR = r + referenceChange(0, dx, dy, dz);
    const nextS = s + referenceChange(1, dx, dy, dz);
    const nextT = t + referenceChange(2, dx, dy, dz);
    const move = abs(nearCell(nextR) - r) + abs(nearCell(nextS) - s) + abs(nearCell(nextT) - t);
    const isFar = nearCell(nextR) !== nextR || nearCell(nextS) !== nextS || nearCell(nextT) !== nextT;
    const enough: f64 = isFar ? 0.05 : 1e-6;
    const isLast = isAffine || move < enough || iteration === MOST_ITERATIONS;
    r = isLast ? nextR : nearCell(nextR);
    s = isLast ? nextS : nearCell(nextS);
    t = isLast ? nextT : nearCell(nextT);
    if (isLast) return;
  }
}

/** Moves the point along the normal onto a facet, which it lies beyond by `depth`. */
function projectOnto(facet: usize, depth: f64): void {
  const a = doubleAt(facet, 1);
  const b = doubleAt(facet, 2);
  const c = doubleAt(facet, 3);
  const nx = a * doubleAt(map, 3) + b * doubleAt(map, 6) + c * doubleAt(map, 9);
  const ny = a * doubleAt(map, 4) + b * doubleAt(map, 7) + c * doubleAt(map, 10);
  const nz = a * doubleAt(map, 5) + b * doubleAt(map, 8) + c * doubleAt(map, 11);
  const share = depth / (nx * nx + ny * ny + nz * nz);
  moveBy(share * nx, share * ny, share * nz);
}

function moveBy(dx: f64, dy: f64, dz: f64): void {
  x += dx;
  y += dy;
  z += dz;
}

/** Walks from a cell to a point, or to the nearest place on the border that is in the way. */
export function walk(atlas: usize, from: i32, goalX: f64, goalY: f64, goalZ: f64): void {
  const neighbours = addressAt(atlas, Atlas.neighbours);
  const shifts = addressAt(atlas, Atlas.shifts);
  cell = from;
  x = goalX;
  y = goalY;
  z = goalZ;
  pastFree = pastFixed = shiftX = shiftY = shiftZ = 0;
  let left = -1;
  let slack = SLACK;
  for (let crossings = 0; crossings < MOST_CROSSINGS; crossings++) {
    const chart = chartOf(atlas, cell);
    invertMap(atlas, chart);
    const count = intAt(chart, Chart.facetCount);
    const firstSlot = intAt(chart, Chart.firstSlot) + (cell - intAt(chart, Chart.firstCell)) * count;
    const facets = addressAt(chart, Chart.facets);
    // The facet that the point is farthest beyond.
    let exit = -1;
    let depth = slack;
    for (let k = 0; k < count; k++) {
      const at = facets + (k << 5);
      const beyond = -(doubleAt(at, 0) + doubleAt(at, 1) * r + doubleAt(at, 2) * s + doubleAt(at, 3) * t);
      if (beyond <= depth) continue;
      exit = k;
      depth = beyond;
    }
    if (exit < 0) return;
    const next = intAt(neighbours, firstSlot + exit);
    if (next === Border.fixed) pastFixed = max(pastFixed, depth);
    if (next === Border.free) pastFree = max(pastFree, depth);
    // Rounding can make two cells each put a point in the other, so the slack then grows.
    if (next === left || next < 0) slack = min(4 * slack, MOST_SLACK);
    left = cell;
    if (next < 0) projectOnto(facets + (exit << 5), depth);
    else cell = next;
    const shift = shifts ? addressAt(shifts, firstSlot + exit) : 0;
    if (!shift) continue;
    moveBy(doubleAt(shift, 0), doubleAt(shift, 1), doubleAt(shift, 2));
    shiftX += doubleAt(shift, 0);
    shiftY += doubleAt(shift, 1);
    shiftZ += doubleAt(shift, 2);
  }
  pastFree = Infinity;
}
