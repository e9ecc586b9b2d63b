import { Arena, addressOf, type HeapArray } from "../kernels/arena.ts";
import { INSTRUCTION_WORDS, LANES, Opcode, REGISTER_BYTES } from "../kernels/assembly/program/instruction.ts";
import { chunksFor, parallel, TEAM_SIZE } from "../kernels/team.ts";
import type { Expr } from "./expr.ts";
import { foldGraph } from "./graph.ts";

/** How often an instruction runs. An operation runs at the earliest stage at which its arguments are known. */
export enum Stage {
  setUp,
  cell,
  point,
  row,
}

export interface Register {
  readonly offset: number;
  readonly stage: Stage;
}

/** Names of the numbers and the nodal arrays that a program reads anew on each run. */
export interface Inputs {
  readonly scalars: ReadonlyMap<string, number>;
  readonly arrays: Readonly<Record<string, Float64Array | undefined>>;
}

/** Which items to run on: `count` of them from `first` on, of the list or else of the whole numbers. */
export interface Items {
  readonly list?: Int32Array;
  readonly first: number;
  readonly count: number;
}

/** Consecutive registers that a run stores, at each point or once after the last. */
export interface Outputs {
  readonly offset: number;
  readonly count: number;
  readonly eachPoint: boolean;
}

const HEAD_WORDS = 8;
/** Instructions on one batch that repay handing a chunk to another thread. */
const GRAIN = 10_000;

/** Compiles expressions to instructions for the batch interpreter. Equal subexpressions are computed once. */
export class Program {
  readonly arena: Arena;
  private readonly stages: number[][] = [[], [], [], []];
  private readonly known = new Map<string, Register>();
  private readonly tables = new Map<readonly number[], number>();
  private readonly constants: { word: number; value: number | string }[] = [];
  private readonly gathers: { word: number; name: string }[] = [];
  private registerBytes = REGISTER_BYTES;
  private code: Int32Array | undefined;

  constructor(arena: Arena) {
    this.arena = arena;
  }

  /** The offset of `count` fresh, consecutive registers. */
  reserve(count: number): number {
    this.registerBytes += count * REGISTER_BYTES;
    return this.registerBytes - count * REGISTER_BYTES;
  }

  emit(stage: Stage, opcode: Opcode, to: number, ...operands: (number | HeapArray)[]): void {
    const words = this.stages[stage];
    words.push(opcode, to);
    for (const operand of operands) words.push(typeof operand === "number" ? operand : addressOf(operand));
    while (words.length % INSTRUCTION_WORDS) words.push(0);
  }

  /** A register that `fill` computes, unless one of that key exists. */
  once(key: string, stage: Stage, fill: (offset: number) => void, count = 1): Register {
    let register = this.known.get(key);
    if (!register) {
      register = { offset: this.reserve(count), stage };
      fill(register.offset);
      this.known.set(key, register);
    }
    return register;
  }

  /** A number, or the scalar input of that name. */
  scalar(value: number | string): Register {
    return this.once(`scalar ${value}`, Stage.setUp, (offset) => {
      this.constants.push({ word: this.stages[Stage.setUp].length, value });
      this.emit(Stage.setUp, Opcode.constant, offset);
    });
  }

  /** Registers [component][node] of the named input array, for the first `count` of each cell's `stride` nodes. */
  gather(name: string, components: number, nodes: Int32Array | 0 = 0, stride = 1, count = 1): Register {
    const fill = (offset: number) => {
      this.gathers.push({ word: this.stages[Stage.cell].length, name });
      this.emit(Stage.cell, Opcode.gather, offset, 0, nodes, stride, count, components);
    };
    return this.once(`gather ${name}`, Stage.cell, fill, components * count);
  }

  /** Symbols for which `load` gives no register are scalar inputs. */
  compile(roots: readonly Expr[], load: (name: string) => Register | undefined): Register[] {
    return foldGraph<Register>(roots, ({ kind, name, value, rows }, args) => {
      if (kind === "number") return this.scalar(value);
      if (kind === "symbol") return load(name) ?? this.scalar(name);
      if (kind === "held" || kind === "guarded") return args[0];
      return this.operate(kind, args, rows);
    });
  }

  /** The register of an operation on others. */
  operate(kind: keyof typeof Opcode, args: readonly Register[], rows?: readonly number[]): Register {
    const operands = args.map(({ offset }) => offset);
    if ((kind === "add" || kind === "multiply") && operands[0] > operands[1]) operands.reverse();
    if (rows) operands.push(this.tableAddress(rows), rows.length / 2);
    const stage = Math.max(...args.map((arg) => arg.stage));
    const key = `${kind} ${operands[0]} ${operands[1]} ${operands[2]}`;
    return this.once(key, stage, (offset) => this.emit(stage, Opcode[kind], offset, ...operands));
  }

  /** Combines a register's values at all points, from `start` on. The result is ready after the last. */
  overPoints(opcode: Opcode, start: number, term: Register, to = this.reserve(1)): Register {
    this.emit(Stage.cell, Opcode.copy, to, this.scalar(start).offset);
    this.emit(Stage.point, opcode, to, to, term.offset);
    return { offset: to, stage: Stage.row };
  }

  /** A register that takes these values at the points in turn. */
  indexed(key: string, values: readonly number[]): Register {
    return this.once(key, Stage.point, (to) => this.emit(Stage.point, Opcode.indexed, to, this.arena.f64From(values)));
  }

  /** Copies registers side by side, for a run to store at each point. */
  outputAtPoints(registers: readonly Register[]): Outputs {
    const offset = this.reserve(registers.length);
    for (const [k, from] of registers.entries()) {
      this.emit(from.stage, Opcode.copy, offset + k * REGISTER_BYTES, from.offset);
    }
    return { offset, count: registers.length, eachPoint: true };
  }

  /** Calls `launch` with the finished program, bound to the inputs, and with registers for the team. */
  run(inputs: Inputs, launch: (code: Int32Array, registers: Uint8Array) => void, chunks: number): void {
    this.code ??= this.link();
    const { code } = this;
    const doubles = new Float64Array(code.buffer, code.byteOffset, code.length / 2);
    for (const { word, value } of this.constants) {
      const number = typeof value === "number" ? value : inputs.scalars.get(value);
      if (number === undefined) throw new Error(`The program has no value for ${value}.`);
      doubles[(HEAD_WORDS + word) / 2 + 3] = number;
    }
    const cellStage = HEAD_WORDS + this.stages[Stage.setUp].length;
    for (const { word, name } of this.gathers) {
      const array = inputs.arrays[name];
      if (!array) throw new Error(`The program has no array for ${name}.`);
      code[cellStage + word + 2] = addressOf(array);
    }
    using scratch = new Arena();
    launch(code, scratch.u8(this.registerBytes * (chunks > 1 ? TEAM_SIZE : 1)));
  }

  /** Fills values[item][point][output], or values[item][output]. */
  evaluate(inputs: Inputs, items: Items, points: number, outputs: Outputs, values: Float64Array): void {
    const { list = 0, first, count } = items;
    const words = this.stages[Stage.cell].length + points * this.stages[Stage.point].length;
    const chunks = chunksFor((count / LANES) * (words / INSTRUCTION_WORDS + 10), GRAIN);
    const layout = [points, outputs.eachPoint, outputs.offset, outputs.count] as const;
    const launch = (code: Int32Array, registers: Uint8Array) =>
      parallel("evaluateCells", chunks, code, registers, list, first, count, ...layout, values);
    this.run(inputs, launch, chunks);
  }

  private tableAddress(rows: readonly number[]): number {
    const address = this.tables.get(rows) ?? addressOf(this.arena.f64From(rows));
    this.tables.set(rows, address);
    return address;
  }

  /** The head that the kernels know as `Stages`, then the stages. */
  private link(): Int32Array {
    for (const stage of this.stages.keys()) this.emit(stage, Opcode.stop, 0);
    const code = this.arena.i32(this.stages.reduce((words, stage) => words + stage.length, HEAD_WORDS));
    let at = HEAD_WORDS;
    for (const [stage, words] of this.stages.entries()) {
      code[stage] = code.byteOffset + 4 * at;
      code.set(words, at);
      at += words.length;
    }
    code[this.stages.length] = this.registerBytes;
    return code;
  }
}
