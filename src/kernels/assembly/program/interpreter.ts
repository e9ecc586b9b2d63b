import { doubleAt, intAt, setDouble } from "../access";
import { elementary, interpolate } from "./functions";
import { INSTRUCTION_WORDS, LANES, Opcode, REGISTER_BYTES } from "./instruction";
import { exponential, sine } from "./transcendental";

function arithmetic(opcode: i32, a: v128, b: v128): v128 {
  if (opcode === Opcode.add) return f64x2.add(a, b);
  if (opcode === Opcode.subtract) return f64x2.sub(a, b);
  if (opcode === Opcode.multiply) return f64x2.mul(a, b);
  if (opcode === Opcode.divide) return f64x2.div(a, b);
  if (opcode === Opcode.negate) return f64x2.neg(a);
  if (opcode === Opcode.copy) return a;
  if (opcode === Opcode.abs) return f64x2.abs(a);
  if (opcode === Opcode.sqrt) return f64x2.sqrt(a);
  if (opcode === Opcode.floor) return f64x2.floor(a);
  if (opcode === Opcode.min) return f64x2.min(a, b);
  if (opcode === Opcode.max) return f64x2.max(a, b);
  const holds = opcode === Opcode.less ? f64x2.lt(a, b) : opcode === Opcode.equal ? f64x2.eq(a, b) : f64x2.le(a, b);
  return v128.and(holds, f64x2.splat(1));
}

/** Inlined with a constant opcode, this leaves eight bare SIMD operations. */
function unrolled(opcode: i32, to: usize, a: usize, b: usize): void {
  v128.store(to, inline.always(arithmetic(opcode, v128.load(a), v128.load(b))));
  v128.store(to, inline.always(arithmetic(opcode, v128.load(a, 16), v128.load(b, 16))), 16);
  v128.store(to, inline.always(arithmetic(opcode, v128.load(a, 32), v128.load(b, 32))), 32);
  v128.store(to, inline.always(arithmetic(opcode, v128.load(a, 48), v128.load(b, 48))), 48);
  v128.store(to, inline.always(arithmetic(opcode, v128.load(a, 64), v128.load(b, 64))), 64);
  v128.store(to, inline.always(arithmetic(opcode, v128.load(a, 80), v128.load(b, 80))), 80);
  v128.store(to, inline.always(arithmetic(opcode, v128.load(a, 96), v128.load(b, 96))), 96);
  v128.store(to, inline.always(arithmetic(opcode, v128.load(a, 112), v128.load(b, 112))), 112);
}

function fill(to: usize, value: f64): void {
  for (let at: usize = 0; at < usize(REGISTER_BYTES); at += 16) v128.store(to + at, f64x2.splat(value));
}

/** Fills registers [component][node]. Without a node list, the batch's numbers are nodes themselves. */
function gather(instruction: usize, to: usize, cells: usize): void {
  const values = load<usize>(instruction, 8);
  const nodes = load<usize>(instruction, 12);
  const stride = intAt(instruction, 4);
  const count = intAt(instruction, 5);
  const components = intAt(instruction, 6);
  const step = usize(count * REGISTER_BYTES);
  for (let lane = 0; lane < LANES; lane++) {
    const cell = intAt(cells, lane);
    const own = nodes ? nodes + (usize(cell * stride) << 2) : cells + (usize(lane) << 2);
    let slot = to + (usize(lane) << 3);
    for (let i = 0; i < count; i++, slot += REGISTER_BYTES) {
      const from = values + (usize(intAt(own, i) * components) << 3);
      store<f64>(slot, load<f64>(from));
      if (components > 1) store<f64>(slot + step, load<f64>(from, 8));
      if (components > 2) store<f64>(slot + 2 * step, load<f64>(from, 16));
      for (let c = 3; c < components; c++) store<f64>(slot + usize(c) * step, doubleAt(from, c));
    }
  }
}

/** One register: Σ weight[k] · from[column[k]] over the entries k of a row. Unfused, so that w x − w x is exactly 0. */
function combineRow(to: usize, from: usize, columns: usize, weights: usize, first: i32, end: i32, add: bool): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  if (add) {
    s0 = v128.load(to);
    s1 = v128.load(to, 16);
    s2 = v128.load(to, 32);
    s3 = v128.load(to, 48);
    s4 = v128.load(to, 64);
    s5 = v128.load(to, 80);
    s6 = v128.load(to, 96);
    s7 = v128.load(to, 112);
  }
  for (let k = first; k < end; k++) {
    const weight = v128.load64_splat(weights + (usize(k) << 3));
    const term = from + usize(intAt(columns, k));
    s0 = f64x2.add(s0, f64x2.mul(weight, v128.load(term)));
    s1 = f64x2.add(s1, f64x2.mul(weight, v128.load(term, 16)));
    s2 = f64x2.add(s2, f64x2.mul(weight, v128.load(term, 32)));
    s3 = f64x2.add(s3, f64x2.mul(weight, v128.load(term, 48)));
    s4 = f64x2.add(s4, f64x2.mul(weight, v128.load(term, 64)));
    s5 = f64x2.add(s5, f64x2.mul(weight, v128.load(term, 80)));
    s6 = f64x2.add(s6, f64x2.mul(weight, v128.load(term, 96)));
    s7 = f64x2.add(s7, f64x2.mul(weight, v128.load(term, 112)));
  }
  v128.store(to, s0);
  v128.store(to, s1, 16);
  v128.store(to, s2, 32);
  v128.store(to, s3, 48);
  v128.store(to, s4, 64);
  v128.store(to, s5, 80);
  v128.store(to, s6, 96);
  v128.store(to, s7, 112);
}

function combine(instruction: usize, to: usize, from: usize, index: i32, add: bool): void {
  const starts = load<usize>(instruction, 12) + (usize(index * intAt(instruction, 7)) << 2);
  const columns = load<usize>(instruction, 16);
  const weights = load<usize>(instruction, 20);
  const rows = intAt(instruction, 6);
  for (let row = 0; row < rows; row++, to += REGISTER_BYTES) {
    inline.always(combineRow(to, from, columns, weights, intAt(starts, row), intAt(starts, row + 1), add));
  }
}

/** The instructions that are rare, or slow in any case. */
function runGeneral(instruction: usize, registers: usize, index: i32): void {
  const opcode = load<i32>(instruction);
  const to = registers + load<usize>(instruction, 4);
  const a = registers + load<usize>(instruction, 8);
  const b = registers + load<usize>(instruction, 12);
  if (opcode === Opcode.constant) fill(to, load<f64>(instruction, 24));
  else if (opcode === Opcode.indexed) fill(to, doubleAt(load<usize>(instruction, 8), index));
  else if (opcode === Opcode.gather) gather(instruction, to, registers);
  else if (opcode < Opcode.select) {
    for (let at: usize = 0; at < usize(REGISTER_BYTES); at += 16) {
      v128.store(to + at, inline.always(arithmetic(opcode, v128.load(a + at), v128.load(b + at))));
    }
  } else if (opcode === Opcode.select) {
    const c = registers + load<usize>(instruction, 16);
    for (let at: usize = 0; at < usize(REGISTER_BYTES); at += 16) {
      const holds = f64x2.ne(v128.load(a + at), f64x2.splat(0));
      v128.store(to + at, v128.bitselect(v128.load(b + at), v128.load(c + at), holds));
    }
  } else if (opcode === Opcode.exp) {
    for (let at: usize = 0; at < usize(REGISTER_BYTES); at += 16) v128.store(to + at, exponential(v128.load(a + at)));
  } else if (opcode === Opcode.sin || opcode === Opcode.cos) {
    const quarters = i32(opcode === Opcode.cos);
    for (let at: usize = 0; at < usize(REGISTER_BYTES); at += 16)
      v128.store(to + at, sine(v128.load(a + at), quarters));
  } else if (opcode < Opcode.table) {
    for (let lane = 0; lane < LANES; lane++) {
      setDouble(to, lane, elementary(opcode, doubleAt(a, lane), doubleAt(b, lane)));
    }
  } else {
    const table = load<usize>(instruction, 12);
    const rows = intAt(instruction, 4);
    for (let lane = 0; lane < LANES; lane++) {
      setDouble(to, lane, interpolate(table, rows, doubleAt(a, lane), opcode === Opcode.tableSlope));
    }
  }
}

/** Runs instructions up to a `stop`. `index` is the number of the point or of the test function. */
export function run(code: usize, registers: usize, index: i32): void {
  for (let instruction = code; ; instruction += 4 * INSTRUCTION_WORDS) {
    const opcode = load<i32>(instruction);
    const to = registers + load<usize>(instruction, 4);
    const a = registers + load<usize>(instruction, 8);
    const b = registers + load<usize>(instruction, 12);
    switch (opcode) {
      case Opcode.stop:
        return;
      case Opcode.combine:
      case Opcode.accumulate:
        combine(instruction, to, a, index, opcode === Opcode.accumulate);
        break;
      case Opcode.copy:
        inline.always(unrolled(Opcode.copy, to + usize(index * intAt(instruction, 3)), a, a));
        break;
      case Opcode.add:
        inline.always(unrolled(Opcode.add, to, a, b));
        break;
      case Opcode.subtract:
        inline.always(unrolled(Opcode.subtract, to, a, b));
        break;
      case Opcode.multiply:
        inline.always(unrolled(Opcode.multiply, to, a, b));
        break;
      case Opcode.negate:
        inline.always(unrolled(Opcode.negate, to, a, a));
        break;
      default:
        runGeneral(instruction, registers, index);
    }
  }
}
