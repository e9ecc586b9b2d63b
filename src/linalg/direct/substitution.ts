import type { Arena } from "../../kernels/arena.ts";
import { kernelRecord } from "../../kernels/record.ts";
import { parallel, teamRooms } from "../../kernels/team.ts";
import { vectorChunks } from "../vector.ts";
import type { Scaling } from "./equilibration.ts";
import type { Schedule } from "./schedule.ts";

/** Vectors that share one pass over the factor. */
export const SOLVE_WIDTH = 4;
const TRIANGLE_FIELD = 1;

interface Factored {
  readonly factor: Int32Array;
  readonly schedule: Schedule;
  readonly symmetric: boolean;
  readonly unknowns: number;
  readonly largestFront: number;
}

/** Forward and backward substitution with a factorisation. */
export class Substitution {
  private readonly factored: Factored;
  private readonly arena: Arena;
  private readonly sweeps = new Map<number, Int32Array>();

  constructor(factored: Factored, arena: Arena) {
    this.factored = factored;
    this.arena = arena;
  }

  solve(vectors: Float64Array, count: number, { rowFactors, columnFactors }: Scaling, isTransposed: boolean): void {
    const { unknowns, schedule } = this.factored;
    const { waveStarts } = schedule;
    const [before, after] = isTransposed ? [columnFactors, rowFactors] : [rowFactors, columnFactors];
    const runWave = (kernel: "sweepForward" | "sweepBackward", sweep: Int32Array, wave: number) =>
      parallel(kernel, waveStarts[wave + 1] - waveStarts[wave], sweep, waveStarts[wave]);
    for (let first = 0; first < count; first += SOLVE_WIDTH) {
      const taken = Math.min(SOLVE_WIDTH, count - first);
      const group = vectors.subarray(first * unknowns);
      const sweep = this.sweepFor(taken === 1 ? 1 : SOLVE_WIDTH);
      sweep[TRIANGLE_FIELD] = Number(isTransposed);
      parallel("transferVectors", vectorChunks(unknowns), sweep, group, taken, before, false);
      for (let wave = 0; wave < waveStarts.length - 1; wave++) runWave("sweepForward", sweep, wave);
      for (let wave = waveStarts.length - 2; wave >= 0; wave--) runWave("sweepBackward", sweep, wave);
      parallel("transferVectors", vectorChunks(unknowns), sweep, group, taken, after, true);
    }
  }

  private sweepFor(width: number): Int32Array {
    const known = this.sweeps.get(width);
    if (known) return known;
    const { arena } = this;
    const { factor, schedule, symmetric, unknowns, largestFront } = this.factored;
    const { tasks, spillRowOf, spillRows, threads } = schedule;
    const forward = arena.f64(width * unknowns);
    // The forward sweep clears one row past a front.
    const localBytes = 8 * width * (largestFront + 1);
    const taskCount = tasks.length / 2;
    const sweep = kernelRecord(
      {
        factor,
        triangle: 0,
        width,
        forward,
        backward: symmetric ? forward : arena.f64(width * unknowns),
        locals: teamRooms(localBytes, arena, threads),
        localBytes,
        tasks,
        taskCount,
        spillRowOf,
        spills: arena.f64(taskCount * width * spillRows),
        spillRows,
      },
      arena,
    );
    this.sweeps.set(width, sweep);
    return sweep;
  }
}
