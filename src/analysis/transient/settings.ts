// Reads the keys of a transient analysis, and refuses those that do not go together.
import type { Model } from "../../physics/model.ts";
import { dampingOf } from "../../physics/rates.ts";
import { formatNumber, ProblemError, quote } from "../../problem/errors.ts";
import { checkLimit, type Limits } from "../../problem/limits.ts";
import { massOf, type TransientSpec } from "../../problem/schema/analysis.ts";
import type { Value } from "../../problem/schema/value.ts";
import { leadingDerivative } from "../inertia.ts";
import { countModes } from "../modal.ts";
import { readInitial } from "./initial.ts";
import { endsOf } from "./stepping.ts";

type SchemeName = NonNullable<TransientSpec["scheme"]>;

export type Method =
  | { readonly family: "trBdf2" }
  | { readonly family: "theta"; readonly theta: number; readonly smoothingSteps: number }
  | { readonly family: "newmark"; readonly beta: number; readonly gamma: number }
  | { readonly family: "modal"; readonly modes: number };

const FIRST_ORDER: SchemeName[] = ["trBdf2", "explicitEuler", "implicitEuler", "crankNicolson", "theta"];
const SECOND_ORDER: SchemeName[] = ["newmark", "centralDifference", "modal"];

/** The schemes to which a key means something. */
const KEY_SCHEMES: [keyof TransientSpec, SchemeName[]][] = [
  ["theta", ["theta"]],
  ["smoothingSteps", ["crankNicolson", "theta"]],
  ["beta", ["newmark"]],
  ["gamma", ["newmark"]],
  ["modes", ["modal"]],
  ["damping", SECOND_ORDER],
  ["initialRate", SECOND_ORDER],
];

/** Beyond these, the square of a step or of its inverse leaves no room for the data in double precision. */
const TIME_RANGE = [1e-60, 1e60];

const fault = (key: string, detail: string) => new ProblemError("invalid-problem", `/analysis/${key}`, detail);
const choices = (names: readonly string[]) =>
  new Intl.ListFormat("en", { type: "disjunction" }).format(names.map(quote));

function checkScheme(spec: TransientSpec, isSecondOrder: boolean): SchemeName {
  const suited = isSecondOrder ? SECOND_ORDER : FIRST_ORDER;
  // A key that belongs to some schemes only implies the first of them.
  const implied = suited.find((name) =>
    KEY_SCHEMES.every(([key, own]) => spec[key] === undefined || own.includes(name)),
  );
  const { scheme = implied ?? suited[0] } = spec;
  const order = `This problem is of ${isSecondOrder ? "second order in time, since it has a mass" : "first order in time, since it has a capacity and no mass"}.`;
  if (!suited.includes(scheme)) throw fault("scheme", `${order} Use the scheme ${choices(suited)}.`);
  for (const [key, schemes] of KEY_SCHEMES) {
    if (spec[key] === undefined || schemes.includes(scheme)) continue;
    if (!schemes.some((name) => suited.includes(name))) throw fault(key, `${order} Leave out ${key}.`);
    throw fault(
      key,
      `The scheme ${quote(scheme)} takes no ${key}. Leave it out, or use the scheme ${choices(schemes)}.`,
    );
  }
  return scheme;
}

function methodOf(model: Model, spec: TransientSpec, scheme: SchemeName, limits: Limits): Method {
  if (scheme === "trBdf2") return { family: scheme };
  if (scheme === "modal") {
    if (spec.modes === undefined) throw fault("modes", "Say how many modes are to be superposed.");
    return { family: scheme, modes: countModes(model, spec.modes, limits) };
  }
  if (scheme === "centralDifference") return { family: "newmark", beta: 0, gamma: 0.5 };
  if (scheme === "newmark") {
    const { gamma = 0.5, beta = (gamma + 0.5) ** 2 / 4 } = spec;
    return { family: scheme, beta, gamma };
  }
  const theta = { explicitEuler: 0, crankNicolson: 0.5, implicitEuler: 1, theta: spec.theta }[scheme];
  if (theta === undefined)
    throw fault("theta", "Give theta: 0 is explicit Euler, 0.5 Crank-Nicolson and 1 implicit Euler.");
  if (theta === 0 && spec.smoothingSteps)
    throw fault("smoothingSteps", "An explicit scheme needs no smoothing. Leave it out.");
  return { family: "theta", theta, smoothingSteps: spec.smoothingSteps ?? 0 };
}

/** The largest λ h, or λ h² in a problem of second order, at which a method is stable. */
function reachOf(method: Method): number {
  if (method.family === "theta") return 1 / Math.max(0, 0.5 - method.theta);
  return method.family === "newmark" ? 1 / Math.max(0, method.gamma / 2 - method.beta) : Infinity;
}

function duration({ scope }: Model, value: Value, key: string): number {
  const time = scope.constant(value, `/analysis/${key}`);
  if (time >= TIME_RANGE[0] && time <= TIME_RANGE[1]) return time;
  throw fault(
    key,
    `This time is ${formatNumber(time)}. Make it ${time > 0 ? `lie between ${TIME_RANGE.join(" and ")}` : "positive"}.`,
  );
}

function readSteps(model: Model, step: Value | Value[], end: number, limits: Limits) {
  const sizes = Array.isArray(step)
    ? step.map((size, k) => duration(model, size, `step/${k}`))
    : [duration(model, step, "step")];
  const listed = sizes.reduce((sum, size) => sum + size);
  const repeats = Math.ceil((end - listed) / sizes[sizes.length - 1] - 1e-6);
  checkLimit(
    sizes.length + Math.max(0, repeats),
    limits.steps,
    "steps",
    "/analysis/step",
    "Use a larger step, or a tolerance.",
  );
  const ends = [...endsOf(sizes, end)];
  const taken = ends.map((time, k) => time - (ends[k - 1] ?? 0));
  const lost = taken.findIndex((size, k) => size < 1e-12 * ends[k]);
  if (lost >= 0)
    throw fault("step", `The step at t = ${formatNumber(ends[lost])} is lost in rounding. Make it larger.`);
  return { ends, largest: taken.reduce((a, b) => Math.max(a, b)) };
}

function readOutputTimes({ scope }: Model, given: readonly Value[], end: number): number[] {
  const times = scope.constants(given, "/analysis/outputTimes").map((time, k) => {
    if (time >= 0 && time <= end * (1 + 1e-12)) return Math.min(time, end);
    throw fault(
      `outputTimes/${k}`,
      `The time ${formatNumber(time)} is outside the run. Keep it between 0 and ${formatNumber(end)}.`,
    );
  });
  return [...new Set(times)].sort((a, b) => a - b);
}

function checkCharacteristics(spec: TransientSpec, scheme: SchemeName, isSecondOrder: boolean): void {
  if (isSecondOrder) throw fault("convection", "Characteristics are for problems with a capacity and no mass.");
  if (spec.tolerance) throw fault("tolerance", "Characteristics have no error control. Give a step.");
  if (scheme !== (spec.scheme ? "implicitEuler" : "trBdf2")) {
    throw fault("scheme", 'Characteristics take backward differences. Leave out the scheme, or use "implicitEuler".');
  }
}

export function readSettings(model: Model, spec: TransientSpec, limits: Limits) {
  const { step, tolerance } = spec;
  const isSecondOrder = leadingDerivative(model) === "acceleration";
  const scheme = checkScheme(spec, isSecondOrder);
  const method = methodOf(model, spec, scheme, limits);
  const reach = reachOf(method);
  if ((step === undefined) === (tolerance === undefined)) {
    const ending = step === undefined ? "" : ", but not both";
    throw fault("step", `Give either a step, or a tolerance by which the steps are chosen${ending}.`);
  }
  if (tolerance && (reach < Infinity || method.family === "modal")) {
    throw fault("tolerance", "This scheme has no error control. Give a step, or leave out the scheme.");
  }
  if (spec.convection === "characteristics") checkCharacteristics(spec, scheme, isSecondOrder);
  if (model.isNonlinear && (spec.damping || method.family === "modal")) {
    const key = spec.damping ? "damping" : "scheme";
    throw fault(key, `This ${key} is for linear problems, but a coefficient depends on the solution. Leave it out.`);
  }
  const mass = massOf(model.problem);
  const end = duration(model, spec.end, "end");
  return {
    isSecondOrder,
    method,
    reach,
    end,
    steps: step === undefined ? undefined : readSteps(model, step, end, limits),
    tolerance: tolerance ?? 0,
    mostSteps: limits.steps,
    outputTimes: readOutputTimes(model, spec.outputTimes ?? [], end),
    mass,
    isLumped: mass === "lumped",
    isTraced: spec.convection === "characteristics",
    damping: dampingOf(model.problem, model.scope),
    projects: spec.initialMethod === "projection",
    initial: {
      value: readInitial(model, spec.initial, "/analysis/initial"),
      rate: readInitial(model, spec.initialRate, "/analysis/initialRate"),
    },
  };
}

export type Settings = ReturnType<typeof readSettings>;
