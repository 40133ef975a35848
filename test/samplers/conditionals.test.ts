import { expect, test } from "vitest";
import { family, hmm, sample } from "../../index.js";
import { conditionals, cycle, repeat, slice } from "../../samplers/index.js";

const withKernel = (kernel) => hmm({ y: [0, 1, 7, 9], states: 2, family: family.poisson(), kernel });

test.each([conditionals(), cycle(conditionals("rate"), repeat(conditionals("transition"), 2))])(
  "$description is refused, since it leaves the path where it started",
  (kernel) => expect(sample(withKernel(kernel))).rejects.toThrow(/never redraws the hidden states.*ffbs/),
);

test("a kernel without its brackets is named as such", () => {
  expect(() => withKernel(slice)).toThrow(/with brackets: slice\(\)/);
});
