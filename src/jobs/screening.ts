import { ProblemError, pointerTo, quote, suggest } from "../problem/errors.ts";
import { parseJson } from "../problem/json.ts";
import { checkLimit } from "../problem/limits.ts";
import { parseWith } from "../problem/parse.ts";
import { Problem } from "../problem/schema/problem.ts";
import type { Value } from "../problem/schema/value.ts";
import type { Lane } from "./backend/types.ts";
import { SweepRequest } from "./schema.ts";
import type { AllLimits } from "./settings.ts";

/** A rough size, in nodes times solves. With a stored mesh, it is the factor on that mesh's nodes. */
export interface Weight {
  work: number;
  meshId?: string;
}

const MOST_SMALL_WORK = 100_000;
const SOLVES_UNLESS_STATIC = 20;

export function laneFor(work: number): Lane {
  return work > MOST_SMALL_WORK ? "large" : "small";
}

export const readProblem = (body: Uint8Array, limits: AllLimits): Problem =>
  parseWith(Problem, parseJson(body, limits));

/** A guess that is too low costs one short trial run. */
export function weigh({ mesh, element, analysis }: Problem): Weight {
  const solves = (analysis?.type ?? "static") === "static" ? 1 : SOLVES_UNLESS_STATIC;
  const refinement = 2 ** (mesh.refine ?? 0);
  if (mesh.type === "rectangle" || mesh.type === "box") {
    const along = mesh.cells.map((cells) => (Number(cells) || 1) * refinement * (element?.order ?? 2));
    return { work: along.reduce((product, nodes) => product * nodes, solves) };
  }
  const work = solves * refinement ** 2;
  if (mesh.type === "stored") return { work, meshId: mesh.id };
  return { work: mesh.type === "inline" ? work * mesh.points.length : work };
}

/** Checks a sweep, and gives its grid. */
export function screenSweep(body: Uint8Array, limits: AllLimits): SweepRequest["parameters"] {
  const { problem, parameters } = parseWith(SweepRequest, parseJson(body, limits));
  const points = Object.values(parameters).reduce((product, values) => product * values.length, 1);
  checkLimit(points, Math.min(limits.sweepPoints, limits.openJobs), "points", "/parameters", "Split the sweep.");
  const longest = (values: Value[]) => values.reduce<number>((most, value) => Math.max(most, `${value}`.length), 0);
  const width = Object.entries(parameters).reduce((sum, [name, values]) => sum + name.length + longest(values), 0);
  const shorten = "Define what does not vary in the problem itself.";
  checkLimit(width, limits.expressionLength, "characters for the parameters of one point", "/parameters", shorten);
  checkParameterNames(problem, Object.keys(parameters));
  return parameters;
}

/** Refuses to set a parameter that the problem neither declares nor uses, since a misspelt name would change nothing. */
export function checkParameterNames(problem: Problem, names: string[]): void {
  const declared = Object.keys(problem.parameters ?? {});
  const known = addNamesIn(problem, new Set(declared));
  for (const name of names) {
    const pointer = pointerTo("/parameters", name);
    if (known.has(name)) continue;
    const cure = `Name it in an expression. ${declared.length > 0 ? suggest(name, declared) : ""}`.trim();
    throw new ProblemError("invalid-problem", pointer, `The problem does not use a parameter ${quote(name)}. ${cure}`);
  }
}

function addNamesIn(value: unknown, names: Set<string>): Set<string> {
  if (typeof value === "string") for (const name of value.split(/[^\p{L}\p{N}_]+/u)) names.add(name);
  else if (typeof value === "object" && value !== null)
    for (const entry of Object.values(value)) addNamesIn(entry, names);
  return names;
}
