import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8 } from "fflate";
import { expect, test } from "vitest";
import { chronomesh, ROOT, scratch } from "../cli/harness.js";
import { MARKUP } from "../support/steps.js";
import { overflow, PHONE, part, picture, statusIs } from "./browser.js";
import { attach, BOX, download, home, open, shows, solve, textOf, write } from "./playground.js";

test("it solves the L-shape without cross-origin isolation, and agrees with Node", async (context) => {
  const page = await open(context);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  await page.selectOption("#example", "l-shape");
  // A pilot pass may be over between two looks at the page.
  await page.locator("#status").evaluate((status) => {
    new MutationObserver((changes) => {
      status.title += changes.flatMap(({ addedNodes }) => [...addedNodes].map(({ textContent }) => textContent));
    }).observe(status, { childList: true });
  });
  const [node] = await Promise.all([chronomesh(ROOT, "run", "l-shape", "--json"), solve(page)]);
  expect(await page.getAttribute("#status", "title")).toMatch(/Pilot pass \d/);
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
  await write(page, `${BOX}\nsource: 2*sinn(x)\n`);
  await page.locator("#fault", { hasText: /^Line 3source: .*sinn/ }).waitFor();
  expect(await page.locator(".cm-lintRange-error").textContent()).toBe("sinn");
  await write(page, BOX + "\n".repeat(40));
  await page.locator("#fault").waitFor({ state: "hidden" });
  await page.keyboard.type("source: 2*");
  await shows(page, "#fault", "missing");
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const [line, editor] = [
    await page.locator(".cm-lintRange-error").boundingBox(),
    await page.locator("#editor").boundingBox(),
  ];
  expect(line.y + line.height).toBeLessThan(editor.y + editor.height);
  await write(page, `${BOX}\nsource: 2*sin(x)\n`);
  await page.locator("#fault").waitFor({ state: "hidden" });
  await page.reload();
  expect(await textOf(page)).toContain("2*sin(x)");
});

test("a fault that shows only in the run is placed too, and the steps before it are kept", async (context) => {
  const page = await open(context);
  await write(page, `${BOX}source: sqrt(0.55 - t)\nendTime: 1\ncontrol: { steps: 10 }`);
  await page.press("#text", "Control+Enter");
  await statusIs(page, /broke off/);
  expect(await page.textContent("#fault")).toMatch(/^Line 2source: /);
  expect((await download(page)).summary.steps).toHaveLength(5);
});

test("a long run says how long is left; Stop stops it, and the steps so far can be downloaded", async (context) => {
  const page = await open(context);
  await write(page, `${BOX}source: 1\nendTime: 1\ncontrol: { steps: 100000, level: 4 }`);
  await page.click("#run");
  await part(page, "caption")
    .filter({ hasText: /step \d\d/ })
    .waitFor();
  await statusIs(page, /^Solving: .*, about [\d.]+ (s|min|h) left$/);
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
  await write(page, `${BOX}source: 1\ncontrol: { level: 9 }`);
  const [worker] = await Promise.all([page.waitForEvent("worker"), page.click("#run")]);
  await Promise.all([worker.waitForEvent("close"), page.click("#stop")]);
  expect(await page.textContent("#status")).toBe("Stopped.");
  expect(await page.isDisabled("#download")).toBe(true);
});

test("a shared link waits for a click, and its markup stays text", async (context) => {
  const domain = { polygon: JSON.parse("[[0, 0], [1, 0], [0, 1]]"), sides: { [MARKUP]: 0 } };
  const text = JSON.stringify({ name: MARKUP, domain, source: 1, control: { level: 1 } });
  const sender = await open(context);
  await write(sender, text);
  await sender.click("#share");
  await statusIs(sender, /link/);
  const page = await open(context, await sender.inputValue("#link"));
  await statusIs(page, /press Run/);
  expect(await textOf(page)).toBe(text);
  await page.waitForLoadState("networkidle");
  expect(page.workers()).toEqual([]);
  await solve(page);
  expect(await page.locator("td").allTextContents()).toContain(MARKUP);
  await sender.locator("#about", { hasText: "onerror" }).waitFor();
  await write(page, `${BOX}source: ${JSON.stringify(MARKUP)}`);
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
  await shows(page, "#about", "hole1");
  expect(await textOf(page)).toContain('[[0.5, 0.5], [0.7, 0.5], [0.7, 0.7], [0.5, 0.7]], "holes"');
  await page.keyboard.press("Control+Enter");
  await statusIs(page, /^Done\.$/);
  expect(await page.textContent("#results")).toContain("hole1");
  expect(await overflow(page)).toBeLessThanOrEqual(0);
});

test("arcs and circles are drawn, and stay curves in the text", async (context) => {
  const page = await open(context);
  await page.click("#draw");
  const { width } = await page.locator("#board").boundingBox();
  const draw = async (tool: string, ...places: number[][]) => {
    await page.selectOption("#tool", tool);
    for (const [x, y] of places)
      await page.click("#board", { position: { x: ((1 + x) * width) / 22, y: ((21 - y) * width) / 22 } });
  };
  await draw("corner", [2, 8], [18, 8]);
  await draw("arc", [10, 16], [2, 8]);
  await draw("circle", [10, 12], [12, 12]);
  const length = await page.locator("#board .shape").evaluate((path: SVGPathElement) => path.getTotalLength());
  expect(length).toBeCloseTo(16 + 12 * Math.PI, 1);
  expect(await page.locator("#board .shape").evaluate((path: SVGPathElement) => path.getBBox().y)).toBeCloseTo(4, 2);
  await page.click("#use");
  await shows(page, "#about", "hole1");
  expect(await textOf(page)).toContain(
    '[0.9, 0.4], { "arc": [0.5, 0.8] }], "holes": { "hole1": { "circle": [0.5, 0.6, 0.1] }',
  );
});

test("it opens on a physical example, with the picture and Run on a phone's first screen, and answers first", async (context) => {
  const page = await open(context, home, PHONE);
  expect(await page.inputValue("#example")).toBe("moving-torch");
  await picture(page);
  const [canvas, run] = [await part(page, "canvas").boundingBox(), await page.locator("#run").boundingBox()];
  expect(canvas.y + canvas.height).toBeLessThan(run.y);
  expect(run.y + run.height).toBeLessThan(PHONE.viewport.height);
  await page.selectOption("#example", "heat-sink");
  await solve(page);
  expect(await page.textContent("#extremes")).toMatch(/^Greatest temperature68\.[12]/);
  expect(await page.textContent("#results")).toMatch(/Probe 1.*chip480.*Accuracy.*For analysts.*Error estimate/s);
});

test("the editor completes keys, choices and names, and explains a key", async (context) => {
  const page = await open(context);
  await write(page, `${BOX}define: { wattage: 2 }\n`);
  await shows(page, "#about", "left");
  await page.locator("[data-part=caption]", { hasText: "1 cell" }).waitFor();
  const complete = async (typed: string, offered: string) => {
    await page.keyboard.type(typed);
    await shows(page, ".cm-tooltip-autocomplete li:only-child", offered);
    // The list takes no key in its first moments.
    await page.waitForTimeout(150);
    await page.keyboard.press("Tab");
  };
  await complete("sourc", "source");
  await complete("3*watt", "wattage");
  await complete("\nmethod: { schem", "scheme");
  await complete("nons", "nonsymmetric");
  expect(await page.textContent("#help")).toMatch(/^scheme The interior penalty scheme/);
  await page.keyboard.type(" }");
  expect(await textOf(page)).toMatch(/\nsource: 3\*wattage\nmethod: { scheme: nonsymmetric }$/);
  await page.locator("#text span", { hasText: "rectangle" }).hover();
  await shows(page, ".cm-tooltip-hover", "x0, y0, x1, y1");
  await page.press("#text", "Tab");
  expect(await page.evaluate(() => document.activeElement.id)).not.toBe("text");
});

test("a table is asked for, attached, kept over a reload, shared and downloaded", async (context) => {
  const text = `${BOX}tables: { load: { file: data/load.csv } }
source: load(t)
boundary: [{ on: all, neumann: 0 }]
endTime: 2
method: { sourceInTime: mean }
control: { steps: 2 }`;
  const sender = await open(context);
  await attach(sender, { "heater.yaml": text });
  await shows(sender, "#fault", /^Line 2.*open "data\/load.csv" too/);
  await attach(sender, { "load.csv": "t,load\n0,1\n1,oops\n2,5\n" });
  await shows(sender, "#fault", /load.csv.*line 3/);
  await attach(sender, { "load.csv": "\ufeffZeit;Last\r\n0;1,5\r\n2;5,5\r\n" });
  await shows(sender, "#about", "left");
  await sender.reload();
  await shows(sender, "#attached", "load.csv");
  await sender.click("#share");
  await statusIs(sender, /link/);
  const page = await open(context, await sender.inputValue("#link"));
  await solve(page);
  const { files, summary } = await download(page);
  expect(summary.integral).toBeCloseTo(7, 6);
  const folder = scratch(context, { "problem.yaml": strFromU8(files["problem.yaml"]) });
  mkdirSync(join(folder, "data"));
  writeFileSync(join(folder, "data/load.csv"), files["data/load.csv"]);
  expect(JSON.parse((await chronomesh(folder, "run", "problem.yaml", "--json")).stdout).integral).toBeCloseTo(7, 6);
});

test("a link that was cut short says so, also once the example in its place is checked", async (context) => {
  const page = await open(context, `${home}#v=2&problem=eJxL`);
  await shows(page, "#about", "Boundaries");
  expect(await page.textContent("#kept")).toContain("cut short");
});

test("a table that the text does not name comes with the words that would", async (context) => {
  const page = await open(context);
  await write(page, BOX);
  await attach(page, { "air 2024.csv": "0,1\n1,2\n" });
  await shows(page, "#attached", "To use a table");
  const [entry] = /tables: .*}/.exec(await page.textContent("#attached"));
  await write(page, `${BOX}${entry}\nsource: mine(t)\nendTime: 1\ncontrol: { steps: 1 }`);
  await solve(page);
});

test("a download holds the lines, with a copy for Excel where a name needs it", async (context) => {
  const page = await open(context);
  await write(page, `${BOX}exact: 2*x\ncontrol: { level: 0 }\noutput: { lines: { Höhe: [[0, 0.5], [1, 0.5]] } }`);
  await solve(page);
  const { files } = await download(page);
  const rows = strFromU8(files["lines.csv"]).trim().split("\n");
  expect(rows[0]).toMatch(/,u\.Höhe$/);
  expect(Number(rows.at(-1).split(",").at(-1))).toBeCloseTo(2, 6);
  expect([...files["lines.excel.csv"]]).toEqual([0xef, 0xbb, 0xbf, ...files["lines.csv"]]);
});

test("a link of version 1 opens", async (context) => {
  const page = await open(context, home + readFileSync(`${ROOT}/fixtures/versions/link-1.txt`, "utf8").trim());
  expect(await textOf(page)).toBe(`${BOX}source: 1\n`);
  await solve(page);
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
