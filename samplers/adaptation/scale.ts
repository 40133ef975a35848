/** A step size that is tuned by stochastic approximation on its logarithm (Robbins and Monro 1951). */

export interface Scale {
  value: number;
  /** How often it has been adjusted. */
  updates: number;
}

export function startScale(value: number): Scale {
  return { value, updates: 0 };
}

/** Moves the logarithm by a share of `error` that falls with each update. */
export function adjustScale(scale: Scale, error: number): void {
  scale.updates++;
  scale.value = Math.min(1e150, Math.max(1e-150, scale.value * Math.exp(error * scale.updates ** -0.6)));
}
