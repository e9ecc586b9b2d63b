// Problems with known solutions. Each has the quantities `error` and `norm`: the squared energy norms of both.
import { solve } from "../../src/solve.ts";
import { integral, SHAPES, unitMesh } from "../support/problems.ts";

const AXES = ["x", "y", "z"];

/** −∇·(D∇u) = f, with the exact u on the boundary. */
export function diffusion(mesh, { u, gradient, source = 0, materials = [{ diffusion: 1, source }], weight = "1" }) {
  const squares = (of) => `(${weight}) * (${gradient.map((entry, i) => `(${of(i)} - (${entry}))^2`).join(" + ")})`;
  return {
    physics: "scalar",
    mesh,
    materials,
    conditions: [{ type: "dirichlet", on: "boundary", value: u }],
    outputs: {
      fields: [],
      quantities: { error: integral(squares((i) => `u_${AXES[i]}`)), norm: integral(squares(() => 0)) },
    },
  };
}

/** A product of sines with so many half waves a side. */
export function waves(shape, cells, count = 1) {
  const axes = AXES.slice(0, SHAPES[shape]);
  const product = (cosine) => axes.map((axis) => `${axis === cosine ? "cos" : "sin"}(${count}*pi*${axis})`).join("*");
  const gradient = axes.map((axis) => `${count}*pi*${product(axis)}`);
  return diffusion(unitMesh(shape, cells), {
    u: product(),
    gradient,
    source: `${axes.length}*(${count}*pi)^2*${product()}`,
  });
}

export const L_SHAPE = {
  type: "planar",
  size: 0.5,
  regions: [
    {
      outline: {
        polygon: [
          [0, 0],
          [1, 0],
          [1, 1],
          [-1, 1],
          [-1, -1],
          [0, -1],
        ],
      },
    },
  ],
};

/** The angle from the positive x axis, cut in the quadrant that the L lacks. */
const ANGLE = "(atan2(-x - y, y - x) + 3*pi/4)";

/** r^a sin(aθ). Its error is measured on the boundary, by Green's formula, since no rule integrates it at the corner. */
export function corner(mesh = L_SHAPE, a = "(2/3)") {
  const u = `(x^2 + y^2)^(${a}/2) * sin(${a}*${ANGLE})`;
  const slope = `${a} * (x^2 + y^2)^((${a} - 1)/2)`;
  const flux = `${slope} * (nx*sin((${a} - 1)*${ANGLE}) + ny*cos((${a} - 1)*${ANGLE}))`;
  const problem = diffusion(mesh, { u, gradient: [] });
  const quantities = {
    own: integral("u_x^2 + u_y^2"),
    mixed: integral(`u * ${flux}`, "boundary"),
    norm: integral(`${u} * ${flux}`, "boundary"),
  };
  return { ...problem, outputs: { fields: [], quantities } };
}

/**
 * Kellogg's r^λ μ(θ), on a chequerboard that is stiff where xy > 0, with tan(λπ/4) = 1/√contrast. In a solid it runs
 * along the z axis. Its values are given on the sides, or else its fluxes. The error is measured as for `corner`.
 */
export function chequerboard(contrast, shape, cells, type = "dirichlet") {
  const a = (4 / Math.PI) * Math.atan(contrast ** -0.5);
  const [k, sign] = [`if(x*y > 0, ${contrast}, 1)`, "if(x + y > 0, 1, -1)"];
  const [stiff, soft] = [`${a}*atan2((y - x)*${sign}, abs(x + y))`, `${a}*atan2(x + y, abs(y - x))`];
  const mu = `if(x*y > 0, ${sign}*cos(${stiff}), ${Math.sqrt(contrast)}*sin(${soft}))`;
  const turn = `if(x*y > 0, -${sign}*sin(${stiff}), ${Math.sqrt(contrast)}*cos(${soft})*if(y > x, -1, 1))`;
  const u = `(x^2 + y^2)^${a / 2} * ${mu}`;
  const flux = `${k} * ${a} * (x^2 + y^2)^(${a / 2 - 1}) * (${mu}*(x*nx + y*ny) + ${turn}*(x*ny - y*nx))`;
  const [axes, on] = [AXES.slice(0, SHAPES[shape]), ["xmin", "xmax", "ymin", "ymax"]];
  const quantities = {
    own: integral(axes.map((axis) => `${k} * u_${axis}^2`).join(" + ")),
    mixed: integral(`u * ${flux}`, on),
    norm: integral(`${u} * ${flux}`, on),
  };
  return {
    physics: "scalar",
    mesh: { ...unitMesh(shape, cells), min: axes.map(() => -1) },
    materials: [{ diffusion: k }],
    conditions: [{ type, on, value: type === "dirichlet" ? u : flux }],
    outputs: { fields: [], quantities },
  };
}

export const trueError = ({ error, own, mixed, norm }) => Math.sqrt((error ?? own - 2 * mixed + norm) / norm);

export const estimated = (problem, order = undefined) =>
  solve({ ...problem, element: { ...problem.element, order }, outputs: { ...problem.outputs, errorEstimate: true } });

export function effectivity(problem, order) {
  const { errorEstimate, quantities } = estimated(problem, order);
  return errorEstimate / trueError(quantities);
}

export const adapted = (problem, adapt, context = {}) =>
  solve({ ...problem, analysis: { ...problem.analysis, adapt } }, context);

export const DISC = { type: "planar", size: 0.5, regions: [{ outline: { circle: { center: [0, 0], radius: 1 } } }] };
