// The error that a reference keeps where the solution goes as r^λ with a small λ. It lies on scales far below the cells,
// where no order reaches. A residual R against the mode μ leaves the error r^±λ μ, whose energy is R² / 2λ.
import { dot, meanOf } from "../../../element/vectors.ts";
import type { State } from "../../../fem/state.ts";
import type { Arena } from "../../../kernels/arena.ts";
import { blockOf, nodesOfCell, pointOf } from "../../../mesh/groups.ts";
import type { Mesh } from "../../../mesh/types.ts";
import type { Model } from "../../../physics/model.ts";
import type { Difference } from "../comparison.ts";
import { pointContacts } from "./contacts.ts";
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
  /** The squared relative error. With the exponent 0 that cannot be known, and this only tells whether it matters. */
  readonly square: number;
}

export type Tails = (solution: State, difference: Difference) => Tail[];

type Strong = Junction & { readonly modes: readonly AngularMode[] };

function placeOf(mesh: Mesh, { sectors: [{ cell, entity }] }: Junction): number[] {
  const ends = blockOf(mesh, cell).element.shape.entities[mesh.cellDimension - 2][entity];
  return meanOf(ends.map((end) => pointOf(mesh, nodesOfCell(mesh, cell)[end])));
}

function withStrongModes(model: Model, junctions: readonly Junction[], state: State): Strong[] {
  const sectors = junctions.flatMap((junction) => junction.sectors);
  const formOf = sectorForms(model, sectors, state);
  return junctions.flatMap((junction) => {
    const modes = strongModes(junction, junction.sectors.map(formOf));
    // The mesh has the functions that are constant around a junction, so they leave no residual unless they are held.
    const constants = junction.isFree ? model.space.components : 0;
    return modes.length > constants ? { ...junction, modes: modes.slice(constants) } : [];
  });
}

function junctionTails(model: Model, junctions: readonly Strong[], arena: Arena): Tails {
  if (junctions.length === 0) return () => [];
  const residualsOf = rayResiduals(model, junctions, arena);
  // A mode bears none of the model's loads.
  const loads = model.problem.analysis?.type === "modal" ? residualsOf(model.state()) : undefined;
  return (solution, { energy }) => {
    const residuals = residualsOf(solution);
    return junctions.flatMap((junction, j) => {
      const [at, cells] = [placeOf(model.space.mesh, junction), junction.sectors.map(({ cell }) => cell)];
      return junction.modes.map(({ exponent, shape }) => {
        const square = (dot(shape, residuals[j]) - (loads ? dot(shape, loads[j]) : 0)) ** 2 / energy;
        if (exponent < LEAST_EXPONENT) return { at, cells, exponent: 0, square };
        return { at, cells, exponent, square: square / (2 * exponent) };
      });
    });
  };
}

/** Finds the strong singularities of a reference by one of its solutions, and gives their tails for any. */
export function tailsOf(model: Model, state: State, { squares: first }: Difference, arena: Arena): Tails {
  const { mesh } = model.space;
  if (mesh.cellDimension < 2) return () => [];
  const stiffness = stiffnessByCell(model, state);
  const worst = first.reduce((most, square, cell) => (square > first[most] ? cell : most), 0);
  const ofJunctions = junctionTails(
    model,
    withStrongModes(model, findJunctions(model, stiffness, worst), state),
    arena,
  );
  const contacts = pointContacts(mesh, stiffness);
  return (solution, difference) => [
    ...ofJunctions(solution, difference),
    ...contacts.map(({ at, cells, shortfall }) => {
      const square = shortfall * cells.reduce((sum, cell) => sum + difference.squares[cell], 0);
      return { at, cells, exponent: 0, square };
    }),
  ];
}
