import { Arena, addressOf, type HeapArray } from "../kernels/arena.ts";
import { LANES } from "../kernels/assembly/program/instruction.ts";
import { chunksFor, parallel, teamRooms } from "../kernels/team.ts";

/** A place in a program's words that takes an input. */
export interface Slot {
  readonly word: number;
  readonly name: string;
}

/** A compiled program that holds no address, and so can be kept from one job to the next. */
export interface Image {
  /** The head that the kernels know as `Stages`, the stages, and the tables. */
  readonly words: Int32Array;
  /** The words that hold a byte offset into the image itself. */
  readonly pointers: readonly number[];
  /** A scalar takes a double, and an array's address a word. */
  readonly scalars: readonly Slot[];
  readonly arrays: readonly Slot[];
  readonly registerBytes: number;
  readonly instructions: { readonly perCell: number; readonly perPoint: number };
}

/** The numbers and the arrays that a program reads anew on each run, by name. */
export interface Inputs {
  readonly scalars: ReadonlyMap<string, number>;
  readonly arrays: Readonly<Record<string, HeapArray | undefined>>;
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

/** Instructions on one batch that repay handing a chunk to another thread. */
const GRAIN = 10_000;

/** A program in the kernels' memory. */
export class Executable {
  private readonly image: Omit<Image, "words" | "pointers">;
  private readonly code: Int32Array;
  private readonly doubles: Float64Array;
  private readonly constants: Inputs["scalars"] | undefined;

  /** `constants` are the scalar inputs that stay the same on every run. */
  constructor(
    { words, pointers, scalars, arrays, registerBytes, instructions }: Image,
    arena: Arena,
    constants?: Inputs["scalars"],
  ) {
    const code = arena.i32From(words);
    for (const word of pointers) code[word] += code.byteOffset;
    this.image = { scalars, arrays, registerBytes, instructions };
    this.code = code;
    this.doubles = new Float64Array(code.buffer, code.byteOffset, code.length / 2);
    this.constants = constants;
  }

  /** Calls `launch` with the program, bound to the inputs, and with registers for the team. */
  run(inputs: Inputs, launch: (code: Int32Array, registers: Uint8Array) => void, chunks: number): void {
    const { image, code, doubles } = this;
    for (const { word, name } of image.scalars) {
      const number = this.constants?.get(name) ?? inputs.scalars.get(name);
      if (number === undefined) throw new Error(`The program has no value for ${name}.`);
      doubles[word / 2] = number;
    }
    for (const { word, name } of image.arrays) {
      const array = inputs.arrays[name];
      if (!array) throw new Error(`The program has no array for ${name}.`);
      code[word] = addressOf(array);
    }
    using scratch = new Arena();
    launch(code, teamRooms(image.registerBytes, scratch, chunks));
  }

  /** Fills values[item][point][output], or values[item][output]. */
  evaluate(inputs: Inputs, items: Items, points: number, outputs: Outputs, values: Float64Array): void {
    const { list = 0, first, count } = items;
    const { perCell, perPoint } = this.image.instructions;
    const chunks = chunksFor((count / LANES) * (perCell + points * perPoint + 10), GRAIN);
    const layout = [points, outputs.eachPoint, outputs.offset, outputs.count] as const;
    const launch = (code: Int32Array, registers: Uint8Array) =>
      parallel("evaluateCells", chunks, code, registers, list, first, count, ...layout, values);
    this.run(inputs, launch, chunks);
  }
}
