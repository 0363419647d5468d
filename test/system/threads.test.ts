import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { startThreads } from "../../src/node/threads.js";
import { fixture } from "../support/problems.js";

const COOLED = {
  source: "x*t",
  exact: undefined,
  boundary: [{ on: "all", robin: { coefficient: 0.1, ambient: "t" } }],
};

test.each([
  ["a varying tensor", { diffusion: "1 + x*t" }],
  ["a weakly cooled body", COOLED],
])("two threads give the result of one, to the last bit, for %s", async (_, data) => {
  const problem = fixture("moving-bump", {
    ...data,
    endTime: 0.1,
    method: { certify: true },
    control: { steps: 3, level: "hypot(x-cx, y-cy) < 0.3 ? 4 : 2" },
  });
  await expectSameBits(problem, 2);
});

test.each(["hexahedron", "tetrahedron"])("and on a solid, for a %s", (shape) =>
  expectSameBits(
    {
      domain: { box: [0, 0, 0, 1, 1, 1], divisions: shape === "hexahedron" ? 7 : 4, shape },
      exact: "sin(x + t)*exp(y*z)",
      endTime: 0.1,
      method: { certify: true, degree: shape === "hexahedron" ? 2 : 1 },
      control: { steps: 2, level: "x < 4*t" },
    },
    3,
  ),
);

async function expectSameBits(problem, dimension) {
  const alone = run(problem).finish();
  const pool = await startThreads(2, dimension, pathToFileURL("dist/kernel-worker.js"));
  const shared = run(problem, { heap: pool.heap }).finish();
  await pool.close();
  expect(alone.steps.at(-1).cells).toBeGreaterThan(1024);
  expect(shared.steps).toEqual(alone.steps);
  expect(Buffer.from(shared.field.coefficients.buffer).equals(Buffer.from(alone.field.coefficients.buffer))).toBe(true);
}
