import { differentiate } from "../../expression/differentiate.ts";
import { type Expr, mul, symbol, ZERO } from "../../expression/expr.ts";
import { replace, substitute, symbolsOf } from "../../expression/graph.ts";
import { range } from "../../expression/tensor.ts";
import type { Assembler, Term } from "../../fem/assembler.ts";
import { isNodal } from "../../fem/space.ts";
import type { Fields, State } from "../../fem/state.ts";
import { field, TIME, unknown } from "../../fem/symbols.ts";
import type { Arena } from "../../kernels/arena.ts";
import { Enthalpy, type Peak, peakOn } from "../../physics/enthalpy.ts";
import type { Model } from "../../physics/model.ts";
import type { Stage } from "../transient/types.ts";
import { assemblerFor } from "./equations.ts";
import { NodalMass } from "./nodalMass.ts";

const CAPACITY_TIME = symbol("stage.time");
const STORED = symbol("stage.stored");
const weightOf = (k: number) => symbol(`stage.weight.${k}`);
const earlierOf = (k: number) => `earlier${k}`;

/** The weak form of a nonlinear stage in time: the model's, with its capacity as differences of enthalpy. */
export class StageTerms {
  /** The tallest peak of a capacity that holds latent heat, over its foot; 0 if there is none. */
  readonly latentContrast: number;
  /** The latent heat that is lumped at nodes. */
  readonly peaks: readonly Peak[];
  private readonly model: Model;
  private readonly arena: Arena;
  private readonly lumping: NodalMass | undefined;
  /** By region, where the capacity depends on the unknown. */
  private readonly enthalpies: (Enthalpy | undefined)[];
  private readonly assemblers: Assembler[] = [];

  /** Latent heat is lumped by default: spread over a cell's nodes, it would make the temperature ripple. */
  constructor(model: Model, mass: "consistent" | "lumped" | undefined, origin: number, arena: Arena) {
    const { laws, space } = model;
    this.model = model;
    this.arena = arena;
    this.enthalpies = laws.map(({ inertia }) =>
      inertia && symbolsOf([inertia.capacity]).includes(unknown().name)
        ? new Enthalpy(model, inertia.capacity, origin)
        : undefined,
    );
    this.latentContrast = Math.max(0, ...this.enthalpies.map((enthalpy) => enthalpy?.latent?.peak.contrast ?? 0));
    const isLumped = mass ? mass === "lumped" : isNodal(space) && this.latentContrast > 0;
    this.lumping = isLumped ? new NodalMass(model, arena) : undefined;
    this.peaks = this.enthalpies.flatMap((enthalpy, region) =>
      enthalpy?.latent && isLumped ? [peakOn(model, region, enthalpy.latent)] : [],
    );
  }

  /** The assembler of a stage, and the state that it reads. */
  of({ time, capacityTime = time, differences = [] }: Omit<Stage, "fields" | "slopes">, fields: Fields) {
    const count = differences.length;
    const restate = (term: Term) => this.restate(term, count);
    this.assemblers[count] ??= assemblerFor(this.model, this.model.assembler.terms.flatMap(restate), this.arena);
    const weights = differences.map(([weight], k) => [weightOf(k).name, weight] as const);
    const state: State = {
      scalars: new Map([...this.model.state({}, time).scalars, [CAPACITY_TIME.name, capacityTime], ...weights]),
      fields: {
        ...fields,
        ...this.lumping?.fields,
        ...Object.fromEntries(differences.map(([, values], k) => [earlierOf(k), values])),
      },
    };
    return { assembler: this.assemblers[count], state };
  }

  private restate(term: Term, count: number): Term[] {
    const { patch } = term;
    const law = this.model.laws[patch.region];
    const { inertia } = law;
    if (!inertia || !this.model.domain.patches.includes(patch)) return [term];
    const enthalpy = count > 0 ? this.enthalpies[patch.region] : undefined;
    const differences = enthalpy?.differences(range(count).map((k) => [weightOf(k), field(earlierOf(k))]));
    const [storage] = substitute([differences ?? inertia.storage], (name) =>
      name === TIME.name ? CAPACITY_TIME : undefined,
    );
    const [stored] = replace([inertia.term], (expr) => (expr === inertia.storage ? storage : undefined));
    const withInertia = (integrand: Expr, value: Expr) =>
      replace([integrand], (expr) => (expr === inertia.term ? value : undefined))[0];
    if (!this.lumping) return [{ ...term, integrand: withInertia(term.integrand, stored) }];
    const [tested] = differentiate([withInertia(law.integrand, STORED)], STORED.name);
    return [{ ...term, integrand: withInertia(term.integrand, ZERO) }, this.lumping.termOn(patch, mul(stored, tested))];
  }
}
