import { apply, type Expr, type Operator } from "./expr.ts";

/** Visits every node under the roots once, after its arguments. It keeps its own stack, since a long sum is deep. */
function visitAll<T>(roots: readonly Expr[], visit: (expr: Expr, args: T[]) => T, isLeaf?: (expr: Expr) => boolean) {
  const values = new Map<Expr, T>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const expr = stack[stack.length - 1];
    const height = stack.length;
    if (!values.has(expr)) {
      const args: T[] = [];
      for (let k = 0, count = isLeaf?.(expr) ? 0 : expr.args.length; k < count; k++) {
        const value = values.get(expr.args[k]);
        if (value !== undefined || values.has(expr.args[k])) args.push(value as T);
        else stack.push(expr.args[k]);
      }
      if (stack.length > height) continue;
      values.set(expr, visit(expr, args));
    }
    stack.pop();
  }
  return values;
}

/** Every node under the roots once, each after its arguments. */
export function postOrder(roots: readonly Expr[], isLeaf?: (expr: Expr) => boolean): Expr[] {
  return [...visitAll(roots, () => true, isLeaf).keys()];
}

/** Computes a value for each root from the values of the arguments, once for each shared node. */
export function foldGraph<T>(roots: readonly Expr[], visit: (expr: Expr, args: T[]) => T): T[] {
  const values = visitAll(roots, visit);
  return roots.map((root) => values.get(root) as T);
}

/** Replaces the nodes for which `replacement` gives one. It sees each original node, and its arguments as replaced. */
export function replace(roots: readonly Expr[], replacement: (expr: Expr, args: Expr[]) => Expr | undefined): Expr[] {
  return foldGraph<Expr>(roots, (expr, args) => {
    const same = args.every((arg, i) => arg === expr.args[i]);
    return replacement(expr, args) ?? (same ? expr : apply(expr.kind as Operator, args, expr.rows));
  });
}

/** Replaces the symbols for which `valueFor` gives an expression. */
export function substitute(roots: readonly Expr[], valueFor: (name: string) => Expr | undefined): Expr[] {
  return replace(roots, (expr) => (expr.kind === "symbol" ? valueFor(expr.name) : undefined));
}

/** The same values without the checks of their ranges. */
export function withoutGuards(roots: readonly Expr[]): Expr[] {
  return replace(roots, ({ kind }, [value]) => (kind === "guarded" ? value : undefined));
}

/** Whether the expressions are written the same way. */
export function areAlike(roots: readonly Expr[]): boolean {
  const numbers = new Map<string, number>();
  const [first, ...others] = foldGraph<number>(roots, ({ kind, value, name, rows }, args) => {
    const key = `${kind} ${value} ${name} ${args} ${rows}`;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) ?? 0;
  });
  return others.every((other) => other === first);
}

export function symbolsOf(roots: readonly Expr[]): string[] {
  const symbols = postOrder(roots).filter((expr) => expr.kind === "symbol");
  return [...new Set(symbols.map(({ name }) => name))];
}

/** The polynomial degree of an expression, where anything else that varies counts as `otherwise`. */
export function degreeOf(root: Expr, ofSymbol: (name: string) => number, otherwise: number): number {
  return foldGraph<number>([root], ({ kind, name }, args) => {
    const highest = Math.max(0, ...args);
    if (kind === "symbol") return ofSymbol(name);
    if (kind === "guarded") return args[0];
    if (kind === "select" && args[0] === 0) return highest;
    if (kind === "multiply") return args[0] + args[1];
    if (kind === "divide") return args[0] + (args[1] > 0 ? otherwise : 0);
    const isLinear = kind === "add" || kind === "subtract" || kind === "negate" || kind === "held";
    return isLinear || highest === 0 ? highest : otherwise;
  })[0];
}
