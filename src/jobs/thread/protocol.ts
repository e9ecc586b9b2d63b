import type { MessagePort } from "node:worker_threads";
import type { Progress } from "../../problem/schema/result.ts";
import type { Failure } from "../failure.ts";
import type { Payload, Scratch } from "../payload.ts";
import type { AllLimits } from "../settings.ts";
import type { TASKS } from "./tasks.ts";

export type TaskName = keyof typeof TASKS;
export type InputOf<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type OutputOf<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;

export interface ThreadData {
  limits: AllLimits;
  scratch: Scratch;
  /** One shared word: how many threads are at work. */
  busy: Int32Array;
  /** Likewise: how many threads have finished loading. */
  loaded: Int32Array;
}

export interface Assignment {
  name: TaskName;
  input: unknown;
  /** Marks the task's reports, and starts the name of each scratch file that it writes. */
  id: string;
  /** Set if no thread was idle, so that the pool must be told when the task starts. */
  mayWait: boolean;
}

export const SPOOL_NAMES = ["result", "archive"] as const;
export type SpoolName = (typeof SPOOL_NAMES)[number];

/** Stored data that a task needs. The thread sleeps until the answer is on `port` and `answered` turns 1. */
export interface Need {
  kind: "mesh" | "archive";
  id: string;
}

/** An error is a fault of ours. */
export type Outcome = { value: unknown } | { failure: Failure } | { error: unknown };

export type Report =
  | { type: "started" }
  | { type: "progress"; progress: Progress }
  | { type: "need"; need: Need; port: MessagePort; answered: Int32Array }
  | { type: "spent"; outcome: Outcome };

/** `isSound` is set for a mesh whose upload drew no warning. */
export type Answer = { payload: Payload; isSound: boolean } | undefined;
