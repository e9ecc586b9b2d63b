import { apply, type Expr, mul, ONE } from "./expr.ts";
import { foldGraph } from "./graph.ts";

/** An expression as a product. Only the first factor changes from point to point of a cell. */
export interface Factors {
  readonly varying: Expr;
  readonly uniform: Expr;
}

/**
 * Takes what varies out of sums and products, as D out of Σ a D b, so that the rest is computed once a cell.
 * The arguments of any other operation are left as they are written.
 */
export function factorOut(roots: readonly Expr[], varies: (name: string) => boolean): Factors[] {
  const products = new Map<Expr, Map<Expr, Expr>>();
  // Equal products must be one node, for the terms of a sum to be seen to share them.
  const productOf = (a: Expr, b: Expr): Expr => {
    const known = products.get(a) ?? new Map<Expr, Expr>();
    const product = known.get(b) ?? mul(a, b);
    products.set(a, known.set(b, product));
    return product;
  };
  return foldGraph<Factors>(roots, (expr, args) => {
    const { kind } = expr;
    const isUniform = kind === "symbol" ? !varies(expr.name) : args.every(({ varying }) => varying === ONE);
    if (isUniform) return { varying: ONE, uniform: expr };
    const [a, b] = args;
    if (kind === "multiply") return { varying: productOf(a.varying, b.varying), uniform: mul(a.uniform, b.uniform) };
    const isSum = (kind === "add" || kind === "subtract") && a.varying === b.varying;
    if (!isSum && kind !== "negate" && !(kind === "divide" && b.varying === ONE))
      return { varying: expr, uniform: ONE };
    return {
      varying: a.varying,
      uniform: apply(
        kind,
        args.map(({ uniform }) => uniform),
      ),
    };
  });
}
