import { type Expr, isNumber, ONE, pow, symbol, ZERO } from "./expr.ts";
import { foldGraph, replace } from "./graph.ts";

/** Expressions apart from their numbers. Zeros, ones and exponents stay, since they decide what is computed. */
export interface Outline {
  /** The same for all expressions that differ only in those numbers. */
  readonly key: string;
  readonly constants: ReadonlyMap<string, number>;
  /** The expressions, with a symbol for each of the constants. */
  generic(): Expr[];
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** Stands for an immutable object in a key. */
export function identityOf(object: object): number {
  if (!identities.has(object)) identities.set(object, ++identityCount);
  return identities.get(object) as number;
}

const isConstant = (expr: Expr) => isNumber(expr) && expr !== ZERO && expr !== ONE;
const hasFixedExponent = ({ kind, args }: Expr) => kind === "power" && isNumber(args[1]);

export function outlineOf(roots: readonly Expr[]): Outline {
  const names = new Map<number, string>();
  const constants = new Map<string, number>();
  const nameOf = (value: number): string => {
    const name = names.get(value) ?? `constant.${names.size}`;
    names.set(value, name);
    constants.set(name, value);
    return name;
  };
  const lines: string[] = [];
  const lineOfRoot = foldGraph<number>(roots, (expr, args) => {
    let line = isConstant(expr) ? nameOf(expr.value) : `${expr.kind} ${expr.name || expr.value}`;
    for (const arg of args) line += ` ${arg}`;
    if (expr.rows) line += ` rows ${identityOf(expr.rows)}`;
    if (hasFixedExponent(expr)) line += ` to ${expr.args[1].value}`;
    return lines.push(line);
  });
  const generic = () =>
    replace(roots, (expr, [base]) => {
      if (hasFixedExponent(expr)) return pow(base, expr.args[1]);
      return isConstant(expr) ? symbol(nameOf(expr.value)) : undefined;
    });
  return { key: `${lines.join()}: ${lineOfRoot.join()}`, constants, generic };
}
