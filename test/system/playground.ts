// A served playground for the tests of one file, and what they do on it.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { afterAll, beforeAll, expect } from "vitest";
import { ROOT, startCommand } from "../cli/harness.js";
import { launch, statusIs, visit } from "./browser.js";

let browser: Awaited<ReturnType<typeof launch>>;
let server: ReturnType<typeof startCommand>;
export let home: string;
beforeAll(async () => {
  server = startCommand(ROOT, "playground", "--port", "0", "--json");
  home = JSON.parse((await once(server.child.stdout, "data"))[0]).url;
  browser = await launch();
});
afterAll(() => {
  server?.child.kill();
  return browser?.close();
});

export const BOX = "domain: { rectangle: [0, 0, 1, 1] }\n";

export async function open({ onTestFinished }, url = home, options = {}) {
  const { page, faults } = await visit(browser, url, options, url.startsWith("file:") ? url : home);
  onTestFinished(async () => {
    await page.context().close();
    expect(faults).toEqual([]);
  });
  return page;
}

export async function solve(page) {
  await page.click("#run");
  await statusIs(page, /^Done\.$/);
}

export async function download(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const files = unzipSync(readFileSync(await file.path()));
  return { files, summary: JSON.parse(strFromU8(files["summary.json"])) };
}

/** The editor draws only the lines in view, so its text is read as a user would copy it. */
export async function textOf(page) {
  await page.press("#text", "Control+a");
  return page.locator("#text").evaluate((editor) => {
    const clipboardData = new DataTransfer();
    editor.dispatchEvent(new ClipboardEvent("copy", { clipboardData, bubbles: true }));
    return clipboardData.getData("text/plain");
  });
}

export async function write(page, text: string) {
  await page.press("#text", "Control+a");
  await page.locator("#text").evaluate((editor, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

export const attach = (page, files: Record<string, string | Buffer>) =>
  page.setInputFiles(
    "#file",
    Object.entries(files).map(([name, content]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(content) })),
  );

export const shows = (page, selector: string, hasText: string | RegExp) =>
  page.locator(selector, { hasText }).first().waitFor();
