/** Lets a list of warnings be written as a list of conditions. */

export function warnIf(condition: boolean, warning: string): string[] {
  return condition ? [warning] : [];
}
