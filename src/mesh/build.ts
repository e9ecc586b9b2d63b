import { getElement } from "../element/registry.ts";
import type { Element } from "../element/types.ts";
import type { Scope } from "../expression/scope.ts";
import { Arena } from "../kernels/arena.ts";
import { ProblemError } from "../problem/errors.ts";
import { checkLimit } from "../problem/limits.ts";
import type { MeshSpec } from "../problem/schema/mesh.ts";
import { type Census, cellsOf, censusOf, entriesOf, nodeCountOf, totalOf } from "./census.ts";
import { type Bases, type ElementChoice, elementsOf } from "./elements.ts";
import { MeshPlan } from "./plan.ts";
import { type Bisection, bisect, type Foci } from "./refinement/bisection.ts";
import { applyBisection } from "./refinement/refineLocally.ts";
import type { MeshContext } from "./sources/source.ts";
import type { Mesh } from "./types.ts";

/** The size of the final mesh. Counts of nodes are exact for grids, and approximate for others. */
export interface MeshEstimate {
  readonly cellDimension: number;
  readonly cellCount: number;
  /** One entry for each shape. */
  readonly cells: readonly { count: number; element: Element; fieldElement: Element }[];
  readonly pointCount: number;
  /** The unknowns of a scalar field. */
  readonly fieldNodeCount: number;
}

interface BuildContext extends MeshContext {
  /** Called before anything is built; it throws to refuse the mesh. */
  checkSize?(estimate: MeshEstimate): void;
}

/** A mesh and the ways to make others from it, which lie wholly in the arena given. Their nodes follow its curves and map. */
export interface BuiltMesh {
  /** Its nodal elements contain both the geometry and the field. */
  readonly mesh: Mesh;
  /** One for each block. */
  readonly fieldElements: Element[];
  /** The scope that it was made in, which knows the parameters that it took. */
  readonly scope: Scope;
  /** For a mesh that `refined` gave, how its cells were cut from those before. */
  readonly bisection?: Bisection;
  /** Each cell bisected `marked[cell]` times, and its neighbours as far as it takes to conform. */
  refined(marked: Uint8Array, arena: Arena, foci?: Foci): BuiltMesh;
  /** The same cells with another `element`. */
  withElement(element: ElementChoice, arena: Arena): BuiltMesh;
  /** `mesh.points` for slightly different parameters. A planar mesh moves only its sides and the cells on them. */
  movedPoints(scope: Scope, arena: Arena, nodesAt?: readonly number[]): Float64Array;
}

function estimateOf(census: Census, bases: Bases): MeshEstimate {
  const cells = entriesOf(cellsOf(census)).map(([shape, count]) => {
    const [element, fieldElement] = [bases.nodal, bases.field].map(({ family, order }) =>
      getElement(shape, family, order),
    );
    return { count, element, fieldElement };
  });
  const [pointCount, fieldNodeCount] = [bases.nodal, bases.field].map((basis) => nodeCountOf(census, basis));
  const cellCount = totalOf(cellsOf(census));
  return { cellDimension: cells[0].element.shape.dimension, cellCount, cells, pointCount, fieldNodeCount };
}

function haveSameCells(a: Mesh, b: Mesh): boolean {
  return (
    a.cellCount === b.cellCount &&
    a.blocks.every(({ nodes }, i) => nodes.every((node, at) => node === b.blocks[i].nodes[at]))
  );
}

/** What a mesh is made by. Only one that has been refined keeps its skeleton, since it is likely to be refined again. */
interface Recipe {
  readonly spec: MeshSpec;
  readonly context: BuildContext;
  readonly plan: MeshPlan;
  readonly census: Census;
  readonly bisections: readonly Bisection[];
  readonly skeleton?: Mesh;
}

function bisected(recipe: Recipe, marked: Uint8Array, arena: Arena, foci?: Foci): Recipe {
  using scratch = new Arena();
  const old = recipe.skeleton ?? recipe.plan.skeleton(recipe.bisections, scratch);
  const bisection = bisect(old, marked, foci);
  const cellCount = bisection.parents.length;
  checkLimit(cellCount, recipe.context.limits.cells, "cells", "/mesh", "Refine less.");
  const census = censusOf({ [old.blocks[0].element.shape.name]: cellCount }, new Set(bisection.vertices).size);
  const skeleton = applyBisection(old, bisection, arena);
  return { ...recipe, census, skeleton, bisections: [...recipe.bisections, bisection] };
}

function follow(recipe: Recipe, owner: Arena): BuiltMesh {
  const { spec, context, plan, census, bisections, skeleton } = recipe;
  context.checkSize?.(estimateOf(census, plan.bases));
  const mesh = skeleton ? plan.shape(skeleton, owner) : plan.build(owner, bisections);
  return {
    mesh,
    fieldElements: elementsOf(mesh, plan.bases.field),
    scope: context.scope,
    bisection: bisections.at(-1),
    refined: (marked, arena, foci) => follow(bisected(recipe, marked, arena, foci), arena),
    withElement: (element, arena) =>
      follow({ ...recipe, plan: new MeshPlan(spec, { ...context, element }), skeleton: undefined }, arena),
    movedPoints(scope, arena, nodesAt) {
      using scratch = new Arena();
      const moved = plan.moved(scope, nodesAt);
      const other = totalOf(moved.census) === totalOf(plan.census) && moved.build(scratch, bisections);
      if (other && haveSameCells(mesh, other)) return arena.f64From(other.points);
      const detail =
        "A small change of the parameter gives the mesh other cells. Let it set only lengths and positions.";
      throw new ProblemError("invalid-mesh", "/mesh", detail);
    },
  };
}

export function buildMesh(spec: MeshSpec, context: BuildContext, arena: Arena): BuiltMesh {
  const plan = new MeshPlan(spec, context);
  return follow({ spec, context, plan, census: plan.census, bisections: [] }, arena);
}
