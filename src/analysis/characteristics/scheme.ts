// Backward differences along the paths of the flow. The rate is then the material derivative, u_t + v·∇u / d.
import { isNodal } from "../../fem/space.ts";
import { ageOf, type Feet } from "../../fem/tracing/tracer.ts";
import { Arena } from "../../kernels/arena.ts";
import { blockOf } from "../../mesh/groups.ts";
import type { Model } from "../../physics/model.ts";
import type { FixedValues } from "../transient/fixedValues.ts";
import type { Scheme, StageSolver, Weighted } from "../transient/types.ts";
import { Paths } from "./paths.ts";

/** After a step that is longer than the last by more than this, differences of second order are unstable. */
const MOST_GROWTH = 2.4;

/** The weights of u − ū₁ and u − ū₂ in the slope at the end of the parabola through values so long ago. */
const parabolaWeights = (near: number, far: number) => [far / (near * (far - near)), -near / (far * (far - near))];

export function characteristics(
  model: Model,
  stages: StageSolver,
  fixed: FixedValues,
  order: number,
  arena: Arena,
): Scheme {
  const { space, constraints } = model;
  const { size } = space;
  const paths = new Paths(model, arena);
  /** The values of one and of two steps ago, carried to the end of this step. */
  const carried = [arena.f64(size), arena.f64(size)];
  /** The first of those, from the last step that was solved. */
  const kept = { time: Number.NaN, value: arena.f64(size) };

  /** The rate at a node. A fixed one has none of its own, and takes the mean of the free nodes of a cell. */
  function rateAt(node: number, rates: Float64Array): number {
    if (!constraints.prescribed[node]) return rates[node];
    const home = paths.tracer.homes[node];
    const { cells, element, nodes } = space.blocks[space.mesh.blocks.indexOf(blockOf(space.mesh, home))];
    const first = (home - cells.firstCell) * element.nodes.length;
    const free = nodes.slice(first, first + element.nodes.length).filter((other) => !constraints.prescribed[other]);
    return free.reduce((sum, other) => sum + rates[other] / free.length, 0);
  }

  /** A path that came in during the step is carried on outside, so that sources act on it only since it came. */
  function extendInflow(feet: Feet, [near, far]: readonly number[], rates: Float64Array): void {
    for (let node = 0; node < size; node++) {
      const age = ageOf(feet, node);
      if (age === 1) continue;
      const [entering, rate] = [carried[0][node], rateAt(node, rates)];
      carried[0][node] = entering - (1 - age) * near * rate;
      carried[1][node] = entering - (far - age * near) * rate;
    }
  }

  /** The values, followed by the same with the fixed values of the middle and the end of the step, if those vary. */
  function withInflow(value: Float64Array, start: number, end: number, scratch: Arena): Float64Array {
    if (!fixed.vary) return value;
    const field = scratch.f64(3 * size);
    for (const k of [0, 1, 2]) field.set(value, k * size);
    for (const k of [1, 2])
      fixed.impose(start + (k * (end - start)) / 2, { value: field.subarray(k * size, (k + 1) * size) });
    return field;
  }

  /** Between nodes it is the enthalpy that is interpolated, since the unknown does not show how much has melted. */
  function carry(field: Float64Array, feet: Feet, result: Float64Array): void {
    paths.tracer.carry(field, feet, result);
    for (const { primitive, nodes } of stages.peaks ?? []) {
      using scratch = new Arena();
      const heat = scratch.f64(size);
      paths.tracer.carry(scratch.f64From(field.map((value) => primitive.roughlyAt(value))), feet, heat);
      for (const node of nodes) {
        const value = primitive.roughlyWhere(heat[node]);
        if (Number.isFinite(value)) result[node] = value;
      }
    }
  }

  return {
    step(from, { time, fields }, { previous }) {
      using scratch = new Arena();
      const [near, far] = [time - from.time, time - (previous ?? from).time];
      const looksTwice = order > 1 && kept.time === from.time && near <= MOST_GROWTH * (far - near);
      const weights = looksTwice ? parabolaWeights(near, far) : [1 / near];
      const feet = paths.trace(from, time);
      const differences = weights.map((weight, k): Weighted => {
        const earlier = k === 0 ? from.fields.value : kept.value;
        carry(withInflow(earlier, from.time, time, scratch), feet, carried[k]);
        return [weight, carried[k]];
      });
      if (previous && isNodal(space)) extendInflow(feet, [near, far], from.fields.rate);
      fields.value.set(carried[0]);
      fixed.impose(time, { value: fields.value });
      stages.solve({ time, fields, slopes: { value: 1, rate: weights.reduce((a, b) => a + b) }, differences });
      kept.time = time;
      kept.value.set(carried[0]);
    },
  };
}
