// A finished job on disk: the bytes "RITZ", the format version, then records. A record is the length of its header,
// the header as JSON, and the bytes of its arrays. Integers are 32 bits, and all numbers are little-endian.
import type { ArchiveSource, Write } from "./streams.ts";

const MAGIC = 0x5a544952;
/** Raise it only together with the format of the store, and go on reading the earlier ones. */
const FORMAT_VERSION = 1;

type StoredArray = Float64Array | Int32Array | Uint8Array;
const ARRAY_TYPES = { Float64Array, Int32Array, Uint8Array };

/** What stands for an array in a header; `at` counts from the end of the header. */
interface Placeholder {
  $array: keyof typeof ARRAY_TYPES;
  at: number;
  length: number;
}

const bytesOf = (array: StoredArray) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export class ArchiveWriter {
  private readonly write: Write;

  constructor(write: Write) {
    this.write = write;
    write(bytesOf(Int32Array.of(MAGIC, FORMAT_VERSION)));
  }

  /** `content` is JSON that may hold typed arrays. */
  add(kind: string, content: object): void {
    const arrays: StoredArray[] = [];
    let size = 0;
    const text = JSON.stringify(content, (_key, value) => {
      if (!ArrayBuffer.isView(value)) return value;
      const array = value as StoredArray;
      arrays.push(array);
      size += array.byteLength;
      return { $array: array[Symbol.toStringTag], at: size - array.byteLength, length: array.length };
    });
    const header = Buffer.from(JSON.stringify({ kind, size, text }));
    this.write(bytesOf(Int32Array.of(header.length)));
    this.write(header);
    for (const array of arrays) this.write(bytesOf(array));
  }
}

export interface ArchiveRecord {
  readonly kind: string;
  /** Reads the content, with its arrays. */
  load<Content>(): Content;
  /** Reads only what is not in arrays. */
  peek<Content>(): Content;
}

export function readArchive(source: ArchiveSource): ArchiveRecord[] {
  const textAt = (position: number, length: number) => new TextDecoder().decode(source.read(position, length));
  const arrayAt = ({ $array, at, length }: Placeholder, base: number) => {
    const array = new ARRAY_TYPES[$array](length);
    bytesOf(array).set(source.read(base + at, array.byteLength));
    return array;
  };
  const integerAt = (at: number) => arrayAt({ $array: "Int32Array", at, length: 1 }, 0)[0];
  if (integerAt(0) !== MAGIC || integerAt(4) > FORMAT_VERSION) throw new Error("The archive is of an unknown format.");
  const records: ArchiveRecord[] = [];
  for (let position = 8; position < source.size; ) {
    const length = integerAt(position);
    const { kind, size, text } = JSON.parse(textAt(position + 4, length));
    const base = position + 4 + length;
    const revive = (_key: string, value: Placeholder) => (value?.$array ? arrayAt(value, base) : value);
    records.push({ kind, load: () => JSON.parse(text, size > 0 ? revive : undefined), peek: () => JSON.parse(text) });
    position = base + size;
  }
  return records;
}
