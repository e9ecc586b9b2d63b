import { hierarchicalElement } from "./hierarchical.ts";
import { lagrangeElement } from "./lagrange.ts";
import { pyramidElement } from "./pyramid.ts";
import { serendipityElement } from "./serendipity.ts";
import { isSimplex, SHAPES } from "./shapes.ts";
import { spectralElement } from "./spectral.ts";
import type { Element, Family, Shape, ShapeName } from "./types.ts";

interface FamilyEntry {
  create(shape: Shape, order: number): Element;
  highest: Partial<Record<ShapeName, number>>;
}

const FAMILIES: Record<Family, FamilyEntry> = {
  lagrange: {
    create: lagrangeElement,
    highest: { vertex: 1, line: 8, triangle: 8, quad: 8, tetrahedron: 4, pyramid: 2, wedge: 4, hexahedron: 4 },
  },
  serendipity: {
    create: serendipityElement,
    highest: { vertex: 1, line: 8, triangle: 8, quad: 3, tetrahedron: 4, pyramid: 2, wedge: 2, hexahedron: 2 },
  },
  hierarchical: { create: hierarchicalElement, highest: { line: 8, triangle: 8, quad: 8 } },
  spectral: { create: spectralElement, highest: { line: 8, triangle: 8, quad: 8 } },
};

const elements = new Map<string, Element>();

/** 0 where the shape lacks the family. */
export function highestOrder(shape: ShapeName, family: Family): number {
  return FAMILIES[family].highest[shape] ?? 0;
}

/** The highest Lagrange order that can be built. Those above `highestOrder` serve to estimate its error. */
export const highestReferenceOrder = (shape: ShapeName): number =>
  highestOrder(shape, "lagrange") + (shape === "pyramid" ? 0 : 2);

/** At order 1 every family is Lagrange's, and so is serendipity on a simplex. */
export function getElement(shape: ShapeName, family: Family, order: number): Element {
  const highest = family === "lagrange" ? highestReferenceOrder(shape) : highestOrder(shape, family);
  if (!(order >= 1 && order <= highest)) throw new Error(`There is no ${family} ${shape} of order ${order}.`);
  if (order === 1 || (family === "serendipity" && isSimplex(SHAPES[shape]))) family = "lagrange";
  const key = `${shape} ${family} ${order}`;
  const element =
    elements.get(key) ??
    (shape === "pyramid" ? pyramidElement(family, order) : FAMILIES[family].create(SHAPES[shape], order));
  elements.set(key, element);
  return element;
}

/** An element whose coefficients are values at nodes, as a lumped mass needs, and whose space holds the given one. */
export const nodalElement = (element: Element): Element =>
  element.interpolation ? getElement(element.shape.name, "spectral", element.order) : element;
