import { AXES } from "../../expression/scope.ts";
import type { NodalMesh } from "../../fem/nodalMesh.ts";
import { boundsOf } from "../../mesh/groups.ts";
import type { Field } from "../fields.ts";
import { type Camera, project } from "./camera.ts";
import type { ColourBar } from "./colourBar.ts";
import { encodePng } from "./libraries.ts";
import { marksOf, type Page, placeOn, type Scale, TITLE_HEIGHT, widestOf } from "./page.ts";
import { Raster, VERTEX } from "./raster.ts";
import { drawBars, drawSurface } from "./surface.ts";

const FOOT = 52;
/** Around the nodes, for outlines and for cells that bulge. */
const PADDING = 10;
const MOST_RASTER_PIXELS = 5e6;
const ARROW = 24;
const LABEL_PITCH = 12;

/** A field of one component on a mesh in 2D or 3D. */
export interface Scene {
  readonly mesh: NodalMesh;
  /** The outer facets of a mesh of solids. */
  readonly facets: Int32Array | undefined;
  readonly field: Field;
  readonly bar: ColourBar;
  readonly camera: Camera;
  readonly deformation: { readonly motion: Float64Array; readonly factor: number } | undefined;
  readonly hasMesh: boolean;
}

/** Draws the shapes, each but the last as a shadow, at twice the page's resolution so that edges come out smooth. */
function drawBody(page: Page, scene: Scene, shapes: readonly Float64Array[], x: Scale, y: Scale, depth: number): void {
  const { mesh, bar, hasMesh } = scene;
  const [left, top] = [x.start - PADDING, y.end - PADDING];
  const [width, height] = [x.end - x.start + 2 * PADDING, y.start - y.end + 2 * PADDING];
  const density = Math.min(2 * page.zoom, Math.sqrt(MOST_RASTER_PIXELS / (width * height)));
  const raster = new Raster(Math.round(width * density), Math.round(height * density));
  const field = { ...scene.field, values: scene.field.values.map((value) => bar.shareOf(value)) };
  const radius = Math.max(0.5, Math.min(3, 30 / Math.sqrt(mesh.cellCount)));
  const vertices = new Float64Array(mesh.pointCount * VERTEX);
  for (const seen of shapes) {
    if (seen !== shapes[0]) raster.fade();
    for (let point = 0, at = 0; point < mesh.pointCount; point++, at += VERTEX) {
      vertices[at] = (placeOn(x, seen[3 * point]) - left) * density - 0.5;
      vertices[at + 1] = (placeOn(y, seen[3 * point + 1]) - top) * density - 0.5;
      vertices[at + 2] = (placeOn(x, x.low + (seen[3 * point + 2] - depth)) - x.start) * density;
      vertices[at + 3] = field.location === "node" ? field.values[point] : 0;
    }
    if (mesh.cellDimension === 1) drawBars(raster, mesh, field, vertices, radius * density);
    else drawSurface(raster, mesh, scene.facets, field, vertices);
  }
  const hasOutline = mesh.cellDimension > 1 || radius >= 2;
  const rgb = raster.paint({
    colourOf: (share) => bar.colourOf(share),
    isShaded: mesh.cellDimension === 3,
    hasOutline,
    hasMesh,
  });
  const href = `data:image/png;base64,${Buffer.from(encodePng(raster.width, raster.height, rgb)).toString("base64")}`;
  page.add("image", { x: left, y: top, width, height, preserveAspectRatio: "none", href });
}

function drawTriad(page: Page, [right, up]: Camera, x: number, y: number): void {
  for (const [axis, name] of AXES.entries()) {
    const length = Math.hypot(right[axis], up[axis]);
    if (length < 0.1) continue;
    const reach = ARROW + 8 / length;
    page.line(x, y, x + ARROW * right[axis], y - ARROW * up[axis]);
    page.text(name, x + reach * right[axis], y - reach * up[axis]);
  }
}

/** The box around the shapes as the camera sees them. A side of no length, as of one bar, gets a little. */
function extentsOf(shapes: readonly Float64Array[]): Pick<Scale, "low" | "high">[] {
  const boxes = shapes.map((points) => boundsOf({ points, dimension: 3 }));
  const sides = [0, 1, 2].map((k) => [
    Math.min(...boxes.map(({ min }) => min[k])),
    Math.max(...boxes.map(({ max }) => max[k])),
  ]);
  const size = Math.max(...sides.map(([low, high]) => high - low));
  return sides.map(([low, high]) =>
    high - low > 1e-9 * size ? { low, high } : { low: low - size / 50, high: high + size / 50 },
  );
}

/** At least two if their labels have room, since one alone gives no scale. */
function heightMarks(y: Scale): [number, string][] {
  const usual = marksOf(y, (y.start - y.end) / 60);
  const marks = [usual, marksOf(y, 2), marksOf(y, 3)].find(({ length }) => length > 1) ?? usual;
  const hasRoom = marks.length > 1 && placeOn(y, marks[0][0]) - placeOn(y, marks[1][0]) > LABEL_PITCH;
  return hasRoom ? marks : usual.slice(0, 1);
}

export function drawScene(page: Page, scene: Scene): string {
  const { mesh, camera, deformation, bar } = scene;
  const { points, dimension } = mesh;
  const shapes = [project(camera, points, dimension)];
  if (deformation) shapes.push(project(camera, points, dimension, deformation.motion, deformation.factor));
  const [across, upward, inward] = extentsOf(shapes);
  const [spanX, spanY] = [across, upward].map(({ low, high }) => high - low);
  const left = dimension === 3 ? 70 : 52 + widestOf(marksOf(upward, 10));
  const right = 56 + bar.width;
  const roomX = page.width - left - right;
  const height = page.heightOr(
    TITLE_HEIGHT + FOOT + 2 * PADDING + Math.max(200, Math.min(480, (roomX * spanY) / spanX)),
  );
  const roomY = height - TITLE_HEIGHT - FOOT - 2 * PADDING;
  const zoom = Math.min(roomX / spanX, roomY / spanY);
  const [middleX, middleY] = [left + roomX / 2, TITLE_HEIGHT + PADDING + roomY / 2];
  const x = { ...across, start: middleX - (zoom * spanX) / 2, end: middleX + (zoom * spanX) / 2 };
  const y = { ...upward, start: middleY + (zoom * spanY) / 2, end: middleY - (zoom * spanY) / 2 };
  drawBody(page, scene, shapes, x, y, inward.low);
  if (dimension === 3) drawTriad(page, camera, 44, height - 44);
  else {
    const marks = heightMarks(y);
    page.sideAxis(y, marks, x.start - PADDING, -1);
    page.text("y", x.start - PADDING - 20 - widestOf(marks), middleY);
    page.bottomAxis(x, y.start + PADDING, "x");
  }
  const reach = Math.min(roomY / 2 + PADDING, 200);
  bar.draw(page, x.end + 36, middleY - reach, middleY + reach);
  return page.toSvg(height);
}
