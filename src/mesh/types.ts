import type { Element } from "../element/types.ts";

/** A mesh as a file or a request gives it: plain arrays, with cells of every dimension side by side. */
export interface MeshData {
  /** Coordinates a point: 1, 2 or 3. */
  dimension: number;
  points: Float64Array;
  /** The file's own number for each point, for messages. */
  pointLabels?: Float64Array;
  /** `type` is meshio's name; `nodes` are 0-based, in VTK's order; `labels` are the file's own numbers. */
  blocks: { type: string; nodes: Int32Array; labels?: Float64Array }[];
  /** Each holds cells of one dimension. A set of nodes is a group of `vertex` cells. Two groups may share a name. */
  groups: { names: string[]; parts: { block: number; cells: Int32Array }[] }[];
  /** What the reader left out of a file. */
  warnings?: readonly string[];
  /** Set if it has passed every check before, without a warning. */
  isSound?: boolean;
}

/** Cells of one type. Cells are numbered through the blocks in order. */
export interface CellBlock {
  /** The nodal basis that maps the reference cell into space. */
  readonly element: Element;
  readonly firstCell: number;
  readonly cellCount: number;
  readonly nodes: Int32Array;
  /** 1 for each cell whose map is not affine to within rounding; absent when all are affine. */
  readonly nonAffine?: Uint8Array;
  readonly labels?: Float64Array;
}

/** The nodes of cells that repay another thread, in a kernel that passes over a block. */
export const NODES_PER_CHUNK = 100_000;

/** A facet or an edge is stored as `cell · ENTITY_STRIDE + its index in the cell's shape`, for one cell that has it. */
export const ENTITY_STRIDE = 16;

export interface Group {
  readonly names: readonly string[];
  /** `edges` occur in 3D only. In 1D the ends are `facets`, and a file's group of points is a group of `nodes`. */
  readonly kind: "cells" | "facets" | "edges" | "nodes";
  /** Ascending, without repeats. */
  readonly members: Int32Array;
  /** The nodes of a set before refinement or a higher order added those between them. Point loads act on these. */
  readonly listed?: Int32Array;
  /** How many nodes of a file's set belong to no cell, and so are not among the members. */
  readonly detached?: number;
  /** Why the group cannot be used. It has no members then, and only a problem that names it is refused. */
  readonly fault?: string;
}

/** A mesh to compute on. Its points and cell nodes are in an arena, and every point belongs to a cell. */
export interface Mesh {
  /** Coordinates a point. */
  readonly dimension: number;
  /** The dimension of every cell; less than `dimension` for the bars of a truss. */
  readonly cellDimension: number;
  readonly points: Float64Array;
  readonly pointCount: number;
  readonly cellCount: number;
  readonly blocks: readonly CellBlock[];
  /** The first two are `domain` and `boundary`. A later group may take either name over. */
  readonly groups: readonly Group[];
}
