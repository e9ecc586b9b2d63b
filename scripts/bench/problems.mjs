// Whole requests beside the peer.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { departures } from "../cases.mjs";
import { temporaryFolder } from "../processes.mjs";
import { measure, median, printTable, readProblem, whole } from "./measure.mjs";
import { hasPeer, runPeer } from "./peer.mjs";

export const PROBLEMS = [
  ...["poisson-2d", "poisson-3d", "elasticity-3d", "modal-3d", "transient-2d", "nonlinear-2d"],
  ...["variable-3d", "quadratic-3d", "part-heat", "part-elasticity", "thin-elasticity"],
];

/** The peer takes straight cells, so both get them. */
const STRAIGHT = "Mesh.SecondOrderLinear = 1;";

function meshWithGmsh({ file, scale }) {
  const [source, target] = [
    fileURLToPath(new URL(`../../${file}`, import.meta.url)),
    join(temporaryFolder(), "part.msh"),
  ];
  execFileSync("gmsh", ["-3", "-bin", "-string", STRAIGHT, "-clscale", String(scale), source, "-o", target], {
    stdio: "ignore",
  });
  return target;
}

function check(name, who, faults) {
  for (const fault of faults) console.error(`${name}, ${who}: ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
  return faults.length === 0;
}

function peerColumns(name, spec, peers, seconds) {
  for (const { answer } of peers)
    check(
      name,
      "the peer",
      departures({ expect: [{ ...spec.expect[0], path: "answer" }] }, { status: 200, body: { answer } }),
    );
  const [all, solving, megabytes] = ["whole", "solving", "megabytes"].map((key) =>
    median(peers.map((peer) => peer[key])),
  );
  return {
    "Peer, s": all.toFixed(2),
    "Without meshing, s": solving.toFixed(2),
    Ratio: (seconds / solving).toFixed(2),
    "Peer, MB": whole(megabytes),
  };
}

export async function compareProblems(names, { runs, withPeer }) {
  const usesPeer = withPeer && hasPeer();
  if (withPeer && !usesPeer) console.error("DOLFINx is not installed, so Ritz runs alone.");
  const [totals, phases] = [[], []];
  for (const name of names) {
    const spec = readProblem(name);
    if (spec.geometry && spawnSync("gmsh", ["--version"]).status !== 0) {
      console.error(`${name} is left out: it needs Gmsh.`);
      continue;
    }
    const meshFile = spec.geometry && meshWithGmsh(spec.geometry);
    const [ours, peers] = [[], []];
    for (let run = 0; run < runs; run++) {
      ours.push(await measure(spec.problem, meshFile));
      if (usesPeer) peers.push(runPeer(name, meshFile));
    }
    if (!ours.every(({ reply }) => check(name, "Ritz", departures(spec, reply)))) continue;
    const seconds = median(ours.map((run) => run.seconds));
    const { stats } = ours.find((run) => run.seconds === seconds).reply.body;
    console.error(`${name}: ${seconds.toFixed(2)} s`);
    const own = {
      Problem: name,
      Unknowns: whole(stats.dofs),
      "Ritz, s": seconds.toFixed(2),
      "Ritz, MB": whole(median(ours.map((run) => run.megabytes))),
    };
    totals.push({ ...own, ...(usesPeer && peerColumns(name, spec, peers, seconds)) });
    const times = ["mesh", "setup", "assemble", "solve", "output"].map((phase) => [
      phase,
      (stats.seconds[phase] ?? 0).toFixed(2),
    ]);
    const each = ((1e6 * seconds) / stats.dofs).toFixed(1);
    phases.push({
      Problem: name,
      Solver: stats.solver,
      Iterations: stats.iterations,
      ...Object.fromEntries(times),
      "µs an unknown": each,
    });
  }
  if (totals.length === 0) return;
  printTable(`Whole requests, medians of ${runs}`, totals);
  printTable("Seconds by phase", phases);
}
