import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../../src/problem/limits.ts";
import { evaluateArchive } from "../../../src/revisit.ts";
import { STANDALONE, solve } from "../../../src/solve.ts";
import { archiveOf } from "../../support/archives.ts";
import { expectClose, integral, point, refusalOf, unitMesh } from "../../support/problems.ts";
import { fixed, rod, run, string } from "./problems.ts";

describe("transient results", () => {
  it("interpolates frames between steps, with their rates", () => {
    // u = x + t² is exact for the scheme and for the interpolation.
    const more = { materials: [{ mass: 1, diffusion: 1, source: 2 }], conditions: [fixed("boundary", "x + t^2")] };
    const outputs = { fields: ["u", "rate", "acceleration"] };
    const analysis = { step: 0.3, initial: "x", outputTimes: [1, 0.45, 0, "0.1 + 0.2"] };
    const { frames, fields, mesh } = solve(string(analysis, { ...more, outputs }));
    expect(frames.map(({ time }) => time)).toEqual([0, 0.1 + 0.2, 0.45, 1]);
    for (const frame of [...frames, { time: 1, fields }]) {
      for (const [k, [x]] of mesh.points.entries()) {
        const found = outputs.fields.map((name) => frame.fields[name].values[k]);
        expect(found).toEqual([x + frame.time ** 2, 2 * frame.time, 2].map((value) => expect.closeTo(value, 9)));
      }
    }
  });

  it("keeps the damping in a reaction that is asked for afterwards", () => {
    // u = t moves as a whole against the damping of its mass, which the source balances.
    const more = { materials: [{ mass: 1, diffusion: 1, source: 3 }], conditions: [fixed("boundary", "t")] };
    const archive = archiveOf(string({ step: 0.5, initialRate: 1, damping: { mass: 3 } }, more));
    const asked = { force: { type: "reaction", on: "xmin" }, rate: point("u_t", 0.3) };
    expect(evaluateArchive(archive, { quantities: asked }, STANDALONE).quantities).toEqual({
      force: expect.closeTo(0, 9),
      rate: expect.closeTo(1, 9),
    });
  });

  it("has no frames unless asked, and reports each step", () => {
    const events = [];
    const result = solve(rod({ step: 0.25, initial: 1 }), { progress: (event) => events.push(event) });
    expect(result.frames).toBeUndefined();
    expect(result.fields.u.values).toHaveLength(21);
    expect(events).toContainEqual(expect.objectContaining({ step: 2, time: 0.5, fraction: 0.5 }));
  });

  it("starts from the initial values with the fixed ones put in", () => {
    const { frames } = solve(rod({ step: 0.25, initial: 1, outputTimes: [0] }));
    expect(new Set(frames[0].fields.u.values)).toEqual(new Set([0, 1]));
  });

  it("gives linear quantities the values that visiting the cells gives", () => {
    const kinds = (of) => [
      point(of, 0.5, 0.5),
      point(of, 0.3, 0.1),
      integral(of),
      integral(`nx*(${of})`, "xmax"),
      { type: "mean", of },
    ];
    const of = "3 + x*u - flux_y + u_t";
    const quantities = Object.fromEntries([...kinds(of), ...kinds(`max(${of}, -1e9)`)].entries());
    const more = { mesh: unitMesh("quad", 4, { map: ["x + 0.1*x*y*(1 - x)", "y"] }), model: "axisymmetric" };
    const found = run(
      rod({ end: 0.1, step: 0.05, initial: "sin(x + 2*y)" }, { ...more, conditions: [] }),
      quantities,
    ).quantities;
    for (let k = 0; k < 5; k++) expectClose(found[k], found[k + 5], 1e-9);
  });

  it.each([
    ["scheme", /first order in time.*"trBdf2"/, rod({ step: 0.1, scheme: "newmark" })],
    ["scheme", /second order in time.*"newmark"/, string({ step: 0.1, scheme: "implicitEuler" })],
    ["initialRate", /Leave out initialRate/, rod({ step: 0.1, initialRate: 1 })],
    ["theta", /takes no theta/, rod({ step: 0.1, theta: 0.5, scheme: "implicitEuler" })],
    ["theta", /Give theta/, rod({ step: 0.1, scheme: "theta" })],
    ["modes", /how many/, string({ step: 0.1, scheme: "modal" })],
    ["step", /either a step/, rod({})],
    ["step", /not both/, rod({ step: 0.1, tolerance: 1e-3 })],
    ["step/1", /positive/, rod({ step: [0.1, 0] })],
    ["step", /the limit is/, rod({ step: 1e-9 })],
    ["end", /positive/, rod({ step: 0.1, end: -1 })],
    ["tolerance", /no error control/, rod({ tolerance: 1e-3, scheme: "explicitEuler" })],
    ["outputTimes/0", /outside the run/, rod({ step: 0.1, outputTimes: [2] })],
    ["damping/mass", /zero or positive/, string({ step: 0.1, damping: { mass: -1 } })],
    ["initial", /one value/, rod({ step: 0.1, initial: [1, 2] })],
    ["initial", /Infinity at/, rod({ step: 0.1, initial: "1/x" })],
  ])("refuses %s with %s", (key, message, problem) => {
    expect(refusalOf(problem)).toMatchObject({ pointer: `/analysis/${key}`, detail: expect.stringMatching(message) });
  });

  it.each([
    [/term in time/, { diffusion: 1 }],
    [/diffusion must be positive.*t = /, { capacity: 1, diffusion: "0.5 - t" }],
  ])("refuses a material with %s", (message, material) => {
    expect(refusalOf(rod({ step: 0.1 }, { materials: [material] })).detail).toMatch(message);
  });

  it.each([
    ["theta", rod, { theta: 0.7, smoothingSteps: 1 }],
    ["crankNicolson", rod, { smoothingSteps: 1 }],
    ["modal", string, { modes: 1 }],
  ])("takes the scheme %s from its keys", (scheme, problem, keys) => {
    const [implied, named] = [{}, { scheme }].map((more) =>
      run(problem({ step: 0.1, initial: "x*(1 - x)", ...keys, ...more }), { u: point("u", 0.3) }),
    );
    expect(implied.history).toEqual(named.history);
  });

  it.each([
    [/too large to hold.*initial/, "exp(-((x - 0.43)/0.01)^2)", 0],
    [/varies quickly within a cell/, 0, "t*exp(-((x - 0.43)/0.005)^2)"],
    [/^$/, "300 + (x > 0.52)", "exp(-((x - 3*t + 1)/0.1)^2)"],
  ])("warns of data that are narrower than a cell with %s", (message, initial, source) => {
    const materials = [{ capacity: 1, diffusion: 1, source }];
    expect(run(rod({ step: 0.02, initial }, { materials }), {}).warnings.join()).toMatch(message);
  });

  it("counts frames and history towards the size of the result", () => {
    const limits = { ...DEFAULT_LIMITS, resultValues: 150 };
    expect(() => solve(rod({ step: 0.1, outputTimes: [0.1, 0.2] }), { limits })).toThrow(/frames or modes/);
    expect(() => solve(rod({ step: 0.001 }), { limits })).toThrow(/fewer quantities or steps/);
  });
});
