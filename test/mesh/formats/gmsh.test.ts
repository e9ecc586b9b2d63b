import { expect, test } from "vitest";
import { countOf, expectStraightCells, groupsOf, read, refusal, sample, shapeOf } from "./reading.ts";

test.each([
  ["plane-order2", "quad9 triangle6"],
  ["plane-order3", "quad16 triangle10"],
  ["plane-order4", "quad25 triangle15"],
  ["plane-order5", "quad36 triangle21"],
  ["plane-order6", "quad49 triangle28"],
  ["plane-order7", "quad64 triangle36"],
  ["plane-order8", "quad81 triangle45"],
  ["plane-serendipity3", "quad12"],
  ["solid-order2", "hexahedron27 pyramid14 tetra10 wedge18"],
  ["solid-order3", "hexahedron64 tetra20 wedge40"],
  ["solid-order4", "hexahedron125 tetra35 wedge75"],
  ["solid-serendipity2", "hexahedron20 pyramid13 tetra10 wedge15"],
])("puts the nodes of %s in VTK's order", (name, types) => {
  const { data } = read(sample(`${name}.msh`));
  expect(data.blocks.map(({ type }) => type).sort()).toEqual(types.split(" "));
  expectStraightCells(data);
});

test.each([
  ...["v22", "v40", "v41"].flatMap((version) => [version, `${version}-parametric`, `${version}-partitioned`]),
  "v41-partitioned-binary",
])("reads the cells and groups of %s", (variant) => {
  const { format, data } = read(sample(`box-${variant}.msh`));
  expect([format, countOf(data, "tetra10"), data.warnings]).toEqual(["gmsh", 12, []]);
  expectStraightCells(data);
  expect(groupsOf(data)).toEqual([
    "7 2D 2 x=1..1",
    "corner|1 0D 1 x=0..0",
    "inlet|1 2D 2 x=0..0",
    "left half|1 3D 6 x=0..1",
    "pièce|2 3D 12 x=0..2",
  ]);
});

test("reads binary version 4.0", () => {
  const { data } = read(sample("box-v40-binary.msh"));
  expect(countOf(data, "tetra10")).toBe(12);
  expectStraightCells(data);
});

/** A binary file of version 4.1 with a chain of lines along x. Node i is at x = i, and has the label `labelOf(i)`. */
function binaryChain(lines, labelOf, cellRow = (i) => [i + 1, labelOf(i), labelOf(i + 1)]) {
  const bytesOf = (values) => Buffer.from(values.buffer);
  const sizes = (...values) => bytesOf(BigUint64Array.from(values, BigInt));
  const head = (kind, count) => [sizes(1, count, 0, 0), bytesOf(Int32Array.of(1, 1, kind)), sizes(count)];
  const nodes = Array.from({ length: lines + 1 }, (_, i) => i);
  const pieces = [
    ...["$MeshFormat\n4.1 1 8\n", bytesOf(Int32Array.of(1)), "\n$EndMeshFormat\n$Nodes\n"],
    ...[
      ...head(0, lines + 1),
      sizes(...nodes.map(labelOf)),
      bytesOf(Float64Array.from(nodes.flatMap((x) => [x, 0, 0]))),
    ],
    ...["\n$EndNodes\n$Elements\n", ...head(1, lines), sizes(...nodes.slice(0, lines).flatMap(cellRow))],
    "\n$EndElements\n",
  ];
  return Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
}

test.each([1, 2 ** 31 - 700, 2 ** 32 - 700])("reads a long binary block whose labels start at %d", (first) => {
  const row = (i) => [first + 2 * i, first + i, first + i + 1];
  const [{ nodes, labels }] = read(binaryChain(1500, (i) => first + i, row)).data.blocks;
  const cells = Array.from({ length: 1500 }, (_, i) => i);
  expect([...nodes]).toEqual(cells.flatMap((i) => [i, i + 1]));
  expect([...labels]).toEqual(cells.map((i) => first + 2 * i));
});

test.each([9999, 2 ** 32 + 5])("finds the node %d missing deep in a binary block", (label) => {
  const row = (i) => [i + 1, i + 1, i === 1200 ? label : i + 2];
  expect(refusal(binaryChain(1500, (i) => i + 1, row))).toMatch(`Element 1201 names node ${label}, which is not`);
});

const TRIANGLE = ["triangle 0,0,0 2,0,0 0,1,0"];

test.each([
  ["BE", 8],
  ["BE", 4],
  ["LE", 4],
])("reads %s binary with sizes of %i bytes", (order, sizeBytes) => {
  const pack =
    (method, bytes) =>
    (...values) =>
      Buffer.concat(
        values.map((value) => {
          const buffer = Buffer.alloc(bytes);
          buffer[method + order](method.includes("Big") ? BigInt(value) : value);
          return buffer;
        }),
      );
  const [int, real] = [pack("writeInt32", 4), pack("writeDouble", 8)];
  const size = sizeBytes === 8 ? pack("writeBigUInt64", 8) : int;
  const parts = [
    ...[`$MeshFormat\n4.1 1 ${sizeBytes}\n`, int(1), "\n$EndMeshFormat\n$Nodes\n"],
    ...[size(1, 3, 1, 3), int(2, 1, 0), size(3, 1, 2, 3), real(0, 0, 0, 2, 0, 0, 0, 1, 0), "\n$EndNodes\n$Elements\n"],
    ...[size(1, 1, 1, 1), int(2, 1, 2), size(1, 1, 1, 2, 3), "\n$EndElements\n"],
  ];
  expect(shapeOf(read(Buffer.concat(parts.map((part) => Buffer.from(part)))).data)).toEqual(TRIANGLE);
});

const file = ({ names = [], nodes = ["1 0 0 0", "2 2 0 0", "3 0 1 0"], elements = ["1 2 2 1 1 1 2 3"] }) =>
  `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${Object.entries({ Nodes: nodes, Elements: elements, PhysicalNames: names })
    .map(([name, rows]) => `$${name}\n${[rows.length, ...rows].join("\n")}\n$End${name}\n`)
    .join("")}`;

test.each([
  ["ids from 0, out of order", file({ nodes: ["2 0 1 0", "0 0 0 0", "1 2 0 0"], elements: ["0 2 0 0 1 2"] })],
  [
    "wide gaps",
    file({ nodes: ["9000000000 0 1 0", "7 0 0 0", "5 9 9 9", "80 2 0 0"], elements: ["4 2 0 7 80 9000000000"] }),
  ],
  ["Fortran exponents", file({ nodes: ["1 0.D0 0 0", "2 0.2D+01 0 0", "3 0 10.d-1 0"] })],
  ["extra sections", `$Comments\n$Nodes\n$EndComments\n${file({})}$NodeData\n1\n"T"\n$EndNodeData`],
  ["a reversed repeat", file({ elements: ["1 2 2 1 1 1 2 3", "2 2 2 2 1 1 3 2"] })],
])("accepts %s", (_, text) => {
  expect(shapeOf(read(text).data)).toEqual(TRIANGLE);
});

test("a name that is a number hides that number", () => {
  const { data } = read(file({ names: ['2 1 "2"', '2 2 "b"'], elements: ["1 2 2 1 1 1 2 3", "2 2 2 2 1 1 2 3"] }));
  expect(data.groups.map(({ names }) => names)).toEqual([["2", "1"], ["b"]]);
});

test("warns of groups and volumes without elements", () => {
  expect(read(file({ names: ['2 5 "steel"'] })).data.warnings).toEqual([
    expect.stringMatching(/no elements for 1 .* "steel"/),
  ]);
  const text = String(sample("box-v41.msh")).replace(/(\$Entities\n\d+ \d+ \d+) 2\n/, "$1 3\n");
  const { warnings } = read(text.replace("$EndEntities", "9 0 0 0 1 1 1 0 0\n$EndEntities")).data;
  expect(warnings).toEqual([expect.stringMatching(/no elements for 1 .* volume 9/)]);
});

test.each([
  [file({ elements: ["1 2 0 1 2 4"] }), /Line 12: Element 1 names node 4, which is not defined/],
  [file({ nodes: ["1 0 0 0", "2 2 0 0", "2 0 1 0"] }), /Line 8: Node 2 is defined twice/],
  [file({ nodes: ["1 0 0 0", "2 nan 0 0", "3 0 1 0"] }), /Line 7: Expected a finite number but found "nan"/],
  [file({ elements: ["1 2 0 1 2 3 1"] }), /Line 12: This line holds too many numbers/],
  [file({ elements: ["1 31 0 1 2 3"] }), /element type 31 is not supported/],
  [file({ elements: [] }), /holds no cells/],
  [file({}).replace("$Nodes\n3", "$Nodes\n2000000000"), /Line 5: The file declares 2000000000 nodes/],
  [file({}).replace("$Nodes\n3", "$Nodes\n2"), /Line 8: Expected "\$EndNodes"/],
  [file({}).replace("2.2", "3"), /Version 3 /],
  [sample("box-split_1.msh"), /holds 1 of the mesh's 2 partitions/],
])("refuses a faulty file, case %#", (text, message) => {
  expect(refusal(text)).toMatch(message);
});
