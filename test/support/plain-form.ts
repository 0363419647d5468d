// B(z, v) in any dimension, point by point from two fields' values.
import { line, total } from "./plain.js";

const dot = (a, b) => total(a.map((x, axis) => x * b[axis]));
const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

/** Gauss points on the unit cube, or collapsed onto the simplex. */
function rule(dimension, n, isSimplex) {
  if (dimension === 0) return [{ point: [], weight: 1 }];
  return line(n).flatMap(([s, own]) =>
    rule(dimension - 1, n, isSimplex).map(({ point, weight }) => {
      const scale = isSimplex ? 1 - s : 1;
      return { point: [...point.map((x) => scale * x), s], weight: weight * own * scale ** (dimension - 1) };
    }),
  );
}

/**
 * With n points along each axis. `a` gives the rows of the tensor and `reaction` its value, from a place and a cell. Each face has a
 * `sigma` and its left cell's `share`, and `cooling` gives k at a place of the boundary.
 */
export function plainForm(z, v, { n, a, reaction, cooling, s, sigma, share }) {
  const { mesh } = z;
  const { dimension, faces, topology } = mesh;
  const read = (cell, point) => {
    const place = mesh.place(cell, point);
    const [u, w] = [z, v].map((field) => {
      const gradient = field.gradientIn(cell, ...point);
      return { value: field.valueIn(cell, ...point), gradient, flux: a(place, cell).map((row) => dot(row, gradient)) };
    });
    return { place, u, w };
  };
  const terms = [];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (const { point, weight } of rule(dimension, n, mesh.referenceCell(cell).isSimplex)) {
      const { place, u, w } = read(cell, point);
      const density = weight * mesh.mapping.of(cell).determinant(point);
      terms.push(density * (dot(u.flux, w.gradient) + reaction(place, cell) * u.value * w.value));
    }
  }
  for (let face = 0; face < faces.count; face++) {
    const [left, right] = [faces.left[face], faces.right[face]].map((side) => topology.cellOfSide(side));
    const [shape, map] = [mesh.referenceCell(left), mesh.mapping.of(left)];
    const onto = shape.faceMaps[topology.faceOfSide(faces.left[face])];
    for (const { point: onFace, weight } of rule(dimension - 1, n, shape.isSimplex)) {
      const point = onto.apply(onFace);
      const [first, second] = onto.columns.map((column) =>
        point.map((_, axis) => total(column.map((step, along) => step * map.derivative(axis, along, point)))),
      );
      const outward = second ? cross(first, second) : [first[1], -first[0]];
      const own = read(left, point);
      const other = right < 0 ? undefined : read(right, mesh.mapping.of(right).invert(own.place, shape.centre));
      const [u, w] = ["u", "w"].map((name) => ({
        jump: own[name].value - (other?.[name].value ?? 0),
        mean:
          share[face] * dot(own[name].flux, outward) + (other ? (1 - share[face]) * dot(other[name].flux, outward) : 0),
      }));
      const penalty = (sigma[face] + (other ? 0 : cooling(own.place))) * Math.hypot(...outward);
      terms.push(weight * (penalty * u.jump * w.jump - u.mean * w.jump + s * w.mean * u.jump));
    }
  }
  return { value: total(terms), size: total(terms.map(Math.abs)) };
}
