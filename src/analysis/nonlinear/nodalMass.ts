import { gaussRule } from "../../element/quadrature.ts";
import type { Element } from "../../element/types.ts";
import { type Expr, isNumber, mul, ONE } from "../../expression/expr.ts";
import { range } from "../../expression/tensor.ts";
import { Assembler, type Term } from "../../fem/assembler.ts";
import type { Patch } from "../../fem/patch.ts";
import { emptyMatrix } from "../../fem/pattern.ts";
import { field, test, unknown } from "../../fem/symbols.ts";
import { Arena } from "../../kernels/arena.ts";
import { diagonal } from "../../linalg/sparse.ts";
import type { Model } from "../../physics/model.ts";

/** The row sums of a cell's mass or, unless all are positive, its scaled diagonal. */
function sharesOf(element: Element): { weights: number[]; isByRows: boolean } {
  const { points, weights } = gaussRule(element.shape, 2 * element.order);
  const [table, size] = [element.tabulate(points, []), element.nodes.length];
  const [sums, squares] = [1, 2].map((power) =>
    range(size).map((i) => weights.reduce((total, weight, q) => total + weight * table[q * size + i] ** power, 0)),
  );
  const growth = sums.reduce((a, b) => a + b) / squares.reduce((a, b) => a + b);
  const isByRows = sums.every((share, i) => share > squares[i] / 4);
  return { weights: isByRows ? sums : squares.map((square) => growth * square), isByRows };
}

/** Lumps a term in time by taking it at the nodes, so that each node stores the heat of its own value. */
export class NodalMass {
  /** What the terms read, besides the solution. */
  readonly fields: Record<string, Float64Array> = {};
  private readonly model: Model;
  private readonly arena: Arena;

  constructor(model: Model, arena: Arena) {
    [this.model, this.arena] = [model, arena];
  }

  termOn(patch: Patch, integrand: Expr): Term {
    const { weight } = this.model.section;
    const { weights, isByRows } = sharesOf(patch.element);
    const section = isNumber(weight) ? weight : this.meanSection(patch, isByRows);
    return { patch, integrand: mul(integrand, section), rule: { points: patch.element.nodes, weights } };
  }

  /** The mean of the section's weight around each node. Its value at the node would leave the axis without capacity. */
  private meanSection(patch: Patch, isByRows: boolean): Expr {
    const { space, domain, section, form } = this.model;
    const name = `section${domain.patches.indexOf(patch)}`;
    if (name in this.fields) return field(name);
    using scratch = new Arena();
    const [weighted, plain] = [section.weight, ONE].map((weight) => {
      const integrand = mul(weight, test(), isByRows ? 1 : unknown());
      const assembler = new Assembler(space, [{ patch, integrand, rule: form.ruleFor(patch, integrand) }], scratch);
      const [vector, matrix] = [scratch.f64(space.size), isByRows ? undefined : emptyMatrix(space, scratch)];
      assembler.add(this.model.state(), { vector, matrix });
      return matrix ? diagonal(matrix, scratch) : vector;
    });
    this.fields[name] = this.arena.f64From(weighted.map((total, node) => Math.max(0, total / plain[node] || 0)));
    return field(name);
  }
}
