import { afterEach, describe, expect, test } from "vitest";
import { Arena } from "../../../src/kernels/arena.ts";
import { findGroups, nodesOfCell } from "../../../src/mesh/groups.ts";
import { expectClose } from "../../support/problems.ts";
import { build, estimateMesh, faultOf, measure } from "../meshes.ts";
import { box, circle, expectConforming, planar, polygon } from "./outlines.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const { PI, SQRT1_2, cos, sin } = Math;
const at = (radius, angle) => [radius * cos(angle), radius * sin(angle)];

/** Meshes the outlines as the regions "0", "1" and so on. */
function meshOf(...outlines) {
  const mesh = build(arena, planar(1, ...outlines.map((outline, i) => ({ name: `${i}`, outline }))), { order: 2 });
  expectConforming(mesh, arena);
  return mesh;
}

function sharedNodeCount(mesh) {
  const [first, second] = ["0", "1"].map(
    (name) => new Set([...findGroups(mesh, name, "")[0].members].flatMap((cell) => [...nodesOfCell(mesh, cell)])),
  );
  return [...first].filter((node) => second.has(node)).length;
}

describe("a tangency", () => {
  test.each([3e-7, 2e-5, 5e-4, 3e-3])("at %d rad from the side of two discs joins them in one node", (angle) => {
    const mesh = meshOf(circle(0, 0, 1), circle(...at(1.5, angle), 0.5));
    expect(sharedNodeCount(mesh)).toBe(1);
    expectClose(measure(mesh, "1"), PI / 4, 1e-4);
  });

  test.each([1e-5, 5e-4])("at %d from a corner is meshed without a flood of cells", (offset) => {
    const mesh = meshOf(polygon(-1, 0, offset, 0, 1, 0, 0, 3), circle(0, 0.5, 0.5));
    expect(mesh.cellCount).toBeLessThan(5000);
    expectClose(measure(mesh, "1"), PI / 4, 1e-4);
  });

  test("far from the origin leaves no cell that is lost in rounding", () => {
    const [o, r] = [1e6, 0.002];
    const through = [o + 1 - r + r * SQRT1_2, o + 1 - r + r * SQRT1_2];
    const corners = [
      [o, o],
      [o + 1, o],
      [o + 1, o + 1 - r],
      [o + 1 - r, o + 1],
      [o, o + 1],
    ];
    const path = corners.map((from, i) => (i === 2 ? { from, through } : { from }));
    expectClose(measure(meshOf(box(o, o, o + 1, o + 1), { path }), "0"), r * r * (1 - PI / 4), 1e-2);
  });
});

test.each([
  ["corners just too far apart to be one", box(1.2e-6, 0, 1, 1), 2],
  ["a thin layer that overlaps by a rounding", box(0.2, -1e-7, 0.7, 0.01), 1.005],
  ["a thin layer that stands off by a rounding", box(0, 1e-7, 1, 0.01), 1.01],
])("a block is joined to another with %s", (_, outline, area) => {
  const mesh = meshOf(box(0, -1, 1, 0), outline);
  expect(sharedNodeCount(mesh)).toBeGreaterThan(2);
  expectClose(measure(mesh, "domain"), area, 1e-5);
});

describe("thin shapes", () => {
  test("a flat lens keeps its area", () => {
    const height = 2e-4;
    const mesh = meshOf({ path: [{ from: [-1, 0], through: [0, height] }, { from: [1, 0] }] });
    expectClose(measure(mesh, "0"), (4 / 3) * height, 1e-3);
  });

  test("a needle takes few cells, however sharp", () => {
    expect(estimateMesh(planar(1, { outline: polygon(0, 0, 1, 0, 0.4, 1e-5) })).cellCount).toBeLessThan(5000);
  });

  test("a gap too narrow to mesh is refused with its place", () => {
    const spec = planar(1, { outline: box(0, 0, 1, 1), holes: [box(2e-6, 2e-6, 1 - 2e-6, 1 - 2e-6)] });
    expect(faultOf(() => estimateMesh(spec))).toMatch(/^limit-exceeded .*polygon\/\d .*narrow gap of .* at \(/);
  });

  test("a strip so thin that a corner would pinch it is refused", () => {
    const spec = planar(1, { outline: polygon(0, 0, 1, 0, 1, 1e-7, 0.4, 1e-7, 0, 1e-7) });
    expect(faultOf(() => estimateMesh(spec))).toMatch(/^invalid-mesh .*outline .*thick around \(/);
  });
});
