import { addAbortListener } from "node:events";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Logger } from "pino";
import { Piscina } from "piscina";
import { ProblemError } from "../problem/errors.ts";
import type { Progress } from "../problem/schema/result.ts";
import { errorCode, Refusal } from "./failure.ts";
import { newId } from "./ids.ts";
import { discard, type Scratch } from "./payload.ts";
import type { AllLimits } from "./settings.ts";
import {
  type Answer,
  type Assignment,
  type InputOf,
  type Need,
  type Outcome,
  type OutputOf,
  type Report,
  SPOOL_NAMES,
  type TaskName,
  type ThreadData,
} from "./thread/protocol.ts";

interface RunOptions {
  /** Stops the task wherever it is, by ending its thread. The task then fails with the signal's reason. */
  signal?: AbortSignal;
  supply?(need: Need): Promise<Answer>;
  onStart?(): void;
  onProgress?(progress: Progress): void;
}

const IDLE_THREAD_MS = 60_000;
/** Large data lie in the kernels' memory, so a small nursery for objects costs little time, and keeps a thread small. */
const YOUNG_MEGABYTES = 12;
const LEAST_SCRIPT_MEGABYTES = 256;

const sharedWord = () => new Int32Array(new SharedArrayBuffer(4));

/** The worker threads. Callers bound how many tasks they run at once, so that none waits for a thread for long. */
export class Pool {
  private readonly piscina: Piscina<Assignment, Outcome>;
  private readonly data: ThreadData;
  private readonly links = new Map<string, Link>();

  constructor(threads: { warm: number; most: number }, limits: AllLimits, scratch: Scratch, log: Logger) {
    this.data = { limits, scratch, busy: sharedWord(), loaded: sharedWord() };
    this.piscina = new Piscina({
      // The path leads to the build from the sources and from the build alike.
      filename: new URL("../../dist/jobs/thread/main.js", import.meta.url).href,
      workerData: this.data,
      minThreads: threads.warm,
      maxThreads: threads.most,
      idleTimeout: IDLE_THREAD_MS,
      // A thread that sleeps on an atomic never turns its event loop, and so never frees a closed port.
      atomics: "disabled",
      recordTiming: false,
      resourceLimits: {
        maxYoungGenerationSizeMb: YOUNG_MEGABYTES,
        maxOldGenerationSizeMb: Math.max(LEAST_SCRIPT_MEGABYTES, limits.memoryBytes / 2 ** 20),
      },
    });
    this.piscina.on("message", (report: Report & { id: string }) => this.links.get(report.id)?.receive(report));
    this.piscina.on("error", (err) => log.error({ err }, "An idle worker thread failed"));
  }

  get busyThreads(): number {
    return Atomics.load(this.data.busy, 0);
  }

  async run<Name extends TaskName>(
    name: Name,
    input: InputOf<Name>,
    options: RunOptions = {},
  ): Promise<OutputOf<Name>> {
    const id = newId();
    try {
      const outcome = await this.assign({ name, input, id, mayWait: !this.hasIdleThread }, options);
      if ("value" in outcome) return outcome.value as OutputOf<Name>;
      throw "failure" in outcome ? new Refusal(outcome.failure) : outcome.error;
    } catch (error) {
      const { directory } = this.data.scratch;
      await Promise.all(SPOOL_NAMES.map((spool) => rm(join(directory, `${id}.${spool}`), { force: true })));
      if (errorCode(error) !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      throw new ProblemError("limit-exceeded", "", "This needs more memory than a job may use. Make it smaller.");
    }
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }

  /** piscina counts its first threads as idle while they are still loading. */
  private get hasIdleThread(): boolean {
    return this.piscina.idleThreads > 0 && Atomics.load(this.data.loaded, 0) >= this.piscina.minThreads;
  }

  private async assign(task: Assignment, options: RunOptions): Promise<Outcome> {
    const { signal } = options;
    signal?.throwIfAborted();
    using link = new Link(options, this.data);
    this.links.set(task.id, link);
    using _abort = signal && addAbortListener(signal, () => link.stop({ error: signal.reason }));
    try {
      const outcome = this.piscina.run(task, { signal: link.stopped });
      if (!task.mayWait) link.receive({ type: "started" });
      return await outcome;
    } catch (error) {
      if (link.stopped.aborted) return link.stopped.reason;
      throw error;
    } finally {
      this.links.delete(task.id);
    }
  }
}

/** The main thread's end of one task. */
class Link implements Disposable {
  private readonly controller = new AbortController();
  /** Its reason is the task's outcome. */
  readonly stopped = this.controller.signal;
  private readonly lent: Promise<Answer>[] = [];
  private deadline: NodeJS.Timeout | undefined;

  constructor(
    private readonly options: RunOptions,
    private readonly data: ThreadData,
  ) {
    Atomics.add(data.busy, 0, 1);
  }

  stop(outcome: Outcome): void {
    this.controller.abort(outcome);
  }

  [Symbol.dispose](): void {
    Atomics.sub(this.data.busy, 0, 1);
    clearTimeout(this.deadline);
    // What cannot be removed now is left to the janitor.
    for (const loan of this.lent) loan.then((answer) => answer && discard(answer.payload)).catch(() => {});
  }

  receive(report: Report): void {
    if (report.type === "started") this.start();
    else if (report.type === "progress") this.options.onProgress?.(report.progress);
    else if (report.type === "spent") this.stop(report.outcome);
    else this.answer(report).catch((error) => this.stop({ error }));
  }

  private start(): void {
    const { jobSeconds } = this.data.limits;
    this.deadline = setTimeout(() => {
      const detail = `The run was stopped at the limit of ${jobSeconds} seconds. Use fewer cells or steps.`;
      this.stop({ error: new ProblemError("limit-exceeded", "", detail) });
    }, 1000 * jobSeconds);
    this.options.onStart?.();
  }

  private async answer({ need, port, answered }: Report & { type: "need" }): Promise<void> {
    const loan = this.options.supply?.(need) ?? Promise.resolve(undefined);
    this.lent.push(loan);
    port.postMessage(await loan);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  }
}
