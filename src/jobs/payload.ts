import { statfsSync } from "node:fs";
import { type FileHandle, open, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { storageFull } from "./failure.ts";
import { newId } from "./ids.ts";

/** Up to this size a document stays in memory and is stored with its record, in one commit. */
export const SMALL_BYTES = 2 ** 19;

export interface PayloadFile {
  path: string;
  size: number;
  /** A scratch file, which its holder must discard. */
  temporary: boolean;
}

/** A document of any size, in a form that passes between threads. */
export type Payload = Uint8Array | PayloadFile;

export function sizeOf(payload: Payload): number {
  return payload instanceof Uint8Array ? payload.length : payload.size;
}

export async function discard(payload: Payload): Promise<void> {
  if (!(payload instanceof Uint8Array) && payload.temporary) await rm(payload.path, { force: true });
}

/** The folder for documents in transit. Writing stops short of a full disk, so that a failure can still be recorded. */
export interface Scratch {
  directory: string;
  minFreeBytes: number;
}

export function spareBytes({ directory, minFreeBytes }: Scratch): number {
  const { bavail, bsize } = statfsSync(directory);
  return bavail * bsize - minFreeBytes;
}

/** Gathers a stream: in memory while it is small, and then in a scratch file, which is written while more arrives. */
export async function collect(chunks: AsyncIterable<Uint8Array>, scratch: Scratch): Promise<Payload> {
  const pending: Uint8Array[] = [];
  let [size, written, path] = [0, 0, ""];
  let file: FileHandle | undefined;
  let writing = Promise.resolve();
  const flush = async () => {
    await writing;
    const due = size - written;
    if (spareBytes(scratch) < due) throw storageFull();
    path ||= join(scratch.directory, newId());
    file ??= await open(path, "wx");
    writing = file.writev(pending.splice(0)).then(({ bytesWritten }) => {
      if (bytesWritten < due) throw storageFull();
    });
    // Its failure is met at the next flush, or at the end.
    writing.catch(() => {});
    written = size;
  };
  try {
    for await (const chunk of chunks) {
      pending.push(chunk);
      size += chunk.length;
      if (size - written > SMALL_BYTES) await flush();
    }
    if (!file) return Buffer.concat(pending);
    await flush();
    await writing;
    return { path, size, temporary: true };
  } catch (error) {
    if (path) await rm(path, { force: true });
    throw error;
  } finally {
    await file?.close();
  }
}

/** What to send for a payload. A scratch file goes once it has been read. */
export async function contentOf(payload: Payload): Promise<Uint8Array | Readable> {
  if (payload instanceof Uint8Array) return payload;
  const file = await open(payload.path);
  await discard(payload);
  return file.createReadStream({ highWaterMark: SMALL_BYTES });
}
