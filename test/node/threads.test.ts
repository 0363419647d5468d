import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { startThreads } from "../../src/node/threads.js";
import { fixture } from "../support/problems.js";

test("two threads give the result of one, to the last bit", async () => {
  const problem = fixture("moving-bump", {
    diffusion: "1 + x*t",
    endTime: 0.1,
    method: { certify: true },
    control: { steps: 3, level: "hypot(x-cx, y-cy) < 0.3 ? 4 : 2" },
  });
  const alone = run(problem).finish();
  const pool = await startThreads(2, pathToFileURL("dist/kernel-worker.js"));
  const shared = run(problem, { heap: pool.heap }).finish();
  await pool.close();
  expect(alone.steps[0].cells).toBeGreaterThan(1024);
  expect(shared.steps).toEqual(alone.steps);
  expect(Buffer.from(shared.field.coefficients.buffer).equals(Buffer.from(alone.field.coefficients.buffer))).toBe(true);
});
