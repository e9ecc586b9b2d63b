// The data folders of released formats, from scripts/storedData.mjs. Users have such folders, so if a change fails
// here, mend the change.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { connect } from "../../scripts/client.mjs";
import { cleanUp, startRitz, temporaryFolder } from "../../scripts/processes.mjs";
import { expectRefusal } from "../server/fixtures.ts";
import { expectClose, point } from "../support/problems.ts";

const FOLDER = new URL("stored/", import.meta.url);
const MESHES = {
  interval: 1,
  inline: 1,
  quad: 2,
  triangle: 2,
  planar: 2,
  uploaded: 2,
  hexahedron: 3,
  wedge: 3,
  tetrahedron: 3,
  extruded: 3,
};

const cubic = (x, y = 0, z = 0) => x ** 3 + 2 * x * y ** 2 + 3 * y * z;
const quadratic = (x, y = 0, z = 0) => x ** 2 + 2 * y + 3 * z;
/** The integrals of their squares, by dimension. */
const CUBIC_SQUARED = [128 / 7, 128 / 7 + 32 / 3, 128 / 7 + 32 / 3 + 11];
const QUADRATIC_SQUARED = [32 / 5, 32 / 5 + 8, 32 / 5 + 28];

afterAll(cleanUp);

describe.each(readdirSync(FOLDER))("the data in %s", (file) => {
  const { "index.json": index, ...files } = unzipSync(readFileSync(new URL(file, FOLDER)));
  const { key, ids } = JSON.parse(Buffer.from(index).toString());
  const headers = { authorization: `Bearer ${key}` };
  let client: ReturnType<typeof connect>;

  beforeAll(async () => {
    const RITZ_DATA_DIR = temporaryFolder();
    for (const [name, bytes] of Object.entries(files)) {
      mkdirSync(dirname(join(RITZ_DATA_DIR, name)), { recursive: true });
      writeFileSync(join(RITZ_DATA_DIR, name), bytes);
    }
    client = connect((await startRitz({ RITZ_DATA_DIR, RITZ_WORKERS: "1", RITZ_API_KEYS: key })).url, headers);
  });

  async function bodyOf(reply) {
    const { status, body } = await reply;
    expect(status, body.detail).toBe(200);
    return body;
  }
  const get = (name, path) => bodyOf(client.get(`/v1/jobs/${ids[name]}/${path}`));
  const evaluate = async (name, quantity, moment = {}) =>
    (await bodyOf(client.post(`/v1/jobs/${ids[name]}/evaluate`, { quantities: { quantity }, ...moment }))).quantities
      .quantity;

  /** The last column of each row of a CSV file, against a function of the others. */
  async function expectRows(name, query, exact, tolerance = 1e-9) {
    const rows = (await get(name, `result.csv?${query}`))
      .trim()
      .split("\r\n")
      .slice(1)
      .map((line) => line.split(",").map(Number));
    expect(rows.length).toBeGreaterThan(1);
    expect(Math.max(...rows.map((row) => Math.abs(row.at(-1) - exact(...row.slice(0, -1)))))).toBeLessThan(tolerance);
  }

  test.each(Object.entries(MESHES))("has static, transient and modal jobs on the %s mesh", async (mesh, dimension) => {
    const [steady, transient, modal] = ["static", "transient", "modal"].map((type) => `${type} ${mesh}`);
    const at = [1.1, 0.3, 0.6].slice(0, dimension);
    expectClose((await get(steady, "result")).quantities.total, CUBIC_SQUARED[dimension - 1], 1e-9);
    expectClose(await evaluate(steady, point("u", ...at)), cubic(...at), 1e-9);
    await expectRows(steady, "fields=u", cubic);

    expectClose((await get(transient, "result")).quantities.total, 4 * QUADRATIC_SQUARED[dimension - 1], 1e-9);
    expectClose(await evaluate(transient, point("u_t", ...at)), quadratic(...at), 1e-9);
    await expectRows(transient, "fields=u&frame=1", (...place) => 1.5 * quadratic(...place));
    await expectRows(transient, "table=history", (t) => (1 + t) ** 2 * QUADRATIC_SQUARED[dimension - 1]);

    expectClose((await get(modal, "result")).modes[0].frequency, 1 / 8, 1e-3);
    expectClose(await evaluate(modal, { type: "integral", of: "u_x^2" }, { mode: 2 }), (0.75 * Math.PI) ** 2, 0.02);
    await expectRows(modal, "fields=abs(u)", (x) => Math.sin((Math.PI * x) / 4), 5e-3);
  });

  test.each(["hierarchical", "serendipity", "estimated", "adapted"])("has the %s sheet in bending", async (name) => {
    // Quadratic cells under a quadratic map hold x² only approximately.
    const tolerance = name === "serendipity" ? 0.01 : 1e-9;
    await expectRows(name, "fields=uy", (x) => -(x ** 2) / 2, tolerance);
    expectClose(await evaluate(name, point("ux", 1.1, 0.3)), 0.33, tolerance);
    expectClose(await evaluate(name, { type: "reaction", on: "xmin", component: "x" }), -0.5, 1e-9);
  });

  test("has a beam, a truss, a twisted section, and a structure whose heat job is gone", async () => {
    await expectRows("beam", "fields=w", (x) => (x < 1 ? (x ** 2 * (3 - x)) / 2 : 2 - x));
    await expectRows("truss", "fields=axialForce", (_x, y) => (y === 0 ? -4 : 5));
    // In an equilateral triangle, the largest stress is half the height.
    expectClose(await evaluate("torsion", point("tau", 1, 0)), Math.sqrt(3) / 2, 1e-9);
    await expectRows("heated", "fields=sxx", (_x, y) => y);
  });

  test("gives files and pictures", async () => {
    const bytes = async (path) =>
      Buffer.from(
        await (await fetch(`${client.url}/v1/jobs/${ids["transient quad"]}/${path}`, { headers })).arrayBuffer(),
      );
    const series = unzipSync(await bytes("result.zip"));
    expect(
      Buffer.from(series["result.pvd"])
        .toString()
        .match(/timestep="[^"]*"/g),
    ).toEqual(['timestep="0.5"', 'timestep="1"']);
    expect(Object.values(series).map(Buffer.from)).toContainEqual(await bytes("result.vtu"));
    // u = 2 (x² + 2y) is 12 at the far corner.
    expect(await get("transient quad", "plot.svg")).toMatch(/>[^<]*\b12\b[^<]*<\/text>/);
  });

  test("has the mesh, on which a stored problem can be solved again", async () => {
    expect(await bodyOf(client.get(`/v1/meshes/${ids.mesh}`))).toMatchObject({ nodes: 6, cells: 3 });
    const again = await bodyOf(client.solve(await get("static uploaded", "problem")));
    expectClose(again.quantities.total, CUBIC_SQUARED[1], 1e-9);
  });

  test("has the failed job with its idempotency key, the sweep, and the list of all jobs", async () => {
    expectRefusal(await client.get(`/v1/jobs/${ids.failed}/result`), 422, "invalid-material");
    const repeated = await client.post("/v1/jobs", await get("failed", "problem"), { "idempotency-key": "failed" });
    expect(repeated.body.id).toBe(ids.failed);

    const { rows } = await bodyOf(client.get(`/v1/sweeps/${ids.sweep}`));
    // T = y/k
    expect(rows).toMatchObject([
      { parameters: { k: 2 }, quantities: { total: expect.closeTo(1 / 2, 9) } },
      { status: "failed", error: { code: "invalid-material" } },
      { parameters: { k: 4 }, quantities: { total: expect.closeTo(1 / 4, 9) } },
    ]);
    const { mesh: _mesh, sweep: _sweep, ...jobs } = ids;
    const listed = (await bodyOf(client.get("/v1/jobs"))).jobs.map(({ id }) => id);
    expect(listed).toEqual(expect.arrayContaining([...Object.values(jobs), ...rows.map(({ jobId }) => jobId)]));
  });
});
