import { differentiate } from "../../../expression/differentiate.ts";
import { mul } from "../../../expression/expr.ts";
import { range } from "../../../expression/tensor.ts";
import type { Term } from "../../../fem/assembler.ts";
import { Evaluator } from "../../../fem/evaluator.ts";
import { Frame } from "../../../fem/frame.ts";
import { cellAt, siteDimension } from "../../../fem/patch.ts";
import type { State } from "../../../fem/state.ts";
import { reference, TEST } from "../../../fem/symbols.ts";
import type { Arena } from "../../../kernels/arena.ts";
import type { Model } from "../../../physics/model.ts";
import type { Junction, Sector } from "./junctions.ts";
import { collapsedRule, rayFunctions } from "./rayFunctions.ts";

interface Member extends Sector {
  readonly junction: number;
}

/** One term on sectors that have their junctions at the same entity. */
interface Batch {
  readonly members: readonly Member[];
  /** Gives `[point][derivative][component]`, the factors of the test function. */
  readonly evaluator: Evaluator;
  /** `[ray][point · derivative]`, with the weights of the points. */
  readonly tests: readonly number[][];
}

function batchOf({ space }: Model, term: Term, members: readonly Member[], arena: Arena): Batch {
  const { shape, order } = term.patch.element;
  const [{ entity }] = members;
  const list = arena.i32From(members.map(({ cell }) => cell - term.patch.block.cells.firstCell));
  const patch = { ...term.patch, cells: { list, first: 0, count: list.length } };
  const isCell = siteDimension(patch) === shape.dimension;
  const { points, weights } = isCell ? collapsedRule(shape, entity, order + 5) : term.rule;
  const frame = new Frame(space.mesh, patch);
  const integrand = mul(frame.restate([term.integrand])[0], frame.measure());
  const factors = [[], ...range(shape.dimension).map((axis) => [axis])].flatMap((axes) =>
    range(space.components).flatMap((component) =>
      differentiate([integrand], reference.of({ array: TEST, component, axes }).name),
    ),
  );
  const tests = rayFunctions(shape, entity, points).map((ray) => ray.flatMap((at, q) => at.map((x) => x * weights[q])));
  return { members, tests, evaluator: new Evaluator(space, patch, factors, { take: "values", points }, arena) };
}

/**
 * Gives the residual of a state for each junction's ray functions: the heat or force that the mesh lets through the
 * junction itself, from ray to ray. The exact solution has none.
 */
export function rayResiduals(model: Model, junctions: readonly Junction[], arena: Arena): (state: State) => number[][] {
  const membersOf = new Map<number, Member[]>();
  for (const [junction, { sectors }] of junctions.entries())
    for (const sector of sectors)
      membersOf.set(sector.cell, [...(membersOf.get(sector.cell) ?? []), { ...sector, junction }]);
  const batches = model.assembler.terms.flatMap((term) => {
    const byEntity: Member[][] = [];
    for (let item = 0; item < term.patch.cells.count; item++) {
      for (const member of membersOf.get(term.patch.block.cells.firstCell + cellAt(term.patch, item)) ?? []) {
        byEntity[member.entity] ??= [];
        byEntity[member.entity].push(member);
      }
    }
    return byEntity.flatMap((members) => batchOf(model, term, members, arena));
  });
  const { components } = model.space;
  return (state) => {
    const residuals = junctions.map(({ isHeld }) => isHeld.map(() => 0));
    for (const { members, evaluator, tests } of batches) {
      evaluator.forEachRun(state, (values, first) => {
        for (let at = 0, item = first; at < values.length; at += evaluator.width, item++) {
          const { junction, rays } = members[item];
          for (const [side, test] of tests.entries()) {
            for (let c = 0; c < components; c++) {
              let total = 0;
              for (let k = 0; k < test.length; k++) total += test[k] * values[at + k * components + c];
              residuals[junction][rays[side] * components + c] += total;
            }
          }
        }
      });
    }
    return residuals;
  };
}
