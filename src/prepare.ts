import type { Context } from "./context.ts";
import { Scope } from "./expression/scope.ts";
import type { Space } from "./fem/space.ts";
import type { Arena } from "./kernels/arena.ts";
import { heap } from "./kernels/heap.ts";
import { type BuiltMesh, buildMesh, type MeshEstimate } from "./mesh/build.ts";
import { flawsOf } from "./mesh/seams.ts";
import type { ArchiveRecord } from "./output/archive.ts";
import { designParameters } from "./output/sensitivity/request.ts";
import { checkFingerprint, loadGivens, loadMesh, loadProblem } from "./output/snapshot.ts";
import { withUpwindDefaults } from "./physics/convection/upwind.ts";
import { type Discretisation, Model } from "./physics/model.ts";
import { meshingOf } from "./physics/registry.ts";
import { warnOfRoughData } from "./physics/roughData.ts";
import { checkSize, type Size, sizeOf } from "./physics/size.ts";
import { ProblemError, quote, suggest } from "./problem/errors.ts";
import { Monitor } from "./problem/monitor.ts";
import { iterationOf } from "./problem/schema/nonlinear.ts";
import type { Problem } from "./problem/schema/problem.ts";
import { loadTemperatures } from "./temperatures.ts";

export function sizeOfSpace({ blocks, nodeCount, components }: Space): Size {
  const cells = blocks.map(({ cells, element }) => ({ count: cells.cellCount, nodes: element.nodes.length }));
  return sizeOf(cells, nodeCount, components);
}

function discretise(problem: Problem, scope: Scope, context: Context, monitor: Monitor, arena: Arena): BuiltMesh {
  const { limits } = context;
  let isFileSound = false;
  const loadMesh = (id: string) => {
    const data = context.loadMesh(id);
    isFileSound = data?.isSound ?? false;
    for (const warning of data?.warnings ?? []) monitor.warn(warning);
    return data;
  };
  const { element, nodesAt, reshape } = meshingOf(problem, scope);
  const checkEstimate = ({ cells, fieldNodeCount }: MeshEstimate) => {
    const counts = cells.map(({ count, fieldElement }) => ({ count, nodes: fieldElement.nodes.length }));
    checkSize(sizeOf(counts, fieldNodeCount, 1), limits);
  };
  const built = buildMesh(problem.mesh, { scope, limits, loadMesh, element, nodesAt, checkSize: checkEstimate }, arena);
  for (const flaw of flawsOf(problem.mesh, built.mesh, isFileSound)) monitor.warn(flaw);
  if (!reshape) return built;
  const movedPoints = (other: Scope, owner: Arena) => {
    const points = built.movedPoints(other, owner);
    return meshingOf(problem, other).reshape?.({ ...built.mesh, points }, owner).points ?? points;
  };
  return { ...built, mesh: reshape(built.mesh, arena), movedPoints };
}

/** The mesh alone, from which finer ones can be made. */
export function meshOf(problem: Problem, context: Context, monitor: Monitor, arena: Arena): BuiltMesh {
  heap.setLimit(context.limits.memoryBytes);
  monitor.enter("mesh");
  const scope = new Scope(problem, context.limits, designParameters(problem, context.limits));
  return discretise(problem, scope, context, monitor, arena);
}

const CONTINUED = "/analysis/nonlinear/continuation/parameter";

function continuedParameters(problem: Problem): string[] {
  const { parameters = {} } = problem;
  const name = iterationOf(problem).continuation?.parameter;
  if (name === undefined) return [];
  if (Object.hasOwn(parameters, name)) return [name];
  const detail = `There is no parameter ${quote(name)}. ${suggest(name, Object.keys(parameters))}`;
  throw new ProblemError("invalid-problem", CONTINUED, detail);
}

function checkVariable(name: string, scope: Scope): void {
  const [use] = scope.fixedUses.get(name) ?? [];
  if (!use) return;
  const detail = `${quote(name)} is used at ${use}, but the mesh, points and tables cannot change during continuation. Vary a parameter of the materials or conditions.`;
  throw new ProblemError("invalid-problem", CONTINUED, detail);
}

/** Meshes a problem, unless its mesh is at hand, and sets up its equations. */
function setUp(request: Problem, context: Context, arena: Arena, given?: Discretisation, running?: Monitor): Model {
  heap.setLimit(context.limits.memoryBytes);
  const monitor = running ?? new Monitor((event) => context.progress(event));
  monitor.enter("mesh");
  const problem = withUpwindDefaults(request);
  const continued = continuedParameters(problem);
  const scope = new Scope(problem, context.limits, [...continued, ...designParameters(problem, context.limits)]);
  const discretisation = given ?? discretise(problem, scope, context, monitor, arena);
  monitor.enter("setup");
  const model = new Model(problem, discretisation, scope, monitor, arena);
  checkSize(sizeOfSpace(model.space), context.limits);
  for (const name of continued) checkVariable(name, scope);
  return model;
}

/** The model of a problem, with all that it takes from other jobs. */
export function prepare(
  request: Problem,
  context: Context,
  arena: Arena,
  given?: Discretisation,
  monitor?: Monitor,
): Model {
  const model = setUp(request, context, arena, given, monitor);
  loadTemperatures(model, context, (records, own) => restore(records, context, own), arena);
  warnOfRoughData(model);
  model.formulation.inspect?.(model);
  return model;
}

/** The model of a finished job, from its archive alone. */
export function restore(records: readonly ArchiveRecord[], context: Context, arena: Arena): Model {
  const model = setUp(loadProblem(records), context, arena, loadMesh(records, arena));
  loadGivens(records, model, arena);
  checkFingerprint(records, model);
  model.formulation.inspect?.(model);
  return model;
}
