import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { typeErrors } from "../support/type-errors.js";

test("a field that is renamed in the kernels alone fails the type check where the host fills it", () => {
  const cwd = mkdtempSync(join(tmpdir(), "chronomesh-records-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const path of ["src", "build.mjs", "package.json", "tsconfig.json"])
    cpSync(path, join(cwd, path), { recursive: true });
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));
  for (const name of ["faces", "quadrature"]) {
    const kernel = join(cwd, `src/kernels/form/${name}.ts`);
    writeFileSync(kernel, readFileSync(kernel, "utf8").replaceAll("leftShare", "ownShare"));
  }
  execFileSync(process.execPath, ["build.mjs", "--installed", "--kernels"], { cwd, stdio: "pipe" });
  expect(typeErrors(cwd)).toMatchObject([
    { file: "src/scheme/form.ts", message: expect.stringContaining("leftShare") },
  ]);
});
