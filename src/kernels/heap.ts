import { ProblemError } from "../problem/errors.ts";
import { MOST_PAGES, PAGE_BYTES, STATIC_BYTES } from "./module.ts";

const ALIGNMENT = 64;
const GROWTH_PAGES = 256;
/** SIMD loops may read, never write, this far past the end of an array. */
const GUARD_BYTES = PAGE_BYTES;
const MOST_BYTES = MOST_PAGES * PAGE_BYTES - GUARD_BYTES;

export interface Span {
  start: number;
  end: number;
}

/** Best-fit allocation in the memory that a thread shares with its team. */
class Heap {
  readonly memory = new WebAssembly.Memory({ initial: STATIC_BYTES / PAGE_BYTES, maximum: MOST_PAGES, shared: true });
  /** The memory's own, which is slow to ask for. */
  buffer = this.memory.buffer;
  /** Everything from here on has never been handed out, so it is not yet resident. */
  highWater = STATIC_BYTES;
  /** Zeroes whole cache lines. The team, which is built on this heap, puts a parallel one here. */
  clear = (start: number, bytes: number): void => {
    new Float64Array(this.buffer, start, bytes / 8).fill(0);
  };
  private limit = MOST_BYTES;
  private top = STATIC_BYTES;
  /** Free spans below `top`, ascending and never adjacent. */
  private readonly gaps: Span[] = [];

  setLimit(bytes: number): void {
    this.limit = Math.min(bytes, MOST_BYTES);
  }

  /** Bytes that can still be allocated, perhaps in several pieces. */
  get available(): number {
    return this.gaps.reduce((sum, gap) => sum + gap.end - gap.start, this.limit - this.top);
  }

  allocate(bytes: number, isZeroed = true): Span {
    const size = Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
    const start = this.takeGap(size) ?? this.extend(size);
    const end = start + size;
    // Fresh pages are zero, but one that is read before it is written faults twice, and stalls the other threads.
    if (isZeroed) this.clear(start, size);
    this.highWater = Math.max(this.highWater, end);
    return { start, end };
  }

  free({ start, end }: Span): void {
    const { gaps } = this;
    let at = gaps.findIndex((gap) => gap.start >= end);
    if (at < 0) at = gaps.length;
    if (gaps[at]?.start === end) end = gaps.splice(at, 1)[0].end;
    if (gaps[at - 1]?.end === start) start = gaps.splice(--at, 1)[0].start;
    if (end === this.top) this.top = start;
    else gaps.splice(at, 0, { start, end });
  }

  private takeGap(size: number): number | undefined {
    let best: Span | undefined;
    for (const gap of this.gaps) {
      const room = gap.end - gap.start;
      if (room >= size && (!best || room < best.end - best.start)) best = gap;
    }
    if (!best) return undefined;
    best.start += size;
    if (best.start === best.end) this.gaps.splice(this.gaps.indexOf(best), 1);
    return best.start - size;
  }

  private extend(size: number): number {
    const start = this.top;
    if (!(start + size <= this.limit)) {
      const megabytes = Math.round(this.limit / 2 ** 20);
      const detail = `The problem needs more than the ${megabytes} MB of memory that a job may use. Use fewer cells or a lower order.`;
      throw new ProblemError("limit-exceeded", "/mesh", detail);
    }
    const pages = this.buffer.byteLength / PAGE_BYTES;
    const missing = Math.ceil((start + size + GUARD_BYTES) / PAGE_BYTES) - pages;
    if (missing > 0) {
      this.memory.grow(Math.min(Math.max(missing, GROWTH_PAGES), MOST_PAGES - pages));
      this.buffer = this.memory.buffer;
    }
    this.top = start + size;
    return start;
  }
}

/** This thread's heap. It never shrinks, so a worker is replaced after a large job. */
export const heap = new Heap();
