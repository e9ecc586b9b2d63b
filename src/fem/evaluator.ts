import type { ReferencePoint, Rule } from "../element/types.ts";
import type { Executable, Outputs } from "../expression/executable.ts";
import { type Expr, mul } from "../expression/expr.ts";
import { withoutGuards } from "../expression/graph.ts";
import { Arena } from "../kernels/arena.ts";
import { Opcode, REGISTER_BYTES } from "../kernels/assembly/program/instruction.ts";
import { Frame } from "./frame.ts";
import { cellAt, kindOf, type Patch, type PatchKind } from "./patch.ts";
import { inputsOf, PatchProgram } from "./patchProgram.ts";
import { loadProgram } from "./programCache.ts";
import type { Space } from "./space.ts";
import { dropAbsentFields, presentFields, type State } from "./state.ts";

/** What to take of each cell: the values at points, their extreme, or the integral. */
type Sampling =
  | { readonly take: "values" | "min" | "max"; readonly points: readonly ReferencePoint[] }
  | ({ readonly take: "integral" } & Rule);

const REDUCTIONS = {
  integral: { start: 0, opcode: Opcode.add, combine: (a: number, b: number) => a + b },
  min: { start: Infinity, opcode: Opcode.min, combine: Math.min },
  max: { start: -Infinity, opcode: Opcode.max, combine: Math.max },
};

/** Values handed over at a time: enough to keep the team busy, and few enough to stay in the cache. */
const SLICE_VALUES = 2 ** 18;

function emitOutputs(program: PatchProgram, exprs: readonly Expr[], sampling: Sampling): Outputs {
  const registers = program.registersFor(exprs);
  if (sampling.take === "values") return program.outputAtPoints(registers);
  const weight = sampling.take === "integral" && program.indexed("weight", sampling.weights);
  const terms = registers.map((register) => (weight ? program.operate("multiply", [weight, register]) : register));
  const { start, opcode } = REDUCTIONS[sampling.take];
  const offset = program.reserve(terms.length);
  for (const [k, term] of terms.entries()) program.overPoints(opcode, start, term, offset + k * REGISTER_BYTES);
  return { offset, count: terms.length, eachPoint: false };
}

function compile(inSpace: readonly Expr[], patch: PatchKind, options: { sampling: Sampling; present: string[] }) {
  const { sampling, present } = options;
  const frame = new Frame({ dimension: patch.dimension }, patch);
  const measure = sampling.take === "integral" ? frame.measure() : 1;
  const exprs = dropAbsentFields(frame.restate(withoutGuards(inSpace)), present).map((expr) => mul(expr, measure));
  const program = new PatchProgram(patch, sampling.points);
  const layout = emitOutputs(program, exprs, sampling);
  return { image: program.link(), layout };
}

/** Evaluates expressions on the cells of a patch. It is compiled once, to be run on many states. */
export class Evaluator {
  readonly patch: Patch;
  /** The number of values for each cell: [point][expression], or [expression]. */
  readonly width: number;
  private readonly space: Space;
  private readonly exprs: readonly Expr[];
  private readonly sampling: Sampling;
  private readonly arena: Arena;
  private readonly compiled = new Map<string, { program: Executable; layout: Outputs }>();

  constructor(space: Space, patch: Patch, exprs: readonly Expr[], sampling: Sampling, arena: Arena) {
    this.space = space;
    this.patch = patch;
    this.exprs = exprs;
    this.sampling = sampling;
    this.arena = arena;
    this.width = exprs.length * (sampling.take === "values" ? sampling.points.length : 1);
  }

  /**
   * Fills `values`, which is in an arena, for as many of the patch's cells as it holds, from item `first` on.
   * `chosen`, also in an arena, lists some of those cells to take instead.
   */
  fill(state: State, values: Float64Array, first = 0, chosen?: Int32Array): void {
    const { space, patch, sampling } = this;
    const present = presentFields(state);
    const key = String(present);
    const compiled =
      this.compiled.get(key) ??
      loadProgram(compile, this.exprs, kindOf(space, patch), { sampling, present }, this.arena);
    this.compiled.set(key, compiled);
    const cells = chosen ? { list: chosen, first: 0 } : patch.cells;
    const items = { list: cells.list, first: cells.first + first, count: values.length / this.width };
    compiled.program.evaluate(inputsOf(space, patch, state), items, sampling.points.length, compiled.layout, values);
  }

  /** The values of all the patch's cells, one after the other. */
  all(state: State, arena: Arena): Float64Array {
    const values = arena.f64(this.patch.cells.count * this.width);
    this.fill(state, values);
    return values;
  }

  /** Hands over the values of all cells, a run at a time, with the item at which the run starts. */
  forEachRun(state: State, visit: (values: Float64Array, first: number) => void): void {
    const { count } = this.patch.cells;
    const length = Math.min(count, Math.ceil(SLICE_VALUES / this.width));
    using scratch = new Arena();
    const buffer = scratch.f64(length * this.width);
    for (let first = 0; first < count; first += length) {
      const values = buffer.subarray(0, Math.min(length, count - first) * this.width);
      this.fill(state, values, first);
      visit(values, first);
    }
  }

  /** Writes the rows of the patch's cells into a table that has one for each cell of its block. */
  fillByCell(state: State, table: Float64Array): void {
    const { patch, width } = this;
    this.forEachRun(state, (values, first) => {
      for (let at = 0, item = first; at < values.length; item++) {
        for (let k = 0, to = cellAt(patch, item) * width; k < width; k++) table[to + k] = values[at++];
      }
    });
  }

  /** The integral, or the extreme, of each expression over the whole patch. */
  total(state: State): number[] {
    const { width, sampling } = this;
    if (sampling.take === "values") throw new Error("Values at points have no total.");
    const { start, combine } = REDUCTIONS[sampling.take];
    const totals = new Array<number>(width).fill(start);
    this.forEachRun(state, (values) => {
      for (let k = 0; k < width; k++) {
        let total = start;
        for (let at = k; at < values.length; at += width) total = combine(total, values[at]);
        totals[k] = combine(totals[k], total);
      }
    });
    return totals;
  }
}
