import { meshLoader } from "./mesh/formats/loader.ts";
import { DEFAULT_LIMITS } from "./problem/limits.ts";
import type { ProblemInput as Problem } from "./problem/schema/problem.ts";
import type { Result } from "./problem/schema/result.ts";
import { solve as solveIn } from "./solve.ts";

export { ProblemError } from "./problem/errors.ts";
export type { Problem, Result };

/**
 * Solves a problem on the calling thread, and gives what the service would. A fault in it is a `ProblemError`.
 * `meshes` holds the content of a mesh file under the `id` that a `stored` mesh names.
 */
export function solve(problem: Problem, { meshes = {} }: { meshes?: Record<string, Uint8Array> } = {}): Result {
  return solveIn(problem, { loadMesh: meshLoader(new Map(Object.entries(meshes)), DEFAULT_LIMITS) });
}
