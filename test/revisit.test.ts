import { expect, test } from "vitest";
import { evaluateArchive } from "../src/revisit.ts";
import { STANDALONE } from "../src/solve.ts";
import { archiveOf, sourceOf } from "./support/archives.ts";
import { irregularMesh } from "./support/irregular.ts";
import { STRING } from "./support/jobs.ts";
import { integral, point, unitMesh } from "./support/problems.ts";

test.each([
  ["a grid", () => unitMesh("quad", 3), {}],
  ["a renumbered mesh", () => irregularMesh("triangle", 40), { order: 2 }],
  ["hierarchical elements", () => irregularMesh("quad and triangle", 2), { family: "hierarchical", order: 4 }],
])("a finished job on %s answers new questions", (_, meshOf, element) => {
  const archive = archiveOf({
    physics: "scalar",
    mesh: { ...meshOf(), groups: { left: { facets: "near(x, 0)" } } },
    element,
    parameters: { f: 2 },
    materials: [{ diffusion: 1, source: "f" }],
    conditions: [{ type: "dirichlet", on: "left", value: 0 }],
    solver: { method: "direct" },
  });
  const asked = { u: point("u", 0.5, 0.3), total: integral("f*u"), power: { type: "reaction", on: "left" } };
  // u = 2x − x²
  const expected = { u: expect.closeTo(0.75, 9), total: expect.closeTo(4 / 3, 9), power: expect.closeTo(-2, 9) };
  expect(evaluateArchive(archive, { quantities: asked }, STANDALONE).quantities).toEqual(expected);
});

test("a question may choose a mode, and ask for lines", () => {
  const request = {
    mode: 2,
    quantities: { peak: point("u^2", 0.25) },
    lines: { all: { from: [0], to: [1], count: 5, of: "u^2" } },
  };
  const { quantities, lines } = evaluateArchive(archiveOf(STRING), request, STANDALONE);
  expect(quantities.peak).toBeCloseTo(2, 4);
  expect(lines.all.values["u^2"]).toEqual([0, 2, 0, 2, 0].map((value) => expect.closeTo(value, 4)));
});

test.each([
  ["cells", '"cells\\":[3,2]', '"cells\\":[2,3]'],
  ["coordinates", '"map\\":[\\"x\\",\\"y\\"]', '"map\\":[\\"y\\",\\"x\\"]'],
  ["basis", '"hierarchical\\"', '"lagrange\\"    '],
])("an archive is refused if it would be read with other %s, though as many unknowns", (_, stored, altered) => {
  const { size, read } = archiveOf({
    physics: "scalar",
    mesh: { type: "rectangle", max: [1, 1], cells: [3, 2], map: ["x", "y"] },
    element: { family: "hierarchical" },
    materials: [{ diffusion: 1, source: 1 }],
    conditions: [{ type: "dirichlet", on: "xmin", value: 0 }],
  });
  // A changed problem stands for a later version that makes something else of the same one.
  const archive = sourceOf(Buffer.from(read(0, size).toString("latin1").replace(stored, altered), "latin1"));
  expect(() => evaluateArchive(archive, {}, STANDALONE)).toThrow("cannot read the stored solution");
});
