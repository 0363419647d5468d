// The error of a step against a closed form, by a quadrature that is split wherever that form is rough.
// σ̌ is taken as C a / h with the least a of each cell. The product's is never smaller, and is the same for a constant
// a on well-shaped cells; elsewhere the jumps' term, and only that, is a lower bound.
import { CellMap, CellPolynomial } from "./cell-polynomial.js";
import { overCell, overFace, overInterval } from "./quadrature.js";

const PENALTY = [40, 80, 160, 250];

/** The cells of Ť in the truth's coordinates, each with U at both ends of the step. */
function cellsOf(truth, fields, { mesh, inFirst, inSecond }) {
  const cornersIn = (on, cell) => on.corners(cell).map(truth.local);
  return Array.from({ length: mesh.cellCount }, (_, cell) => {
    const corners = cornersIn(mesh, cell);
    const map = new CellMap(corners);
    const [before, after] = [inFirst[cell], inSecond[cell]].map(
      (holder, end) => new CellPolynomial(fields[end], holder, new CellMap(cornersIn(fields[end].mesh, holder)), map),
    );
    const h = Math.max(...corners.flatMap(([x, y]) => corners.map(([X, Y]) => Math.hypot(X - x, Y - y))));
    return { corners, map, before, after, h };
  });
}

/** Seven numbers for each point: X, Y, the weight, and ∇U at both ends. */
function sampleCell({ corners, map, before, after }, cuts, count) {
  const samples = [];
  overCell(corners, cuts, count, (x, y, weight) => {
    before.read(map.invert(x, y));
    after.read(map);
    samples.push(x, y, weight, before.dx, before.dy, after.dx, after.dy);
  });
  return samples;
}

/** The faces that have a jump, with five numbers for each point: X, Y, the weight, and [U] at both ends. */
function sampleFaces(truth, { faces }, cells, cuts, count) {
  return Array.from(faces.left).flatMap((side, face) => {
    const [left, right] = [cells[side >> 2], cells[faces.right[face] >> 2]];
    const [from, to] = [0, 1].map((k) => left.corners[((side & 3) + k) % left.corners.length]);
    const held = right ? () => 0 : truth.heldAt((from[0] + to[0]) / 2, (from[1] + to[1]) / 2);
    if (!held) return [];
    const samples = [];
    overFace(from, to, right ? {} : cuts, count, (x, y, weight) => {
      const value = (cell, end) => (cell ? cell[end].read(cell.map.invert(x, y)).value : 0);
      samples.push(x, y, weight, ...["before", "after"].map((end) => value(left, end) - value(right, end)));
    });
    return [{ left, right: right ?? left, held, samples }];
  });
}

/** ∫ |||u − U|||² dt over a step, or |||u − U|||² of a steady problem. `extra` adds points to every rule. */
export function errorSquare(truth, step, commonRefinement, extra = 0) {
  const { field, t: end, tau } = step;
  const fields = [truth.steady ? field : step.previous, field];
  const common = commonRefinement(fields[0].mesh, field.mesh);
  const cells = cellsOf(truth, fields, common);
  const count = Math.max(5, field.degree + 2) + extra;
  const { gradientX, gradientY, diffusion, tensor, pace } = truth;
  const [nx, ny] = tensor?.normal ?? [1, 0];
  let faces;
  const squareAt = (t, l) => {
    if (!faces || truth.moves) {
      const cuts = truth.cuts(t);
      for (const cell of cells) cell.samples = sampleCell(cell, cuts, count);
      faces = sampleFaces(truth, common.mesh, cells, cuts, count);
    }
    let [energy, jumps] = [0, 0];
    for (const cell of cells) {
      const s = cell.samples;
      cell.least = Math.min(...cell.corners.map(([x, y]) => diffusion(x, y, t)));
      for (let i = 0; i < s.length; i += 7) {
        const a = diffusion(s[i], s[i + 1], t);
        const dx = gradientX(s[i], s[i + 1], t) - (1 - l) * s[i + 3] - l * s[i + 5];
        const dy = gradientY(s[i], s[i + 1], t) - (1 - l) * s[i + 4] - l * s[i + 6];
        const b = tensor ? tensor.lengthwise(s[i], s[i + 1], t) : a;
        energy += s[i + 2] * (a * (nx * dx + ny * dy) ** 2 + b * (nx * dy - ny * dx) ** 2);
        cell.least = Math.min(cell.least, a);
      }
    }
    for (const { left, right, held, samples: s } of faces) {
      const sigma = (PENALTY[field.degree - 1] * (left.least + right.least)) / (left.h + right.h);
      for (let i = 0; i < s.length; i += 5) {
        jumps += sigma * s[i + 2] * ((1 - l) * s[i + 3] + l * s[i + 4] - held(s[i], s[i + 1], t)) ** 2;
      }
    }
    // A pulse of a is no part of σ̌ unless a sample meets it.
    return pace(0, 0, t) * energy + jumps;
  };
  if (truth.steady) return squareAt(0, 1);
  let sum = 0;
  const add = (t, weight) => {
    sum += weight * squareAt(t, 1 - (end - t) / tau);
  };
  const isOnset = (from) => truth.onsets.some((onset) => Math.abs(from - onset) <= 1e-14 * end);
  // A step that ends on a jump in time may pass it by rounding, and the bound ignores that sliver.
  const last = truth.instants.find((instant) => instant < end && end - instant < 16 * Number.EPSILON * end) ?? end;
  overInterval(end - tau, last, truth.instants, 4 + extra, add, isOnset);
  return sum;
}
