import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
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
  const { y, height } = await part(page, "legend").boundingBox();
  expect(y + height).toBeLessThan(PHONE.viewport.height);
});

/** 100 at x = 0, 80 at the joint at x = 1, and 0 at x = 2, with a flux of 80. */
const WALL = {
  domain: { rectangle: [0, 0, 2, 1], divisions: [2, 1] },
  regions: { brick: { where: "x < 1", diffusion: 4 }, [MARKUP]: { where: "x > 1" } },
  boundary: [
    { on: "left", dirichlet: 100 },
    { on: "right", dirichlet: 0 },
  ],
  control: { level: 1 },
  output: { probes: [[1, 0.5]], lines: { [MARKUP]: JSON.parse("[[0.5, 0.25], [1.5, 0.25]]") } },
};
const wallAt = (x: number): number => (x < 1 ? 100 - 20 * x : 160 - 80 * x);

/** From the wall's coordinates to the page's, by its probe and its right side. */
async function wallPlaces(page) {
  await picture(page);
  const [probe, side] = [
    await page.locator(".marks circle").boundingBox(),
    await page.locator(".band").nth(1).boundingBox(),
  ];
  const [left, top] = [probe.x + probe.width / 2, probe.y + probe.height / 2];
  const scale = side.x + side.width / 2 - 1.5 - left;
  return {
    at: (x, y) => [left + scale * (x - 1), top - scale * (y - 0.5)],
    xOf: ({ x, width }) => 1 + (x + width / 2 - left) / scale,
  };
}

/** The plotted values at both ends of the cut, read off the chart's own axis. */
const cutEnds = (page) =>
  part(page, "profile").evaluate((chart) => {
    const ticks = [...chart.querySelectorAll("text[text-anchor=end]")].map((tick) => [
      Number(tick.getAttribute("y")) - 4,
      Number(tick.textContent),
    ]);
    const [[y0, v0], [y1, v1]] = [ticks[0], ticks.at(-1)];
    const path = chart.querySelector("path[stroke-width='1.7']");
    return [0, path.getTotalLength()].map((s) => v0 + ((v1 - v0) * (path.getPointAtLength(s).y - y0)) / (y1 - y0));
  });
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 0));

test("the answer comes first, and names and isotherms stand at their places", async (context) => {
  const page = await reportOf(context, WALL);
  const { xOf } = await wallPlaces(page);
  const placed = async (kind: string) =>
    Promise.all(
      (await page.locator(`.marks .${kind}`).all()).map(async (label) => [
        await label.textContent(),
        xOf(await label.boundingBox()),
      ]),
    );
  expect(await page.locator("main").innerText()).toMatch(
    /^Greatest temperature\s+100\s+at \(0, .*Least temperature\s+0\s+at \(2, .*Probe 1.*80\s.*left\s+80\s+right\s+−80\s+bottom\s+0\s.*Accuracy.*For analysts/s,
  );
  expect(await page.textContent("aside")).not.toContain("heat content");
  expect(await placed("region")).toEqual([
    ["brick", expect.closeTo(0.5, 1)],
    [expect.stringContaining(MARKUP.slice(0, 20)), expect.closeTo(1.5, 1)],
  ]);
  expect(Object.fromEntries(await placed("boundary"))).toEqual({
    left: expect.closeTo(-0.03, 1),
    right: expect.closeTo(2.03, 1),
    bottom: expect.closeTo(1, 1),
    top: expect.closeTo(1, 1),
  });
  expect(xOf(await page.locator(".rim").boundingBox())).toBeCloseTo(1, 2);
  const isotherms = await placed("isotherm");
  expect(isotherms.map(([label]) => label)).toEqual((await page.locator(".ramp span").allTextContents()).slice(1, -1));
  for (const [label, x] of isotherms) expect(wallAt(x)).toBeCloseTo(Number(label), 0);
  expect(await page.evaluate(() => ["hacked" in window, document.images.length])).toEqual([false, 0]);
  expect(await page.content()).not.toContain("cm-editor");
});

test.each([
  ["flat", [0, 0, 30, 1], "y"],
  ["upright", [0, 0, 1, 15], "x"],
])("the names of thin %s layers stand each on its own side of the joint", async (_, rectangle, axis) => {
  const regions = { foam: { where: `${axis} < 0.5` }, screed: { where: `${axis} > 0.5` } };
  const page = await reportOf(
    { onTestFinished },
    { domain: { rectangle, divisions: 2 }, regions, control: { level: 0 } },
  );
  await picture(page);
  const across = async (locator) => {
    const { x, y, width, height } = await locator.boundingBox();
    return axis === "x" ? x + width / 2 : -y - height / 2;
  };
  const [foam, screed] = await Promise.all(
    Object.keys(regions).map((hasText) => across(page.locator(".region", { hasText }))),
  );
  const joint = await across(page.locator(".rim"));
  expect([foam < joint, joint < screed]).toEqual([true, true]);
});

test("the flux is read out, and its arrows point from hot to cold in both materials", async (context) => {
  const page = await reportOf(context, WALL);
  await part(page, "arrows").check();
  const { at } = await wallPlaces(page);
  for (const x of [0.3, 1.7]) {
    await page.mouse.move(...at(x, 0.8));
    expect(await part(page, "readout").textContent()).toContain("flux 80 ");
  }
  const path = await page.locator(".arrows path").first().getAttribute("d");
  const shafts = [...path.matchAll(/M([\d.]+),([\d.]+) ([\d.]+),([\d.]+)M/g)];
  expect(shafts.length).toBeGreaterThan(100);
  for (const [, x0, y0, x1, y1] of shafts) expect([x1 - x0, y1 - y0]).toEqual(near(22.4, 0));
  await part(page, "quantity").selectOption("flux");
  await picture(page);
  expect(await cutEnds(page)).toEqual(near(80, 80));
});

test("a cut is plotted from output.lines, and from a drag", async (context) => {
  const page = await reportOf(context, WALL);
  const { at } = await wallPlaces(page);
  expect(await part(page, "line").inputValue()).toContain(MARKUP.slice(0, 20));
  expect(await cutEnds(page)).toEqual(near(90, 40));
  await page.mouse.move(...at(1.75, 0.2));
  await page.mouse.down();
  await page.mouse.move(...at(0.25, 0.9), { steps: 3 });
  await page.mouse.up();
  await picture(page);
  expect(await cutEnds(page)).toEqual(near(20, 95));
});

test("on a phone a finger draws a cut once the button is pressed", async (context) => {
  const page = await reportOf(context, WALL, PHONE);
  const { at } = await wallPlaces(page);
  await part(page, "knife").tap();
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...points) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y]) => ({ x, y })) });
  await touch("touchStart", at(0.5, 0.1));
  await touch("touchMove", at(0.5, 0.5));
  await touch("touchMove", at(0.75, 0.9));
  await touch("touchEnd");
  await page.locator("[data-part=knife][aria-pressed=false]").waitFor();
  await picture(page);
  expect(await cutEnds(page)).toEqual(near(90, 85));
});

test("every one of many probes has its dot, its row and its history, and a chart sets the time", async (context) => {
  const probes = Array.from({ length: 20 }, (_, i) => [(i % 5) / 5 + 0.1, Math.floor(i / 5) / 4 + 0.125]);
  const page = await reportOf(context, { ...MOVING, output: { probes, times: [0.5] } });
  await picture(page);
  expect(await page.locator(".marks .probe").allTextContents()).toEqual(probes.map((_, i) => String(i + 1)));
  expect(await page.getByRole("cell", { name: /^Probe/ }).count()).toBe(20);
  expect(await page.locator(".histories th").count()).toBe(21);
  await page.getByLabel("Probes: which to show").selectOption("17 to 20");
  expect(await page.getByRole("img", { name: "Probes" }).textContent()).toContain("20 (0.9, 0.875)");
  const flows = page.getByRole("img", { name: "Heat flows" });
  expect(await flows.textContent()).toMatch(/left.*right.*bottom.*top.*whole boundary/);
  await flows.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await flows.locator(".plot-area").boundingBox();
  await page.mouse.click(x + width / 4, y + height / 2);
  await part(page, "caption").filter({ hasText: "t = 0.25 " }).waitFor();
});

test("a uniform temperature has no isotherms, no arrows, no flows and no percentage", async (context) => {
  const page = await reportOf(context, { domain: WALL.domain, boundary: [{ on: "all", dirichlet: 20 }] });
  await part(page, "arrows").check();
  await picture(page);
  expect(await page.locator(".isotherm").count()).toBe(0);
  expect(await page.locator(".arrows path").first().getAttribute("d")).toBe("");
  expect(await page.locator("aside td:nth-child(2)").allTextContents()).toEqual(["0", "0", "0", "0", "0"]);
  expect(await page.locator("main").innerText()).not.toContain("%");
});

test("where a hot side meets a cold one, their heat flows are unbounded and nothing is called guaranteed", async (context) => {
  const boundary = [
    { on: "left", dirichlet: 100 },
    { on: "bottom", dirichlet: 0 },
  ];
  const page = await reportOf(context, { domain: { rectangle: [0, 0, 1, 1] }, boundary });
  expect(await page.locator("aside").innerText()).toMatch(/left\s+unbounded\s+right\s+0\s+bottom\s+unbounded\s/);
  expect(await page.locator(".accuracy p").first().textContent()).not.toContain("guaranteed");
  expect(await page.locator(".budget").textContent()).not.toMatch(/guaranteed/i);
});
