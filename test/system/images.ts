// Makes the pictures in docs/images from real runs: `npm run images`. IMAGE may name the one function to run.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launch, part, picture, statusIs, visit } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "chronomesh-"));
const browser = await launch();

async function report(example: string, options: object) {
  execFileSync(process.execPath, ["dist/cli.js", "run", example, "--out", join(folder, example)], { stdio: "pipe" });
  return (await visit(browser, pathToFileURL(join(folder, example, "report.html")).href, options)).page;
}

/** The whole L-shape beside two ever closer looks at its corner, each with its own colour bar. */
async function lShape(): Promise<void> {
  const page = await report("l-shape", { deviceScaleFactor: 2 });
  await part(page, "mesh").check();
  await part(page, "contours").uncheck();
  await page.addStyleTag({
    content: ".stage { width: 440px; height: 440px } .zoom, .ruler { display: none } .legend { width: 440px }",
  });
  const panels: string[] = [];
  let zoom = 1;
  for (const wanted of [1, 32, 4096]) {
    for (; zoom < wanted; zoom *= 2) await part(page, "canvas").press("+");
    const image = await picture(page);
    const title =
      zoom > 1
        ? `The corner, ${zoom} times closer`
        : (await part(page, "caption").innerText()).replace(/ · step.*? · (.*?) · .*/, ", $1");
    panels.push(
      `<div><h3>${title}</h3><img src="${image}" width="440"><div class="legend">${await part(page, "legend").innerHTML()}</div></div>`,
    );
  }
  const style = await page.locator("style").first().textContent();
  const sheet = (await visit(browser, "about:blank", { viewport: { width: 1400, height: 560 } })).page;
  await sheet.setContent(`<style>${style} body { max-width: none; padding: 0; background: #fff } h3 { text-align: center; font-size: 17px }
    img { display: block; margin-bottom: 10px; object-view-box: inset(52px) }</style>
    <main style="display: flex; gap: 24px; padding: 16px 16px 6px">${panels.join("")}</main>`);
  await sheet.locator("main").screenshot({ path: "docs/images/l-shape.png" });
}

/** From behind, where its notch is. */
async function solid(): Promise<void> {
  const page = await report("fichera", { viewport: { width: 860, height: 900 } });
  await part(page, "mesh").check();
  await part(page, "line").selectOption("none");
  for (let turn = 0; turn < 10; turn++) await part(page, "canvas").press("ArrowLeft");
  await part(page, "plane").selectOption("x");
  await part(page, "depth").fill("110");
  await part(page, "depth").blur();
  await page.addStyleTag({ content: ".cut { display: none }" });
  await picture(page);
  await page.locator("#viewer").screenshot({ path: "docs/images/solid.png" });
}

async function torchReport(): Promise<void> {
  const page = await report("moving-torch", { viewport: { width: 1280, height: 916 } });
  await picture(page);
  await page.screenshot({ path: "docs/images/report.png" });
}

async function playground(): Promise<void> {
  const server = spawn(process.execPath, ["dist/cli.js", "playground", "--port", "0", "--json"]);
  try {
    const { url } = JSON.parse((await once(server.stdout, "data"))[0]);
    const { page } = await visit(browser, url, { viewport: { width: 1360, height: 806 } });
    await page.selectOption("#example", "heat-sink");
    await page.click("#run");
    await statusIs(page, /^Done/);
    await picture(page);
    await page.screenshot({ path: "docs/images/playground.png" });
  } finally {
    server.kill();
  }
}

try {
  const only = process.env.IMAGE;
  for (const make of [lShape, solid, torchReport, playground]) if (!only || make.name === only) await make();
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
