// How time and memory change with the size of a problem and with the threads.
import { shareCores } from "../../dist/kernels/team.js";
import { solve } from "../../dist/solve.js";
import { measure, median, printTable, readProblem, whole } from "./measure.mjs";

function resized(name, cells, more = {}) {
  const { problem } = readProblem(name);
  return { ...problem, mesh: { ...problem.mesh, cells }, ...more };
}

const GROWTH = [
  ["poisson-2d", [632, 632], [2000, 2000]],
  ["poisson-3d", [73, 73, 73], [158, 158, 158]],
  ["elasticity-3d", [45, 9, 9], [100, 20, 20]],
];

export async function measureGrowth() {
  const rows = [];
  for (const [name, ...sizes] of GROWTH) {
    const runs = [];
    for (const cells of sizes) runs.push(await measure(resized(name, cells)));
    const failed = runs.find(({ reply }) => reply.status !== 200);
    if (failed) throw new Error(`${name}: ${failed.reply.body.detail}`);
    const column = (valueFor, format) => {
      const [small, large] = runs.map(valueFor);
      return `${format(small)} → ${format(large)} (×${(large / small).toFixed(1)})`;
    };
    rows.push({
      Problem: name,
      Unknowns: column(({ reply }) => reply.body.stats.dofs, whole),
      Seconds: column(
        ({ seconds }) => seconds,
        (seconds) => seconds.toFixed(2),
      ),
      MB: column(({ megabytes }) => megabytes, whole),
    });
  }
  printTable("Growth", rows);
}

const PARALLEL = [
  ["Assembly, poisson-3d", "assemble", readProblem("poisson-3d").problem],
  ["Assembly, elasticity-3d", "assemble", readProblem("elasticity-3d").problem],
  [
    "Direct solve, 70,227 elastic unknowns",
    "solve",
    resized("elasticity-3d", [40, 8, 8], { solver: { method: "direct" } }),
  ],
  ["Multigrid, poisson-3d", "solve", readProblem("poisson-3d").problem],
];

export function measureThreads({ runs }) {
  const rows = PARALLEL.map(([title, phase, problem]) => {
    const secondsOn = (threads) => {
      shareCores(() => threads);
      return solve(problem).stats.seconds[phase];
    };
    // The counts take turns, so that a change in the machine's pace falls on both.
    const pairs = Array.from({ length: runs }, () => [1, 2].map(secondsOn));
    const [one, two] = [0, 1].map((k) => median(pairs.map((pair) => pair[k])));
    return { Phase: title, "One thread, s": one.toFixed(2), "Two, s": two.toFixed(2), Gain: (one / two).toFixed(2) };
  });
  printTable("Threads", rows);
}
