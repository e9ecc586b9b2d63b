export type ShapeName = "vertex" | "line" | "triangle" | "quad" | "tetrahedron" | "pyramid" | "wedge" | "hexahedron";
export type Family = "lagrange" | "serendipity" | "hierarchical" | "spectral";

/** Reference coordinates, one for each dimension of the shape. */
export type ReferencePoint = readonly number[];

/** A reference cell within the unit cube, with its vertices in VTK's order. */
export interface Shape {
  readonly name: ShapeName;
  readonly dimension: number;
  readonly vertices: readonly ReferencePoint[];
  /** `entities[d][i]` lists the vertices of the i-th entity of dimension d. The last dimension holds the cell itself. */
  readonly entities: readonly (readonly (readonly number[])[])[];
  /** The outward unit normal of each facet, in the order of `entities[dimension - 1]`. */
  readonly normals: readonly ReferencePoint[];
  readonly centroid: ReferencePoint;
}

/** A basis on a reference cell. Equal elements are the same object. */
export interface Element {
  readonly shape: Shape;
  readonly family: Family;
  readonly order: number;
  /** One point for each function, the vertices first, in VTK's order. Values there determine a member of the space. */
  readonly nodes: readonly ReferencePoint[];
  /** The nodes that lie on an entity or its border, ascending. No other function is felt there. */
  nodesOn(dimension: number, entity: number): readonly number[];
  /** `[point][function]`, flat. `axes` names the derivative: `[]` for values, `[0]` for ∂/∂ξ, `[0, 1]` for ∂²/∂ξ∂η. */
  tabulate(points: readonly ReferencePoint[], axes: readonly number[]): Float64Array;
  /**
   * Present where coefficients are not values at the nodes: `[function][node]`, flat, gives them from those values.
   * The coefficients on an entity depend only on the values on it.
   */
  readonly interpolation?: Float64Array;
  /**
   * Present where functions depend on the direction of an edge: the variant for a cell in which edge e runs from its
   * higher to its lower global vertex when bit e is set. Neighbours then agree on the function of each shared node.
   */
  oriented?(reversedEdges: number): Element;
}

/** Points of a reference cell and their weights. */
export interface Rule {
  readonly points: readonly ReferencePoint[];
  readonly weights: readonly number[];
}
