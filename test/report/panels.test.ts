import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { autocorrelations } from "../../diagnostics/acf.js";
import { acfPlot, tracePlot } from "../../report/index.js";
import { autoregression, constant, transformed } from "../diagnostics/fixtures.js";

/** For each row of a plot, which of its panels have any dots. */
const inked = (plot) =>
  plot
    .split("\n")
    .slice(2, 8)
    .map((line) =>
      line
        .split(/[┤│]/)
        .slice(1)
        .map((panel) => Number(panel.trim() !== ""))
        .join(""),
    );

test.each([1, 2, 3, 4, 5, 6, 7, 8])("%i chains fit the width, and colour adds nothing else", (count) => {
  const source = { x: transformed(autoregression(0.8, count, 200), (value) => value + 1e6) };
  const lags = autocorrelations(source);
  for (const plot of [(options) => tracePlot(source, options), (options) => acfPlot(lags, options)])
    for (const width of [30, 80, 133]) {
      const [plain, coloured] = [plot({ width }), plot({ width, color: true })];
      expect(Math.max(...plain.split("\n").map((line) => line.length))).toBeLessThanOrEqual(width);
      expect(plain).toContain(`chain ${count}`);
      expect(coloured).not.toBe(plain);
      expect(stripVTControlCharacters(coloured).replace(/ +$/gm, "")).toBe(plain);
    }
});

test("chains share a labelled scale, and a single spike survives", () => {
  const plot = tracePlot({ x: [constant(5, 5000), constant(0, 5000), constant(0, 5000).with(1234, 5)] });
  expect(inked(plot)).toEqual(["101", "001", "001", "001", "001", "011"]);
  expect(plot).toMatch(/ 5 ┤[\s\S]* 0 ┤[\s\S]*draw +1 +5000/);
});

test("bars rise or hang from zero", () => {
  const plot = acfPlot({ variables: { x: [[1], [-1]] } });
  expect(inked(plot)).toEqual(["10", "10", "10", "11", "01", "01"]);
  expect(plot).toMatch(/1\.0 ┤[\s\S]*0\.0 ┤[\s\S]*-1\.0 ┤[\s\S]*lag +0/);
});
