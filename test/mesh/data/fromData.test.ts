import fc from "fast-check";
import { afterEach, expect, test } from "vitest";
import { elementOfType, typeOfElement } from "../../../src/element/cellTypes.ts";
import { Arena } from "../../../src/kernels/arena.ts";
import { meshFromData } from "../../../src/mesh/data/fromData.ts";
import { boundaryOf, facetsWithin, findGroups } from "../../../src/mesh/groups.ts";
import { connectedParts } from "../../../src/mesh/parts.ts";
import { DEFAULT_LIMITS } from "../../../src/problem/limits.ts";
import { build, faultOf, MIXED_2D, MIXED_3D, measure } from "../meshes.ts";

const arena = new Arena();
afterEach(() => arena.clear());

const numbers = (text) => text.split(",").map((row) => row.trim().split(" ").map(Number));

/** Rows are separated by commas. A block is "type: rows" or "type group: rows". */
function inline(points, ...blocks) {
  const cells = blocks.map((block) => {
    const [head, rows] = block.split(":");
    const [type, group] = head.split(" ");
    return { type, group, nodes: numbers(rows) };
  });
  return { type: "inline", points: numbers(points), cells };
}

const SQUARE = "0 0, 1 0, 1 1, 0 1";
const CUBE = MIXED_3D.points
  .slice(0, 8)
  .map((point) => point.join(" "))
  .join();
const MIDPOINTS = "0.5 0, 1 0.5, 0.5 0.5, 0.5 1, 0 0.5";

test.each([
  [inline(SQUARE, "triangle: 0 1 4"), /\/mesh\/cells\/0\/nodes\/0 There is no point 4/],
  [inline(SQUARE, "triangle: 0 1 2 3"), /has 3 nodes, not 4/],
  [inline(SQUARE, "triangel: 0 1 2"), /Did you mean "triangle"/],
  [inline("0 0, 1 0, 1", "triangle: 0 1 2"), /\/mesh\/points\/2 /],
  [inline(SQUARE, "tetra: 0 1 2 3"), /need 3 coordinates/],
  [inline(SQUARE, "vertex: 0"), /no lines, faces or volumes/],
  [inline(SQUARE, "quad: 0 1 2 2"), /\(1, 1\) occurs twice in cell 0/],
  [inline(SQUARE, "triangle: 0 1 2, 2 1 0"), /duplicate: cell 1 .* as cell 0/],
  [inline(SQUARE, "quad: 0 1 3 2"), /Jacobian/],
  [inline("0 0, 1 0, 0.3 0.3, 0 1", "quad: 0 1 2 3"), /Jacobian/],
  [inline("0.1 0.1, 0.2 0.4, 0.3 0.7", "triangle: 0 1 2"), /Jacobian/],
  [inline("0 0, 0 0", "line: 0 1"), /Jacobian/],
  [inline("0 0, 1 1, 0.2 0.2", "line3: 0 1 2"), /Jacobian/],
  [inline(SQUARE, "triangle: 0 1 2, 0 1 3"), /folds over itself/],
  [inline(`${CUBE}, 0.5 0.5 0.5`, "hexahedron: 0 1 2 3 4 5 6 7", "pyramid: 6 5 4 7 8"), /folds over itself/],
  [inline(CUBE, "tetra: 0 1 2 4, 1 0 2 5"), /folds over itself/],
  [inline(`${SQUARE}, 2 0`, "triangle: 0 1 2, 0 2 3, 0 2 4"), /shared by three cells/],
  [inline(`${CUBE}, 0.5 0.5 2`, "hexahedron: 0 1 2 3 4 5 6 7", "tetra: 4 5 6 8, 4 6 7 8"), /only half a face/],
  [
    inline(`${SQUARE}, ${MIDPOINTS}, 0.5 0.5`, "triangle6: 0 1 2 4 5 6, 0 2 3 9 7 8"),
    /cell 1 .* and cell 0 .* do not match/,
  ],
])("refuses %#", (spec, fault) => {
  const found = faultOf(() => build(arena, spec));
  expect(found).toMatch(/^invalid-mesh/);
  expect(found).toMatch(fault);
});

test("a Jacobian that is negative only between the nodes is caught", () => {
  // x′ = (ξ − 1/6)² − depth is positive at the nodes 0, 1/3, 2/3 and 1.
  const faults = [0.002, -0.002].map((depth) => {
    const points = elementOfType("line4").nodes.map(([s]) => [(s - 1 / 6) ** 3 / 3 - depth * s]);
    return faultOf(() => build(arena, { type: "inline", points, cells: [{ type: "line4", nodes: [[0, 1, 2, 3]] }] }));
  });
  expect(faults).toEqual([expect.stringMatching(/Jacobian/), "accepted"]);
});

test.each([1e-90, 1, 1e90])("cells of either orientation are accepted at the scale %d", (scale) => {
  for (const spec of [MIXED_2D, MIXED_3D]) {
    const mesh = build(arena, { ...spec, points: spec.points.map((point) => point.map((x) => scale * (x + 1000))) });
    expect(boundaryOf(mesh).members).toHaveLength(spec === MIXED_2D ? 6 : 14);
    expect(mesh.blocks.filter(({ nonAffine }) => nonAffine)).toHaveLength(spec === MIXED_2D ? 1 : 0);
  }
});

test("bars meet freely, lie in parallel and overlap", () => {
  const mesh = build(arena, inline("0, 1, 2, 3", "line a: 0 1, 1 2, 2 3, 1 3, 2 1"));
  expect([mesh.cellCount, ...boundaryOf(mesh).members]).toEqual([5, 0]);
});

test("unused points and a constant z are dropped", () => {
  const mesh = build(
    arena,
    inline("9 9 9, 0 0 5, 1 0 5, 0 1 5", "triangle: 1 2 3", "vertex lost: 0", "vertex some: 0, 3", "line: 0 1"),
  );
  expect([...mesh.points]).toEqual([0, 0, 1, 0, 0, 1]);
  expect(findGroups(mesh, "some", "")).toMatchObject([{ members: Int32Array.of(2), detached: 1 }]);
  expect(faultOf(() => findGroups(mesh, "lost", "/on"))).toMatch(/No node of the group/);
});

test("a linear cell beside a curved one takes its order and its edge", () => {
  const mesh = build(
    arena,
    inline(`${SQUARE}, 0.5 0, 1 0.5, 0.45 0.55`, "triangle: 0 2 3", "triangle6 curved: 0 1 2 4 5 6"),
  );
  expect(mesh.blocks.map(({ element }) => typeOfElement(element))).toEqual(["triangle6", "triangle6"]);
  expect(measure(mesh, "curved")).toBeCloseTo(0.5 + 0.2 / 3, 12);
  expect(measure(mesh, "domain")).toBeCloseTo(1, 12);
});

test("faults are named by the file's own numbers", () => {
  const faultIn = (points, nodes) => {
    const blocks = [{ type: "triangle", nodes: Int32Array.from(nodes), labels: Float64Array.of(70) }];
    const data = {
      dimension: 2,
      points: Float64Array.from(points),
      pointLabels: Float64Array.of(5, 6, 7),
      blocks,
      groups: [],
    };
    return faultOf(() => meshFromData(data, arena, DEFAULT_LIMITS));
  };
  expect(faultIn([0, 0, 1, 0, 2, 0], [0, 1, 2])).toMatch(/cell 70 \(a triangle at \(1, 0\)\)/);
  expect(faultIn([0, 0, 1, 0, 0, 1], [0, 1, -1])).toMatch(/Cell 70 .* names point -1/);
  expect(faultIn([0, 0, 1, Number.NaN, 0, 1], [0, 1, 2])).toMatch(/Point 6 has the coordinate NaN/);
});

test("groups are found by name, whatever its normal form, and by number", () => {
  const mesh = build(
    arena,
    inline(
      SQUARE,
      "quad 1: 0 1 2 3",
      "line 1: 0 1",
      "line Entrée: 1 2",
      "line a: 2 3",
      "line A: 3 0",
      "line boundary: 0 1",
    ),
  );
  expect(findGroups(mesh, 1, "").map(({ kind }) => kind)).toEqual(["cells", "facets"]);
  expect(findGroups(mesh, "ENTRÉE".normalize("NFD"), "")[0].names).toEqual(["Entrée"]);
  expect(findGroups(mesh, "A", "").map(({ names }) => names)).toEqual([["A"]]);
  expect(measure(mesh, "boundary")).toBeCloseTo(1, 12);
  expect(faultOf(() => findGroups(mesh, "Entre", "/on"))).toMatch(/^unknown-group \/on .* Did you mean "Entrée"/);
  expect(facetsWithin(mesh, Int32Array.of(0, 1, 2))).toHaveLength(2);
});

test("parts that share no node are told apart", () => {
  const { count, partOfNode } = connectedParts(
    build(arena, inline("0, 1, 2, 3, 4, 5, 6", "line: 6 4, 5 1, 2 0, 3 5, 4 2")),
  );
  expect([count, ...partOfNode]).toEqual([2, 0, 1, 0, 1, 0, 1, 0]);
});

test("the parts of any set of bars are those that a walk along them finds", () => {
  const end = fc.nat(29);
  const bars = fc.array(fc.tuple(end, end), { minLength: 1, maxLength: 40 });
  const matchesWalk = (pairs) => {
    const expected = Array(30).fill(-1);
    const visit = (node, part) => {
      expected[node] = part;
      for (const pair of pairs)
        for (const next of pair.includes(node) ? pair : []) if (expected[next] < 0) visit(next, part);
    };
    for (const node of expected.keys()) if (expected[node] < 0) visit(node, Math.max(...expected) + 1);
    const block = { element: elementOfType("line"), cellCount: pairs.length, nodes: arena.i32From(pairs.flat()) };
    expect([...connectedParts({ blocks: [block], pointCount: 30 }).partOfNode]).toEqual(expected);
  };
  fc.assert(fc.property(bars, matchesWalk), { seed: 1 });
});

test.each([
  [[2 ** 20, 5], /Cell 130000 \(a line\) names point 1048576/],
  [[5, 5], /\(5\) occurs twice in cell 130000/],
])("the first faulty cell of a large mesh is named (%#)", (ends, fault) => {
  const points = new Float64Array(200_001).map((_, x) => x);
  const nodes = new Int32Array(400_000).map((_, at) => (at + 1) >> 1);
  for (const cell of [130_000, 190_000]) nodes.set(ends, 2 * cell);
  const data = { dimension: 1, points, blocks: [{ type: "line", nodes }], groups: [] };
  expect(faultOf(() => meshFromData(data, arena, DEFAULT_LIMITS))).toMatch(fault);
});

test.each([
  [
    inline(SQUARE, "quad: 0 1 2 3", "line cut: 0 2"),
    /^invalid-mesh.*Cell 1 \(a line at \(0.5, 0.5\)\) of the group "cut" is no facet/,
  ],
  [inline(CUBE, "hexahedron: 0 1 2 3 4 5 6 7", "line cut: 0 6"), /^invalid-mesh.*is no edge/],
])("a group that strays from the cells is refused only when it is named (%#)", (spec, fault) => {
  const mesh = build(arena, { ...spec, refine: 1 });
  expect(faultOf(() => findGroups(mesh, "cut", "/on"))).toMatch(fault);
});
