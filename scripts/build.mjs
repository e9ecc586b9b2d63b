// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function modified(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  const inside = stats.isDirectory() ? readdirSync(path).map((name) => modified(join(path, name))) : [];
  return Math.max(stats.mtimeMs, ...inside);
}

const isStale = (target, ...sources) => sources.some((source) => modified(source) > modified(target));

function run(command) {
  try {
    execSync(command, { stdio: ["ignore", 2, 2] });
  } catch {
    process.exit(1);
  }
}

/** Keeps `import.meta.url` at each module's own file, once its code has moved into a folder. */
const ownUrls = (folder) => ({
  name: "own-urls",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      const url = `new URL(${JSON.stringify(relative(folder, path).replaceAll(sep, "/"))}, import.meta.url)`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
    }),
});

/** Node takes longer to find and link hundreds of modules than to run them, so an entry holds its own in a few files. */
const bundleOf = (entry) => ({
  entryPoints: [entry],
  outdir: dirname(entry),
  allowOverwrite: true,
  bundle: true,
  splitting: true,
  chunkNames: "part-[hash]",
  format: "esm",
  platform: "node",
  packages: "external",
  plugins: [ownUrls(dirname(entry))],
});

if (isStale("node_modules/.package-lock.json", "package-lock.json")) run("npm ci --include=dev --ignore-scripts");

if (isStale("dist/kernels.wasm", "src/kernels/assembly", "asconfig.json") || !existsSync("src/kernels/exports.d.ts")) {
  mkdirSync("dist", { recursive: true });
  run("npx asc src/kernels/assembly/index.ts --outFile dist/kernels.wasm --bindings esm");
  // The generated signatures type every kernel call; the generated loader is not used.
  renameSync("dist/kernels.d.ts", "src/kernels/exports.d.ts");
  rmSync("dist/kernels.js");
}

if (isStale("dist/.built", "src", "tsconfig.json", "scripts/build.mjs")) {
  const entries = ["dist/cli/main.js", "dist/jobs/thread/main.js"];
  for (const entry of entries) rmSync(dirname(entry), { recursive: true, force: true });
  // Types are left to `npm run typecheck`: some are generated from this build, and may be stale until it is done.
  run("npx tsc --noCheck");
  const { build } = await import("esbuild");
  for (const entry of entries) await build(bundleOf(entry));
  await build({
    entryPoints: ["viewer.ts", "viewer.css", "index.html", "icon.svg"].map((name) => `src/viewer/${name}`),
    outdir: "dist/viewer",
    loader: { ".html": "copy", ".svg": "copy" },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2023",
  });
  writeFileSync("dist/.built", "");
}
