import { expect, test } from "vitest";
import { defineProblem } from "../../src/problem/index.js";

test("a box has six named sides", () => {
  const { domain } = defineProblem({ domain: { box: [0, 0, 0, 1, 2, 3] }, source: (x, y, z, t) => x + y + z + t });
  expect([...domain.boundaries].map(([name, { length }]) => `${name} ${length}`)).toEqual([
    "left 6",
    "right 6",
    "front 3",
    "back 3",
    "bottom 2",
    "top 2",
  ]);
});
