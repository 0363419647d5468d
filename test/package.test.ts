import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const read = (path: string) => JSON.parse(readFileSync(path, "utf8"));

/** For the ranges that `engines` fields use: `^` and `>=`, joined by `||`. A version is major · 1000 + minor. */
function allows(range: string, version: number): boolean {
  return range.split("||").some((part) => {
    const [, sign, major, minor = "0"] = /^\s*(\^|>=)\s*v?(\d+)(?:\.(\d+))?/.exec(part) ?? expect.unreachable(range);
    return version >= 1000 * Number(major) + Number(minor) && (sign === ">=" || version < 1000 * (Number(major) + 1));
  });
}

test("every dependency runs on every Node that engines promises", () => {
  const ours = read("package.json").engines.node;
  const versions = Array.from({ length: 12 * 30 }, (_, k) => 1000 * (18 + Math.floor(k / 30)) + (k % 30));
  const promised = versions.filter((version) => allows(ours, version));
  const packages = Object.entries<{ engines?: { node?: string } }>(read("package-lock.json").packages);
  const fails = (range = ">=0"): boolean => promised.some((version) => !allows(range, version));
  expect(promised).toContain(20_019);
  expect(packages.filter(([, { engines }]) => fails(engines?.node)).map(([name]) => name)).toEqual([]);
});
