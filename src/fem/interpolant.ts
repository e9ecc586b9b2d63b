import { evaluateRows } from "../expression/evaluate.ts";
import { type Expr, ZERO } from "../expression/expr.ts";
import { symbolsOf } from "../expression/graph.ts";
import { AXES } from "../expression/scope.ts";
import { Arena } from "../kernels/arena.ts";
import { Evaluator } from "./evaluator.ts";
import { cellAt, nodesOnSite, type Patch, patchesOf } from "./patch.ts";
import { isNodal, nodePositions, type Space } from "./space.ts";
import type { State } from "./state.ts";

/** Calls `visit` with each node of the space on the patches' sites, once for each cell that has it. */
export function forEachNode(patches: readonly Patch[], visit: (node: number) => void): void {
  for (const patch of patches) {
    const { element, site, block, cells } = patch;
    const locals = nodesOnSite(element, site);
    for (let item = 0; item < cells.count; item++) {
      const first = cellAt(patch, item) * element.nodes.length;
      for (const local of locals) visit(block.nodes[first + local]);
    }
  }
}

/** The function of the space that takes the values of expressions at its nodes, on some patches. */
export class Interpolant {
  private readonly space: Space;
  private readonly components: readonly number[];
  private readonly parts: { evaluator: Evaluator; locals: readonly number[] }[];

  /** `values` has an expression for each component that is to be set. */
  constructor(space: Space, patches: readonly Patch[], values: readonly (Expr | undefined)[], arena: Arena) {
    this.space = space;
    this.components = [...values.keys()].filter((component) => values[component]);
    const exprs = this.components.map((component) => values[component] ?? ZERO);
    this.parts = (exprs.length > 0 ? patches : []).map((patch) => {
      const locals = nodesOnSite(patch.element, patch.site);
      const points = locals.map((node) => patch.element.nodes[node]);
      return { locals, evaluator: new Evaluator(space, patch, exprs, { take: "values", points }, arena) };
    });
  }

  /** Overwrites the coefficients on the patches, and leaves the others. */
  write(state: State, coefficients: Float64Array): void {
    const { components, space } = this;
    for (const { evaluator, locals } of this.parts) {
      const { patch, width } = evaluator;
      const { interpolation } = patch.element;
      const size = patch.element.nodes.length;
      evaluator.forEachRun(state, (values, first) => {
        for (let item = 0; item * width < values.length; item++) {
          const own = cellAt(patch, first + item) * size;
          for (let i = 0; i < locals.length; i++) {
            for (let k = 0; k < components.length; k++) {
              const at = item * width + k;
              let value = interpolation ? 0 : values[at + i * components.length];
              for (let j = 0; interpolation && j < locals.length; j++) {
                value += interpolation[locals[i] * size + locals[j]] * values[at + j * components.length];
              }
              coefficients[patch.block.nodes[own + locals[i]] * space.components + components[k]] = value;
            }
          }
        }
      });
    }
  }
}

/** The interpolant on the whole mesh, with one expression for each component. */
export function interpolate(space: Space, values: readonly Expr[], state: State, arena: Arena): Float64Array {
  using scratch = new Arena();
  const names = AXES.slice(0, space.mesh.dimension) as string[];
  const needsNoCell = symbolsOf(values).every((name) => names.includes(name) || state.scalars.has(name));
  if (needsNoCell && isNodal(space)) {
    return evaluateRows(values, [{ names, values: nodePositions(space, scratch) }], state.scalars, arena);
  }
  const coefficients = arena.f64(space.size);
  new Interpolant(space, patchesOf(space, "domain", scratch), values, scratch).write(state, coefficients);
  return coefficients;
}
