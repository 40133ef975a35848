/** The kernel that a hidden-state model runs unless it is given one. */
import { cycle } from "../../samplers/combinators.js";
import { conditionals } from "../../samplers/conditionals.js";
import { ffbs } from "../../samplers/ffbs.js";
import { measuredGibbs } from "../../samplers/measured-gibbs.js";
import { marginal } from "../../samplers/metropolis/marginal.js";
import { temper } from "../../samplers/tempering/temper.js";
import type { Kernel } from "../../src/kernel.js";
import { isFree, variableNames } from "../parameters/field.js";
import { someOf } from "../parameters/names.js";
import type { Structure } from "./structure.js";
import { isSparse } from "./tempering.js";

/** From this many observations on, a posterior is often near enough to normal for the marginal move. */
const LONG_DATA = 2000;
/** An iteration makes no more sweeps than this, nor more than visit so many densities. */
const MOST = { sweeps: 25, densities: 1e6 };
/** With more fields than this, the description gathers them by their method. */
const MOST_LISTED = 8;

export function defaultKernel<State>(structure: Structure): Kernel<State> {
  const { fields, emission, process, columns, known, length } = structure;
  const updates = { ...emission.conditionals, ...process.conditionals };
  const names = fields.filter(isFree).map(({ name }) => name);
  if (names.length === 0) return ffbs();
  const costly = names.filter((name) => updates[name].isCostly);
  const isPlain = columns[0].name === undefined && !known && costly.length === 0;
  const methods =
    isPlain || names.length <= MOST_LISTED
      ? names.map((name) => `${name}: ${updates[name].method}`).join(", ")
      : [...new Set(names.map((name) => updates[name].method))]
          .map((method) => `${someOf(names.filter((name) => updates[name].method === method))}: ${method}`)
          .join("; ");
  const gibbs = [ffbs<State>(), { ...conditionals<State>(), description: `conditionals(${methods})` }];
  if (isSparse(process)) return temper(cycle(...gibbs), { over: "prior" });
  if (isPlain) return length < LONG_DATA ? cycle(...gibbs) : cycle(marginal(), ...gibbs);

  // A slice takes some six passes over one state's rows, and a Hamiltonian move some twelve over all states and rows.
  const parts = [...columns.map(({ components }) => components), process];
  const sizes = parts.map((part) => variableNames(part.fields.filter(({ name }) => updates[name]?.isCostly)).length);
  const meanSize = sizes.reduce((total, size) => total + size, 0) / (sizes.filter(Boolean).length || 1);
  return measuredGibbs(
    `${cycle(...gibbs).description}, with ${costly.length > 0 ? "hmc and " : ""}more sweeps if it is slow`,
    {
      cheap: names.filter((name) => !updates[name].isCostly),
      costly,
      sliceCost: Math.max(0.5, meanSize / (2 * process.states ** 2)),
      mostSweeps: Math.min(MOST.sweeps, Math.ceil(MOST.densities / (length * process.states * columns.length || 1))),
    },
  );
}
