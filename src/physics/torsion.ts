// St Venant torsion at unit twist. With a = (−y, x), the stress τ is G (∇ψ + a) for the warping ψ, or (φ_y, −φ_x) for
// Prandtl's function φ.
import { add, div, type Expr, mul, neg, ONE, sqrt, sub } from "../expression/expr.ts";
import { POSITION } from "../expression/scope.ts";
import { dot } from "../expression/tensor.ts";
import { boundaryLoops } from "../fem/constraints/boundaryLoops.ts";
import type { Combination } from "../fem/constraints/ties.ts";
import { integrate } from "../fem/integrate.ts";
import type { State } from "../fem/state.ts";
import { gradient, test, unknown } from "../fem/symbols.ts";
import { connectedParts } from "../mesh/parts.ts";
import { ProblemError } from "../problem/errors.ts";
import type { TorsionProblem } from "../problem/schema/physics/torsion.ts";
import type { SectionProperties } from "../problem/schema/structuralResult.ts";
import { POSITIVE } from "./coefficients.ts";
import type { Domain } from "./domain.ts";
import type { Model } from "./model.ts";
import { hasCoarseLinearCells } from "./slenderness.ts";
import { byAxis } from "./transport.ts";
import type { Physics, Setting } from "./types.ts";

/** φ is zero on the outline of each part, which is the loop that reaches farthest left, and constant on each hole. */
function prandtlTies({ space, positions }: Domain): Combination[] {
  const { partOfNode } = connectedParts(space.mesh);
  const loops = boundaryLoops(space).map((loop) => ({
    ...loop,
    left: loop.nodes.reduce((least, node) => Math.min(least, positions[2 * node]), Infinity),
  }));
  const outlined = new Set<number>();
  const zero = (node: number) => new Map([[node, 1]]);
  return loops
    .sort((a, b) => a.left - b.left)
    .flatMap(({ nodes, modes, point }) => {
      const isHole = outlined.has(partOfNode[point]);
      outlined.add(partOfNode[point]);
      const level = isHole ? nodes.slice(1).map((node) => zero(node).set(nodes[0], -1)) : nodes.map(zero);
      return [...level, ...modes.map(zero)];
    });
}

/** `regions` has the modulus and the integrand of the rigidity. Moments are taken about the middle, and then moved. */
function sectionOf(model: Model, state: State, { centre }: Setting, regions: readonly Expr[][]): SectionProperties {
  const [x, y] = centre.map((middle, axis) => sub(POSITION[axis], middle));
  const [area, sx, sy, xx, yy, xy, stiffness, rigidity] = integrate(
    model.space,
    model.domain.patches,
    state,
    ({ region }) => [...[ONE, x, y, mul(x, x), mul(y, y), mul(x, y)], ...regions[region]],
  );
  return {
    area,
    centroid: [centre[0] + sx / area, centre[1] + sy / area],
    ixx: yy - (sy * sy) / area,
    iyy: xx - (sx * sx) / area,
    ixy: xy - (sx * sy) / area,
    torsionConstant: rigidity / (stiffness / area),
    torsionalRigidity: rigidity,
  };
}

function checkSetting({ dimension, cellDimension, isDynamic }: Setting): void {
  if (isDynamic) {
    const detail = "Torsion of a section is static. Leave out the analysis, or model the whole bar with elasticity.";
    throw new ProblemError("invalid-problem", "/analysis/type", detail);
  }
  if (dimension !== 2 || cellDimension !== 2) {
    throw new ProblemError(
      "invalid-mesh",
      "/mesh",
      "Torsion needs a mesh of the cross-section: 2D cells in the xy-plane.",
    );
  }
}

export const torsion: Physics<TorsionProblem> = ({ method = "warping" }, setting) => {
  checkSetting(setting);
  const isWarping = method === "warping";
  const name = isWarping ? "warping" : "stressFunction";
  const [x, y] = setting.centre.map((middle, axis) => sub(POSITION[axis], middle));
  const twist = [neg(y), x];
  const [slope, virtualSlope] = [unknown(), test()].map((field) => gradient(field, 2));
  const curl = ([dx, dy]: Expr[]) => [dy, neg(dx)];
  const regions: Expr[][] = [];
  return {
    components: [name],
    unknowns: new Map(),
    defaultFields: [name, "shearStress", "tau"],
    motions: [{ name: "shift along the bar", shape: [ONE], isArbitrary: true }],
    howToHold: "",

    law(material) {
      const modulus = material.scalar("shearModulus", POSITIVE);
      const stress = isWarping ? slope.map((entry, i) => mul(modulus, add(entry, twist[i]))) : curl(slope);
      const energy = div(dot(stress, stress), modulus);
      // Each form of the rigidity is stationary at the solution, and so a bound whatever the solver leaves.
      regions.push([modulus, isWarping ? energy : sub(mul(2, dot(stress, twist)), energy)]);
      // ∫ a·curl v is 2 ∫ v, plus twice the area of each hole times the value on it.
      const warpingSlope = stress.map((entry, i) => sub(div(entry, modulus), twist[i]));
      return {
        integrand: isWarping ? dot(stress, virtualSlope) : dot(warpingSlope, curl(virtualSlope)),
        variables: new Map([[name, unknown()], ...byAxis("tau", stress), ["tau", sqrt(dot(stress, stress))]]),
        fields: new Map([["shearStress", ["tau_x", "tau_y"]]]),
        fluxes: stress,
      };
    },

    effect() {
      throw new Error("The schema allows no condition.");
    },

    ties: (domain) => (isWarping ? [] : prandtlTies(domain)),

    inspect(model) {
      if (!hasCoarseLinearCells(model)) return;
      model.monitor.warn(
        `Linear elements this large beside the walls can make the torsion constant far too ${isWarping ? "high" : "low"}. Set element.order to 2.`,
      );
    },

    summarise: (model, state) => ({ section: sectionOf(model, state, setting, regions) }),
  };
};
