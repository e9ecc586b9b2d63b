// scripts/checkPackage.mjs compiles and runs this against the installed package.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { type Problem, ProblemError, type Result, solve } from "ritz-fem";
import { createClient, type Schemas } from "ritz-fem/client";

/** −T'' = 8 with cold ends peaks at 1. */
const rod: Problem = {
  physics: "heat",
  mesh: { type: "interval", max: 1, cells: 4 },
  materials: [{ conductivity: 1, source: 8 }],
  conditions: [{ type: "temperature", on: "boundary", value: 0 }],
  outputs: { quantities: { peak: { type: "point", of: "T", at: 0.5 } } },
};

const local: Result = solve(rod);
assert.ok(Math.abs(local.quantities.peak - 1) < 1e-9);

// @ts-expect-error Heat has no such key.
assert.throws(() => solve({ ...rod, physics: "heat", materials: [{ youngsModulus: 1 }] }), ProblemError);

const client = createClient({ url: process.argv[2] });
const { data } = await client.POST("/v1/solve", { body: rod });
assert.ok(data && "quantities" in data);
const remote: Schemas["Result"] = data;
assert.deepEqual(remote.quantities, local.quantities);

// @ts-expect-error There is no such route.
assert.equal((await client.GET("/v1/nothing")).response.status, 404);

assert.ok(createRequire(import.meta.url)("ritz-fem/problem.schema.json").$schema);
