import { join } from "node:path";
import { MessageChannel, parentPort, receiveMessageOnPort } from "node:worker_threads";
import type { Context } from "../../context.ts";
import { Arena } from "../../kernels/arena.ts";
import { readMeshFile } from "../../mesh/formats/read.ts";
import type { MeshData } from "../../mesh/types.ts";
import type { ArchiveSource } from "../../output/streams.ts";
import type { Progress } from "../../problem/schema/result.ts";
import { type Payload, SMALL_BYTES, sizeOf } from "../payload.ts";
import type { AllLimits } from "../settings.ts";
import type { Answer, Assignment, Need, Report, SpoolName, ThreadData } from "./protocol.ts";
import { bytesInArena, openArchive, Spool } from "./spool.ts";

const PROGRESS_INTERVAL_MS = 50;
/** A job that ends this soon needs no reports of its progress, each of which wakes the main thread. */
const QUIET_START_MS = 10;
const MESHES_KEPT = 4;
const MOST_KEPT_MESH_BYTES = 2 ** 24;

/** The least recently used comes first. */
const parsedMeshes = new Map<string, MeshData>();
const spoolBuffers = { result: Buffer.alloc(SMALL_BYTES), archive: Buffer.alloc(SMALL_BYTES) };
const answered = new Int32Array(new SharedArrayBuffer(4));

/** A task's link to the main thread, which alone reaches the store. */
export class TaskContext implements Context, Disposable {
  readonly limits: AllLimits;
  private readonly opened: Disposable[] = [];
  private readonly phasesSeen = new Set<string>();
  private readonly started = performance.now();
  private lastReported = 0;

  constructor(
    private readonly assignment: Assignment,
    private readonly data: ThreadData,
  ) {
    this.limits = data.limits;
  }

  /** The main thread is asked even for a mesh that is kept, since it knows whose the mesh is and whether it still exists. */
  readonly loadMesh = (id: string): MeshData | undefined => {
    const { payload: file, isSound } = this.ask({ kind: "mesh", id }) ?? {};
    if (!file) return undefined;
    const mesh = parsedMeshes.get(id) ?? this.readMesh(file).data;
    parsedMeshes.delete(id);
    if (sizeOf(file) <= MOST_KEPT_MESH_BYTES) parsedMeshes.set(id, mesh);
    const [stalest] = parsedMeshes.keys();
    if (parsedMeshes.size > MESHES_KEPT) parsedMeshes.delete(stalest);
    return { ...mesh, isSound };
  };

  readonly loadArchive = (jobId: string): ArchiveSource | undefined => {
    const archive = this.ask({ kind: "archive", id: jobId });
    return archive && this.own(openArchive(archive.payload));
  };

  readonly progress = (progress: Progress): void => {
    const now = performance.now();
    if (now - this.started < QUIET_START_MS) return;
    if (this.phasesSeen.has(progress.phase) && now - this.lastReported < PROGRESS_INTERVAL_MS) return;
    this.phasesSeen.add(progress.phase);
    this.lastReported = now;
    this.report({ type: "progress", progress });
  };

  readMesh(file: Payload): { format: string; data: MeshData } {
    using scratch = new Arena();
    return readMeshFile(bytesInArena(file, scratch), this.limits);
  }

  spool(name: SpoolName): Spool {
    const { scratch } = this.data;
    return this.own(new Spool(join(scratch.directory, `${this.assignment.id}.${name}`), scratch, spoolBuffers[name]));
  }

  report(report: Report): void {
    parentPort?.postMessage({ ...report, id: this.assignment.id }, report.type === "need" ? [report.port] : []);
  }

  [Symbol.dispose](): void {
    for (const resource of this.opened) resource[Symbol.dispose]();
  }

  private own<Resource extends Disposable>(resource: Resource): Resource {
    this.opened.push(resource);
    return resource;
  }

  private ask(need: Need): Answer {
    const { port1: inbox, port2: port } = new MessageChannel();
    Atomics.store(answered, 0, 0);
    this.report({ type: "need", need, port, answered });
    while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
    const answer = receiveMessageOnPort(inbox)?.message;
    inbox.close();
    return answer;
  }
}
