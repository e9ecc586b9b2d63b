import { polesOf } from "../../expression/landmarks.ts";
import { forEachNode } from "../../fem/interpolant.ts";
import { isNodal } from "../../fem/space.ts";
import { unknown } from "../../fem/symbols.ts";
import type { Peak } from "../../physics/enthalpy.ts";
import type { Model } from "../../physics/model.ts";
import type { Restraint } from "./newton.ts";

/** Stops a value that runs into latent heat, once it has gained or lost the heat that the tangent foresaw. */
export const stopAtPeaks =
  (peaks: readonly Peak[], widening = 1): Restraint =>
  (values, trial) => {
    let hasStopped = false;
    for (const { primitive, nodes } of peaks) {
      const { summit } = primitive.peak;
      const narrowed = (value: number) => summit + (value - summit) / widening;
      for (const node of nodes) {
        const goal = narrowed(trial[node]);
        const stop = primitive.reach(narrowed(values[node]), goal);
        if (stop === goal) continue;
        trial[node] = summit + (stop - summit) * widening;
        hasStopped = true;
      }
    }
    return hasStopped;
  };

/** Stops a value half way to a pole that it would cross. Beyond one, as of u / (K + u), lie solutions that mean nothing. */
export function keepFromPoles({ assembler, space }: Model): Restraint | undefined {
  if (!isNodal(space)) return undefined;
  const fences = assembler.terms.flatMap(({ patch, integrand }) =>
    polesOf(integrand, unknown().name).map((pole) => ({ patch, pole })),
  );
  return (values, trial) => {
    let hasStopped = false;
    for (const { patch, pole } of fences) {
      forEachNode([patch], (node) => {
        if ((values[node] - pole) * (trial[node] - pole) >= 0) return;
        trial[node] = (values[node] + pole) / 2;
        hasStopped = true;
      });
    }
    return hasStopped;
  };
}
