import { describe, expect, test } from "vitest";
import { run } from "../../src/api.js";

const DISC = { polygon: { circle: [0, 0, 1] } };

describe.each([
  ["disc", DISC],
  ["ring", { ...DISC, holes: [{ circle: [0, 0, 0.5] }] }],
])("on a %s of twelve roots", (_, domain) => {
  test.each([1, 2, 3, 4, 5, 6])(
    "the error at degree %d has that order",
    (degree) => {
      // The boundary data are those of the true circles, so a boundary that missed them would show.
      const [exact, boundary] = ["(1 - x^2 - y^2)*(x^2 + y^2 - 0.25)*sin(x + 2*y)", [{ on: "all", dirichlet: 0 }]];
      const [coarse, fine] = (degree < 4 ? [3, 4] : [2, 3]).map(
        (level) =>
          run({ domain, exact, boundary, method: { degree, certify: false }, control: { level } }).finish()
            .error as number,
      );
      expect(Math.abs(Math.log2(coarse / fine) - degree)).toBeLessThan(0.25);
    },
    30_000,
  );
});
