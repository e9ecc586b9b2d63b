// The stiffness of cells, at their centroids.
import { facetCoordinates } from "../../../element/products.ts";
import { differentiate } from "../../../expression/differentiate.ts";
import { type Expr, mul, sum } from "../../../expression/expr.ts";
import { range } from "../../../expression/tensor.ts";
import { Evaluator } from "../../../fem/evaluator.ts";
import { Frame } from "../../../fem/frame.ts";
import { cellAt, type Patch, patchesOf } from "../../../fem/patch.ts";
import type { State } from "../../../fem/state.ts";
import { physical, reference, TEST } from "../../../fem/symbols.ts";
import { Arena } from "../../../kernels/arena.ts";
import { blockOf, unionOf } from "../../../mesh/groups.ts";
import type { Model } from "../../../physics/model.ts";
import { energyOf } from "../comparison.ts";
import type { SectorForm } from "./exponents.ts";
import { facetsAt, type Sector } from "./junctions.ts";

/** The names of the test function's first derivatives: `axis · components + component`. */
function slopesOf({ space: { mesh, components } }: Model, symbols: typeof physical): string[] {
  return range(mesh.cellDimension).flatMap((axis) =>
    range(components).map((component) => symbols.of({ array: TEST, component, axes: [axis] }).name),
  );
}

function atCentroids({ space }: Model, patch: Patch, exprs: Expr[], state: State, arena: Arena): Float64Array {
  const points = [patch.element.shape.centroid];
  return new Evaluator(space, patch, exprs, { take: "values", points }, arena).all(state, arena);
}

/** By cell, the trace of its conductivity or stiffness. */
export function stiffnessByCell(model: Model, state: State): Float64Array {
  using scratch = new Arena();
  const traces = model.laws.map((law) =>
    sum(slopesOf(model, physical).flatMap((name) => differentiate(differentiate([energyOf(law)], name), name))),
  );
  const stiffness = new Float64Array(model.space.mesh.cellCount);
  for (const patch of model.domain.patches) {
    const values = atCentroids(model, patch, [traces[patch.region]], state, scratch);
    for (let item = 0; item < values.length; item++)
      stiffness[patch.block.cells.firstCell + cellAt(patch, item)] = values[item];
  }
  return stiffness;
}

/** By cell, the matrix of its energy in the derivatives on the reference cell, row after row. */
function referenceForms(model: Model, members: Int32Array, state: State): Map<number, Float64Array> {
  using scratch = new Arena();
  const names = slopesOf(model, reference);
  const forms = new Map<number, Float64Array>();
  for (const patch of patchesOf(model.space, { names: [], kind: "cells", members }, scratch)) {
    const frame = new Frame(model.space.mesh, patch);
    const half = frame.restate([mul(0.5, energyOf(model.laws[patch.region]), model.section.weight, frame.measure())]);
    const rows = names.flatMap((name) => differentiate(half, name));
    const entries = names.flatMap((name) => differentiate(rows, name));
    const values = atCentroids(model, patch, entries, state, scratch);
    for (let item = 0; item < patch.cells.count; item++) {
      const form = values.slice(item * entries.length, (item + 1) * entries.length);
      forms.set(patch.block.cells.firstCell + cellAt(patch, item), form);
    }
  }
  return forms;
}

/** Gives the form of any of these sectors. The coordinate that runs along one ray is that which is 0 on the other. */
export function sectorForms(model: Model, sectors: readonly Sector[], state: State): (sector: Sector) => SectorForm {
  const { mesh, components } = model.space;
  const forms = referenceForms(model, unionOf([sectors.map(({ cell }) => cell)]), state);
  const size = mesh.cellDimension * components;
  return ({ cell, entity }) => {
    const { shape } = blockOf(mesh, cell).element;
    const [form, coordinates] = [forms.get(cell) ?? [], facetCoordinates(shape)];
    const directions = facetsAt(shape, entity)
      .reverse()
      .flatMap((facet) => range(components).map((c) => ({ c, slope: coordinates[facet].slope })));
    return directions.map((row) =>
      directions.map((column) => {
        let entry = 0;
        for (let k = 0; k < shape.dimension; k++)
          for (let l = 0; l < shape.dimension; l++)
            entry += row.slope[k] * column.slope[l] * form[(k * components + row.c) * size + l * components + column.c];
        return entry;
      }),
    );
  };
}
