import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { solve } from "../../../src/solve.ts";
import { expectClose } from "../../support/problems.ts";

function quantitiesOf(name) {
  const { quantities, warnings } = solve(
    JSON.parse(readFileSync(new URL(`../../../examples/${name}.json`, import.meta.url))),
  );
  expect(warnings).toEqual([]);
  return quantities;
}

it("passes the same heat through every part of the furnace wall", () => {
  const { hotFace, interface: middle, coldFace, lossPerArea } = quantitiesOf("furnace-wall");
  const sigma = 5.670374419e-8;
  const flows = [
    0.75 * sigma * (1500 ** 4 - hotFace ** 4),
    ((0.7 + 0.0003 * (hotFace + middle)) * (hotFace - middle)) / 0.23,
    ((0.08 + 0.0001 * (middle + coldFace)) * (middle - coldFace)) / 0.115,
    0.9 * sigma * (coldFace ** 4 - 300 ** 4) + 1.31 * (coldFace - 300) ** (4 / 3),
  ];
  for (const flow of flows) expectClose(flow, lossPerArea, 1e-6);
});

it("freezes as in Neumann's solution for two phases", () => {
  const { iceThickness, probe } = quantitiesOf("freezing-front");
  // The front is at 2λ√(αt), where λ = 0.234601 balances the heat there.
  expectClose(iceThickness, 0.141162, 0.015);
  expectClose(probe, -12.8023, 0.01);
});

it("takes all the latent heat out of the cast strand", () => {
  const { cooling, conductedIn, leavingTemperature } = quantitiesOf("continuous-casting");
  const massFlow = 7400 * 0.015 * Math.PI * 0.08 ** 2;
  expectClose(cooling - conductedIn, massFlow * (270000 + 700 * (1530 - leavingTemperature)), 1e-7);
});

it("spreads the plume as a Gaussian that decays", () => {
  const { downstream, leaving } = quantitiesOf("pollutant-plume");
  const age = 1500 / 0.6;
  const variance = 16 + 2 * 0.05 * age;
  expectClose(downstream, (0.2 * Math.exp(-1e-4 * age)) / (2.5 * 0.6 * Math.sqrt(2 * Math.PI * variance)), 2e-3);
  expectClose(leaving, 0.2 * Math.exp((-1e-4 * 2000) / 0.6), 1e-3);
});
