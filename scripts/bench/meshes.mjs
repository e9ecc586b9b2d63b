// Reading and making meshes, beside Gmsh.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "../processes.mjs";
import { curl, median, printTable, timed, whole, withService } from "./measure.mjs";

const SIZE = 0.0036;
/** Of cells, for about an eighth of a million tetrahedra and a million. */
const CUBE_SIZES = [0.033, 0.0164];
const cube = (size) =>
  `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMax = ${size}; Mesh.Algorithm3D = 1;\n`;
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

const gmsh = (...args) => execFileSync("gmsh", args, { stdio: "ignore" });

/** The first upload finds no code compiled and no memory touched; the last is the third. Gmsh runs between services. */
async function timeReading(file) {
  const send = (url) => timed(() => curl("-X", "POST", "-T", file, `${url}/v1/meshes`));
  const measured = await withService(async ({ url }, peakMegabytes) => {
    const idle = peakMegabytes();
    const { outcome, seconds: first } = await send(url);
    const added = peakMegabytes() - idle;
    await send(url);
    return { cells: JSON.parse(outcome).cells, first, added, later: (await send(url)).seconds };
  });
  return { ...measured, gmsh: (await timed(() => gmsh(file, "-parse_and_exit"))).seconds };
}

async function readingRows(folder, size, runs) {
  const [geometry, original, file] = ["cube.geo", "cube.msh", "copy.msh"].map((name) => join(folder, name));
  writeFileSync(geometry, cube(size));
  gmsh("-3", "-bin", geometry, "-o", original);
  const rows = [];
  for (const [name, ...options] of FORMATS) {
    gmsh(original, "-save", ...options, "-o", file);
    const readings = [];
    while (readings.length < runs) readings.push(await timeReading(file));
    const middle = (key) => median(readings.map((reading) => reading[key]));
    rows.push({
      "Gmsh file": name,
      Tetrahedra: whole(middle("cells")),
      "First upload, s": middle("first").toFixed(2),
      "Third, s": middle("later").toFixed(2),
      "MB added": whole(middle("added")),
      "Gmsh opening it, s": middle("gmsh").toFixed(2),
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
    "Gmsh, linear, s": (await timed(() => gmsh("-2", "-bin", geometry))).seconds.toFixed(2),
  };
}

export async function measureMeshes({ runs }) {
  const folder = temporaryFolder();
  const rows = [];
  for (const size of CUBE_SIZES) rows.push(...(await readingRows(folder, size, runs)));
  printTable("Reading meshes", rows);
  await withService(async (client) => printTable("Meshing", [await meshingRow(client, folder)]));
}
