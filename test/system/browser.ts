// Chromium for the tests of the pages: the one named by CHROMIUM, or else the first on PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";

export function launch(): Promise<Browser> {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!executablePath) throw new Error("there is no chromium on PATH; install it, or set CHROMIUM to its path");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** A page, and a list that gathers its errors and every request for something outside `home`. */
export async function visit(browser: Browser, url: string, options = {}, home = url.split("#")[0]) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 860 },
    reducedMotion: "reduce",
    ...options,
  });
  const faults: string[] = [];
  context.setDefaultTimeout(180_000);
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => {
    const target = request.url();
    if (![home, "data:", "blob:"].some((start) => target.startsWith(start))) faults.push(`request for ${target}`);
  });
  const page = await context.newPage();
  await page.goto(url);
  return { page, faults };
}

export const part = (page: Page, name: string) => page.locator(`[data-part=${name}]`);

/** The viewer's picture, once it is at rest. */
export async function picture(page: Page): Promise<string> {
  await page.locator("canvas[aria-busy=false]").waitFor();
  return part(page, "canvas").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
}

export const statusIs = (page: Page, text: RegExp) => page.locator("#status", { hasText: text }).waitFor();

export const overflow = (page: Page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true };
