import { expect, test } from "vitest";
import { exampleText } from "../../src/problem/examples/index.js";
import { statusIs } from "./browser.js";
import { attach, BOX, home, open, shows, textOf, write } from "./playground.js";

const MINE = `${BOX}source: 7 # mine\n`;

async function pick(page, label: string) {
  await page.selectOption("#example", { label });
  return textOf(page);
}

async function secondTab(page) {
  const tab = await page.context().newPage();
  await tab.goto(home);
  return tab;
}

async function draw(page, ...corners: number[][]) {
  const { width } = await page.locator("#board").boundingBox();
  for (const [x, y] of corners) await page.click("#board", { position: { x: x * width, y: y * width } });
  await page.click("#use");
}

test("a space typed into an example leaves your problem alone, and both outlive the tab", async (context) => {
  const first = await open(context);
  await first.selectOption("#example", "problem");
  await write(first, MINE);
  await first.selectOption("#example", "heat-sink");
  await first.press("#text", "Control+End");
  await first.keyboard.type(" ");
  const page = await secondTab(first);
  await first.close();
  expect(await textOf(page)).toBe(`${exampleText("heat-sink")} `);
  expect(await page.textContent("#example option:checked")).toMatch(/^heat-sink \(edited\)/);
  await page.click("#discard");
  await shows(page, "#kept", "discarded");
  expect(await textOf(page)).toBe(exampleText("heat-sink"));
  await page.click("#kept button");
  expect(await textOf(page)).toBe(`${exampleText("heat-sink")} `);
  expect(await pick(page, "Your problem")).toBe(MINE);
  await page.press("#text", "Control+z");
  expect(await textOf(page)).toBe(MINE);
});

test("two tabs share one draft, and each comes back to its own after a reload", async (context) => {
  const page = await open(context);
  await write(page, MINE);
  const other = await secondTab(page);
  await write(other, `${MINE}diffusion: 3\n`);
  await shows(page, "#text", "diffusion: 3");
  await other.selectOption("#example", "quench");
  await page.reload();
  expect(await textOf(page)).toBe(`${MINE}diffusion: 3\n`);
  expect(await textOf(other)).toBe(exampleText("quench"));
});

test("what release 0.1 stored opens, beside a newer draft", async (context) => {
  const page = await open(context);
  await page.selectOption("#example", "problem");
  await write(page, MINE);
  await page.evaluate((text) => sessionStorage.setItem("chronomesh-problem", text), `${BOX}# old\n`);
  await page.reload();
  expect(await textOf(page)).toBe(`${BOX}# old\n`);
  expect(await pick(page, "Your problem")).toBe(MINE);
  expect(await pick(await secondTab(page), "Your problem (2)")).toBe(`${BOX}# old\n`);
});

test("an opened file, an edited link and a drawing each get a draft of their own", async (context) => {
  const page = await open(context);
  await page.click("#share");
  await statusIs(page, /link/);
  const link = await page.inputValue("#link");
  await page.selectOption("#example", "problem");
  await write(page, MINE);
  await attach(page, { "mine.yaml": `${BOX}# from a file\n` });
  await shows(page, "#text", "from a file");
  await page.goto(link);
  await statusIs(page, /came with the link/);
  await write(page, `${BOX}# from a link\n`);
  await page.selectOption("#example", "quench");
  await page.click("#draw");
  await draw(page, [0.2, 0.2], [0.8, 0.2], [0.5, 0.8]);
  await shows(page, "#text", "polygon");
  await page.reload();
  expect(await textOf(page)).toContain("polygon");
  expect(await pick(page, "From a link")).toContain("from a link");
  expect(await pick(page, "Your problem")).toBe(MINE);
  expect(await pick(page, "mine.yaml")).toContain("from a file");
  await page.click("#discard");
  await page.click("#kept button");
  expect(await pick(page, "mine.yaml")).toContain("from a file");
});

test("a full storage is said to be so", async (context) => {
  const page = await open(context);
  await page.evaluate(() => {
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`filler ${size}`, "x".repeat(size));
      } catch {}
    }
  });
  await write(page, MINE);
  await shows(page, "#kept", "full");
  await page.selectOption("#example", "quench");
  await page.selectOption("#example", "moving-torch");
  expect(await textOf(page)).toBe(MINE);
});

test("a drawing that cannot be applied says why, and changes nothing until it can", async (context) => {
  const page = await open(context);
  await page.selectOption("#example", "problem");
  await write(page, `${MINE}initial: [1`);
  await page.click("#draw");
  await draw(page, [0.2, 0.2], [0.8, 0.8]);
  await shows(page, "#refusal", "needs at least three corners, and has 2");
  await draw(page, [0.8, 0.2], [0.2, 0.8]);
  await shows(page, "#refusal", "cross");
  await page.click("#undo");
  await draw(page);
  await shows(page, "#refusal", /mended first: line 3/);
  await page.click("#cancel");
  expect(await textOf(page)).toBe(`${MINE}initial: [1`);
  await write(page, MINE);
  await page.click("#draw");
  await draw(page);
  await shows(page, "#text", "polygon");
  expect(await textOf(page)).toContain("source: 7 # mine");
  await page.press("#text", "Control+z");
  expect(await textOf(page)).toBe(MINE);
});
