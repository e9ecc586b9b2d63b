import type { Hash } from "node:crypto";
import type { Readable, Transform } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { Refusal, refusal } from "../jobs/failure.ts";
import { collect, discard, type Payload, type Scratch } from "../jobs/payload.ts";
import { quote } from "../problem/errors.ts";

const DECODERS = new Map<string, () => Transform>([
  ["gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);

export interface Body extends AsyncDisposable {
  payload: Payload;
}

/** Leaves every body unread for `readBody`, whatever type it claims to have. */
export function leaveBodiesUnread(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (_request, _stream, done) => done(null));
  app.addHook("onRequest", async ({ headers }) => {
    if (/^multipart\/.*boundary=/i.test(headers["content-type"] ?? "")) {
      const cure = "Send the file as the whole body, as `curl --data-binary @file` does.";
      throw refusal("unsupported-encoding", `The body is a multipart form. ${cure}`);
    }
    delete headers["content-type"];
  });
}

/** The decompressed body, which also goes through `hash`. A large one never lies in memory whole. */
export async function readBody(request: FastifyRequest, limit: number, scratch: Scratch, hash?: Hash): Promise<Body> {
  const { raw, headers } = request;
  const encoding = headers["content-encoding"]?.toLowerCase() ?? "identity";
  const decoder = DECODERS.get(encoding);
  if (!decoder && encoding !== "identity")
    throw refusal("unsupported-encoding", `The encoding ${quote(encoding)} is not known. Use gzip or none.`);
  if (Number(headers["content-length"]) > limit) throw tooLarge(limit);
  const chunks = decoder ? decoded(raw, decoder()) : raw.iterator({ destroyOnReturn: false });
  try {
    const payload = await collect(limited(chunks, limit, hash), scratch);
    return { payload, [Symbol.asyncDispose]: () => discard(payload) };
  } finally {
    // Many clients read no reply until they have sent everything.
    raw.resume();
  }
}

async function* decoded(raw: Readable, decoder: Transform): AsyncGenerator<Buffer> {
  const breakOff = () => raw.readableEnded || decoder.destroy(new Error("it broke off"));
  if (raw.destroyed) breakOff();
  try {
    yield* raw.once("close", breakOff).pipe(decoder);
  } finally {
    raw.off("close", breakOff).unpipe(decoder);
  }
}

async function* limited(chunks: AsyncIterable<Buffer>, limit: number, hash?: Hash): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > limit) break;
      hash?.update(chunk);
      yield chunk;
    }
  } catch (error) {
    throw refusal("bad-request", `The body cannot be read (${error}). Check its Content-Encoding, and send it again.`);
  }
  if (size > limit) throw tooLarge(limit);
}

function tooLarge(limit: number): Refusal {
  const cure = "Send a large mesh as a file to POST /v1/meshes, in a binary format, or make it coarser.";
  const detail = `The body is over the limit of ${limit.toLocaleString("en-US")} bytes. ${cure}`;
  return new Refusal({ status: 413, code: "limit-exceeded", detail, errors: [{ pointer: "", detail }] });
}
