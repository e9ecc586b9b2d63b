import { INSTRUCTION_WORDS, Opcode, REGISTER_BYTES } from "../kernels/assembly/program/instruction.ts";
import type { Image, Outputs, Slot } from "./executable.ts";
import type { Expr } from "./expr.ts";
import { foldGraph } from "./graph.ts";
import { identityOf } from "./outline.ts";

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

/** Numbers that are part of a program. A table that several instructions name is held once. */
export type Table = { readonly integers: readonly number[] } | { readonly doubles: readonly number[] };

/** A string names an array among the inputs. */
type Operand = number | string | Table;

const HEAD_WORDS = 8;
/** Where in its instruction a constant lies. */
const CONSTANT_WORD = 6;

const wordsOf = (table: Table) =>
  "doubles" in table ? 2 * table.doubles.length : 2 * Math.ceil(table.integers.length / 2);

/** Compiles expressions to instructions for the batch interpreter. Equal subexpressions are computed once. */
export class Program {
  private readonly stages: Operand[][] = [[], [], [], []];
  private readonly known = new Map<string, Register>();
  private readonly tables = new Map<readonly number[], Table>();
  private readonly constants: { word: number; value: number | string }[] = [];
  private registerBytes = REGISTER_BYTES;

  /** The offset of `count` fresh, consecutive registers. */
  reserve(count: number): number {
    this.registerBytes += count * REGISTER_BYTES;
    return this.registerBytes - count * REGISTER_BYTES;
  }

  emit(stage: Stage, opcode: Opcode, to: number, ...operands: Operand[]): void {
    const words = this.stages[stage];
    words.push(opcode, to, ...operands);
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
      this.constants.push({ word: HEAD_WORDS + this.stages[Stage.setUp].length + CONSTANT_WORD, value });
      this.emit(Stage.setUp, Opcode.constant, offset);
    });
  }

  /** Registers [component][node] of the named input array, for the first `count` of each cell's `stride` nodes. */
  gather(name: string, components: number, nodes: string | 0 = 0, stride = 1, count = 1): Register {
    const fill = (to: number) => this.emit(Stage.cell, Opcode.gather, to, name, nodes, stride, count, components);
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
    const offsets = args.map(({ offset }) => offset);
    if ((kind === "add" || kind === "multiply") && offsets[0] > offsets[1]) offsets.reverse();
    const operands = rows ? [...offsets, this.tableOf(rows), rows.length / 2] : offsets;
    const stage = Math.max(...args.map((arg) => arg.stage));
    const key = `${kind} ${offsets[0]} ${rows ? identityOf(rows) : offsets[1]} ${offsets[2]}`;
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
    return this.once(key, Stage.point, (to) => this.emit(Stage.point, Opcode.indexed, to, { doubles: values }));
  }

  /** Copies registers side by side, for a run to store at each point. */
  outputAtPoints(registers: readonly Register[]): Outputs {
    const offset = this.reserve(registers.length);
    for (const [k, from] of registers.entries()) {
      this.emit(from.stage, Opcode.copy, offset + k * REGISTER_BYTES, from.offset);
    }
    return { offset, count: registers.length, eachPoint: true };
  }

  /** Ends the program. */
  link(): Image {
    const { stages, registerBytes } = this;
    const [, perCell, perPoint] = stages.map(({ length }) => length / INSTRUCTION_WORDS);
    for (const stage of stages.keys()) this.emit(stage, Opcode.stop, 0);
    const operands = stages[0].concat(...stages.slice(1));
    const starts = new Map<Table, number>();
    let length = HEAD_WORDS + operands.length;
    for (const operand of operands) {
      if (typeof operand !== "object" || starts.has(operand)) continue;
      starts.set(operand, length);
      length += wordsOf(operand);
    }
    const words = new Int32Array(length);
    const doubles = new Float64Array(words.buffer);
    const [pointers, scalars, arrays]: [number[], Slot[], Slot[]] = [[], [], []];
    const point = (word: number, target: number) => {
      words[word] = 4 * target;
      pointers.push(word);
    };
    for (let stage = 0, start = HEAD_WORDS; stage < stages.length; start += stages[stage++].length) point(stage, start);
    words[stages.length] = registerBytes;
    for (let word = HEAD_WORDS; word < HEAD_WORDS + operands.length; word++) {
      const operand = operands[word - HEAD_WORDS];
      if (typeof operand === "number") words[word] = operand;
      else if (typeof operand === "string") arrays.push({ word, name: operand });
      else point(word, starts.get(operand) as number);
    }
    for (const [table, start] of starts) {
      if ("doubles" in table) doubles.set(table.doubles, start / 2);
      else words.set(table.integers, start);
    }
    for (const { word, value } of this.constants) {
      if (typeof value === "number") doubles[word / 2] = value;
      else scalars.push({ word, name: value });
    }
    return { words, pointers, scalars, arrays, registerBytes, instructions: { perCell, perPoint } };
  }

  private tableOf(rows: readonly number[]): Table {
    const table = this.tables.get(rows) ?? { doubles: rows };
    this.tables.set(rows, table);
    return table;
  }
}
