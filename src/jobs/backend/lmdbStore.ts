import { setImmediate } from "node:timers/promises";
import { open, type RootDatabase } from "lmdb";
import type { Logger } from "pino";
import { storageFull } from "../failure.ts";
import { type Scratch, spareBytes } from "../payload.ts";
import { asBuffer, type Change, type Guard, type KeyRange, type Store } from "./types.ts";

/** Past this many unwritten keys, commits wait for the disk. */
const MOST_UNWRITTEN = 1000;
/** A commit that nobody waits for is held this long, so that it may share a transaction with one that somebody does. */
const GATHER_MS = 10;
const RETRY_MS = 1000;

/**
 * A commit shows at once and is written behind, so that a small job need not wait for the disk at each of its steps.
 * One transaction takes all that is unwritten, so the disk always holds the state as of some commit.
 */
export class LmdbStore implements Store {
  private readonly database: RootDatabase<Buffer, string>;
  /** Undefined stands for a removal. */
  private readonly unwritten = new Map<string, Buffer | undefined>();
  /** The last write that was asked for; it gives whether it succeeded. */
  private lastWrite = Promise.resolve(true);
  private isWriteWaiting = false;
  /** Set while there are commits for which no write has been asked. */
  private gathering: NodeJS.Timeout | undefined;
  /** Set while the disk refuses writes. */
  private retry: NodeJS.Timeout | undefined;

  constructor(
    path: string,
    private readonly scratch: Scratch,
    private readonly log: Logger,
  ) {
    this.database = open({
      path,
      noSubdir: false,
      encoding: "binary",
      overlappingSync: false,
      eventTurnBatching: false,
    });
  }

  /** lmdb lists its readers by process id and can tell which have died, so no stale lock outlives a crash. */
  hasOtherUser(): boolean {
    this.read("format");
    this.database.readerCheck();
    const readers = this.database.readerList().match(/^\s*\d+/gm) ?? [];
    return readers.some((pid) => Number(pid) !== process.pid);
  }

  async get(key: string): Promise<Buffer | undefined> {
    return this.read(key);
  }

  async keys(range: KeyRange, { limit = Infinity, reverse = false } = {}): Promise<string[]> {
    const changed = this.unwrittenIn(range);
    const { from, to } = range;
    const ends = reverse
      ? { start: to, end: from, exclusiveStart: true, inclusiveEnd: true }
      : { start: from, end: to };
    const keys = new Set(this.database.getKeys({ ...ends, reverse, limit: limit + changed.length }));
    for (const key of changed) this.unwritten.get(key) ? keys.add(key) : keys.delete(key);
    const sorted = [...keys].sort();
    return (reverse ? sorted.reverse() : sorted).slice(0, limit);
  }

  async count(range: KeyRange): Promise<number> {
    let count = this.database.getKeysCount({ start: range.from, end: range.to });
    for (const key of this.unwrittenIn(range)) {
      count += (this.unwritten.get(key) ? 1 : 0) - (this.database.doesExist(key) ? 1 : 0);
    }
    return count;
  }

  async commit(changes: Change[], guard?: Guard): Promise<boolean> {
    if (this.unwritten.size > MOST_UNWRITTEN) await this.writeGathered();
    if (guard && this.read(guard[0])?.toString() !== guard[1]) return false;
    for (const [key, value] of changes) this.unwritten.set(key, value === undefined ? undefined : asBuffer(value));
    this.gathering ??= setTimeout(() => this.writeGathered(), GATHER_MS);
    return true;
  }

  async flush(): Promise<void> {
    if (!(await this.writeGathered())) throw storageFull();
  }

  async hasRoom(): Promise<boolean> {
    const spare = spareBytes(this.scratch);
    return !this.retry && (spare > 0 || spare + this.reusableBytes() > 0);
  }

  async close(): Promise<void> {
    await this.writeGathered();
    clearTimeout(this.retry);
    await this.database.close();
  }

  private read(key: string): Buffer | undefined {
    return this.unwritten.has(key) ? this.unwritten.get(key) : this.database.getBinary(key);
  }

  private unwrittenIn({ from, to }: KeyRange): string[] {
    return [...this.unwritten.keys()].filter((key) => key >= from && key < to);
  }

  private writeGathered(): Promise<boolean> {
    if (this.gathering) this.writeSoon();
    clearTimeout(this.gathering);
    this.gathering = undefined;
    return this.lastWrite;
  }

  /** After this turn of the event loop, so that a job starts or a reply leaves first. */
  private writeSoon(): void {
    if (this.isWriteWaiting) return;
    this.isWriteWaiting = true;
    this.lastWrite = this.lastWrite.then(() => setImmediate()).then(() => this.write());
  }

  private async write(): Promise<boolean> {
    this.isWriteWaiting = false;
    const { database, unwritten } = this;
    const changes = [...unwritten];
    try {
      await database.batch(() => {
        for (const [key, value] of changes) value ? database.put(key, value) : database.remove(key);
      });
    } catch (error) {
      // lmdb gives the cause as a promise of its own.
      const err = await Promise.resolve(Object(error).commitError ?? error).catch((cause) => cause);
      if (!this.retry) this.log.error({ err }, "Records cannot be written; they are held in memory until they can");
      clearTimeout(this.retry);
      this.retry = setTimeout(() => this.writeSoon(), RETRY_MS);
      return false;
    }
    for (const [key, value] of changes) if (unwritten.get(key) === value) unwritten.delete(key);
    clearTimeout(this.retry);
    this.retry = undefined;
    return true;
  }

  /** lmdb's file never shrinks, but the pages of deleted records are used again. */
  private reusableBytes(): number {
    const pages = this.database.getStats() as Record<string, number>;
    const used = pages.treeBranchPageCount + pages.treeLeafPageCount + pages.overflowPages;
    return (pages.lastPageNumber - used) * pages.pageSize;
  }
}
