import { heap, type Span } from "./heap.ts";

export type HeapArray = Float64Array | Float32Array | Int32Array | Uint8Array;

interface ArrayType<T> {
  new (buffer: SharedArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * Owns arrays in the kernels' memory, zeroed and 64-byte aligned, and frees them together.
 * A function that returns such arrays takes the caller's arena; for temporaries it writes `using scratch = new Arena()`.
 */
export class Arena implements Disposable {
  private readonly spans = new Map<number, Span>();
  private readonly children = new Set<Arena>();
  private readonly parent: Arena | undefined;

  /** An arena with a parent can be emptied and refilled, and ends with the parent at the latest. */
  constructor(parent?: Arena) {
    this.parent = parent;
  }

  f64(length: number): Float64Array {
    return this.allocate<Float64Array>(Float64Array, length);
  }

  f32(length: number): Float32Array {
    return this.allocate<Float32Array>(Float32Array, length);
  }

  i32(length: number): Int32Array {
    return this.allocate<Int32Array>(Int32Array, length);
  }

  u8(length: number): Uint8Array {
    return this.allocate<Uint8Array>(Uint8Array, length);
  }

  /** Room that a kernel writes before it reads, and may use only a little of. It is not zeroed. */
  workspace(bytes: number): Uint8Array {
    return this.allocate<Uint8Array>(Uint8Array, bytes, false);
  }

  f64From(values: ArrayLike<number>): Float64Array {
    const array = this.f64(values.length);
    array.set(values);
    return array;
  }

  i32From(values: ArrayLike<number>): Int32Array {
    const array = this.i32(values.length);
    array.set(values);
    return array;
  }

  /** Frees arrays of this arena before the rest. */
  free(...arrays: HeapArray[]): void {
    for (const { byteOffset } of arrays) {
      const span = this.spans.get(byteOffset);
      if (!span) throw new Error("The array does not belong to this arena.");
      this.spans.delete(byteOffset);
      heap.free(span);
    }
  }

  clear(): void {
    for (const child of this.children) child.clear();
    for (const span of this.spans.values()) heap.free(span);
    this.spans.clear();
    this.parent?.children.delete(this);
  }

  [Symbol.dispose](): void {
    this.clear();
  }

  private allocate<T>(type: ArrayType<T>, length: number, isZeroed = true): T {
    const span = heap.allocate(length * type.BYTES_PER_ELEMENT, isZeroed);
    this.spans.set(span.start, span);
    for (let arena: Arena = this; arena.parent; arena = arena.parent) arena.parent.children.add(arena);
    return new type(heap.buffer, span.start, length);
  }
}

/** Where a kernel finds the array. */
export function addressOf(array: HeapArray): number {
  if (!(array.buffer instanceof SharedArrayBuffer)) throw new Error("Kernels need arrays from an arena.");
  return array.byteOffset;
}
