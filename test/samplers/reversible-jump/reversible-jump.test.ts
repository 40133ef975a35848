import { describe, expect, test } from "vitest";
import { dispersion, models } from "../../../examples/poisson-or-negative-binomial.js";
import { createRandom, dist, model, modelChoice } from "../../../index.js";
import { checkMoves } from "../../../samplers/index.js";
import { proposeJump, routesOf } from "../../../samplers/reversible-jump/propose.js";
import { drawsOfChain } from "../../support/chains.js";
import { expectMean, Z_LIMIT } from "../../support/statistics.js";
import { countZ, misscaled } from "../../support/unknown-count.js";

const choose = (move) => modelChoice({ models, moves: [move] });
const withLeg = (side, changes) => ({ ...dispersion, [side]: { ...dispersion[side], ...changes } });

test("the ratio is the textbook one, and the way back has its reciprocal", () => {
  const choice = choose(dispersion);
  const [out, back] = routesOf("test", [dispersion]);
  const random = createRandom(1);
  const { state, logRatio } = proposeJump(choice, out, { model: 1, lambda: 2 }, random);
  const u = Math.log(state.kappa);
  const logLikelihoodRatio = models[1].logLikelihood(state) - models[0].logLikelihood(state);
  expect(logRatio).toBeCloseTo(logLikelihoodRatio - state.kappa + u + u * u * 0.5 + 0.5 * Math.log(2 * Math.PI), 10);
  expect(proposeJump(choice, back, state, random).logRatio).toBeCloseTo(-logRatio, 10);
});

describe("with the likelihood off", () => {
  const prior = [0.1, 0.2, 0.3, 0.4];
  const wide = dist.normal(0, 2);
  const grow = {
    forward: {
      name: "grow",
      when: ({ size }) => size < 4,
      auxiliary: () => wide,
      map: ({ size, x }, u) => ({ state: { size: size + 1, x: [...x, Math.exp(u)] }, logJacobian: u }),
    },
    reverse: {
      name: "shrink",
      when: ({ size }) => size > 1,
      map({ size, x }) {
        const u = Math.log(x.at(-1));
        return { state: { size: size - 1, x: x.slice(0, -1) }, auxiliary: u, logJacobian: -u };
      },
    },
  };
  const sized = modelChoice({
    variable: "size",
    prior: dist.categorical(prior),
    models: (size) => model({ prior: { x: dist.gamma(2, 1).repeat(size) }, logLikelihood: () => size }),
    moves: [grow],
  });
  const off = { ...sized, logLikelihood: () => 0 };

  test("the count follows its prior, though fewer legs are open at its ends", () => {
    expect(countZ(off, prior, { draws: 3000 })).toBeLessThan(Z_LIMIT);
    expect(countZ(sized, prior, { draws: 1000 })).toBeGreaterThan(Z_LIMIT);
  });

  test("the parameters follow theirs", () => {
    expectMean(
      drawsOfChain(off, { draws: 2000 })["x[3]"].filter((x) => !Number.isNaN(x)),
      2,
    );
  });
});

describe("the checker", () => {
  test("passes a right move, and says how often it could tell", () => {
    expect(checkMoves(choose(dispersion))["add dispersion"]).toEqual({ roundTrips: 12, jacobians: 8 });
  });

  const { map } = dispersion.forward;
  const changing = (change) => withLeg("forward", { map: (state, u) => change(map(state, u), state, u) });
  test.each([
    [misscaled(dispersion, 0.01), /"add dispersion" gives its log Jacobian as .* but differences find/],
    [changing((landing) => ({ ...landing, logJacobian: 0 })), /should add up to 0/],
    [changing((landing) => ({ ...landing, logJacobian: Number.NaN })), /NaN/],
    [changing(({ state }) => ({ state })), /must return \{ state, auxiliary, logJacobian \}/],
    [changing((landing) => ({ ...landing, auxiliary: 1 })), /draws no auxiliary value/],
    [changing((landing) => ({ ...landing, state: { ...landing.state, lambda: 1 } })), /lambda was .* came back as 1/],
    [changing((landing, _, u) => ({ ...landing, state: { ...landing.state, kappa: u * u } })), /auxiliary value was/],
    [changing((landing, state) => Object.assign(state, { lambda: 3 }) && landing), /changed what it was given/],
    [changing((landing) => ({ ...landing, state: { lambda: 1, kappa: 1 } })), /number under "model"/],
    [changing((landing) => ({ ...landing, state: { ...landing.state, kappa: Number.NaN } })), /kappa/],
    [withLeg("reverse", { when: () => false }), /"when" is false/],
    [withLeg("reverse", { auxiliary: () => dist.normal(0, 1) }), /must return the one that leads back/],
    [withLeg("forward", { auxiliary: dist.normal(0, 1) }), /"auxiliary" .* must be a function/],
    [withLeg("forward", { auxiliary: () => 0.5 }), /must return a distribution/],
    [withLeg("forward", { jacobian: 1 }), /no option "jacobian"/],
    [{ forward: dispersion.forward }, /"reverse" in move 1/],
  ])("refuses fault %#", (move, message) => expect(() => choose(move)).toThrow(message));

  test("refuses a choice with a model that no move reaches", () => {
    expect(() => modelChoice({ models: [...models, models[0]], moves: [dispersion] })).toThrow(/No move .* model = 3/);
  });
});

test.each([
  [{ models: [models[0]] }, /two or more models/],
  [{ models: [models[0], {}] }, /at model = 2, needs a model/],
  [{ models: () => models[0] }, /prior of model must be a distribution/],
  [{ prior: dist.discreteUniform(1, 3) }, /from 1 to 2/],
  [{ variable: "lambda" }, /names both the count and a parameter/],
  [{ models: [models[0], { ...models[1], improper: ["kappa"] }] }, /kappa is improper/],
  [{ moves: [] }, /array of moves/],
  [{ attempts: 0 }, /attempts/],
])("modelChoice refuses bad input %#", (options, message) => {
  expect(() => modelChoice({ models, moves: [dispersion], ...options })).toThrow(message);
});
