import type { Scope } from "../../expression/scope.ts";
import { checkLimit, type Limits } from "../../problem/limits.ts";
import { boundsOf } from "../groups.ts";
import type { SpecOf } from "../sources/source.ts";
import { compacted, triangulateFramed } from "./constrained.ts";
import { roundingAt } from "./curves.ts";
import { divideSides } from "./division.ts";
import { type Loop, readLoops } from "./loops.ts";
import { joinSides } from "./network.ts";
import type { Side } from "./pieces.ts";
import { refineTriangles } from "./refinement.ts";
import { assignRegions } from "./regions.ts";
import { isUniform, SIZE_POINTER, type SizeField, sizeField } from "./size.ts";
import { smooth } from "./smoothing.ts";
import type { Triangulation } from "./triangulation.ts";

export interface Layout {
  readonly triangles: Triangulation;
  /** For each loop, whether its region is on its left (1) or its right (−1). */
  readonly senses: readonly number[];
}

/** The trial mesh has no size under this share of the diameter. */
const TRIAL_SIZE = 1 / 48;
/** A size that varies is probed at points this share of the diameter apart. */
const PROBE_SPACING = 1 / 200;
/** The mean area of a triangle, in squared sizes. */
const AREA_PER_SIZE = 0.39;
const CURE = "Use a larger size, and widen or close any narrow gap between sides.";

/** Meshes an outline, after a coarse trial that finds its faults and measures the work. */
export class Mesher {
  readonly sides: readonly Side[];
  /** Exact if the trial is already fine enough. */
  readonly counts: { triangles: number; vertices: number };
  private readonly loops: readonly Loop[];
  private readonly shortest: number;
  private readonly sizesAt: SizeField;
  private readonly probeArea: number;
  private readonly limits: Limits;
  private finished: Layout | undefined;

  constructor({ regions, size }: SpecOf<"planar">, scope: Scope, limits: Limits) {
    const { loops, sides } = readLoops(regions, scope);
    const probes = sides.flatMap(({ curve }) => curve([0, 0.25, 0.5, 0.75]).flat());
    const { min, max } = boundsOf({ points: Float64Array.from(probes), dimension: 2 });
    const diameter = Math.hypot(max[0] - min[0], max[1] - min[1]);
    this.loops = loops;
    this.sides = joinSides(sides);
    this.limits = limits;
    this.shortest = 1e-11 * diameter + 100 * roundingAt([min[0], min[1]]);
    this.sizesAt = sizeField(size, scope, diameter, this.shortest);
    this.probeArea = isUniform(size, scope) ? Infinity : (PROBE_SPACING * diameter) ** 2;
    this.sizesAt(probes);
    const least = TRIAL_SIZE * diameter;
    let isFinal = true;
    const trial = this.triangulate((points, areProbes) => {
      const sizes = this.sizesAt(points, areProbes);
      isFinal &&= sizes.every((wanted) => wanted >= least);
      return sizes.map((wanted) => Math.max(wanted, least));
    });
    if (isFinal) this.finished = trial;
    const { count, pointCount } = trial.triangles;
    const triangles = isFinal ? count : this.extrapolate(trial.triangles, least);
    checkLimit(triangles, limits.cells, "cells", SIZE_POINTER, "Use a larger size.");
    this.counts = { triangles, vertices: pointCount + Math.ceil((triangles - count) / 2) };
  }

  layout(): Layout {
    this.finished ??= this.triangulate(this.sizesAt);
    return this.finished;
  }

  private extrapolate(trial: Triangulation, least: number): number {
    const sizes = this.sizesAt(trial.centroids(new Int32Array(trial.count).map((_, triangle) => triangle)));
    const cellsIn = (size: number, triangle: number) =>
      size < least ? Math.max(1, trial.span(triangle) / (2 * AREA_PER_SIZE * size ** 2)) : 1;
    return Math.round(sizes.reduce((sum, size, triangle) => sum + cellsIn(size, triangle), 0));
  }

  private triangulate(sizesAt: SizeField): Layout {
    const { pieces, shells } = divideSides(this.sides, sizesAt);
    const framed = triangulateFramed(pieces);
    const senses = assignRegions(framed, this.loops);
    const rough = compacted(framed);
    // There is a vertex, and so an unknown, to every two triangles.
    const most = Math.min(this.limits.cells, 2 * this.limits.unknowns);
    const checkCount = (count: number) => checkLimit(count, most, "cells or more", SIZE_POINTER, CURE);
    refineTriangles(rough, { sizesAt, probeArea: this.probeArea, shells, shortest: this.shortest, checkCount });
    const triangles = compacted(rough);
    smooth(triangles);
    return { triangles, senses };
  }
}
