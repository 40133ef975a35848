/** The functions of a few numbers that a graph is made of, each with its partial derivatives. */

import digamma from "@stdlib/math-base-special-digamma";
import erfc from "@stdlib/math-base-special-erfc";
import { logScaledBessel, scaledBesselSlope } from "../numerics/bessel.js";
import { TURN } from "../numerics/circle.js";
import { LOG_SQRT_TWO_PI, logAddExp, timesLog } from "../numerics/log-space.js";
import { logBeta, logFactorial, logGamma, logRisingFactorial, risingSlope } from "../numerics/special.js";

/** In `code` and `partials`, A, B and C stand for the arguments and Y for the result. */
export interface Operation {
  evaluate(a: number, b: number, c: number): number;
  readonly code: string;
  /** One for each argument; null where the result is piecewise constant in it. */
  readonly partials: readonly (string | null)[];
}

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));
const normalCdf = (x: number): number => erfc(-x / Math.SQRT2) / 2;

function normalLogCdf(x: number): number {
  if (x > -35) return x > 0 ? Math.log1p(-normalCdf(-x)) : Math.log(normalCdf(x));
  // The asymptotic series of Mills' ratio, where the probability itself would soon underflow.
  const r = 1 / (x * x);
  return -0.5 * x * x - LOG_SQRT_TWO_PI - Math.log(-x) + Math.log1p(-r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r))));
}

/** What generated code may call, besides `Math`. */
export const HELPERS: Readonly<Record<string, (a: number, b: number) => number>> = {
  digamma,
  logAddExp,
  logBeta,
  logFactorial,
  logGamma,
  logRisingFactorial,
  risingSlope,
  logScaledBessel,
  scaledBesselSlope,
  normalCdf,
  normalLogCdf,
};

const define = (evaluate: Operation["evaluate"], code: string, ...partials: (string | null)[]): Operation => ({
  evaluate,
  code,
  partials,
});

export const OPERATIONS = {
  copy: define((a) => a, "A", "1"),
  add: define((a, b) => a + b, "A + B", "1", "1"),
  sub: define((a, b) => a - b, "A - B", "1", "-1"),
  mul: define((a, b) => a * b, "A * B", "B", "A"),
  div: define((a, b) => a / b, "A / B", "1 / B", "-Y / B"),
  neg: define((a) => -a, "-A", "-1"),
  pow: define((a, b) => a ** b, "A ** B", "B === 0 ? 0 : B * A ** (B - 1)", "Y === 0 ? 0 : Y * Math.log(A)"),
  square: define((a) => a * a, "A * A", "2 * A"),
  sqrt: define(Math.sqrt, "Math.sqrt(A)", "0.5 / Y"),
  wrapped: define((a) => a - TURN * Math.round(a / TURN), `A - ${TURN} * Math.round(A / ${TURN})`, "1"),
  abs: define(Math.abs, "Math.abs(A)", "Math.sign(A)"),
  exp: define(Math.exp, "Math.exp(A)", "Y"),
  expm1: define(Math.expm1, "Math.expm1(A)", "Y + 1"),
  log: define(Math.log, "Math.log(A)", "1 / A"),
  log1p: define(Math.log1p, "Math.log1p(A)", "1 / (1 + A)"),
  log1m: define((a) => Math.log1p(-a), "Math.log1p(-A)", "1 / (A - 1)"),
  sin: define(Math.sin, "Math.sin(A)", "Math.cos(A)"),
  cos: define(Math.cos, "Math.cos(A)", "-Math.sin(A)"),
  tanh: define(Math.tanh, "Math.tanh(A)", "1 - Y * Y"),
  logistic: define(logistic, "1 / (1 + Math.exp(-A))", "Y * (1 - Y)"),
  logit: define((a) => Math.log(a / (1 - a)), "Math.log(A / (1 - A))", "1 / (A * (1 - A))"),
  softplus: define(
    (a) => logAddExp(0, a),
    "(A > 0 ? A : 0) + Math.log1p(Math.exp(-Math.abs(A)))",
    "(A > 0 ? 1 : Math.exp(-Math.abs(A))) / (1 + Math.exp(-Math.abs(A)))",
  ),
  logAddExp: define(
    logAddExp,
    "logAddExp(A, B)",
    "Y > -Infinity ? Math.exp(A - Y) : 0",
    "Y > -Infinity ? Math.exp(B - Y) : 0",
  ),
  logGamma: define((a) => logGamma(a), "logGamma(A)", "digamma(A)"),
  logFactorial: define((a) => logFactorial(a), "logFactorial(A)", "digamma(A + 1)"),
  logBeta: define(logBeta, "logBeta(A, B)", "-risingSlope(A, B)", "-risingSlope(B, A)"),
  logChance: define(
    (a, b) => (b >= 0 && b <= 1 ? (a !== 0 ? Math.log(b) : Math.log1p(-b)) : Number.NaN),
    "B >= 0 && B <= 1 ? (A !== 0 ? Math.log(B) : Math.log1p(-B)) : NaN",
    null,
    "1 / (A !== 0 ? B : B - 1)",
  ),
  logRising: define(logRisingFactorial, "logRisingFactorial(A, B)", "risingSlope(A, B)", "digamma(A + B)"),
  logScaledBessel: define(logScaledBessel, "logScaledBessel(A)", "scaledBesselSlope(A)"),
  normalCdf: define(normalCdf, "normalCdf(A)", `Math.exp(-0.5 * A * A - ${LOG_SQRT_TWO_PI})`),
  normalLogCdf: define(normalLogCdf, "normalLogCdf(A)", `Math.exp(-0.5 * A * A - ${LOG_SQRT_TWO_PI} - Y)`),
  timesLog: define(timesLog, "A === 0 ? 0 : A * B", "B", "A"),
  min: define((a, b) => Math.min(a, b), "Math.min(A, B)", "A <= B ? 1 : 0", "A <= B ? 0 : 1"),
  max: define((a, b) => Math.max(a, b), "Math.max(A, B)", "A >= B ? 1 : 0", "A >= B ? 0 : 1"),
  less: define((a, b) => (a < b ? 1 : 0), "A < B ? 1 : 0", null, null),
  equal: define((a, b) => (a === b ? 1 : 0), "A === B ? 1 : 0", null, null),
  between: define((a, b, c) => (a >= b && a <= c ? 1 : 0), "A >= B && A <= C ? 1 : 0", null, null, null),
  isWhole: define((a) => (Number.isInteger(a) ? 1 : 0), "Number.isInteger(A) ? 1 : 0", null),
  where: define((a, b, c) => (a !== 0 ? b : c), "A !== 0 ? B : C", null, "A !== 0 ? 1 : 0", "A !== 0 ? 0 : 1"),
  /** The parameter of a distribution, or NaN if it is outside its domain. */
  positive: define((a) => (a > 0 ? a : Number.NaN), "A > 0 ? A : NaN", "1"),
  /** A term that rules out a value that is not strictly between its bounds. */
  barrier: define((a, b, c) => (a > b && a < c ? 0 : -Infinity), "A > B && A < C ? 0 : -Infinity", null, null, null),
};

export type OperationName = keyof typeof OPERATIONS;
