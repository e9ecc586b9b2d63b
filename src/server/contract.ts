import { readFileSync } from "node:fs";
import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import type { FastifyInstance } from "fastify";
import { jsonSchemaTransform, jsonSchemaTransformObject } from "fastify-type-provider-zod";
import { z } from "zod";
import { Problem } from "../problem/schema/problem.ts";
import { ERROR_RESPONSES } from "./errors.ts";

const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

const TAGS = [
  { name: "solve", description: "Problems in, answers out." },
  { name: "jobs", description: "Solves that run while the client does something else." },
  { name: "results", description: "What a finished job can give." },
  { name: "meshes", description: "Mesh files, uploaded once and used by many problems." },
  { name: "sweeps", description: "One problem over a grid of parameter values." },
  { name: "examples", description: "Problems to start from." },
  { name: "operations", description: "Probes and metrics. They need no key." },
];

/** Builds the OpenAPI document from the schemas of the routes that are added after this, and serves it. */
export async function publishContract(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: { title: "Ritz", version, description: `${description}.` },
      servers: [{ url: "/" }],
      tags: TAGS,
      security: [{}, { key: [] }],
      components: {
        securitySchemes: { key: { type: "http", scheme: "bearer", description: "Needed if the service has keys." } },
      },
    },
    transform(route) {
      const response = { ...Object(route.schema?.response), ...ERROR_RESPONSES };
      return jsonSchemaTransform({ ...route, schema: { ...route.schema, response } });
    },
    transformObject: (document) => withOnlyUsedSchemas(jsonSchemaTransformObject(document)),
  });
  await app.register(swaggerUi, {
    routePrefix: "/docs",
    theme: { title: "Ritz API" },
    uiConfig: { layout: "BaseLayout" },
    logLevel: "warn",
  });
  app.get("/openapi.json", { schema: { hide: true } }, async () => app.swagger());
  // Draft 7 is the newest that every editor reads.
  app.get("/problem.schema.json", { schema: { hide: true } }, async () =>
    z.toJSONSchema(Problem, { io: "input", target: "draft-7" }),
  );
}

const REFERENCE = /(?<="#\/components\/schemas\/)[^"]+/g;

/** Every named schema arrives twice, as `Name` for replies and `NameInput` for requests, though most serve one way. */
function withOnlyUsedSchemas<Document extends { paths?: object }>(document: Document): Document {
  const { components } = document as Document & { components: { schemas: Record<string, object> } };
  const namesIn = (part: unknown) => JSON.stringify(part).match(REFERENCE) ?? [];
  const used = new Set(namesIn(document.paths));
  for (const name of used) for (const inner of namesIn(components.schemas[name])) used.add(inner);
  const shorten = (name: string) => (used.has(name.replace(/Input$/, "")) ? name : name.replace(/Input$/, ""));
  const schemas = Object.fromEntries([...used].sort().map((name) => [shorten(name), components.schemas[name]]));
  return JSON.parse(
    JSON.stringify({ ...document, components: { ...components, schemas } }).replace(REFERENCE, shorten),
  );
}
