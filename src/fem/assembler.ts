import type { Rule } from "../element/types.ts";
import type { Executable } from "../expression/executable.ts";
import type { Expr } from "../expression/expr.ts";
import { range } from "../expression/tensor.ts";
import { Arena, addressOf } from "../kernels/arena.ts";
import { activeThreads, chunksFor, parallel } from "../kernels/team.ts";
import type { SparseMatrix } from "../linalg/matrix.ts";
import { compileForm, type Rows, weightSymbol } from "./formCompiler.ts";
import { cellAt, kindOf, type Patch } from "./patch.ts";
import { inputsOf } from "./patchProgram.ts";
import { loadProgram } from "./programCache.ts";
import type { Space } from "./space.ts";
import { presentFields, type State } from "./state.ts";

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

interface Plan {
  readonly term: Term;
  readonly program: Executable;
  readonly layout: Rows;
  rows?: Int32Array;
}

/** Entries of cell matrices that repay another thread. */
const GRAIN = 50_000;

const ROW_SAMPLES = 2048;

/** A sorted sample of the rows that a patch adds to, whose quantiles share out the work evenly. */
function sampleRows(patch: Patch): Int32Array {
  const size = patch.element.nodes.length;
  const cellOf = (sample: number) => cellAt(patch, Math.floor((sample * patch.cells.count) / ROW_SAMPLES));
  return new Int32Array(ROW_SAMPLES)
    .map((_, sample) => patch.block.nodes[size * cellOf(sample) + (sample % size)])
    .sort();
}

/** The one assembler: it differentiates a weak form, compiles it for each patch, and runs it on the team. */
export class Assembler {
  readonly terms: readonly Term[];
  private readonly space: Space;
  private readonly arena: Arena;
  private readonly plans = new Map<string, Plan[]>();

  constructor(space: Space, terms: readonly Term[], arena: Arena) {
    this.space = space;
    this.terms = terms;
    this.arena = arena;
  }

  add(state: State, targets: Targets): void {
    const tangent = Object.entries(targets.matrix ? (targets.tangent ?? { value: 1 }) : {});
    const arrays = tangent.map(([array]) => array);
    const wantsVector = targets.vector !== undefined;
    const present = presentFields(state);
    const key = `${present} ${arrays} ${wantsVector}`;
    const plan = (term: Term): Plan => {
      const options = { rule: term.rule, present, arrays, wantsVector };
      return {
        term,
        ...loadProgram(compileForm, [term.integrand], kindOf(this.space, term.patch), options, this.arena),
      };
    };
    const plans =
      this.plans.get(key) ?? this.terms.map(plan).filter(({ layout }) => layout.matrixRow || layout.vectorRow);
    this.plans.set(key, plans);
    const scalars = new Map(state.scalars);
    for (const [array, weight] of tangent) scalars.set(weightSymbol(array), weight);
    for (const plan of plans) this.run(plan, { ...state, scalars }, targets);
  }

  private run(plan: Plan, state: State, { matrix, vector }: Targets): void {
    const { matrixRow, vectorRow } = plan.layout;
    const { patch, rule } = plan.term;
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
      ...[list ? addressOf(list) : 0, first, count, rule.points.length],
      ...[addressOf(patch.block.nodes), size, components, matrixRow, vectorRow],
      ...[...sparse, vector && vectorRow ? addressOf(vector) : 0],
    ]);
    const launch = (code: Int32Array, registers: Uint8Array) =>
      parallel("assembleCells", chunks, code, registers, task, cuts);
    plan.program.run(inputsOf(this.space, patch, state), launch, chunks);
  }
}
