import { afterEach, expect, test } from "vitest";
import { typeOfElement } from "../../src/element/cellTypes.ts";
import { Arena } from "../../src/kernels/arena.ts";
import { findGroups, pointOf } from "../../src/mesh/groups.ts";
import { expectClose } from "../support/problems.ts";
import { build, estimateMesh, faultOf, MIXED_2D, measure, unitGrid } from "./meshes.ts";
import { circle, expectConforming, planar, pointsOfFacets } from "./planar/outlines.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const extruded = (base, more = {}) => ({ type: "extrude", base, height: 3, layers: 2, ...more });

test.each([
  [{ order: 1 }, "hexahedron wedge"],
  [{}, "hexahedron27 wedge18"],
  [{ family: "serendipity" }, "hexahedron20 wedge15"],
  [{ order: 3 }, "hexahedron64 wedge40"],
])("a mixed base keeps its groups, with the element %o", (element, types) => {
  const spec = extruded({ ...MIXED_2D, groups: { corner: { nodes: "x + y < 1e-9" } } }, { refine: 1 });
  const mesh = build(arena, spec, element);
  expectConforming(mesh, arena);
  expect(mesh.blocks.map((block) => typeOfElement(block.element)).join(" ")).toBe(types);
  expect(estimateMesh(spec, element)).toMatchObject({ cellCount: 48, pointCount: mesh.pointCount });
  const sizes = { domain: 3, left: 1.5, seam: 3 * Math.hypot(0.2, 1), zmin: 1, zmax: 1, boundary: 14 };
  for (const [name, size] of Object.entries(sizes)) expectClose(measure(mesh, name), size, 1e-12);
  expect(new Set(pointsOfFacets(mesh, "zmax").map(([, , z]) => z))).toEqual(new Set([3]));
  const column = [...findGroups(mesh, "corner", "")[0].members].map((node) => pointOf(mesh, node));
  expect(column.map(([x, y]) => x + y)).toEqual(Array(4 * (element.order ?? 2) + 1).fill(0));
});

test.each([
  [planar(1, { outline: circle(0, 0, 2, "xmax") })],
  [{ ...unitGrid("quad"), map: ["(1 + x)*cos(y)", "(1 + x)*sin(y)"], refine: 1 }],
])("refined nodes follow the curve or the map of base %#, and then the mesh's own map", (base) => {
  const mesh = build(arena, extruded(base, { refine: 1, map: ["x + z", "y", "z"] }));
  for (const [x, y, z] of pointsOfFacets(mesh, "xmax")) expect(Math.hypot(x - z, y)).toBeCloseTo(2, 12);
});

test.each([
  [extruded(unitGrid("quad"), { height: 0 }), /^invalid-mesh \/mesh\/height /],
  [extruded(unitGrid("quad"), { layers: 1.5 }), /^invalid-mesh \/mesh\/layers /],
  [extruded(unitGrid("quad"), { layers: 1e9 }), /^limit-exceeded \/mesh /],
  [extruded({ ...unitGrid("quad"), map: ["x", "y", "x"] }), /^invalid-mesh \/mesh\/base The base must be a 2D/],
  [extruded({ ...unitGrid("quad"), map: ["x", "log(y)"] }), /^invalid-mesh \/mesh\/base\/map\/1 /],
  [extruded(planar(0, { outline: circle(0, 0, 1) })), /^invalid-mesh \/mesh\/base\/size /],
])("refusal %# points into the request", (spec, message) => {
  expect(faultOf(() => build(arena, spec))).toMatch(message);
});
