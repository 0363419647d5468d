import { once } from "node:events";
import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { chronomesh, ROOT, startCommand } from "../cli/harness.js";
import { MARKUP } from "../support/steps.js";
import { launch, overflow, PHONE, part, picture, statusIs, visit } from "./browser.js";

let browser: Awaited<ReturnType<typeof launch>>;
let server: ReturnType<typeof startCommand>;
let home: string;
beforeAll(async () => {
  server = startCommand(ROOT, "playground", "--port", "0", "--json");
  home = JSON.parse((await once(server.child.stdout, "data"))[0]).url;
  browser = await launch();
});
afterAll(() => {
  server?.child.kill();
  return browser?.close();
});

const BOX = "domain: { rectangle: [0, 0, 1, 1] }\n";

async function open({ onTestFinished }, url = home, options = {}) {
  const { page, faults } = await visit(browser, url, options, home);
  onTestFinished(async () => {
    await page.context().close();
    expect(faults).toEqual([]);
  });
  return page;
}

async function solve(page) {
  await page.click("#run");
  await statusIs(page, /^Done\.$/);
}

async function download(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const files = unzipSync(readFileSync(await file.path()));
  return { files, summary: JSON.parse(strFromU8(files["summary.json"])) };
}

test("it solves the L-shape without cross-origin isolation, and agrees with Node", async (context) => {
  const page = await open(context);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  const pilot = statusIs(page, /Pilot pass \d/);
  const [node] = await Promise.all([chronomesh(ROOT, "run", "l-shape", "--json"), solve(page), pilot]);
  const expected = JSON.parse(node.stdout);
  const { files, summary } = await download(page);
  expect(summary.steps.map(({ cells }) => cells)).toEqual(expected.steps.map(({ cells }) => cells));
  // The two engines' Math functions may differ in the last digit.
  for (const key of ["estimate", "error", "solutionNorm"]) expect(summary[key] / expected[key]).toBeCloseTo(1, 6);
  const listed = [...strFromU8(files["solution.pvd"]).matchAll(/file="(.*?)"/g)].map(([, name]) => name);
  expect(Object.keys(files)).toEqual(expect.arrayContaining([...listed, "report.html", "problem.yaml", "steps.csv"]));
  expect(strFromU8(files["steps.csv"]).trim().split("\n")).toHaveLength(summary.steps.length + 1);
  const before = await picture(page);
  await part(page, "slider").press("Home");
  expect((await picture(page)) === before).toBe(false);
});

test("a bad formula shows its message at its line, until it is mended", async (context) => {
  const page = await open(context);
  await page.fill("#text", `${BOX}\nsource: 2*sinn(x)\n`);
  await page.locator("#fault", { hasText: /^Line 3source: .*sinn/ }).waitFor();
  expect(await page.locator(".faulty").textContent()).toBe("source: 2*sinn(x)");
  await page.fill("#text", BOX + "\n".repeat(40));
  await page.locator("#fault").waitFor({ state: "hidden" });
  await page.keyboard.type("source: q");
  const [line, editor] = [await page.locator(".faulty").boundingBox(), await page.locator(".editor").boundingBox()];
  expect(line.y + line.height).toBeLessThan(editor.y + editor.height);
  await page.fill("#text", `${BOX}\nsource: 2*sin(x)\n`);
  await page.locator("#fault").waitFor({ state: "hidden" });
  await page.reload();
  expect(await page.inputValue("#text")).toContain("2*sin(x)");
});

test("a fault that shows only in the run is placed too, and the steps before it are kept", async (context) => {
  const page = await open(context);
  await page.fill("#text", `${BOX}source: sqrt(0.55 - t)\nendTime: 1\ncontrol: { steps: 10 }`);
  await page.press("#text", "Control+Enter");
  await statusIs(page, /broke off/);
  expect(await page.textContent("#fault")).toMatch(/^Line 2source: /);
  expect((await download(page)).summary.steps).toHaveLength(5);
});

test("Stop stops, and the steps so far can be downloaded", async (context) => {
  const page = await open(context);
  await page.fill("#text", `${BOX}source: 1\nendTime: 1\ncontrol: { steps: 100000, level: 4 }`);
  await page.click("#run");
  await part(page, "caption")
    .filter({ hasText: /step \d\d/ })
    .waitFor();
  await page.click("#stop");
  await statusIs(page, /^Stopped/);
  await picture(page);
  const shown = Number(/of ([\d,]+)/.exec(await part(page, "caption").textContent())[1].replace(",", ""));
  const { summary } = await download(page);
  expect([summary.steps.length, summary.converged]).toEqual([shown, false]);
  expect(shown).toBeLessThan(100_000);
});

test("Stop also ends a single long solve", async (context) => {
  const page = await open(context);
  await picture(page);
  await page.fill("#text", `${BOX}source: 1\ncontrol: { level: 9 }`);
  const [worker] = await Promise.all([page.waitForEvent("worker"), page.click("#run")]);
  await Promise.all([worker.waitForEvent("close"), page.click("#stop")]);
  expect(await page.textContent("#status")).toBe("Stopped.");
  expect(await page.isDisabled("#download")).toBe(true);
});

test("a shared link waits for a click, and its markup stays text", async (context) => {
  const domain = { polygon: JSON.parse("[[0, 0], [1, 0], [0, 1]]"), sides: { [MARKUP]: 0 } };
  const text = JSON.stringify({ name: MARKUP, domain, source: 1, control: { level: 1 } });
  const sender = await open(context);
  await sender.fill("#text", text);
  await sender.click("#share");
  await statusIs(sender, /link/);
  const page = await open(context, await sender.inputValue("#link"));
  await statusIs(page, /press Run/);
  expect(await page.inputValue("#text")).toBe(text);
  await page.waitForLoadState("networkidle");
  expect(page.workers()).toEqual([]);
  await solve(page);
  expect(await page.locator("td").allTextContents()).toContain(MARKUP);
  await sender.locator("#about", { hasText: "onerror" }).waitFor();
  await page.fill("#text", `${BOX}source: ${JSON.stringify(MARKUP)}`);
  await page.locator("#fault", { hasText: "source" }).waitFor();
  for (const one of [sender, page]) {
    expect(await one.evaluate(() => ["hacked" in window, document.images.length])).toEqual([false, 0]);
  }
});

test("a polygon with a hole is drawn and solved by keyboard alone, at the width of a phone", async (context) => {
  const page = await open(context, home, PHONE);
  const keys = { l: "ArrowLeft", r: "ArrowRight", u: "ArrowUp", d: "ArrowDown", ".": "Enter", ">": "Tab" };
  const type = async (letters: string) => {
    for (const letter of letters) await page.keyboard.press(keys[letter]);
  };
  await type(">>.");
  await type(".rrrr.uuuu.llll.dddd.ru.r.u.");
  await type(">>>>.");
  expect(await page.inputValue("#text")).toContain('[[0.5, 0.5], [0.7, 0.5], [0.7, 0.7], [0.5, 0.7]], "holes"');
  await page.keyboard.press("Control+Enter");
  await statusIs(page, /^Done\.$/);
  expect(await page.textContent("#results")).toContain("hole1");
  expect(await overflow(page)).toBeLessThanOrEqual(0);
});

test("a dropped mesh is solved", async (context) => {
  const page = await open(context);
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], "my wall.msh"));
      return transfer;
    },
    Array.from(readFileSync(`${ROOT}/fixtures/gmsh/wall-41-binary.msh`)),
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await page.locator("#about", { hasText: "Regions" }).waitFor();
  await solve(page);
  expect(Object.keys((await download(page)).files)).toContain("my wall.msh");
});
