import { Worker } from "node:worker_threads";
import { type Arena, addressOf, type HeapArray } from "./arena.ts";
import { Board } from "./board.ts";
import { CORES } from "./cores.ts";
import type * as Exports from "./exports.d.ts";
import { heap } from "./heap.ts";
import { compileKernels, instantiate } from "./module.ts";

type Kernels = typeof Exports;
type Argument = number | boolean | HeapArray;
type Passed<Signature> = { [Index in keyof Signature]: Argument };
type AfterChunk<Signature> = Signature extends [number, number, ...infer Rest] ? Rest : never;

/** Memory bandwidth, not arithmetic, bounds a sparse solve on more threads than this. */
export const TEAM_SIZE = Math.min(CORES, 16);

const module = compileKernels();
const table = instantiate(module, heap.memory, 0);
const board = new Board(table, heap.memory);
let started = 1;
let share = (): number => TEAM_SIZE;

/** Sets how many threads a kernel may take. It is asked at each call, so a job yields cores as others start. */
export function shareCores(threads: () => number): void {
  share = threads;
}

/** How many threads the next parallel call will use. */
export function activeThreads(): number {
  return Math.max(1, Math.min(TEAM_SIZE, Math.floor(share())));
}

/** Runs an action on this thread alone. */
export function alone<Value>(action: () => Value): Value {
  const before = share;
  share = () => 1;
  try {
    return action();
  } finally {
    share = before;
  }
}

/**
 * How many chunks `work` is worth, where one chunk should hold `grain` of it. The count does not depend on
 * the machine, so sums taken chunk by chunk are the same on any number of threads.
 */
export function chunksFor(work: number, grain: number): number {
  return Math.max(1, Math.min(64, Math.floor(work / grain)));
}

const toNumber = (value: Argument): number => (typeof value === "object" ? addressOf(value) : Number(value));

/** Calls a kernel on this thread. Arrays are passed as their addresses. */
export function call<Name extends keyof Kernels>(name: Name, ...args: Passed<Parameters<Kernels[Name]>>): number {
  return table[name](...(args as Argument[]).map(toNumber));
}

/** Zeroed scratch memory for each thread of the team, which a kernel finds by `ownRoom`. A lone chunk needs only one. */
export function teamRooms(bytes: number, arena: Arena, chunks = Infinity): Uint8Array {
  return arena.u8(table.roomStart(chunks > 1 ? TEAM_SIZE : 1, bytes));
}

/** Calls `kernel(chunk, chunks, ...args)` for every chunk, on the team. Chunks start in ascending order. */
export function parallel<Name extends keyof Kernels>(
  name: Name,
  chunks: number,
  ...args: Passed<AfterChunk<Parameters<Kernels[Name]>>>
): void {
  const numbers = (args as Argument[]).map(toNumber);
  const threads = chunks > 1 ? Math.min(chunks, activeThreads()) : 1;
  if (threads <= 1) {
    for (let chunk = 0; chunk < chunks; chunk++) table[name](chunk, chunks, ...numbers);
    return;
  }
  for (; started < threads; started++) {
    const workerData = { module, memory: heap.memory, buffer: board.buffer, thread: started };
    new Worker(new URL("../../dist/kernels/teamThread.js", import.meta.url), { workerData, execArgv: [] }).unref();
  }
  board.post(name, chunks, threads, numbers);
}

const CLEARING_GRAIN = 2 ** 19;

heap.clear = (start, bytes) => parallel("clearMemory", chunksFor(bytes, CLEARING_GRAIN), start, bytes / 64);
