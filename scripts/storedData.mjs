// Has a service solve a job of every kind, and zips its data folder for test/jobs/stored.test.ts to open.
//   node scripts/storedData.mjs test/jobs/stored/format1.zip
// Run it once for each stored format, as that is released. A released format's file is never written again.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { connect } from "./client.mjs";
import { cleanUp, startRitz } from "./processes.mjs";

const KEY = "the-key-of-the-stored-data";
const CENTURY_HOURS = "876600";

/** A square and two triangles. The blanks make it large enough to be kept as a file rather than as a record. */
const MESH_FILE = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Comments\n${" ".repeat(2 ** 19)}\n$EndComments
$Nodes\n6\n1 2 1 0\n2 0 0 0\n3 1 1 0\n4 2 0 0\n5 0 1 0\n6 1 0 0\n$EndNodes
$Elements\n3\n1 3 2 1 1 2 6 3 5\n2 2 2 1 1 6 4 1\n3 2 2 1 1 1 3 6\n$EndElements\n`;

const pairs = (...numbers) => numbers.flatMap((x, i) => (i % 2 ? [] : [[x, numbers[i + 1]]]));
const rectangle = { type: "rectangle", max: [2, 1], cells: [3, 2] };
const box = { type: "box", max: [2, 1, 1], cells: [3, 2, 1] };
const planar = { type: "planar", size: 0.7, regions: [{ outline: { polygon: pairs(0, 0, 2, 0, 2, 1, 0, 1) } }] };

/** Each fills 0 < x < 2 and, as far as its dimension goes, 0 < y, z < 1. */
const meshesWith = (id) => [
  ["interval", 1, { type: "interval", max: 2, cells: 3 }],
  [
    "inline",
    1,
    { type: "inline", points: [[2], [0], [0.7], [1.3]], cells: [{ type: "line", nodes: pairs(2, 3, 1, 2, 0, 3) }] },
  ],
  ["quad", 2, rectangle],
  ["triangle", 2, { ...rectangle, shape: "triangle" }],
  ["planar", 2, planar],
  ["uploaded", 2, { type: "stored", id, refine: 1 }],
  ["hexahedron", 3, box],
  ["wedge", 3, { ...box, shape: "wedge" }],
  ["tetrahedron", 3, { ...box, shape: "tetrahedron" }],
  ["extruded", 3, { type: "extrude", base: planar, height: 1, layers: 1 }],
];

const total = (of) => ({ fields: [], quantities: { total: { type: "integral", of } } });

/** The solutions are x³ + 2xy² + 3yz, (1 + t)(x² + 2y + 3z), and sin((2k − 1)πx/4). */
function scalarProblems(spec, dimension) {
  const sumOf = (...terms) => terms.slice(0, dimension).join(" + ");
  const shape = `(${sumOf("x^2", "2*y", "3*z")})`;
  const problem = (order, material, on, value, analysis) => ({
    physics: "scalar",
    mesh: { ...spec, groups: { left: { facets: "near(x, 0)" } } },
    element: { order },
    materials: [{ diffusion: 1, ...material }],
    conditions: [{ type: "dirichlet", on, value }],
    analysis,
    outputs: total("u^2"),
  });
  const inTime = { type: "transient", end: 1, step: 0.5, initial: shape, outputTimes: [0.5] };
  return {
    static: problem(3, { source: `-(${sumOf("6*x", "4*x")})` }, "boundary", sumOf("x^3", "2*x*y^2", "3*y*z")),
    transient: problem(2, { capacity: 1, source: `${shape} - 2*(1 + t)` }, "boundary", `(1 + t)*${shape}`, inTime),
    modal: problem(2, { mass: 1 }, "left", 0, { type: "modal", modes: 2 }),
  };
}

/** ux = xy and uy = −x²/2: pure bending. */
const sheet = (element, mesh) => ({
  physics: "elasticity",
  model: "planeStress",
  mesh,
  element,
  materials: [{ youngsModulus: 1, poissonsRatio: 0 }],
  conditions: [
    { type: "displacement", on: "xmin", value: [0, 0] },
    { type: "traction", on: "xmax", value: ["y", 0] },
  ],
});

/** The same stress, from the temperature T = y of a heat job. */
const heated = (job) => ({
  ...sheet({}, rectangle),
  materials: [{ youngsModulus: 1, poissonsRatio: 0, thermalExpansion: -1, temperatureChange: { job } }],
  conditions: [{ type: "displacement", on: "boundary", value: [0, "-y^2/2"] }],
});

const HEAT = {
  physics: "heat",
  mesh: rectangle,
  materials: [{ conductivity: "k" }],
  parameters: { k: 1 },
  conditions: [
    { type: "temperature", on: "ymin", value: 0 },
    { type: "heatFlux", on: "ymax", value: 1 },
  ],
  outputs: total("T"),
};

const OTHERS = {
  hierarchical: sheet({ family: "hierarchical", order: 3 }, { ...rectangle, shape: "triangle" }),
  serendipity: sheet({ family: "serendipity" }, { ...rectangle, cells: [2, 1], refine: 1, map: ["x*(x + 2)/4", "y"] }),
  estimated: { ...sheet({}, rectangle), outputs: { errorEstimate: true } },
  adapted: { ...sheet({}, { ...rectangle, shape: "triangle" }), analysis: { adapt: {} } },
  beam: {
    physics: "beam",
    mesh: { type: "interval", max: 2, cells: 3 },
    materials: [{ bendingStiffness: 1 }],
    conditions: [
      { type: "support", at: 0, deflection: 0, rotation: 0 },
      { type: "hinge", at: 1 },
      { type: "force", at: 1, value: 3 },
      { type: "support", at: 2, deflection: 0 },
    ],
  },
  truss: {
    physics: "truss",
    mesh: { type: "inline", points: pairs(0, 0, 4, 0, 0, 3), cells: [{ type: "line", nodes: pairs(0, 1, 2, 1) }] },
    materials: [{ axialStiffness: 1000 }],
    conditions: [
      ...pairs(0, 0, 0, 3).map((at) => ({ type: "displacement", at, value: [0, 0] })),
      { type: "force", at: [4, 0], value: [0, -3] },
    ],
  },
  torsion: {
    physics: "torsion",
    mesh: { type: "planar", size: 1, regions: [{ outline: { polygon: pairs(0, 0, 2, 0, 1, "sqrt(3)") } }] },
    element: { order: 3 },
    materials: [{ shearModulus: 1 }],
  },
};

/** Gives the ids of what it stored, by name. */
async function fill(client) {
  async function post(path, content, headers) {
    const { status, body } = await client.post(path, content, headers);
    if (status >= 300) throw new Error(body.detail);
    return body.id ?? body.jobId;
  }
  const ids = { mesh: await post("/v1/meshes", MESH_FILE) };
  for (const [name, dimension, mesh] of meshesWith(ids.mesh)) {
    for (const [type, problem] of Object.entries(scalarProblems(mesh, dimension))) {
      ids[`${type} ${name}`] = await post("/v1/solve", problem);
    }
  }
  for (const [name, problem] of Object.entries(OTHERS)) ids[name] = await post("/v1/solve", problem);
  const heat = await post("/v1/solve", HEAT);
  ids.heated = await post("/v1/solve", heated(heat));
  await client.delete(`/v1/jobs/${heat}`);
  ids.failed = await post("/v1/jobs", { ...HEAT, parameters: { k: -1 } }, { "idempotency-key": "failed" });
  await client.result(ids.failed);
  ids.sweep = await post("/v1/sweeps?wait=60", { problem: HEAT, parameters: { k: [2, -1, 4] } });
  return ids;
}

const [target] = process.argv.slice(2);
if (!target) throw new Error("Name the zip file to write.");
try {
  const ritz = await startRitz({ RITZ_WORKERS: "1", RITZ_API_KEYS: KEY, RITZ_RETENTION_HOURS: CENTURY_HOURS });
  const ids = await fill(connect(ritz.url, { authorization: `Bearer ${KEY}` }));
  await ritz.stop();
  const folder = ritz.settings.RITZ_DATA_DIR;
  // lmdb's lock file belongs to one machine, and is made anew.
  const files = readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile() && !name.endsWith("lock.mdb"))
    .map((name) => [name, readFileSync(join(folder, name))]);
  const index = Buffer.from(JSON.stringify({ key: KEY, ids }));
  writeFileSync(target, zipSync({ ...Object.fromEntries(files), "index.json": index }, { level: 9 }));
} finally {
  await cleanUp();
}
