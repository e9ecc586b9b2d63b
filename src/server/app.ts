import { randomUUID } from "node:crypto";
import Fastify, {
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifySchemaCompiler,
  LogController,
} from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { z } from "zod";
import { Refusal } from "../jobs/failure.ts";
import type { Service } from "../jobs/service.ts";
import { ProblemError } from "../problem/errors.ts";
import { parseWith } from "../problem/parse.ts";
import { guard } from "./access.ts";
import { leaveBodiesUnread } from "./body.ts";
import { publishContract } from "./contract.ts";
import { refuseUnknownRoute, refuseUnreadable, sendError } from "./errors.ts";
import { exampleRoutes } from "./routes/examples.ts";
import { jobRoutes } from "./routes/jobs.ts";
import { meshRoutes } from "./routes/meshes.ts";
import { operationRoutes } from "./routes/operations.ts";
import { resultRoutes } from "./routes/results.ts";
import { solveRoutes } from "./routes/solve.ts";
import { sweepRoutes } from "./routes/sweeps.ts";
import { viewerRoutes } from "./routes/viewer.ts";

declare module "fastify" {
  interface FastifyRequest {
    /** Whose records the request may see. */
    owner: string;
    /** The job that it concerns, for the log and for errors. */
    jobId: string | undefined;
  }
}

/** Time enough for the largest upload on a slow line. */
const REQUEST_TIMEOUT_MS = 3_600_000;

/** The whole API. */
export async function buildApp(service: Service): Promise<FastifyInstance> {
  const app = baseApp(service);
  await publishContract(app);
  viewerRoutes(app);
  operationRoutes(app.withTypeProvider<ZodTypeProvider>(), service);
  await app.register(async (api) => {
    await guard(api, service.settings);
    leaveBodiesUnread(api);
    for (const routes of [solveRoutes, jobRoutes, resultRoutes, meshRoutes, sweepRoutes, exampleRoutes]) {
      routes(api.withTypeProvider<ZodTypeProvider>(), service);
    }
  });
  return app;
}

/** Only the probes and the metrics, for a process that takes its jobs from the queue. */
export function buildWorkerApp(service: Service): FastifyInstance {
  const app = baseApp(service);
  operationRoutes(app.withTypeProvider<ZodTypeProvider>(), service);
  return app;
}

function baseApp({ log, metrics }: Service): FastifyInstance {
  const app = Fastify({
    loggerInstance: log as FastifyBaseLogger,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
    requestTimeout: REQUEST_TIMEOUT_MS,
    return503OnClosing: false,
    // Given here, these keep Fastify from loading its own compilers, which would hold several megabytes.
    schemaController: {
      compilersFactory: { buildValidator: () => compileValidator, buildSerializer: () => compileSerializer } as never,
    },
    frameworkErrors: sendError,
    clientErrorHandler: refuseUnreadable,
  });
  app.decorateRequest("owner", "").decorateRequest("jobId", undefined);
  app.removeAllContentTypeParsers();
  app.setErrorHandler(sendError).setNotFoundHandler(refuseUnknownRoute);
  app.addHook("onRequest", async (request, reply) => {
    reply.header("x-request-id", request.id).header("x-content-type-options", "nosniff");
  });
  app.addHook("onResponse", async (request, { statusCode: status, elapsedTime }) => {
    const { method, jobId, routeOptions } = request;
    const route = routeOptions.url ?? "unknown";
    const seconds = Math.round(1000 * elapsedTime) / 1e6;
    metrics.countRequest(method, route, status, seconds);
    // The route stands in for the URL, where a careless client may have put its key.
    const level = route.startsWith("/v1/") || status >= 400 ? "info" : "debug";
    request.log[level]({ method, route, status, seconds, jobId }, "Request answered");
  });
  return app;
}

const compileSerializer = () => (data: unknown) => JSON.stringify(data);

/** A body's schema is here for the contract; the body itself is checked later, off this thread if it is large. */
const compileValidator: FastifySchemaCompiler<z.ZodType> =
  ({ schema, httpPart }) =>
  (input) => {
    if (httpPart === "body") return true;
    try {
      return { value: parseWith(schema, input) };
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      const detail = `In the ${httpPart === "querystring" ? "query" : httpPart}: ${error.message}`;
      return { error: new Refusal({ status: 400, code: "bad-request", detail, errors: error.errors }) };
    }
  };
