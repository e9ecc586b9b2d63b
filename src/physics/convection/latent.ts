// Latent heat in a flow. Quadrature points miss a narrow peak in ρc v·∇T, so the velocity is cut off at the peak's foot.
// What is cut off has an integral Λ(T), which passes from node to node, so that none of it is lost.
import { evaluateRows } from "../../expression/evaluate.ts";
import { add, div, type Expr, less, lift, max, mul, select, sub, ZERO } from "../../expression/expr.ts";
import { areAlike, substitute, withoutGuards } from "../../expression/graph.ts";
import { Primitive, type TallestPeak } from "../../expression/primitive.ts";
import type { Matrix, Vector } from "../../expression/tensor.ts";
import type { Targets } from "../../fem/assembler.ts";
import type { State } from "../../fem/state.ts";
import { physical, unknown } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import type { SparseMatrix } from "../../linalg/matrix.ts";
import { isLatent, type Peak, peakOn, separate } from "../enthalpy.ts";
import type { Model } from "../model.ts";
import type { DiscreteTerm } from "../types.ts";
import { EdgeFlows } from "./edges.ts";
import { subcriticalShare } from "./streamline.ts";

/** A peak that stands this high has no foot: it is a speed that dies away on both sides. */
const FOOTLESS = 1e12;

/** The scalar of a state by which a steady iteration widens the peaks on its way. */
export const WIDENING = "latent.widening";

const u = unknown();

/** A velocity v = scale(x, t)·g(u), where g has a peak. */
export class LatentFlow {
  readonly scale: Vector;
  /** Of max(g, cut). */
  readonly primitive: Primitive;
  private readonly shape: Expr;
  private readonly cut: number;
  private readonly raised: Expr;
  /** Λ and its slope. */
  private readonly nodal: readonly Expr[];

  /** Where continuation changes the peak, it is the last one that is cut off. */
  static of(velocity: Vector, parameters: ReadonlyMap<string, number>): LatentFlow | undefined {
    const factors = velocity.map(separate);
    const shapes = factors.filter((_, axis) => velocity[axis] !== ZERO).map(({ shape }) => shape);
    if (shapes.length === 0 || !areAlike(shapes)) return undefined;
    const [last] = substitute(shapes, (name) => (parameters.has(name) ? lift(parameters.get(name) ?? 0) : undefined));
    const peak = Primitive.of(last, u.name, 0)?.peak;
    if (!peak || !isLatent(peak) || peak.contrast > FOOTLESS) return undefined;
    return new LatentFlow(
      factors.map(({ scale }) => scale),
      shapes[0],
      last,
      peak,
    );
  }

  private constructor(scale: Vector, shape: Expr, last: Expr, { foot: cut, summit }: TallestPeak) {
    [this.scale, this.shape, this.cut, this.raised] = [scale, shape, cut, max(last, cut)];
    this.primitive = new Primitive(this.raised, u.name, summit);
    this.nodal = [sub(this.primitive.at(u), mul(cut, sub(u, summit))), sub(this.raised, cut)];
  }

  /** Λ and its slope, where the peak is so many times as wide and holds the same heat. */
  heat(widening: number): readonly Expr[] {
    if (widening === 1) return this.nodal;
    const { summit } = this.primitive.peak;
    const narrowed = add(summit, div(sub(u, summit), widening));
    const [heat, slope] = substitute(this.nodal, (name) => (name === u.name ? narrowed : undefined));
    return [heat, div(slope, widening)];
  }

  /** The share of `scale` that keeps the cell Péclet number below the critical one, even at the summit. */
  centralScale(diffusion: Matrix, order: number): Vector {
    const { contrast, foot, summit } = this.primitive.peak;
    const velocity = this.scale.map((entry) => mul(entry, contrast * foot));
    const atSummit = (name: string) => physical.read(name) && lift(name === u.name ? summit : 0);
    const [share] = substitute(withoutGuards([subcriticalShare({ velocity, diffusion }, order)]), atSummit);
    return this.scale.map((entry) => mul(entry, select(less(0, share), share, 0)));
  }

  /** A coefficient without the peak, if it has the same one. */
  sensible(coefficient: Expr): Expr {
    return areAlike([separate(coefficient).shape, this.shape])
      ? mul(coefficient, div(this.cut, this.raised))
      : coefficient;
  }
}

/**
 * Row i gains min(0, F)·(Λⱼ − Λᵢ) from each neighbour j. That is upwinding. Its diffusion, |F|/2, is taken back as far as
 * conduction can stand in for it, so a peak that the cells resolve has central differences.
 */
export class LatentTerm implements DiscreteTerm {
  readonly peak: Peak;
  private readonly latent: LatentFlow;
  private readonly pattern: SparseMatrix;
  private readonly flows: EdgeFlows;
  private readonly centralFlows: EdgeFlows;

  /** Without `conduction`, all is upwinded. */
  constructor(
    model: Model,
    { region, latent, conduction }: { region: number; latent: LatentFlow; conduction: Matrix | undefined },
    pattern: SparseMatrix,
    arena: Arena,
  ) {
    const flowsOf = (velocity: Vector) => {
      const byRegion = model.laws.map((_, other) => (other === region ? velocity : []));
      return new EdgeFlows(model, byRegion, pattern, arena);
    };
    [this.latent, this.pattern] = [latent, pattern];
    this.peak = peakOn(model, region, latent.primitive);
    this.flows = flowsOf(latent.scale);
    this.centralFlows = flowsOf(conduction ? latent.centralScale(conduction, model.space.blocks[0].element.order) : []);
  }

  add(state: State, { vector, matrix, tangent = { value: 1 } }: Targets): void {
    const weight = matrix ? (tangent.value ?? 0) : 0;
    if (!vector && weight === 0) return;
    const { rowStart, columnIndex, rows } = this.pattern;
    using scratch = new Arena();
    const table = { names: [u.name], values: state.fields.value ?? scratch.f64(rows) };
    const heat = evaluateRows(this.latent.heat(state.scalars.get(WIDENING) ?? 1), [table], state.scalars, scratch);
    const [flows, centralFlows] = [this.flows.at(state), this.centralFlows.at(state)];
    for (const i of this.peak.nodes) {
      const own = columnIndex.indexOf(i, rowStart[i]);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const j = columnIndex[k];
        const flow = Math.min(0, flows[k]) + Math.abs(centralFlows[k]) / 2;
        if (vector) vector[i] += flow * (heat[2 * j] - heat[2 * i]);
        if (!matrix) continue;
        matrix.values[k] += weight * flow * heat[2 * j + 1];
        matrix.values[own] -= weight * flow * heat[2 * i + 1];
      }
    }
  }
}
