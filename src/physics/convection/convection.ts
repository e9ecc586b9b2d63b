import { div, type Expr, ZERO } from "../../expression/expr.ts";
import { areAlike } from "../../expression/graph.ts";
import { type Matrix, range, type Vector } from "../../expression/tensor.ts";
import { emptyMatrix } from "../../fem/pattern.ts";
import type { Fields } from "../../fem/state.ts";
import { dependsOnTime, namesSolution } from "../../fem/symbols.ts";
import type { Arena } from "../../kernels/arena.ts";
import { iterationOf } from "../../problem/schema/nonlinear.ts";
import { wantsSensitivities } from "../../problem/schema/outputs.ts";
import type { Problem } from "../../problem/schema/problem.ts";
import { Enthalpy, separate } from "../enthalpy.ts";
import type { Model } from "../model.ts";
import type { DiscreteTerm, Setting } from "../types.ts";
import { LatentFlow, LatentTerm } from "./latent.ts";
import { type Flow, streamlineTime, warnOfOscillation } from "./streamline.ts";
import { UpwindTerm } from "./upwind.ts";

interface Region {
  /** As the weak form has it, and so without `latent`. */
  readonly flow: Flow;
  readonly latent: LatentFlow | undefined;
  readonly capacity: Expr;
  readonly conduction: Matrix;
}

/** A prime, so that few oscillations vanish at every sample. */
const TIME_SAMPLES = 23;

const isFlowing = ({ velocity }: Flow) => velocity.some((entry) => entry !== ZERO);

/** What a problem's scheme of convection makes of the velocity of each region. */
export class Convection {
  /** Each law adds its own. */
  readonly regions: Region[] = [];
  readonly isTraced: boolean;
  private readonly scheme: ReturnType<typeof iterationOf>["convection"];
  private readonly setting: Setting;
  private readonly carriesLatentHeat: boolean;

  constructor(problem: Problem, setting: Setting) {
    this.scheme = iterationOf(problem).convection;
    this.setting = setting;
    this.isTraced = this.scheme === "characteristics";
    this.carriesLatentHeat = setting.isNodal && !this.isTraced && !wantsSensitivities(problem);
  }

  latentIn(velocity: Vector): LatentFlow | undefined {
    return this.carriesLatentHeat ? LatentFlow.of(velocity, this.setting.parameters) : undefined;
  }

  /** τ of SUPG, and zero for the other schemes. */
  streamlineTime(flow: Flow): Expr {
    const { scheme, setting } = this;
    return isFlowing(flow) && (scheme === "auto" || scheme === "supg")
      ? streamlineTime(flow, setting.order, scheme)
      : ZERO;
  }

  discreteTerms(model: Model, arena: Arena): DiscreteTerm[] {
    const { regions } = this;
    const isUpwind = this.scheme === "upwind" && regions.some(({ flow }) => isFlowing(flow));
    if (!isUpwind && !regions.some(({ latent }) => latent)) return [];
    const pattern = emptyMatrix(model.space, arena);
    const velocities = regions.map(({ flow }) => flow.velocity);
    const latentTerms = regions.flatMap(({ latent, conduction }, region) =>
      latent
        ? [new LatentTerm(model, { region, latent, conduction: isUpwind ? undefined : conduction }, pattern, arena)]
        : [],
    );
    return isUpwind ? [new UpwindTerm(model, velocities, pattern, arena), ...latentTerms] : latentTerms;
  }

  /** The velocity of the paths, where they are traced. A factor that it shares with the capacity cancels. */
  driftOf(velocity: Vector, capacity: Expr): Vector | undefined {
    if (!this.isTraced) return undefined;
    const stored = separate(capacity);
    return velocity.map((entry) => {
      const { scale, shape } = separate(entry);
      return areAlike([shape, stored.shape]) ? div(scale, stored.scale) : div(entry, capacity);
    });
  }

  inspect(model: Model): void {
    const { regions, isTraced } = this;
    if (!model.isNonlinear) this.warnOfOscillation(model, {});
    if (model.laws.some(({ drift = [] }) => namesSolution(drift))) {
      model.monitor.warn(
        'The speed of the paths depends on the unknown, so characteristics are of first order and move a steep front at the wrong speed. Check against "supg" or "upwind".',
      );
    }
    const sampled = regions.filter(({ flow, latent }) => namesSolution(flow.velocity) && !latent && !isTraced);
    if (!sampled.some(({ capacity }) => new Enthalpy(model, capacity, 0).latent)) return;
    model.monitor.warn(
      "Latent heat that the flow carries is counted only if its peak spans several cells. To count all of it, use Lagrange elements, ask for no sensitivities, and give a velocity that is the capacity times a factor free of the unknown.",
    );
  }

  warnOfOscillation(model: Model, fields: Fields): void {
    const flows = this.regions.map(({ flow }) => flow);
    if (this.scheme !== "galerkin" || !flows.some(isFlowing)) return;
    const { analysis } = model.problem;
    const varies = dependsOnTime(flows.flatMap(({ velocity, diffusion }) => [...velocity, ...diffusion.flat()]));
    const end = varies && analysis?.type === "transient" ? model.scope.constant(analysis.end, "/analysis/end") : 0;
    const times = end ? range(TIME_SAMPLES + 1).map((k) => (k * end) / TIME_SAMPLES) : [0];
    warnOfOscillation(
      model,
      flows,
      times.map((time) => model.state(fields, time)),
    );
  }
}
