import type { Rule } from "../element/types.ts";
import { evaluateAtPoints } from "../expression/evaluate.ts";
import { type Expr, mul, ONE } from "../expression/expr.ts";
import { symbolsOf } from "../expression/graph.ts";
import type { Term } from "../fem/assembler.ts";
import { Constraints, type Prescription, prescribedBy } from "../fem/constraints/constraints.ts";
import { slidesInexactly, slidingTies } from "../fem/constraints/sliding.ts";
import type { Combination } from "../fem/constraints/ties.ts";
import { integrate } from "../fem/integrate.ts";
import { type Patch, pointsOnSite, siteDimension } from "../fem/patch.ts";
import { formRule, type Quadrature } from "../fem/rules.ts";
import type { State } from "../fem/state.ts";
import { NORMAL, namesSolution } from "../fem/symbols.ts";
import { Arena } from "../kernels/arena.ts";
import { ProblemError } from "../problem/errors.ts";
import type { Place } from "../problem/schema/value.ts";
import type { Requirement } from "./coefficients.ts";
import type { Check } from "./diagnose.ts";
import type { Domain } from "./domain.ts";
import type { Section } from "./section.ts";
import type { Effect, Formulation } from "./types.ts";

/** Refuses `nx`, `ny` and `nz` anywhere but on facets. */
export function checkNormals(exprs: readonly Expr[], patches: readonly Patch[], pointer: string): void {
  const isFacet = ({ site, element }: Patch) => "dimension" in site && site.dimension === element.shape.dimension - 1;
  if (patches.every(isFacet)) return;
  const used = symbolsOf(exprs).find((name) => NORMAL.some((normal) => normal.name === name));
  if (used) throw new ProblemError("invalid-expression", pointer, `${used} is known only on a group of facets.`);
}

/** A condition, and the terms that it gave. */
interface Applied {
  readonly effect: Effect;
  readonly place: Place;
  readonly pointer: string;
  readonly terms: readonly Term[];
}

/** Gathers the integrals and the constraints that the materials and conditions give. */
export class WeakForm {
  readonly terms: Term[] = [];
  readonly conditions: Applied[] = [];
  readonly termChecks: Check[] = [];
  readonly valueChecks: Check[] = [];
  private readonly prescriptions: Prescription[] = [];
  private readonly ties: Combination[] = [];
  private readonly sliding: Patch[] = [];
  private readonly domain: Domain;
  private readonly section: Section;
  private readonly quadrature: Quadrature;
  private readonly start: State;

  constructor(domain: Domain, section: Section, quadrature: Quadrature, start: State) {
    this.start = start;
    this.domain = domain;
    this.section = section;
    this.quadrature = quadrature;
  }

  /** An integral over the body or its surface, of which the patch is a section. */
  addIntegral(patch: Patch, integrand: Expr, requirements: readonly Requirement[]): void {
    this.addTerm(patch, mul(integrand, this.weightOn(patch)), [...requirements, ...this.section.requirements]);
  }

  addCondition(effect: Effect, place: Place, requirements: readonly Requirement[], pointer: string): void {
    const first = this.terms.length;
    this.apply(effect, place, requirements, pointer);
    this.conditions.push({ effect, place, pointer, terms: this.terms.slice(first) });
  }

  /** To be called once all conditions are in. Rollers follow `moved`, the same domain with its points elsewhere. */
  constrain(formulation: Formulation, arena: Arena, moved = this.domain): Constraints {
    const { domain, prescriptions } = this;
    const ties = [formulation.ties?.(domain) ?? [], this.ties, this.slidingTies(formulation, moved)].flat();
    return new Constraints(domain.space, prescriptions, ties, arena);
  }

  /** The section's factor on an integral over a patch. */
  weightOn(patch: Patch): Expr {
    return "point" in patch.site ? ONE : this.domain.fromWithin(this.section.weight, patch);
  }

  ruleFor(patch: Patch, integrand: Expr): Rule {
    return formRule(patch, integrand, this.quadrature);
  }

  private apply(effect: Effect, place: Place, requirements: readonly Requirement[], pointer: string): void {
    const { domain } = this;
    const facets = () => domain.facets(place.on ?? [], `${pointer}/on`);
    switch (effect.kind) {
      case "facetTerm":
        for (const patch of facets()) this.addIntegral(patch, effect.integrand, requirements);
        return;
      case "pointTerm":
      case "nodeTerm": {
        if (effect.kind === "nodeTerm" && place.at) domain.unknowns(place, pointer);
        const patches = domain.points(place, pointer);
        checkNormals([effect.integrand], patches, pointer);
        for (const patch of patches) this.addTerm(patch, effect.integrand, requirements);
        return;
      }
      case "localTerm":
      case "totalTerm":
        this.addAnywhere(effect.integrand, effect.kind === "totalTerm", place, requirements, pointer);
        return;
      case "sliding":
        this.sliding.push(...facets());
        return;
      case "joint":
        this.ties.push(...effect.ties(domain, pointer));
        return;
      case "ties":
        for (const tie of effect.ties(facets(), domain, pointer)) this.ties.push(tie);
        return;
      case "fixed":
        this.prescribe({ patches: domain.unknowns(place, pointer), values: effect.values }, requirements, pointer);
    }
  }

  private slidingTies({ motions }: Formulation, domain: Domain): Combination[] {
    if (this.sliding.length === 0) return [];
    const { space, positions } = domain;
    const { dimension } = space.mesh;
    if (slidesInexactly(space, this.sliding, this.start)) {
      this.domain.monitor.warn(
        "On a curved roller face, these elements give stresses that can be off by several percent, halving or better with the cell size. Refine there to check.",
      );
    }
    using scratch = new Arena();
    const shapes = motions.map(({ shape }) => evaluateAtPoints(shape, positions, dimension, 1, scratch));
    const motionsAt = (node: number) =>
      shapes.map((shape) => [...shape.subarray(node * dimension, (node + 1) * dimension)]);
    return slidingTies(space, this.sliding, prescribedBy(space, this.prescriptions), motionsAt);
  }

  private addAnywhere(
    integrand: Expr,
    isTotal: boolean,
    place: Place,
    requirements: readonly Requirement[],
    pointer: string,
  ): void {
    const patches = this.domain.anywhere(place, pointer);
    checkNormals([integrand], patches, pointer);
    const spread = patches.filter((patch) => siteDimension(patch) > 0);
    const share = isTotal && spread.length > 0 ? 1 / this.measureOf(spread, `${pointer}/on`) : 1;
    for (const patch of patches) {
      if (siteDimension(patch) > 0) this.addIntegral(patch, mul(share, integrand), requirements);
      else this.addTerm(patch, integrand, requirements);
    }
  }

  private measureOf(patches: readonly Patch[], pointer: string): number {
    const [measure] = integrate(this.domain.space, patches, this.start, (patch) => [this.weightOn(patch)]);
    if (measure !== 0 && new Set(patches.map(siteDimension)).size === 1) return measure;
    const detail = "A total can be spread only over groups of one dimension, and not over the axis alone.";
    throw new ProblemError("invalid-problem", pointer, detail);
  }

  private addTerm(patch: Patch, integrand: Expr, requirements: readonly Requirement[]): void {
    const rule = this.ruleFor(patch, integrand);
    this.terms.push({ patch, integrand, rule });
    this.termChecks.push({ patch, points: rule.points, requirements });
  }

  private prescribe({ patches, values }: Prescription, requirements: readonly Requirement[], pointer: string): void {
    const exprs = values.filter((value) => value !== undefined);
    checkNormals(exprs, patches, pointer);
    if (namesSolution(exprs)) {
      throw new ProblemError("invalid-expression", pointer, "A fixed value cannot depend on the solution.");
    }
    this.prescriptions.push({ patches, values });
    for (const patch of patches) {
      const points = pointsOnSite(patch.element, patch.site);
      this.valueChecks.push({ patch, points, requirements });
    }
  }
}
