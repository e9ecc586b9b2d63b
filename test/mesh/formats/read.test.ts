import { readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Scanner } from "../../../src/mesh/formats/scanner.ts";
import { CASES, read, refusal, sample } from "./reading.ts";

const TABLE = "Nodes\n1 0 0\n2 1.5 0\n3 1.5 1\n4 0 1\nid n1 n2 n3 group\n1 1 2 3 1\n2 1 3 4 2\n";
const ASSEMBLY = `*Part,name=P\n*Node\n1,0,0\n2,1,0\n3,0,1\n*Element,type=CPS3,elset=e\n1,1,2,3\n*End Part
*Instance,name=I,part=P\n1,0,0\n0,0,0,0,0,1,30\n*End Instance\n*Nset,nset=n,instance=I,generate\n1,3,1
*Nset,nset=m,elset=I.e\n*Surface,name=s\nI.e,S1\n*Surface,name=t,type=node\nn\n`;

const TEXTS = [
  ...["box-v22.msh", "box-v41.msh", "box.inp", "box-meshio.vtu", "solid-serendipity2.vtk"].map((name) =>
    String(sample(name)),
  ),
  TABLE,
];

test.each([
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16 with no mark", (text) => Buffer.from(text, "utf16le").swap16()],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ["no last line end", (text) => text.trimEnd()],
  ["blanks around lines", (text) => text.replaceAll("\n", " \t\n ")],
  ["gzip", (text) => gzipSync(text)],
])("every text format reads the same with %s", (_, rewrite) => {
  for (const text of TEXTS) expect(read(rewrite(text))).toEqual(read(text));
});

test("refuses what is no mesh, or too much of one", () => {
  expect(refusal("")).toMatch(/invalid-mesh: The file is empty/);
  expect(refusal("ISO-10303-21;\nHEADER;")).toMatch(/not a mesh file of a known format/);
  expect(refusal(gzipSync(TABLE).subarray(0, 30))).toMatch(/invalid-mesh: The gzip data/);
  expect(refusal(gzipSync(Buffer.alloc(1e6)), { uploadBytes: 1e4 })).toMatch(/limit-exceeded: The file unpacks/);
  expect(refusal(sample("cells-raw-zlib.vtu"), { uploadBytes: 1e4 })).toMatch(/limit-exceeded: .* once unpacked/);
  expect(refusal(TABLE, { cells: 1 })).toMatch(/limit-exceeded: This needs 2 cells/);
});

test("rounds numbers as JavaScript does", () => {
  const digits = fc.stringMatching(/^[0-9]{1,20}$/);
  const decimals = fc.tuple(fc.constantFrom("", "-", "+"), digits, digits, fc.integer({ min: -40, max: 40 }));
  const texts = fc.oneof(
    decimals.map(([sign, whole, fraction, power]) => `${sign}${whole}.${fraction}e${power}`),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.integer({ min: 0, max: 2 ** 30 }).map((i) => (i / 1000003).toPrecision(16)),
  );
  const isExact = (text) => Object.is(new Scanner(Buffer.from(text)).real(), Number(text));
  fc.assert(fc.property(texts, isExact), { seed: 1, numRuns: 5000 });
  expect(new Scanner(Buffer.from("1.5-100")).real()).toBe(1.5e-100);
});

test.each(["box-v22.msh", "box-v41-parametric.msh", "box-v42-binary.vtk", "cells-raw-zlib.vtu", "box-meshio.vtu"])(
  "refuses %s wherever it is cut",
  (name) => {
    const bytes = sample(name);
    // Past the arrays only closing tags remain.
    for (let length = 0; length < bytes.length - 40; length += 23) {
      expect(refusal(bytes.subarray(0, length)), `${length} bytes`).toMatch(/^invalid-mesh/);
    }
  },
);

const INSERTS = [
  "",
  "-1",
  "0",
  "1",
  "4294967295",
  "99999999999999999999",
  "1e999",
  "nan",
  "\n",
  ",",
  '"',
  "<",
  "*",
  "$",
  "\xff\xff\xff\x7f",
];
const mutation = fc.record({
  at: fc.noBias(fc.nat()),
  removed: fc.constantFrom(0, 1, 1, 1, 4, 40),
  inserted: fc.oneof(
    fc.constantFrom(...INSERTS),
    fc.nat(255).map((byte) => String.fromCharCode(byte)),
  ),
  keepsLength: fc.boolean(),
});

function mutate(text, { at, removed, inserted, keepsLength }) {
  const start = at % text.length;
  return text.slice(0, start) + inserted + text.slice(start + (keepsLength ? inserted.length : removed));
}

const SAMPLES = readdirSync(new URL("formats/", CASES)).filter((name) => /^(box|cells)/.test(name));

test.each([
  ...SAMPLES.map((name) => [name, sample(name).toString("latin1")]),
  ["a table", TABLE],
  ["an assembly", ASSEMBLY],
])("mutations of %s give sound data or a ProblemError", (_, text) => {
  const property = fc.property(fc.array(mutation, { minLength: 1, maxLength: 3 }), (mutations) => {
    const bytes = Buffer.from(mutations.reduce(mutate, text), "latin1");
    if (refusal(bytes) !== "accepted") return true;
    const { points, blocks, groups } = read(bytes).data;
    return (
      points.every(Number.isFinite) &&
      blocks.every(({ nodes }) => nodes.every((node) => node >= 0 && 3 * node < points.length)) &&
      groups.every(({ parts }) =>
        parts.every(({ block, cells }) => cells.every((cell) => cell < blocks[block].labels.length)),
      )
    );
  });
  fc.assert(property, { seed: 7, numRuns: 60 });
});
