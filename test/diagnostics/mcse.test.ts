import { test } from "vitest";
import { mcseMean, mcseSd } from "../../diagnostics/mcse.js";
import { mcseQuantile } from "../../diagnostics/mcse-quantile.js";
import { cases, expectClose } from "./fixtures.js";

test.each(cases)("$label equals R's posterior", (item) => {
  expectClose([mcseMean(item.input), mcseSd(item.input)], [item.mcseMean, item.mcseSd]);
  expectClose([mcseQuantile(item.input, 0.05), mcseQuantile(item.input, 0.5)], item.mcseQuantile);
});
