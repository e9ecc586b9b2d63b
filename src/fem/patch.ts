import { getElement } from "../element/registry.ts";
import type { Element, ReferencePoint } from "../element/types.ts";
import type { Items } from "../expression/executable.ts";
import type { Arena } from "../kernels/arena.ts";
import { memberDimension } from "../mesh/groups.ts";
import { ENTITY_STRIDE, type Group } from "../mesh/types.ts";
import type { Space, SpaceBlock } from "./space.ts";

/** A part of a reference cell: one of its entities (the cell itself is one), or a single point. */
type Site = { readonly dimension: number; readonly entity: number } | { readonly point: ReferencePoint };

/** The same site in cells that are so much alike that one program serves them all. */
export interface Patch {
  readonly block: SpaceBlock;
  /** The basis of the unknown, as oriented in these cells. */
  readonly element: Element;
  /** The basis of the coordinates: the linear one where the cells are affine. */
  readonly geometry: Element;
  readonly isAffine: boolean;
  readonly region: number;
  readonly site: Site;
  /** Numbered within the block. */
  readonly cells: Items;
}

/** All that a program knows of a patch and its space. */
export interface PatchKind extends Pick<Patch, "element" | "geometry" | "isAffine" | "site"> {
  /** The basis of the mesh's cells, affine or not. */
  readonly cellElement: Element;
  readonly dimension: number;
  readonly components: number;
  readonly givens: readonly string[];
}

export function kindOf(
  { mesh, components, givens }: Space,
  { element, geometry, isAffine, site, block }: Patch,
): PatchKind {
  const cellElement = block.cells.element;
  return {
    element,
    geometry,
    cellElement,
    isAffine,
    site,
    dimension: mesh.dimension,
    components,
    givens: [...givens.keys()],
  };
}

export const cellAt = ({ cells: { list, first } }: Patch, item: number): number =>
  list ? list[first + item] : first + item;

export const siteDimension = ({ site }: Patch): number => ("point" in site ? 0 : site.dimension);

function blockIndexOf({ blocks }: Space, cell: number): number {
  let b = 0;
  while (cell >= blocks[b].cells.firstCell + blocks[b].cells.cellCount) b++;
  return b;
}

function reversedEdges({ cells, element }: SpaceBlock, cell: number): number {
  if (!element.oriented) return 0;
  const first = cell * cells.element.nodes.length;
  const isReversed = ([from, to]: readonly number[]) => cells.nodes[first + from] > cells.nodes[first + to];
  return element.shape.entities[1].reduce((mask, edge, e) => mask | (Number(isReversed(edge)) << e), 0);
}

/** A patch of the cells listed, which are all like the one given. */
function patchLike(space: Space, block: SpaceBlock, cell: number, site: Site, cells: Items): Patch {
  const isAffine = !block.cells.nonAffine?.[cell];
  return {
    block,
    element: block.element.oriented?.(reversedEdges(block, cell)) ?? block.element,
    geometry: isAffine ? getElement(block.element.shape.name, "lagrange", 1) : block.cells.element,
    isAffine,
    region: space.regionOf?.[block.cells.firstCell + cell] ?? 0,
    site,
    cells,
  };
}

const MOST_SITES = 512;
const MOST_ORIENTATIONS = 16;
/** A smaller group fits the cache in any order. */
const FEWEST_REORDERED = 8192;

/** Sorts members `cell · stride + index` into patches, keeping their order. */
function partition(
  space: Space,
  members: ArrayLike<number>,
  stride: number,
  siteOf: (block: SpaceBlock, index: number) => Site,
  arena: Arena,
): Patch[] {
  const buckets = new Map<number, { block: SpaceBlock; index: number; cells: number[] }>();
  for (let m = 0; m < members.length; m++) {
    const global = Math.floor(members[m] / stride);
    const index = members[m] - global * stride;
    const b = blockIndexOf(space, global);
    const block = space.blocks[b];
    const cell = global - block.cells.firstCell;
    const kind = ((space.regionOf?.[global] ?? 0) * space.blocks.length + b) * 2 + (block.cells.nonAffine?.[cell] ?? 0);
    const key = (kind * MOST_ORIENTATIONS + reversedEdges(block, cell)) * MOST_SITES + index;
    const bucket = buckets.get(key);
    if (bucket) bucket.cells.push(cell);
    else buckets.set(key, { block, index, cells: [cell] });
  }
  return Array.from(buckets.values(), ({ block, index, cells }) => {
    const items = { list: arena.i32From(cells), first: 0, count: cells.length };
    return patchLike(space, block, cells[0], siteOf(block, index), items);
  });
}

function domainPatches(space: Space, arena: Arena): Patch[] {
  const site = { dimension: space.mesh.cellDimension, entity: 0 };
  const isUniform = ({ cells, element }: SpaceBlock) => !cells.nonAffine && !element.oriented;
  if (!space.regionOf && !space.cellOrder && space.blocks.every(isUniform)) {
    return space.blocks.map((block) => patchLike(space, block, 0, site, { first: 0, count: block.cells.cellCount }));
  }
  const order = space.cellOrder ?? new Int32Array(space.mesh.cellCount).map((_, cell) => cell);
  return partition(space, order, 1, () => site, arena);
}

function flagsOf(count: number, members: Int32Array): Uint8Array {
  const flags = new Uint8Array(count);
  for (const member of members) flags[member] = 1;
  return flags;
}

/** Each of the mesh's points once, in the first cell that has it. */
function nodePatches(space: Space, points: Int32Array, arena: Arena): Patch[] {
  const isWanted = flagsOf(space.mesh.pointCount, points);
  const members: number[] = [];
  for (const { nodes, element, firstCell } of space.mesh.blocks) {
    const size = element.nodes.length;
    for (let k = 0; k < nodes.length && members.length < points.length; k++) {
      if (!isWanted[nodes[k]]) continue;
      isWanted[nodes[k]] = 0;
      members.push((firstCell + Math.floor(k / size)) * MOST_SITES + (k % size));
    }
  }
  return partition(space, members, MOST_SITES, (block, node) => ({ point: block.cells.element.nodes[node] }), arena);
}

/** Members `cell · stride + index`, ascending, in the order in which the space visits their cells. */
function inOrderOfCells({ cellOrder }: Space, members: Int32Array, stride: number): Int32Array {
  if (!cellOrder || members.length < FEWEST_REORDERED) return members;
  const ends = new Int32Array(cellOrder.length + 1);
  for (let m = 0; m < members.length; m++) ends[1 + Math.floor(members[m] / stride)]++;
  for (let cell = 0; cell < cellOrder.length; cell++) ends[cell + 1] += ends[cell];
  const ordered = new Int32Array(members.length);
  for (let i = 0, at = 0; i < cellOrder.length; i++)
    for (let m = ends[cellOrder[i]]; m < ends[cellOrder[i] + 1]; m++) ordered[at++] = members[m];
  return ordered;
}

/** The patches that make up a group, or the whole domain. */
export function patchesOf(space: Space, group: Group | "domain", arena: Arena): Patch[] {
  if (group === "domain" || (group.kind === "cells" && group.members.length === space.mesh.cellCount)) {
    return domainPatches(space, arena);
  }
  if (group.kind === "nodes") return nodePatches(space, group.members, arena);
  const dimension = memberDimension(space.mesh, group.kind);
  const stride = group.kind === "cells" ? 1 : ENTITY_STRIDE;
  return partition(
    space,
    inOrderOfCells(space, group.members, stride),
    stride,
    (_, entity) => ({ dimension, entity }),
    arena,
  );
}

/** As `patchesOf`, but a set of points that are not the space's nodes stands for the entities that it covers. */
export function patchesHoldingUnknowns(space: Space, group: Group, arena: Arena): Patch[] {
  if (group.kind !== "nodes" || space.isIsoparametric) return patchesOf(space, group, arena);
  const isMember = flagsOf(space.mesh.pointCount, group.members);
  const members: number[] = [];
  for (const { nodes, element, firstCell, cellCount } of space.mesh.blocks) {
    for (let cell = 0; cell < cellCount; cell++) {
      const own = nodes.subarray(cell * element.nodes.length, (cell + 1) * element.nodes.length);
      if (!own.some((point) => isMember[point])) continue;
      for (const [dimension, entities] of element.shape.entities.entries()) {
        for (const entity of entities.keys()) {
          if (!element.nodesOn(dimension, entity).every((node) => isMember[own[node]])) continue;
          members.push((firstCell + cell) * MOST_SITES + dimension * ENTITY_STRIDE + entity);
        }
      }
    }
  }
  const siteOf = (_: SpaceBlock, at: number) => ({
    dimension: Math.floor(at / ENTITY_STRIDE),
    entity: at % ENTITY_STRIDE,
  });
  return partition(space, members, MOST_SITES, siteOf, arena);
}

/** One point of one cell. */
export function patchAtPoint(space: Space, global: number, point: ReferencePoint): Patch {
  const block = space.blocks[blockIndexOf(space, global)];
  const cell = global - block.cells.firstCell;
  return patchLike(space, block, cell, { point }, { first: cell, count: 1 });
}

/** Which of an element's nodes lie on a site. A point must be the very node. */
export function nodesOnSite(element: Element, site: Site): readonly number[] {
  if (!("point" in site)) return element.nodesOn(site.dimension, site.entity);
  const node = element.nodes.indexOf(site.point);
  return node < 0 ? [] : [node];
}

/** Where those nodes lie in the reference cell. */
export const pointsOnSite = (element: Element, site: Site): ReferencePoint[] =>
  nodesOnSite(element, site).map((node) => element.nodes[node]);
