import type { Expr } from "../../expression/expr.ts";
import { range } from "../../expression/tensor.ts";
import { Interpolant, interpolate } from "../../fem/interpolant.ts";
import type { State } from "../../fem/state.ts";
import { dependsOnTime, namesSolution } from "../../fem/symbols.ts";
import { ageOf, type Feet, Tracer } from "../../fem/tracing/tracer.ts";
import { Arena } from "../../kernels/arena.ts";
import { dot } from "../../linalg/vector.ts";
import type { Model } from "../../physics/model.ts";
import { ProblemError } from "../../problem/errors.ts";
import type { On } from "../../problem/schema/value.ts";
import type { Instant } from "../transient/types.ts";

/** Steps that differ by less than this differ by rounding. */
const SAME_DURATION = 1e-9;

/** The velocities that carry the unknown, region by region. */
export const driftsOf = ({ laws }: Model): Expr[] => laws.flatMap(({ drift = [] }) => drift);

function tracerFor({ space, domain, constraints, problem }: Model, arena: Arena): Tracer {
  const conditions: readonly { type: string; on?: On; with?: On }[] = problem.conditions ?? [];
  const periodic = conditions.flatMap((condition, k) =>
    condition.on !== undefined && condition.with !== undefined
      ? [
          [
            domain.facets(condition.on, `/conditions/${k}/on`),
            domain.facets(condition.with, `/conditions/${k}/with`),
          ] as const,
        ]
      : [],
  );
  const borders = { fixed: constraints.prescribed, periodic, locator: () => domain.locator };
  return new Tracer(space, domain.patches, borders, arena);
}

/** The paths of a model's flow through its nodes. Those of a steady flow are kept while the step stays the same. */
export class Paths {
  readonly tracer: Tracer;
  private readonly model: Model;
  private readonly dependsOnTime: boolean;
  private readonly isSteady: boolean;
  private readonly feet: Feet;
  private duration = 0;

  constructor(model: Model, arena: Arena) {
    const drifts = driftsOf(model);
    this.model = model;
    this.feet = { cells: arena.i32(model.space.nodeCount), places: arena.f64(4 * model.space.nodeCount) };
    this.tracer = tracerFor(model, arena);
    this.dependsOnTime = dependsOnTime(drifts);
    this.isSteady = !this.dependsOnTime && !namesSolution(drifts);
  }

  /** The feet at an instant of the paths that end at a later time. */
  trace({ time: start, fields: { value } }: Instant, time: number): Feet {
    const { model, duration, feet } = this;
    const { nodeCount, mesh } = model.space;
    if (this.isSteady && Math.abs(duration / (time - start) - 1) < SAME_DURATION) return feet;
    using scratch = new Arena();
    const times = this.dependsOnTime ? [start, (start + time) / 2, time] : [time];
    const velocity = scratch.f64(mesh.dimension * times.length * nodeCount);
    for (const axis of range(mesh.dimension)) {
      for (const [k, at] of times.entries()) {
        velocity.set(this.sample(axis, model.state({ value }, at), scratch), (axis * times.length + k) * nodeCount);
      }
    }
    this.tracer.trace(velocity, time - start, feet);
    this.duration = time - start;
    for (let node = 0; node < nodeCount; node++) if (Number.isNaN(ageOf(feet, node))) throw this.lost(node);
    return feet;
  }

  /** One component of the velocity as a function of the space. Where materials meet, the later one's counts. */
  private sample(axis: number, state: State, arena: Arena): Float64Array {
    const { space, domain, laws } = this.model;
    const entryOf = (region: number) => (laws[region].drift ?? []).slice(axis, axis + 1);
    const values = laws.length === 1 ? interpolate(space, entryOf(0), state, arena) : arena.f64(space.size);
    for (const patch of laws.length === 1 ? [] : domain.patches) {
      new Interpolant(space, [patch], entryOf(patch.region), arena).write(state, values);
    }
    if (Number.isFinite(dot(values, values))) return values;
    const place = domain.placeOf(
      Math.max(
        0,
        values.findIndex((value) => !Number.isFinite(value)),
      ),
    );
    const detail = `The velocity over the capacity is not finite at ${place}. Characteristics need a capacity wherever there is flow.`;
    throw new ProblemError("invalid-material", "/materials", detail);
  }

  private lost(node: number): ProblemError {
    const detail = `The path through ${this.model.domain.placeOf(node)} is too long to follow in one step. Use a smaller step.`;
    return new ProblemError("unstable-step", "/analysis/step", detail);
  }
}
