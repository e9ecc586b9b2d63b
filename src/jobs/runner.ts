import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import type { Change, Lane } from "./backend/types.ts";
import { foreseenFailure, INTERNAL_FAILURE, isOutage, refusal } from "./failure.ts";
import { type Address, newId } from "./ids.ts";
import { type Ending, isOpen, type JobRecord, requestOf } from "./jobs.ts";
import { discard } from "./payload.ts";
import { Permits } from "./permits.ts";
import type { Service } from "./service.ts";

/** Reasons to stop a run that are not failures of the job. */
const LOST = Symbol("The job was cancelled, deleted or taken over.");
const OVERRAN = Symbol("The job is not small, and must wait among the large.");
const DRAINED = Symbol("The process is stopping.");

const OUTAGE_PAUSE_MS = 250;

/**
 * Takes jobs from the queue and sees each to its end.
 * At most `workers` long jobs run at once. The small lane has one place more, so one is always free of them.
 */
export class Runner {
  private readonly longRuns: Permits;
  private readonly allRuns: Permits;
  private readonly running = new Set<AbortController>();
  private isStopping = false;
  private isOutOfTime = false;

  constructor(private readonly service: Service) {
    const { workers } = service.settings;
    this.longRuns = new Permits(workers);
    this.allRuns = new Permits(2 * workers + 1);
    if (workers === 0) return;
    service.storage.queue.consume("small", workers + 1, (job) => this.handle("small", job));
    service.storage.queue.consume("large", workers, (job) => this.handle("large", job));
  }

  /** Starts no more jobs, lets those that run finish for a while, and puts the rest back in the queue. */
  async drain(seconds: number): Promise<void> {
    this.isStopping = true;
    const timer = setTimeout(() => {
      this.isOutOfTime = true;
      for (const run of this.running) run.abort(DRAINED);
    }, 1000 * seconds);
    await this.service.storage.queue.stop();
    clearTimeout(timer);
  }

  private async handle(lane: Lane, address: Address): Promise<void> {
    const { jobs, settings, log } = this.service;
    try {
      const seen = await this.patiently(() => jobs.table.find(address));
      if (!seen || !isOpen(seen) || seen.lane !== lane) return;
      using _long = lane === "large" ? await this.longRuns.take() : undefined;
      // A last attempt runs alone, so that a job which kills the process uses up no other job's last attempt.
      const isLastAttempt = seen.attempts > 0 && seen.attempts === settings.limits.attempts - 1;
      using _place = await this.allRuns.take(isLastAttempt ? this.allRuns.total : 1);
      if (this.isStopping) return;
      const claim = newId();
      const job = await this.patiently(() => jobs.update(address, (latest) => this.claimed(latest, lane, claim)));
      if (job?.status === "running") await this.run(job);
      else if (job) this.report(job);
    } catch (err) {
      log.error({ err, jobId: address.id }, "A job's state could not be stored; it will be tried again");
    }
  }

  /** A job that is handed out while running has lost its process. */
  private claimed(job: JobRecord, lane: Lane, claim: string): JobRecord | undefined {
    if (!isOpen(job) || job.lane !== lane) return undefined;
    if (job.claim === claim) return job;
    if (job.attempts < this.service.settings.limits.attempts) {
      return { ...job, status: "running", claim, attempts: job.attempts + 1, startedAt: Date.now() };
    }
    const cause = `The process running this job died ${job.attempts} times, most likely for lack of memory.`;
    const { failure } = refusal("worker-lost", `${cause} Make the problem smaller, or give the service more memory.`);
    return this.service.jobs.ended(job, { status: "failed", error: failure });
  }

  private async run(job: JobRecord): Promise<void> {
    const { jobs, log } = this.service;
    const run = new AbortController();
    const checkClaim = async () => (await jobs.table.find(job))?.claim === job.claim || run.abort(LOST);
    using _watch = jobs.watch(job.id, (progress) => progress || checkClaim().catch(() => {}));
    this.running.add(run);
    if (this.isOutOfTime) run.abort(DRAINED);
    log.debug({ jobId: job.id, reqId: job.requestId, attempt: job.attempts }, "Job started");
    try {
      await this.solveAndStore(job, run);
    } catch (error) {
      if (error === LOST) log.info({ jobId: job.id, reqId: job.requestId }, LOST.description);
      else if (error === OVERRAN || error === DRAINED) await this.putBack(job, error === OVERRAN ? "large" : job.lane);
      else await this.fail(job, error);
    } finally {
      this.running.delete(run);
    }
  }

  private async solveAndStore(job: JobRecord, run: AbortController): Promise<void> {
    const { blobs } = this.service.storage;
    const { summary, ...outputs } = await this.solve(job, run);
    const payloads = [outputs.result, outputs.archive];
    const staging = payloads.map((payload) => this.patiently(() => blobs.stage(payload)));
    try {
      const [result, archive] = await Promise.all(staging);
      const ending: Ending = { status: "succeeded", summary, blobs: { result: result.blob, archive: archive.blob } };
      await this.end(job, ending, [...result.changes, ...archive.changes]);
    } finally {
      await Promise.allSettled(staging.map(async (staged) => blobs.abandon(await staged)));
      await Promise.all(payloads.map(discard));
    }
  }

  private async solve(job: JobRecord, run: AbortController) {
    const { pool, storage, settings } = this.service;
    // In case the job is what killed the last process, this attempt must be on record before it starts.
    if (job.attempts > 1) await storage.store.flush();
    const body = await this.patiently(() => storage.blobs.fetch(requestOf(job)));
    let trial: NodeJS.Timeout | undefined;
    let promotion: Disposable | undefined;
    const endTrial = () => {
      promotion = this.longRuns.tryTake();
      if (!promotion) run.abort(OVERRAN);
    };
    try {
      const input = {
        jobId: job.id,
        body,
        parameters: job.sweep?.parameters,
        screened: this.service.screened.get(body),
      };
      return await pool.run("solve", input, {
        signal: run.signal,
        supply: (need) => this.patiently(() => this.service.supply(job.owner, need)),
        onProgress: (progress) => storage.bus.publish({ id: job.id, progress }),
        onStart() {
          if (job.lane === "small") trial = setTimeout(endTrial, 1000 * settings.smallJobSeconds);
        },
      });
    } finally {
      clearTimeout(trial);
      promotion?.[Symbol.dispose]();
      await discard(body);
    }
  }

  /** This does not count as an attempt. */
  private async putBack(job: JobRecord, lane: Lane): Promise<void> {
    const waiting = {
      status: "queued",
      lane,
      attempts: job.attempts - 1,
      claim: undefined,
      startedAt: undefined,
    } as const;
    if (await this.settle(job, (latest) => ({ ...latest, ...waiting }))) this.service.jobs.enqueue(lane, [job]);
  }

  private async fail(job: JobRecord, err: unknown): Promise<void> {
    const error = foreseenFailure(err);
    if (!error) this.service.log.error({ err, jobId: job.id, reqId: job.requestId }, "A job failed unexpectedly");
    await this.end(job, { status: "failed", error: error ?? INTERNAL_FAILURE });
  }

  private async end(job: JobRecord, ending: Ending, also?: Change[]): Promise<void> {
    const ended = await this.settle(job, (latest) => this.service.jobs.ended(latest, ending), also);
    // The reply to a client that waits leaves first.
    await setImmediate();
    if (ended) this.report(ended);
  }

  /** Changes the record only while this run holds the claim. */
  private settle(job: JobRecord, change: (latest: JobRecord) => JobRecord, also?: Change[]) {
    const ifClaimed = (latest: JobRecord) => (latest.claim === job.claim ? change(latest) : undefined);
    return this.patiently(() => this.service.jobs.update(job, ifClaimed, also));
  }

  private report({ id, requestId, status, error, createdAt, startedAt = 0, finishedAt = 0 }: JobRecord): void {
    const [waited, seconds] = [(startedAt - createdAt) / 1000, (finishedAt - startedAt) / 1000];
    this.service.metrics.countJob(status, error?.code, waited, seconds);
    this.service.log.info({ jobId: id, reqId: requestId, status, code: error?.code, waited, seconds }, "Job ended");
  }

  /** Waits out an outage of the store, so that work already done is not lost to it. */
  private async patiently<Value>(attempt: () => Promise<Value>): Promise<Value> {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!isOutage(error) || this.isOutOfTime) throw error;
        await sleep(OUTAGE_PAUSE_MS);
      }
    }
  }
}
