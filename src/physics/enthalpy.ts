// The term c(u) u̇ as differences of the enthalpy H = ∫ c du, which no step can stride over.
import { div, type Expr, held, mul, neg, ONE, sub, sum } from "../expression/expr.ts";
import { degreeOf, symbolsOf, withoutGuards } from "../expression/graph.ts";
import { gaussIntegral, Primitive, type TallestPeak } from "../expression/primitive.ts";
import { forEachNode } from "../fem/interpolant.ts";
import { unknown } from "../fem/symbols.ts";
import type { Model } from "./model.ts";

/** A capacity that peaks by more than this factor is taken for latent heat. */
const LATENT_CONTRAST = 4;

const u = unknown();
const namesUnknown = (expr: Expr) => symbolsOf([expr]).includes(u.name);

export const isLatent = ({ contrast }: TallestPeak): boolean => contrast > LATENT_CONTRAST;

function factorsOf(expr: Expr): [Expr, Expr] {
  if (!namesUnknown(expr)) return [expr, ONE];
  if (!["multiply", "divide", "negate"].includes(expr.kind)) return [ONE, expr];
  const [a, b] = expr.args.map(factorsOf);
  if (expr.kind === "negate") return [neg(a[0]), a[1]];
  const join = expr.kind === "multiply" ? mul : div;
  return [join(a[0], b[0]), join(a[1], b[1])];
}

/** A coefficient as a factor that is free of the unknown, and the rest. */
export function separate(coefficient: Expr): { scale: Expr; shape: Expr } {
  const [scale, shape] = factorsOf(withoutGuards([coefficient])[0]);
  return { scale, shape };
}

/** Latent heat, and the nodes that hold it. */
export interface Peak {
  readonly primitive: Primitive;
  readonly nodes: Int32Array;
}

export function peakOn({ domain }: Model, region: number, primitive: Primitive): Peak {
  const nodes = new Set<number>();
  const patches = domain.patches.filter((patch) => patch.region === region);
  forEachNode(patches, (node) => nodes.add(node));
  return { primitive, nodes: Int32Array.from(nodes) };
}

export class Enthalpy {
  private readonly capacity: Expr;
  /** Where c = scale(x, t)·g(u), and g is no polynomial. */
  private readonly tabulated: { scale: Expr; primitive: Primitive } | undefined;

  /** `origin` is a typical value of the unknown. */
  constructor(model: Model, capacity: Expr, origin: number) {
    this.capacity = capacity;
    const { scale, shape } = separate(capacity);
    const primitive = Primitive.of(shape, u.name, origin);
    this.tabulated = primitive && { scale, primitive };
    if (primitive || degreeOf(shape, (name) => Number(name === u.name), Infinity) < Infinity) return;
    model.monitor.warn(
      "The capacity mixes the unknown with other variables, so a narrow peak in it may be missed. For latent heat, write it as a function of the unknown alone, times any factor.",
    );
  }

  /** The integral of a capacity that holds latent heat. */
  get latent(): Primitive | undefined {
    const primitive = this.tabulated?.primitive;
    return primitive && isLatent(primitive.peak) ? primitive : undefined;
  }

  /** Σ weight·(H(u) − H(earlier)) */
  differences(terms: readonly (readonly [weight: Expr, earlier: Expr])[]): Expr {
    const { capacity, tabulated } = this;
    const slope = sum(terms.map(([weight]) => weight));
    if (!tabulated) {
      return sum(terms.map(([weight, earlier]) => mul(weight, gaussIntegral(capacity, u.name, earlier, u))));
    }
    const { scale, primitive } = tabulated;
    const now = primitive.at(u);
    const change = sum(terms.map(([weight, earlier]) => mul(weight, sub(now, primitive.at(earlier)))));
    // The second term is zero. It gives the tangent, and brings the capacity's guards to bear on the new state.
    return sum([held(mul(scale, change)), mul(slope, held(capacity), sub(u, held(u)))]);
  }
}
