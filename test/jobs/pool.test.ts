import { pino } from "pino";
import { afterAll, expect, test, vi } from "vitest";
import { cleanUp, temporaryFolder } from "../../scripts/processes.mjs";
import { Pool } from "../../src/jobs/pool.ts";
import { readSettings } from "../../src/jobs/settings.ts";

afterAll(cleanUp);

test("a task's clock starts at once on an idle thread, but not on one that is still loading", async () => {
  const scratch = { directory: temporaryFolder(), minFreeBytes: 0 };
  const pool = new Pool({ warm: 1, most: 1 }, readSettings({}).limits, scratch, pino({ enabled: false }));
  const startsAtOnce = [];
  while (startsAtOnce.length < 2) {
    const onStart = vi.fn();
    const ping = pool.run("ping", undefined, { onStart });
    startsAtOnce.push(onStart.mock.calls.length > 0);
    await ping;
  }
  await pool.close();
  expect(startsAtOnce).toEqual([false, true]);
});
