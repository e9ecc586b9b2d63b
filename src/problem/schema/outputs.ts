import { z } from "zod";
import { named, On, Point, place, Value } from "./value.ts";

const Of = Value.describe("An expression, which may name the variables of the physics.");

export const Quantity = z
  .discriminatedUnion("type", [
    z
      .strictObject({ type: z.literal("point"), of: Of, at: Point })
      .describe("The value in the cell that holds the point, or the mean of the cells that share it."),
    z
      .strictObject({ type: z.enum(["integral", "mean", "min", "max"]), of: Of, on: On.optional() })
      .describe("Over cells or facets; over the whole domain by default."),
    z
      .strictObject({
        type: z.literal("reaction"),
        ...place,
        component: z
          .union([z.string(), z.int().min(0)])
          .optional()
          .describe("Needed where the unknown has several."),
      })
      .describe(
        "The residual summed over the fixed unknowns there: heat flowing in, or a support's force on the body.",
      ),
    z.strictObject({ type: z.literal("energy") }).describe("a(u, u)/2 − L(u)."),
  ])
  .meta({ id: "Quantity", examples: [{ type: "point", of: "T", at: [0.6, 0.2] }] });
export type Quantity = z.infer<typeof Quantity>;

export const Quantities = named(Quantity).describe("Numbers to compute, under names of your choice.");
export type Quantities = z.infer<typeof Quantities>;

export const Line = z
  .strictObject({
    from: Point,
    to: Point,
    count: z.int().min(2).optional().describe("Equally spaced points, both ends among them; 101 by default."),
    of: z.union([z.string(), z.array(z.string()).min(1).max(100)]).describe("Fields, variables or expressions."),
  })
  .meta({ id: "Line", examples: [{ from: [0, 0.5], to: [1, 0.5], of: ["T", "flux_x"] }] });
export type Line = z.infer<typeof Line>;

export const Contour = z
  .strictObject({
    of: z.string().describe("A variable or an expression."),
    levels: z
      .union([z.int().min(1).max(200), z.array(Value).min(1).max(200)])
      .optional()
      .describe("The levels, or how many to space equally between the extremes; 10 by default."),
  })
  .meta({ id: "Contour", examples: [{ of: "T", levels: [20, 50] }] });
export type Contour = z.infer<typeof Contour>;

const curves = {
  lines: named(Line).optional().describe("Segments along which to sample fields, under names of your choice."),
  contours: named(Contour).optional().describe("Level curves in 2D, under names of your choice."),
};

/** The keys that choose one state of a finished job. Without any, it is the solution or the first mode. */
export const moment = {
  frame: z.int().min(1).describe("Which of the `outputTimes`, counting from 1."),
  time: z.number().describe("One of the `outputTimes`, or the end time."),
  mode: z.int().min(1).describe("Which mode, counting from 1."),
};
export type Moment = Partial<Record<keyof typeof moment, number>>;

export const EvaluationRequest = z
  .strictObject({ quantities: Quantities.optional(), ...curves, ...z.object(moment).partial().shape })
  .meta({ id: "EvaluationRequest", examples: [{ quantities: { hottest: { type: "max", of: "T" } } }] });
export type EvaluationRequest = z.infer<typeof EvaluationRequest>;

export const OutputSpec = z
  .strictObject({
    fields: z
      .array(z.string())
      .max(100)
      .optional()
      .describe(
        "Fields, variables or expressions to give at the nodes. By default the unknown, its gradient and its flux or stress; `[]` gives no fields and no mesh.",
      ),
    quantities: Quantities.optional(),
    errorEstimate: z
      .boolean()
      .optional()
      .describe("Estimates the error of a static or modal result, at the cost of a solve of higher order."),
    ...curves,
    sensitivities: z
      .array(z.string())
      .max(100)
      .optional()
      .describe("Parameters by which to differentiate each quantity, or each simple eigenvalue."),
  })
  .meta({ id: "Outputs" });
export type OutputSpec = z.infer<typeof OutputSpec>;

export const wantsSensitivities = ({ outputs }: { outputs?: OutputSpec }): boolean =>
  Boolean(outputs?.sensitivities?.length);
