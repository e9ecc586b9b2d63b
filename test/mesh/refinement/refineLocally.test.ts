import { afterEach, describe, expect, test } from "vitest";
import { Scope } from "../../../src/expression/scope.ts";
import { Arena } from "../../../src/kernels/arena.ts";
import { buildMesh } from "../../../src/mesh/build.ts";
import { findGroups, nodesOfCell, pointOf } from "../../../src/mesh/groups.ts";
import { bisect } from "../../../src/mesh/refinement/bisection.ts";
import { applyBisection } from "../../../src/mesh/refinement/refineLocally.ts";
import { DEFAULT_LIMITS } from "../../../src/problem/limits.ts";
import { randomStream } from "../../support/irregular.ts";
import { expectClose } from "../../support/problems.ts";
import { build, contextWith, faultOf, measure, shuffled, signedVolume, unitGrid } from "../meshes.ts";
import { box, circle, expectConforming, leastAngle, planar, pointsOfFacets } from "../planar/outlines.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const cellsOf = (mesh) => [...Array(mesh.cellCount).keys()];
const verticesOf = (mesh, cell) =>
  [...nodesOfCell(mesh, cell).subarray(0, mesh.cellDimension + 1)].map((node) => pointOf(mesh, node));
const marksWhere = (mesh, holds) => Uint8Array.from(cellsOf(mesh), (cell) => Number(holds(cell)));
const marksAtOrigin = (mesh) =>
  marksWhere(mesh, (cell) => verticesOf(mesh, cell).some((vertex) => Math.hypot(...vertex) === 0));

const refineLocally = (mesh, marked, arena) => applyBisection(mesh, bisect(mesh, marked), arena);

describe("local refinement", () => {
  test.each([
    ["line", ["x + x^2"]],
    ["triangle", ["x + 0.2*y^2", "y + 0.1*x*y"]],
    ["tetrahedron", ["x + 0.2*y^2", "y + 0.1*x*z", "z"]],
  ])("keeps curved %s cells conforming, and their groups", (shape, map) => {
    const random = randomStream(7654321);
    const first = build(arena, { ...unitGrid(shape), map, groups: { part: { cells: "x < 0.5" } } });
    let mesh = first;
    for (let round = 0; round < 3; round++) {
      const marked = marksWhere(mesh, (cell) => cell === 0 || random() < 0.15);
      const refined = refineLocally(mesh, marked, arena);
      expect(refined.cellCount).toBeGreaterThanOrEqual(mesh.cellCount + marked.filter(Boolean).length);
      mesh = refined;
    }
    expectConforming(mesh, arena);
    for (const name of ["domain", "part", "xmax", "boundary"])
      expectClose(measure(mesh, name), measure(first, name), 1e-6);
  });

  test("bisects as often as marked, and carries edges and nodes", () => {
    const cube = shuffled(
      build(arena, { ...unitGrid("tetrahedron"), cells: [1, 1, 1] }, { order: 1 }),
      randomStream(5),
    );
    const axis = cube.points.flatMap(([, y, z], node) => (y + z === 0 ? [node] : []));
    const cells = [...cube.cells, { type: "line", nodes: [axis], group: "axis" }];
    const coarse = build(arena, { ...cube, cells, groups: { floor: { nodes: "z < 1e-9" } } });
    const mesh = refineLocally(coarse, new Uint8Array(6).fill(6), arena);
    expect([mesh.cellCount, mesh.pointCount]).toEqual([6 * 64, 125]);
    expect(["axis", "floor"].map((name) => findGroups(mesh, name, "")[0].members.length)).toEqual([4, 25]);
  });

  test("at most halves the least angle of triangles", () => {
    let mesh = build(arena, planar(0.4, { outline: box(0, 0, 1.3, 1) }), { order: 1 });
    const [angle, count] = [leastAngle(mesh), mesh.cellCount];
    for (let round = 0; round < 40; round++) mesh = refineLocally(mesh, marksAtOrigin(mesh), arena);
    expect(leastAngle(mesh)).toBeGreaterThan(angle / 2);
    expect(mesh.cellCount).toBeLessThan(count + 40 * 10);
    expect(Math.min(...cellsOf(mesh).map((cell) => signedVolume(mesh, cell)))).toBeLessThan(2 ** -40);
  });

  test("keeps tetrahedra in shape", () => {
    const worstOf = (mesh) =>
      Math.min(
        ...cellsOf(mesh).map((cell) => {
          const vertices = verticesOf(mesh, cell);
          const lengths = vertices.flatMap((p) => vertices.map((q) => Math.hypot(...p.map((x, i) => x - q[i]))));
          return signedVolume(mesh, cell) / Math.max(...lengths) ** 3;
        }),
      );
    const map = ["x + 0.3*y*z", "y + 0.2*x", "z - 0.25*x*y"];
    let mesh = build(arena, { ...unitGrid("tetrahedron"), map }, { order: 1 });
    const before = worstOf(mesh);
    for (let round = 0; round < 30; round++) mesh = refineLocally(mesh, marksAtOrigin(mesh), arena);
    expectConforming(mesh, arena);
    expect(worstOf(mesh)).toBeGreaterThan(before / 4);
  });

  test("refuses other shapes", () => {
    const mesh = build(arena, unitGrid("quad"));
    expect(faultOf(() => refineLocally(mesh, new Uint8Array(6), arena))).toMatch(/quad cannot be refined locally/);
  });
});

describe("a built mesh", () => {
  const scopeAt = (r) => new Scope({ parameters: { r } }, DEFAULT_LIMITS);
  const builtAt = (spec, r) => buildMesh(spec, contextWith({ scope: scopeAt(r) }), arena);
  const disc = planar(0.6, { outline: circle(0, 0, "r", "xmax") });
  const sector = { ...unitGrid("triangle"), map: ["(r - 1 + x)*cos(y)", "(r - 1 + x)*sin(y)"] };
  const expectRadius = (mesh, radius) => {
    for (const [x, y] of pointsOfFacets(mesh, "xmax")) expect(Math.hypot(x, y)).toBeCloseTo(radius, 12);
  };

  test.each([disc, sector])("of type $type keeps to its curve when refined, raised and moved", (spec) => {
    const random = randomStream(1234567);
    const arenas = [new Arena(arena), new Arena(arena)];
    let built = builtAt(spec, 2);
    for (let round = 0; round < 4; round++) {
      const marked = marksWhere(built.mesh, () => random() < 0.3);
      built = built.refined(marked, arenas[round % 2]);
      arenas[1 - (round % 2)].clear();
    }
    expectRadius(built.mesh, 2);
    const raised = built.withElement({ order: 4 }, arena);
    expect([raised.mesh.cellCount, raised.fieldElements[0].order]).toEqual([built.mesh.cellCount, 4]);
    expectConforming(raised.mesh, arena);
    expectRadius(raised.mesh, 2);
    expectRadius({ ...raised.mesh, points: raised.movedPoints(scopeAt(2.0001), arena) }, 2.0001);
  });

  test("gives the derivative of an extruded volume", () => {
    const built = builtAt({ type: "extrude", base: disc, height: "r", layers: 2 }, 1);
    const volumeAt = (r) => measure({ ...built.mesh, points: built.movedPoints(scopeAt(r), arena) }, "domain");
    expectClose((volumeAt(1 + 1e-5) - volumeAt(1 - 1e-5)) / 2e-5, 3 * Math.PI, 1e-4);
  });

  test("refuses a move that parts its regions", () => {
    const built = builtAt(planar(1, { outline: box(0, 0, 1, 1) }, { outline: box("r", 0, 2, 1) }), 1);
    expect(faultOf(() => built.movedPoints(scopeAt(1.0001), arena))).toMatch(/parts or joins sides/);
  });
});
