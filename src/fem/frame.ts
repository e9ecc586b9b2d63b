import { axisVertices, entityShape } from "../element/shapes.ts";
import { derive } from "../expression/differentiate.ts";
import { abs, div, type Expr, lift, ONE, sqrt } from "../expression/expr.ts";
import { substitute } from "../expression/graph.ts";
import { AXES } from "../expression/scope.ts";
import { dot, invert, type Matrix, matrixProduct, range, times, transposed } from "../expression/tensor.ts";
import type { Patch } from "./patch.ts";
import { type FieldSymbol, NORMAL, physical, reference } from "./symbols.ts";

/** The name under which the mesh's coordinates are a field. */
export const POINTS = "points";
/** The name of their derivative by a parameter. In a `State` it is laid out as they are. */
export const VELOCITY = "velocity";

/** The left inverse of a matrix of tangents, and the measure that they span: √det(JᵀJ), which is |det J| if square. */
function spanOf(tangents: Matrix): { inverse: Matrix; measure: Expr } {
  if (tangents.length === tangents[0].length) {
    const { determinant, inverse } = invert(tangents);
    return { inverse, measure: abs(determinant) };
  }
  const { determinant, inverse } = invert(matrixProduct(transposed(tangents), tangents));
  return { inverse: matrixProduct(inverse, transposed(tangents)), measure: sqrt(determinant) };
}

/** The geometry of a patch in symbols. It restates expressions in space as expressions on the reference cell. */
export class Frame {
  private readonly patch: Pick<Patch, "site" | "element" | "isAffine">;
  private readonly jacobian: Matrix;
  private readonly inverse: Matrix;
  private readonly meanings = new Map<string, Expr | undefined>();

  constructor({ dimension }: { dimension: number }, patch: Frame["patch"]) {
    this.patch = patch;
    this.jacobian = range(dimension).map((component) =>
      range(patch.element.shape.dimension).map((axis) => reference.of({ array: POINTS, component, axes: [axis] })),
    );
    this.inverse = spanOf(this.jacobian).inverse;
  }

  /** Length, area or volume of the site for each unit of its own reference cell; 1 at a point. */
  measure(): Expr {
    const { site, element } = this.patch;
    if ("point" in site || site.dimension === 0) return ONE;
    const { shape } = element;
    const corners = shape.entities[site.dimension][site.entity].map((vertex) => shape.vertices[vertex]);
    const ends = axisVertices(entityShape(shape, site.dimension, site.entity)).map((vertex) => corners[vertex]);
    const directions = corners[0].map((origin, axis) => ends.map((end) => lift(end[axis] - origin)));
    return spanOf(matrixProduct(this.jacobian, directions)).measure;
  }

  restate(exprs: readonly Expr[]): Expr[] {
    return substitute(exprs, (name) => this.meaningOf(name));
  }

  private meaningOf(name: string): Expr | undefined {
    if (!this.meanings.has(name)) this.meanings.set(name, this.define(name));
    return this.meanings.get(name);
  }

  private define(name: string): Expr | undefined {
    const found = physical.read(name);
    if (found) return this.fieldDerivative(found);
    const [kind, row, column] = name.split(".");
    if (kind === "jacobian" || kind === "inverse") return this[kind][Number(row)][Number(column)];
    if (kind === "metric") return this.metric(Number(row), Number(column));
    const component = (AXES as readonly string[]).indexOf(name);
    if (component >= 0) return reference.of({ array: POINTS, component, axes: [] });
    const axis = NORMAL.findIndex((normal) => normal.name === name);
    return axis < 0 ? undefined : this.normal()[axis];
  }

  /** ∂f/∂xᵢ = Σₖ ∂f/∂ξₖ · ∂ξₖ/∂xᵢ, applied once for each axis. */
  private fieldDerivative({ array, component, axes }: FieldSymbol): Expr {
    if (axes.length === 0) return reference.of({ array, component, axes });
    const lower = this.restate([physical.of({ array, component, axes: axes.slice(1) })]);
    const slopes = this.inverse.map((_, k) => derive(lower, (name) => this.referenceSlope(name, k))[0]);
    return dot(slopes, transposed(this.inverse)[axes[0]]);
  }

  private referenceSlope(name: string, axis: number): Expr | undefined {
    const found = reference.read(name);
    if (!found || (found.array === POINTS && found.axes.length > 0 && this.patch.isAffine)) return undefined;
    return reference.of({ ...found, axes: [...found.axes, axis] });
  }

  /** ½ Σ ∇λ ∇λᵀ over the facets, where λ is 0 on a facet and 1 at the far side of the cell. */
  private metric(row: number, column: number): Expr {
    const slopes = this.patch.element.shape.normals.map((normal) =>
      normal.map((entry) => lift(entry / Math.max(...normal.map(Math.abs)))),
    );
    const byAxis = transposed(matrixProduct(slopes, this.inverse));
    return div(dot(byAxis[row], byAxis[column]), 2);
  }

  /** J⁻ᵀ carries the reference normal to an outward one, in a cell of either orientation. */
  private normal(): Expr[] {
    const { site, element } = this.patch;
    if ("point" in site || site.dimension !== element.shape.dimension - 1) throw new Error("Only facets have normals.");
    const outward = times(transposed(this.inverse), element.shape.normals[site.entity].map(lift));
    const length = sqrt(dot(outward, outward));
    return outward.map((entry) => div(entry, length));
  }
}
