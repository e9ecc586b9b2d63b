import { Arena } from "../kernels/arena.ts";
import { call } from "../kernels/team.ts";
import type { Mesh } from "./types.ts";

/** The pieces that share no node with each other, numbered in the order of their first nodes. */
export function connectedParts({ blocks, pointCount }: Mesh): { count: number; partOfNode: Int32Array } {
  using scratch = new Arena();
  const links = scratch.i32(pointCount);
  call("separateSets", links, pointCount);
  for (const { element, nodes, cellCount } of blocks) call("joinCells", links, nodes, element.nodes.length, cellCount);
  return { count: call("numberSets", links, pointCount), partOfNode: links.slice() };
}
