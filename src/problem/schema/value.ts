import { z } from "zod";

export const Value = z.union([z.number(), z.string()]).meta({
  id: "Value",
  description: "A number, or an expression in `x y z t`, the parameters and the tabulated functions.",
  examples: [52, "300 + 10*sin(pi*x)"],
});
export type Value = z.infer<typeof Value>;

export const Vector = z.array(Value).min(1).max(3).meta({
  id: "Vector",
  description: "One value for each dimension of the mesh.",
});

export const Point = z
  .union([Vector, Value])
  .meta({ id: "Point", description: "Its coordinates. In 1D, one value will do in place of the list." })
  .transform((point) => [point].flat());

export const Tensor = z.union([Value, Vector, z.array(Vector).min(1).max(3)]).meta({
  id: "Tensor",
  description: "One value for all directions, a diagonal, or a full matrix by rows.",
  examples: [
    52,
    [
      [3, 1],
      [1, 2],
    ],
  ],
});
export type Tensor = z.infer<typeof Tensor>;

const GroupName = z.union([z.string(), z.int()]);

export const On = z.union([GroupName, z.array(GroupName).min(1)]).meta({
  id: "On",
  description: "A group of the mesh, by name or by a file's number, or a list of groups.",
  examples: ["xmin", ["xmax", "ymax"]],
});
export type On = z.infer<typeof On>;

/** The keys of a condition that acts on a group or at a point; it takes exactly one of them. */
export const place = {
  on: On.optional(),
  at: Point.optional().describe("A point, in place of `on`."),
};
export type Place = { on?: On; at?: Value[] };

/** An object whose keys the user chooses. zod would drop `__proto__` without a word, so it is refused. */
export function named<Entry extends z.ZodType>(entry: Entry) {
  return z.preprocess(
    (input: Record<string, z.input<Entry>>, context) => {
      if (typeof input === "object" && input !== null && Object.hasOwn(input, "__proto__")) {
        context.addIssue({ code: "custom", path: ["__proto__"], message: "This name is reserved. Choose another." });
      }
      return input;
    },
    z.record(z.string().min(1).max(200), entry),
  );
}
