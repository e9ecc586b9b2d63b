import type { Expr } from "../expression/expr.ts";
import type { Variables } from "../expression/scope.ts";
import type { Assembler } from "../fem/assembler.ts";
import type { Combination } from "../fem/constraints/ties.ts";
import type { Patch } from "../fem/patch.ts";
import type { State } from "../fem/state.ts";
import type { Arena } from "../kernels/arena.ts";
import type { Mesh } from "../mesh/types.ts";
import type { ElementSpec } from "../problem/schema/element.ts";
import type { Problem } from "../problem/schema/problem.ts";
import type { On } from "../problem/schema/value.ts";
import type { Coefficients } from "./coefficients.ts";
import type { Domain } from "./domain.ts";
import type { Peak } from "./enthalpy.ts";
import type { Model } from "./model.ts";

/** Rayleigh damping, α M + β K. The analysis adds it, so it is no part of a law's integrand. */
export interface Damping {
  readonly mass: number;
  readonly stiffness: number;
}

/** What a physics may know about the problem's geometry. */
export interface Setting {
  readonly dimension: number;
  readonly cellDimension: number;
  readonly isAxisymmetric: boolean;
  /** The factor on every integral: the thickness, or 2πr. */
  readonly weight: Expr;
  /** The polynomial order of the unknown. */
  readonly order: number;
  /** Whether its coefficients are its values at the nodes. */
  readonly isNodal: boolean;
  /** Whether the analysis needs the terms in time, so that a material must give its capacity or mass. */
  readonly isDynamic: boolean;
  /** Whether only modes are sought. They carry no load, so none may enter their stresses. */
  readonly isModal: boolean;
  readonly damping: Damping;
  /** The middle of the mesh's bounding box and its diagonal. */
  readonly centre: readonly number[];
  readonly size: number;
  /** The given values of the parameters that are kept as symbols, by the names of those. */
  readonly parameters: ReadonlyMap<string, number>;
}

/** What happens at a point of one material. */
export interface Law {
  /** The integrand of the weak form R(u; v) = 0, in the symbols of fem/symbols.ts. */
  readonly integrand: Expr;
  /** The squared energy norm of the test function, where the tangent of the integrand is not symmetric and positive. */
  readonly energy?: Expr;
  /** What the `of` of a quantity may name. */
  readonly variables: Variables;
  /** What `outputs.fields` may name, besides the variables: each is a list of variables, its components. */
  readonly fields: ReadonlyMap<string, readonly string[]>;
  /** Fluxes or stresses that are recovered at the nodes as they are, rather than computed from recovered gradients. */
  readonly fluxes: readonly Expr[];
  /** The node of the integrand that holds the terms in time, and within it capacity · u̇, for nonlinear steps. */
  readonly inertia?: { readonly term: Expr; readonly storage: Expr; readonly capacity: Expr };
  /** A velocity that the integrand leaves out, for the analysis to follow along characteristics. */
  readonly drift?: readonly Expr[];
  /** Diffusions that the integrand takes as zero where they are negative. */
  readonly clamped?: readonly Expr[];
}

/** What a condition does, at its `on` or `at`. */
export type Effect =
  | { readonly kind: "facetTerm" | "pointTerm"; readonly integrand: Expr }
  /** A point term that must lie at a node. */
  | { readonly kind: "nodeTerm"; readonly integrand: Expr }
  /** Ties that need no facets. */
  | { readonly kind: "joint"; ties(domain: Domain, pointer: string): Combination[] }
  /** At each point, or spread over a group of any other kind: for each unit of its measure, or as a total. */
  | { readonly kind: "localTerm" | "totalTerm"; readonly integrand: Expr }
  /** No motion along the normal. All such facets act together, so that a face may span several conditions. */
  | { readonly kind: "sliding" }
  /** An expression for each component that is held. */
  | { readonly kind: "fixed"; readonly values: readonly (Expr | undefined)[] }
  | { readonly kind: "ties"; ties(facets: readonly Patch[], domain: Domain, pointer: string): Combination[] };

/** A change of the unknown that the law does not resist. */
export interface Motion {
  /** Completes "is free to ...". */
  readonly name: string;
  /** An expression of the coordinates for each component, of order one on the mesh. */
  readonly shape: readonly Expr[];
  /** Set where it has no meaning and no load can drive it, so that it is removed without a word. */
  readonly isArbitrary?: boolean;
}

/** A part of the residual that is no integral over cells. */
export interface DiscreteTerm extends Pick<Assembler, "add"> {
  /** The latent heat that it carries. */
  readonly peak?: Peak;
}

/** What a physics asks of the mesh. */
export interface Meshing {
  readonly element: ElementSpec | undefined;
  /** Where a generated 1D mesh is to have vertices. */
  readonly nodesAt: readonly number[];
  /** A last step, which keeps the blocks. */
  reshape?(mesh: Mesh, arena: Arena): Mesh;
}

export type MaterialOf<P extends Problem> = Omit<P["materials"][number], "on">;
export type ConditionOf<P extends Problem> = NonNullable<P["conditions"]>[number];

/** One physics, set up for one problem. */
export interface Formulation<Material = Record<string, unknown>, Condition = { type: string; with?: On }> {
  /** The names of the unknown's components, as `reaction` takes them. */
  readonly components: readonly string[];
  /** Other names for them. The empty name is the one meant when none is given. */
  readonly componentAliases?: ReadonlyMap<string, number>;
  /** Such as "the motion in y", for a message. */
  describeComponent?(component: number): string;
  /** What a coefficient may name of the solution. */
  readonly unknowns: Variables;
  readonly defaultFields: readonly string[];
  readonly motions: readonly Motion[];
  /** What to tell someone whose part nothing holds. */
  readonly howToHold: string;
  /** What to tell someone whose parts are held, but whose equations are singular all the same. */
  readonly whySingular?: string;
  /** The field that the components stand for, where it is not they themselves. Its components come first. */
  readonly displacement?: readonly Expr[];
  /** All components from the first alone, where they follow from it, as for an initial value. */
  complete?(first: Expr): Expr[];
  /** The degree of the rule for the weak form, where the element's order does not tell it. */
  readonly quadrature?: number;
  law(material: Coefficients<Material>): Law;
  effect(condition: Condition, keys: Coefficients<Condition>): Effect;
  /**
   * How values that jump between cells reach a result's fields: recovered at the nodes of each material (the default),
   * as they are at the nodes of each cell, which then has points of its own, or as one value a cell.
   */
  readonly jumps?: "recovered" | "kept" | "byCell";
  /** Ties that hold whatever the conditions are. */
  ties?(domain: Domain): Combination[];
  discreteTerms?(model: Model, arena: Arena): DiscreteTerm[];
  /** Warns of what will make the answer poor. */
  inspect?(model: Model): void;
  /** Further keys for the result of a solution, or for a mode. */
  summarise?(model: Model, state: State, kind: "solution" | "mode"): Record<string, unknown>;
}

export type Physics<P extends Problem> = (problem: P, setting: Setting) => Formulation<MaterialOf<P>, ConditionOf<P>>;
