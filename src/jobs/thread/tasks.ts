import { describeMesh } from "../../mesh/report.ts";
import type { ArchiveSource } from "../../output/streams.ts";
import { writePreview } from "../../preview.ts";
import { parseJson } from "../../problem/json.ts";
import { checkLimit } from "../../problem/limits.ts";
import { parseWith } from "../../problem/parse.ts";
import type { ExportName, ExportQuery } from "../../problem/schema/exports.ts";
import { EvaluationRequest } from "../../problem/schema/outputs.ts";
import { PreviewRequest } from "../../problem/schema/preview.ts";
import { Problem } from "../../problem/schema/problem.ts";
import type { Result } from "../../problem/schema/result.ts";
import { decodeText } from "../../problem/text.ts";
import { evaluateArchive, exportArchive } from "../../revisit.ts";
import { solveJob, validate } from "../../solve.ts";
import { refusal } from "../failure.ts";
import type { MeshFacts } from "../meshes.ts";
import { type Payload, sizeOf } from "../payload.ts";
import { type Summary, SweepRequest, type SweepRow } from "../schema.ts";
import { readProblem, screenSweep, weigh } from "../screening.ts";
import { bytesOf } from "./spool.ts";
import type { TaskContext } from "./taskContext.ts";

interface SolveInput {
  jobId: string;
  /** A problem, or with `parameters` the request of a sweep. */
  body: Payload;
  parameters?: SweepRow["parameters"];
  /** The problem, if it has been read already. */
  screened?: Problem;
}

/** All that a worker thread can be asked to do. */
export const TASKS = {
  ping: (_input: undefined) => true,

  screenProblem: (body: Payload, { limits }: TaskContext) => weigh(readProblem(bytesOf(body), limits)),

  screenSweep: (body: Payload, { limits }: TaskContext) => screenSweep(bytesOf(body), limits),

  validate: (body: Payload, context: TaskContext) => validate(readProblem(bytesOf(body), context.limits), context),

  solve({ jobId, body, parameters, screened }: SolveInput, context: TaskContext) {
    const problem = screened ?? problemOf(jsonOf(body, context), parameters);
    const [resultSpool, archiveSpool] = [context.spool("result"), context.spool("archive")];
    solveJob(problem, context, { jobId, result: resultSpool.write, archive: archiveSpool.write });
    const result = resultSpool.finish();
    return { result, archive: archiveSpool.finish(), summary: parameters && summarise(result, context) };
  },

  /** The problem as it was written, or as a sweep made it. */
  problem({ body, parameters }: Omit<SolveInput, "jobId">, context: TaskContext) {
    const spool = context.spool("result");
    spool.write(parameters ? JSON.stringify(problemOf(jsonOf(body, context), parameters)) : decodeText(bytesOf(body)));
    return spool.finish();
  },

  preview(body: Payload, context: TaskContext) {
    const spool = context.spool("result");
    writePreview(parseWith(PreviewRequest, jsonOf(body, context)), context, spool.write);
    return spool.finish();
  },

  evaluate({ jobId, body }: { jobId: string; body: Payload }, context: TaskContext) {
    const request = parseWith(EvaluationRequest, jsonOf(body, context));
    return evaluateArchive(archiveOf(jobId, context), request, context);
  },

  export(input: { jobId: string; format: ExportName; query: ExportQuery<ExportName> }, context: TaskContext) {
    const spool = context.spool("result");
    exportArchive(archiveOf(input.jobId, context), input.format, input.query, context, spool.write);
    return spool.finish();
  },

  describeMesh(file: Payload, context: TaskContext): MeshFacts {
    const { format, data } = context.readMesh(file);
    return { format, ...describeMesh(data, context.limits) };
  },
};

function jsonOf(body: Payload, { limits }: TaskContext): unknown {
  return parseJson(bytesOf(body), limits);
}

/** A sweep is run for its table, so its points give no fields unless the problem lists some. */
function problemOf(document: unknown, parameters: SolveInput["parameters"]): Problem {
  if (!parameters) return parseWith(Problem, document);
  const { problem } = parseWith(SweepRequest, document);
  const outputs = { fields: [], ...problem.outputs };
  return { ...problem, parameters: { ...problem.parameters, ...parameters }, outputs };
}

function summarise(result: Payload, { limits }: TaskContext): Summary {
  const cure = "Ask a sweep for fewer fields.";
  checkLimit(sizeOf(result), limits.bodyBytes, "bytes in the result of one point", "/outputs/fields", cure);
  const text = new TextDecoder().decode(bytesOf(result));
  const { quantities, warnings, modes }: Result = JSON.parse(text);
  return { quantities, frequencies: modes?.map((mode) => mode.frequency), warnings };
}

function archiveOf(jobId: string, context: TaskContext): ArchiveSource {
  const archive = context.loadArchive(jobId);
  if (!archive) throw refusal("not-found", "The job was deleted while it was being read.");
  return archive;
}
