import type { Rule } from "../element/types.ts";
import { derive, differentiate } from "../expression/differentiate.ts";
import { type Expr, mul, ONE, select, symbol, ZERO } from "../expression/expr.ts";
import { factorOut } from "../expression/factors.ts";
import { replace, symbolsOf } from "../expression/graph.ts";
import { REGISTER_BYTES } from "../kernels/assembly/program/instruction.ts";
import { type Coefficient, Contraction } from "./contraction.ts";
import { Frame } from "./frame.ts";
import type { PatchKind } from "./patch.ts";
import { PatchProgram } from "./patchProgram.ts";
import { dropAbsentFields } from "./state.ts";
import { type FieldSymbol, reference, TEST } from "./symbols.ts";

interface FormOptions {
  readonly rule: Rule;
  /** The fields that are not zero. */
  readonly present: readonly string[];
  /** The fields by which the matrix differentiates the residual. */
  readonly arrays: readonly string[];
  readonly wantsVector: boolean;
}

/** The registers that the row stage fills. A row that has no parts at all is named by offset 0, and skipped. */
export interface Rows {
  readonly matrixRow: number;
  readonly vectorRow: number;
}

/** A coefficient before it is compiled, and the entry of a block that it adds to. */
interface Part extends Pick<Coefficient, "test" | "trial"> {
  readonly entry: number;
  readonly expr: Expr;
}

export const weightSymbol = (array: string) => `tangent.${array}`;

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

const enforceGuards = (exprs: readonly Expr[]): Expr[] =>
  replace(exprs, ({ kind }, [value, holds]) => (kind === "guarded" ? select(holds, value, Number.NaN) : undefined));

/** Differentiates an integrand, and compiles the rows of a cell's matrix and vector. */
export function compileForm([integrand]: readonly Expr[], patch: PatchKind, options: FormOptions) {
  const { rule, present, arrays, wantsVector } = options;
  const { components, element } = patch;
  const frame = new Frame({ dimension: patch.dimension }, patch);
  const { vector, matrix } = split(mul(frame.restate([integrand])[0], frame.measure()), components, arrays);
  const wanted = wantsVector ? [...matrix, ...vector] : matrix;
  const exprs = dropAbsentFields(
    wanted.map(({ expr }) => expr),
    present,
  );
  const program = new PatchProgram(patch, rule.points);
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
  // Entries that no part reaches stay zero.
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
  const layout: Rows = {
    matrixRow: emitRow(ofMatrix, components ** 2, element.nodes.length),
    vectorRow: emitRow(ofVector, components, 1),
  };
  return { image: program.link(), layout };
}
