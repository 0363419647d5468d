// The picture of a solid, in a report and in the playground.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { strFromU8 } from "fflate";
import { expect, test } from "vitest";
import { SOLID_BINARY } from "../../src/base/solid-kernels.generated.js";
import { chronomesh, ROOT, scratch } from "../cli/harness.js";
import { solidFile } from "../formats/gmsh-solids.js";
import { MARKUP } from "../support/steps.js";
import { overflow, PHONE, part, picture } from "./browser.js";
import { attach, BOX, download, home, open, shows, solve, write } from "./playground.js";

const CUBE = {
  domain: { box: [0, 0, 0, 1, 1, 1], divisions: 2 },
  regions: { [MARKUP]: { where: "z < 0.5" } },
  exact: "t * (x + 2*y + 4*z)",
  endTime: 1,
  method: { degree: 1, solverTolerance: 1e-12 },
  control: { steps: 2, level: "x < t - 0.4 ? 1 : 0" },
};

async function reportOf(context, options?) {
  const folder = scratch(context, { "problem.json": CUBE });
  expect((await chronomesh(folder, "run", "problem.json", "--out", "out")).status).toBe(0);
  expect(readFileSync(join(folder, "out/solution.svg"), "utf8")).toMatch(/cells; cut at [xyz] = 0.5/);
  return open(context, pathToFileURL(join(folder, "out/report.html")).href, options);
}

/** x, y, z and u, a little off the middle of the picture. */
async function readOut(page) {
  await picture(page);
  const { width, height } = await part(page, "canvas").boundingBox();
  await part(page, "canvas").hover({ position: { x: width / 2 + 9, y: height / 2 + 7 } });
  const [, ...numbers] = /^u\((.*), (.*), (.*)\) = (\S*)/.exec(await part(page, "readout").textContent());
  return numbers.map(Number);
}

async function drag(page, dx: number, dy: number) {
  const { x, y, width, height } = await part(page, "canvas").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + dx, y + height / 2 + dy);
  await page.mouse.up();
}

test("a body turns, its plane moves, and the read-out is the solution there, without WebGL", async (context) => {
  const page = await reportOf(context, { viewport: { width: 700, height: 900 } });
  const seen = [await picture(page)];
  const changes = async (act: Promise<unknown>) => seen.push(await act.then(() => picture(page)));
  const reads = async (t: number, axis: number, offset: number) => {
    const [x, y, z, u] = await readOut(page);
    expect([x, y, z][axis]).toBeCloseTo(offset, 3);
    expect(u).toBeCloseTo(t * (x + 2 * y + 4 * z), 1);
  };
  await reads(1, 0, 0.5);
  await changes(drag(page, -30, 10));
  await changes(part(page, "canvas").press("ArrowUp"));
  await part(page, "canvas").press("0");
  expect((await picture(page)) === seen[0]).toBe(true);
  await changes(part(page, "plane").selectOption("z"));
  await changes(part(page, "canvas").press("PageUp"));
  expect(await part(page, "offset").textContent()).toBe("z = 0.52");
  await changes(part(page, "slider").press("ArrowLeft"));
  await changes(part(page, "canvas").press("+"));
  await reads(0.5, 2, 0.52);
  await part(page, "slider").press("End");
  await changes(part(page, "mesh").check());
  for (const quantity of ["flux", "level", "change"]) await changes(part(page, "quantity").selectOption(quantity));
  await changes(part(page, "flip").click());
  await changes(part(page, "plane").selectOption("facing"));
  await changes(part(page, "finest").click());
  await changes(part(page, "plane").selectOption("none"));
  expect(new Set(seen).size).toBe(seen.length);
  await part(page, "whole").click();
  await part(page, "plane").selectOption("y");
  await picture(page);
  expect(await page.locator(".marks .boundary").allTextContents()).toEqual(expect.arrayContaining(["top", "right"]));
  expect(await page.locator(".marks .region").textContent()).toContain("</script>");
  expect(await page.evaluate(() => ["hacked" in window, document.images.length])).toEqual([false, 0]);
  await part(page, "knife").click();
  await drag(page, -40, 0);
  await shows(page, ".cut .chart", /from A \(\S+, 0.5, \S+\) to B \(\S+, 0.5, \S+\)/);
});

test("on a phone one finger turns it, and two zoom", async (context) => {
  const page = await reportOf(context, PHONE);
  const before = await picture(page);
  expect(await overflow(page)).toBeLessThanOrEqual(0);
  await part(page, "canvas").scrollIntoViewIfNeeded();
  const { x, y, width, height } = await part(page, "canvas").boundingBox();
  const session = await page.context().newCDPSession(page);
  const swipe = async (...stages: number[][]) => {
    for (const [i, offsets] of [...stages, []].entries()) {
      const touchPoints = offsets.map((dx, id) => ({ id, x: x + width / 2 + dx, y: y + height / 2 }));
      const type = i === 0 ? "touchStart" : i < stages.length ? "touchMove" : "touchEnd";
      await session.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
  };
  await swipe([0], [25], [50]);
  await expect.poll(async () => (await picture(page)) === before).toBe(false);
  await swipe([-30, 30], [-45, 45], [-60, 60]);
  await shows(page, ".ruler", "zoom 2");
});

test("the playground fetches the code for solids for the first of them, and solves a Gmsh volume", async (context) => {
  const page = await open(context, "about:blank");
  const fetched = new Set<string>();
  page.context().on("request", (request) => request.url().endsWith(".js") && fetched.add(request.url()));
  // A stretch of the kernels, a word of the viewer's, and one of the code that packs frames.
  const signs = [SOLID_BINARY.slice(5000, 5200), "facing me", "sampled at vertices"];
  const loaded = () => {
    const texts = [...fetched].map((url) =>
      readFileSync(join(ROOT, "dist/playground", url.slice(home.length)), "utf8"),
    );
    return signs.map((sign) => texts.some((text) => text.includes(sign)));
  };
  const solvePlane = async () => {
    await write(page, `${BOX}source: 1\ncontrol: { level: "1" }`);
    await solve(page);
    await picture(page);
    expect(await part(page, "slicer").isVisible()).toBe(false);
  };
  await page.goto(home);
  await solvePlane();
  expect(strFromU8((await download(page)).files["report.html"])).not.toContain("facing me");
  expect(loaded()).toEqual([false, false, false]);

  await write(page, 'domain: { gmsh: pipe.msh }\nexact: z\ncontrol: { level: "0" }');
  await attach(page, { "pipe.msh": solidFile("pipe-41") });
  await shows(page, "#about", "bore");
  await solve(page);
  expect(loaded()).toEqual([true, true, true]);
  const [, , z, u] = await readOut(page);
  expect(u).toBeCloseTo(z, 2);
  const { files } = await download(page);
  expect(Object.keys(files)).toEqual(expect.arrayContaining(["pipe.msh", "solution-0000.vtu"]));
  expect(strFromU8(files["report.html"])).toContain("facing me");
  await solvePlane();
});
