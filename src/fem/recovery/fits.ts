import { tuples } from "../../element/lattice.ts";
import { gaussRule } from "../../element/quadrature.ts";
import { isNumber, symbol } from "../../expression/expr.ts";
import { AXES } from "../../expression/scope.ts";
import { Arena } from "../../kernels/arena.ts";
import { kernelRecord } from "../../kernels/record.ts";
import { call, chunksFor, parallel, teamRooms } from "../../kernels/team.ts";
import { Evaluator } from "../evaluator.ts";
import { cellAt } from "../patch.ts";
import { type Incidence, incidenceOf } from "../pattern.ts";
import type { State } from "../state.ts";
import { findCentres } from "./centres.ts";
import type { Subject, Sums } from "./subject.ts";

/** Samples, and fitted values, that are held at a time. */
const SLAB_VALUES = 2 ** 21;
const GRAIN = 200_000;

/** For each monomial past the linear ones, in graded order, the places of two earlier ones of which it is the product. */
function monomialFactors(dimension: number, order: number): number[] {
  const degreeOf = (powers: number[]) => powers.reduce((a, b) => a + b);
  const monomials = tuples(dimension, 0, order)
    .filter((powers) => degreeOf(powers) <= order)
    .sort((a, b) => degreeOf(a) - degreeOf(b));
  return monomials.slice(dimension + 1).flatMap((powers) => {
    const axis = powers.findIndex((power) => power > 0);
    return [monomials.map(String).indexOf(String(powers.with(axis, powers[axis] - 1))), axis + 1];
  });
}

/** The arrays that the kernels know as a `Slab`, in its order. */
function slabArrays({ mesh }: Subject, around: Incidence, cellRoom: number, targetRoom: number, arena: Arena) {
  return {
    starts: around.starts,
    around: around.cells,
    blocks: around.blocks,
    isCentre: arena.u8(mesh.pointCount),
    stamps: arena.i32(mesh.cellCount),
    marks: arena.i32(mesh.pointCount),
    cells: arena.i32(cellRoom),
    hasTargets: arena.u8(cellRoom),
    firstRows: arena.i32(cellRoom),
    rowCounts: arena.i32(cellRoom),
    targetStarts: arena.i32(Math.min(targetRoom, mesh.pointCount) + 1),
    targets: arena.i32(targetRoom),
  };
}

/**
 * Fits a polynomial of the element's order to the superconvergent points around each inner vertex. It gives the value
 * there, and has a say at the other nodes of those cells: the more, the better its samples determine it at the node.
 */
export class PatchFits {
  private readonly subject: Subject;
  private readonly centres: Int32Array;
  private readonly factors: Int32Array;
  private readonly tags: number;
  /** The length of a row of samples. */
  private readonly stride: number;
  /** One for each of the subject's patches of like cells, and which of them has each cell. */
  private readonly samplers: Evaluator[];
  private readonly samplerOf: Int32Array | undefined;

  constructor(subject: Subject, arena: Arena) {
    const { space, mesh, patches, exprs, tags } = subject;
    const { order } = space.blocks[0].element;
    const position = AXES.slice(0, mesh.dimension).map(symbol);
    this.subject = subject;
    this.centres = findCentres(subject, arena);
    this.factors = arena.i32From(monomialFactors(mesh.dimension, order));
    this.tags = Number(!tags.every(isNumber));
    this.stride = mesh.dimension + exprs[0].length + this.tags;
    this.samplers = patches.map((patch) => {
      const row = [...position, ...exprs[patch.region], tags[patch.region]].slice(0, this.stride);
      const { points } = gaussRule(patch.element.shape, 2 * order - 2);
      return new Evaluator(space, patch, row, { take: "values", points }, arena);
    });
    if (patches.length === 1) return;
    this.samplerOf = new Int32Array(mesh.cellCount);
    for (const [index, patch] of patches.entries()) {
      const { firstCell } = patch.block.cells;
      for (let item = 0; item < patch.cells.count; item++) this.samplerOf[firstCell + cellAt(patch, item)] = index;
    }
  }

  /** Works through the centres a slab at a time, so that the samples of a large mesh never exist all at once. */
  add(state: State, { width, values, weights }: Sums): void {
    const { centres, subject } = this;
    const { mesh } = subject;
    if (centres.length === 0) return;
    using scratch = new Arena();
    const around = incidenceOf(
      mesh,
      mesh.blocks.map(({ nodes }) => nodes),
      mesh.pointCount,
      scratch,
    );
    let valence = 0;
    for (const centre of centres) valence = Math.max(valence, around.starts[centre + 1] - around.starts[centre]);
    const cellValues = this.samplers.reduce((most, sampler) => Math.max(most, sampler.width), 0);
    const patchNodes = valence * Math.max(...mesh.blocks.map(({ element }) => element.nodes.length));
    const enoughCells = Math.min(mesh.cellCount + 1, Math.ceil(SLAB_VALUES / cellValues));
    const enoughTargets = Math.min(8 * mesh.pointCount, Math.ceil(SLAB_VALUES / (width + 1)));
    const arrays = slabArrays(subject, around, enoughCells + valence, enoughTargets + patchNodes, scratch);
    for (const centre of centres) arrays.isCentre[centre] = 1;
    const slab = kernelRecord({ cellCount: 0, earlierCells: 0, ...arrays }, scratch);
    const fit = this.describeFit(width, (valence * cellValues) / this.stride + patchNodes + 2, scratch);

    for (let done = 0; done < centres.length; ) {
      using temporary = new Arena();
      const count = call("planSlab", slab, centres.subarray(done), centres.length - done, enoughCells, enoughTargets);
      const samples = this.sample(state, arrays.cells.subarray(0, slab[0]), arrays, temporary);
      const targetCount = arrays.targetStarts[count];
      const fits = temporary.f64(targetCount * (width + 1));
      const chunks = chunksFor(samples.length * (this.factors.length + 8), GRAIN);
      parallel("fitPatches", chunks, fit, slab, count, samples, fits);
      call("addFits", arrays.targets, targetCount, width, fits, weights, values);
      done += count;
    }
  }

  /** What the kernels know as a `Fit`, for patches of up to `rows` samples and targets. */
  private describeFit(width: number, rows: number, arena: Arena): Int32Array {
    const { dimension, points } = this.subject.mesh;
    const { factors, tags } = this;
    const terms = dimension + 1 + factors.length / 2;
    const workspaceBytes = 64 * Math.ceil((rows * (terms + width)) / 8);
    const workspace = teamRooms(workspaceBytes, arena);
    return kernelRecord({ dimension, points, terms, factors, width, tags, workspace, workspaceBytes }, arena);
  }

  /** Sorts a slab's cells by their samplers, runs those, and notes which rows each cell has. */
  private sample(
    state: State,
    cells: Int32Array,
    rows: { firstRows: Int32Array; rowCounts: Int32Array },
    arena: Arena,
  ) {
    const { samplers, samplerOf, stride } = this;
    const counts = new Int32Array(samplers.length);
    for (let slot = 0; slot < cells.length; slot++) counts[samplerOf ? samplerOf[cells[slot]] : 0]++;
    const samples = arena.f64(samplers.reduce((sum, { width }, k) => sum + counts[k] * width, 0));
    const sorted = arena.i32(cells.length);
    let [item, row] = [0, 0];
    const parts = samplers.map(({ width, patch }, k) => {
      const part = { item, row, points: width / stride, firstCell: patch.block.cells.firstCell };
      item += counts[k];
      row += counts[k] * part.points;
      return part;
    });
    for (let slot = 0; slot < cells.length; slot++) {
      const part = parts[samplerOf ? samplerOf[cells[slot]] : 0];
      sorted[part.item++] = cells[slot] - part.firstCell;
      rows.firstRows[slot] = part.row;
      rows.rowCounts[slot] = part.points;
      part.row += part.points;
    }
    for (const [k, part] of parts.entries()) {
      const own = samples.subarray(part.row * stride - counts[k] * samplers[k].width, part.row * stride);
      if (counts[k] > 0) samplers[k].fill(state, own, 0, sorted.subarray(part.item - counts[k]));
    }
    return samples;
  }
}
