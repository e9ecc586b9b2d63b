import { abs, type Expr, guarded, isNumber, less, lessOrEqual, mul, ONE, ZERO } from "../expression/expr.ts";
import { symbolsOf } from "../expression/graph.ts";
import type { Scope, Variables } from "../expression/scope.ts";
import { type Matrix, pivots, range, symmetricPart } from "../expression/tensor.ts";
import { physical } from "../fem/symbols.ts";
import { type FaultCode, formatNumber, formatPoint, ProblemError, pointerTo } from "../problem/errors.ts";
import type { Value } from "../problem/schema/value.ts";

/** A range in which a coefficient is physical. */
export interface Bound {
  /** Completes "must be ...". */
  readonly must: string;
  holds(value: Expr): Expr;
  /** Takes its place for a coefficient that depends on the solution, which may vanish in places. */
  readonly degenerate?: Bound;
}

export const POSITIVE: Bound = { must: "positive", holds: (value) => less(0, value) };
export const NOT_NEGATIVE: Bound = { must: "zero or positive", holds: (value) => lessOrEqual(0, value) };
export const DIFFUSIVE: Bound = { ...POSITIVE, degenerate: NOT_NEGATIVE };
const FINITE: Bound = { must: "a finite number", holds: (value) => less(abs(value), Infinity) };

/** What a coefficient that varies must satisfy wherever it is used. */
export interface Requirement {
  readonly holds: Expr;
  readonly shown: readonly Expr[];
  /** Where the first of `shown` was written, if it is a key's value. */
  readonly pointer?: string;
  /** The fault, given the values of `shown` and the words for where they were found. */
  fault(values: readonly number[], where: string): ProblemError;
}

/** A key's value as the user wrote it, and where. */
export interface Given {
  readonly value: unknown;
  readonly pointer: string;
}

export interface Source {
  readonly scope: Scope;
  readonly variables: Variables;
  readonly dimension: number;
  /** For a value out of its range. */
  readonly code: FaultCode;
  /** The fault for a key that is needed, where the schema cannot demand it. */
  missing?(key: string): ProblemError;
}

type KeyOf<Keys> = (Keys extends unknown ? keyof Keys : never) & string;

export function givenKeys(entry: object, pointer: string): [string, Given][] {
  const entries = Object.entries(entry).filter(([, value]) => value !== undefined);
  return entries.map(([key, value]) => [key, { value, pointer: pointerTo(pointer, key) }]);
}

/** A flat mesh loses its constant coordinates, so a vector may end in idle entries for them. */
function withoutPadding({ value, pointer }: Given, length: number): Given {
  const isPadded = Array.isArray(value) && value.slice(length).every((entry) => entry === 0 || entry === null);
  return { value: isPadded ? value.slice(0, length) : value, pointer };
}

/** Reads the keys of a material or a condition as expressions. Constants are checked now, the rest as it is assembled. */
export class Coefficients<Keys = Record<string, unknown>> {
  readonly requirements: Requirement[] = [];
  private readonly given: ReadonlyMap<string, Given>;
  private readonly source: Source;

  constructor(given: Iterable<[string, Given]>, source: Source) {
    this.given = new Map(given);
    this.source = source;
  }

  has(key: KeyOf<Keys>): boolean {
    return this.given.has(key);
  }

  scalar(key: KeyOf<Keys>, bound?: Bound): Expr {
    const given = this.find(key);
    const value = this.read(key, given);
    if (!bound) return value;
    const { holds, must } = this.boundFor([value], bound);
    return guarded(value, this.require(key, given, [value], holds(value), must));
  }

  /** A value that is used only where a condition on the solution holds. `detail` takes the words for the place. */
  provided(value: Expr, holds: Expr, key: KeyOf<Keys>, detail: (where: string) => string): Expr {
    this.watch(holds, [], (_, where) => new ProblemError("invalid-material", this.find(key).pointer, detail(where)));
    return guarded(value, holds);
  }

  /** Zero if the key is left out. */
  optional(key: KeyOf<Keys>, bound?: Bound): Expr {
    return this.has(key) ? this.scalar(key, bound) : ZERO;
  }

  /** One entry for each dimension; `null` entries come back as undefined. */
  entries(key: KeyOf<Keys>, length = this.source.dimension): (Expr | undefined)[] {
    return this.items(key, withoutPadding(this.find(key), length), length).map((item) =>
      item.value === null ? undefined : this.read(key, item),
    );
  }

  /** Zeros if the key is left out. */
  vector(key: KeyOf<Keys>, length = this.source.dimension): Expr[] {
    return (this.has(key) ? this.entries(key, length) : range(length).map(() => ZERO)).map((entry) => entry ?? ZERO);
  }

  /** A number, a diagonal or a full matrix. The pivots of its symmetric part must be within the bound. */
  tensor(key: KeyOf<Keys>, bound: Bound, size = this.source.dimension): Matrix {
    const given = this.find(key);
    const diagonal = (entries: Expr[]) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : ZERO)));
    if (!Array.isArray(given.value)) return diagonal(new Array(size).fill(this.scalar(key, bound)));
    const rows = this.items(key, given, size);
    const matrix = Array.isArray(rows[0].value)
      ? rows.map((row) => this.items(key, row, size).map((entry) => this.read(key, entry)))
      : diagonal(rows.map((entry) => this.read(key, entry)));
    const applied = this.boundFor(matrix.flat(), bound);
    const holds = mul(...pivots(symmetricPart(matrix)).map(applied.holds));
    this.require(key, given, matrix.flat(), holds, `${applied.must} in every direction`);
    return matrix.map((row) => row.map((entry) => guarded(entry, holds)));
  }

  /** A key's value as it was written, for one that has several forms. */
  written(key: KeyOf<Keys>): unknown {
    return this.find(key).value;
  }

  /** The keys of a value that is an object. */
  within<Inner>(key: KeyOf<Keys>): Coefficients<Inner> {
    const { value, pointer } = this.find(key);
    return new Coefficients(givenKeys(value as object, pointer), this.source);
  }

  /** Of two keys that exclude each other, the one in the later entry; the first if neither is given. */
  latest<Key extends KeyOf<Keys>>(first: Key, second: Key): Key {
    const [a, b] = [first, second].map((key) => Number(this.given.get(key)?.pointer.split("/")[2] ?? -1));
    if (a === b && a >= 0) throw this.fault(second, `Give either ${first} or ${second}, not both.`);
    return b > a ? second : first;
  }

  /** A further requirement on a key. The result guards an expression with it. */
  demand(key: KeyOf<Keys>, shown: readonly Expr[], holds: Expr, must: string): (value: Expr) => Expr {
    this.require(key, this.find(key), shown, holds, must);
    return (value) => guarded(value, holds);
  }

  /** A fault in a key that was given. */
  fault(key: KeyOf<Keys>, detail: string): ProblemError {
    return new ProblemError(this.source.code, this.find(key).pointer, detail);
  }

  private find(key: string): Given {
    const given = this.given.get(key);
    if (!given) throw this.source.missing?.(key) ?? new Error(`The schema does not demand ${key}.`);
    return given;
  }

  private items(key: string, { value, pointer }: Given, length: number): Given[] {
    if (Array.isArray(value) && value.length === length) {
      return value.map((item, i) => ({ value: item, pointer: pointerTo(pointer, i) }));
    }
    const count = Array.isArray(value) ? value.length : "a single value";
    const detail = `On this ${this.source.dimension}D mesh, ${key} needs a list of ${length} here, not ${count}.`;
    throw new ProblemError(this.source.code, pointer, detail);
  }

  private read(key: string, given: Given): Expr {
    const { scope, variables } = this.source;
    const value = scope.parse(given.value as Value, given.pointer, variables);
    this.require(key, given, [value], FINITE.holds(value), FINITE.must);
    return value;
  }

  private require(key: string, { pointer }: Given, shown: readonly Expr[], holds: Expr, must: string): Expr {
    const code = this.unknownsIn(shown).length > 0 ? "invalid-material" : this.source.code;
    const fault = (values: readonly number[], where: string) => {
      const found = values.length > 1 ? formatPoint(values) : formatNumber(values[0]);
      const cure = values.every(Number.isFinite)
        ? ""
        : " Look for a division by zero, or a root or logarithm of a negative number.";
      return new ProblemError(code, pointer, `The ${key} must be ${must}, but is ${found}${where}.${cure}`);
    };
    if (holds === ZERO)
      throw fault(
        shown.map((expr) => (isNumber(expr) ? expr.value : Number.NaN)),
        "",
      );
    if (holds !== ONE) this.watch(holds, shown, fault, pointer);
    return holds;
  }

  /** The fault also gives the values of the unknowns that led to it. */
  private watch(holds: Expr, shown: readonly Expr[], fault: Requirement["fault"], pointer?: string): void {
    const unknowns = this.unknownsIn([holds]);
    this.requirements.push({
      holds,
      pointer,
      shown: [...shown, ...unknowns.map(([, expr]) => expr)],
      fault(values, where) {
        const state = unknowns.map(([name], k) => `${name} = ${formatNumber(values[shown.length + k])}`).join(", ");
        return fault(values.slice(0, shown.length), state ? `${where}, where ${state}` : where);
      },
    });
  }

  private unknownsIn(exprs: readonly Expr[]): [string, Expr][] {
    const used = symbolsOf(exprs).filter((name) => physical.read(name));
    return [...this.source.variables].filter(([, { name }]) => used.includes(name));
  }

  private boundFor(exprs: readonly Expr[], bound: Bound): Bound {
    return bound.degenerate && this.unknownsIn(exprs).length > 0 ? bound.degenerate : bound;
  }
}
