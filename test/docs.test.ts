import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { parseProblem, readGmsh, run } from "../src/index.js";

const pages = ["README.md", ...readdirSync("docs").flatMap((file) => (file.endsWith(".md") ? `docs/${file}` : []))];
const blocksOf = (page) =>
  Array.from(readFileSync(page, "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms), ([, language, text]) => ({
    language,
    text,
  }));
const examples = (...languages) =>
  pages.flatMap((page) =>
    blocksOf(page).flatMap(({ language, text }, i) =>
      languages.includes(language) ? { name: `${page}, block ${i + 1}`, text } : [],
    ),
  );
const node = (args, options) => execFileSync(process.execPath, args, { encoding: "utf8", stdio: "pipe", ...options });

const folder = mkdtempSync(join(tmpdir(), "chronomesh-docs-"));
afterAll(() => rmSync(folder, { recursive: true }));

test.each(examples("js"))("the program of $name runs", ({ text }) => {
  const printed = node(["--input-type=module", "--eval", text]);
  expect(printed).toMatch(/\d/);
  expect(printed).not.toMatch(/NaN|undefined|null/);
});

// The studies' examples run in test/system, and the tutorial's below.
const problems = examples("yaml", "json").filter(
  ({ name, text }) => !/studies|tutorial/.test(name) && !text.includes('"failure"'),
);

test.each(problems)("the problem of $name is solved", async ({ text }) => {
  const given = await parseProblem(
    /^\W*domain/m.test(text) ? text : text.replace("{", '{"domain": {"rectangle": [0, 0, 1, 1]}, "endTime": 1,'),
  );

  const domain = given.domain.gmsh ? readGmsh(readFileSync("fixtures/gmsh/wall-41.msh")) : given.domain;
  expect(run({ ...given, domain }).finish().converged).toBe(true);
});

test.each(["docs/tutorial.md", "docs/command.md"])("the commands of %s work as typed", (page) => {
  const printed = blocksOf(page).flatMap(({ language, text }) => {
    if (language === "yaml") writeFileSync(join(folder, "bracket.yaml"), text);
    const lines = language === "sh" ? text.trim().split("\n") : [];
    return lines.map((line) => node([resolve("dist/cli.js"), ...line.split(" ").slice(1)], { cwd: folder }));
  });
  expect(printed.at(-1)).toMatch(page.includes("tutorial") ? /wall\s+-1,?000\b/ : /36\.[56]/);
});

test("every link leads to a file and a heading", () => {
  const anchors = (page) =>
    Array.from(readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N} -]/gu, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    Array.from(readFileSync(page, "utf8").matchAll(/\]\(([^)#:]*)(?:#([^)]+))?\)/g)).flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(target) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
