// What the command and the viewer both need on top of the client. None of it is exported from the package.
import type { createClient, Schemas } from "./index.ts";

export type Client = ReturnType<typeof createClient>;

/** The service's own account of what went wrong. */
export class ServiceError extends Error {
  constructor(readonly failure: Schemas["Failure"]) {
    super(failure.detail);
  }
}

const RECONNECT_MS = 500;

export const withId = (id: string) => ({ params: { path: { id } } });

/** Text as a body, for the service to judge. Were it typed, a change of schema would stop the build that renews the types. */
export const asWritten = (text: string) => new Blob([text]) as never;

/** The content of a reply, unless it is an error. */
export async function dataOf<Data>(
  call: Promise<{ data?: Data; error?: Schemas["Failure"]; response: Response }>,
): Promise<NonNullable<Data>> {
  const { data, error, response } = await call;
  if (response.ok && data !== undefined && data !== null) return data;
  if (error?.errors) throw new ServiceError(error);
  throw new Error(`The reply is ${response.status} ${response.statusText}, and not from Ritz.`);
}

/** One of the files beside a job's result. The types know each by name, but its callers learn the names as they run. */
export function fetchFile(client: Client, id: string, fileName: string, query: object = {}) {
  const route = `/v1/jobs/{id}/${fileName}` as "/v1/jobs/{id}/result.csv";
  return dataOf(client.GET(route, { params: { path: { id }, query }, parseAs: "stream" }));
}

/** `EventSource` cannot send a key. The service writes each event as one line of its name and one of its data. */
async function* eventsIn(stream: ReadableStream<Uint8Array>): AsyncGenerator<{ name: string; data: string }> {
  const [reader, decoder] = [stream.getReader(), new TextDecoder()];
  let pending = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const events = (pending + decoder.decode(piece.value, { stream: true })).split("\n\n");
    pending = events.pop() ?? "";
    for (const event of events) {
      const [, name, data] = /^event: (\w+)\ndata: (.*)$/s.exec(event) ?? [];
      if (name) yield { name, data };
    }
  }
}

/** The job once it has ended. Until it starts, the phase is `queued`. */
export async function followJob(
  client: Client,
  id: string,
  onProgress: (progress: Schemas["Progress"]) => void,
  signal?: AbortSignal,
): Promise<Schemas["Job"]> {
  for (;;) {
    const stream = await dataOf(client.GET("/v1/jobs/{id}/events", { ...withId(id), parseAs: "stream", signal }));
    for await (const { name, data } of eventsIn(stream)) {
      if (name === "progress") onProgress(JSON.parse(data));
      if (name !== "status") continue;
      const job: Schemas["Job"] = JSON.parse(data);
      if (job.status !== "queued" && job.status !== "running") return job;
      onProgress(job.progress ?? { phase: job.status });
    }
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}

/** Such as "solve, 40%, step 12, residual 3.1e-6". */
export function describeProgress({ phase, fraction, step, iteration, residual }: Schemas["Progress"]): string {
  const parts = [
    phase,
    fraction !== undefined && `${Math.floor(100 * fraction)}%`,
    step !== undefined && `step ${step}`,
    iteration !== undefined && `iteration ${iteration}`,
    residual !== undefined && `residual ${residual.toExponential(1)}`,
  ];
  return parts.filter(Boolean).join(", ");
}
