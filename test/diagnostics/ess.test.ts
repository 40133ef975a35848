import { expect, test } from "vitest";
import { essBulk, essTail } from "../../diagnostics/ess.js";
import { essSpectral } from "../../diagnostics/spectral.js";
import { expectMean } from "../support/statistics.js";
import { autoregression, cases, constant, expectClose, transformed } from "./fixtures.js";

test.each(cases)("$label equals R's posterior and coda", (item) => {
  expectClose([essBulk(item.input), essTail(item.input)], [item.essBulk, item.essTail]);
  expectClose(essSpectral(item.input), item.essSpectral);
});

test.each([0.6, -0.3])("an AR(1) with correlation %s has size n (1 - rho) / (1 + rho)", (rho) => {
  const chains = autoregression(rho, 50, 4000);
  for (const ess of [essBulk, essSpectral])
    expectMean(
      chains.map((chain) => ess([chain])),
      (4000 * (1 - rho)) / (1 + rho),
    );
});

test("an indicator has a tail ESS, the same whichever value is called 1", () => {
  const chains = transformed(autoregression(0.5, 2, 500), (value) => Number(value > 0.5));
  expectClose(essTail(chains), essBulk(chains));
  expectClose(essTail(transformed(chains, (value) => 1 - value)), essBulk(chains));
});

test("a chain that never moves adds nothing to the spectral size", () => {
  const [chain] = autoregression(0.5, 1, 100);
  expect(essSpectral([chain, constant(0.1)])).toBe(essSpectral([chain]));
});
