import { afterAll, beforeAll, expect, it } from "vitest";
import { connect } from "../../scripts/client.mjs";
import { cleanUp } from "../../scripts/processes.mjs";
import { STRING } from "../support/jobs.ts";
import { expectClose, point, unitMesh } from "../support/problems.ts";
import { startOn } from "./fixtures.ts";

let url = "";
beforeAll(async () => ({ url } = await startOn("one machine")));
afterAll(cleanUp);

it("serves each file and picture of a job, and explains a bad query", async () => {
  const { jobId } = (await connect(url).post("/v1/solve", STRING)).body;
  const get = (path) => fetch(`${url}/v1/jobs/${jobId}/${path}`);
  for (const [path, type, start] of [
    ["result.vtu?mode=2", "application/octet-stream", "<?xml"],
    ["result.zip", "application/zip", "PK"],
    ["result.csv?table=modes", "text/csv", "mode,eigenvalue"],
    ["plot.png?mode=3&mesh=true&width=400", "image/png", "\x89PNG"],
    ["plot.svg?field=u", "image/svg+xml", "<svg"],
  ]) {
    const reply = await get(path);
    expect(reply.headers.get("content-type")).toContain(type);
    expect(Buffer.from(await reply.arrayBuffer()).toString("latin1", 0, start.length)).toBe(start);
  }
  for (const [query, status, message] of [
    ["mode=4", 422, /from 1 to 3/],
    ["field=v", 422, /no field "v"/],
    ["mode=two", 400, /"mode"/],
    ["deform=much", 400, /"deform"/],
  ]) {
    const reply = await get(`plot.png?${query}`);
    expect([reply.status, (await reply.json()).detail]).toEqual([status, expect.stringMatching(message)]);
  }
});

it("finds thermal stress in two requests, and still knows it once the heat job is deleted", async () => {
  const client = connect(url);
  const mesh = unitMesh("quad", 2);
  const warm = await client.post("/v1/solve", {
    physics: "heat",
    mesh,
    materials: [{ conductivity: 1 }],
    conditions: [{ type: "temperature", on: "xmin", value: 70 }],
  });
  const temperatureChange = { job: warm.body.jobId, reference: 20 };
  const held = await client.post("/v1/solve", {
    physics: "elasticity",
    model: "planeStress",
    mesh,
    materials: [{ youngsModulus: 2e11, poissonsRatio: 0.3, thermalExpansion: 1e-5, temperatureChange }],
    conditions: [{ type: "roller", on: ["xmin", "xmax", "ymin"] }],
  });
  expect((await client.delete(`/v1/jobs/${warm.body.jobId}`)).status).toBeLessThan(300);
  const { body } = await client.post(`/v1/jobs/${held.body.jobId}/evaluate`, {
    quantities: { stress: point("sxx", 0.3, 0.6) },
  });
  expectClose(body.quantities.stress, -2e11 * 1e-5 * 50, 1e-9);
});
