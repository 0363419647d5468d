// The package as users get it: from a tarball, from git and as a fresh clone.
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ROOT, start } from "../cli/harness.js";

const home = mkdtempSync(join(tmpdir(), "chronomesh-install-"));
const repository = join(home, "repository");
const PRINTED = { probe: 0.5, steps: 2, cells: 16, oneMeshClass: true, refused: true };
const QUIET = ["--no-audit", "--no-fund", "--prefer-offline"];

async function succeed(cwd: string, program: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await start(cwd, program, args).ended;
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

// A repository of the working tree, so that what is not yet committed is tested too.
beforeAll(async () => {
  const files = await succeed(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0"))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  await succeed(repository, "git", "init", "-q");
  await succeed(repository, "git", "add", "-A");
  await succeed(repository, "git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "All");
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

test("npm start works in a fresh clone beside a second build, and ends with the report's path", async () => {
  const [printed] = await Promise.all([
    succeed(repository, "npm", "start"),
    succeed(repository, "npm", "run", "build"),
  ]);
  expect(printed.trimEnd().split("\n").at(-1)).toBe(join(repository, "out/report.html"));
  expect(readFileSync(join(repository, "out/solution.svg"), "utf8")).toContain("<svg");
  expect(await succeed(repository, "git", "status", "--porcelain")).toBe("");
});

const SOURCES = {
  tarball: async () => join(home, (await succeed(ROOT, "npm", "pack", "--silent", "--pack-destination", home)).trim()),
  git: async () => `git+${pathToFileURL(repository)}`,
};

describe.each(["tarball", "git"] as const)("installed from a %s", (source) => {
  const cwd = join(home, source);
  beforeAll(async () => {
    mkdirSync(cwd);
    writeFileSync(join(cwd, "package.json"), '{"type": "module"}');
    for (const name of ["program.ts", "types.ts"]) copyFileSync(join(ROOT, "fixtures/consumer", name), join(cwd, name));
    await succeed(cwd, "npm", "install", ...QUIET, await SOURCES[source]());
  });

  test("the command runs, also on threads", async () => {
    const command = join(cwd, "node_modules/.bin/chronomesh");
    await succeed(cwd, command, "run", "l-shape", "--out", "out", "--threads", "2");
    expect(JSON.parse(readFileSync(join(cwd, "out/summary.json"), "utf8")).converged).toBe(true);
    await succeed(cwd, command, "init");
    expect(existsSync(new URL(readFileSync(join(cwd, "problem.yaml"), "utf8").match(/file:.*/)?.[0] ?? ""))).toBe(true);
    expect(readFileSync(join(cwd, "node_modules/chronomesh/dist/THIRD-PARTY-NOTICES.txt"), "utf8")).toContain("zod");
  });

  test("a strict program compiles and runs", async () => {
    const strict = ["--strict", "--skipLibCheck", "false", "--module", "nodenext", "--target", "es2022"];
    await succeed(cwd, join(ROOT, "node_modules/.bin/tsc"), ...strict, "program.ts", "types.ts");
    expect(JSON.parse(await succeed(cwd, process.execPath, "program.js"))).toEqual(PRINTED);
  });

  test("a bundled page solves a problem", async () => {
    const { outputFiles, warnings } = await build({
      entryPoints: [join(cwd, "program.ts")],
      bundle: true,
      format: "esm",
      minify: true,
      write: false,
    });
    expect(warnings).toEqual([]);
    writeFileSync(
      join(cwd, "page.html"),
      `<meta charset="utf-8"><script type="module">${outputFiles[0].text}</script>`,
    );
    const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
    try {
      const page = await browser.newPage();
      const printed = new Promise<string>((resolve, reject) => {
        page.on("console", (message) => resolve(message.text())).on("pageerror", reject);
      });
      const [text] = await Promise.all([printed, page.goto(pathToFileURL(join(cwd, "page.html")).href)]);
      expect(JSON.parse(text)).toEqual(PRINTED);
    } finally {
      await browser.close();
    }
  });
});
