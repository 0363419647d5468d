// The error of a step on a solid against a closed form. σ̌ is a lower bound, as in true-error.js, and
// is the product's own for a constant a on affine cells.
import { Monomials, SolidMap } from "./solid-polynomial.js";
import { minus, overBlock, overColumns, overSheet } from "./solid-quadrature.js";
import { blendAt, nodesOf, overStep, PENALTY } from "./true-error.js";

/** What the trace inequality asks of σ over a, with the margin of `penalty: "auto"`. */
function needOf({ block, faces }, p) {
  let [volume, outline] = [0, 0];
  overBlock(block, {}, 2, (...point) => (volume += point[3]));
  for (const polygon of faces) overBlock(blockOf(polygon), {}, 1, (...point) => (outline += point[3]));
  return (1.25 * (faces.length === 4 ? (p * (p + 2)) / 3 : (p + 1) ** 2) * outline) / volume;
}

const blockOf = (polygon) => [polygon[0], polygon[1], polygon.at(-1), polygon[2]];

/** The cells of Ť in the truth's coordinates, each with U at the nodes. */
function cellsOf(truth, nodes, mesh, commonRefinement) {
  const cornersIn = (on, cell) => on.corners(cell).map(truth.local);
  const holders = nodes.map(({ field }) => commonRefinement(field.mesh, mesh).inFirst);
  return Array.from({ length: mesh.cellCount }, (_, cell) => {
    const corners = cornersIn(mesh, cell);
    const map = new SolidMap(corners);
    const values = nodes.map(({ field }, j) => {
      const holder = new SolidMap(cornersIn(field.mesh, holders[j][cell]));
      return new Monomials(field.degree, (point) =>
        field.valueIn(holders[j][cell], ...holder.invert(...map.point(point))),
      );
    });
    const h = Math.max(...corners.flatMap((own) => corners.map((other) => Math.hypot(...minus(own, other)))));
    return { corners, map, values, h, need: map.isAffine ? needOf(map, nodes[0].field.degree) : 0 };
  });
}

const isColumnar = ({ lines, circles }) => Boolean(lines ?? circles);

/** For each point: X, Y, Z, the weight, and ∇U at each node. */
function sampleCell({ map, values }, cuts, count) {
  const samples = [];
  const visit = (X, Y, Z, weight) => {
    const point = map.invert(X, Y, Z);
    const [a, b, c] = map.rows;
    samples.push(X, Y, Z, weight);
    for (const own of values) {
      const { slopes } = own.read(point);
      for (let k = 0; k < 3; k++) samples.push(slopes[0] * a[k] + slopes[1] * b[k] + slopes[2] * c[k]);
    }
  };
  if (isColumnar(cuts)) overColumns(map.faces, cuts, count, values[0].n, visit);
  else overBlock(map.block, cuts, count + 1, visit);
  return samples;
}

/** One that has a jump, with for each point: X, Y, Z, the weight, and [U] at each node. */
function sampleFace({ polygon, left, right }, cuts, count) {
  const samples = [];
  const visit = (X, Y, Z, weight) => {
    const [own, other] = [left, right].map((cell) => cell?.map.invert(X, Y, Z));
    samples.push(X, Y, Z, weight);
    for (const [j, value] of left.values.entries())
      samples.push(value.read(own).value - (right?.values[j].read(other).value ?? 0));
  };
  if (isColumnar(cuts)) overSheet(polygon, cuts, count + 1, visit);
  else overBlock(blockOf(polygon), cuts, count + 1, visit);
  return samples;
}

/** ∫ |||u − U|||² dt over a step, or |||u − U|||² of a steady problem. `extra` adds points to every rule. */
export function solidErrorSquare(truth, step, commonRefinement, extra = 0) {
  const { field } = step;
  const nodes = nodesOf(truth, step);
  const { mesh } = commonRefinement(nodes[0].field.mesh, field.mesh);
  const cells = cellsOf(truth, nodes, mesh, commonRefinement);
  const count = Math.max(4, field.degree + 2) + extra / 2;
  const { gradientX, gradientY, gradientZ, diffusion, tensor, pace } = truth;
  const [nx, ny] = tensor?.normal ?? [1, 0];
  const faces = Array.from(mesh.faces.left).flatMap((side, face) => {
    const [left, right] = [cells[side >> 3], cells[mesh.faces.right[face] >> 3]];
    const polygon = left.map.faces[side & 7];
    const middle = [0, 1, 2].map((axis) => polygon.reduce((sum, own) => sum + own[axis], 0) / polygon.length);
    const held = right ? () => 0 : truth.heldAt(...middle);
    return held ? { polygon, left, right, held } : [];
  });
  const squareAt = (t, l) => {
    const [cuts, blend] = [truth.cuts(t), blendAt(nodes, l)];
    let [energy, jumps] = [0, 0];
    for (const cell of cells) {
      if (!cell.samples || truth.moves) cell.samples = sampleCell(cell, cuts, count);
      const s = cell.samples;
      cell.least = Math.min(...cell.corners.map(([X, Y, Z]) => diffusion(X, Y, t, Z)));
      for (let i = 0; i < s.length; i += 4 + 3 * nodes.length) {
        const [X, Y, Z] = [s[i], s[i + 1], s[i + 2]];
        const a = diffusion(X, Y, t, Z);
        const dx = gradientX(X, Y, t, Z) - blend(s, i + 4, 3);
        const dy = gradientY(X, Y, t, Z) - blend(s, i + 5, 3);
        const dz = gradientZ(X, Y, t, Z) - blend(s, i + 6, 3);
        const b = tensor ? tensor.lengthwise(X, Y, t, Z) : a;
        energy += s[i + 3] * (a * (nx * dx + ny * dy) ** 2 + b * ((nx * dy - ny * dx) ** 2 + dz * dz));
        cell.least = Math.min(cell.least, a);
      }
    }
    for (const face of faces) {
      if (!face.samples || (truth.moves && !face.right)) face.samples = sampleFace(face, face.right ? {} : cuts, count);
      const { left, right = left, held, samples: s } = face;
      const usual = (PENALTY[field.degree - 1] * (left.least + right.least)) / (left.h + right.h);
      const sigma = Math.max(
        usual,
        (Math.min(left.least, right.least) * (left.need + right.need)) / (face.right ? 4 : 2),
      );
      for (let i = 0; i < s.length; i += 4 + nodes.length)
        jumps += sigma * s[i + 3] * (blend(s, i + 4, 1) - held(s[i], s[i + 1], t, s[i + 2])) ** 2;
    }
    // Unlike in the plane, the energy grows with the size of the body.
    return truth.size * (pace(0, 0, t) * energy + jumps);
  };
  return overStep(truth, step, squareAt, extra);
}
