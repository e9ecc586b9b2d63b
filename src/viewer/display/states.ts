// The sets of fields in a result, and the numbers that a picture takes from them.
import type { Schemas } from "../../client/index.ts";
import type { Field } from "../geometry/sketch.ts";
import { AXES, formatNumber } from "../numbers.ts";

export interface State {
  name: string;
  time?: number;
  /** Counted from 1. */
  mode?: number;
  fields: Map<string, Field>;
}

export const MAGNITUDE = "magnitude";

const TENSOR = ["xx", "yy", "zz", "xy", "yz", "xz"];
const COMPONENTS = new Map([
  ["stress", TENSOR],
  ["strain", TENSOR],
  ["principalStress", ["1", "2", "3"]],
]);

/** The modes, or else the frames and the solution. */
export function statesOf({ modes, frames = [], fields, history }: Schemas["Result"]): State[] {
  const mapOf = (fields: Record<string, Field>) => new Map(Object.entries(fields));
  if (modes) {
    return modes.map(({ frequency, fields }, k) => ({
      name: `Mode ${k + 1}, frequency ${formatNumber(frequency, 5)}`,
      mode: k + 1,
      fields: mapOf(fields),
    }));
  }
  const end = history?.times.at(-1);
  const moments = frames.length > 0 && frames.at(-1)?.time === end ? frames : [...frames, { time: end, fields }];
  return moments.map(({ time, fields }) => ({
    name: time === undefined ? "" : `t = ${formatNumber(time)}`,
    time,
    fields: mapOf(fields),
  }));
}

/** What can be shown of a field. Only a vector has a magnitude. */
export function componentsOf(name: string, { components }: Field): string[] {
  if (components === 1) return [];
  const names = COMPONENTS.get(name);
  if (!names && components <= AXES.length) return [...AXES.slice(0, components), MAGNITUDE];
  return Array.from({ length: components }, (_, c) => names?.[c] ?? String(c + 1));
}

/** One column of a table, or for the column past its last, the length of each row. */
export function columnOf(values: ArrayLike<number>, width: number, column: number): Float64Array {
  const picked = new Float64Array(values.length / width);
  for (let row = 0; row < picked.length; row++) {
    let squares = 0;
    for (let c = 0; column === width && c < width; c++) squares += values[row * width + c] ** 2;
    picked[row] = column === width ? Math.sqrt(squares) : values[row * width + column];
  }
  return picked;
}

/** Rows of three, with a table's columns from `first` on and zeros elsewhere. */
export function asVectors(values: Float64Array, width: number, first: number): Float64Array {
  const vectors = new Float64Array((3 * values.length) / width);
  for (let k = 0; k < values.length; k++) vectors[3 * Math.floor(k / width) + first + (k % width)] = values[k];
  return vectors;
}
