import { intAt, setDouble, setInt } from "../access";
import { chunkStart, ownRoom } from "../thread";
import { LANES } from "./instruction";
import { run } from "./interpreter";

/** The head of a compiled program; `Program` writes it. */
@unmanaged
export class Stages {
  /** Runs once a call. */
  setUp: usize;
  /** Runs once a batch. */
  cell: usize;
  /** Runs at each point of the cells. */
  point: usize;
  /** Runs for each test function, after all points. */
  row: usize;
  registerBytes: usize;
}

/** This thread's registers, with the constants loaded. */
export function openRegisters(program: Stages, registersOfTeam: usize): usize {
  const registers = ownRoom(registersOfTeam, program.registerBytes);
  run(program.setUp, registers, 0);
  return registers;
}

/** Names the batch's cells: items `first` on of the list, or those numbers if there is none. Spare lanes repeat one. */
export function loadBatch(registers: usize, list: usize, first: i32, lanes: i32): void {
  for (let lane = 0; lane < LANES; lane++) {
    const item = first + min(lane, lanes - 1);
    setInt(registers, lane, list ? intAt(list, item) : item);
  }
}

function storeOutputs(from: usize, outputs: i32, lanes: i32, to: usize, stride: i32): void {
  for (let k = 0; k < outputs; k++) {
    for (let lane = 0; lane < lanes; lane++) {
      setDouble(to, lane * stride + k, load<f64>(from + (usize(k * LANES + lane) << 3)));
    }
  }
}

/** Evaluates `count` items from `first` on into values[item][point][output], or [item][output] after the last point. */
export function evaluateCells(
  chunk: i32,
  chunks: i32,
  address: usize,
  registersOfTeam: usize,
  list: usize,
  first: i32,
  count: i32,
  points: i32,
  eachPoint: bool,
  firstOutput: usize,
  outputs: i32,
  values: usize,
): void {
  const program = changetype<Stages>(address);
  const registers = openRegisters(program, registersOfTeam);
  const stride = eachPoint ? points * outputs : outputs;
  const end = chunkStart(count, chunk + 1, chunks);
  for (let item = chunkStart(count, chunk, chunks); item < end; item += LANES) {
    const lanes = min(LANES, end - item);
    const to = values + (usize(item * stride) << 3);
    loadBatch(registers, list, first + item, lanes);
    run(program.cell, registers, 0);
    for (let point = 0; point < points; point++) {
      run(program.point, registers, point);
      if (eachPoint) storeOutputs(registers + firstOutput, outputs, lanes, to + (usize(point * outputs) << 3), stride);
    }
    if (!eachPoint) storeOutputs(registers + firstOutput, outputs, lanes, to, stride);
  }
}
