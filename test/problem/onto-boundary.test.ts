import { expect, test } from "vitest";
import { problemWith, refusalOf } from "./harness.js";

const PLATE = { polygon: { circle: [0, 0, 0.105] }, holes: [{ circle: [0.05, 0, 0.0002] }] };

test("probes that are typed to four digits land on the circle, without a warning", () => {
  const typed = Array.from({ length: 80 }, (_, k) =>
    [Math.cos(k), Math.sin(k)].map((own) => (0.105 * own).toPrecision(4)),
  );
  const { output, domain, warnings } = problemWith({ domain: PLATE, output: { probes: typed } });
  const outside = [...typed.keys()].filter((k) => Math.hypot(...typed[k].map(Number)) > 0.105);
  expect(outside.length).toBeGreaterThan(20);
  for (const [k, [x, y]] of output.probes.entries()) {
    const shrink = outside.includes(k) ? 0.105 / Math.hypot(...typed[k].map(Number)) : 1;
    expect([x, y]).toEqual(typed[k].map((own) => expect.closeTo(shrink * Number(own), 13)));
    expect(domain.roots.find([x, y])).toBeDefined();
  }
  expect(warnings).toEqual([]);
});

test.each([
  ["beyond the rim", [0, 0.1053]],
  ["well within a hole that is smaller than the rounding of the plate", [0.0501, 0]],
])("a probe %s is refused", (_, probe) => {
  expect(refusalOf(() => problemWith({ domain: PLATE, output: { probes: [probe] } })).message).toMatch(/lies outside/);
});
