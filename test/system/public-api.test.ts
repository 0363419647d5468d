import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import packageJson from "../../package.json" with { type: "json" };
import { ROOT } from "../cli/harness.js";

/** Without comments and private members, which promise nothing. */
const statementsOf = (file: string): string[] =>
  readFileSync(file, "utf8")
    .replace(/^ *\/\*[\s\S]*?\*\/\n|^ +(private (?!constructor)|#private).*\n/gm, "")
    .trim()
    .split(/\n(?=\w)/);

function exportsOf(file: string): string[] {
  return statementsOf(file).flatMap((statement) => {
    const [, type = "", list] = statement.match(/^export (type )?\{(.+)\}/) ?? [];
    return list?.split(",").map((name) => `//   ${type}${name.trim()}`) ?? [];
  });
}

// The build ships only the declarations that the entry points reach. Which file holds one is no part of the promise.
test("the public API is as promised (npm run api records a change that is meant)", async () => {
  const entries = Object.entries(packageJson.exports).flatMap(([path, target]) => {
    if (typeof target === "string") return [];
    return [`// ${path.replace(".", "chronomesh")} exports`, ...exportsOf(join(ROOT, target.types)).sort()].join("\n");
  });
  const declarations = readdirSync(join(ROOT, "dist/types"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".d.ts"))
    .flatMap((name) => statementsOf(join(ROOT, "dist/types", name)))
    .filter((statement) => !/^(import|export) (type )?\{/.test(statement))
    .map((statement) => statement.replace(/^(export )?(declare )?/, ""));
  await expect(`${[...entries, ...declarations.sort()].join("\n\n")}\n`).toMatchFileSnapshot(
    "../../fixtures/public-api.txt",
  );
});
