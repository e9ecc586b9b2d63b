import { afterEach, expect, test, vi } from "vitest";

afterEach(() => vi.restoreAllMocks());

const GIB = 2 ** 30;

/** The defaults on a host of 16 cores and 64 GiB, with these files of a control group and this limit on memory. */
async function defaultsIn(files, memoryBytes = 0) {
  vi.resetModules();
  vi.doMock("node:os", async (original) => ({
    ...(await original()),
    availableParallelism: () => 16,
    totalmem: () => 64 * GIB,
  }));
  vi.doMock("node:fs", async (original) => {
    const fs = await original();
    const readFileSync = (path, ...rest) => {
      const [, name] = String(path).split("/sys/fs/cgroup/");
      if (name && !files[name]) throw new Error("No such file");
      return name ? files[name] : fs.readFileSync(path, ...rest);
    };
    return { ...fs, readFileSync };
  });
  vi.spyOn(process, "constrainedMemory").mockReturnValue(memoryBytes);
  const { CORES } = await import("../../src/kernels/cores.ts");
  const { workers, limits } = (await import("../../src/jobs/settings.ts")).readSettings({});
  return { cores: CORES, workers, memoryBytes: limits.memoryBytes };
}

test.each([
  [{}, 16, 8],
  [{ "cpu.max": "max 100000\n" }, 16, 8],
  [{ "cpu.max": "250000 100000\n" }, 2, 2],
  [{ "cpu.max": "50000 100000\n" }, 1, 1],
  [{ "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" }, 16, 8],
  [{ "cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n" }, 3, 3],
])("the quota %j leaves %i cores and %i workers", async (files, cores, workers) => {
  expect(await defaultsIn(files)).toMatchObject({ cores, workers });
});

test.each([
  [1, 1, Math.floor(0.7 * GIB)],
  [13, 3, 4 * GIB],
])("%i GiB of memory hold %i workers", async (gibibytes, workers, memoryBytes) => {
  expect(await defaultsIn({}, gibibytes * GIB)).toMatchObject({ workers, memoryBytes });
});
