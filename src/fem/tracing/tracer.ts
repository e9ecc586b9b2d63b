import { Arena } from "../../kernels/arena.ts";
import { chunksFor, parallel } from "../../kernels/team.ts";
import { cellAt, type Patch } from "../patch.ts";
import { isNodal, nodePositions, type Space } from "../space.ts";
import { type Borders, createAtlas } from "./atlas.ts";

const GRAIN = 1000;

/** Where the paths through the nodes were a while ago, or where they came in through a fixed border. */
export interface Feet {
  readonly cells: Int32Array;
  /** For each node, three reference coordinates and the share of the while that its path has lasted; NaN if lost. */
  readonly places: Float64Array;
}

export const ageOf = ({ places }: Feet, node: number): number => places[4 * node + 3];

/**
 * Follows a flow back from every node of a scalar space. A field is one function of the space, or three in a row:
 * those of the start, the middle and the end of the while.
 */
export class Tracer {
  /** A cell that has each node. */
  readonly homes: Int32Array;
  private readonly space: Space;
  private readonly patches: readonly Patch[];
  private readonly atlas: number;
  private readonly positions: Float64Array;

  constructor(space: Space, patches: readonly Patch[], borders: Borders, arena: Arena) {
    this.space = space;
    this.patches = patches;
    this.atlas = createAtlas(space, patches, borders, arena);
    this.positions = nodePositions(space, arena);
    this.homes = arena.i32(space.nodeCount);
    for (const { cells, element, nodes } of space.blocks) {
      for (let k = 0; k < nodes.length; k++)
        this.homes[nodes[k]] = cells.firstCell + Math.floor(k / element.nodes.length);
    }
  }

  /** `velocity` holds a field for each axis. */
  trace(velocity: Float64Array, duration: number, { cells, places }: Feet): void {
    const { nodeCount, mesh } = this.space;
    const times = velocity.length / (nodeCount * mesh.dimension);
    const starts = [nodeCount, this.homes, this.positions] as const;
    parallel("traceFeet", chunksFor(nodeCount, GRAIN), this.atlas, ...starts, velocity, times, duration, cells, places);
  }

  /** Overwrites `result` with the function that has at each node the value of the field at its foot. */
  carry(field: Float64Array, { cells, places }: Feet, result: Float64Array): void {
    const { nodeCount } = this.space;
    const times = field.length / nodeCount;
    parallel("sampleFeet", chunksFor(nodeCount, GRAIN), this.atlas, nodeCount, cells, places, field, times, result);
    if (isNodal(this.space)) return;
    using scratch = new Arena();
    const values = scratch.f64From(result);
    for (const patch of this.patches) fitCoefficients(patch, values, result);
  }
}

function fitCoefficients(patch: Patch, values: Float64Array, coefficients: Float64Array): void {
  const { element, block, cells } = patch;
  const { interpolation } = element;
  const size = element.nodes.length;
  for (let item = 0; interpolation && item < cells.count; item++) {
    const first = cellAt(patch, item) * size;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += interpolation[i * size + j] * values[block.nodes[first + j]];
      coefficients[block.nodes[first + i]] = sum;
    }
  }
}
