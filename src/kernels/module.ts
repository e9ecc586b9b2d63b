import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";

export const PAGE_BYTES = 65_536;
export const MOST_PAGES = 65_536;
/** The module's own constants, such as the tables behind `exp`, lie below this address. */
export const STATIC_BYTES = 16 * PAGE_BYTES;

export type KernelTable = Record<string, (...args: number[]) => number>;

export function compileKernels(): WebAssembly.Module {
  // V8 swaps in optimised code only between calls, and one call of a kernel can be most of a job.
  setFlagsFromString("--no-liftoff");
  // Fused multiply-add, which later versions have without asking.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--experimental-wasm-relaxed-simd");
  // The path leads to the build from the sources and from the build alike.
  return new WebAssembly.Module(readFileSync(new URL("../../dist/kernels.wasm", import.meta.url)));
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory, thread: number): KernelTable {
  const table = new WebAssembly.Instance(module, { env: { memory } }).exports as KernelTable;
  table.setThreadIndex(thread);
  return table;
}
