// Reading and making meshes, beside Gmsh.
import { execFile, execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { readMeshFile } from "../../dist/mesh/formats/read.js";
import { DEFAULT_LIMITS } from "../../dist/problem/limits.js";
import { temporaryFolder } from "../processes.mjs";
import { median, printTable, timed, whole, withService } from "./measure.mjs";

const SIZE = 0.0036;
const CUBE =
  'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMax = 0.0164; Mesh.Algorithm3D = 1;\n';
const PLATE = `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1.2, 1}; Disk(2) = {0.6, 0.5, 0, 0.2};
BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;} Mesh.MeshSizeMax = ${SIZE};\n`;
const OUTLINE = {
  outline: {
    polygon: [
      [0, 0],
      [1.2, 0],
      [1.2, 1],
      [0, 1],
    ],
  },
  holes: [{ circle: { center: [0.6, 0.5], radius: 0.2 } }],
};
const FORMATS = [
  ["4.1 text", "-format", "msh41"],
  ["4.1 binary", "-format", "msh41", "-bin"],
  ["2.2 text", "-format", "msh22"],
];

const run = promisify(execFile);
const gmsh = (...args) => execFileSync("gmsh", args, { stdio: "ignore" });

async function medianSeconds(runs, action) {
  const times = [];
  while (times.length < runs) times.push((await timed(action)).seconds);
  return median(times).toFixed(2);
}

async function readingRows(client, folder, runs) {
  const [geometry, original, file] = ["cube.geo", "cube.msh", "copy.msh"].map((name) => join(folder, name));
  writeFileSync(geometry, CUBE);
  gmsh("-3", "-bin", geometry, "-o", original);
  const rows = [];
  for (const [name, ...options] of FORMATS) {
    gmsh(original, "-save", ...options, "-o", file);
    const upload = () => run("curl", ["-sf", "-X", "POST", "-T", file, `${client.url}/v1/meshes`]);
    rows.push({
      "Gmsh file": `${name}, ${whole(JSON.parse((await upload()).stdout).cells)} tetrahedra`,
      "Reading, s": await medianSeconds(runs, () => readMeshFile(readFileSync(file), DEFAULT_LIMITS)),
      "Whole upload, s": await medianSeconds(runs, upload),
      "Gmsh opening it, s": await medianSeconds(runs, () => gmsh(file, "-parse_and_exit")),
    });
  }
  return rows;
}

async function meshingRow(client, folder) {
  const geometry = join(folder, "plate.geo");
  writeFileSync(geometry, PLATE);
  const mesh = { type: "planar", size: SIZE, regions: [OUTLINE] };
  const problem = { physics: "scalar", mesh, materials: [{ diffusion: 1, reaction: 1 }], outputs: { fields: [] } };
  const { stats } = (await client.solve(problem)).body;
  return {
    Outline: `A plate with a hole, ${whole(stats.cells)} triangles`,
    "Ritz, quadratic, s": stats.seconds.mesh.toFixed(2),
    "Gmsh, linear, s": await medianSeconds(1, () => gmsh("-2", "-bin", geometry)),
  };
}

export function measureMeshes({ runs }) {
  const folder = temporaryFolder();
  return withService(async (client) => {
    printTable("Reading meshes", await readingRows(client, folder, runs));
    printTable("Meshing", [await meshingRow(client, folder)]);
  });
}
