/** The rank histograms of simulation-based calibration. */
import type { Check } from "../../inference/check/check.js";
import { sum } from "../../src/numerics/arrays.js";
import { chart, colourOf, type Figure, INK, type Panel } from "./chart.js";
import { bars, box, heightsOf, type Point } from "./marks.js";

/** Under a right sampler about 99% of the bars end in the grey band. A variable that failed is red. */
export function calibration({ variables }: Check): Figure {
  const panels = Object.entries(variables).flatMap(([title, { ranks, passed }]): Panel[] => {
    if (!ranks) return [];
    const expected = sum(ranks) / ranks.length;
    const margin = 2.6 * Math.sqrt(expected * (1 - 1 / ranks.length));
    const heights = ranks.map((count, bin): Point => [(bin + 0.5) / ranks.length, count]);
    const draw: Panel["draw"] = (scales) => [
      bars(scales, heights, 0.9 / ranks.length, colourOf(passed ? 0 : 5)),
      box(scales, [0, 1], [expected - margin, expected + margin], INK, 0.15),
    ];
    return [
      { title, x: [0, 1], y: heightsOf([...heights, [0, expected + margin]]), xLabel: "rank of the true value", draw },
    ];
  });
  return chart("Calibration", panels, { columns: 4 });
}
