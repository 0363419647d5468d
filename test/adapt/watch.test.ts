import fc from "fast-check";
import { expect, test } from "vitest";
import { extremesOf } from "../../src/adapt/extremes.js";
import { PointReader } from "../../src/adapt/point-reader.js";
import { Watcher } from "../../src/adapt/watch.js";
import { Heap } from "../../src/base/heap.js";
import { Field, run } from "../../src/index.js";
import { Mesh, Roots } from "../../src/mesh/index.js";
import { TimeElement } from "../../src/space/time-element.js";
import { FieldSlab } from "../../src/space/time-slab.js";
import { finish, unitSquare } from "../support/runs.js";

// A quad that is no parallelogram, and a triangle.
// biome-ignore format: points read best in a row
const roots = Roots.fromCells([[0, 0], [1, 0], [1, 1], [0, 1.3], [2, 0.5]], [[0, 1, 2, 3], [1, 4, 2]]);
const heap = new Heap();
const mesh = Mesh.uniform(roots, 1);

test.each([
  [0.31, 0.43],
  [1.37, 0.52],
])("finds a peak inside a cell, at (%f, %f)", (x0, y0) => {
  const field = Field.project(mesh, 2, (x, y) => 7 - (x - x0) ** 2 - 3 * (y - y0) ** 2 + (x - x0) * (y - y0));
  const { maximum } = extremesOf(heap, field, 3);
  expect(maximum.value).toBeCloseTo(7, 7);
  expect(Math.hypot(maximum.at[0] - x0, maximum.at[1] - y0)).toBeLessThan(1e-3);
  expect(maximum.t).toBe(3);
});

test("finds a level ridge that runs across cells", () => {
  const { minimum } = extremesOf(
    heap,
    Field.project(mesh, 2, (x, y) => (x + 0.7 * y - 0.83) ** 2),
    0,
  );
  expect(minimum.value).toBeCloseTo(0, 5);
});

test("on any polynomials the extremes are values of the field, and no point lies beyond them", () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const holds = (degree: number, seed: number, points: [number, number][]): void => {
    const field = Field.project(mesh, degree, (x, y) => Math.sin(seed * x + 9 * y) + Math.cos(seed * x * y));
    const { minimum, maximum } = extremesOf(heap, field, 0);
    const slack = 2e-3 * (maximum.value - minimum.value);
    for (const { value, at } of [minimum, maximum]) {
      // On an edge, the value is that of one of the cells there.
      const around = Array.from({ length: 64 }, (_, k) => [at[0] + 1e-9 * Math.cos(k), at[1] + 1e-9 * Math.sin(k)]);
      const gaps = around.filter(([x, y]) => mesh.locate(x, y)).map(([x, y]) => Math.abs(field.at(x, y) - value));
      expect(Math.min(...gaps)).toBeLessThan(1e-5);
    }
    const values = points.flatMap(([s, t]) =>
      Array.from(mesh.shape, (shape, cell) => field.valueIn(cell, shape === 0 ? s * (1 - t) : s, t)),
    );
    expect(Math.max(...values)).toBeLessThan(maximum.value + slack);
    expect(Math.min(...values)).toBeGreaterThan(minimum.value - slack);
  };
  const points = fc.array(fc.tuple(share, share), { minLength: 20, maxLength: 20 });
  const property = fc.property(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 30 }), points, holds);
  fc.assert(property, { seed: 11, numRuns: 18 });
});

test("points are read as Field.at reads them, while the mesh changes", () => {
  const reader = new PointReader([
    [0.3, 0.7],
    [1.5, 0.5],
    [3, 3],
  ]);
  const finer = mesh.adaptTo(({ x, level }) => level < (x > 1 ? 3 : 1)).mesh;
  for (const field of [mesh, finer, finer, mesh].map((on, k) => Field.project(on, 3, (x, y) => Math.sin(k + x * y)))) {
    expect(reader.read(field)).toEqual([field.at(0.3, 0.7), field.at(1.5, 0.5), Number.NaN]);
  }
});

// Linear in time between its kinks and quadratic in space, so the scheme is exact.
const PULSE = {
  domain: unitSquare(1),
  exact: "(t < 0.5 ? 1 + 4*t : 6 - 6*t) * (2 - (x - 0.3)^2 - (y - 0.6)^2)",
  breakpoints: [0.5],
  endTime: 0.75,
  control: { steps: 6 },
  output: { probes: [[0.5, 0.5]], times: [0, 0.25, 0.75] },
};

test("the summary covers the whole run, time 0 too", () => {
  const { minimum, maximum, probePeaks, probesAtTimes, watchedFrom } = finish(PULSE);
  const near = (value: number) => expect.closeTo(value, 4);
  expect(maximum).toEqual({ value: near(6), at: [expect.closeTo(0.3, 3), expect.closeTo(0.6, 3)], t: 0.5 });
  expect(minimum).toEqual({ value: near(2 - 0.49 - 0.36), at: [1, 0], t: 0 });
  expect(probePeaks).toEqual([{ minimum: near(1.95), minimumTime: 0, maximum: near(5.85), maximumTime: 0.5 }]);
  expect(probesAtTimes).toEqual([0, 0.25, 0.75].map((t, k) => ({ t, values: [near(1.95 * [1, 2, 1.5][k])] })));
  expect(watchedFrom).toBe(0);
});

test("a result so far does not change as the run goes on", () => {
  const steps = run(PULSE);
  const early = Array.from(steps, () => steps.result())[0];
  expect(early?.probesAtTimes.map(({ t }) => t)).toEqual([0]);
  expect(early?.maximum.t).toBe(0.125);
});

test("a run that starts over forgets the void steps", () => {
  const steps = run(PULSE);
  for (const { index } of steps) if (index === 4) break;
  // A driver that starts from the beginning, under a state that has seen the peak.
  const again = run(PULSE);
  again.state = steps.state;
  const [first] = again;
  expect(again.result()).toMatchObject({ maximum: { t: first.t }, probesAtTimes: [{ t: 0 }] });
});

test("a reading and a peak within a step come from its polynomial", () => {
  const { output } = run({ ...PULSE, output: { ...PULSE.output, times: [0.25] } }).problem;
  const [watcher, element] = [new Watcher(heap, output), TimeElement.of(2)];
  const u = (t) => 10 + t * (0.9 - t) * (3 + t);
  const fields = element.nodes.map((t) => Field.project(mesh, 1, () => u(t)));
  const { readings, peaks, maximum } = watcher.advance(
    watcher.begin(fields[0], 0),
    new FieldSlab(element, 0, 1, fields),
  );
  expect(readings).toEqual([{ t: 0.25, values: [expect.closeTo(u(0.25), 10)] }]);
  const turn = (-4.2 + Math.sqrt(4.2 ** 2 + 12 * 2.7)) / 6;
  expect(peaks[0]).toMatchObject({ maximum: expect.closeTo(u(turn), 9), maximumTime: expect.closeTo(turn, 5) });
  expect(maximum.value).toBeCloseTo(u(turn), 9);
});

test("a steady run has its solution's extremes, not those of the guess that it starts from", () => {
  const { minimum, maximum } = finish({ domain: unitSquare(1), exact: "5 + x + y", control: { maxError: "1%" } });
  expect([minimum, maximum]).toEqual([
    { value: expect.closeTo(5, 8), at: [0, 0], t: 0 },
    { value: expect.closeTo(7, 8), at: [1, 1], t: 0 },
  ]);
});
