import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { elementOfType } from "../../../src/element/cellTypes.ts";
import { getElement } from "../../../src/element/registry.ts";
import { Arena } from "../../../src/kernels/arena.ts";
import { readMeshFile } from "../../../src/mesh/formats/read.ts";
import { ProblemError } from "../../../src/problem/errors.ts";
import { DEFAULT_LIMITS } from "../../../src/problem/limits.ts";

export const CASES = new URL("../../cases/", import.meta.url);
export const sample = (name) => readFileSync(new URL(`formats/${name}`, CASES));

/** From the kernels' memory, which is then overwritten, as the service does with a large file. */
export function read(content, limits = {}) {
  using arena = new Arena();
  const bytes = arena.u8(Buffer.byteLength(content));
  bytes.set(Buffer.from(content));
  const file = readMeshFile(bytes, { ...DEFAULT_LIMITS, ...limits });
  bytes.fill(255);
  return file;
}

/** `code: message` of the refusal. */
export function refusal(content, limits = {}) {
  try {
    read(content, limits);
  } catch (error) {
    if (error instanceof ProblemError) return `${error.code}: ${error.message}`;
    throw error;
  }
  return "accepted";
}

/** The cells of each block, each as the points of its nodes. */
export function cellsOf({ blocks, points }) {
  return blocks.map(({ type, nodes }) => {
    const element = elementOfType(type);
    const width = element.nodes.length;
    return Array.from({ length: nodes.length / width }, (_, cell) => ({
      type,
      element,
      points: [...nodes.subarray(cell * width, (cell + 1) * width)].map((i) => [...points.subarray(3 * i, 3 * i + 3)]),
    }));
  });
}

/** In a straight cell each node lies where the vertices map its reference point, so a wrong order shows. */
export function expectStraightCells(data) {
  for (const { type, element, points } of cellsOf(data).flat()) {
    const vertexCount = element.shape.vertices.length;
    const weights = getElement(element.shape.name, "lagrange", 1).tabulate(element.nodes, []);
    points.forEach((point, node) => {
      const corners = points.slice(0, vertexCount);
      const mapped = point.map((_, i) =>
        corners.reduce((sum, at, k) => sum + weights[node * vertexCount + k] * at[i], 0),
      );
      expect(Math.hypot(...point.map((x, i) => x - mapped[i])), `${type}, node ${node}`).toBeLessThan(1e-8);
    });
  }
}

/** For each group: its names, its dimension, its number of cells, and the range of x that it covers. */
export function groupsOf(data) {
  const cells = cellsOf(data);
  const describe = ({ names, parts }) => {
    const members = parts.flatMap((part) => [...new Set(part.cells)].map((cell) => cells[part.block][cell]));
    const xs = members.flatMap(({ points }) => points.map(([x]) => Math.round(x * 1e6) / 1e6));
    return `${names.join("|")} ${members[0].element.shape.dimension}D ${members.length} x=${Math.min(...xs)}..${Math.max(...xs)}`;
  };
  return data.groups.map(describe).sort();
}

export const countOf = (data, type) =>
  cellsOf(data)
    .flat()
    .filter((cell) => cell.type === type).length;

/** The geometry, whatever the numbering of the nodes. */
export const shapeOf = (data) =>
  cellsOf(data).flatMap((cells) => cells.map(({ type, points }) => `${type} ${points.join(" ")}`));
