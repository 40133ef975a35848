/** Numbers with as many digits as mean something. */

/** Stands for a statistic that is undefined. */
export const UNDEFINED = "-";

export function fixed(value: number | null, decimals: number): string {
  return value === null ? UNDEFINED : value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}

/** Shows `value` down to the place of the first digit of `resolution`; with none, as it would be typed. */
export function formatNumber(value: number | null, resolution: number): string {
  if (value === null) return UNDEFINED;
  if (!(resolution > 0 && resolution < Infinity)) {
    const isShort = Number.isSafeInteger(value) || Number(value.toPrecision(12)) === value;
    return String(isShort ? value : Number(value.toPrecision(6)));
  }
  const place = exponentOf(resolution);
  const digits = Math.min(exponentOf(value) - place, 16);
  const isTiny = place < -6 && Math.abs(value) < 1e-4;
  if (!isTiny && place < 6 && Math.abs(value) < 1e16) return fixed(value, Math.min(Math.max(-place, 0), 20));
  return value === 0 ? "0" : value.toExponential(Math.max(digits, 0));
}

export function significant(value: number | null, digits: number): string {
  return formatNumber(value, Math.abs(value ?? 0) / 10 ** (digits - 1));
}

/** Never rounds a share to all or nothing unless it is. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share < 1 && share > 0.999) return ">99.9%";
  return `${(100 * share).toFixed(1)}%`;
}

function exponentOf(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)));
}
