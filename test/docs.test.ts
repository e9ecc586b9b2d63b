import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { connect } from "../scripts/client.mjs";
import { cleanUp, startRitz, temporaryFolder } from "../scripts/processes.mjs";
import { expectClose } from "./support/problems.ts";

const root = fileURLToPath(new URL("..", import.meta.url));
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);
const textOf = (page) => readFileSync(join(root, page), "utf8");

function blocksIn(language) {
  const fenced = new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms");
  return pages.flatMap((page) =>
    [...textOf(page).matchAll(fenced)].map(([, code], k) => [`${page}, block ${k + 1}`, code]),
  );
}

let client: ReturnType<typeof connect>;
const folder = temporaryFolder();
beforeAll(async () => {
  client = connect((await startRitz({ RITZ_WORKERS: "1" })).url);
  symlinkSync(join(root, "examples"), join(folder, "examples"));
});
afterAll(cleanUp);

/** Runs commands as written, but against this test's service, and so that an HTTP error fails them. */
async function run(code) {
  const tools = 'curl() { command curl --fail-with-body --noproxy "*" "$@"; }; ritz() { node "$RITZ" "$@"; }';
  const script = `set -eo pipefail; ${tools}\n${code.replaceAll(/(http:\/\/)?localhost:8080/g, client.url)}`;
  const env = { PATH: process.env.PATH, RITZ: join(root, "dist/cli/main.js") };
  return (await promisify(execFile)("bash", ["-c", script], { cwd: folder, env, maxBuffer: 2 ** 28 })).stdout;
}

const commands = blocksIn("sh").filter(([, code]) => /\b(curl|ritz solve) /.test(code));

test.each(commands)("the commands of %s run", async (_, code) => {
  expect(await run(code)).not.toBe("");
});

test("the README's requests give the figures that it states", async () => {
  const [plate, sink] = commands.filter(([place]) => place.startsWith("README"));
  expect(JSON.parse(await run(plate[1])).quantities.edge).toBeCloseTo(18.3, 1);
  // DOLFINx gives a rise of 48.596 on a finer mesh.
  expectClose(Number((await run(sink[1])).split(":")[1]) - 25, 48.596, 2e-3);
});

const PLATE = {
  physics: "heat",
  mesh: { type: "rectangle", max: [0.6, 1], cells: [6, 10], shape: "triangle" },
  materials: [{ conductivity: 52, density: 7800, specificHeat: 460, source: 1e3 }],
  conditions: [{ type: "convection", on: "boundary", coefficient: 10, ambient: 20 }],
};

/** A piece of a problem takes its place in a whole one. */
function completed(piece) {
  if (piece.physics) return piece;
  if (!piece.type) return { ...PLATE, ...piece };
  if (["static", "transient", "modal"].includes(piece.type)) return { ...PLATE, analysis: piece };
  return piece.on ? { ...PLATE, conditions: [...PLATE.conditions, piece] } : { ...PLATE, mesh: piece };
}

const requests = blocksIn("json")
  .map(([place, code]) => [place, JSON.parse(code.startsWith('"') ? `{${code}}` : code)])
  .filter(([, piece]) => !piece.requestId && !piece.errorEstimate);

test.each(requests)("the JSON of %s is solved", async (_, piece) => {
  const { status, body } = await client.solve(completed(piece));
  expect(status, body.detail).toBe(200);
});

const examples = readdirSync(join(root, "examples"), { recursive: true }).filter((path) => path.endsWith(".json"));

/** These files solve examples as they are, and check the answers. Here those need only be accepted. */
const checks = readdirSync(join(root, "test"), { recursive: true })
  .filter((path) => /examples\.test\.ts$/i.test(path))
  .map((path) => textOf(`test/${path}`))
  .join();

test.each(examples)("the service takes the example %s", async (path) => {
  const isSolvedElsewhere = checks.includes(`"${path.replace(".json", "")}`);
  const problem = JSON.parse(textOf(`examples/${path}`));
  if (problem.mesh.id) {
    const file = readFileSync(join(root, "examples", dirname(path), problem.mesh.id));
    problem.mesh.id = (await client.post("/v1/meshes", file)).body.id;
  }
  const { status, body } = await (isSolvedElsewhere ? client.post("/v1/validate", problem) : client.solve(problem));
  expect(status, body.detail).toBe(200);
  expect(body.warnings).toEqual([]);
});

test("the example optimise-fin.mjs finds the classical optimum of a rectangular fin", async () => {
  const script = join(root, "examples/optimise-fin.mjs");
  const { stdout } = await promisify(execFile)(process.execPath, [script, client.url]);
  const [, millimetres, heat] = stdout.match(/([\d.]+) mm sheds ([\d.]+) W\/m\n$/).map(Number);
  // The heat √(2hkt) θ tanh N, with N = L √(2h / kt), is greatest for a given A = L t where sinh 2N = 6N.
  const [N, area, k, h] = [1.419223, 1e-4, 200, 50];
  const thickness = Math.cbrt((2 * h * area ** 2) / (k * N ** 2));
  expectClose(millimetres / 1000, thickness, 1e-5);
  expectClose(heat, Math.sqrt(2 * h * k * thickness) * 80 * Math.tanh(N), 1e-5);
});

const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(pages)("the links of %s lead somewhere", (page) => {
  const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(root, target)) || (anchor && !anchorsOf(textOf(target)).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
