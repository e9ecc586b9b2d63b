// What an archive holds: the problem, its mesh unless that is a grid, its fingerprint, and each state that was found.
import type { Solution } from "../analysis/types.ts";
import { getElement } from "../element/registry.ts";
import type { Element, Family, ShapeName } from "../element/types.ts";
import { reorder } from "../fem/space.ts";
import { timeOf } from "../fem/state.ts";
import { Arena } from "../kernels/arena.ts";
import type { CellBlock, Mesh } from "../mesh/types.ts";
import type { Discretisation, Model } from "../physics/model.ts";
import { ProblemError } from "../problem/errors.ts";
import { adaptOf } from "../problem/schema/accuracy.ts";
import { isGrid } from "../problem/schema/mesh.ts";
import type { Problem } from "../problem/schema/problem.ts";
import type { ArchiveRecord, ArchiveWriter } from "./archive.ts";
import { fingerprintOf, hasFingerprint } from "./fingerprint.ts";

type ElementKey = [ShapeName, Family, number];

interface StoredMesh extends Omit<Mesh, "blocks"> {
  blocks: (Omit<CellBlock, "element"> & { element: ElementKey; fieldElement: ElementKey })[];
}

interface StoredState {
  time: number;
  /** In the order of the mesh, which does not depend on how the space was numbered. */
  fields: Record<string, Float64Array>;
  /** Where the analysis gave them, since damping, lumping and the lack of loads on a mode are not in the model. */
  residual?: Float64Array;
  energy?: number;
  errors?: Float64Array;
}

const keyOf = ({ shape, family, order }: Element): ElementKey => [shape.name, family, order];

/** A grid is quicker to generate again than to store, unless it was adapted. */
export function storeModel(model: Model, archive: ArchiveWriter): void {
  const { problem, space } = model;
  const { mesh } = problem;
  archive.add("problem", mesh.type === "inline" ? { ...problem, mesh: { ...mesh, points: [], cells: [] } } : problem);
  archive.add("fingerprint", fingerprintOf(model));
  if (space.givens.size > 0) archive.add("givens", [...space.givens]);
  if (isGrid(mesh) && !adaptOf(problem)) return;
  const blocks = space.blocks.map(({ cells, element }) => ({
    ...cells,
    element: keyOf(cells.element),
    fieldElement: keyOf(element),
  }));
  const { dimension, cellDimension, points, pointCount, cellCount, groups } = space.mesh;
  archive.add("mesh", { dimension, cellDimension, points, pointCount, cellCount, groups, blocks } satisfies StoredMesh);
}

/** `figures` are further keys of the record, such as a mode's frequency. */
export function storeState(
  kind: "solution" | "frame" | "mode",
  { space }: Model,
  state: Solution,
  archive: ArchiveWriter,
  figures = {},
): void {
  using scratch = new Arena();
  const inMeshOrder = (values: Float64Array) => reorder(space, values, space.components, "mesh", scratch);
  const entries = Object.entries(state.fields).flatMap(([name, values]) =>
    values ? [[name, inMeshOrder(values)]] : [],
  );
  archive.add(kind, {
    ...figures,
    time: timeOf(state),
    fields: Object.fromEntries(entries),
    residual: state.residual && inMeshOrder(state.residual()),
    energy: state.energy?.(),
    errors: state.errors,
  } satisfies StoredState);
}

export const loadProblem = ([first]: readonly ArchiveRecord[]): Problem => first.load();

export function loadMesh(records: readonly ArchiveRecord[], arena: Arena): Discretisation | undefined {
  const stored = records.find(({ kind }) => kind === "mesh")?.load<StoredMesh>();
  if (!stored) return undefined;
  const blocks = stored.blocks.map((block) => ({
    ...block,
    element: getElement(...block.element),
    nodes: arena.i32From(block.nodes),
  }));
  return {
    mesh: { ...stored, points: arena.f64From(stored.points), blocks },
    fieldElements: stored.blocks.map(({ fieldElement }) => getElement(...fieldElement)),
  };
}

/** What the job took from others, which may be gone by now. */
export function loadGivens(records: readonly ArchiveRecord[], { space }: Model, arena: Arena): void {
  const stored = records.find(({ kind }) => kind === "givens")?.load<[string, Float64Array][]>();
  for (const [name, values] of stored ?? []) space.givens.set(name, arena.f64From(values));
}

/** Refuses a model that would give the stored coefficients another meaning than they had. */
export function checkFingerprint(records: readonly ArchiveRecord[], model: Model): void {
  if (hasFingerprint(model, records.find(({ kind }) => kind === "fingerprint")?.load() ?? [])) return;
  const detail =
    "This version of Ritz meshes or numbers the job's problem otherwise than the one that solved it, so it cannot read the stored solution. The result as JSON is unaffected. Solve the problem again.";
  throw new ProblemError("invalid-problem", "", detail);
}

export function loadState(record: ArchiveRecord, model: Model, arena: Arena): Solution {
  const { space } = model;
  const { time, fields, residual, energy, errors } = record.load<StoredState>();
  const inSpaceOrder = (values: Float64Array) =>
    reorder(space, arena.f64From(values), space.components, "space", arena);
  const entries = Object.entries(fields).map(([name, values]) => [name, inSpaceOrder(values)]);
  return {
    ...model.state(Object.fromEntries(entries), time),
    residual: residual && (() => inSpaceOrder(residual)),
    energy: energy === undefined ? undefined : () => energy,
    errors,
  };
}
