/** The report, in Chromium. */
import { pathToFileURL } from "node:url";
import { createRandom, dist, duration, family, hmm, hsmm, mixture, sample } from "ergodic";
import { htmlReport } from "ergodic/report";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createProject } from "../cli/project.js";
import { findProgram } from "../support/programs.js";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");
const project = createProject();
const random = createRandom(1);
const wave = (length) => Array.from({ length }, (_, t) => 5 * Number(t % 40 < 15) + random.normal());
const reportOf = async (model, options) =>
  htmlReport(await sample(model, { seed: 1, chains: 2, warmup: 50, draws: 100 }), { model, ...options });

describe.skipIf(!executablePath)("in a browser", () => {
  const open = {};
  beforeAll(async () => {
    open.browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });
  afterAll(() => open.browser?.close());

  /** Fails if the page asks for anything else, or has a path that cannot be drawn. */
  async function visit(file) {
    const [page, faults, url] = [await open.browser.newPage(), [], pathToFileURL(project.path(file)).href];
    page.on("request", (request) => request.url() !== url && faults.push(request.url()));
    page.on("console", (message) => faults.push(message.text()));
    await page.goto(url);
    expect(faults).toEqual([]);
    return page;
  }

  const show = (html) => project.write("page.html", html) ?? visit("page.html");

  test("the command's page has the verdict first, and then every section that applies", async () => {
    await project.ergodic("run model.ts --data data.csv --out run --seed 1");
    await project.ergodic("report run");
    const page = await visit("run/report.html");
    expect(await page.locator("body > :nth-child(3)").getAttribute("class")).toMatch(/^verdict/);
    expect((await page.locator("h2").allTextContents()).join(", ")).toMatch(
      /^Summary, Traces, Traces before relabelling, Ranks, Autocorrelations, Densities, Pairs, (The count, )?Hidden states, The fitted density, Transitions, Predictive checks, The run$/,
    );
    for (const svg of await page.locator("svg").all()) expect((await svg.boundingBox()).height).toBeGreaterThan(100);
  });

  test.each(["trace", "acf"])("%s writes an SVG that is well formed", async (command) => {
    await project.ergodic(`${command} run --vars mean --svg ${command}.svg`);
    const page = await visit(`${command}.svg`);
    expect(await page.locator("parsererror").count()).toBe(0);
    expect(await page.locator("text").allTextContents()).toContain("mean[2]");
  });

  test.each([
    ["Durations", hsmm({ y: wave(120), states: 2, family: family.normal(), duration: duration.poisson() })],
    ["The count", mixture({ y: wave(40), components: dist.discreteUniform(1, 4), family: family.normal() })],
    [
      "Hidden states",
      mixture({ y: wave(60).map((x) => [x, random.normal()]), components: 2, family: family.multivariateNormal() }),
    ],
  ])("a model that calls for it has the section %s", async (heading, model) => {
    const headings = await (await show(await reportOf(model))).locator("h2").allTextContents();
    expect([headings.includes(heading), headings.includes("Not shown")]).toEqual([true, false]);
  });

  test("symbols and titles that look like markup stay text", async () => {
    const [symbol, title] = ["<b>&</svg>", '</title><img src="x.png">'];
    const page = await show(
      await reportOf(hmm({ y: wave(80).map((x) => (x > 3 ? symbol : "a")), states: 2, family: family.categorical() }), {
        title,
      }),
    );
    expect([await page.title(), await page.textContent("h1")]).toEqual([title, title]);
    expect(await page.locator("b, img").count()).toBe(0);
    expect(await page.locator("svg text").allTextContents()).toContain(symbol);
  });
});

test("the page stays under 5 MB at a million observations", async () => {
  const model = hmm({ y: wave(1e6), states: 2, family: family.normal() });
  const html = htmlReport(await sample(model, { seed: 1, chains: 1, warmup: 10, draws: 30 }), { model });
  expect(html).not.toContain("Not shown");
  expect(Buffer.byteLength(html)).toBeLessThan(5e6);
});
