import { typeOfElement } from "../../src/element/cellTypes.ts";
import { gaussRule } from "../../src/element/quadrature.ts";
import { areaVector } from "../../src/element/shapes.ts";
import { dot } from "../../src/element/vectors.ts";
import { Scope } from "../../src/expression/scope.ts";
import { Arena } from "../../src/kernels/arena.ts";
import { buildMesh } from "../../src/mesh/build.ts";
import { blockOf, cellOf, findGroups, nodesOfCell, pointOf } from "../../src/mesh/groups.ts";
import { ENTITY_STRIDE } from "../../src/mesh/types.ts";
import { DEFAULT_LIMITS } from "../../src/problem/limits.ts";
import { facetRule } from "../element/facetRule.ts";

export const contextWith = (extra = {}) => ({
  scope: new Scope({}, DEFAULT_LIMITS),
  limits: DEFAULT_LIMITS,
  loadMesh: () => undefined,
  ...extra,
});

export const build = (arena, spec, element = {}, extra = {}) =>
  buildMesh(spec, contextWith({ element, ...extra }), arena).mesh;

/** The size that is checked against the limits before a mesh is built. */
export function estimateMesh(spec, element = undefined) {
  const estimates = [];
  using arena = new Arena();
  buildMesh(spec, contextWith({ element, checkSize: (estimate) => estimates.push(estimate) }), arena);
  return estimates[0];
}

/** The unit interval, square or cube. */
export function unitGrid(shape, cells = 2) {
  if (shape === "line") return { type: "interval", max: 1, cells };
  if (shape === "triangle" || shape === "quad")
    return { type: "rectangle", max: [1, 1], cells: [cells, cells + 1], shape };
  return { type: "box", max: [1, 1, 1], cells: [cells, cells + 1, cells], shape };
}

/** A unit square of a quad and two triangles. */
export const MIXED_2D = {
  type: "inline",
  points: [
    [0, 0],
    [0.4, 0],
    [1, 0],
    [0, 1],
    [0.6, 1],
    [1, 1],
  ],
  cells: [
    { type: "quad", nodes: [[4, 3, 0, 1]], group: "left" },
    {
      type: "triangle",
      nodes: [
        [5, 2, 1],
        [1, 5, 4],
      ],
    },
    { type: "line", nodes: [[1, 4]], group: "seam" },
  ],
};

/** A unit cube, a pyramid of height 1 on top, a tetrahedron on that, and a wedge beside the cube: a volume of 23/12. */
export const MIXED_3D = {
  type: "inline",
  points: [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 1],
    [1, 1, 1],
    [0, 1, 1],
    [0.5, 0.5, 2],
    [2, 0, 0],
    [2, 0, 1],
    [0.5, -0.5, 1],
  ],
  cells: [
    { type: "hexahedron", nodes: [[0, 1, 2, 3, 4, 5, 6, 7]] },
    { type: "pyramid", nodes: [[5, 6, 7, 4, 8]], group: "roof" },
    { type: "wedge", nodes: [[9, 2, 1, 10, 6, 5]] },
    { type: "tetra", nodes: [[5, 4, 11, 8]] },
    { type: "quad", nodes: [[7, 6, 5, 4]], group: "ceiling" },
    { type: "line", nodes: [[8, 6]], group: "hip" },
    { type: "vertex", nodes: [[8]], group: "tip" },
  ],
};

/** The mesh in the inline form, with its points in random order. */
export function shuffled(mesh, random) {
  const order = Array.from({ length: mesh.pointCount }, (_, node) => ({ node, key: random() })).sort(
    (a, b) => a.key - b.key,
  );
  const numbers = new Map(order.map(({ node }, number) => [node, number]));
  const cells = mesh.blocks.map(({ element, firstCell, cellCount }) => ({
    type: typeOfElement(element),
    nodes: Array.from({ length: cellCount }, (_, i) =>
      Array.from(nodesOfCell(mesh, firstCell + i), (node) => numbers.get(node)),
    ),
  }));
  return { type: "inline", points: order.map(({ node }) => pointOf(mesh, node)), cells };
}

export function mapped(mesh, cell, reference, axes = []) {
  const weights = blockOf(mesh, cell).element.tabulate([reference], axes);
  const points = Array.from(nodesOfCell(mesh, cell), (node) => pointOf(mesh, node));
  return points[0].map((_, axis) => points.reduce((sum, point, i) => sum + weights[i] * point[axis], 0));
}

const tangentsAt = (mesh, cell, reference) => reference.map((_, axis) => mapped(mesh, cell, reference, [axis]));

function determinant([first, ...rest]) {
  return rest.length === 0 ? first[0] : dot(first, areaVector([first.map(() => 0), ...rest]));
}

export function signedVolume(mesh, cell) {
  const { shape, order } = blockOf(mesh, cell).element;
  const { points, weights } = gaussRule(shape, shape.dimension * order);
  return points.reduce((sum, at, q) => sum + weights[q] * determinant(tangentsAt(mesh, cell, at)), 0);
}

/** Nanson's formula. */
function facetArea(mesh, facet) {
  const { shape } = blockOf(mesh, cellOf(facet)).element;
  const normal = shape.normals[facet % ENTITY_STRIDE];
  const { points, weights } = facetRule(shape, facet % ENTITY_STRIDE, 4);
  const stretch = (tangents) =>
    Math.hypot(...normal.map((_, axis) => determinant(tangents.map((tangent, i) => tangent.with(axis, normal[i])))));
  return points.reduce((sum, at, q) => sum + weights[q] * stretch(tangentsAt(mesh, cellOf(facet), at)), 0);
}

/** The volume or the area of a group. */
export function measure(mesh, name) {
  const [{ kind, members }] = findGroups(mesh, name, "");
  const sizeOf = kind === "cells" ? (cell) => Math.abs(signedVolume(mesh, cell)) : (facet) => facetArea(mesh, facet);
  return [...members].reduce((sum, member) => sum + sizeOf(member), 0);
}

export function faultOf(action) {
  try {
    action();
  } catch (error) {
    if (error.name !== "ProblemError") throw error;
    return `${error.code} ${error.errors[0].pointer} ${error.message}`;
  }
  return "accepted";
}
