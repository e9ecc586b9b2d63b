// An archive holds bare coefficients, and no mesh if that is a grid. What they mean rests on code that a later version
// may change: the grid, the numbering of cells, nodes and components, and the basis. This measures all of that at once.
import { symbol } from "../expression/expr.ts";
import { POSITION } from "../expression/scope.ts";
import { Evaluator } from "../fem/evaluator.ts";
import { cellAt, patchesOf } from "../fem/patch.ts";
import type { Space } from "../fem/space.ts";
import { unknown } from "../fem/symbols.ts";
import { Arena } from "../kernels/arena.ts";
import type { Model } from "../physics/model.ts";

/** Inside every reference cell, and on none of its planes of symmetry. */
const PROBE = [0.2713, 0.1931, 0.1187];
/** A rule of numbering holds throughout a mesh, so this many cells show a change as surely as millions. */
const MOST_CELLS = 256;
/** Far above rounding, and far below what swapping two unknowns does. */
const TOLERANCE = 1e-11;

/** A number between 0 and 1 that has no pattern in i. */
function scatter(i: number): number {
  const mixed = Math.imul(i + 1, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/** Every cell, or one from each of as many equal runs of them. */
function sampleOf(cellCount: number): Int32Array {
  const count = Math.min(cellCount, MOST_CELLS);
  const startOf = (run: number) => Math.floor((run * cellCount) / count);
  return new Int32Array(count).map((_, run) => startOf(run) + scatter(run) * (startOf(run + 1) - startOf(run)));
}

/** What `reorder` makes of stored coefficients that are scattered, in one pass. */
function scatteredField({ size, nodeCount, components, renumbering }: Space, arena: Arena): Float64Array {
  const values = arena.f64(size);
  for (let node = 0, stored = 0; node < nodeCount; node++) {
    const first = (renumbering ? renumbering[node] : node) * components;
    for (let k = 0; k < components; k++) values[first + k] = scatter(stored++);
  }
  return values;
}

/**
 * For each component f of a scattered field, each coordinate and each given field, this is
 * Σ s f / Σ |f| over one point of each sampled cell, where s is a scattered weight.
 */
export function fingerprintOf(model: Model): number[] {
  const { space, formulation } = model;
  using scratch = new Arena();
  const state = model.state({ value: scatteredField(space, scratch) });
  const exprs = [
    ...(formulation.displacement ?? formulation.components.map((_, component) => unknown(component))),
    ...POSITION.slice(0, space.mesh.dimension),
    ...Array.from(space.givens.keys(), symbol),
  ];
  const width = exprs.length;
  const [sums, sizes] = [new Float64Array(width), new Float64Array(width)];
  const points = [PROBE.slice(0, space.mesh.cellDimension)];
  const sample = { names: [], kind: "cells", members: sampleOf(space.mesh.cellCount) } as const;
  for (const patch of patchesOf(space, sample, scratch)) {
    new Evaluator(space, patch, exprs, { take: "values", points }, scratch).forEachRun(state, (values, first) => {
      for (let at = 0, item = first; at < values.length; item++) {
        const weight = scatter(space.size + patch.block.cells.firstCell + cellAt(patch, item));
        for (let k = 0; k < width; k++, at++) {
          sums[k] += weight * values[at];
          sizes[k] += Math.abs(values[at]);
        }
      }
    });
  }
  return Array.from(sums, (sum, k) => sum / (sizes[k] || 1));
}

export function hasFingerprint(model: Model, stored: readonly number[]): boolean {
  const own = fingerprintOf(model);
  return own.length === stored.length && own.every((value, k) => Math.abs(value - stored[k]) < TOLERANCE);
}
