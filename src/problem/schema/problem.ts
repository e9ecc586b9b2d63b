import { z } from "zod";
import { BeamProblem } from "./physics/beam.ts";
import { ElasticityProblem } from "./physics/elasticity.ts";
import { HeatProblem } from "./physics/heat.ts";
import { ScalarProblem } from "./physics/scalar.ts";
import { TorsionProblem } from "./physics/torsion.ts";
import { TrussProblem } from "./physics/truss.ts";

export const Problem = z
  .discriminatedUnion("physics", [
    HeatProblem,
    ScalarProblem,
    ElasticityProblem,
    BeamProblem,
    TrussProblem,
    TorsionProblem,
  ])
  .meta({
    id: "Problem",
    description: "Units are yours, in any consistent set. Unknown keys are errors.",
    examples: [
      {
        physics: "heat",
        mesh: { type: "rectangle", max: [0.6, 1], cells: [24, 40] },
        materials: [{ conductivity: 52 }],
        conditions: [
          { type: "temperature", on: "ymin", value: 100 },
          { type: "convection", on: ["xmax", "ymax"], coefficient: 750, ambient: 0 },
        ],
        outputs: { fields: [], quantities: { edge: { type: "point", of: "T", at: [0.6, 0.2] } } },
      },
    ],
  });
export type Problem = z.infer<typeof Problem>;
/** As a user writes it, before short forms are spelt out. */
export type ProblemInput = z.input<typeof Problem>;
