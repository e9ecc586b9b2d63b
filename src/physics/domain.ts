import type { ReferencePoint, Shape } from "../element/types.ts";
import { add, type Expr, held, lift } from "../expression/expr.ts";
import { replace, substitute } from "../expression/graph.ts";
import { POSITION, type Scope, STEPS } from "../expression/scope.ts";
import { times } from "../expression/tensor.ts";
import { type Patch, patchAtPoint, patchesHoldingUnknowns, patchesOf } from "../fem/patch.ts";
import { nodePositions, type Space } from "../fem/space.ts";
import { cellJacobian } from "../fem/symbols.ts";
import type { Arena } from "../kernels/arena.ts";
import { blockOf, boundsOf, nodesOfCell, pointOf } from "../mesh/groups.ts";
import { Locator } from "../mesh/search/locate.ts";
import type { Group } from "../mesh/types.ts";
import { formatPoint, ProblemError } from "../problem/errors.ts";
import type { Monitor } from "../problem/monitor.ts";
import type { On, Place, Value } from "../problem/schema/value.ts";
import { type Kind, selectGroups } from "./selection.ts";

/** In reference coordinates: how far a point may lie from a node and still mean it. */
const NODE_TOLERANCE = 1e-3;
/** This share of the way to the centroid, a coefficient that steps on a cell's border has the cell's own value. */
const INSET = 1e-10;
/** The same where only the steps are moved. That costs no accuracy, so it can outweigh the rounding of any mesh. */
const STEP_INSET = 1e-6;

/** Finds the places that a problem names, with `on` and `at`, in a space. */
export class Domain {
  readonly space: Space;
  readonly monitor: Monitor;
  /** All cells. */
  readonly patches: readonly Patch[];
  private readonly scope: Scope;
  private readonly arena: Arena;
  private readonly hasSteps: boolean;
  private index: Locator | undefined;
  private coordinates: Float64Array | undefined;

  /** `hasSteps` says that the thickness, or a coefficient in a flux or stress, jumps within a material. */
  constructor(space: Space, scope: Scope, monitor: Monitor, arena: Arena, hasSteps = false) {
    this.hasSteps = hasSteps;
    this.space = space;
    this.scope = scope;
    this.monitor = monitor;
    this.arena = arena;
    this.patches = patchesOf(space, "domain", arena);
  }

  get locator(): Locator {
    this.index ??= new Locator(this.space.mesh);
    return this.index;
  }

  /** The coordinates of the space's nodes. */
  get positions(): Float64Array {
    this.coordinates ??= nodePositions(this.space, this.arena);
    return this.coordinates;
  }

  /** Where an unknown lies, for a message. */
  placeOf(dof: number): string {
    const { dimension } = this.space.mesh;
    const first = Math.floor(dof / this.space.components) * dimension;
    return formatPoint(this.positions.subarray(first, first + dimension));
  }

  on(on: On, pointer: string, ...tiers: (readonly Kind[])[]): Patch[] {
    const groups = selectGroups(this.space.mesh, on, pointer, ...tiers);
    return groups.flatMap((group) => patchesOf(this.space, group, this.arena));
  }

  facets(on: On, pointer: string): Patch[] {
    return this.on(on, pointer, ["facets"]);
  }

  /** The point in each cell that holds it. */
  at(at: readonly Value[], pointer: string): Patch[] {
    return this.locate(at, pointer).map(({ cell, reference }) => {
      const { shape } = blockOf(this.space.mesh, cell).element;
      return patchAtPoint(this.space, cell, this.inside(shape, reference));
    });
  }

  /** Where to evaluate an output for a point of a reference cell. */
  inside({ centroid }: Shape, point: ReferencePoint): ReferencePoint {
    return this.hasSteps ? point.map((x, axis) => x + INSET * (centroid[axis] - x)) : point;
  }

  /** A property of the body as it reads on a patch: a step that lies on a facet or an edge takes the cell's side. */
  fromWithin(property: Expr, { site, element: { shape } }: Patch): Expr {
    if (!this.hasSteps || "point" in site || site.dimension === shape.dimension) return property;
    const corners = shape.entities[site.dimension][site.entity].map((vertex) => shape.vertices[vertex]);
    const inward = shape.centroid.map((x, axis) =>
      lift((STEP_INSET * corners.reduce((sum, corner) => sum + x - corner[axis], 0)) / corners.length),
    );
    const offsets = times(cellJacobian(this.space.mesh.dimension, shape.dimension), inward);
    const moved = new Map(offsets.map((offset, axis) => [POSITION[axis].name, add(POSITION[axis], held(offset))]));
    return replace([property], (expr) =>
      STEPS.includes(expr.kind) ? substitute([expr], (name) => moved.get(name))[0] : undefined,
    )[0];
  }

  /** Each point of a point condition once. `pointer` leads to the condition. */
  points(place: Place, pointer: string): Patch[] {
    const { at, on } = checked(place, pointer);
    if (at) {
      const [{ cell, reference }] = this.locate(at, `${pointer}/at`);
      return [patchAtPoint(this.space, cell, reference)];
    }
    return this.loaded(on, `${pointer}/on`, ["nodes"], this.space.mesh.cellDimension === 1 ? ["facets"] : []);
  }

  /** The points of a place, or else its facets, edges or cells. */
  anywhere(place: Place, pointer: string): Patch[] {
    const { at, on } = checked(place, pointer);
    return at
      ? this.points(place, pointer)
      : this.loaded(on, `${pointer}/on`, ["facets", "edges"], ["nodes"], ["cells"]);
  }

  /** Patches whose nodes are the unknowns of a place, as for a fixed value or a reaction. */
  unknowns(place: Place, pointer: string): Patch[] {
    const { at, on } = checked(place, pointer);
    const groups = at
      ? [this.nodeAt(at, `${pointer}/at`)]
      : selectGroups(this.space.mesh, on, `${pointer}/on`, ["facets", "edges", "nodes"], ["cells"]);
    const patches = groups.flatMap((group) => patchesHoldingUnknowns(this.space, group, this.arena));
    if (patches.length > 0) return patches;
    const detail = "This element has no unknowns there. Choose vertices of the mesh, or whole edges or facets.";
    throw new ProblemError("invalid-problem", pointer, detail);
  }

  /** As many coordinates as the mesh has. */
  point(at: readonly Value[], pointer: string): number[] {
    const { mesh } = this.space;
    const point = this.scope.constants(at, pointer);
    if (point.length < mesh.dimension || point.slice(mesh.dimension).some((x) => x !== 0)) {
      const detail = `The mesh is ${mesh.dimension}D, so a point has ${mesh.dimension} coordinates, not ${point.length}.`;
      throw new ProblemError("invalid-problem", pointer, detail);
    }
    return point.slice(0, mesh.dimension);
  }

  /** As `on`, but a set keeps to the nodes that it listed, so that loads on each add up to the same on a finer mesh. */
  private loaded(on: On, pointer: string, ...tiers: (readonly Kind[])[]): Patch[] {
    return selectGroups(this.space.mesh, on, pointer, ...tiers).flatMap((group) =>
      patchesOf(this.space, { ...group, members: group.listed ?? group.members }, this.arena),
    );
  }

  private locate(at: readonly Value[], pointer: string) {
    const { mesh } = this.space;
    const point = this.point(at, pointer);
    const found = this.locator.locate(point);
    // Members may pass a joint that they are no part of.
    const atJoint = found.filter(
      ({ reference }) => reference.length === 1 && Math.abs(reference[0] - 0.5) > 0.5 - 1e-6,
    );
    if (found.length > 0) return atJoint.length > 0 ? atJoint : found;
    const { min, max } = boundsOf(mesh);
    const detail = `No cell holds ${formatPoint(point)}. The mesh lies between ${formatPoint(min)} and ${formatPoint(max)}; check the point and its units.`;
    throw new ProblemError("point-outside-mesh", pointer, detail);
  }

  /** The node at a point. There are several where parts of the mesh touch without being joined. */
  private nodeAt(at: readonly Value[], pointer: string): Group {
    const { mesh } = this.space;
    const nearest = this.locate(at, pointer).map(({ cell, reference }) => {
      const gaps = blockOf(mesh, cell).element.nodes.map((node) => Math.hypot(...node.map((x, k) => x - reference[k])));
      const gap = Math.min(...gaps);
      return { gap, node: nodesOfCell(mesh, cell)[gaps.indexOf(gap)] };
    });
    const nodes = new Set(nearest.filter(({ gap }) => gap < NODE_TOLERANCE).map(({ node }) => node));
    if (nodes.size > 0) return { names: [], kind: "nodes", members: Int32Array.from(nodes).sort() };
    const detail = `There is no node at this point. Use a node, such as ${formatPoint(pointOf(mesh, nearest[0].node))}, or change the mesh.`;
    throw new ProblemError("invalid-problem", pointer, detail);
  }
}

function checked({ at, on }: Place, pointer: string): { at: Value[]; on?: never } | { at?: never; on: On } {
  if (at !== undefined && on === undefined) return { at };
  if (on !== undefined && at === undefined) return { on };
  throw new ProblemError("invalid-problem", pointer, "Give either `on`, a group, or `at`, a point.");
}
