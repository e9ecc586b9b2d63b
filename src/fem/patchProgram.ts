import type { Element, ReferencePoint } from "../element/types.ts";
import type { Inputs } from "../expression/executable.ts";
import type { Expr } from "../expression/expr.ts";
import { Program, type Register, Stage, type Table } from "../expression/program.ts";
import { Opcode, REGISTER_BYTES } from "../kernels/assembly/program/instruction.ts";
import { POINTS, VELOCITY } from "./frame.ts";
import type { Patch, PatchKind } from "./patch.ts";
import type { Space } from "./space.ts";
import type { State } from "./state.ts";
import { CELL_COORDINATE, type FieldSymbol, reference } from "./symbols.ts";

/** Entries this far below the largest of a table are rounding in what should be zero. */
const NOISE = 1e-14;
/** On a cell's border, rounding leaves the nodes off it less weight than this, at any order. */
const OFF_BORDER = 1e-12;

/** Sets the noise in a table of reference values to zero, so that kernels skip it. */
export function withoutNoise(table: Float64Array): Float64Array {
  let largest = 0;
  for (let i = 0; i < table.length; i++) largest = Math.max(largest, Math.abs(table[i]));
  for (let i = 0; i < table.length; i++) if (Math.abs(table[i]) < NOISE * largest) table[i] = 0;
  return table;
}

/** Whether a table with a row for each point is the same at all of them. */
export const isUniform = (table: Float64Array, width: number): boolean =>
  table.every((value, k) => Math.abs(value - table[k % width]) < NOISE);

/** A sparse matrix for the `combine` instruction: row starts, register offsets and weights. */
export type Weights = readonly [Table, Table, Table];

type AddEntry = (register: number, weight: number) => void;

/** `fillRow` calls `add(register, weight)` for each entry of a row. */
export function weightsOf(rows: number, fillRow: (row: number, add: AddEntry) => void): Weights {
  const [starts, offsets, weights]: number[][] = [[0], [], []];
  const add = (register: number, weight: number) => {
    if (weight === 0) return;
    offsets.push(register * REGISTER_BYTES);
    weights.push(weight);
  };
  for (let row = 0; row < rows; row++) {
    fillRow(row, add);
    starts.push(weights.length);
  }
  return [{ integers: starts }, { integers: offsets }, { doubles: weights }];
}

/**
 * Fills a row with Σ wⱼ (xⱼ − xₐ) + xₐ, where node a has the largest weight. Each pair of entries cancels exactly where
 * xⱼ = xₐ, so a coordinate that the nodes share is reproduced to the last bit, and a step there takes the right branch.
 */
function fillAnchored(weights: Float64Array, add: AddEntry): void {
  const anchor = weights.indexOf(Math.max(...weights));
  for (const [node, weight] of weights.entries()) {
    if (node === anchor || Math.abs(weight) < OFF_BORDER) continue;
    add(node, weight);
    add(anchor, -weight);
  }
  add(anchor, 1);
}

const CELL_NODES = "nodes.cells";
const SPACE_NODES = "nodes.space";

/** What a `PatchProgram` reads. */
export function inputsOf({ givens, mesh }: Space, { block }: Patch, { scalars, fields }: State): Inputs {
  const arrays: Record<string, Inputs["arrays"][string]> = {
    [POINTS]: mesh.points,
    [CELL_NODES]: block.cells.nodes,
    [SPACE_NODES]: block.nodes,
  };
  for (const name in fields) arrays[name] = fields[name];
  for (const [name, values] of givens) arrays[name] = values;
  return { scalars, arrays };
}

/** A program that can read the coordinates and the fields at given points of a patch's cells. */
export class PatchProgram extends Program {
  readonly patch: PatchKind;
  readonly points: readonly ReferencePoint[];
  private readonly bases = new Map<string, Float64Array>();
  private readonly interpolations = new Map<string, { weights: Weights; stage: Stage }>();

  constructor(patch: PatchKind, points: readonly ReferencePoint[]) {
    super();
    this.patch = patch;
    this.points = points;
  }

  /** Compiles expressions on the reference cell. */
  registersFor(exprs: readonly Expr[]): Register[] {
    return this.compile(exprs, (name) => this.registerOf(name));
  }

  /** Whether a symbol changes from point to point. */
  varies(name: string): boolean {
    return this.registerOf(name)?.stage === Stage.point;
  }

  /** `[point][function]` for a derivative of the basis of the unknown, or of the coordinates. */
  basis(axes: readonly number[], element: Element = this.patch.element): Float64Array {
    const key = `${element === this.patch.element} ${axes}`;
    const table = this.bases.get(key) ?? withoutNoise(element.tabulate(this.points, axes));
    this.bases.set(key, table);
    return table;
  }

  private registerOf(name: string): Register | undefined {
    if (name === CELL_COORDINATE.name)
      return this.indexed(
        name,
        this.points.map(([first]) => first),
      );
    if (this.patch.givens.includes(name)) return this.loadGiven(name);
    const found = reference.read(name);
    return found && this.load(name, found);
  }

  private loadGiven(name: string): Register {
    const element = this.patch.cellElement;
    const { offset } = this.gather(name, 1, CELL_NODES, element.nodes.length, element.nodes.length);
    const { weights, stage } = this.interpolation(element.tabulate(this.points, []));
    return this.once(name, stage, (to) => this.emit(stage, Opcode.combine, to, offset, ...weights, 1, 1));
  }

  private load(name: string, { array, component, axes }: FieldSymbol): Register {
    const { geometry, element, cellElement, isAffine, dimension, components } = this.patch;
    const isGeometry = array === POINTS || array === VELOCITY;
    const size = (isGeometry ? geometry : element).nodes.length;
    const nodal = isGeometry
      ? this.gather(array, dimension, CELL_NODES, cellElement.nodes.length, size)
      : this.gather(array, components, SPACE_NODES, size, size);
    const key = `${isGeometry} ${axes}`;
    const traits = {
      isKnownUniform: isGeometry && isAffine && axes.length > 0,
      isPosition: isGeometry && axes.length === 0,
    };
    const interpolation =
      this.interpolations.get(key) ?? this.interpolation(this.basis(axes, isGeometry ? geometry : element), traits);
    this.interpolations.set(key, interpolation);
    const { weights, stage } = interpolation;
    const from = nodal.offset + component * size * REGISTER_BYTES;
    return this.once(name, stage, (to) => this.emit(stage, Opcode.combine, to, from, ...weights, 1, 1));
  }

  /** What is the same at every point of a cell is computed once, from the first row of its table. */
  private interpolation(table: Float64Array, { isKnownUniform = false, isPosition = false } = {}) {
    const size = table.length / this.points.length;
    const stage = isKnownUniform || isUniform(table, size) ? Stage.cell : Stage.point;
    const fillRow = (point: number, add: AddEntry) => {
      const row = table.subarray(point * size, (point + 1) * size);
      // Within a cell every node has some weight, so its quadrature points take the plain sum.
      if (isPosition && row.includes(0)) fillAnchored(row, add);
      else for (let node = 0; node < size; node++) add(node, row[node]);
    };
    return { weights: weightsOf(stage === Stage.cell ? 1 : this.points.length, fillRow), stage };
  }
}
