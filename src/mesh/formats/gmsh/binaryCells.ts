import type { CellList } from "../builder.ts";
import type { LabelIndex } from "../labelIndex.ts";
import type { Scanner } from "../scanner.ts";

/** A run fits in the cache, and the engine compiles a function that is called often sooner than one long loop. */
const RUN_ROWS = 512;

/**
 * Reads up to `count` elements of a binary file of version 4.1 into reserved room, in the form that they nearly always
 * have: little-endian labels of 64 bits but below 2³¹, of nodes that exist. Stops before a run with any other, and gives
 * how many it read.
 */
export function readPlainCells(scanner: Scanner, count: number, list: CellList, slots: Int32Array, index: LabelIndex) {
  const { bytes } = scanner;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const rowBytes = 8 * (1 + slots.length);
  const most = Math.min(count, Math.floor((bytes.length - scanner.position) / rowBytes));
  let read = 0;
  while (read < most) {
    const rows = Math.min(most - read, RUN_ROWS);
    if (!readRun(view, scanner.position, rows, list, slots, index)) break;
    list.extend(rows);
    scanner.position += rows * rowBytes;
    read += rows;
  }
  return read;
}

/** Column by column, and without a branch on what it reads. */
function readRun(view: DataView, start: number, rows: number, list: CellList, slots: Int32Array, index: LabelIndex) {
  const [labels, nodes] = [list.labels.values, list.nodes.values];
  const size = slots.length;
  const rowBytes = 8 * (1 + size);
  const end = start + rows * rowBytes;
  let faults = 0;
  for (let at = start, to = list.count; at < end; at += rowBytes, to++) {
    const label = view.getInt32(at, true);
    faults |= view.getInt32(at + 4, true) | (label >> 31);
    labels[to] = label;
  }
  for (let k = 0; k < size; k++) {
    for (let at = start + 8 * (k + 1), to = list.nodes.length + slots[k]; at < end; at += rowBytes, to += size) {
      const label = view.getInt32(at, true);
      const node = index.find(label);
      faults |= view.getInt32(at + 4, true) | ((label | node) >> 31);
      nodes[to] = node;
    }
  }
  return faults === 0;
}
