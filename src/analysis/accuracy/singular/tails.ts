// The error that a reference keeps where the solution goes as r^λ with a small λ. It lies on scales far below the cells,
// where no order reaches. A residual R against the mode μ leaves the error r^±λ μ, whose energy is R² / 2λ.
import { dot, meanOf } from "../../../element/vectors.ts";
import type { State } from "../../../fem/state.ts";
import type { Arena } from "../../../kernels/arena.ts";
import { blockOf, nodesOfCell, pointOf } from "../../../mesh/groups.ts";
import type { Mesh } from "../../../mesh/types.ts";
import type { Model } from "../../../physics/model.ts";
import { type AngularMode, strongModes } from "./exponents.ts";
import { sectorForms, stiffnessByCell } from "./forms.ts";
import { findJunctions, type Junction } from "./junctions.ts";
import { rayResiduals } from "./residuals.ts";

/** A smaller exponent is 0 but for rounding. */
const LEAST_EXPONENT = 1e-5;

export interface Tail {
  readonly at: readonly number[];
  readonly cells: readonly number[];
  readonly exponent: number;
  /** With the exponent 0 it is infinite, and this is what each factor e in distance adds. */
  readonly energy: number;
}

export type Tails = (solution: State, isMode: boolean) => Tail[];

function placeOf(mesh: Mesh, { sectors: [{ cell, entity }] }: Junction): number[] {
  const ends = blockOf(mesh, cell).element.shape.entities[mesh.cellDimension - 2][entity];
  return meanOf(ends.map((end) => pointOf(mesh, nodesOfCell(mesh, cell)[end])));
}

function strongJunctions(model: Model, state: State, worst: number): (Junction & { modes: AngularMode[] })[] {
  if (model.space.mesh.cellDimension < 2) return [];
  const junctions = findJunctions(model, stiffnessByCell(model, state), worst);
  const sectors = junctions.flatMap((junction) => junction.sectors);
  const formOf = sectorForms(model, sectors, state);
  return junctions.flatMap((junction) => {
    const modes = strongModes(junction, junction.sectors.map(formOf));
    // The mesh has the functions that are constant around a junction, so they leave no residual unless they are held.
    const constants = junction.isFree ? model.space.components : 0;
    return modes.length > constants ? { ...junction, modes: modes.slice(constants) } : [];
  });
}

/**
 * Finds the strong singularities of a model, with its materials at a state, and gives their tails for any solution.
 * A mode bears none of the model's loads.
 */
export function tailsOf(model: Model, state: State, worst: number, arena: Arena): Tails {
  const junctions = strongJunctions(model, state, worst);
  if (junctions.length === 0) return () => [];
  const residualsOf = rayResiduals(model, junctions, arena);
  return (solution, isMode) => {
    const [residuals, loads] = [residualsOf(solution), isMode ? residualsOf(model.state()) : undefined];
    return junctions.flatMap((junction, j) => {
      const [at, cells] = [placeOf(model.space.mesh, junction), junction.sectors.map(({ cell }) => cell)];
      return junction.modes.map(({ exponent, shape }) => {
        const square = (dot(shape, residuals[j]) - (loads ? dot(shape, loads[j]) : 0)) ** 2;
        if (exponent >= LEAST_EXPONENT) return { at, cells, exponent, energy: square / (2 * exponent) };
        return { at, cells, exponent: 0, energy: square };
      });
    });
  };
}
