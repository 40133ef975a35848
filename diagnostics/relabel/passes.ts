/** The loop of the methods that alternate between a reference and the labellings that suit it. */
import type { Permutation } from "./shape.js";

export const MAX_PASSES = 100;

/** Completes a description. */
export function howItEnded(isSettled: boolean): string {
  return isSettled ? "until no label changed" : `but labels were still changing after ${MAX_PASSES} passes`;
}

/** `pass` must return the very same permutation for a draw that it leaves as it is. */
export function repeatPasses(
  first: readonly Permutation[],
  pass: (current: readonly Permutation[]) => readonly Permutation[],
): { permutations: readonly Permutation[]; ending: string } {
  let permutations = first;
  let isSettled = false;
  for (let passes = 0; passes < MAX_PASSES && !isSettled; passes++) {
    const before = permutations;
    permutations = pass(before);
    isSettled = permutations.every((permutation, draw) => permutation === before[draw]);
  }
  return { permutations, ending: howItEnded(isSettled) };
}
