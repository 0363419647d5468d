// Bodies of size 1 in X, Y and Z, each the image of a box of parameters, so that integrals over them owe nothing to a mesh.
import { cube, square } from "../random-problems.js";
import { overInterval } from "../rough/quadrature.js";

const AXES = ["X", "Y", "Z"];

/** Of f over a box of parameters. An axis whose ends agree is left out. `cuts` are for each axis. */
export function integral(ranges, f, cuts = [], count = 16) {
  const over = (axis, point) => {
    if (axis === ranges.length) return f(point);
    const [low, high] = ranges[axis];
    if (low === high) return over(axis + 1, [...point, low]);
    let sum = 0;
    overInterval(low, high, cuts[axis] ?? [], count, (s, weight) => {
      sum += weight * over(axis + 1, [...point, s]);
    });
    return sum;
  };
  return over(0, []);
}

/** The unit square or cube, which starts at `offset` in X. Its half below X = offset + ½ is the region `near`. */
function block(dice, dimension, size, offset = 0) {
  const mesh =
    dimension === 2
      ? square(dice, 2, dice.pick(1, 2, 3))
      : cube(dice, [2, dice.pick(1, 2), 1], {
          shape: dice.pick("hexahedron", "tetrahedron"),
          shake: dice.pick(0, 0.2),
        });
  const ranges = AXES.slice(0, dimension).map((_, axis) => (axis === 0 ? [offset, offset + 1] : [0, 1]));
  const sides = ranges.flatMap((ends, axis) =>
    ends.map((end, k) => ({
      where: `abs(${AXES[axis]} - ${end}) < 1e-9`,
      normal: ranges.map((_, own) => (own === axis ? 2 * k - 1 : 0)),
      ranges: ranges.with(axis, [end, end]),
    })),
  );
  const vertices = mesh.vertices.map((vertex) => vertex.map((own, axis) => size * (own + (axis ? 0 : offset))));
  return {
    domain: { vertices, cells: mesh.cells },
    ranges,
    sides,
    near: { where: `X < ${offset + 0.5}`, ranges: ranges.with(0, [offset, offset + 0.5]) },
    place: (point) => point,
    density: () => 1,
    reach: () => ranges.map(() => 1),
    // Inside, on a side, on an edge or at a corner.
    sensor: ranges.map(([low, high]) => dice.pick(low, high, dice.between(low, high), dice.between(low, high))),
  };
}

/** A disc or a ring, or the half of one that turns into a sphere or a shell. */
function round(dice, size, isHalf) {
  const inner = dice.pick(0, 0.4);
  const half = (radius, sign) => [[0, -sign * radius], { arc: [radius, 0] }, [0, sign * radius]];
  const circle = (radius) => ({ circle: [0, 0, radius * size] });
  const angles = isHalf ? [-Math.PI / 2, Math.PI / 2] : [-Math.PI, Math.PI];
  const sides = [1, inner].filter(Boolean).map((radius, k) => ({
    where: `abs(sqrt(X^2 + Y^2) - ${radius}) < 1e-6`,
    normal: ["X", "Y"].map((axis) => `${(1 - 2 * k) / radius}*${axis}`),
    ranges: [[radius, radius], angles],
  }));
  return {
    domain: isHalf
      ? { polygon: [...half(size, 1), ...(inner ? half(inner * size, -1) : [])] }
      : { polygon: circle(1), holes: inner ? [circle(inner)] : [] },
    ranges: [[inner, 1], angles],
    sides,
    place: ([r, angle]) => [r * Math.cos(angle), r * Math.sin(angle)],
    density: ([r]) => r,
    reach: ([r]) => [1, 2 / r],
    sensor: [dice.pick(1, dice.between(0.6, 1)), dice.between(-1.5, 1.5)],
  };
}

/** `density` holds on the sides too. `reach` is how far each parameter must move for the place to move by 1. */
export function randomBody(dice, kind, size) {
  const axisymmetric = kind === "cylinder" || kind === "sphere";
  const body =
    kind === "disc" || kind === "sphere"
      ? round(dice, size, axisymmetric)
      : block(dice, kind === "solid" ? 3 : 2, size, dice.pick(0, 0.5));
  const isAxis = ({ normal, ranges }) => axisymmetric && normal[0] === -1 && ranges[0][0] === 0;
  const dimension = axisymmetric ? 3 : body.ranges.length;
  return {
    ...body,
    axisymmetric,
    sides: body.sides.filter((side) => !isAxis(side)),
    density: (point) => body.density(point) * (axisymmetric ? 2 * Math.PI * body.place(point)[0] : 1),
    /** What an area of the body of size 1 comes to. */
    area: size ** (dimension - 1),
    define: Object.fromEntries(body.ranges.map((_, axis) => [AXES[axis], `${AXES[axis].toLowerCase()}/${size}`])),
  };
}
