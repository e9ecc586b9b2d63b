// A facet has two sides, and room for one cell on each.
import { intAt } from "../access";
import { Entities, vertexAt } from "./entities";

/** A bit that stays the same wherever the list of a facet's vertices starts, and flips when the list is reversed. */
function senseOf(cell: usize, corners: usize): i32 {
  const a = intAt(cell, intAt(corners, 0));
  const b = intAt(cell, intAt(corners, 1));
  const c = inline.always(vertexAt(cell, corners, 2));
  const d = inline.always(vertexAt(cell, corners, 3));
  if (c < 0) return i32(a < b);
  if (d < 0) return i32(a < b) ^ i32(b < c) ^ i32(c < a);
  return i32(a < c) ^ i32(b < d) ^ i32(min(a, c) < min(b, d));
}

/**
 * Sets in `taken`, at each facet's first slot, a bit for each side that holds a cell. Returns the first slot whose side
 * was taken already, or −1. Cells on opposite sides of a facet, seen from inside, run around it in opposite senses, given
 * corners that face outward. Without `orientations` there is no telling, and a later cell is put opposite the first.
 */
export function takeSides(description: usize, first: usize, orientations: usize, taken: usize): i32 {
  const block = changetype<Entities>(description);
  const lastCorners = block.corners + (usize(block.perCell) << 4);
  let clash = -1;
  for (let cell = 0, slot = block.firstSlot, end = block.cellCount; cell < end; cell++) {
    const nodes = block.nodes + (usize(cell * block.nodesPerCell) << 2);
    for (let corners = block.corners; corners < lastCorners; corners += 16, slot++) {
      const facet = intAt(first, slot);
      const side = orientations
        ? inline.always(senseOf(nodes, corners)) ^ (load<u8>(orientations + cell) & 1)
        : i32(facet !== slot);
      const before = i32(load<u8>(taken + facet));
      if ((before >> side) & 1 && clash < 0) clash = slot;
      store<u8>(taken + facet, before | (1 << side));
    }
  }
  return clash;
}
