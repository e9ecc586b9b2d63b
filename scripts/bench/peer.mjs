// Runs DOLFINx, where Debian's packages python3-dolfinx, python3-slepc4py and python3-meshio are installed.
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { CORES } from "../../dist/kernels/cores.js";

export const PYTHON = "/usr/bin/python3";
const SCRIPT = fileURLToPath(new URL("peer.py", import.meta.url));

// One thread a rank, on loopback, with OpenBLAS left to choose its own kernels.
const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
export const PEER_ENVIRONMENT = {
  ...inherited,
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
  ...(process.getuid?.() === 0 && { OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1" }),
};

export const hasPeer = () =>
  spawnSync(PYTHON, ["-c", "import dolfinx, slepc4py"], { env: PEER_ENVIRONMENT }).status === 0;

/** Gives `{whole, solving, megabytes, answer}`. CHOLMOD, its fastest for time stepping, runs on one rank. */
export function runPeer(name, meshFile) {
  const ranks = name === "transient-2d" ? 1 : CORES;
  const args = ["--oversubscribe", "-n", String(ranks), PYTHON, SCRIPT, name, ...(meshFile ? [meshFile] : [])];
  const output = execFileSync("mpirun", args, { env: PEER_ENVIRONMENT, encoding: "utf8", stdio: "pipe" });
  return JSON.parse(output.trim().split("\n").at(-1));
}
