import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { Problem } from "../problem/schema/problem.ts";
import type { Lane } from "./backend/types.ts";
import { refusal } from "./failure.ts";
import { keepHouse } from "./janitor.ts";
import { Jobs } from "./jobs.ts";
import { Meshes } from "./meshes.ts";
import { Metrics } from "./metrics.ts";
import type { Payload } from "./payload.ts";
import { Permits } from "./permits.ts";
import { Pool } from "./pool.ts";
import { Runner } from "./runner.ts";
import { laneFor, readProblem, weigh } from "./screening.ts";
import type { Settings } from "./settings.ts";
import type { Storage } from "./storage.ts";
import { Sweeps } from "./sweeps.ts";
import type { Answer, InputOf, Need, OutputOf, TaskName } from "./thread/protocol.ts";

/** Whom a task is done for. The signal fires if they go away. */
export interface Caller {
  owner: string;
  readonly signal: AbortSignal;
}

/** Parsing this much takes about a millisecond. */
const MOST_BYTES_SCREENED_HERE = 2 ** 15;
/** One for a job and one to spare. An idle thread holds about 40 MB, so others start on demand and end when idle. */
const MOST_WARM_THREADS = 2;
const MOST_TASKS_WAITING = 256;
/** How long stopping waits for a store that does not answer. */
const STOP_GRACE_MS = 1500;

/** Everything behind the routes. Making one starts it. */
export class Service {
  readonly jobs: Jobs;
  readonly meshes: Meshes;
  readonly sweeps: Sweeps;
  readonly pool: Pool;
  readonly metrics: Metrics;
  /** Settles once a worker thread has loaded and warmed up. */
  readonly warm: Promise<unknown>;
  /** What short bodies have been read as, so that a job which starts soon need not read its own again. */
  readonly screened = new WeakMap<Payload, Problem>();
  private readonly runner: Runner;
  private readonly tasks: Permits;
  private readonly housekeeping: Promise<void>;
  private readonly end = new AbortController();
  /** Fires when the last job has left this process, so that no client goes on waiting for one. */
  readonly drained: AbortSignal = this.end.signal;
  private state: "starting" | "running" | "stopping" = "starting";

  constructor(
    readonly settings: Settings,
    readonly storage: Storage,
    readonly log: Logger,
  ) {
    const { workers, limits } = settings;
    setMaxListeners(0, this.drained);
    this.jobs = new Jobs(storage, limits.openJobs, log);
    this.meshes = new Meshes(storage);
    this.sweeps = new Sweeps(storage, this.jobs);
    this.tasks = new Permits(Math.max(2, workers));
    const threads = { warm: Math.min(workers + 1, MOST_WARM_THREADS), most: 2 * workers + 1 + this.tasks.total };
    this.pool = new Pool(threads, limits, storage.scratch, log);
    this.metrics = new Metrics(this.jobs, this.pool);
    this.warm = this.pool.run("ping", undefined).then(() => {
      if (this.state === "starting") this.state = "running";
    });
    this.runner = new Runner(this);
    this.housekeeping = keepHouse(this, this.drained);
  }

  /** Runs a task that a client waits for, beside the queue. */
  async perform<Name extends TaskName>(name: Name, input: InputOf<Name>, caller: Caller): Promise<OutputOf<Name>> {
    if (this.tasks.waiting >= MOST_TASKS_WAITING) {
      throw refusal("queue-full", "Too many requests are waiting for a worker thread. Try again shortly.", 2);
    }
    const { owner, signal } = caller;
    using _permit = await this.tasks.take();
    return await this.pool.run(name, input, { signal, supply: (need) => this.supply(owner, need) });
  }

  /** Refuses a problem that breaks the schema, and chooses the lane of any other. */
  async screen(body: Payload, caller: Caller): Promise<Lane> {
    const isShort = body instanceof Uint8Array && body.length <= MOST_BYTES_SCREENED_HERE;
    const problem = isShort ? readProblem(body, this.settings.limits) : undefined;
    if (problem) this.screened.set(body, problem);
    const { work, meshId } = problem ? weigh(problem) : await this.perform("screenProblem", body, caller);
    const mesh = meshId === undefined ? undefined : await this.meshes.use({ owner: caller.owner, id: meshId });
    return laneFor(work * (mesh?.facts.nodes ?? 1));
  }

  /** The stored data that a task asks for, if its owner has it. */
  async supply(owner: string, { kind, id }: Need): Promise<Answer> {
    const mesh = kind === "mesh" ? await this.meshes.use({ owner, id }) : undefined;
    const blob = kind === "mesh" ? mesh?.blobs.file : (await this.jobs.table.find({ owner, id }))?.blobs.archive;
    return blob && { payload: await this.storage.blobs.fetch(blob), isSound: mesh?.facts.warnings.length === 0 };
  }

  checkAccepting(): void {
    if (this.state === "stopping") throw refusal("unavailable", "The service is stopping. Try again shortly.", 5);
  }

  /** Passes only while a thread is warm and the store answers and has room. */
  async checkReady(): Promise<void> {
    this.checkAccepting();
    if (this.state === "starting") throw refusal("unavailable", "The service is starting. Try again shortly.", 1);
    await this.storage.checkRoom();
  }

  async drain(seconds: number): Promise<void> {
    this.state = "stopping";
    const drain = async () => {
      await this.runner.drain(seconds);
      await this.jobs.enqueueOpen();
    };
    const drained = drain().catch((err) => this.log.warn({ err }, "Unfinished jobs will be queued again later"));
    await Promise.race([drained, sleep(1000 * seconds + STOP_GRACE_MS, undefined, { ref: false })]);
    this.end.abort();
  }

  async close(): Promise<void> {
    await Promise.all([this.pool.close(), Promise.race([this.housekeeping, sleep(STOP_GRACE_MS)])]);
    await this.storage.close();
  }
}
