import { Arena } from "../kernels/arena.ts";
import { REGISTER_BYTES } from "../kernels/assembly/program/instruction.ts";
import { Executable } from "./executable.ts";
import { type Expr, isNumber } from "./expr.ts";
import { MESH_SIZE } from "./functions.ts";
import { Program, Stage } from "./program.ts";
import { AXES } from "./scope.ts";

/** A table in an arena, with one row an item and one column for each name. */
export interface Columns {
  readonly names: readonly string[];
  readonly values: Float64Array;
}

/** Evaluates expressions for each row of tables of equal length, into [row][expression]. Values may be non-finite. */
export function evaluateRows(
  exprs: readonly Expr[],
  tables: readonly Columns[],
  scalars: ReadonlyMap<string, number>,
  arena: Arena,
): Float64Array {
  const count = tables[0].values.length / tables[0].names.length;
  const result = arena.f64(count * exprs.length);
  const isCopy = ({ names }: Columns) =>
    names.length === exprs.length && names.every((name, k) => exprs[k].name === name);
  const copied = tables.find(isCopy);
  if (copied) result.set(copied.values);
  else if (exprs.every((expr) => isNumber(expr) && expr.value === exprs[0].value)) result.fill(exprs[0]?.value);
  else fillRows(result, count, exprs, tables, scalars);
  return result;
}

function fillRows(
  result: Float64Array,
  count: number,
  exprs: readonly Expr[],
  tables: readonly Columns[],
  scalars: ReadonlyMap<string, number>,
): void {
  using scratch = new Arena();
  const program = new Program();
  const registers = program.compile(exprs, (name) => {
    const table = tables.findIndex(({ names }) => names.includes(name));
    if (table < 0) return undefined;
    const { names } = tables[table];
    const { offset } = program.gather(String(table), names.length);
    return { offset: offset + names.indexOf(name) * REGISTER_BYTES, stage: Stage.cell };
  });
  const arrays = Object.fromEntries(tables.map(({ values }, table) => [table, values]));
  const outputs = program.outputAtPoints(registers);
  new Executable(program.link(), scratch).evaluate({ scalars, arrays }, { first: 0, count }, 1, outputs, result);
}

/**
 * Evaluates expressions of the coordinates, from `scope.parseFixed(value, pointer, coordinates(dimension))`, at points
 * in an arena. `meshSize` is the diagonal of the mesh's bounding box, which `near` scales with.
 */
export function evaluateAtPoints(
  exprs: readonly Expr[],
  points: Float64Array,
  dimension: number,
  meshSize: number,
  arena: Arena,
): Float64Array {
  const position = { names: AXES.slice(0, dimension), values: points };
  return evaluateRows(exprs, [position], new Map([[MESH_SIZE.name, meshSize]]), arena);
}
