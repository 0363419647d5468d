import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { parseProblem, readGmsh, run } from "../src/index.js";

const pages = ["README.md", ...readdirSync("docs").flatMap((file) => (file.endsWith(".md") ? `docs/${file}` : []))];
/** A `text` block shows the output of the block before it. */
const blocksOf = (page: string) =>
  Array.from(readFileSync(page, "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms)).map(([, language, text], i, all) => ({
    name: `${page}, block ${i + 1}`,
    language,
    text,
    shown: all[i + 1]?.[1] === "text" ? all[i + 1][2] : undefined,
  }));
const examples = (...languages: string[]) =>
  pages.flatMap(blocksOf).filter(({ language }) => languages.includes(language));
const node = (args, options) => execFileSync(process.execPath, args, { encoding: "utf8", stdio: "pipe", ...options });

const folder = mkdtempSync(join(tmpdir(), "chronomesh-docs-"));
afterAll(() => rmSync(folder, { recursive: true }));

const NUMBER = /(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)/;

/** Whether a number rounds to the digits that are shown. */
function roundsTo(value: number, shown: string): boolean {
  const [digits, exponent = "0"] = shown.split("e");
  return Math.abs(value - Number(shown)) <= 0.500001 * 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0));
}

/** Words must agree, and numbers to their digits. Spacing is free, and `…` stands for anything. */
function shows(shown: string, printed: string): boolean {
  const tokensOf = (text: string): string[] =>
    text.split(NUMBER).flatMap((piece, i) => (i % 2 ? piece : (piece.match(/…|[^\s…]+/g) ?? [])));
  const actual = tokensOf(printed);
  let places = [0];
  for (const token of tokensOf(shown)) {
    const fits = (at: number): boolean =>
      NUMBER.test(token) ? roundsTo(Number(actual[at]), token) : actual[at] === token;
    if (token === "…") places = [...actual.keys(), actual.length].filter((at) => at >= places[0]);
    else places = places.filter(fits).map((at) => at + 1);
  }
  return places.includes(actual.length);
}

function expectShown({ name, shown }: { name: string; shown: string | undefined }, printed: string): void {
  const message = `${name} prints\n\n${printed}\nbut the text block after it shows\n\n${shown ?? "nothing\n"}\n`;
  expect.soft(shown !== undefined && shows(shown, printed), message).toBe(true);
}

test.each([
  ["u = 0.24", "u =  0.2351\n", true],
  ["u = 0.24", "u = 0.2349", false],
  ["u = 0.24", "u = -0.24", false],
  ["u = 0.24", "v = 0.24", false],
  ["u = 0.24", "u = NaN", false],
  ["u = 0.24", "u = 0.24 1", false],
  ["1.2e-3 0.000", "0.00124 8e-16", true],
  ["1.2e-3", "0.00126", false],
  ["… 3 … 5", "1 2 3 4 5", true],
  ["… 3 … 2 …", "1 2 3 4 5", false],
])("that %j shows %j is %s", (shown, printed, expected) => {
  expect(shows(shown, printed)).toBe(expected);
});

const printedBy = (program: string): string => node(["--input-type=module", "--eval", program]);
const isFront = ({ name }: { name: string }): boolean => name.startsWith("README");

test.each(examples("js").filter((block) => !isFront(block)))("the program of $name prints what is shown", (block) => {
  expectShown(block, printedBy(block.text));
});

test("the README's program finds the centre of a heated square, as its Fourier series has it", () => {
  const odd = Array.from({ length: 50 }, (_, k) => 2 * k + 1);
  const terms = odd.flatMap((m) =>
    odd.map((n) => {
      const rate = Math.PI ** 2 * (m * m + n * n);
      return (16 * (-1) ** ((m + n) / 2 - 1) * (1 - Math.exp(-0.1 * rate))) / (Math.PI ** 2 * m * n * rate);
    }),
  );
  const [program] = examples("js").filter(isFront);
  const printed = printedBy(program.text);
  const [centre, bound] = printed.split(" ").map(Number);
  expect(Math.abs(centre / terms.reduce((sum, term) => sum + term) - 1), printed).toBeLessThan(0.03);
  expect(bound > 0 && bound < 0.005, printed).toBe(true);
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

const cli = resolve("dist/cli.js");

test.each(["docs/tutorial.md", "docs/command.md"])("the commands of %s print what is shown", (page) => {
  expect.hasAssertions();
  for (const block of blocksOf(page)) {
    if (block.language === "yaml") writeFileSync(join(folder, "bracket.yaml"), block.text);
    if (block.language !== "sh") continue;
    const lines = block.text.trim().split("\n");
    expectShown(block, lines.map((line) => node([cli, ...line.split(" ").slice(1)], { cwd: folder })).join(""));
  }
});

test("a failure under --json is the object that is shown", () => {
  const args = [cli, "run", "nafems-t3", "--set", "endTime=-1", "--json"];
  const shown = examples("json").filter(({ text }) => text.includes('"failure"'));
  const { stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(shown.map(({ text }) => JSON.parse(text))).toEqual([JSON.parse(stdout)]);
});

test("every file that the architecture names is there", () => {
  const paths = readFileSync("docs/architecture.md", "utf8").match(/[\w/.-]+\.ts\b/g) ?? [];
  expect(paths).toContain("mesh/shapes.ts");
  expect(paths.filter((path) => !existsSync(path) && !existsSync(join("src", path)))).toEqual([]);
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
