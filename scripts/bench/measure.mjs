import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { connect } from "../client.mjs";
import { startRitz } from "../processes.mjs";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const readProblem = (name) =>
  JSON.parse(readFileSync(new URL(`problems/${name}.json`, import.meta.url), "utf8"));

export async function timed(action) {
  const start = performance.now();
  const outcome = await action();
  return { outcome, seconds: (performance.now() - start) / 1000 };
}

/** A client in a process of its own, so that moving a large body does not hold up this one's clocks. */
export const curl = async (...args) => (await promisify(execFile)("curl", ["-sf", ...args])).stdout;

/** The most that a process has had resident, in MB. Linux only. */
function peakMegabytes(pid) {
  if (process.platform !== "linux") return Number.NaN;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
}

/** Gives `use` a client of a new service with default settings and a gauge of its peak memory, which is also returned. */
export async function withService(use) {
  const service = await startRitz();
  const peak = () => peakMegabytes(service.pid);
  try {
    return { ...(await use(connect(service.url), peak)), megabytes: peak() };
  } finally {
    await service.stop();
  }
}

/** One request to a new service, after the same on a tiny mesh, as the peer has it. */
export function measure(problem, meshFile) {
  return withService(async (client) => {
    const { mesh } = problem;
    if (meshFile) mesh.id = (await client.post("/v1/meshes", readFileSync(meshFile))).body.id;
    else await client.solve({ ...problem, mesh: { ...mesh, cells: mesh.cells.map(() => 3) } });
    const { outcome, seconds } = await timed(() => client.solve(problem));
    return { reply: outcome, seconds };
  });
}

export function printTable(title, rows) {
  const columns = Object.keys(rows[0]);
  const lines = [columns, columns.map(() => "---"), ...rows.map((row) => columns.map((column) => row[column]))];
  console.log(`\n${title}\n\n${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
}

export const whole = (value) => Math.round(value).toLocaleString("en-US");
