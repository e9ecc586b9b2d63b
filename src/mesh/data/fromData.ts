import { difference } from "../../element/vectors.ts";
import { Arena } from "../../kernels/arena.ts";
import { checkLimit, type Limits } from "../../problem/limits.ts";
import { changeBasis } from "../changeBasis.ts";
import { commonBasis, elementsOf, hasElements } from "../elements.ts";
import { boundsOf, standardGroups } from "../groups.ts";
import { flagNonAffine, orientationsOf } from "../jacobian.ts";
import {
  invalidMesh,
  outerFacets,
  refuseDuplicateFaces,
  refuseMismatchedNodes,
  refuseRepeatedNodes,
  refuseSplitFaces,
} from "../topology.ts";
import type { CellBlock, Mesh, MeshData } from "../types.ts";
import { type DataBlock, flagUsedPoints, resolveBlocks } from "./blocks.ts";
import { type Intake, matchGivenCells, resolveGroups } from "./groups.ts";

/** A coordinate counts as constant when it varies by less than this share of the mesh's size. */
const FLATNESS = 1e-10;
const JACOBIAN_CURE =
  "Check the order of its nodes and their coordinates, or mesh more finely there. Gmsh untangles curved cells with -optimize_ho.";

/** A point counts as used only if one of `cells` names it. */
function numberUsedPoints(blocks: readonly DataBlock[], cells: readonly DataBlock[], given: number) {
  using scratch = new Arena();
  const [isUsed, isNamed] = [scratch.u8(given), scratch.u8(given)];
  for (const block of blocks) flagUsedPoints(block, cells.includes(block) ? isUsed : isNamed);
  const nodeOfPoint = new Int32Array(given);
  let pointCount = 0;
  for (let point = 0; point < given; point++) nodeOfPoint[point] = isUsed[point] ? pointCount++ : -1;
  return { nodeOfPoint, pointCount };
}

function copyPoints(data: MeshData, nodeOfPoint: Int32Array, dimension: number, target: Float64Array): Float64Array {
  for (let point = 0; point < nodeOfPoint.length; point++) {
    for (let axis = 0; axis < dimension && nodeOfPoint[point] >= 0; axis++) {
      const value = data.points[point * data.dimension + axis];
      if (!Number.isFinite(value))
        throw invalidMesh(
          `Point ${data.pointLabels?.[point] ?? point} has the coordinate ${value}. Give it a finite one.`,
        );
      target[nodeOfPoint[point] * dimension + axis] = value;
    }
  }
  return target;
}

/** Drops trailing coordinates that are constant and that the cells do not need. */
function trueDimension(points: Float64Array, dimension: number, cellDimension: number): number {
  const { min, max } = boundsOf({ points, dimension });
  const extents = difference(max, min);
  return Math.max(cellDimension, 1 + extents.findLastIndex((extent) => extent > FLATNESS * Math.max(...extents)));
}

/** One block for each type, in the order in which the types first occur. */
function mergeBlocks(cells: readonly DataBlock[], nodeOfPoint: Int32Array, arena: Arena) {
  const usesAllPoints = !nodeOfPoint.includes(-1);
  const firstCells = new Map<DataBlock, number>();
  let cellCount = 0;
  const blocks = [...new Set(cells.map(({ element }) => element))].map((element): CellBlock => {
    const parts = cells.filter((part) => part.element === element);
    const count = parts.reduce((sum, part) => sum + part.cellCount, 0);
    const [firstCell, nodes] = [cellCount, arena.i32(count * element.nodes.length)];
    const labels = parts.length === 1 ? parts[0].labels : new Float64Array(count);
    for (const part of parts) {
      const offset = cellCount - firstCell;
      const target = nodes.subarray(offset * element.nodes.length);
      if (usesAllPoints) target.set(part.nodes);
      else for (let at = 0; at < part.nodes.length; at++) target[at] = nodeOfPoint[part.nodes[at]];
      if (labels !== part.labels) labels.set(part.labels, offset);
      firstCells.set(part, cellCount);
      cellCount += part.cellCount;
    }
    return { element, firstCell, cellCount: count, nodes, labels };
  });
  return { blocks, cellCount, firstCells };
}

function takeCells(data: MeshData, arena: Arena, limits: Limits): { mesh: Mesh; intake: Intake } {
  const { blocks: given, cells } = resolveBlocks(data);
  const total = cells.reduce((sum, block) => sum + block.cellCount, 0);
  checkLimit(total, limits.cells, "cells", "/mesh", "Use a coarser mesh.");
  const givenPoints = Math.floor(data.points.length / data.dimension);
  const { nodeOfPoint, pointCount } = numberUsedPoints(given, cells, givenPoints);
  const cellDimension = cells[0].element.shape.dimension;
  let points = copyPoints(data, nodeOfPoint, data.dimension, arena.f64(pointCount * data.dimension));
  const dimension = trueDimension(points, data.dimension, cellDimension);
  if (dimension < data.dimension) {
    arena.free(points);
    points = copyPoints(data, nodeOfPoint, dimension, arena.f64(pointCount * dimension));
  }
  const { blocks, cellCount, firstCells } = mergeBlocks(cells, nodeOfPoint, arena);
  return {
    mesh: { dimension, cellDimension, points, pointCount, cellCount, blocks, groups: [] },
    intake: { data, blocks: given, nodeOfPoint, firstCells },
  };
}

/** Gives the orientation of each. */
function checkCells(mesh: Mesh, arena: Arena): Uint8Array {
  refuseRepeatedNodes(mesh);
  if (mesh.cellDimension === 2 && mesh.dimension === 3) refuseDuplicateFaces(mesh);
  const orientations = orientationsOf(mesh, "/mesh", JACOBIAN_CURE, arena);
  refuseMismatchedNodes(mesh);
  return orientations;
}

function checkedMesh(data: MeshData, arena: Arena, limits: Limits): Mesh {
  using scratch = new Arena();
  const { mesh: bare, intake } = takeCells(data, arena, limits);
  const mesh = flagNonAffine(bare, arena);
  const orientations = data.isSound ? undefined : checkCells(mesh, scratch);
  const facets = matchGivenCells(mesh, intake, mesh.cellDimension - 1, scratch);
  const outer = outerFacets(mesh, facets.slots, orientations);
  if (mesh.cellDimension === 3) refuseSplitFaces(mesh, outer);
  return { ...mesh, groups: [...standardGroups(mesh.cellCount, outer), ...resolveGroups(mesh, intake, facets)] };
}

/** Checks given points and cells, and makes a mesh of those of the highest dimension, all of one order. */
export function meshFromData(data: MeshData, arena: Arena, limits: Limits): Mesh {
  using scratch = new Arena();
  const asGiven = new Arena(arena);
  const mesh = checkedMesh(data, asGiven, limits);
  const elements = elementsOf(mesh, commonBasis(mesh.blocks.map(({ element }) => element)));
  if (hasElements(mesh, elements)) return mesh;
  const raised = flagNonAffine(changeBasis(mesh, elements, arena), arena);
  asGiven.clear();
  orientationsOf(raised, "/mesh", JACOBIAN_CURE, scratch);
  return raised;
}
