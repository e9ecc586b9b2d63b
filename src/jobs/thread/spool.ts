import { closeSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import type { Arena } from "../../kernels/arena.ts";
import type { ArchiveSource, Write } from "../../output/streams.ts";
import { storageFull } from "../failure.ts";
import { type Payload, type Scratch, SMALL_BYTES, spareBytes } from "../payload.ts";

/** A system call cannot be interrupted, so a cancellation waits for at most this many bytes. */
const MOST_AT_ONCE = 2 ** 24;

/** Takes a document from the solver: in memory while it is small, and then in a scratch file. */
export class Spool implements Disposable {
  /** Bytes in the buffer, and in the file. */
  private held = 0;
  private written = 0;
  private descriptor: number | undefined;

  /** `buffer` has `SMALL_BYTES`, and is lent for as long as the spool lasts. */
  constructor(
    private readonly path: string,
    private readonly scratch: Scratch,
    private readonly buffer: Buffer,
  ) {}

  readonly write: Write = (piece) => {
    const length = Buffer.byteLength(piece);
    if (this.held + length > SMALL_BYTES) this.flush();
    if (length > SMALL_BYTES) this.append(typeof piece === "string" ? Buffer.from(piece) : piece);
    else if (length > 0) {
      // Filling copies, and is quicker than `set` from shared memory.
      this.buffer.fill(piece, this.held, this.held + length);
      this.held += length;
    }
  };

  /** Bytes come in a buffer of their own, which can move to another thread. */
  finish(): Payload {
    if (this.descriptor === undefined) return new Uint8Array(this.buffer.subarray(0, this.held));
    this.flush();
    return { path: this.path, size: this.written, temporary: true };
  }

  [Symbol.dispose](): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }

  private flush(): void {
    this.append(this.buffer.subarray(0, this.held));
    this.held = 0;
  }

  private append(bytes: Uint8Array): void {
    if (spareBytes(this.scratch) < bytes.length) throw storageFull();
    this.descriptor ??= openSync(this.path, "wx");
    for (let at = 0; at < bytes.length; at += MOST_AT_ONCE) {
      writeFileSync(this.descriptor, bytes.subarray(at, at + MOST_AT_ONCE));
    }
    this.written += bytes.length;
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
