import { getHeapStatistics } from "node:v8";
import { move, transferableSymbol, valueSymbol, workerData } from "piscina";
import { CORES } from "../../kernels/cores.ts";
import { heap } from "../../kernels/heap.ts";
import { shareCores } from "../../kernels/team.ts";
import type { Problem } from "../../problem/schema/problem.ts";
import { STANDALONE, solveJob } from "../../solve.ts";
import { foreseenFailure } from "../failure.ts";
import type { Assignment, Outcome, ThreadData } from "./protocol.ts";
import { TaskContext } from "./taskContext.ts";
import { TASKS } from "./tasks.ts";

/** Memory never shrinks, so a thread that has held more than this is replaced. */
const MOST_IDLE_BYTES = 2 ** 28;
const WARM_UP_RUNS = 3;

const data: ThreadData = workerData;

// A thread starts no task until this module has loaded.
warmUp();
heap.setLimit(data.limits.memoryBytes);
shareCores(() => CORES / Math.max(1, Atomics.load(data.busy, 0)));
Atomics.add(data.loaded, 0, 1);

export default function perform(assignment: Assignment): object {
  using context = new TaskContext(assignment, data);
  if (assignment.mayWait) context.report({ type: "started" });
  const outcome = attempt(assignment, context);
  const { total_heap_size, external_memory } = getHeapStatistics();
  const isSpent = "error" in outcome || Math.max(heap.highWater, total_heap_size, external_memory) > MOST_IDLE_BYTES;
  if (!isSpent) return movable(outcome);
  // piscina replaces a thread only when its task is aborted, so the task stays open until the pool does that.
  context.report({ type: "spent", outcome });
  return new Promise(() => {});
}

/** Has the documents in an outcome move to the main thread, rather than be copied. */
function movable(outcome: Outcome): object {
  const value = "value" in outcome ? outcome.value : undefined;
  const parts: unknown[] = value instanceof Uint8Array ? [value] : Object.values(value ?? {});
  const buffers = parts.filter((part) => part instanceof Uint8Array).map(({ buffer }) => buffer);
  return move({ [transferableSymbol]: buffers, [valueSymbol]: outcome });
}

function attempt({ name, input }: Assignment, context: TaskContext): Outcome {
  try {
    return { value: TASKS[name](input as never, context) };
  } catch (error) {
    const failure = foreseenFailure(error);
    return failure ? { failure } : { error };
  }
}

/** Has the common path compiled before the first job. */
function warmUp(): void {
  const problem: Problem = {
    physics: "heat",
    mesh: { type: "rectangle", max: [1, 1], cells: [12, 12] },
    materials: [{ conductivity: 1, source: "1 + x" }],
    conditions: [{ type: "temperature", on: "xmin", value: 0 }],
    outputs: { quantities: { middle: { type: "point", of: "T", at: [0.5, 0.5] } } },
  };
  const nothing = () => undefined;
  shareCores(() => 1);
  for (let i = 0; i < WARM_UP_RUNS; i++) solveJob(problem, STANDALONE, { result: nothing, archive: nothing });
}
