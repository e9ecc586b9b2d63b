// Flows between nodes. With the Galerkin matrix Cᵢⱼ = ∫ φᵢ v·∇φⱼ, the flow from i to j is Fᵢⱼ = Cᵢⱼ − Cⱼᵢ.
// On linear simplices that is the flow between their barycentric dual cells.
import { mul, ZERO } from "../../expression/expr.ts";
import { symbolsOf } from "../../expression/graph.ts";
import { AXES } from "../../expression/scope.ts";
import { dot, times, type Vector } from "../../expression/tensor.ts";
import { Assembler, type Term } from "../../fem/assembler.ts";
import { Evaluator } from "../../fem/evaluator.ts";
import { cellAt } from "../../fem/patch.ts";
import type { State } from "../../fem/state.ts";
import { field, gradient, inverseJacobian, test } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import type { SparseMatrix } from "../../linalg/matrix.ts";
import { transpose, withValues } from "../../linalg/sparse.ts";
import { combine } from "../../linalg/vector.ts";
import type { Model } from "../model.ts";

const CARRIED = "carried";

const isOfPlace = (name: string) => (AXES as readonly string[]).includes(name) || name.startsWith("metric.");

/** The model's terms on cells. */
export const cellTerms = ({ assembler, domain }: Model): Term[] =>
  assembler.terms.filter(({ patch }) => domain.patches.includes(patch));

/** F of a velocity, on a matrix's pattern. It is found once, unless the velocity may change. */
export class EdgeFlows {
  private readonly flows: SparseMatrix;
  private readonly galerkin: Assembler;
  private readonly rings: Evaluator[];
  private readonly varies: boolean;
  private isKnown = false;

  /** `velocities` has one for each region. */
  constructor(model: Model, velocities: readonly Vector[], pattern: SparseMatrix, arena: Arena) {
    const { space, section } = model;
    const terms = cellTerms(model).filter(({ patch }) => velocities[patch.region].some((entry) => entry !== ZERO));
    const velocityOf = ({ patch }: Term) => velocities[patch.region].map((entry) => mul(entry, section.weight));
    const isRing = ({ patch: { element } }: Term) =>
      section.isAxisymmetric && element.shape.name === "triangle" && element.order === 1;
    const restate = (term: Term) => {
      const slope = gradient(field(CARRIED), space.mesh.dimension);
      return { ...term, integrand: mul(dot(velocityOf(term), slope), test()) };
    };
    this.galerkin = new Assembler(space, terms.filter((term) => !isRing(term)).map(restate), arena);
    this.rings = terms.filter(isRing).map((term) => {
      const local = times(inverseJacobian(2, 2), velocityOf(term));
      return new Evaluator(space, term.patch, local, { take: "integral", ...term.rule }, arena);
    });
    this.flows = withValues(pattern, arena.f64(pattern.values.length));
    this.varies = !symbolsOf(velocities.flat()).every(isOfPlace);
  }

  at(state: State): Float64Array {
    const { flows } = this;
    if (this.isKnown && !this.varies) return flows.values;
    flows.values.fill(0);
    this.galerkin.add(state, { matrix: flows, tangent: { [CARRIED]: 1 } });
    for (const ring of this.rings) addRingFlows(ring, state, flows);
    using scratch = new Arena();
    combine(flows.values, 1, flows.values, -1, transpose(flows, scratch).values);
    this.isKnown = true;
    return flows.values;
  }
}

/**
 * Where a triangle's dual cells meet at its barycentre, flow along one edge also crosses the other two. That shifts what
 * is carried sideways, by an amount that grows with the radius, so the cells near the axis lose a fixed share of it.
 * Here they meet where no flow goes round: each node with kᵢ = ∫ v·∇φᵢ < 0 feeds those with kⱼ > 0, in proportion.
 */
function addRingFlows(ring: Evaluator, state: State, { rowStart, columnIndex, values }: SparseMatrix): void {
  const { patch } = ring;
  const { nodes } = patch.block;
  const k = new Float64Array(3);
  ring.forEachRun(state, (integrals, first) => {
    for (let item = 0; 2 * item < integrals.length; item++) {
      k[1] = integrals[2 * item];
      k[2] = integrals[2 * item + 1];
      k[0] = -k[1] - k[2];
      const through = Math.max(Math.abs(k[0]), Math.abs(k[1]), Math.abs(k[2]));
      const own = 3 * cellAt(patch, first + item);
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++) {
          if (k[i] >= 0 || k[j] <= 0) continue;
          values[columnIndex.indexOf(nodes[own + j], rowStart[nodes[own + i]])] -= k[i] * (k[j] / through);
        }
      }
    }
  });
}
