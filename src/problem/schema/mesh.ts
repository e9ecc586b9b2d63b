import { z } from "zod";
import { named, Value, Vector } from "./value.ts";

const Condition = z.string();

const GroupRule = z
  .strictObject({
    cells: Condition.optional().describe("Selects the cells at whose centroid it holds."),
    facets: Condition.optional().describe("Selects the outer facets at all of whose vertices it holds."),
    nodes: Condition.optional().describe("Selects the nodes at which it holds, higher-order ones too."),
  })
  .refine((rule) => Object.keys(rule).length === 1, "Give exactly one of cells, facets and nodes.")
  .meta({ id: "GroupRule", examples: [{ facets: "near(y, 0) && x < 0.5" }] });

const anyMesh = {
  refine: z.int().min(0).max(30).optional().describe("Levels of uniform refinement."),
  map: Vector.optional().describe("New coordinates as expressions of the old. Higher-order cells curve with it."),
  groups: named(GroupRule).optional().describe("Further groups, tested on the final coordinates."),
};

const IntervalMesh = z
  .strictObject({
    type: z.literal("interval"),
    min: Value.optional().describe("The left end; 0 by default."),
    max: Value.optional().describe("The right end."),
    cells: Value.optional().describe("The number of equal cells."),
    points: z.array(Value).min(2).optional().describe("Ascending vertices, in place of `min`, `max` and `cells`."),
    ...anyMesh,
  })
  .meta({ id: "IntervalMesh", description: "A line with the ends `xmin` and `xmax`." });

const grid = (dimension: number) => ({
  min: z.array(Value).length(dimension).optional().describe("The lowest corner; the origin by default."),
  max: z.array(Value).length(dimension).describe("The highest corner."),
  cells: z.array(Value).length(dimension).describe("The number of divisions in each direction."),
});

const RectangleMesh = z
  .strictObject({
    type: z.literal("rectangle"),
    ...grid(2),
    shape: z.enum(["quad", "triangle"]).optional().describe("Quads by default; triangles cut from `min` to `max`."),
    ...anyMesh,
  })
  .meta({ id: "RectangleMesh", description: "A grid with the sides `xmin`, `xmax`, `ymin` and `ymax`." });

const BoxMesh = z
  .strictObject({
    type: z.literal("box"),
    ...grid(3),
    shape: z.enum(["hexahedron", "wedge", "tetrahedron"]).optional().describe("Hexahedra by default."),
    ...anyMesh,
  })
  .meta({ id: "BoxMesh", description: "A grid with the sides `xmin` to `zmax`." });

const InlineMesh = z
  .strictObject({
    type: z.literal("inline"),
    points: z.array(Vector).min(2).describe("The coordinates of each node."),
    cells: z
      .array(
        z.strictObject({
          type: z.string().describe("The name that meshio uses, such as `triangle`, `quad9` or `tetra10`."),
          nodes: z.array(z.array(z.int().min(0))).describe("Each cell's nodes, counted from 0, in VTK's order."),
          group: z.string().min(1).optional().describe("A group that these cells join."),
        }),
      )
      .min(1)
      .describe("Blocks of cells of one type. Blocks of lower dimension only define groups."),
    ...anyMesh,
  })
  .meta({ id: "InlineMesh", description: "A mesh written out in the request." });

const StoredMesh = z
  .strictObject({ type: z.literal("stored"), id: z.string().describe("From `POST /v1/meshes`."), ...anyMesh })
  .meta({ id: "StoredMesh", description: "An uploaded file, with its own groups." });

const Pair = z.array(Value).length(2);
const Name = z.string().min(1).max(200).optional();

const PathSide = z
  .strictObject({
    from: Pair.describe("Where the side starts. It ends at the next `from`, and the last side at the first."),
    name: Name.describe("A group that this side joins."),
    through: Pair.optional().describe("Makes the side a circular arc by way of this point."),
    curve: Pair.optional().describe("Makes the side a curve: x and y as expressions of `s`, from 0 to 1."),
  })
  .refine(({ through, curve }) => !(through && curve), "Give at most one of through and curve.")
  .meta({ id: "PathSide" });

const LoopSpec = z
  .strictObject({
    polygon: z.array(Pair).min(3).optional().describe("The corners, in either direction."),
    circle: z.strictObject({ center: Pair, radius: Value }).optional(),
    path: z.array(PathSide).min(1).optional().describe("Straight and curved sides, in either direction."),
    name: Name.describe("A group that all its sides join."),
  })
  .refine(
    ({ polygon, circle, path }) => [polygon, circle, path].filter(Boolean).length === 1,
    "Give exactly one of polygon, circle and path.",
  )
  .meta({ id: "Loop", examples: [{ circle: { center: [0, 0], radius: 1 }, name: "rim" }] });
export type LoopSpec = z.infer<typeof LoopSpec>;

const Region = z
  .strictObject({
    name: Name.describe("A group that its cells join."),
    outline: LoopSpec,
    holes: z.array(LoopSpec).optional(),
  })
  .meta({ id: "Region" });

const PlanarMesh = z
  .strictObject({
    type: z.literal("planar"),
    size: Value.describe("The length of the cells' edges; it may depend on `x` and `y`."),
    regions: z.array(Region).min(1).describe("They may touch or nest. Where they nest, the inner one wins."),
    ...anyMesh,
  })
  .meta({ id: "PlanarMesh", description: "Triangles that fill outlines, and follow their curves." });

const ExtrudeMesh = z
  .strictObject({
    type: z.literal("extrude"),
    base: z.discriminatedUnion("type", [RectangleMesh, PlanarMesh, InlineMesh, StoredMesh]).describe("A 2D mesh."),
    height: Value.describe("The mesh runs from z = 0 to this."),
    layers: Value.describe("The number of equal layers."),
    ...anyMesh,
  })
  .meta({ id: "ExtrudeMesh", description: "Wedges and hexahedra, with the base's groups and `zmin` and `zmax`." });

export const MeshSpec = z
  .discriminatedUnion("type", [IntervalMesh, RectangleMesh, BoxMesh, InlineMesh, StoredMesh, PlanarMesh, ExtrudeMesh])
  .meta({ id: "Mesh", description: "The groups `domain` and `boundary` always exist." });
export type MeshSpec = z.infer<typeof MeshSpec>;

/** Whether the mesh is generated on a grid, and so cannot have the flaws of one that was made elsewhere. */
export const isGrid = ({ type }: MeshSpec): boolean => type === "interval" || type === "rectangle" || type === "box";

/** A grid whose shape is left open gets triangles or tetrahedra. Any other mesh is given back as it is. */
export function withSimplices(mesh: MeshSpec): MeshSpec {
  if (mesh.type === "rectangle" && !mesh.shape) return { ...mesh, shape: "triangle" };
  return mesh.type === "box" && !mesh.shape ? { ...mesh, shape: "tetrahedron" } : mesh;
}

/** The part of a mesh that names a file, if any does. */
export function storedMeshOf(mesh: MeshSpec): z.infer<typeof StoredMesh> | undefined {
  const source = mesh.type === "extrude" ? mesh.base : mesh;
  return source.type === "stored" ? source : undefined;
}
