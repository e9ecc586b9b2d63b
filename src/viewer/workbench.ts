import { asWritten, dataOf, describeProgress, followJob, ServiceError, withId } from "../client/calls.ts";
import type { Schemas } from "../client/index.ts";
import { Display } from "./display/display.ts";
import { byId, part } from "./dom.ts";
import { formatCount } from "./numbers.ts";
import { Editor } from "./problem/editor.ts";
import { meshPartOf } from "./problem/text.ts";
import { offerFiles, showReport } from "./report.ts";
import { client, unlessLarger, withKey } from "./service.ts";

const CHECK_DELAY_MS = 500;
const MOST_MEGABYTES = { preview: 40, result: 400 };

interface Job {
  /** The problem, as it stood in the editor. */
  text: string;
  isRunning: boolean;
  hasResult: boolean;
  faults: Schemas["Failure"]["errors"];
}

/** The problem being edited, and the job that solves it. */
export class Workbench {
  readonly editor = new Editor(() => this.edited());
  private readonly display = new Display();
  private readonly progress = byId("progress", HTMLProgressElement);
  private checking = new AbortController();
  private following = new AbortController();
  private previewed: string | undefined;
  private job: Job | undefined;

  say(status: string): void {
    part("status").textContent = status;
  }

  /** Whatever goes wrong is shown under the editor. */
  readonly attempt = (action: () => Promise<void>): Promise<void> =>
    withKey(action).catch((error: Error) => {
      if (error.name === "AbortError") return;
      const detail = error instanceof TypeError ? `The service cannot be reached (${error.message}).` : error.message;
      this.editor.showFaults(error instanceof ServiceError ? error.failure.errors : [{ pointer: "", detail }]);
      if (!this.job?.isRunning) this.say("");
    });

  /** Starts afresh with another problem. */
  open(text: string): void {
    this.leaveJob();
    this.previewed = undefined;
    this.display.clear();
    this.editor.text = text;
    this.check(0);
  }

  /** Queues the problem, and gives the job's id. */
  async submit(): Promise<string> {
    return (await dataOf(client.POST("/v1/jobs", { body: asWritten(this.editor.text) }))).id;
  }

  /** Shows a job's progress and then its outcome. `text` is its problem. */
  async follow(id: string, text: string): Promise<void> {
    this.leaveJob();
    const job: Job = { text, isRunning: true, hasResult: false, faults: [] };
    this.job = job;
    const { signal } = this.following;
    part("cancel").onclick = () =>
      this.attempt(async () => void (await dataOf(client.POST("/v1/jobs/{id}/cancel", withId(id)))));
    this.editor.showFaults([]);
    this.showProgress({ phase: "queued" });
    try {
      const { status, error } = await followJob(client, id, (progress) => this.showProgress(progress), signal);
      job.faults = error?.errors ?? [];
      if (error) throw new ServiceError(error);
      job.hasResult = status === "succeeded";
      if (job.hasResult) await this.showResult(id, signal);
      else this.say("Cancelled.");
    } finally {
      job.isRunning = false;
      if (!signal.aborted) this.showJobState();
    }
  }

  private async showResult(id: string, signal: AbortSignal): Promise<void> {
    this.showProgress({ phase: "fetching the result" });
    const call = client.GET("/v1/jobs/{id}/result", { ...withId(id), parseAs: "stream", signal });
    const result = await unlessLarger<Schemas["Result"]>(MOST_MEGABYTES.result, call);
    await offerFiles(id, () => this.display.query, this.attempt);
    signal.throwIfAborted();
    const tooLarge = "The result is too large to show here. Download it, or ask for fewer fields or frames.";
    showReport(result?.warnings ?? [tooLarge], result);
    this.display.showResult(result);
    this.say(result && !result.mesh ? "Solved, with no fields to draw." : "Solved.");
  }

  /** The job itself goes on, and its link leads back to it. */
  private leaveJob(): void {
    this.following.abort();
    this.following = new AbortController();
    this.job = undefined;
    this.display.showResult(undefined);
    showReport([]);
    this.showJobState();
  }

  private showProgress(progress: Schemas["Progress"]): void {
    this.showJobState();
    this.say(describeProgress(progress));
    if (progress.fraction === undefined) this.progress.removeAttribute("value");
    else this.progress.value = progress.fraction;
  }

  private showJobState(): void {
    const { isRunning = false, hasResult = false, text } = this.job ?? {};
    if (!isRunning && document.activeElement === part("cancel")) part("solve").focus();
    part("cancel").hidden = this.progress.hidden = !isRunning;
    part("downloads").hidden = !hasResult || isRunning;
    part("stale").hidden = !hasResult || text === this.editor.text;
  }

  private edited(): void {
    this.showJobState();
    this.check(CHECK_DELAY_MS);
  }

  /** After a pause in the typing, draws the mesh and looks for faults. A job speaks for its own text. */
  private check(delay: number): void {
    this.checking.abort();
    this.checking = new AbortController();
    const { signal } = this.checking;
    const { text } = this.editor;
    const validate = async () => {
      await this.preview(text, signal);
      if (this.job?.text === text) return this.editor.showFaults(this.job.faults);
      const estimate = await dataOf(client.POST("/v1/validate", { body: asWritten(text), signal }));
      if (this.job?.text === text) return;
      this.editor.showFaults([]);
      if (!this.job?.hasResult) showReport(estimate.warnings);
      if (!this.job?.isRunning) this.say(`Ready: ${formatCount(estimate.dofs, "unknown")}`);
    };
    setTimeout(() => signal.aborted || this.attempt(validate), delay);
  }

  /** A mesh that cannot be made leaves the last one in view. Validation says why, along with any other fault. */
  private async preview(text: string, signal: AbortSignal): Promise<void> {
    const meshPart = meshPartOf(text);
    if (meshPart === this.previewed) return;
    const call = client.POST("/v1/preview", { body: asWritten(text), parseAs: "stream", signal });
    if ((await call).response.status === 422) return;
    const preview = await unlessLarger<Schemas["Preview"]>(MOST_MEGABYTES.preview, call);
    signal.throwIfAborted();
    this.previewed = meshPart;
    this.display.showPreview(preview, preview ? "" : "The mesh is too large to draw while you type.");
  }
}
