import { addAbortListener } from "node:events";
import type { FastifyReply } from "fastify";
import { refusal } from "../jobs/failure.ts";
import type { Caller } from "../jobs/service.ts";

const GONE = refusal("bad-request", "The client went away before its answer was ready.");

function whenGone({ raw }: FastifyReply): AbortSignal {
  const gone = new AbortController();
  if (raw.destroyed) gone.abort(GONE);
  else raw.once("close", () => raw.writableFinished || gone.abort(GONE));
  return gone.signal;
}

/** The signal is made only once it is needed, since that takes as long as parsing a small problem. */
export function callerOf(reply: FastifyReply): Caller {
  let signal: AbortSignal | undefined;
  return {
    owner: reply.request.owner,
    get signal() {
      signal ??= whenGone(reply);
      return signal;
    },
  };
}

/** Its signal fires with any of the others, or once the time is up. */
export function patience(signals: AbortSignal[], seconds?: number): Disposable & { signal: AbortSignal } {
  // AbortSignal.any would leave a trace of each request on a signal that lives as long as the process.
  const controller = new AbortController();
  const giveUp = () => controller.abort();
  const timer = seconds === undefined ? undefined : setTimeout(giveUp, 1000 * seconds);
  const listeners = signals.map((signal) => addAbortListener(signal, giveUp));
  if (seconds === 0) giveUp();
  return {
    signal: controller.signal,
    [Symbol.dispose]() {
      clearTimeout(timer);
      for (const listener of listeners) listener[Symbol.dispose]();
    },
  };
}
