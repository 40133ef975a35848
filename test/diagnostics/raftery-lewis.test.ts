import { expect, test } from "vitest";
import { pool } from "../../diagnostics/chains.js";
import { rafteryLewis } from "../../diagnostics/raftery-lewis.js";
import { cases, draws, further } from "./fixtures.js";

const row = ({ burnIn, total, minimum }) => [burnIn, total, minimum];

test.each(cases)("$label equals coda", (item) => {
  expect(rafteryLewis(item.input, { quantile: 0.25, accuracy: 0.08 }).map(row)).toEqual(item.rafteryLewis);
});

test("the defaults are coda's, and ask for 3746 independent draws", () => {
  const [found] = rafteryLewis([pool([...draws.sticky, ...draws.sticky])]);
  expect(row(found)).toEqual(further.rafteryLewisOfStickyTwice);
  expect(found).toMatchObject({ minimum: 3746, dependence: found.total / 3746 });
});

test("is null for a short chain, or one that never returns to its tail", () => {
  expect(rafteryLewis([draws.sticky[0].slice(0, 399), draws.sticky[0].toSorted()])).toEqual([null, null]);
  expect(() => rafteryLewis(draws.sticky, { accuracy: 0 })).toThrow(/accuracy must be/);
});
