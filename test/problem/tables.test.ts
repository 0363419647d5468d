import fc from "fast-check";
import { expect, test } from "vitest";
import { problemWith, refusalOf, sample } from "./harness.js";

// biome-ignore format: a table
const POINTS = [[1, 10], [3, 30], [3, 0], [5, 4]];
const sourceOf = (table: object, source = "f(x)", more = {}) =>
  problemWith({ tables: { f: table }, source, control: { steps: 1 }, ...more }).materials[0].source;

test.each([
  [{}, [10, 10, 20, 0, 2, 4, 4, 4]],
  [{ interpolation: "Step" }, [10, 10, 10, 0, 0, 4, 4, 4]],
  [{ periodic: true }, [2, 10, 20, 0, 2, 10, 20, 2]],
  [{ periodic: 6 }, [7, 10, 20, 0, 2, 4, 7, 20]],
])("a table with %j, in space and in time", (options, expected) => {
  const at = [0, 1, 2, 3, 4, 5, 6, 8];
  expect(sample(sourceOf({ points: POINTS, ...options }), at, at, 0)).toEqual(expected);
  const inTime = sourceOf({ points: POINTS, ...options }, "f(t)");
  expect(at.map((t) => inTime.at([0, 0], t))).toEqual(expected);
});

test("a year of hourly values is the same in batches as between its points", () => {
  const points = Array.from({ length: 8760 }, (_, hour) => [3600 * hour, Math.sin(hour * hour)]);
  const source = sourceOf({ points }, "f(x + t) + 0*y");
  const agrees = (hours: number[]): void => {
    const x = hours.map((hour) => 3600 * hour - 7);
    for (const [i, value] of sample(source, x, x, 7).entries()) {
      const k = Math.floor(hours[i]);
      expect(value).toBeCloseTo(points[k][1] + (hours[i] - k) * (points[k + 1][1] - points[k][1]), 9);
      expect(value).toBe(source.at([x[i], 0], 7));
    }
  };
  const hours = fc.integer({ min: 0, max: 875_899 }).map((n) => n / 100);
  fc.assert(fc.property(fc.array(hours, { maxLength: 300, size: "max" }), agrees), { seed: 1, numRuns: 10 });
});

test("points may use definitions, definitions may call tables, and exact is differentiated", () => {
  const { materials } = problemWith({
    define: { hour: 0.5, g: "f(t)" },
    tables: { f: { points: [0, 1].map((n) => [`${n}*hour`, `${n}*3`]) } },
    exact: "g * x^2",
  });
  expect([0.25, 0.75].map((t) => materials[0].source.at([2, 0], t))).toEqual([6 * 4 - 2 * 1.5, -6]);
});

// biome-ignore format: a table
test.each([
  [{ points: [[0, 1], [2, 1], [1, 1]] }, "f(t)", "tables.f.points[2]: 1 comes after 2"],
  [{ points: [] }, "f(t)", 'needs "points"'],
  [{ points: [[0, "f(0)"]] }, "f(t)", "must be a constant"],
  [{ points: POINTS, periodic: 3 }, "f(t)", "shorter than the table"],
  [{ points: POINTS, columns: [1, 2] }, "f(t)", 'goes with "file"'],
  [{ file: "a.csv" }, "f(t)", "readTable"],
  [{ points: POINTS }, "2*f", "f is a table; write f(t)"],
  [{ points: POINTS }, "f(x, t)", "1 argument"],
])("refuses the table %j in %s", (table, source, cause) => {
  expect(refusalOf(() => sourceOf(table, source)).message).toContain(cause);
});

test.each([
  [POINTS, "f(4*t)", 0],
  [POINTS, "f(t/2)", 1],
  [Array.from({ length: 24 }, (_, hour) => [hour, hour % 2]), "f(24*t)", 0],
  [Array.from({ length: 24 }, (_, hour) => [hour, hour % 2]), "f(86400*t)", 1],
])("a table that the run misses or overruns by far gets a warning: case %#", (points, source, count) => {
  expect(problemWith({ tables: { f: { points } }, source }).warnings).toHaveLength(count);
});
