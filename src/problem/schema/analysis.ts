import { z } from "zod";
import { AdaptSpec } from "./accuracy.ts";
import { steadyKeys, steppingKeys } from "./nonlinear.ts";
import { Value, Vector } from "./value.ts";

const StaticAnalysis = z
  .strictObject({ type: z.literal("static").optional(), ...steadyKeys, adapt: AdaptSpec.optional() })
  .meta({ id: "StaticAnalysis", description: "The steady state." });

const Mass = z.enum(["consistent", "lumped"]).describe("The form of the mass or capacity; `consistent` by default.");

const ModalAnalysis = z
  .strictObject({
    type: z.literal("modal"),
    modes: z.int().min(1).optional().describe("How many; 6 by default."),
    near: Value.optional().describe("A frequency. The modes nearest to it are found, rather than the lowest."),
    mass: Mass.optional(),
    adapt: AdaptSpec.optional(),
  })
  .meta({ id: "ModalAnalysis", description: "K x = λ M x, where M is the mass, or the capacity if there is no mass." });
export type ModalSpec = z.infer<typeof ModalAnalysis>;

const Initial = z.union([Value, Vector]);

const TransientAnalysis = z
  .strictObject({
    type: z.literal("transient"),
    end: Value.describe("The run goes from t = 0 to this time."),
    step: z
      .union([Value, z.array(Value).min(1)])
      .optional()
      .describe("A size, or a list of sizes whose last repeats. The final step stops at `end`."),
    tolerance: z
      .number()
      .min(1e-12)
      .lt(1)
      .optional()
      .describe("In place of `step`: the error of one step, relative to how far the solution has moved."),
    scheme: z
      .enum([
        "trBdf2",
        "explicitEuler",
        "implicitEuler",
        "crankNicolson",
        "theta",
        "newmark",
        "centralDifference",
        "modal",
      ])
      .optional()
      .describe(
        "The first five are for problems without mass, where `trBdf2` is the default. With mass it is `newmark`. A key of another scheme, such as `theta`, implies that one.",
      ),
    theta: z.number().min(0).max(1).optional().describe("For `theta`: the weight of the end of a step."),
    smoothingSteps: z
      .int()
      .min(0)
      .optional()
      .describe(
        "For `crankNicolson` and `theta`: steps after the start or a jump that are taken by implicit Euler, in halves.",
      ),
    beta: z.number().min(0).max(1).optional().describe("For `newmark`; (γ + ½)² / 4 by default."),
    gamma: z.number().min(0.5).max(1).optional().describe("For `newmark`; ½ by default. More damps the high modes."),
    modes: z.int().min(1).optional().describe("For `modal`: how many of the lowest modes are superposed."),
    damping: z
      .strictObject({ mass: Value.optional(), stiffness: Value.optional() })
      .optional()
      .describe("Rayleigh damping: these factors times the mass and the stiffness."),
    initial: Initial.optional().describe("The unknown at t = 0, or a list of its components; zero by default."),
    initialRate: Initial.optional().describe("Likewise its rate, in a problem with mass."),
    initialMethod: z
      .enum(["interpolation", "projection"])
      .optional()
      .describe("Values at the nodes, which is the default, or the best fit in L²."),
    mass: Mass.optional(),
    outputTimes: z.array(Value).optional().describe("The times of the frames. They need not be ends of steps."),
    ...steppingKeys,
  })
  .meta({ id: "TransientAnalysis", description: "The response in time." });
export type TransientSpec = z.infer<typeof TransientAnalysis>;

export const AnalysisSpec = z
  .discriminatedUnion("type", [StaticAnalysis, TransientAnalysis, ModalAnalysis])
  .meta({ id: "Analysis" });
export type AnalysisSpec = z.infer<typeof AnalysisSpec>;

/** The form of the mass, where the problem settles it. Upwinding keeps its bounds only with a lumped capacity. */
export function massOf({ analysis }: { analysis?: AnalysisSpec }): z.infer<typeof Mass> | undefined {
  if (analysis?.type === "modal") return analysis.mass;
  if (analysis?.type !== "transient") return undefined;
  return analysis.mass ?? (analysis.convection === "upwind" ? "lumped" : undefined);
}
