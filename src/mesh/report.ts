import { typeOfElement } from "../element/cellTypes.ts";
import { Arena } from "../kernels/arena.ts";
import { formatNumber } from "../problem/errors.ts";
import type { Limits } from "../problem/limits.ts";
import type { MeshReport } from "../problem/schema/meshReport.ts";
import { meshFromData } from "./data/fromData.ts";
import { findFlaws } from "./flaws.ts";
import { boundsOf, memberDimension, middleOfCell } from "./groups.ts";
import { qualitiesOf } from "./quality.ts";
import type { Mesh, MeshData } from "./types.ts";

/** Checks a mesh as a solve would, and says what it holds. */
export function describeMesh(data: MeshData, limits: Limits): MeshReport {
  using arena = new Arena();
  const mesh = meshFromData(data, arena, limits);
  return {
    dimension: mesh.dimension,
    nodes: mesh.pointCount,
    cells: mesh.cellCount,
    cellTypes: mesh.blocks.map(({ element, cellCount }) => ({ type: typeOfElement(element), count: cellCount })),
    order: Math.max(...mesh.blocks.map(({ element }) => element.order)),
    bounds: boundsOf(mesh),
    groups: mesh.groups.map(({ names: [name, ...otherNames], kind, members }) => ({
      name,
      otherNames,
      dimension: memberDimension(mesh, kind),
      count: members.length,
    })),
    quality: summariseQuality(mesh, arena),
    warnings: [...(data.warnings ?? []), ...mesh.groups.flatMap(({ fault }) => fault ?? []), ...findFlaws(mesh)],
  };
}

function summariseQuality(mesh: Mesh, arena: Arena): MeshReport["quality"] {
  const qualities = qualitiesOf(mesh, arena);
  let worstCell = 0;
  let sum = 0;
  for (let cell = 0; cell < qualities.length; cell++) {
    sum += qualities[cell];
    if (qualities[cell] < qualities[worstCell]) worstCell = cell;
  }
  const [worst, mean] = [qualities[worstCell], sum / qualities.length].map((value) => Number(formatNumber(value)));
  return { worst, mean, worstAt: middleOfCell(mesh, worstCell) };
}
