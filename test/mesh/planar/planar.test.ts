import fc from "fast-check";
import { afterEach, describe, expect, test } from "vitest";
import { Arena } from "../../../src/kernels/arena.ts";
import { cellOf, findGroups, pointOf } from "../../../src/mesh/groups.ts";
import { DEFAULT_LIMITS } from "../../../src/problem/limits.ts";
import { randomStream } from "../../support/irregular.ts";
import { expectClose, integral, quantitiesOf } from "../../support/problems.ts";
import { build, estimateMesh, faultOf, measure } from "../meshes.ts";
import { box, circle, expectConforming, leastAngle, leastAngles, planar, pointsOfFacets, polygon } from "./outlines.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const { PI, cos, sin, hypot } = Math;
const sumOverSides = (corners, term) =>
  corners.reduce((sum, corner, i) => sum + term(corner, corners[(i + 1) % corners.length]), 0);
const areaOf = (corners) => Math.abs(sumOverSides(corners, ([a, b], [c, d]) => a * d - b * c)) / 2;
const perimeterOf = (corners) => sumOverSides(corners, ([a, b], [c, d]) => hypot(c - a, d - b));

/** Corners in order around the origin, between 1 and 3 from it. No side comes nearer than 0.5. */
const starOf = (random, count) =>
  Array.from({ length: count }, (_, i) => {
    const [angle, radius] = [(2 * PI * (i + 0.9 * random())) / count, 1 + 2 * random()];
    return [radius * cos(angle), radius * sin(angle)];
  });

/** Whether a place is within a side's length of a corner at which the sides meet at under 60°. */
const isNearSharpCorner = (corners, [x, y], reach) =>
  corners.some(([a, b], i) => {
    const [u, v] = [corners.at(i - 1), corners[(i + 1) % corners.length]].map(([c, d]) => Math.atan2(d - b, c - a));
    return cos(u - v) > 0.5 && hypot(x - a, y - b) < reach;
  });

describe("random outlines", () => {
  const seeds = fc.integer({ min: 1e6, max: 2e9 });

  test("a star with a hole or a core keeps its area, its groups and its angles", () => {
    const property = fc.property(seeds, fc.integer({ min: 6, max: 30 }), fc.boolean(), (seed, count, isFilled) => {
      const random = randomStream(seed);
      const [corners, size, radius] = [starOf(random, count), 0.3 + random(), 0.01 + 0.4 * random()];
      const outline = { polygon: seed % 2 ? corners : [...corners, corners[0]].reverse(), name: "outer" };
      const inner = circle(0.05 * random(), 0, radius, "inner");
      const regions = isFilled
        ? [
            { name: "core", outline: inner },
            { name: "star", outline },
          ]
        : [{ name: "star", outline, holes: [inner] }];
      const mesh = build(arena, planar(size, ...regions), { order: 2 });
      expectConforming(mesh, arena);
      expectClose(measure(mesh, "star"), areaOf(corners) - PI * radius ** 2, 2e-5);
      expectClose(measure(mesh, "outer"), perimeterOf(corners), 1e-12);
      expectClose(measure(mesh, "inner"), 2 * PI * radius, 1e-4);
      expectClose(measure(mesh, "boundary"), perimeterOf(corners) + (isFilled ? 0 : 2 * PI * radius), 1e-4);
      expect(leastAngles(mesh).filter(({ angle, at }) => angle < 25 && !isNearSharpCorner(corners, at, size))).toEqual(
        [],
      );
    });
    fc.assert(property, { seed: 1, numRuns: 4 });
  });

  test("turned courses of bricks share parts of their sides", () => {
    const property = fc.property(seeds, (seed) => {
      const random = randomStream(seed);
      const angle = 2 * PI * random();
      const turned = ([x, y]) => [x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle)];
      const bricks = [0, 1, 2].flatMap((y) => {
        const joints = [0, 0.1 + random(), 1.2 + random(), 3];
        return [0, 1, 2].map((i) => box(joints[i], y, joints[i + 1], y + 1).polygon.map(turned));
      });
      const regions = bricks.map((corners, i) => ({
        name: `brick${i}`,
        outline: { polygon: corners, name: `rim${i}` },
      }));
      const mesh = build(arena, planar(0.7, ...regions), { order: 1 });
      expectConforming(mesh, arena);
      expectClose(measure(mesh, "boundary"), 12, 1e-12);
      expect(leastAngle(mesh)).toBeGreaterThan(25);
      for (const [i, corners] of bricks.entries()) {
        expectClose(measure(mesh, `brick${i}`), areaOf(corners), 1e-12);
        expectClose(measure(mesh, `rim${i}`), perimeterOf(corners), 1e-12);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 3 });
  });
});

describe("curves", () => {
  const ellipse = { path: [{ from: [2, 0], curve: ["2*cos(2*pi*s^2)", "sin(2*pi*s^2)"], name: "rim" }] };

  test.each([1, 2, 5])("nodes of order %i lie on them, also after refinement", (order) => {
    const spec = {
      ...planar(1, { outline: ellipse }, { outline: circle(0.5, 0, 0.5, "core") }),
      refine: order < 5 ? 2 : 1,
    };
    const mesh = build(arena, spec, { order });
    for (const [x, y] of pointsOfFacets(mesh, "rim")) expect(hypot(x / 2, y)).toBeCloseTo(1, 12);
    for (const [x, y] of pointsOfFacets(mesh, "core")) expect(hypot(x - 0.5, y)).toBeCloseTo(0.5, 12);
  });

  test.each([2, 3, 4])("order %i keeps its rate on a disc", (order) => {
    const exact = "sin(2*x)*exp(2*y)";
    const errorOf = (mesh) => {
      const conditions = [{ type: "dirichlet", on: "boundary", value: exact }];
      const problem = { physics: "scalar", mesh, element: { order }, materials: [{ diffusion: 1 }], conditions };
      return Math.sqrt(quantitiesOf(problem, { error: integral(`(u - ${exact})^2`) }).error);
    };
    const [coarse, fine] = [1, 2].map((refine) => errorOf({ ...planar(0.5, { outline: circle(0, 0, 1) }), refine }));
    expect(Math.log2(coarse / fine)).toBeGreaterThan(order + 0.85);
  });

  test("a sector shares part of a circle, and a named interface belongs to the region that names it", () => {
    const at = (radius, angle) => [radius * cos(angle), radius * sin(angle)];
    const path = [
      { from: at(1, 2), through: at(1, 0.7), name: "joint" },
      { from: at(1, -1) },
      { from: at(2, -1), through: at(2, 0) },
      { from: at(2, 2) },
    ];
    const mesh = build(arena, planar(0.4, { outline: circle(0, 0, 1) }, { name: "shoe", outline: { path } }), {
      order: 4,
    });
    expectConforming(mesh, arena);
    expectClose(measure(mesh, "shoe"), 4.5, 1e-7);
    expectClose(measure(mesh, "boundary"), 2 * PI + 5, 1e-7);
    expectClose(measure(mesh, "joint"), 3, 1e-7);
    const [[joint], [shoe]] = ["joint", "shoe"].map((name) => findGroups(mesh, name, ""));
    expect(joint.members.every((facet) => shoe.members.includes(cellOf(facet)))).toBe(true);
  });

  test("a region fills a hole, and another nests in it", () => {
    const regions = [
      { name: "plate", outline: box(-2, -2, 2, 2), holes: [circle(0, 0, 1)] },
      { name: "pin", outline: box(0, 0, 0.5, 0.5) },
      {
        name: "plug",
        outline: {
          path: [
            { from: [0.6, 0.8], through: [1, 0] },
            { from: [0, -1], through: [-1, 0] },
          ],
        },
      },
    ];
    const mesh = build(arena, planar(1, ...regions), { order: 4 });
    for (const [name, size] of Object.entries({ plate: 16 - PI, pin: 0.25, plug: PI - 0.25, boundary: 16 }))
      expectClose(measure(mesh, name), size, 1e-6);
  });

  const kinked = [
    { from: [0, 0] },
    { from: [1, 0] },
    { from: [1, 1.4], curve: ["1 - s", "0.8 + abs(s - 0.6)"] },
    { from: [0, 1.2] },
  ];
  test.each([
    ["a needle", [{ outline: polygon(0, 0, 1, 0, 1, 0.01) }], 0.005],
    ["a thin wedge between regions", [{ outline: polygon(0, 0, 2, 0, 2, 0.07) }, { outline: box(-1, -1, 2, 1) }], 6],
    ["a circle that touches a square", [{ outline: box(-1, -1, 1, 1), holes: [circle(0, 0, 1)] }], 4 - PI],
    [
      "a set of holes that touch a circle, each other and a slope, away from any corner",
      [
        { outline: circle(0, 0, 1), holes: [circle(0.3, 0.4, 0.5), circle(-0.12, -0.16, 0.2)] },
        { outline: polygon(-1.4, -0.2, 0.2, -1.4, -1.4, -1.4) },
      ],
      0.71 * PI + 0.96,
    ],
    ["a crescent", [{ outline: circle(0, 0, 1), holes: [circle(0.1, 0, 0.9)] }], 0.19 * PI],
    [
      "circles that nearly touch",
      [{ outline: circle(0, 0, 1), holes: [circle(0.3, 0.4, 0.49999)] }],
      (1 - 0.49999 ** 2) * PI,
    ],
    [
      "an astroid",
      [{ outline: { path: [{ from: [1, 0], curve: ["cos(2*pi*s)^3", "sin(2*pi*s)^3"] }] } }],
      (3 * PI) / 8,
    ],
    ["a kinked curve", [{ outline: { path: kinked } }], 1.06],
    [
      "a steep curve",
      [{ outline: { path: [{ from: [0, 0], curve: ["s", "sqrt(s)"] }, { from: [1, 1] }, { from: [1, 0] }] } }],
      2 / 3,
    ],
  ])("%s gives valid cubic cells", (_, regions, area) => {
    const mesh = build(arena, planar(0.5, ...regions), { order: 3 });
    expectConforming(mesh, arena);
    expectClose(measure(mesh, "domain"), area, 5e-5);
  });
});

describe("size", () => {
  test("is followed as a field, and the cells are counted beforehand", () => {
    const spec = planar("0.01 + 0.05*x", { outline: box(0, 0, 1, 1) });
    const mesh = build(arena, spec, { order: 1 });
    // Equilateral triangles of side h(x) number ∫ 4 / (√3 h²).
    const ideal = (4 / Math.sqrt(3) / 0.05) * (1 / 0.01 - 1 / 0.06);
    expectClose(mesh.cellCount, ideal, 0.15);
    expectClose(estimateMesh(spec).cellCount, mesh.cellCount, 0.15);
    const { nodes } = mesh.blocks[0];
    const ratios = Array.from({ length: mesh.cellCount }, (_, cell) => {
      const [[a, b], [c, d]] = [0, 1].map((i) => pointOf(mesh, nodes[3 * cell + i]));
      return hypot(c - a, d - b) / (0.01 + 0.025 * (a + c));
    });
    expect(Math.max(...ratios)).toBeLessThan(1.6);
    expect(Math.min(...ratios)).toBeGreaterThan(0.4);
  });

  test("is found in a small zone, and need not be valid in a hole", () => {
    const size = "if((x - 0.37)^2 + (y - 0.61)^2 < 0.02^2, 0.005, 0.3 + sqrt((x - 0.7)^2 + (y - 0.3)^2 - 0.1499^2))";
    const mesh = build(arena, planar(size, { outline: box(0, 0, 1, 1), holes: [circle(0.7, 0.3, 0.15)] }), {
      order: 1,
    });
    const nodes = Array.from({ length: mesh.pointCount }, (_, node) => pointOf(mesh, node));
    // Equilateral triangles have 2 / (√3 h²) vertices to a unit of area.
    const ideal = (2 / Math.sqrt(3) / 0.005 ** 2) * PI * 0.02 ** 2;
    expectClose(nodes.filter(([x, y]) => hypot(x - 0.37, y - 0.61) < 0.02).length, ideal, 0.25);
  });

  test.each([
    [1e-12, 0],
    [1e9, 0],
    [1, 1e7],
  ])("means the same in units of %d at %d from the origin", (unit, offset) => {
    const specOf = (u, o) =>
      planar(0.2 * u, {
        outline: box(o, o, o + 2 * u, o + u),
        holes: [circle(o + 0.6 * u, o + 0.45 * u, 0.3 * u, "hole")],
      });
    const [mesh, plain] = [build(arena, specOf(unit, offset)), build(arena, specOf(1, 0))];
    expectClose(mesh.cellCount, plain.cellCount, 0.1);
    expect(leastAngle(mesh)).toBeGreaterThan(25);
    for (const [x, y] of pointsOfFacets(mesh, "hole"))
      expectClose(hypot(x - offset - 0.6 * unit, y - offset - 0.45 * unit), 0.3 * unit, 1e-6);
    expect(build(arena, specOf(unit, offset)).points).toEqual(mesh.points);
  });
});

describe("refusals", () => {
  const square = { outline: box(0, 0, 2, 2) };
  const faultIn = (size, ...regions) => faultOf(() => build(arena, planar(size, ...regions)));
  const withSide = (side) => ({ outline: { path: [{ from: [0, 0], ...side }, { from: [1, 0] }, { from: [0, 1] }] } });

  test.each([
    [[{ outline: polygon(0, 0, 2, 2, 2, 0, 0, 2) }], /0\/outline\/polygon\/2 .*polygon\/0 at \(1, 1\)/],
    [[{ ...square, holes: [circle(1.7, 1, 0.5)] }], /crosses .*circle at \(2, (0.6|1.4)\)/],
    [[square, { outline: box(1, 0, 3, 2) }], /regions\/.\/outline The region overlaps/],
    [[square, square], /regions\/.\/outline .*cover all/],
    [[{ ...square, holes: [circle(5, 5, 1)] }], /holes\/0 The hole lies outside/],
    [[{ outline: polygon(0, 0, 1, 1, 2, 2, 2, 0, 1, 1, 0, 2) }], /outline The loop crosses itself/],
    [[{ outline: polygon(0, 0, 1, 0, 2, 0) }], /polygon\/2 The loop runs twice/],
    [[{ outline: polygon(1, 1, 1, 1, 1, 1) }], /outline The loop at \(1, 1\) has no size/],
    [[{ outline: circle(0, 0, -1) }], /circle\/radius /],
    [[withSide({ through: [2, 0] })], /path\/0\/through No arc/],
    [[withSide({ curve: ["2*s", 0] })], /path\/0\/curve The curve runs from \(0, 0\) to \(2, 0\)/],
    [[withSide({ curve: ["s", "if(s > 0.3 && s < 0.6, -1, 0)"] })], /path\/0 The curve jumps/],
    [[withSide({ curve: ["s", "log(s)"] })], /path\/0\/curve\/1 .*s = 0/],
  ])("outline %#", (regions, message) => {
    const fault = faultIn(0.5, ...regions);
    expect(fault).toMatch(/^invalid-mesh \/mesh\/regions\//);
    expect(fault).toMatch(message);
  });

  test("sizes that are not positive, or too small", () => {
    for (const size of [0, -1, "x - 1", "sqrt(y - 1)", "(x - 1)^2 + (y - 1)^2 - 0.3"])
      expect(faultIn(size, square)).toMatch(/^invalid-mesh \/mesh\/size The size is/);
    for (const size of [1e-5, 1e-300]) expect(faultIn(size, square)).toMatch(/^limit-exceeded \/mesh\/size/);
  });

  test("a strip too narrow for the limit", () => {
    const limits = { ...DEFAULT_LIMITS, cells: 2000 };
    const strip = planar(1, { outline: polygon(0, 0, 1, 0, 1, 1e-5, 0, 1e-5) });
    expect(faultOf(() => build(arena, strip, {}, { limits }))).toMatch(/^limit-exceeded .*narrow gap/);
  });
});
