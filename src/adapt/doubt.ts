import { type StateErrors, totalOf } from "../analysis/accuracy/errors.ts";
import { formatPoint, formatRounded } from "../problem/errors.ts";

/** Below this exponent, a singularity is felt over more scales than the body has. Its tail is then rough. */
const LEAST_TRUSTED = 0.05;
/** The share of the squared error from which such tails matter, and a squared error that is only noise. */
const NOTABLE = 0.1;
const NOISE = 1e-14;

/** A warning, if singularities that no mesh resolves have a say in the error. */
export function doubtOf({ squares, tails }: StateErrors): string | undefined {
  const severe = tails.filter(({ exponent }) => exponent < LEAST_TRUSTED);
  if (severe.reduce((sum, { square }) => sum + square, 0) <= NOTABLE * totalOf(squares) + NOISE) return undefined;
  const { at, exponent } = severe.reduce((worst, tail) => (tail.square > worst.square ? tail : worst));
  const cause =
    exponent === 0
      ? "a load passes through a support or a contact that has no width. The exact solution cannot carry it there, so the answer depends on the mesh and the error estimate is too small"
      : `very different materials meet so that the solution goes as r^${formatRounded(exponent, 2)}. Refining hardly reduces the error there, and its estimate may be off by more than a factor of two`;
  return `At ${formatPoint(at)}, ${cause}. Give the contact its real width, or leave a gap.`;
}
