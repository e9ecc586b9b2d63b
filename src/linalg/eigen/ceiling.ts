// A factorisation just above the wanted eigenvalues serves both to find them and to count them, where one below them
// needs a second for the count. The place for it comes from the linear elements within those of higher order.
import { Arena } from "../../kernels/arena.ts";
import { coarseMatrix, coarsenToLinear } from "../multigrid/grid.ts";
import { positionsAt } from "../multigrid/reduced.ts";
import type { SolverHints } from "../solverTypes.ts";
import { galerkinProduct, measureRows, transpose } from "../sparse.ts";
import { Basis } from "./basis.ts";
import { fillBasis } from "./lanczos.ts";
import { Pencil } from "./pencil.ts";
import { shiftBelowAll } from "./shifts.ts";

/** Saving a factorisation pays if it takes this many operations for each of its entries, and so many more for each pair. */
const LEAST_DENSITY = 400;
const DENSITY_A_PAIR = 10;
const MOST_PAIRS = 32;
const ROUGH_TOLERANCE = 1e-2;
/** Keeps the shift off an eigenvalue that linear elements have exactly. */
const HEADROOM = 1.01;

type Hints = Pick<SolverHints, "linearSpace" | "positions">;

function linearPencil(pencil: Pencil, { linearSpace, positions }: Required<Hints>, arena: Arena): Pencil {
  using scratch = new Arena();
  const grid = { matrix: pencil.stiffness, ...measureRows(pencil.stiffness, scratch) };
  const { prolongation, space } = coarsenToLinear(grid, linearSpace(scratch), scratch);
  const restriction = transpose(prolongation, scratch);
  const stiffness = coarseMatrix(pencil.stiffness, prolongation, restriction, arena);
  const mass = galerkinProduct(pencil.mass, prolongation, arena, restriction);
  return new Pencil(stiffness, mass, positionsAt(space.origins, positions, arena), arena);
}

/** A number above the lowest `count` eigenvalues, if one is worth finding. Those of a subspace are never lower. */
export function linearCeiling(pencil: Pencil, count: number, { linearSpace, positions }: Hints): number | undefined {
  const { flops, factorEntries } = pencil.elimination;
  const pays = flops.symmetric > (LEAST_DENSITY + DENSITY_A_PAIR * count) * factorEntries;
  if (!linearSpace || !pays || count > MOST_PAIRS) return undefined;
  using scratch = new Arena();
  const linear = linearPencil(pencil, { linearSpace, positions }, scratch);
  const basis = new Basis(linear, scratch);
  const options = { shift: shiftBelowAll(linear), tolerance: ROUGH_TOLERANCE };
  if (!fillBasis(linear, basis, count, options)) return undefined;
  const quotients = Array.from({ length: count }, (_, k) => linear.quotient(basis.columns(k), basis.massColumns(k)));
  const highest = Math.max(...quotients.map(({ eigenvalue }) => eigenvalue));
  return highest > 0 ? HEADROOM * highest : undefined;
}
