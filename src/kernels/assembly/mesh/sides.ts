// A facet has two sides, and room for one cell on each.
import { intAt, setInt } from "../access";
import { chunkStart } from "../thread";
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
 * Sets each slot to the side of its facet that its cell is on, as bit 0 or 1. Cells on opposite sides of a facet, seen from
 * inside, run around it in opposite senses, given corners that face outward.
 */
export function findSides(chunk: i32, chunks: i32, description: usize, orientations: usize, sides: usize): void {
  const block = changetype<Entities>(description);
  const firstCorners = block.corners;
  const lastCorners = firstCorners + (usize(block.perCell) << 4);
  const first = chunkStart(block.cellCount, chunk, chunks);
  let side = sides + usize(block.firstSlot + first * block.perCell);
  for (let cell = first, end = chunkStart(block.cellCount, chunk + 1, chunks); cell < end; cell++) {
    const nodes = block.nodes + (usize(cell * block.nodesPerCell) << 2);
    const orientation = i32(load<u8>(orientations + cell) & 1);
    for (let corners = firstCorners; corners < lastCorners; corners += 16, side++)
      store<u8>(side, 1 + (inline.always(senseOf(nodes, corners)) ^ orientation));
  }
}

/**
 * Moves each slot's bit to its facet's first slot. Returns the first slot whose side was taken already, or −1. If the sides
 * are not known, a later cell is put opposite the first.
 */
export function takeSides(first: usize, sides: usize, slots: i32, areKnown: bool): i32 {
  let clash = -1;
  for (let slot = 0; slot < slots; slot++) {
    const facet = intAt(first, slot);
    const side = areKnown ? i32(load<u8>(sides + slot)) : 1 + i32(facet !== slot);
    store<u8>(sides + slot, 0);
    const before = i32(load<u8>(sides + facet));
    if (before & side && clash < 0) clash = slot;
    store<u8>(sides + facet, before | side);
  }
  return clash;
}

/** Counts the facets with a cell on one side only, and lists their slots unless `list` is 0. */
export function listOneSided(taken: usize, slots: i32, list: usize): i32 {
  let count = 0;
  // An array of the arena is padded with zeros to whole cache lines.
  for (let start = 0; start < slots; start += 16) {
    const less = i8x16.sub(v128.load(taken + start), i8x16.splat(1));
    for (let found = i8x16.bitmask(i8x16.lt_u(less, i8x16.splat(2))); found !== 0; found &= found - 1, count++) {
      if (list !== 0) setInt(list, count, start + ctz(found));
    }
  }
  return count;
}
