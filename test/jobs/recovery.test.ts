import { readdirSync } from "node:fs";
import { afterEach, describe, expect, test } from "vitest";
import { connect } from "../../scripts/client.mjs";
import { cleanUp, startRedis, startRitz } from "../../scripts/processes.mjs";
import {
  BACK_ENDS,
  ENDLESS,
  eventually,
  expectPeak,
  expectRefusal,
  jobOf,
  plate,
  REDIS_IS_MISSING,
  ROD_FILE,
  reaches,
  rod,
  slowRod,
  startOn,
  storedRod,
  submit,
} from "../server/fixtures.ts";

afterEach(cleanUp);

async function restart(server, signal) {
  const exitCode = await server.stop(signal);
  const next = await startRitz(server.settings);
  return [next, connect(next.url), exitCode];
}

describe.for(BACK_ENDS)("on $name", ({ name, skip }) => {
  test("kill -9 loses nothing, and a job that is never done stops being tried", { skip }, async () => {
    let server = await startOn(name, { RITZ_MAX_ATTEMPTS: "2", RITZ_SMALL_JOB_SECONDS: "60" });
    let client = connect(server.url);
    const finished = await client.solve(plate(45));
    const mesh = (await client.post("/v1/meshes", ROD_FILE)).body.id;
    const key = { "idempotency-key": "once" };
    const poison = await submit(client, ENDLESS);
    const running = await submit(client, slowRod(16), key);
    const queued = await submit(client, storedRod(mesh));
    await reaches(client, running, { status: "running" });

    for (const attempts of [1, 2]) {
      await reaches(client, poison, { status: "running", attempts });
      [server, client] = await restart(server, "SIGKILL");
    }

    expectRefusal(await client.result(poison), 500, "worker-lost");
    expectPeak(await client.result(running), 2);
    expectPeak(await client.result(queued), 1);
    expect((await jobOf(client, running)).attempts).toBeGreaterThan(1);
    expect((await client.result(finished.body.jobId)).body).toEqual(finished.body);
    expect(await submit(client, slowRod(16), key)).toBe(running);
  });

  test("SIGTERM finishes what it can and puts the rest back", { skip }, async () => {
    const server = await startOn(name, { RITZ_DRAIN_SECONDS: "1", RITZ_SMALL_JOB_SECONDS: "60" });
    const client = connect(server.url);
    const [quick, endless] = [slowRod(8, 6000), ENDLESS].map((problem) => client.post("/v1/solve", problem));
    await eventually(async () => {
      const { jobs } = (await client.get("/v1/jobs")).body;
      expect(jobs.filter((job) => job.attempts === 1)).toHaveLength(2);
    });
    const restarted = restart(server, "SIGTERM");
    await eventually(async () => expectRefusal(await client.get("/readyz"), 503, "unavailable"));
    expectRefusal(await client.post("/v1/jobs", rod()), 503, "unavailable");
    const [, next, exitCode] = await restarted;
    expect(exitCode).toBe(0);
    const first = await quick;
    expectPeak(first.status === 202 ? await next.result(first.body.id) : first, 1);
    expect(await endless).toMatchObject({ status: 202, body: { status: "queued", attempts: 0 } });
    await reaches(next, (await endless).body.id, { status: "running", attempts: 1 });
  });

  test("a job is stopped at its limits, and everything expires", { skip }, async () => {
    const server = await startOn(name, {
      RITZ_RETENTION_HOURS: "0.0002",
      RITZ_MAX_JOB_SECONDS: "1",
      RITZ_MAX_MEMORY_BYTES: "2e8",
    });
    const client = connect(server.url);
    const paths = [
      (await client.post("/v1/jobs", JSON.stringify(rod()).padEnd(1e6))).headers.get("location"),
      (await client.post("/v1/meshes", ROD_FILE)).headers.get("location"),
      (await client.post("/v1/sweeps", { problem: rod(), parameters: { q: [1, 2] } })).headers.get("location"),
    ];
    expect((await client.solve(plate(1000))).body).toMatchObject({
      status: 422,
      detail: expect.stringMatching(/memory/),
    });
    expect((await client.solve(ENDLESS)).body).toMatchObject({
      status: 422,
      detail: expect.stringMatching(/1 seconds/),
    });
    for (const path of paths) await eventually(async () => expectRefusal(await client.get(path), 404, "not-found"));
    await eventually(async () => expect((await client.get("/v1/jobs")).body.jobs).toEqual([]));
    const files = readdirSync(server.settings.RITZ_DATA_DIR, { recursive: true });
    expect(files.filter((path) => /[0-9a-f]{40}/.test(path))).toEqual([]);
  });
});

test("killing a worker and then Redis loses nothing", { skip: REDIS_IS_MISSING }, async () => {
  const redis = await startRedis();
  const shared = { RITZ_REDIS_URL: redis.url, RITZ_LEASE_SECONDS: "1", RITZ_WORKERS: "1" };
  const [server, doomed] = await Promise.all([
    startRitz({ ...shared, RITZ_WORKERS: "0" }),
    startRitz(shared, "worker"),
  ]);
  const client = connect(server.url);
  const loads = [8, 16, 24];
  const ids = [];
  for (const q of loads) ids.push(await submit(client, slowRod(q)));
  await reaches(client, ids[0], { status: "running" });
  await doomed.stop("SIGKILL");
  const waiting = client.post("/v1/solve", slowRod(40));

  await startRitz(shared, "worker");
  await reaches(client, ids[2], { attempts: 1 });
  await redis.stop("SIGKILL");
  expectRefusal(await client.post("/v1/jobs", rod()), 503, "unavailable");
  expectRefusal(await client.get("/readyz"), 503, "unavailable");
  expect((await client.get("/healthz")).status).toBe(200);
  await redis.restart();

  expectPeak(await waiting, 5);
  for (const [i, q] of loads.entries()) expectPeak(await client.result(ids[i]), q / 8);
  expect((await jobOf(client, ids[0])).attempts).toBeGreaterThan(1);
});
