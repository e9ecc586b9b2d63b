import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { z } from "zod";
import { connect } from "../../scripts/client.mjs";
import { cleanUp, startRitz } from "../../scripts/processes.mjs";
import { Problem } from "../../src/problem/schema/problem.ts";
import { Result } from "../../src/problem/schema/result.ts";

// For a longer search: GENERATED_PROBLEMS=20000 GENERATED_SEED=2 npx vitest run generatedProblems
const COUNT = Number(process.env.GENERATED_PROBLEMS ?? 60);
const MOST_TRIES = 8;
const SEED = Number(process.env.GENERATED_SEED ?? 1);

const ROOT = z.toJSONSchema(Problem, { io: "input", unrepresentable: "any" });
const GENERATED_MESHES = ["interval", "rectangle", "box"];
const DIMENSION_OF = { beam: 1, truss: 1, torsion: 2 };
const ODD_NUMBERS = [0, -1, -0.5, 1e-300, 1e300, -1e300, 1e-17, 1e17, 1.7e308, 5e-324, 2 ** 31, 0.1];
const ODD_TEXTS = [
  "",
  "1/0",
  "0/0",
  "log(x)",
  "1/x",
  "sqrt(-1)",
  "exp(1000*x)",
  "x - 0.5",
  "1 +",
  "t",
  "nx",
  "constructor",
];
const EXPRESSIONS = ["1 + x", "2 + sin(pi*x)", "if(x < 0.5, 1, 10)"];
/** Keys that are nearly always wanted; a problem with all the others too would seldom be valid. */
const USUAL_KEYS =
  /^(on|of|value|max|cells|conditions|outputs|quantities|conductivity|diffusion|source|youngsModulus|poissonsRatio|bendingStiffness|axialStiffness|shearModulus|density|specificHeat|capacity|massPerLength|analysis|step)$/;

/** Follows the schema, so that whatever is added to it is tried too. Most choices are sensible, and a few are not. */
class Generator {
  private dimension;

  constructor(private readonly random: () => number) {
    this.dimension = this.pick([1, 2, 2, 3]);
  }

  generate(schema, key = "") {
    if (schema.$ref) return this.generate(ROOT.$defs[schema.$ref.split("/").at(-1)], key);
    if (schema.allOf) return this.generate(schema.allOf[0], key);
    if (key === "physics" && this.chance(0.95)) this.dimension = DIMENSION_OF[schema.const] ?? this.dimension;
    if ("const" in schema) return schema.const;
    if (schema.enum) return this.pick(schema.enum);
    const options = schema.oneOf ?? schema.anyOf;
    if (options) return this.generate(this.option(options, key), key);
    const type = Array.isArray(schema.type) ? this.option(schema.type, key) : schema.type;
    if (type === "object") return this.object(schema, key);
    if (type === "array") return this.array(schema, key);
    if (type === "string") return this.text(key);
    if (type === "boolean") return this.chance(0.5);
    return type === "null" ? null : this.number(schema, key);
  }

  private chance = (probability) => this.random() < probability;
  private pick = (choices) => choices[Math.floor(this.random() * choices.length)];

  private option(options, key) {
    if (this.chance(0.03)) return this.pick(options);
    if (key === "mesh")
      return options.find((option) => option.$ref?.toLowerCase().includes(GENERATED_MESHES[this.dimension - 1]));
    if (key === "of" || (/^(value|source|coefficient|diffusion|conductivity)$/.test(key) && this.chance(0.3))) {
      return options.find((option) => option === "string") ?? this.pick(options);
    }
    return options[0].anyOf || options[0].$ref?.endsWith("Value") || /number|string/.test(options[0].type ?? options[0])
      ? options[0]
      : this.pick(options);
  }

  private object({ properties, required = [], additionalProperties }, parentKey) {
    if (!properties)
      return Object.fromEntries(["a", "b"].map((name) => [name, this.generate(additionalProperties, parentKey)]));
    const isUsual = (key) => USUAL_KEYS.test(key) && !(key === "on" && /materials|quantities/.test(parentKey));
    const isWanted = (key) =>
      required.includes(key) || this.chance(isUsual(key) ? 0.97 : properties[key].enum ? 0.4 : 0.15);
    const keys = Object.keys(properties).filter(isWanted);
    return Object.fromEntries(keys.map((key) => [key, this.generate(properties[key], key)]));
  }

  private array({ items, prefixItems, minItems = 0, maxItems = 4 }, key) {
    if (key === "map")
      return ["x", "y", "z"].slice(0, this.dimension).map((name) => this.text(key).replaceAll(/\bx\b/g, name));
    if (prefixItems) return prefixItems.map((item) => this.generate(item, key));
    const usual = maxItems === 3 ? this.dimension : /materials|on$/.test(key) ? 1 : this.pick([1, 2, 3]);
    const length = Math.max(minItems, Math.min(maxItems, this.chance(0.03) ? this.pick([0, 1, 2, 3, 4]) : usual));
    return Array.from({ length }, () => this.generate(items, key));
  }

  private text(key) {
    if (this.chance(0.05)) return this.pick(ODD_TEXTS);
    if (key === "on" || key === "with") return this.pick(["xmin", "xmin", "xmax", "xmax", "boundary", "domain"]);
    if (key === "of" || key === "fields") return this.pick(["x", "$", "$", "$^2", "$_x"]);
    if (key === "map") return this.pick(["x + 0.1*x^2", "-x", "1e-9*x", "1e9 + x"]);
    if (key === "type") return this.pick(["line", "triangle", "quad", "tetra"]);
    return /cells|facets|nodes/.test(key) ? "x < 0.6" : this.pick(EXPRESSIONS);
  }

  private number({ type, minimum = -Infinity, maximum = Infinity, exclusiveMaximum }, key) {
    if (exclusiveMaximum === 1) return this.pick([1e-300, 1e-14, 1e-8, 1e-3, 0.9]);
    const usual = {
      min: [0, -1],
      max: [1, 2],
      at: [0, 0.3, 1],
      cells: [1, 2, 3, 5],
      poissonsRatio: [0, 0.3],
      refine: [0, 1],
    }[key];
    const value = this.pick(this.chance(0.04) ? ODD_NUMBERS : (usual ?? [0.5, 1, 1, 2, 3]));
    return Math.max(minimum, Math.min(maximum, type === "integer" ? Math.round(value) : value));
  }
}

const UNKNOWN_OF = { heat: "T", scalar: "u", beam: "w", torsion: "tau" };

function generateProblem(draws) {
  const problem = new Generator(() => draws.next().value / 2 ** 30).generate(ROOT);
  return JSON.parse(JSON.stringify(problem).replace(/"\$(?!schema)/g, `"${UNKNOWN_OF[problem.physics] ?? "ux"}`));
}

/** Drops the smallest part around a fault that the schema can do without, so that the next try gets further. */
function without(problem, pointer) {
  const path = pointer.split("/").slice(1);
  for (let depth = path.length - 1; depth >= 0; depth--) {
    const smaller = structuredClone(problem);
    const parent = path.slice(0, depth).reduce((part, key) => part?.[key], smaller);
    if (parent?.[path[depth]] === undefined) continue;
    if (Array.isArray(parent)) parent.splice(path[depth], 1);
    else delete parent[path[depth]];
    if (Problem.safeParse(smaller).success) return smaller;
  }
  return undefined;
}

afterAll(cleanUp);

test("no problem from the schema gives a 500, a hang or a NaN", { timeout: 60_000 + 2000 * COUNT }, async () => {
  const small = {
    RITZ_MAX_UNKNOWNS: "5000",
    RITZ_MAX_CELLS: "5000",
    RITZ_MAX_STEPS: "500",
    RITZ_MAX_JOB_SECONDS: "20",
  };
  const server = await startRitz({ RITZ_WORKERS: "1", ...small });
  const client = connect(server.url);
  const faults = [];
  let solved = 0;
  for (const draws of fc.sample(fc.infiniteStream(fc.noBias(fc.nat(2 ** 30 - 1))), { seed: SEED, numRuns: COUNT })) {
    let problem = generateProblem(draws);
    for (let tries = 0; problem && tries < MOST_TRIES; tries++) {
      const { status, body } = await client.solve(problem);
      // JSON has no NaN: it would show as a null, which the result's schema refuses, or as a body that cannot be parsed.
      const isSound =
        status === 200 ? Result.safeParse(body).success : status === 422 && !body.detail.includes("was stopped");
      const cause = server.output.findLast((line) => line.includes('"stack"') && line.includes(body.jobId));
      if (!isSound)
        faults.push(`${status} ${cause ? JSON.parse(cause).err.stack : body.detail} from ${JSON.stringify(problem)}`);
      if (status === 200) solved++;
      problem = status === 422 && without(problem, body.errors[0].pointer);
    }
  }
  expect(faults).toEqual([]);
  expect(solved / COUNT, "the share that reaches the solver").toBeGreaterThan(0.1);
});
