// The norms of χ (s − U) under a strong reaction, against a quadrature over each layer in physical coordinates.

import { expect, test, vi } from "vitest";
import { cube, Dice } from "../../benchmarks/random-problems.js";
import { Monomials, SolidMap } from "../../benchmarks/rough/solid-polynomial.js";
import { cross, dot, minus, overBlock } from "../../benchmarks/rough/solid-quadrature.js";
import { Fading } from "../../src/bound/potential/fading.js";
import { run } from "../../src/index.js";

const REACTION = 1e4;

test.each(["hexahedron", "tetrahedron"])("the faded potential has the norms that the bound takes, on a %s", (shape) => {
  const { add } = Fading.prototype;
  const found = {};
  const spy = vi.spyOn(Fading.prototype, "add").mockImplementation(function (weight, z, taken) {
    add.call(this, weight, z, taken);
    const { discretisation } = this;
    Object.assign(found, {
      fading: this,
      z: discretisation.field(z, true),
      thinness: [...discretisation.space.thinness],
    });
  });
  const { vertices, cells } = cube(new Dice(1), [2, 1, 1], { shape, shake: 0 });
  const { guaranteed, error } = run({
    domain: { vertices: vertices.map(([x, y, z]) => [x + 0.3 * y, y - 0.2 * z, z]), cells },
    reaction: REACTION,
    exact: "sin(3*x + y)*exp(z)",
    boundary: [{ on: "all", dirichlet: "sin(3*x + y)*exp(z)" }],
    method: { degree: 2, certify: true },
    control: { level: 0 },
  }).finish();
  spy.mockRestore();
  expect(guaranteed).toBeGreaterThan(error);
  const { fading, z, thinness } = found;
  for (const cell of [0, cells.length - 1]) {
    const map = new SolidMap(z.mesh.corners(cell));
    const [own, centre] = [
      new Monomials(2, (point) => z.valueIn(cell, ...point)),
      map.point(z.mesh.referenceCell(cell).centre),
    ];
    // Layers come in two thicknesses for each halving.
    const share = 2 ** (Math.round(2 * Math.log2((Math.sqrt(3 / REACTION) * thinness[cell]) / 3)) / 2);
    let [values, gradients] = [0, 0];
    for (const [a, b, c, d = c] of map.faces) {
      const normal = cross(minus(b, a), minus(c, a));
      const rise = normal.map((part) => part / (share * dot(normal, minus(a, centre))));
      const inner = [a, b, d, c].map((corner) => corner.map((part, axis) => part + share * (centre[axis] - part)));
      overBlock([a, b, d, c, ...inner], {}, 7, (X, Y, Z, weight) => {
        const [chi, { value, slopes }] = [1 + dot(rise, minus([X, Y, Z], a)), own.read(map.invert(X, Y, Z))];
        const gradient = rise.map(
          (part, axis) =>
            part * value +
            chi *
              dot(
                slopes,
                map.rows.map((row) => row[axis]),
              ),
        );
        values += weight * REACTION * (chi * value) ** 2;
        gradients += weight * dot(gradient, gradient);
      });
    }
    expect([fading.values[cell] / values, fading.gradients[cell] / gradients]).toEqual(
      [1, 1].map((one) => expect.closeTo(one, 5)),
    );
  }
});
