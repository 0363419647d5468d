import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { chronomesh, scratch } from "../cli/harness.js";
import { MARKUP } from "../support/steps.js";
import { launch, overflow, PHONE, part, picture, visit } from "./browser.js";

let browser: Awaited<ReturnType<typeof launch>>;
beforeAll(async () => {
  browser = await launch();
});
afterAll(() => browser?.close());

const MOVING = {
  name: MARKUP,
  domain: { rectangle: [0, 0, 1, 1], divisions: 4 },
  exact: "exp(-20 * ((x - t)^2 + (y - 0.5)^2))",
  endTime: 1,
  control: { steps: 8, level: "abs(x - t) < 0.2 ? 2 : 0" },
  output: { probes: [[0.25, 0.5]] },
};

async function reportOf(context, problem, options?) {
  const folder = scratch(context, { "problem.json": problem });
  expect((await chronomesh(folder, "run", "problem.json", "--out", "out")).status).toBe(0);
  const { page, faults } = await visit(browser, pathToFileURL(join(folder, "out/report.html")).href, options);
  context.onTestFinished(() => expect(faults).toEqual([]));
  return page;
}

test("the slider, the play button and every colouring change the picture; a name stays text", async (context) => {
  const page = await reportOf(context, MOVING);
  const seen = [await picture(page)];
  await part(page, "slider").press("ArrowLeft");
  seen.push(await picture(page));
  expect(await part(page, "caption").textContent()).toMatch(/^t = 0.875 · step 7 of 8/);
  for (const quantity of ["level", "change", "indicator0", "indicator1", "indicator2", "indicator3"]) {
    await part(page, "quantity").selectOption(quantity);
    seen.push(await picture(page));
  }
  expect(new Set(seen).size).toBe(seen.length);
  await part(page, "quantity").selectOption("solution");
  await part(page, "slider").press("Home");
  await part(page, "play").press("Enter");
  await part(page, "caption").filter({ hasText: "step 8 of 8" }).waitFor();
  expect((await picture(page)) === seen[0]).toBe(true);
  expect(await page.locator("h1").textContent()).toBe(MARKUP);
  expect(await page.evaluate(() => ["hacked" in window, document.images.length])).toEqual([false, 0]);
  expect(await page.getByRole("img", { name: "Probes" }).count()).toBe(1);
});

test("a steady report zooms 40 levels into a corner, and reads the solution there", async (context) => {
  const page = await reportOf(context, {
    domain: { rectangle: [0, 0, 1, 1], shape: "triangle" },
    exact: "x + 2*y",
    method: { solverTolerance: 1e-13 },
    control: { level: "min(40, 1 - log(hypot(1 - x, 1 - y))/log(2))" },
  });
  expect(await part(page, "slider").isVisible()).toBe(false);
  await part(page, "finest").click();
  await part(page, "ruler").filter({ hasText: "10⁻¹²" }).waitFor();
  await picture(page);
  const { width, height } = await part(page, "canvas").boundingBox();
  await part(page, "canvas").hover({ position: { x: width / 2 - 20, y: height / 2 + 10 } });
  expect(await part(page, "readout").textContent()).toMatch(/= (3|2\.9{10,}\d*) · level 40$/);
  await part(page, "canvas").press("0");
  await part(page, "ruler")
    .filter({ hasText: /^0\.\d+$/ })
    .waitFor();
});

test("a report fits a phone", async (context) => {
  const page = await reportOf(context, MOVING, PHONE);
  await picture(page);
  expect(await overflow(page)).toBeLessThanOrEqual(0);
});
