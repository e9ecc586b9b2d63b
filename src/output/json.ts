import { writeNumbers } from "./numbers.ts";
import type { Write } from "./streams.ts";

const FLUSH_LENGTH = 65_536;

/** A flat array that is written as a list of rows. */
export class Rows {
  readonly values: Float64Array | Int32Array;
  readonly width: number;

  constructor(values: Float64Array | Int32Array, width: number) {
    this.values = values;
    this.width = width;
  }
}

/** Writes one JSON object key by key, so that large arrays never exist as one string. */
export class JsonWriter {
  private readonly write: Write;
  private pending = "{";
  private separator = "";
  private openList: string | undefined;

  constructor(write: Write) {
    this.write = write;
  }

  set(key: string, value: unknown): void {
    if (value === undefined) return;
    this.startKey(key);
    this.value(value);
  }

  /** Adds to the list under a key. Its items must follow each other. */
  append(key: string, item: unknown): void {
    if (this.openList !== key) this.startKey(key);
    this.text(this.openList === key ? "," : "[");
    this.openList = key;
    this.value(item);
  }

  end(): void {
    this.write(`${this.pending}${this.openList ? "]" : ""}}`);
  }

  private startKey(key: string): void {
    this.text(`${this.openList ? "]" : ""}${this.separator}${JSON.stringify(key)}:`);
    this.separator = ",";
    this.openList = undefined;
  }

  private text(piece: string): void {
    this.pending += piece;
    if (this.pending.length < FLUSH_LENGTH) return;
    this.write(this.pending);
    this.pending = "";
  }

  private value(value: unknown): void {
    if (value instanceof Rows) this.numbers(value.values, value.width);
    else if (value instanceof Float64Array || value instanceof Int32Array) this.numbers(value);
    else if (Array.isArray(value)) this.list(value);
    else if (typeof value === "object" && value !== null) this.object(value);
    else if (typeof value === "number" && !Number.isFinite(value)) throw new Error(`A result holds ${value}.`);
    else this.text(JSON.stringify(value));
  }

  private list(items: readonly unknown[]): void {
    this.text("[");
    for (const [k, item] of items.entries()) {
      if (k > 0) this.text(",");
      this.value(item);
    }
    this.text("]");
  }

  private object(value: object): void {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    this.text("{");
    for (const [k, [key, item]] of entries.entries()) {
      this.text(`${k > 0 ? "," : ""}${JSON.stringify(key)}:`);
      this.value(item);
    }
    this.text("}");
  }

  private numbers(values: Float64Array | Int32Array, width = 0): void {
    this.write(`${this.pending}[`);
    writeNumbers(values, width, this.write);
    this.pending = "]";
  }
}
