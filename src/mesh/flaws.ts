import { Arena } from "../kernels/arena.ts";
import { formatPoint } from "../problem/errors.ts";
import { findContacts } from "./contacts.ts";
import { pointOf } from "./groups.ts";
import { connectedParts } from "./parts.ts";
import type { Mesh } from "./types.ts";

/** Warnings of what is valid but seldom meant. Cells that do not join leave facets open, so the boundary tells all. */
export function findFlaws(mesh: Mesh): string[] {
  using scratch = new Arena();
  const { isDuplicate, isHanging } = findContacts(mesh, scratch);
  const warnings: string[] = [];
  const warn = (flags: Uint8Array, what: string, cure: string) => {
    if (!flags.includes(1)) return;
    const count = flags.reduce((sum, flag) => sum + flag, 0);
    const place = formatPoint(pointOf(mesh, flags.indexOf(1)));
    const found = count === 1 ? `1 ${what}, at ${place}` : `${count.toLocaleString("en-US")} ${what}s, one at ${place}`;
    warnings.push(
      `The mesh has ${found}. The cells there are not joined, as at a crack. Unless that is meant, ${cure}.`,
    );
  };
  warn(isDuplicate, "unmerged duplicate node", "merge the nodes (in Gmsh: Coherence Mesh)");
  warn(isHanging, "hanging node", "mesh both sides with the same nodes (in Gmsh: BooleanFragments)");
  return [...warnings, ...separateParts(mesh)];
}

function separateParts(mesh: Mesh): string[] {
  const { count, partOfNode } = connectedParts(mesh);
  if (count === 1) return [];
  const sizes = new Int32Array(count);
  for (const part of partOfNode) sizes[part]++;
  const smallest = sizes.lastIndexOf(sizes.reduce((least, size) => Math.min(least, size)));
  const place = formatPoint(pointOf(mesh, partOfNode.indexOf(smallest)));
  return [
    `The mesh has ${count.toLocaleString("en-US")} separate parts, the smallest with a node at ${place}. Nothing passes between them. Unless that is meant, make them share the nodes where they touch.`,
  ];
}
