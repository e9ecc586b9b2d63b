import { doubleAt, intAt } from "../access";
import { addProduct, offsetBy, sumLanes } from "../dense/columns";
import { chunkStart } from "../thread";
import { prefetchPoints } from "./cellNodes";

const UNDECIDED: u8 = 0;
const POSITIVE: u8 = 1;
const NEGATIVE: u8 = 2;
const INVALID: u8 = 3;
/** The error of a coordinate, relative to its size, that a few roundings explain. */
const ROUNDING: f64 = 4e-15;

/** A coordinate of a cell's node; 0 along an axis that the mesh lacks. */
function coordinate(points: usize, dimension: i32, cell: usize, node: i32, axis: i32): f64 {
  return axis < dimension ? doubleAt(points, intAt(cell, node) * dimension + axis) : 0;
}

function isAffine(points: usize, dimension: i32, cell: usize, size: i32, ends: usize, reference: usize): bool {
  for (let axis = 0; axis < dimension; axis++) {
    const origin = coordinate(points, dimension, cell, 0, axis);
    const a = coordinate(points, dimension, cell, intAt(ends, 0), axis) - origin;
    const b = coordinate(points, dimension, cell, intAt(ends, 1), axis) - origin;
    const c = coordinate(points, dimension, cell, intAt(ends, 2), axis) - origin;
    const tolerance = ROUNDING * (abs(origin) + 25 * (abs(a) + abs(b) + abs(c)));
    for (let k = 1; k < size; k++) {
      const offset =
        a * doubleAt(reference, 3 * k) + b * doubleAt(reference, 3 * k + 1) + c * doubleAt(reference, 3 * k + 2);
      if (abs(coordinate(points, dimension, cell, k, axis) - origin - offset) > tolerance) return false;
    }
  }
  return true;
}

/** `ends` holds the vertex at the end of each of three reference axes, and `reference` three coordinates a node. */
export function flagNonAffine(
  chunk: i32,
  chunks: i32,
  points: usize,
  dimension: i32,
  nodes: usize,
  size: i32,
  cellCount: i32,
  ends: usize,
  reference: usize,
  flags: usize,
): void {
  for (let cell = chunkStart(cellCount, chunk, chunks); cell < chunkStart(cellCount, chunk + 1, chunks); cell++)
    store<u8>(
      flags + cell,
      isAffine(points, dimension, nodes + (usize(cell * size) << 2), size, ends, reference) ? 0 : 1,
    );
}

// The result of `findVolume`. Each thread has its own.
let volumeX: f64 = 0;
let volumeY: f64 = 0;
let volumeZ: f64 = 0;
let volumeNoise: f64 = 0;

/** The x and y of a point; y is 0 in one dimension. */
function planePart(point: usize, dimension: i32): v128 {
  return dimension > 1 ? v128.load(point) : v128.load64_zero(point);
}

function lengthOf(xy: v128, z: f64): f64 {
  return sumLanes(f64x2.abs(xy)) + abs(z);
}

/** Multiplies the volume by the second or third tangent, to give a × b or (a × b · c, 0, 0). */
function widenVolume(xy: v128, z: f64, isThird: bool): void {
  const x = f64x2.extract_lane(xy, 0);
  const y = f64x2.extract_lane(xy, 1);
  const oldX = volumeX;
  const oldY = volumeY;
  volumeX = isThird ? oldX * x + oldY * y + volumeZ * z : oldY * z - volumeZ * y;
  volumeY = isThird ? 0 : volumeZ * x - oldX * z;
  volumeZ = isThird ? 0 : oldX * y - oldY * x;
}

/**
 * Sets the volume to the exterior product of the tangents Σ slope · node, with its rounding error. Its unit of length is
 * the mean distance of the nodes from the origin, in the 1-norm.
 */
function findVolume(points: usize, dimension: i32, cell: usize, size: i32, axes: i32, slopes: usize): void {
  const origin = offsetBy(points, intAt(cell, 0) * dimension);
  const originXY = planePart(origin, dimension);
  const originZ = dimension > 2 ? load<f64>(origin, 16) : 0;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  // The lanes hold the z of a and of b.
  let rises = a;
  let riseOfC = 0.0;
  let magnitude = inline.always(lengthOf(originXY, originZ));
  for (let k = 1; k < size; k++) {
    const point = offsetBy(points, intAt(cell, k) * dimension);
    const slope = offsetBy(slopes, 3 * k);
    const xy = planePart(point, dimension);
    const z = dimension > 2 ? load<f64>(point, 16) : 0;
    const step = f64x2.sub(xy, originXY);
    magnitude += inline.always(lengthOf(xy, z));
    a = addProduct(a, step, v128.load64_splat(slope));
    b = addProduct(b, step, v128.load64_splat(slope, 8));
    c = addProduct(c, step, v128.load64_splat(slope, 16));
    rises = addProduct(rises, f64x2.splat(z - originZ), v128.load(slope));
    riseOfC += (z - originZ) * load<f64>(slope, 16);
  }
  const scale = f64(size) / magnitude;
  volumeX = scale * f64x2.extract_lane(a, 0);
  volumeY = scale * f64x2.extract_lane(a, 1);
  volumeZ = scale * f64x2.extract_lane(rises, 0);
  volumeNoise = ROUNDING;
  let lengths = abs(volumeX) + abs(volumeY) + abs(volumeZ);
  for (let axis = 1; axis < axes; axis++) {
    const xy = f64x2.mul(f64x2.splat(scale), axis === 1 ? b : c);
    const z = scale * (axis === 1 ? f64x2.extract_lane(rises, 1) : riseOfC);
    const length = inline.always(lengthOf(xy, z));
    inline.always(widenVolume(xy, z, axis === 2));
    volumeNoise = volumeNoise * length + ROUNDING * lengths;
    lengths *= length;
  }
}

/**
 * Gives a verdict on each undecided cell from its Jacobian at the samples of `slopes` (`[sample][node][3]`), of which
 * an affine cell needs only the first. A cell whose least value is under `trusted` times its greatest stays undecided.
 */
export function judgeJacobians(
  chunk: i32,
  chunks: i32,
  points: usize,
  dimension: i32,
  nodes: usize,
  size: i32,
  cellCount: i32,
  nonAffine: usize,
  axes: i32,
  slopes: usize,
  samples: i32,
  trusted: f64,
  verdicts: usize,
): void {
  const end = chunkStart(cellCount, chunk + 1, chunks);
  for (let index = chunkStart(cellCount, chunk, chunks); index < end; index++) {
    if (load<u8>(verdicts + index) !== UNDECIDED) continue;
    inline.always(prefetchPoints(points, dimension, nodes, size, index, end));
    const cell = nodes + (usize(index * size) << 2);
    findVolume(points, dimension, cell, size, axes, slopes);
    let least = sqrt(volumeX * volumeX + volumeY * volumeY + volumeZ * volumeZ);
    let greatest = least;
    const inverse = 1 / least;
    const x = volumeX * inverse;
    const y = volumeY * inverse;
    const z = volumeZ * inverse;
    let isValid = least > volumeNoise;
    for (let sample = 1; isValid && sample < samples && load<u8>(nonAffine + index) !== 0; sample++) {
      findVolume(points, dimension, cell, size, axes, offsetBy(slopes, 3 * sample * size));
      const value = x * volumeX + y * volumeY + z * volumeZ;
      isValid = value > 4 * volumeNoise;
      least = min(least, value);
      greatest = max(greatest, value);
    }
    if (!isValid) store<u8>(verdicts + index, INVALID);
    else if (least >= trusted * greatest) store<u8>(verdicts + index, x + y + z > 0 ? POSITIVE : NEGATIVE);
  }
}
