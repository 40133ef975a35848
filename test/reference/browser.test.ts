/** The example page, in Chromium. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { family, hmm, parseTable, sample, summary } from "../../index.js";
import { eventually } from "../cli/project.js";
import { findProgram } from "../support/programs.js";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");
const GEYSER = readFileSync("examples/data/geyser.csv");

describe.skipIf(!executablePath)("the example page", () => {
  const open = { server: undefined, browser: undefined, url: "" };

  beforeAll(async () => {
    open.server = spawn(process.execPath, ["--import", "tsx", "scripts/serve-example.ts", "0"]);
    [open.url] = String(await once(open.server.stdout, "data")).match(/http\S+/);
    open.browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });
  afterAll(async () => {
    await open.browser?.close();
    open.server?.kill();
  });

  async function start(buffer, draws) {
    const page = await open.browser.newPage();
    await page.goto(open.url);
    await page.setInputFiles("#file", { name: "data.csv", mimeType: "text/csv", buffer });
    await page.selectOption("#column", { index: 0 });
    await page.fill("#draws", String(draws));
    await page.click("#start");
    const status = (pattern) => eventually(async () => expect(await page.textContent("#status")).toMatch(pattern));
    return { page, status };
  }

  test("gives the summary that Node gives", async () => {
    const { page, status } = await start(GEYSER, 500);
    await status(/^(Done|Error)/);
    const model = hmm({ y: parseTable(GEYSER).numbers("waiting"), states: 2, family: family.normal() });
    expect(await page.textContent("#summary")).toBe(String(summary(await sample(model, { draws: 500, seed: 1 }))));
  });

  test("draws the traces while workers sample, and keeps the draws when it is stopped", async () => {
    const { page, status } = await start(GEYSER, 1_000_000);
    const picture = () =>
      page
        .locator("canvas")
        .first()
        .evaluate((canvas) => canvas.toDataURL());
    const first = await picture();
    await eventually(async () => expect(await picture()).not.toBe(first));
    await status(/^Sampling/);
    expect(page.workers().length).toBeGreaterThan(0);
    await page.click("#stop");
    await status(/^Stopped/);
    expect(await page.textContent("#summary")).toContain("mean[2]");
    await eventually(() => expect(page.workers()).toEqual([]));
  });

  test("shows a worker's error, and a file's text as text", async () => {
    const { page, status } = await start(Buffer.from("<img src=x>,b\n1,1\nInf,2\n3,4\n"), 100);
    await status(/^Error: .*observation 2/i);
    expect(await page.textContent("option")).toBe("<img src=x>");
    expect(await page.locator("img").count()).toBe(0);
  });
});
