import { planAccuracy, withAdaptDefaults } from "./adapt/plan.ts";
import { studyAccuracy, withErrors } from "./adapt/study.ts";
import { planAnalysis } from "./analysis/registry.ts";
import type { Context } from "./context.ts";
import { Arena } from "./kernels/arena.ts";
import { type JobOutput, Report } from "./output/report.ts";
import type { Model } from "./physics/model.ts";
import { estimateMemory } from "./physics/size.ts";
import { prepare, sizeOfSpace } from "./prepare.ts";
import { DEFAULT_LIMITS } from "./problem/limits.ts";
import { Monitor } from "./problem/monitor.ts";
import { parseWith } from "./problem/parse.ts";
import { wantsEstimate } from "./problem/schema/accuracy.ts";
import { Problem, type ProblemInput } from "./problem/schema/problem.ts";
import type { Estimate, Result } from "./problem/schema/result.ts";

const discard = () => undefined;

export const STANDALONE: Context = {
  limits: DEFAULT_LIMITS,
  loadMesh: discard,
  loadArchive: discard,
  progress: discard,
};

/** Makes the checks of the analysis and the outputs that need no solve. */
function checkRequest(model: Model, { limits }: Context): void {
  using scratch = new Arena();
  new Report(model, planAnalysis(model, limits), { result: discard, archive: discard }, limits, scratch);
}

/** The whole pipeline: mesh, model, analysis, outputs. A study of the accuracy comes first, and may choose the mesh. */
export function solveJob(problem: Problem, context: Context, output: JobOutput): void {
  using arena = new Arena();
  const monitor = new Monitor((event) => context.progress(event));
  const study = wantsEstimate(problem) ? studyAccuracy(problem, context, monitor, checkRequest, arena) : undefined;
  const model = prepare(study?.problem ?? problem, context, arena, study?.built, monitor);
  const analysis = planAnalysis(model, context.limits);
  const report = new Report(model, analysis, output, context.limits, arena);
  analysis.run(study ? withErrors(report, study) : report);
  report.finish({ errorEstimate: study?.round.errorEstimate, adaptation: study?.adaptation });
}

/** Makes every check that needs no solve. */
export function validate(problem: Problem, context: Context): Estimate {
  using arena = new Arena();
  const model = prepare(withAdaptDefaults(problem), context, arena);
  if (wantsEstimate(problem)) planAccuracy(model, problem, model.monitor);
  checkRequest(model, context);
  model.checkCoefficients();
  const { space, monitor } = model;
  const memoryBytes = estimateMemory(sizeOfSpace(space));
  return { valid: true, dofs: space.size, cells: space.mesh.cellCount, memoryBytes, warnings: monitor.warnings };
}

/** The result as an object, from a problem that has not been checked. */
export function solve(problem: ProblemInput, context: Partial<Context> = {}): Result {
  const pieces: Buffer[] = [];
  const result = (piece: string | Uint8Array) => pieces.push(Buffer.from(piece));
  solveJob(parseWith(Problem, problem), { ...STANDALONE, ...context }, { result, archive: discard });
  return JSON.parse(Buffer.concat(pieces).toString());
}
