import { expect, vi } from "vitest";
import { hasRedis, startRedis, startRitz } from "../../scripts/processes.mjs";

/** −k T'' = q with cold ends peaks at q/(8k), which the nodes of any mesh hold exactly. */
export function rod(q = 8, changes = {}) {
  return {
    physics: "heat",
    parameters: { k: 1, q },
    mesh: { type: "interval", max: 1, cells: 4 },
    materials: [{ conductivity: "k", source: "q" }],
    conditions: [{ type: "temperature", on: ["xmin", "xmax"], value: 0 }],
    outputs: { fields: [], quantities: { peak: { type: "point", of: "T", at: [0.5] } } },
    ...changes,
  };
}

/** The same answer from a square, with fields of about 500 bytes a cell. */
export function plate(divisions) {
  return rod(8, {
    mesh: { type: "rectangle", max: [1, 1], cells: [divisions, divisions] },
    outputs: { quantities: { peak: { type: "point", of: "T", at: [0.5, 0.5] } } },
  });
}

/** Jacobi needs about as many iterations as a rod has cells, so this takes time but little memory. */
export function slowRod(q = 8, cells = 8000) {
  const solver = { method: "iterative", preconditioner: "jacobi", tolerance: 1e-6, maxIterations: 1_000_000 };
  return rod(q, { mesh: { type: "interval", max: 1, cells }, element: { order: 1 }, solver });
}

/** It would take minutes, and looks small. */
export const ENDLESS = slowRod(8, 200_000);

export const ROD_FILE = `$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
3
1 0 0 0
2 0.5 0 0
3 1 0 0
$EndNodes
$Elements
2
1 1 2 1 1 1 2
2 1 2 1 1 2 3
$EndElements
`;

export function storedRod(id) {
  return rod(8, { mesh: { type: "stored", id }, conditions: [{ type: "temperature", on: "boundary", value: 0 }] });
}

export const REDIS_IS_MISSING = !hasRedis();
if (REDIS_IS_MISSING) {
  const reason = "redis-server is not installed, so the Redis back end cannot be tested.";
  if (process.env.CI === "true") throw new Error(reason);
  console.warn(reason);
}

export const BACK_ENDS = [
  { name: "one machine", skip: false },
  { name: "Redis", skip: REDIS_IS_MISSING },
];

/** A single `ritz serve` with one worker, on a store of its own. */
export async function startOn(backEnd, settings = {}) {
  const store = backEnd === "Redis" ? { RITZ_REDIS_URL: (await startRedis()).url } : {};
  return startRitz({ RITZ_WORKERS: "1", RITZ_LEASE_SECONDS: "1", ...store, ...settings });
}

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

export async function submit(client, problem, headers?) {
  const { status, body } = await client.post("/v1/jobs", problem, headers);
  expect(status, body.detail).toBe(202);
  return body.id;
}

export const jobOf = async (client, id) => (await client.get(`/v1/jobs/${id}`)).body;

export const reaches = (client, id, state) =>
  eventually(async () => expect(await jobOf(client, id)).toMatchObject(state));

export function expectPeak({ status, body }, peak) {
  expect(status, body.detail).toBe(200);
  expect(body.quantities.peak / peak).toBeCloseTo(1, 4);
}

export function expectRefusal({ status, headers, body }, expectedStatus, code) {
  expect({ status, code: body.code }, body.detail).toEqual({ status: expectedStatus, code });
  expect(headers.get("content-type")).toContain("application/problem+json");
  expect(body).toMatchObject({ status, title: expect.any(String), requestId: expect.any(String) });
  expect(body.errors[0]).toEqual({ pointer: expect.any(String), detail: expect.any(String) });
}

export async function metric(client, name) {
  const line = (await client.get("/metrics")).body.split("\n").find((line) => line.startsWith(`${name} `));
  return Number(line?.slice(name.length));
}
