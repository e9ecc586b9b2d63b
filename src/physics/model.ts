import { nodalElement } from "../element/registry.ts";
import type { Element } from "../element/types.ts";
import { difference } from "../element/vectors.ts";
import type { Expr } from "../expression/expr.ts";
import { MESH_SIZE } from "../expression/functions.ts";
import { degreeOf } from "../expression/graph.ts";
import { coordinates, type Scope, type Variables } from "../expression/scope.ts";
import { Assembler, type Targets } from "../fem/assembler.ts";
import type { Constraints } from "../fem/constraints/constraints.ts";
import { createSpace, type Space } from "../fem/space.ts";
import type { Fields, State } from "../fem/state.ts";
import { dependsOnTime, NORMAL, namesSolution, physical, TEST, TIME } from "../fem/symbols.ts";
import type { Arena } from "../kernels/arena.ts";
import { dot } from "../linalg/vector.ts";
import type { BuiltMesh } from "../mesh/build.ts";
import { boundsOf } from "../mesh/groups.ts";
import type { Mesh } from "../mesh/types.ts";
import { formatNumber, ProblemError } from "../problem/errors.ts";
import type { Monitor } from "../problem/monitor.ts";
import { massOf } from "../problem/schema/analysis.ts";
import type { Problem } from "../problem/schema/problem.ts";
import type { Place, Value } from "../problem/schema/value.ts";
import { Coefficients, givenKeys, type Requirement } from "./coefficients.ts";
import { enforce } from "./diagnose.ts";
import { Domain } from "./domain.ts";
import { dampingOf, withRates } from "./rates.ts";
import { stepsIn } from "./recovery.ts";
import { findRegions } from "./regions.ts";
import { formulate } from "./registry.ts";
import { type Section, type SectionSpec, sectionOf } from "./section.ts";
import type { DiscreteTerm, Formulation, Law, Setting } from "./types.ts";
import { WeakForm } from "./weakForm.ts";

/** A mesh from an archive lacks the means to move. */
export interface Discretisation extends Partial<Pick<BuiltMesh, "scope" | "movedPoints">> {
  readonly mesh: Mesh;
  /** The basis of the unknown on each block. */
  readonly fieldElements: readonly Element[];
}

const LARGEST_SIZE = 1e50;

const isFiniteArray = (values: Float64Array | undefined) => !values || Number.isFinite(dot(values, values));

function settingOf(
  problem: Problem,
  { mesh, fieldElements }: Discretisation,
  { isAxisymmetric, weight }: Section,
  scope: Scope,
): Setting {
  const { min, max } = boundsOf(mesh);
  const size = Math.hypot(...difference(max, min));
  if (!(size > 1 / LARGEST_SIZE && size < LARGEST_SIZE)) {
    const detail = `The mesh measures ${formatNumber(size)}, whose powers are beyond double precision. Use other units.`;
    throw new ProblemError("invalid-mesh", "/mesh", detail);
  }
  const centre = max.map((high, axis) => (high + min[axis]) / 2);
  const { dimension, cellDimension } = mesh;
  const isDynamic = (problem.analysis?.type ?? "static") !== "static";
  const isModal = problem.analysis?.type === "modal";
  return {
    dimension,
    cellDimension,
    isAxisymmetric,
    weight,
    order: fieldElements[0].order,
    isNodal: fieldElements.every(({ interpolation }) => !interpolation),
    isDynamic,
    isModal,
    damping: dampingOf(problem, scope),
    centre,
    size,
    parameters: new Map(scope.variableValues()),
  };
}

function elementsFor(problem: Problem, { fieldElements }: Discretisation): readonly Element[] {
  return massOf(problem) === "lumped" ? fieldElements.map(nodalElement) : fieldElements;
}

/** A problem in discrete form. An analysis sees it as a residual R(t, u, u̇, ü), its tangents, and constraints. */
export class Model {
  readonly problem: Problem;
  readonly scope: Scope;
  readonly monitor: Monitor;
  readonly section: Section;
  readonly formulation: Formulation;
  readonly space: Space;
  readonly domain: Domain;
  /** By region. */
  readonly laws: readonly Law[];
  readonly discretisation: Discretisation;
  readonly form: WeakForm;
  readonly assembler: Assembler;
  readonly constraints: Constraints;
  readonly discreteTerms: readonly DiscreteTerm[];
  /** The names that every expression may use: the coordinates, the time and, for facets, the normal. */
  private readonly variables: Variables;
  private readonly normals: Variables;
  private readonly constants: ReadonlyMap<string, number>;

  constructor(problem: Problem, discretisation: Discretisation, scope: Scope, monitor: Monitor, arena: Arena) {
    const { mesh } = discretisation;
    const { dimension } = mesh;
    this.problem = problem;
    this.scope = scope;
    this.discretisation = discretisation;
    this.monitor = monitor;
    this.section = sectionOf(problem as SectionSpec, mesh, scope);
    const setting = settingOf(problem, discretisation, this.section, scope);
    this.constants = new Map([[MESH_SIZE.name, setting.size], ...setting.parameters]);
    this.formulation = formulate(problem, setting);
    this.variables = new Map([...coordinates(dimension), [TIME.name, TIME]]);
    this.normals = new Map(NORMAL.slice(0, dimension).map((normal) => [normal.name, normal]));

    const { regions, regionOf } = findRegions(mesh, problem.materials);
    const variables = new Map([...this.variables, ...this.formulation.unknowns]);
    const source = { scope, variables, dimension, code: "invalid-material" } as const;
    const materials = regions.map(({ keys, missing }) => new Coefficients(keys, { ...source, missing }));
    const laws = materials.map((material) => this.formulation.law(material));
    this.laws = problem.analysis?.type === "transient" ? withRates(laws, this.formulation) : laws;
    this.space = createSpace(
      mesh,
      elementsFor(problem, discretisation),
      this.formulation.components.length,
      regionOf,
      arena,
    );
    const hasSteps = stepsIn([this.section.weight, ...laws.flatMap((law) => [...law.variables.values()])]).length > 0;
    this.domain = new Domain(this.space, scope, monitor, arena, hasSteps);

    const form = new WeakForm(
      this.domain,
      this.section,
      problem.element?.quadrature ?? this.formulation.quadrature,
      this.state(),
    );
    for (const patch of this.domain.patches) {
      form.addIntegral(patch, this.laws[patch.region].integrand, materials[patch.region].requirements);
    }
    const onFacets = {
      ...source,
      variables: new Map([...variables, ...this.normals]),
      code: "invalid-problem",
    } as const;
    for (const [index, condition] of (problem.conditions ?? []).entries()) {
      const pointer = `/conditions/${index}`;
      const keys = new Coefficients(givenKeys(condition, pointer), onFacets);
      form.addCondition(this.formulation.effect(condition, keys), condition as Place, keys.requirements, pointer);
    }
    this.form = form;
    this.assembler = new Assembler(this.space, form.terms, arena);
    this.constraints = form.constrain(this.formulation, arena);
    this.discreteTerms = this.formulation.discreteTerms?.(this, arena) ?? [];
  }

  /** Whether the residual is more than linear in the fields. */
  get isNonlinear(): boolean {
    const ofSymbol = (name: string) => Number((physical.read(name)?.array ?? TEST) !== TEST);
    return this.assembler.terms.some(({ integrand }) => degreeOf(integrand, ofSymbol, 2) > 1);
  }

  get integrands(): Expr[] {
    return this.assembler.terms.map(({ integrand }) => integrand);
  }

  get fixedExpressions(): Expr[] {
    return this.constraints.prescriptions.flatMap(({ values }) => values.filter((value) => value !== undefined));
  }

  get dependsOnTime(): boolean {
    return dependsOnTime([...this.integrands, ...this.fixedExpressions]);
  }

  state(fields: Fields = {}, time = 0): State {
    return { scalars: new Map([...this.constants, [TIME.name, time]]), fields };
  }

  /** Adds to the targets. A coefficient that is out of its range at this state is refused, with the place. */
  assemble(state: State, targets: Targets, assembler: Pick<Assembler, "add"> = this.assembler): void {
    assembler.add(state, targets);
    for (const term of this.discreteTerms) term.add(state, targets);
    if (isFiniteArray(targets.vector) && isFiniteArray(targets.matrix?.values)) return;
    enforce(this.space, this.form.termChecks, state);
    const detail = "The equations overflow double precision. Check the magnitudes of the data, or use other units.";
    throw new ProblemError("invalid-material", "/materials", detail);
  }

  /** Makes `values` obey the fixed values and the ties at this state's time. */
  impose(state: State, values: Float64Array): void {
    this.constraints.impose(state, values);
    if (!isFiniteArray(values)) enforce(this.space, this.form.valueChecks, state);
  }

  /** Checks, at the start time, all that does not depend on the solution. */
  checkCoefficients(): void {
    const isKnown = ({ holds }: Requirement) => !namesSolution([holds]);
    const checks = this.form.termChecks.map((check) => ({
      ...check,
      requirements: check.requirements.filter(isKnown),
    }));
    enforce(this.space, [...checks, ...this.form.valueChecks], this.state());
  }

  /** An unknown, for a message. */
  describe(dof: number): string {
    const component = this.formulation.describeComponent?.(dof % this.space.components);
    return `${component ? `${component} at ` : ""}${this.domain.placeOf(dof)}`;
  }

  /** An expression that is to be evaluated on the solution, as it reads in one region, but for `overrides`. */
  parseOutput(value: Value, pointer: string, region: number, overrides: Variables = new Map()): Expr {
    return this.scope.parse(
      value,
      pointer,
      new Map([...this.laws[region].variables, ...this.variables, ...this.normals, ...overrides]),
    );
  }
}
