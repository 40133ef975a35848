/** What is asked of any kernel, whether it is built in or the user's own. */
import { isSamplerColumn, LOG_POSTERIOR } from "./draws.js";
import { InputError, show } from "./errors.js";
import type { Kernel, SamplerColumns, StepContext } from "./model.js";

export type { Kernel, SamplerColumns, StepContext };

/**
 * Any kernel, as the option of a model. TypeScript types a call such as `cycle(ffbs(), conditionals())` before it knows
 * the model's parameters. This has no signatures, so a kernel that is written in place still gets those of its model.
 */
export interface UntypedKernel {
  readonly description: string;
  readonly start?: object;
  readonly step: object;
}

/** The columns of a kernel that is made of these. */
export function columnsOf(kernels: readonly Pick<Kernel, "columns">[]): SamplerColumns {
  return Object.assign({}, ...kernels.map(({ columns }) => columns));
}

export function checkKernel<State>(owner: string, kernel: Kernel<State>): Kernel<State> {
  if (typeof kernel?.step !== "function" || typeof kernel.description !== "string")
    throw new InputError(`${owner} must be a kernel, an object with a description and a step, but is ${show(kernel)}.`);
  for (const [name, rule] of Object.entries(kernel.columns ?? {}))
    if (!isSamplerColumn(name) || name === LOG_POSTERIOR || !["last", "sum", "max"].includes(rule))
      throw new InputError(
        `The kernel ${kernel.description} has the column ${show(name)}: ${show(rule)}. A column's name must end in ` +
          `"__" and not be ${LOG_POSTERIOR}, and its rule must be "last", "sum" or "max".`,
      );
  return kernel;
}
