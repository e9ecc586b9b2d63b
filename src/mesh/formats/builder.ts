import { typeOfElement } from "../../element/cellTypes.ts";
import type { Element } from "../../element/types.ts";
import { formatPoint } from "../../problem/errors.ts";
import { checkLimit, type Limits } from "../../problem/limits.ts";
import type { MeshData } from "../types.ts";
import { type Column, integerColumn, realColumn } from "./column.ts";
import { LabelIndex } from "./labelIndex.ts";
import { CUT_SHORT, invalidFile, type Scanner } from "./scanner.ts";

export const MOST_GROUPS = 20_000;
const FEWER_GROUPS = "Save only the groups that the problem uses.";

/** The cells of one type read so far. */
export class CellList {
  readonly element: Element;
  readonly nodes = integerColumn();
  readonly labels = realColumn();

  constructor(element: Element) {
    this.element = element;
  }

  get count(): number {
    return this.labels.length;
  }

  reserve(count: number): void {
    this.labels.reserve(count);
    this.nodes.reserve(count * this.element.nodes.length);
  }

  /** Adds a cell, and returns where in `nodes.values` the caller is to put its nodes. */
  add(label: number): number {
    const start = this.nodes.length;
    this.reserve(1);
    this.labels.values[this.count] = label;
    this.extend(1);
    return start;
  }

  /** Counts cells that were written into reserved room. */
  extend(count: number): void {
    this.labels.length += count;
    this.nodes.length += count * this.element.nodes.length;
  }
}

export interface GroupDraft {
  names: string[];
  readonly members: Map<CellList, Column<Int32Array>>;
}

/** Gathers what a reader finds into `MeshData`. */
export class MeshBuilder {
  readonly limits: Limits;
  readonly warnings = new Set<string>();
  /** Three coordinates a node. */
  readonly points = realColumn();
  readonly pointLabels = realColumn();
  private readonly scanner: Scanner;
  private readonly pointPositions = realColumn();
  private readonly lists = new Map<Element, CellList>();
  private readonly groups = new Map<string, GroupDraft>();
  private readonly mostNodes: number;
  private expanded = 0;

  constructor(scanner: Scanner, limits: Limits) {
    this.scanner = scanner;
    this.limits = limits;
    this.mostNodes = Math.max(limits.cells, limits.unknowns);
  }

  reserveNodes(count: number): void {
    this.points.reserve(3 * count);
    for (const column of [this.pointLabels, this.pointPositions]) column.reserve(count);
  }

  addNode(label: number, x: number, y: number, z: number): void {
    if (!Number.isFinite(x + y + z)) {
      this.scanner.fail(`Node ${label} has a coordinate that is not a finite number. Correct it.`);
    }
    checkLimit(this.pointLabels.length + 1, this.mostNodes, "or more nodes", "", "Use a coarser mesh.");
    this.pointLabels.push(label);
    this.pointPositions.push(this.scanner.position);
    this.points.push(x);
    this.points.push(y);
    this.points.push(z);
  }

  pointAt(node: number): Float64Array {
    return this.points.values.subarray(3 * node, 3 * node + 3);
  }

  /** Indexes the nodes from `first` on. A label may be repeated only with the same coordinates. */
  indexNodes(first = 0): LabelIndex {
    const { values: labels, length: count } = this.pointLabels;
    const index = new LabelIndex(labels.subarray(first, count), first);
    for (let node = first; node < count; node++) {
      const earlier = index.find(labels[node]);
      if (earlier === node || this.pointAt(node).every((x, axis) => x === this.pointAt(earlier)[axis])) continue;
      const places = [earlier, node].map((twin) => formatPoint(this.pointAt(twin))).join(" and at ");
      const detail = `Node ${labels[node]} is defined twice, at ${places}. Give each node its own number.`;
      this.scanner.fail(detail, this.pointPositions.values[node]);
    }
    return index;
  }

  /** The node that a cell names. */
  nodeOf(index: LabelIndex, label: number, cellLabel: number): number {
    const node = index.find(label);
    if (node >= 0) return node;
    return this.scanner.fail(
      `Element ${cellLabel} names node ${label}, which is not defined. Add it or correct the element.`,
    );
  }

  cellsOf(element: Element): CellList {
    const list = this.lists.get(element) ?? new CellList(element);
    this.lists.set(element, list);
    return list;
  }

  /** The group that the reader knows by `key`; new, with these names, if there is none yet. */
  group(key: string, names: string[]): GroupDraft {
    const group = this.groups.get(key) ?? { names, members: new Map() };
    this.groups.set(key, group);
    this.checkGroupCount(this.groups.size);
    return group;
  }

  checkGroupCount(count: number): void {
    checkLimit(count, MOST_GROUPS, "groups", "", FEWER_GROUPS);
  }

  /** Puts `count` cells, from `first` on, in a group. */
  addToGroup(group: GroupDraft, list: CellList, first: number, count = 1): void {
    this.expand(count);
    let cells = group.members.get(list);
    if (!cells) {
      cells = integerColumn();
      group.members.set(list, cells);
    }
    cells.reserve(count);
    for (let i = 0; i < count; i++) cells.values[cells.length++] = first + i;
  }

  /** Accounts for items that the file implies without listing them, which a few lines could multiply without end. */
  expand(count: number): void {
    this.expanded += count;
    const limit = Math.min(2 ** 21 + 8 * this.scanner.bytes.length + this.points.length * 16, 4 * this.limits.cells);
    checkLimit(this.expanded, limit, "group members and copies", "", FEWER_GROUPS);
  }

  finish(): MeshData {
    const lists = [...this.lists.values()].filter((list) => list.count > 0);
    const dimension = Math.max(0, ...lists.map((list) => list.element.shape.dimension));
    if (dimension === 0) throw invalidFile(`The file holds no cells. Mesh the model before saving it. ${CUT_SHORT}`);
    const listsOf = (wanted: number) => lists.filter((list) => list.element.shape.dimension === wanted);
    const cellCount = listsOf(dimension).reduce((sum, list) => sum + list.count, 0);
    checkLimit(cellCount, this.limits.cells, "cells", "", "Use a coarser mesh.");
    const groups = [...this.groups.values()].flatMap(({ names, members }) =>
      [3, 2, 1, 0].map((wanted) => ({
        names,
        parts: listsOf(wanted).flatMap((list) => {
          const cells = members.get(list);
          return cells?.length ? [{ block: lists.indexOf(list), cells: cells.toArray() }] : [];
        }),
      })),
    );
    return {
      dimension: 3,
      points: this.points.toArray(),
      pointLabels: this.pointLabels.toArray(),
      blocks: lists.map(({ element, nodes, labels }) => ({
        type: typeOfElement(element),
        nodes: nodes.toArray(),
        labels: labels.toArray(),
      })),
      groups: groups.filter((group) => group.parts.length > 0),
    };
  }
}
