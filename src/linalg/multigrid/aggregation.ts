import { Arena } from "../../kernels/arena.ts";
import { call, parallel, teamRooms } from "../../kernels/team.ts";
import type { SparseMatrix } from "../matrix.ts";
import { buildRows, rowSums } from "../rowBuilder.ts";
import type { SolverHints } from "../solverTypes.ts";
import { blockCount, chunksOf, longestRow, multiply, unpack } from "../sparse.ts";
import { dot, randomVector, scale } from "../vector.ts";
import type { Coarsening, Grid } from "./grid.ts";

const UNASSIGNED = -1;
/** A connection is strong from this share of the strongest. */
const THRESHOLD = 0.2;
const POWER_STEPS = 6;
const DAMPING = 4 / 3;
/** Once the weak connections of a scalar problem are lumped, D⁻¹A has a spectral radius of at most about 2. */
const SCALAR_RADIUS = 1.9;
const ROUNDING = 1e-13;
/** Room for one block row of modes, for each thread. */
const WORK_DOUBLES = 64;

interface Aggregates {
  /** The aggregate of each block row; negative for none. */
  ofRow: Int32Array;
  /** A block row of each aggregate. */
  centres: Int32Array;
  /** For each block of the matrix, whether it is a strong connection. */
  grades: Uint8Array;
}

function aggregate({ matrix, span, coupled }: Grid, arena: Arena): Aggregates {
  const { rows, rowStart, columnIndex } = matrix;
  const [ofRow, centres, grades] = [arena.i32(rows), arena.i32(rows), arena.u8(blockCount(matrix))];
  using scratch = new Arena();
  const [roots, thresholds, seeded] = [scratch.f64(rows), scratch.f32(rows), scratch.i32(rows)];
  const chunks = chunksOf(matrix);
  parallel("weighPulls", chunks, ...unpack(matrix), span, coupled, THRESHOLD, roots, thresholds);
  parallel("gradeConnections", chunks, ...unpack(matrix), span, roots, thresholds, grades, seeded);
  let count = call("seedAggregates", rows, rowStart, columnIndex, span, grades, seeded, centres);
  parallel("joinAggregates", chunks, ...unpack(matrix), span, grades, seeded, ofRow);
  for (let row = ofRow.indexOf(UNASSIGNED); row >= 0; row = ofRow.indexOf(UNASSIGNED, row)) {
    ofRow.fill(count, row, row + span);
    centres[count++] = row;
  }
  return { ofRow, centres: centres.subarray(0, count), grades };
}

/** The largest eigenvalue of D⁻¹A, from below, by power iteration. */
function spectralRadius(matrix: SparseMatrix, inverses: Float64Array): number {
  using scratch = new Arena();
  const counting = scratch.i32(matrix.rows + 1);
  for (let row = 0; row <= matrix.rows; row++) counting[row] = row;
  const inverse = { ...matrix, rowStart: counting, columnIndex: counting, values: inverses };
  const x = randomVector(matrix.rows * matrix.blockSize, scratch);
  const y = scratch.f64(x.length);
  let radius = 1;
  for (let step = 0; step < POWER_STEPS; step++) {
    multiply(matrix, x, y);
    multiply(inverse, y, x);
    // x D x, for an x that had x D x = 1 before the step.
    radius = Math.sqrt(dot(x, y));
    scale(x, 1 / radius);
  }
  return radius;
}

function smoothingRadius({ matrix, weights }: Grid, inverses: Float64Array): number {
  if (matrix.blockSize > 1) return spectralRadius(matrix, inverses);
  // Linear elements come close to the bound; aggregated levels lie well below it.
  return weights ? Math.min(SCALAR_RADIUS, spectralRadius(matrix, inverses)) : SCALAR_RADIUS;
}

function coarseOrigins(grid: Grid, { centres }: Aggregates, span: number, arena: Arena): Int32Array {
  const origins = arena.i32(centres.length * span);
  for (let row = 0; row < origins.length; row++) origins[row] = grid.origins[centres[Math.floor(row / span)]];
  return origins;
}

/** Coarsens a scalar problem, whose near-null space is the constant. */
function coarsenScalars(
  grid: Grid,
  aggregates: Aggregates,
  inverses: Float64Array,
  omega: number,
  arena: Arena,
): Coarsening {
  const { matrix } = grid;
  const { ofRow, centres, grades } = aggregates;
  const fineWeights = grid.weights ?? grid.magnitudes;
  const weights = arena.f64(centres.length);
  for (let row = 0; row < ofRow.length; row++) if (ofRow[row] >= 0) weights[ofRow[row]] += fineWeights[row];
  using scratch = new Arena();
  const sums = rowSums(centres.length, longestRow(matrix), 1, scratch);
  const { rows, rowStart, columnIndex, values } = matrix;

  const prolongation = buildRows({ ...matrix, columns: centres.length }, chunksOf(matrix), arena, (chunks, sinks) =>
    parallel(
      "smoothScalarAggregates",
      chunks,
      rows,
      rowStart,
      columnIndex,
      values,
      grades,
      ofRow,
      inverses,
      omega,
      sums,
      sinks,
    ),
  );
  return { prolongation, space: { span: 1, origins: coarseOrigins(grid, aggregates, 1, arena), weights } };
}

/** The constant of each component, then the hinted modes that are not constant, at the grid's nodes and in blocks. */
function hintedModes({ matrix, origins }: Grid, hints: SolverHints, arena: Arena): Float64Array {
  using scratch = new Arena();
  const size = matrix.blockSize;
  const varies = (vector: Float64Array) => {
    for (let i = 0; i < size; i++) {
      const first = vector[origins[0] * size + i];
      if (origins.some((row) => Math.abs(vector[row * size + i] - first) > ROUNDING * Math.abs(first))) return true;
    }
    return false;
  };
  const rotations = (hints.nearNullSpace?.(scratch) ?? []).filter(varies);
  const stride = (1 + Math.ceil(rotations.length / size)) * size ** 2;
  const modes = arena.f64(matrix.rows * stride);
  for (let row = 0; row < matrix.rows; row++) for (let i = 0; i < size; i++) modes[row * stride + i * (size + 1)] = 1;
  for (const [index, vector] of rotations.entries()) {
    const offset = (1 + Math.floor(index / size)) * size ** 2 + (index % size);
    for (let row = 0; row < matrix.rows; row++) {
      for (let i = 0; i < size; i++) modes[row * stride + offset + i * size] = vector[origins[row] * size + i];
    }
  }
  return modes;
}

/** Zeroes the modes on uncoupled unknowns, so that nothing is interpolated to those. */
function dropUncoupled(modes: Float64Array, coupled: Uint8Array, size: number, span: number): void {
  for (let unknown = coupled.indexOf(0); unknown >= 0; unknown = coupled.indexOf(0, unknown + 1)) {
    for (let s = 0; s < span; s++) {
      const at = ((Math.floor(unknown / size) * span + s) * size + (unknown % size)) * size;
      modes.fill(0, at, at + size);
    }
  }
}

function listMembers({ ofRow, centres }: Aggregates, arena: Arena): [starts: Int32Array, members: Int32Array] {
  const [starts, members] = [arena.i32(centres.length + 2), arena.i32(ofRow.length)];
  for (const group of ofRow) if (group >= 0) starts[group + 2]++;
  call("accumulateStarts", centres.length + 1, starts);
  for (let row = 0; row < ofRow.length; row++) if (ofRow[row] >= 0) members[starts[ofRow[row] + 1]++] = row;
  return [starts, members];
}

/** Coarsens a vector problem, so that every aggregate can make each of the modes. */
function coarsenVectors(
  grid: Grid,
  aggregates: Aggregates,
  inverses: Float64Array,
  omega: number,
  hints: SolverHints,
  arena: Arena,
): Coarsening {
  using scratch = new Arena();
  const { matrix } = grid;
  const { ofRow, centres, grades } = aggregates;
  const size = matrix.blockSize;
  const fineModes = grid.modes ?? hintedModes(grid, hints, scratch);
  const span = fineModes.length / (matrix.rows * size ** 2);
  dropUncoupled(fineModes, grid.coupled, size, span);

  const columns = centres.length * span;
  const [modes, weights] = [arena.f64(columns * span * size ** 2), arena.f64(columns * size)];
  const combinations = scratch.f64(modes.length);
  parallel(
    "orthogonaliseModes",
    chunksOf(matrix),
    centres.length,
    ...listMembers(aggregates, scratch),
    size,
    span,
    grid.weights ?? grid.magnitudes,
    scratch.f64From(fineModes),
    modes,
    combinations,
    weights,
  );

  const sums = rowSums(columns, span * longestRow(matrix), size, scratch);
  const work = teamRooms(8 * WORK_DOUBLES, scratch);
  const prolongation = buildRows({ ...matrix, columns }, chunksOf(matrix), arena, (chunks, sinks) =>
    parallel(
      "smoothModeAggregates",
      chunks,
      ...unpack(matrix),
      grid.span,
      grades,
      ofRow,
      inverses,
      omega,
      span,
      fineModes,
      combinations,
      work,
      sums,
      sinks,
    ),
  );
  return { prolongation, space: { span, origins: coarseOrigins(grid, aggregates, span, arena), weights, modes } };
}

/** One step of smoothed aggregation. `inverses` are those of the diagonal blocks. */
export function coarsenByAggregation(grid: Grid, inverses: Float64Array, hints: SolverHints, arena: Arena): Coarsening {
  using scratch = new Arena();
  const aggregates = aggregate(grid, scratch);

  const omega = DAMPING / smoothingRadius(grid, inverses);
  return grid.matrix.blockSize === 1
    ? coarsenScalars(grid, aggregates, inverses, omega, arena)
    : coarsenVectors(grid, aggregates, inverses, omega, hints, arena);
}
