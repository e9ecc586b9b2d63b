import { closeSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import type { Arena } from "../../kernels/arena.ts";
import type { ArchiveSource, Write } from "../../output/streams.ts";
import { storageFull } from "../failure.ts";
import { type Payload, type Scratch, SMALL_BYTES, spareBytes } from "../payload.ts";

/** A system call cannot be interrupted, so a cancellation waits for at most this many bytes. */
const MOST_AT_ONCE = 2 ** 24;

/** Takes a document from the solver: in memory while it is small, and then in a scratch file. */
export class Spool implements Disposable {
  private readonly pending: Uint8Array[] = [];
  private size = 0;
  private written = 0;
  private descriptor: number | undefined;

  constructor(
    private readonly path: string,
    private readonly scratch: Scratch,
  ) {}

  readonly write: Write = (piece) => {
    const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
    this.size += bytes.length;
    const isDue = this.size - this.written > SMALL_BYTES;
    // The caller reuses its bytes, so those that wait are copied: by filling, as `Buffer.from` is slow on shared memory.
    this.pending.push(isDue || bytes !== piece ? bytes : Buffer.alloc(bytes.length, bytes));
    if (isDue) this.flush();
  };

  finish(): Payload {
    if (this.descriptor === undefined) return Buffer.concat(this.pending);
    this.flush();
    return { path: this.path, size: this.size, temporary: true };
  }

  [Symbol.dispose](): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }

  private flush(): void {
    if (spareBytes(this.scratch) < this.size - this.written) throw storageFull();
    this.descriptor ??= openSync(this.path, "wx");
    const [last] = this.pending.splice(-1);
    writeFileSync(this.descriptor, Buffer.concat(this.pending.splice(0)));
    for (let at = 0; at < (last?.length ?? 0); at += MOST_AT_ONCE) {
      writeFileSync(this.descriptor, last.subarray(at, at + MOST_AT_ONCE));
    }
    this.written = this.size;
  }
}

export function bytesOf(payload: Payload): Uint8Array {
  return payload instanceof Uint8Array ? payload : readFileSync(payload.path);
}

function readInto(bytes: Uint8Array, descriptor: number, position: number): Uint8Array {
  for (let at = 0; at < bytes.length; ) {
    const count = readSync(descriptor, bytes, at, Math.min(bytes.length - at, MOST_AT_ONCE), position + at);
    if (count === 0) throw new Error("A stored file is shorter than its record says.");
    at += count;
  }
  return bytes;
}

export function readRange(descriptor: number, position: number, length: number): Uint8Array {
  return readInto(new Uint8Array(Math.max(0, length)), descriptor, position);
}

/** For a document that is parsed once: the kernels' memory is put to use again, where a buffer would be garbage. */
export function bytesInArena(payload: Payload, arena: Arena): Uint8Array {
  if (payload instanceof Uint8Array) return payload;
  const bytes = arena.u8(payload.size);
  const descriptor = openSync(payload.path, "r");
  try {
    return readInto(bytes, descriptor, 0);
  } finally {
    closeSync(descriptor);
  }
}

export function openArchive(payload: Payload): ArchiveSource & Disposable {
  if (payload instanceof Uint8Array) {
    const read = (position: number, length: number) => payload.slice(position, position + length);
    return { size: payload.length, read, [Symbol.dispose]() {} };
  }
  const descriptor = openSync(payload.path, "r");
  return {
    size: payload.size,
    read: (position, length) => readRange(descriptor, position, Math.min(length, payload.size - position)),
    [Symbol.dispose]: () => closeSync(descriptor),
  };
}
