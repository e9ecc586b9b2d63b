import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describeMesh } from "../../src/mesh/report.ts";
import { DEFAULT_LIMITS } from "../../src/problem/limits.ts";
import { MeshReport } from "../../src/problem/schema/meshReport.ts";
import { randomStream } from "../support/irregular.ts";
import { CASES, read, sample } from "./formats/reading.ts";

const reportOn = (content) => MeshReport.parse(describeMesh(read(content).data, DEFAULT_LIMITS));

function describeCells(type, points, nodes, scale = 1) {
  const blocks = [{ type, nodes: Int32Array.from(nodes.flat()) }];
  const data = {
    dimension: points[0].length,
    points: Float64Array.from(points.flat(), (x) => scale * x),
    blocks,
    groups: [],
  };
  return describeMesh(data, DEFAULT_LIMITS);
}

/** Each word is a point, one digit a coordinate; or a cell, one base-36 digit a node. */
const digits = (text) => text.split(" ").map((word) => [...word].map((digit) => Number.parseInt(digit, 36)));

test("reports counts, bounds and groups", () => {
  const report = reportOn(sample("box-v41.msh"));
  expect(report).toMatchObject({ dimension: 3, nodes: 45, cells: 12, order: 2, warnings: [] });
  expect(report.cellTypes).toEqual([{ type: "tetra10", count: 12 }]);
  expect(report.bounds).toEqual({ min: [0, 0, 0], max: [2, 1, 1] });
  expect(report.groups).toEqual(
    expect.arrayContaining([
      { name: "boundary", otherNames: [], dimension: 2, count: 20 },
      { name: "left half", otherNames: ["1"], dimension: 3, count: 6 },
      { name: "7", otherNames: [], dimension: 2, count: 2 },
      { name: "corner", otherNames: ["1"], dimension: 0, count: 1 },
    ]),
  );
});

test.each([
  "slab-hexahedron20.msh",
  "slab-hexahedron27.msh",
  "slab-mixed2d-saveall.msh",
  "slab-mixed3d.msh",
  "slab-quad8-binary.msh",
  "slab-tetra10-v22-binary.msh",
  "slab-tetra10.inp",
  "slab-triangle-v22.msh",
  "slab-triangle10.msh",
  "slab-wedge15.msh",
])("finds the groups of %s, and no flaw", (name) => {
  const { bounds, groups, warnings } = reportOn(readFileSync(new URL(`meshes/${name}`, CASES)));
  expect([bounds.max[0], warnings]).toEqual([2, []]);
  expect(groups.map(({ name }) => name)).toEqual(expect.arrayContaining(["hot", "cold", "copper"]));
});

test("the heat sink is sound, thin fins and all", () => {
  const { groups, order, warnings } = reportOn(
    readFileSync(new URL("../../examples/heat-sink/heat-sink.msh.gz", CASES)),
  );
  expect([order, warnings]).toEqual([2, []]);
  expect(groups.map(({ name }) => name).sort()).toEqual(["air", "aluminium", "boundary", "chip", "domain"]);
});

const HEIGHT = Math.sqrt(3);
const extruded = (base, height) => [0, height].flatMap((z) => base.map((point) => [...point, z]));
const EQUILATERAL = [...digits("00 20"), [1, HEIGHT]];

test.each([
  ["triangle", EQUILATERAL, 1],
  ["triangle", digits("00 10 01"), HEIGHT / 2],
  ["triangle", digits("100 010 001"), 1],
  ["quad", digits("00 30 31 01"), 0.6],
  ["tetra", digits("000 110 101 011"), 1],
  ["tetra", digits("000 100 010 001"), (12 * Math.cbrt(1 / 4)) / 9],
  ["wedge", extruded(EQUILATERAL, 2), 1],
  ["pyramid", [...digits("000 200 220 020"), [1, 1, Math.SQRT2]], 1],
  ["hexahedron", extruded(digits("00 10 11 01"), 8), (3 * 4) / 66],
])("rates a %s, at any scale (%#)", (type, points, expected) => {
  for (const scale of [1e-9, 1e9]) {
    expect(describeCells(type, points, [...points.keys()], scale).quality.worst).toBeCloseTo(expected, 5);
  }
});

test("places the worst cell", () => {
  const { quality } = describeCells("quad", digits("00 10 11 01 40 41"), digits("0123 1452"));
  expect(quality).toEqual({ worst: 0.6, mean: 0.8, worstAt: [2.5, 0.5] });
});

test.each([
  ["a crack", "quad", "00 10 11 01 10 20 21", "0123 4562", [/1 unmerged duplicate node, at \(1, 0\)/]],
  [
    "unmerged cells",
    "quad",
    "00 10 11 01 10 20 21 11",
    "0123 4567",
    [/2 unmerged duplicate nodes/, /2 separate parts/],
  ],
  ["a gap", "triangle", "00 10 01 20 30 21", "012 345", [/2 separate parts, .* at \(2, 0\)/]],
  ["a hanging node", "quad", "00 20 22 02 30 31 21 32", "0123 1456 6572", [/1 hanging node, at \(2, 1\)/]],
  [
    "a node inside a face",
    "tetra",
    "001 401 041 000 111 112",
    "0123 0145 1245 2045",
    [/1 hanging node, at \(1, 1, 1\)/],
  ],
  ["a node on an edge", "tetra", "001 401 041 000 201 112", "0123 0425 4125", [/1 hanging node, at \(2, 0, 1\)/]],
  [
    "a node on a curved side",
    "triangle6",
    "04 80 88 42 94 46 c4 a2 92 a4 96 a6 94",
    "012345 16c798 c629ba",
    [/hanging node/],
  ],
  ["unmerged bars", "line", "00 11 20 11 02 22", "01 12 43 35 04", [/1 unmerged duplicate node, at \(1, 1\)/]],
  ["a cut rod", "line", "0 1 1 2", "01 23", [/1 unmerged duplicate node/, /2 separate parts/]],
])("warns of %s, at any scale", (_, type, points, cells, messages) => {
  const warningsAt = (scale) => describeCells(type, digits(points), digits(cells), scale).warnings;
  expect(warningsAt(1)).toEqual(messages.map((message) => expect.stringMatching(message)));
  expect([warningsAt(1e-9).length, warningsAt(1e9).length]).toEqual([messages.length, messages.length]);
});

test("does not take the two faces of a thin plate for a flaw", () => {
  const points = extruded(digits("00 10 11 01"), 1e-6);
  expect(describeCells("hexahedron", points, [...points.keys()]).warnings).toEqual([]);
});

test("counts every contact along the seam of two grids, however the nodes are numbered", () => {
  const random = randomStream(5);
  const n = 40;
  // The upper sheet has twice the divisions, so it meets the lower one's nodes and the middles of its sides and faces.
  const sheets = [n, 2 * n].flatMap((count, z) =>
    Array.from({ length: count ** 2 }, (_, cell) =>
      digits("000 100 110 010 001 101 111 011").map(([i, j, k]) =>
        String([((cell % count) + i) / count, (Math.floor(cell / count) + j) / count, (z + k) / n, z]),
      ),
    ),
  );
  const ranked = [...new Set(sheets.flat())].map((key) => [random(), key]).sort(([a], [b]) => a - b);
  const numbers = new Map(ranked.map(([, key], node) => [key, node]));
  const points = ranked.map(([, key]) => key.split(",").slice(0, 3).map(Number));
  const { warnings } = describeCells(
    "hexahedron",
    points,
    sheets.flat().map((key) => numbers.get(key)),
  );
  const counts = warnings.map((warning) => Number(/[\d,]+/.exec(warning)[0].replace(",", "")));
  expect(counts).toEqual([(n + 1) ** 2, (2 * n + 1) ** 2 - (n + 1) ** 2, 2]);
});

test("refuses a repeated cell of a surface in space", () => {
  expect(() => describeCells("triangle", digits("000 101 010"), digits("012 210"))).toThrow(/duplicate: cell 1/);
});
