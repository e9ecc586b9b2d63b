import fc from "fast-check";
import { afterEach, expect, test } from "vitest";
import { Arena } from "../../../src/kernels/arena.ts";
import { eigenpairs } from "../../../src/linalg/eigen/eigenpairs.ts";
import { multiply } from "../../../src/linalg/sparse.ts";
import { dot } from "../../../src/linalg/vector.ts";
import { graphOf, laplacian, laplacianSpectrum, lattice, matrixOn, positionsOf } from "../direct/graphs.ts";

const arena = new Arena();
afterEach(() => arena.clear());

/** Solves, and checks what holds for every answer: small residuals and M-orthonormal vectors. */
function solve(graph, { stiffness, mass }, request, blockSize = 1) {
  const [k, m] = [stiffness, mass].map((entry) => matrixOn(graph, blockSize, entry, arena));
  const result = eigenpairs(k, m, { ...request, positions: positionsOf(graph) }, arena);
  const product = arena.f64(k.rows * blockSize);
  let worst = 0;
  for (const pair of result.pairs) {
    expect(pair.residual).toBeLessThan(1e-8);
    multiply(m, pair.vector, product);
    for (const other of result.pairs)
      worst = Math.max(worst, Math.abs(dot(other.vector, product) - Number(other === pair)));
  }
  expect(worst).toBeLessThan(1e-10);
  return result;
}

function expectSpectrum({ pairs }, expected, tolerance = 1e-9) {
  expect(pairs).toHaveLength(expected.length);
  for (const [i, value] of expected.entries()) {
    expect(Math.abs(pairs[i].eigenvalue - value), `eigenvalue ${i}`).toBeLessThanOrEqual(tolerance * Math.abs(value));
  }
}

const nearest = (spectrum, near, count) =>
  spectrum
    .toSorted((a, b) => Math.abs(a ** 0.5 - near ** 0.5) - Math.abs(b ** 0.5 - near ** 0.5))
    .slice(0, count)
    .sort((a, b) => a - b);

function solveLattice(counts, isFree, request) {
  const graph = lattice(...counts);
  return solve(graph, laplacian(graph, isFree), request);
}

test("the lowest modes of a string are sines, found with one factorisation and checked with another", () => {
  const progress = [];
  const result = solveLattice([199], false, { count: 5, onProgress: (converged) => progress.push(converged) });
  expectSpectrum(result, laplacianSpectrum([199], false).slice(0, 5));
  expect(result.factorizations).toBe(2);
  expect(progress.at(-1)).toBe(5);
  const angle = (2 * Math.PI) / 200;
  const amplitude = Math.sqrt(3 / (100 * (2 + Math.cos(angle))));
  for (const [i, value] of result.pairs[1].vector.entries())
    expect(value).toBeCloseTo(amplitude * Math.sin(angle * (i + 1)), 8);
});

test("any number of modes of any small lattice, lowest or near any frequency, match the closed form", () => {
  const cases = fc.record({
    counts: fc.array(fc.integer({ min: 2, max: 5 }), { minLength: 1, maxLength: 3 }),
    isFree: fc.boolean(),
    share: fc.integer({ min: 1, max: 10 }),
    target: fc.option(fc.record({ index: fc.nat(), factor: fc.constantFrom(1, 1 + 1e-7, 1.013, 77, 1e12) }), {
      freq: 2,
    }),
  });
  const property = fc.property(cases, ({ counts, isFree, share, target }) => {
    const spectrum = laplacianSpectrum(counts, isFree);
    const count = Math.ceil((share / 10) * spectrum.length);
    const near = target ? target.factor * spectrum[target.index % spectrum.length] : undefined;
    expectSpectrum(solveLattice(counts, isFree, { count, near }), nearest(spectrum, near ?? 0, count));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([false, true])("one factorisation above the modes of a cube (free: %s) finds and counts them", (isFree) => {
  // The last is one of six equal ones, more than a block holds.
  const spectrum = laplacianSpectrum([9, 9, 9], isFree).slice(0, 13);
  const result = solveLattice([9, 9, 9], isFree, { count: 13, guessCeiling: () => 1.05 * spectrum[12] });
  expectSpectrum(result, spectrum);
  expect(result.factorizations).toBe(1);
});

test("a ceiling that is too low, too high or on an eigenvalue changes no answer", () => {
  const cases = fc.record({
    counts: fc.array(fc.integer({ min: 3, max: 7 }), { minLength: 1, maxLength: 3 }),
    isFree: fc.boolean(),
    asked: fc.integer({ min: 1, max: 12 }),
    offset: fc.integer({ min: -2, max: 8 }),
    factor: fc.constantFrom(1, 1 - 1e-13, 1 + 1e-9, 1 - 1e-6, 1 - 1e-4, 1.013, 77, 1e12),
  });
  const property = fc.property(cases, ({ counts, isFree, asked, offset, factor }) => {
    const spectrum = laplacianSpectrum(counts, isFree);
    const count = Math.min(asked, spectrum.length);
    const guessCeiling = () => factor * spectrum.at((count + offset) % spectrum.length);
    expectSpectrum(solveLattice(counts, isFree, { count, guessCeiling }), spectrum.slice(0, count));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([
  [[9, 9, 9], false, 20],
  [[9, 9, 9], true, 30],
  [[24, 24], false, 110],
  [[2, 1500], false, 6],
])("a %j lattice (free: %s) gives its lowest %i modes with every repeat", (counts, isFree, count) => {
  expectSpectrum(solveLattice(counts, isFree, { count }), laplacianSpectrum(counts, isFree).slice(0, count));
});

test.each([0, 14, 200])("the modes near eigenvalue %i of a cube include all its copies", (index) => {
  const spectrum = laplacianSpectrum([8, 8, 8], true);
  const near = spectrum[index];
  expectSpectrum(solveLattice([8, 8, 8], true, { count: 9, near }), nearest(spectrum, near, 9));
});

test.each([7, 23, 30])("twenty-three equal, unconnected strings give %i modes", (count) => {
  for (const isFree of [false, true]) {
    const string = laplacian(lattice(40), isFree);
    const apart = (entry) => (i, j) => (Math.floor(i / 40) === Math.floor(j / 40) ? entry(i % 40, j % 40) : 0);
    const result = solve(lattice(23 * 40), { stiffness: apart(string.stiffness), mass: apart(string.mass) }, { count });
    expectSpectrum(
      result,
      laplacianSpectrum([40], isFree)
        .flatMap((value) => Array(23).fill(value))
        .slice(0, count),
    );
  }
});

test.each([-0.3, -50, 1e4])("adding %d times the mass to the stiffness shifts the spectrum", (offset) => {
  const graph = lattice(20, 21);
  const { stiffness, mass } = laplacian(graph, false);
  const result = solve(graph, { stiffness: (i, j) => stiffness(i, j) + offset * mass(i, j), mass }, { count: 12 });
  expectSpectrum(
    result,
    laplacianSpectrum([20, 21], false)
      .slice(0, 12)
      .map((value) => value + offset),
  );
});

test.each([1e-24, 1e24])("eigenvalues of order %d are as accurate", (unit) => {
  const graph = lattice(15, 15);
  const { stiffness, mass } = laplacian(graph, true);
  const result = solve(
    graph,
    { stiffness: (i, j) => 1e9 * unit * stiffness(i, j), mass: (i, j) => 1e9 * mass(i, j) },
    { count: 8 },
  );
  expectSpectrum(
    result,
    laplacianSpectrum([15, 15], true)
      .slice(0, 8)
      .map((value) => value * unit),
  );
});

test("a free beam has two zero modes, then those of Euler and Bernoulli", () => {
  const cells = 200;
  const h = 1 / cells;
  const bending = [
    [12, 6, -12, 6],
    [6, 4, -6, 2],
    [-12, -6, 12, -6],
    [6, 2, -6, 4],
  ];
  const inertia = [
    [156, 22, 54, -13],
    [22, 4, 13, -3],
    [54, 13, 156, -22],
    [-13, -3, -22, 4],
  ];
  const assembled = (table, factor) => (i, j) => {
    const cellsAt = [(i >> 1) - 1, i >> 1].filter((cell) => cell >= 0 && cell < cells);
    return (
      factor *
      h ** ((i & 1) + (j & 1)) *
      cellsAt.reduce((sum, cell) => sum + (table[i - 2 * cell][j - 2 * cell] ?? 0), 0)
    );
  };
  const beam = { stiffness: assembled(bending, h ** -3), mass: assembled(inertia, h / 420) };
  const result = solve(lattice(cells + 1), beam, { count: 4 }, 2);
  // The roots of cos β cosh β = 1.
  expectSpectrum(result, [0, 0, 4.730040745 ** 4, 7.853204624 ** 4], 1e-6);
  expect(result.factorizations).toBe(2);
});

/** Unit springs between fixed ends, with unit masses on every other node. */
function beads(count) {
  const last = 2 * count + 2;
  const isFixed = (i) => i === 0 || i === last;
  const stiffness = (i, j) => (isFixed(i) || isFixed(j) ? -5 * Number(i === j) : i === j ? 2 : -1);
  return [lattice(last + 1), { stiffness, mass: (i, j) => Number(i === j && i % 2 === 0 && !isFixed(i)) }];
}

test.each([
  [3, 3, undefined],
  [50, 50, undefined],
  [400, 7, undefined],
  [400, 7, 0.002],
])("%i beads between massless and fixed unknowns give %i modes (ceiling: %s)", (beadCount, count, ceiling) => {
  const result = solve(...beads(beadCount), { count, guessCeiling: () => ceiling });
  expectSpectrum(
    result,
    Array.from({ length: count }, (_, k) => 1 - Math.cos((Math.PI * (k + 1)) / (beadCount + 1))),
  );
  const { vector } = result.pairs[0];
  expect(Math.abs(vector[0])).toBe(0);
  expect(vector[3]).toBeCloseTo((vector[2] + vector[4]) / 2, 12);
});

test("more modes than masses are refused, also where the mass is singular off its diagonal", () => {
  const refusal = (available) =>
    expect.objectContaining({ code: "invalid-problem", message: expect.stringContaining(`only ${available},`) });
  expect(() => solve(...beads(3), { count: 4 })).toThrow(refusal(3));
  const pairedMasses = {
    stiffness: (i, j) => Number(i === j) * (1 + (i >> 1)),
    mass: (i, j) => Number(i >> 1 === j >> 1),
  };
  expectSpectrum(solve(lattice(6), pairedMasses, { count: 6 }, 2), [0.5, 1, 1.5, 2, 2.5, 3]);
  expect(() => solve(lattice(6), pairedMasses, { count: 7 }, 2)).toThrow(refusal(6));
});

test("a loose massless part, or a negative mass, is ill-posed", () => {
  const graph = graphOf([[0], [1], [2]], [[1, 2]]);
  const stiffness = (i, j) => (i === j ? 1 : -1);
  const illPosed = expect.objectContaining({ code: "ill-posed" });
  expect(() => solve(graph, { stiffness, mass: (i, j) => Number(i + j === 0) }, { count: 1 })).toThrow(illPosed);
  expect(() => solve(graph, { stiffness, mass: (i, j) => Number(i === j) * (1 - i) }, { count: 1 })).toThrow(illPosed);
});
