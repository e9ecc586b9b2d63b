import type { Rule } from "../element/types.ts";
import { derive, differentiate } from "../expression/differentiate.ts";
import { type Expr, mul, ONE, select, symbol, ZERO } from "../expression/expr.ts";
import { factorOut } from "../expression/factors.ts";
import { replace, symbolsOf } from "../expression/graph.ts";
import { range } from "../expression/tensor.ts";
import { Arena, addressOf } from "../kernels/arena.ts";
import { REGISTER_BYTES } from "../kernels/assembly/program/instruction.ts";
import { activeThreads, chunksFor, parallel } from "../kernels/team.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import { type Coefficient, Contraction } from "./contraction.ts";
import { Frame } from "./frame.ts";
import { cellAt, type Patch } from "./patch.ts";
import { PatchProgram } from "./patchProgram.ts";
import type { Space } from "./space.ts";
import { dropAbsentFields, type State, signatureOf } from "./state.ts";
import { type FieldSymbol, reference, TEST } from "./symbols.ts";

/** One integral of a weak form. The integrand is linear in the test function. */
export interface Term {
  readonly patch: Patch;
  readonly integrand: Expr;
  readonly rule: Rule;
}

/** What to add to. Either or both of the vector and the matrix may be given. */
export interface Targets {
  /** Gains the residual R. */
  readonly vector?: Float64Array;
  /** Gains Σ weight · ∂R/∂field. */
  readonly matrix?: SparseMatrix;
  /** The weights by field: `{value: 1}`, the default, is the stiffness, and `{acceleration: 1}` the mass. */
  readonly tangent?: Readonly<Record<string, number>>;
}

/** A coefficient before it is compiled, and the entry of a block that it adds to. */
interface Part extends Pick<Coefficient, "test" | "trial"> {
  readonly entry: number;
  readonly expr: Expr;
}

interface Plan {
  readonly program: PatchProgram;
  readonly matrixRow: number;
  readonly vectorRow: number;
  rows?: Int32Array;
}

/** Entries of cell matrices that repay another thread. */
const GRAIN = 50_000;

const ROW_SAMPLES = 2048;

const weightSymbol = (array: string) => `tangent.${array}`;

function fieldsIn(exprs: readonly Expr[], arrays: readonly string[]): FieldSymbol[] {
  const fields = symbolsOf(exprs).sort().map(reference.read);
  return fields.filter((field) => field !== undefined).filter(({ array }) => arrays.includes(array));
}

/** The factor of each derivative of the test function, and the derivatives of those factors by the fields. */
function split(integrand: Expr, components: number, arrays: readonly string[]): { vector: Part[]; matrix: Part[] } {
  const vector = fieldsIn([integrand], [TEST]).map((test) => {
    const [expr] = differentiate([integrand], reference.of(test).name);
    return { entry: test.component, test: test.axes, expr };
  });
  const factors = vector.map(({ expr }) => expr);
  const trials = new Map(fieldsIn(factors, arrays).map((trial) => [`${trial.component} ${trial.axes}`, trial]));
  const matrix = [...trials.values()].flatMap((trial) => {
    const slopes = new Map(
      arrays.map((array) => [reference.of({ ...trial, array }).name, symbol(weightSymbol(array))]),
    );
    return derive(factors, (name) => slopes.get(name)).map((expr, k) => {
      const { entry, test } = vector[k];
      return { entry: entry * components + trial.component, test, trial: trial.axes, expr };
    });
  });
  return { vector, matrix };
}

/** A sorted sample of the rows that a patch adds to, whose quantiles share out the work evenly. */
function sampleRows(patch: Patch): Int32Array {
  const size = patch.element.nodes.length;
  const cellOf = (sample: number) => cellAt(patch, Math.floor((sample * patch.cells.count) / ROW_SAMPLES));
  return new Int32Array(ROW_SAMPLES)
    .map((_, sample) => patch.block.nodes[size * cellOf(sample) + (sample % size)])
    .sort();
}

const enforceGuards = (exprs: readonly Expr[]): Expr[] =>
  replace(exprs, ({ kind }, [value, holds]) => (kind === "guarded" ? select(holds, value, Number.NaN) : undefined));

/** The one assembler: it differentiates a weak form, compiles it for each patch, and runs it on the team. */
export class Assembler {
  readonly terms: readonly Term[];
  private readonly space: Space;
  private readonly arena: Arena;
  private readonly plans = new Map<string, (Plan | undefined)[]>();

  constructor(space: Space, terms: readonly Term[], arena: Arena) {
    this.space = space;
    this.terms = terms;
    this.arena = arena;
  }

  add(state: State, targets: Targets): void {
    const tangent = Object.entries(targets.matrix ? (targets.tangent ?? { value: 1 }) : {});
    const arrays = tangent.map(([array]) => array);
    const wantsVector = targets.vector !== undefined;
    const key = `${signatureOf(state)} ${arrays} ${wantsVector}`;
    const plans = this.plans.get(key) ?? this.terms.map((term) => this.plan(term, state, arrays, wantsVector));
    this.plans.set(key, plans);
    const scalars = new Map(state.scalars);
    for (const [array, weight] of tangent) scalars.set(weightSymbol(array), weight);
    for (const plan of plans) if (plan) this.run(plan, { ...state, scalars }, targets);
  }

  private plan(
    { patch, integrand, rule }: Term,
    state: State,
    arrays: string[],
    wantsVector: boolean,
  ): Plan | undefined {
    const { mesh, components } = this.space;
    const frame = new Frame(mesh, patch);
    const { vector, matrix } = split(mul(frame.restate([integrand])[0], frame.measure()), components, arrays);
    const wanted = wantsVector ? [...matrix, ...vector] : matrix;
    const exprs = dropAbsentFields(
      wanted.map(({ expr }) => expr),
      state,
    );
    if (exprs.every((expr) => expr === ZERO)) return undefined;

    const program = new PatchProgram(this.space, patch, rule.points, this.arena);
    const factors = factorOut(enforceGuards(exprs), (name) => program.varies(name));
    const [uniform, varying] = (["uniform", "varying"] as const).map((key) =>
      program.registersFor(factors.map((pair) => pair[key])),
    );
    const parts = wanted
      .map((part, k) => ({
        ...part,
        register: uniform[k],
        varying: factors[k].varying === ONE ? undefined : varying[k],
      }))
      .filter((_, k) => exprs[k] !== ZERO);
    const contraction = new Contraction(program, rule.weights);
    // Entries that no part reaches stay zero. A row that has no parts at all is named by offset 0, and skipped.
    const emitRow = (own: typeof parts, entries: number, width: number): number => {
      if (own.length === 0) return 0;
      const row = program.reserve(entries * width);
      for (let entry = 0; entry < entries; entry++) {
        const terms = own.filter((part) => part.entry === entry);
        contraction.emit(row + entry * width * REGISTER_BYTES, terms);
      }
      return row;
    };
    const [ofMatrix, ofVector] = [parts.filter(({ trial }) => trial), parts.filter(({ trial }) => !trial)];
    const matrixRow = emitRow(ofMatrix, components ** 2, patch.element.nodes.length);
    return { program, matrixRow, vectorRow: emitRow(ofVector, components, 1) };
  }

  private run(plan: Plan, state: State, { matrix, vector }: Targets): void {
    const { program, matrixRow, vectorRow } = plan;
    const { patch, points } = program;
    const { list, first, count } = patch.cells;
    const { components, nodeCount } = this.space;
    const size = patch.element.nodes.length;
    const chunks = Math.min(activeThreads(), chunksFor(count * (size * components) ** 2, GRAIN));
    using scratch = new Arena();
    if (chunks > 1) plan.rows ??= sampleRows(patch);
    const inner = range(chunks - 1).map((chunk) => plan.rows?.[Math.floor(((chunk + 1) * ROW_SAMPLES) / chunks)] ?? 0);
    const cuts = scratch.i32From([0, ...inner, nodeCount]);
    const sparse =
      matrix && matrixRow ? [matrix.rowStart, matrix.columnIndex, matrix.values].map(addressOf) : [0, 0, 0];
    const task = scratch.i32From([
      ...[list ? addressOf(list) : 0, first, count, points.length],
      ...[addressOf(patch.block.nodes), size, components, matrixRow, vectorRow],
      ...[...sparse, vector && vectorRow ? addressOf(vector) : 0],
    ]);
    const launch = (code: Int32Array, registers: Uint8Array) =>
      parallel("assembleCells", chunks, code, registers, task, cuts);
    program.run(program.inputsFor(state), launch, chunks);
  }
}
