import { type Expr, ZERO } from "../expression/expr.ts";
import { substitute } from "../expression/graph.ts";
import { POINTS } from "./frame.ts";
import { reference, TEST, TIME } from "./symbols.ts";

/** Coefficients of functions of the space, in an arena. One that is left out is zero, and costs nothing. */
export interface Fields {
  readonly value?: Float64Array;
  readonly rate?: Float64Array;
  readonly acceleration?: Float64Array;
  readonly [array: string]: Float64Array | undefined;
}

/** All that an expression can depend on, besides the place. */
export interface State {
  /** The time, and the parameters that are kept variable, by the names of their symbols. */
  readonly scalars: ReadonlyMap<string, number>;
  readonly fields: Fields;
  /** Where it was estimated, the relative error by cell. Their squares add up. */
  readonly errors?: Float64Array;
}

export const timeOf = ({ scalars }: State): number => scalars.get(TIME.name) ?? 0;

export const withFields = (state: State, fields: Fields): State => ({
  ...state,
  fields: { ...state.fields, ...fields },
});

/** States that have the same fields can share a compiled program. */
export const presentFields = ({ fields }: State): string[] => Object.keys(fields).filter((name) => fields[name]);

/** Simplifies expressions on the reference cell by the fields that are zero. */
export function dropAbsentFields(exprs: readonly Expr[], present: readonly string[]): Expr[] {
  return substitute(exprs, (name) => {
    const array = reference.read(name)?.array;
    return array && array !== POINTS && array !== TEST && !present.includes(array) ? ZERO : undefined;
  });
}
