import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Bend } from "../../src/mesh/bend.js";
import { Mesh } from "../../src/mesh/mesh.js";
import { Polynomial } from "../../src/mesh/polynomial.js";
import { Roots } from "../../src/mesh/roots.js";
import { SHAPES } from "../../src/mesh/shapes.js";

/** The strip between y = b(1 − x²) and the same parabola `thickness` higher, turned by `angle` and moved by `shift`. */
function arch(b: number, thickness: number, shape: "quad" | "triangle", angle = 0, shift = 0) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const placed = (x: number, y: number): [number, number] => [shift + cos * x - sin * y, sin * x + cos * y];
  const flat = Roots.rectangle([-1, 0, 1, thickness], 1, 1, shape);
  const bends = Array.from({ length: flat.count }, (_, root) => {
    const [origin, alongXi, alongEta] = [
      [0, 0],
      [1, 0],
      [0, 1],
    ].map((at) => flat.map(root).coordinate(0, at));
    const x = Polynomial.bilinear(origin, alongXi - origin, alongEta - origin);
    const rise = Polynomial.bilinear(1).plus(x.times(x), -1).times(b);
    return new Bend([rise.times(-sin), rise.times(cos)]);
  });
  const vertices = [0, 2, 4, 6].flatMap((at) => placed(flat.vertices[at], flat.vertices[at + 1]));
  const roots = Roots.fromArrays(vertices, flat.corners).with({ bends });
  return { roots, at: (x: number, height: number) => placed(x, b * (1 - x * x) + height * thickness) };
}

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => min + ((max - min) * k) / 1000);
const arches = fc.tuple(
  between(-0.6, 0.6),
  fc.constantFrom(1, 0.1, 1e-3, 1e-6),
  fc.constantFrom("quad" as const, "triangle" as const),
  between(0, 7),
  fc.constantFrom(0, 100),
);

describe("curved roots", () => {
  it("have a box that holds their bulge, and no more", () => {
    expect(arch(0.5, 1, "quad").roots.boundingBox().slice(0, 3)).toEqual([-1, 0, 1]);
    fc.assert(
      fc.property(arches, (given) => {
        const { roots, at } = arch(...given);
        const rim = Array.from({ length: 2001 }, (_, k) => [at(k / 1000 - 1, 0), at(k / 1000 - 1, 1)]).flat();
        for (const [k, side] of roots.boundingBox().entries()) {
          const sign = k < 2 ? -1 : 1;
          const spare = sign * side - Math.max(...rim.map((point) => sign * point[k % 2]));
          expect(spare).toBeGreaterThan(-1e-13);
          expect(spare).toBeLessThan(1e-6);
        }
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it("hold every point up to the curve, however thin, and none beyond", () => {
    const heights = fc.oneof(fc.constantFrom(0, 1), between(0, 1));
    fc.assert(
      fc.property(arches, between(-1, 1), heights, (given, x, height) => {
        const { roots, at } = arch(...given);
        const mesh = Mesh.uniform(roots, 1);
        const found = mesh.locate(...at(x, height));
        if (!found) throw new Error("not found");
        expect(SHAPES[mesh.shape[found.cell]].excess([found.xi, found.eta])).toBeLessThan(1e-15);
        const image = mesh.point(found.cell, found.xi, found.eta);
        expect(Math.hypot(...image.map((own, axis) => own - at(x, height)[axis]))).toBeLessThan(1e-12);
        for (const beyond of [-1e-4, 1.0001, -3]) expect(mesh.locate(...at(x, beyond))).toBeUndefined();
      }),
      { seed: 2, numRuns: 1500 },
    );
  });

  it("have sides with the length and the curvature of their parabola", () => {
    const side = arch(0.5, 1, "quad").roots.curve(0);
    expect(side.length).toBeCloseTo(Math.SQRT2 + Math.asinh(1), 13);
    expect(side.curvature(0.5)).toBeCloseTo(-1, 13);
  });
});
