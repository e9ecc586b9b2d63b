import { z } from "zod";
import { Point, place, Value } from "../value.ts";
import { anyProblem, condition, conditions, materials } from "./common.ts";

export const BeamProblem = z
  .strictObject({
    physics: z.literal("beam"),
    ...anyProblem,
    materials: materials({
      bendingStiffness: Value.optional().describe("EI"),
      rotationalFoundation: Value.optional().describe("r, moment per length and rotation; also an axial tension"),
      foundation: Value.optional().describe("q, force per length and deflection"),
      load: Value.optional().describe("f, force per length along w"),
      momentLoad: Value.optional().describe("m, moment per length in the sense of the rotation w'"),
      massPerLength: Value.optional().describe("μ"),
    }),
    conditions: conditions(
      z.discriminatedUnion("type", [
        condition(
          "support",
          { ...place, deflection: Value.optional(), rotation: Value.optional() },
          "Holds the deflection, the rotation or both at their values.",
        ),
        condition("force", { ...place, value: Value }, "A point force along w."),
        condition("moment", { ...place, value: Value }, "A point moment in the sense of the rotation w'."),
        condition(
          "spring",
          { ...place, stiffness: Value.optional(), rotationalStiffness: Value.optional() },
          "An elastic support at a point.",
        ),
        condition("hinge", { at: Point }, "A joint that passes shear but no moment."),
      ]),
    ),
  })
  .meta({ id: "BeamProblem", description: "μ w_tt + (EI w'')'' − (r w')' + q w = f − m'" });
export type BeamProblem = z.infer<typeof BeamProblem>;
