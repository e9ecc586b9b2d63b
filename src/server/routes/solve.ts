import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import { z } from "zod";
import { isOpen, type JobRecord } from "../../jobs/jobs.ts";
import { Job } from "../../jobs/schema.ts";
import type { Caller, Service } from "../../jobs/service.ts";
import { Preview, PreviewRequest } from "../../problem/schema/preview.ts";
import { Problem } from "../../problem/schema/problem.ts";
import { Estimate, Result } from "../../problem/schema/result.ts";
import { readBody } from "../body.ts";
import { callerOf, patience } from "../caller.ts";
import { type App, JSON_TYPE, replyOf, sendPayload, sendResult, wait } from "./shared.ts";

const headers = z.looseObject({
  "idempotency-key": z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe("Sending the same key and body again gives the same job, for as long as that job is kept."),
});

const accepted = replyOf("The job is stored and will run. `Location` names it.", Job);

const solveSchema = {
  operationId: "solve",
  tags: ["solve"],
  summary: "Solve a problem and wait for the result",
  description: "The job goes on if the wait runs out or the client leaves.",
  querystring: z.strictObject({ wait: wait(300) }),
  headers,
  body: Problem,
  response: { 200: replyOf("The result.", Result), 202: accepted },
};

const submitSchema = {
  operationId: "createJob",
  tags: ["jobs"],
  summary: "Queue a problem",
  description: "A problem that breaks the schema is refused at once. Any other fault makes the job fail.",
  headers,
  body: Problem,
  response: { 202: accepted },
};

const validateSchema = {
  operationId: "validate",
  tags: ["solve"],
  summary: "Check a problem without solving it",
  body: Problem,
  response: { 200: replyOf("The problem is valid, and about this large.", Estimate) },
};

const previewSchema = {
  operationId: "preview",
  tags: ["solve"],
  summary: "Get a problem's mesh and its groups",
  description: "A solve may add nodes at point conditions, raise the order or adapt the mesh.",
  body: PreviewRequest,
  response: { 200: replyOf("The mesh, and all that `on` can name.", Preview) },
};

export function solveRoutes(app: App, service: Service): void {
  const { jobs, storage, settings } = service;

  async function submit({ request }: FastifyReply, caller: Caller, key?: string): Promise<JobRecord> {
    service.checkAccepting();
    const hash = key === undefined ? undefined : createHash("sha256");
    await using body = await readBody(request, settings.limits.bodyBytes, storage.scratch, hash);
    const lane = await service.screen(body.payload, caller);
    const idempotency = hash && { key: createHash("sha256").update(`${key}`).digest("hex"), body: hash.digest("hex") };
    const job = await jobs.submit({ owner: caller.owner, requestId: request.id, lane, idempotency }, body.payload);
    request.jobId = job.id;
    return job;
  }

  async function accept(reply: FastifyReply, job: JobRecord): Promise<FastifyReply> {
    await storage.store.flush();
    return reply.code(202).header("location", `/v1/jobs/${job.id}`).send(jobs.view(job));
  }

  app.post("/v1/solve", { schema: solveSchema }, async (request, reply) => {
    const caller = callerOf(reply);
    const submitted = await submit(reply, caller, request.headers["idempotency-key"]);
    // The job reaches its thread first, and what follows is done while it runs.
    await setImmediate();
    using waiting = patience([caller.signal, service.drained], request.query.wait);
    // The reply waits for the problem to reach the disk, but not the result: a crash between only repeats the solve.
    const [job] = await Promise.all([jobs.waitFor(submitted, waiting.signal), storage.store.flush()]);
    await (isOpen(job) ? accept(reply, job) : sendResult(reply, job, service));
  });

  app.post("/v1/jobs", { schema: submitSchema }, async (request, reply) => {
    await accept(reply, await submit(reply, callerOf(reply), request.headers["idempotency-key"]));
  });

  app.post("/v1/preview", { schema: previewSchema }, async (request, reply) => {
    await using body = await readBody(request, settings.limits.bodyBytes, storage.scratch);
    await sendPayload(reply, JSON_TYPE, await service.perform("preview", body.payload, callerOf(reply)));
  });

  app.post("/v1/validate", { schema: validateSchema }, async (request, reply) => {
    await using body = await readBody(request, settings.limits.bodyBytes, storage.scratch);
    return await service.perform("validate", body.payload, callerOf(reply));
  });
}
