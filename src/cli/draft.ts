import { randomUUID } from "node:crypto";
import { openSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readRange } from "../jobs/thread/spool.ts";
import type { ArchiveSource, Write } from "../output/streams.ts";
import { causeOf, Trouble } from "./failure.ts";

const PIECE_BYTES = 2 ** 20;

function inTemporaryFolder<Value>(action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    throw new Trouble(`A temporary file cannot be written (${causeOf(error)}). Make room, or set TMPDIR.`);
  }
}

/** A document of any size in a file with no name, so that nothing is left behind however the process ends. */
export class Draft implements ArchiveSource {
  size = 0;
  private readonly descriptor = inTemporaryFolder(() => {
    const path = join(tmpdir(), `ritz-${randomUUID()}`);
    const descriptor = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    return descriptor;
  });

  readonly write: Write = (piece) => {
    inTemporaryFolder(() => writeFileSync(this.descriptor, piece));
    this.size += Buffer.byteLength(piece);
  };

  read(position: number, length: number): Uint8Array {
    return readRange(this.descriptor, position, Math.min(length, this.size - position));
  }

  *pieces(): Generator<Uint8Array> {
    for (let position = 0; position < this.size; position += PIECE_BYTES) yield this.read(position, PIECE_BYTES);
  }
}
