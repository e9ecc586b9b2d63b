// Small requests, and probes beside a large one.
import { request } from "node:http";
import { devNull } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { curl, median, printTable, readProblem, timed, whole, withService } from "./measure.mjs";

/** The engine compiles as it goes, so the pace depends on how many requests came before. */
const WARM_UPS = [20, 1000];
const REQUESTS = 200;

function poissonWithFields(cells) {
  const { outputs, ...problem } = readProblem("poisson-2d").problem;
  return { ...problem, mesh: { ...problem.mesh, cells: [cells, cells] } };
}

/** Ends with the last byte of the reply, which is dropped, so that no work of this process is on the clock. */
function exchange(url, body) {
  return new Promise((resolve, reject) => {
    const onReply = (reply) =>
      reply.statusCode === 200 ? reply.on("end", resolve).resume() : reject(new Error(`${url}: ${reply.statusCode}`));
    request(url, { method: body ? "POST" : "GET" }, onReply)
      .on("error", reject)
      .end(body);
  });
}

async function smallRequests({ url }, count) {
  const body = JSON.stringify(poissonWithFields(31));
  const times = [];
  while (times.length < count) times.push((await timed(() => exchange(`${url}/v1/solve`, body))).seconds);
  return times;
}

async function probesDuring({ url }, problem) {
  let isRunning = true;
  const job = curl(`${url}/v1/solve`, "-d", JSON.stringify(problem), "-o", devNull).finally(() => {
    isRunning = false;
  });
  const times = [];
  for (; isRunning; await sleep(10)) times.push((await timed(() => exchange(`${url}/healthz`))).seconds);
  await job;
  return times;
}

export async function measureLatency({ runs }) {
  const services = [];
  while (services.length < runs) {
    const measured = await withService(async (client) => ({
      small: await smallRequests(client, Math.max(...WARM_UPS) + REQUESTS),
      probes: await probesDuring(client, poissonWithFields(499)),
    }));
    services.push(measured);
  }
  const row = (title, timesOf) => {
    const times = services.map(timesOf).map((seconds) => seconds.map((time) => 1000 * time));
    return {
      Request: title,
      "Median, ms": median(times.flat()).toFixed(1),
      "By service": times.map((own) => median(own).toFixed(1)).join(", "),
      "Slowest, ms": Math.max(...times.flat()).toFixed(1),
    };
  };
  printTable("Small requests", [
    ...WARM_UPS.map((count) =>
      row(`\`POST /v1/solve\`, 1,024 unknowns with fields, after ${whole(count)} like it`, ({ small }) =>
        small.slice(count, count + REQUESTS),
      ),
    ),
    row("`/healthz` beside a result of 1.25 million field values", ({ probes }) => probes),
  ]);
}
