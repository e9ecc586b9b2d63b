import { afterEach, expect, test } from "vitest";
import { Arena } from "../../../src/kernels/arena.ts";
import { boundaryOf, findGroups, nodesOfCell, nodesOfEntity, pointOf } from "../../../src/mesh/groups.ts";
import { randomStream } from "../../support/irregular.ts";
import { build, estimateMesh, MIXED_2D, MIXED_3D, measure, shuffled, signedVolume, unitGrid } from "../meshes.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const BEND = ["x + 0.1*sin(2*y)", "y + 0.1*x^2", "z + 0.1*x*y"];

test.each([
  ["triangle", { order: 3 }],
  ["quad", { order: 3, family: "serendipity" }],
  ["tetrahedron", { order: 3 }],
  ["wedge", { family: "serendipity" }],
  ["hexahedron", {}],
  ["mixed", { order: 2 }],
  ["mixed", { order: 2, family: "serendipity" }],
])("refining curved %s cells %j keeps their volume and conforms", (shape, element) => {
  const source = shape === "mixed" ? MIXED_3D : unitGrid(shape, 1);
  const coarse = build(arena, { ...source, map: BEND.slice(0, source.max?.length) }, element);
  const fine = build(arena, { ...shuffled(coarse, randomStream(4)), refine: 1 });
  expect(measure(fine, "domain")).toBeCloseTo(measure(coarse, "domain"), 12);
  expect(boundaryOf(build(arena, shuffled(fine, randomStream(5)))).members).toHaveLength(
    boundaryOf(fine).members.length,
  );
});

test("refinement keeps groups of every kind, and the given points", () => {
  const spec = { ...MIXED_3D, refine: 2 };
  const mesh = build(arena, spec);
  expect(measure(mesh, "domain")).toBeCloseTo(23 / 12, 12);
  expect(measure(mesh, "roof")).toBeCloseTo(1 / 3, 12);
  expect(measure(mesh, "ceiling")).toBeCloseTo(1, 12);
  const hip = [...findGroups(mesh, "hip", "")[0].members].flatMap((edge) => nodesOfEntity(mesh, 1, edge));
  expect(hip.map((node) => pointOf(mesh, node)[2]).sort()).toEqual([1, 1.25, 1.25, 1.5, 1.5, 1.75, 1.75, 2]);
  expect([...findGroups(mesh, "tip", "")[0].members]).toEqual([8]);
  expect([...mesh.points.subarray(0, 36)]).toEqual(MIXED_3D.points.flat());
  expect(estimateMesh(spec).cellCount).toBe(mesh.cellCount);
  expect(measure(build(arena, { ...MIXED_2D, refine: 3 }), "seam")).toBeCloseTo(Math.hypot(0.2, 1), 12);
});

test("children have their parent's orientation", () => {
  const pyramid = { ...MIXED_3D, cells: [MIXED_3D.cells[1]] };
  for (const spec of [pyramid, unitGrid("wedge", 1), unitGrid("tetrahedron", 1), unitGrid("triangle", 1)]) {
    const mesh = build(arena, { ...spec, refine: 2 }, { order: 1 });
    expect(mesh.groups[0].members.every((cell) => signedVolume(mesh, cell) > 0)).toBe(true);
  }
});

test("tetrahedra do not degrade level by level", () => {
  const random = randomStream(6);
  for (let trial = 0; trial < 4; trial++) {
    const points = Array.from({ length: 4 }, () => [random(), random(), random()]);
    const [second, , fourth] = [2, 3, 4].map((refine) => {
      const mesh = build(arena, { type: "inline", points, cells: [{ type: "tetra", nodes: [[0, 1, 2, 3]] }], refine });
      // All cells of a level have one volume, so the longest edge tells the worst.
      const longestEdges = Array.from(mesh.groups[0].members, (cell) => {
        const corners = Array.from(nodesOfCell(mesh, cell), (node) => pointOf(mesh, node));
        return Math.max(...corners.flatMap((a) => corners.map((b) => Math.hypot(...a.map((x, i) => x - b[i])))));
      });
      return Math.max(...longestEdges) * 2 ** refine;
    });
    expect(fourth).toBeLessThan(second * (1 + 1e-9));
  }
});

test.each([
  ["a face", [0, 1, 2, 3], 25],
  ["an edge", [0, 1], 5],
  ["two far corners", [0, 2], 2],
])("a set of nodes on %s gains the new nodes there", (_, nodes, count) => {
  const cells = [MIXED_3D.cells[0], { type: "vertex", nodes: nodes.map((node) => [node]), group: "held" }];
  const mesh = build(arena, { ...MIXED_3D, cells, refine: 1 }, { order: 2 });
  const heights = Array.from(findGroups(mesh, "held", "")[0].members, (node) => pointOf(mesh, node)[2]);
  expect(heights).toEqual(Array(count).fill(0));
});
