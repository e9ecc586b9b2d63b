// The symbols in which a physics writes its equations. `frame.ts` gives them their meaning on a cell.
import { derive } from "../expression/differentiate.ts";
import { type Expr, ONE, symbol } from "../expression/expr.ts";
import { substitute, symbolsOf } from "../expression/graph.ts";
import { AXES } from "../expression/scope.ts";
import { type Matrix, range } from "../expression/tensor.ts";

export const TIME = symbol("t");
export const dependsOnTime = (exprs: readonly Expr[]): boolean => symbolsOf(exprs).includes(TIME.name);

/** The outward unit normal, on facets. */
export const NORMAL: readonly Expr[] = AXES.map((axis) => symbol(`n${axis}`));

/** ∂x/∂ξ, the derivative of the map from the reference cell, whose edges are of unit length. */
export const cellJacobian = (dimension: number, cellDimension: number): Matrix =>
  range(dimension).map((i) => range(cellDimension).map((k) => symbol(`jacobian.${i}.${k}`)));

/** ξ, the first coordinate of the reference cell. */
export const CELL_COORDINATE = symbol("cell.coordinate");

/** ∂ξ/∂x */
export const inverseJacobian = (dimension: number, cellDimension: number): Matrix =>
  range(cellDimension).map((k) => range(dimension).map((i) => symbol(`inverse.${k}.${i}`)));

/** G, for which a vector w spans √(wᵀGw) cells. Along an edge that is exact, however the cell's vertices are numbered. */
export const cellMetric = (dimension: number): Matrix =>
  range(dimension).map((i) => range(dimension).map((j) => symbol(`metric.${i}.${j}`)));

/** A derivative of one component of a function of the space. `array` names its coefficients in a `State`. */
export interface FieldSymbol {
  readonly array: string;
  readonly component: number;
  readonly axes: readonly number[];
}

/** Symbols with derivatives along the axes of space, or of the reference cell. */
function fieldSymbols(prefix: string) {
  // Users cannot write such names, so there are few.
  const known = new Map<string, FieldSymbol>();
  return {
    of: ({ array, component, axes }: FieldSymbol): Expr =>
      symbol(`${prefix}.${array}.${component}.${axes.toSorted().join("")}`),
    read(name: string): FieldSymbol | undefined {
      if (known.has(name) || !name.startsWith(`${prefix}.`)) return known.get(name);
      const [, array, component, axes] = name.split(".");
      known.set(name, { array, component: Number(component), axes: [...axes].map(Number) });
      return known.get(name);
    },
  };
}

export const physical = fieldSymbols("field");
export const reference = fieldSymbols("reference");

/** The name of the test function, which has no coefficients. */
export const TEST = "test";

export const field = (array: string, component = 0): Expr => physical.of({ array, component, axes: [] });
export const unknown = (component = 0): Expr => field("value", component);
export const rate = (component = 0): Expr => field("rate", component);
export const acceleration = (component = 0): Expr => field("acceleration", component);
export const test = (component = 0): Expr => field(TEST, component);

/** A known function, with a value at each of the mesh's points under this symbol's name in `Space.givens`. */
export const givenField = (name: string): Expr => symbol(`given.${name}`);

export const namesSolution = (exprs: readonly Expr[]): boolean => symbolsOf(exprs).some((name) => physical.read(name));

/** The same expressions of another function of the space. */
export const readFrom = (array: string, exprs: readonly Expr[]): Expr[] =>
  substitute(exprs, (name) => {
    const found = physical.read(name);
    return found && physical.of({ ...found, array });
  });

/** The total derivative along an axis of space. */
export function partial(expr: Expr, axis: number): Expr {
  return derive([expr], (name) => {
    const found = physical.read(name);
    if (found) return physical.of({ ...found, axes: [...found.axes, axis] });
    return name === AXES[axis] ? ONE : undefined;
  })[0];
}

export const gradient = (expr: Expr, dimension: number): Expr[] => range(dimension).map((axis) => partial(expr, axis));
