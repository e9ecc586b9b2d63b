import { describe, expect, test } from "vitest";
import { writePreview } from "../../src/preview.ts";
import { STANDALONE } from "../../src/solve.ts";
import { Body } from "../../src/viewer/geometry/body.ts";
import { sketchGroup } from "../../src/viewer/geometry/groups.ts";
import { sketchSection } from "../../src/viewer/geometry/section.ts";
import { sketchCells } from "../../src/viewer/geometry/surfaces.ts";
import { formatIn } from "../../src/viewer/numbers.ts";
import { placeOf, withStoredMesh } from "../../src/viewer/problem/text.ts";

function preview(mesh, element = {}) {
  let text = "";
  writePreview({ mesh, element }, STANDALONE, (piece) => {
    text += Buffer.from(piece);
  });
  const reply = JSON.parse(text);
  return { body: new Body(reply.mesh), group: (name) => reply.groups.find(({ names }) => names.includes(name)) };
}

function areaOf(sketch, body) {
  const places = sketch.positionsIn(body);
  let area = 0;
  for (let at = 0; at < sketch.triangles.length; at += 3) {
    const [a, b, c] = sketch.triangles.slice(at, at + 3).map((k) => places.slice(3 * k, 3 * k + 3));
    const [u, v] = [b, c].map((corner) => corner.map((x, axis) => x - a[axis]));
    area += Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]) / 2;
  }
  return area;
}

describe.each(["hexahedron", "wedge", "tetrahedron"])("a box of %s cells", (shape) => {
  test.each([1, 2, 3])("of order %i has its true skin, groups and sections", (order) => {
    const groups = { half: { cells: "x < 0.5" } };
    const { body, group } = preview({ type: "box", max: [1, 2, 3], cells: [2, 2, 2], shape, groups }, { order });
    expect(areaOf(sketchCells(body), body)).toBeCloseTo(22, 9);
    expect(areaOf(sketchGroup(body, group("ymax")), body)).toBeCloseTo(3, 9);
    expect(areaOf(sketchGroup(body, group("half")), body)).toBeCloseTo(17, 9);
    for (const [axis, area] of [6, 3, 2].entries()) {
      const section = sketchSection(body, { axis, at: 0.3 });
      expect(areaOf(section, body)).toBeCloseTo(area, 9);
      expect(section.positionsIn(body).every((x, k) => k % 3 !== axis || Math.abs(x - 0.3) < 1e-9)).toBe(true);
    }
  });
});

test("a pyramid is cut to a square", () => {
  const points = [
    [0, 0, 0],
    [2, 0, 0],
    [2, 2, 0],
    [0, 2, 0],
    [1, 1, 1],
  ];
  const { body } = preview({ type: "inline", points, cells: [{ type: "pyramid", nodes: [[0, 1, 2, 3, 4]] }] });
  expect(areaOf(sketchSection(body, { axis: 2, at: 0.4 }), body)).toBeCloseTo(1.2 ** 2, 9);
});

test("cells of higher order are drawn curved, with their fields", () => {
  // Two straight cells would fall short of a quarter annulus by 10%.
  const map = ["x*cos(y)", "x*sin(y)"];
  const { body } = preview({ type: "rectangle", min: [1, 0], max: [2, "pi/2"], cells: [1, 2], map });
  const sketch = sketchCells(body);
  expect(areaOf(sketch, body) / (0.75 * Math.PI)).toBeCloseTo(1, 2);
  const radii = body.points.filter((_, k) => k % 3 === 0).map((x, k) => Math.hypot(x, body.points[3 * k + 1]));
  const places = sketch.positionsIn(body);
  for (const [k, radius] of sketch.carry({ location: "node", components: 1, values: radii }).entries()) {
    expect(radius).toBeCloseTo(Math.hypot(places[3 * k], places[3 * k + 1]), 2);
  }
});

test("labels tell close values apart, and hide rounding", () => {
  expect(formatIn([300, 300.01], 300.002)).toBe("300.002");
  expect(formatIn([-2e8, 1e8], -1.23456e8)).toBe("−1.235e8");
  expect(formatIn([0, 100], 1e-14)).toBe("0");
});

test("a fault is marked at its key, or at the nearest thing that is there", () => {
  const text = '{"a/b": [1, {"c": 2}],\n"d": {\n}}';
  const marked = (pointer, detail = "") => {
    const { from, to } = placeOf(text, { pointer, detail });
    return text.slice(from, to);
  };
  expect(["/a~1b/1/c", "/a~1b/0", "/d/missing"].map((pointer) => marked(pointer))).toEqual(['"c": 2', "1", '"d": {']);
  expect(marked("", 'The document is not valid JSON near "d", at line 2, column 2. Mend it.')).toBe("d");
});

test("a dropped mesh takes the place of the old one", () => {
  const meshOf = (mesh) => JSON.parse(withStoredMesh(JSON.stringify({ mesh }), "new")).mesh;
  expect(meshOf({ type: "box", refine: 1 })).toEqual({ type: "stored", id: "new" });
  expect(meshOf({ type: "stored", id: "old", refine: 1 })).toEqual({ type: "stored", id: "new", refine: 1 });
});
