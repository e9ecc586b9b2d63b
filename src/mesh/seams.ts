import { isGrid, type MeshSpec } from "../problem/schema/mesh.ts";
import { findFlaws } from "./flaws.ts";
import type { Mesh } from "./types.ts";

const SEAM_CURE =
  "A map does not join sides that it brings together: draw a ring as a planar mesh with a hole, or tie the two sides by a periodic condition.";

/** The warnings on a problem's mesh. Seams are left open, since a slit ring is made the same way as a closed one. */
export function flawsOf(spec: MeshSpec, mesh: Mesh, isFileSound: boolean): string[] {
  const origin = spec.type === "extrude" ? spec.base : spec;
  if (spec.map || origin.map) return findFlaws(mesh).map((flaw) => `${flaw} ${SEAM_CURE}`);
  return isGrid(origin) || isFileSound ? [] : findFlaws(mesh);
}
