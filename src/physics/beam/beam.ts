import { gaussRule } from "../../element/quadrature.ts";
import { add, div, type Expr, lift, mul, neg, ONE, type Operand, sub, sum, ZERO } from "../../expression/expr.ts";
import { substitute } from "../../expression/graph.ts";
import { POSITION } from "../../expression/scope.ts";
import { forEachNode } from "../../fem/interpolant.ts";
import { CELL_COORDINATE, partial, TEST, test, unknown } from "../../fem/symbols.ts";
import type { BeamProblem } from "../../problem/schema/physics/beam.ts";
import type { Value } from "../../problem/schema/value.ts";
import { NOT_NEGATIVE, POSITIVE } from "../coefficients.ts";
import { damped } from "../rates.ts";
import { modalMasses } from "../structural.ts";
import type { Effect, Physics } from "../types.ts";
import { type Cubic, cubicOf, cubicThrough, LENGTH } from "./hermite.ts";
import { warnOfInexactData, warnOfLongCells } from "./resolution.ts";

/** Of the rule for the weak form and for equilibrium alike, so that the cells' end forces balance exactly. */
const DEGREE = 11;

const [X] = POSITION;
const [deflection, acceleration] = [cubicOf("value"), cubicOf("acceleration")];

/** EI, r, q, μ, f and m */
type Data = readonly Expr[];

/** At the share s of the way along the cell: EI w'', the moment per length r w' − m, and the net load f − q w − μ ẅ. */
function actionsAt(data: Data, s: Operand) {
  const x = s === CELL_COORDINATE ? X : add(X, mul(LENGTH, sub(s, CELL_COORDINATE)));
  const [EI, r, q, mass, f, m] = substitute(data, (name) => (name === X.name ? x : undefined));
  const [w, rotation, curvature] = deflection(s);
  return {
    bending: mul(EI, curvature),
    couple: sub(mul(r, rotation), m),
    load: sub(f, add(mul(q, w), mul(mass, acceleration(s)[0]))),
  };
}

function virtualWork(data: Data, shape: Cubic, s: Operand): Expr {
  const { bending, couple, load } = actionsAt(data, s);
  const [v, slope, curvature] = shape(s);
  return sub(add(mul(bending, curvature), mul(couple, slope)), mul(load, v));
}

/** ∫ dx from the cell's left end to the share `end` of the way along it. */
function integralTo(end: Operand, integrand: (s: Expr) => Expr): Expr {
  const { points, weights } = gaussRule("line", DEGREE);
  return mul(LENGTH, end, sum(points.map(([point], k) => mul(weights[k], integrand(mul(end, point))))));
}

/** The cell's residual gives the forces at its left end. From there, V' = −load and M' = V − couple. */
function internalForces(data: Data): [moment: Expr, shear: Expr] {
  const endForce = (shape: Cubic) => integralTo(1, (s) => virtualWork(data, shape, s));
  const [startShear, startMoment] = [neg(endForce(cubicThrough(1, -1, 0, 0))), endForce(cubicThrough(0, 0, 1, 0))];
  const armFrom = (s: Operand) => mul(LENGTH, sub(CELL_COORDINATE, s));
  const turning = (s: Expr) => {
    const { couple, load } = actionsAt(data, s);
    return add(couple, mul(armFrom(s), load));
  };
  return [
    sub(add(startMoment, mul(armFrom(0), startShear)), integralTo(CELL_COORDINATE, turning)),
    sub(
      startShear,
      integralTo(CELL_COORDINATE, (s) => actionsAt(data, s).load),
    ),
  ];
}

/** The mesh has a node for each side of a hinge. */
const hinge = (at: Value[]): Effect => ({
  kind: "joint",
  ties(domain, pointer) {
    const nodes: number[] = [];
    forEachNode(domain.unknowns({ at }, pointer), (node) => nodes.push(node));
    const [left, ...others] = new Set(nodes);
    return others.map(
      (right) =>
        new Map([
          [2 * right, 1],
          [2 * left, -1],
        ]),
    );
  },
});

export const beam: Physics<BeamProblem> = (_problem, { centre, size, isDynamic, isModal, damping }) => {
  const [w, rotation, curvature] = deflection(CELL_COORDINATE);
  const regions: Data[] = [];
  return {
    components: ["deflection", "rotation"],
    componentAliases: new Map([
      ["", 0],
      ["force", 0],
      ["w", 0],
      ["y", 0],
      ["shear", 0],
      ["moment", 1],
    ]),
    describeComponent: (component) => (component === 0 ? "the deflection" : "the rotation"),
    unknowns: new Map(),
    displacement: [w],
    complete: (shape) => [shape, partial(shape, 0)],
    defaultFields: ["w", "rotation", "moment", "shear"],
    jumps: "kept",
    quadrature: DEGREE,
    motions: [
      { name: "translate", shape: [ONE, ZERO] },
      { name: "rotate", shape: [div(sub(X, centre[0]), size), lift(1 / size)] },
    ],
    howToHold:
      "Add a support, a spring or a foundation that stops this motion. If there is a foundation, use fewer cells: it is lost in rounding.",
    whySingular:
      "Most likely the hinges make the beam a mechanism, free to move there: add a support or remove a hinge. Or else it has thousands of cells to a span, or two conditions almost at one place; a few cells are enough.",

    law(material) {
      const data = [
        material.scalar("bendingStiffness", POSITIVE),
        material.optional("rotationalFoundation", NOT_NEGATIVE),
        material.optional("foundation", NOT_NEGATIVE),
        material[isDynamic ? "scalar" : "optional"]("massPerLength", NOT_NEGATIVE),
        ...[material.optional("load"), material.optional("momentLoad")].map((load) => (isModal ? ZERO : load)),
      ];
      regions.push(data);
      const [moment, shear] = damped(internalForces(data), damping);
      const variables = new Map(Object.entries({ w, rotation, curvature, moment, shear }));
      return {
        integrand: virtualWork(data, cubicOf(TEST), CELL_COORDINATE),
        variables,
        fields: new Map(),
        fluxes: [...variables.values()],
      };
    },

    // Every condition lies at a node, where the coefficients are the values.
    effect(condition, keys) {
      switch (condition.type) {
        case "support": {
          const values = (["deflection", "rotation"] as const).map((key) =>
            keys.has(key) ? keys.scalar(key) : undefined,
          );
          if (values.some(Boolean)) return { kind: "fixed", values };
          throw keys.fault(
            "type",
            'A support needs `deflection`, `rotation` or both. For a pin, give "deflection": 0.',
          );
        }
        case "force":
        case "moment":
          return {
            kind: "nodeTerm",
            integrand: neg(mul(keys.scalar("value"), test(Number(condition.type === "moment")))),
          };
        case "spring": {
          const names = ["stiffness", "rotationalStiffness"] as const;
          const terms = names.map((key, c) => mul(keys.optional(key, NOT_NEGATIVE), unknown(c), test(c)));
          if (names.some((key) => keys.has(key))) return { kind: "nodeTerm", integrand: sum(terms) };
          throw keys.fault("type", "A spring needs `stiffness`, `rotationalStiffness` or both.");
        }
        case "hinge":
          return hinge(condition.at);
      }
    },

    inspect: (model) => warnOfInexactData(model, regions, DEGREE),

    summarise(model, state, of) {
      if (of === "mode") return modalMasses(model, state, [w], (region) => regions[region][3]);
      if (!isDynamic) warnOfLongCells(model, state, (region) => regions[region][0]);
      return {};
    },
  };
};
