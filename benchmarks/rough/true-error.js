// The error of a step against a closed form, by a quadrature that is split wherever that form is rough.
// σ̌ is taken as C a / h with the least a of each cell. The product's is never smaller, and is the same for a constant
// a on well-shaped cells; elsewhere the jumps' term, and only that, is a lower bound.
import { CellMap, CellPolynomial } from "./cell-polynomial.js";
import { overCell, overFace, overInterval } from "./quadrature.js";

export const PENALTY = [40, 80, 160, 250, 360, 490];

/** U at q + 2 shares of a step, which settle its polynomial in time. A steady problem has one. */
export function nodesOf(truth, step) {
  const { t: end, tau, previous, field } = step;
  if (truth.steady) return [{ l: 1, field }];
  const inner = Array.from({ length: truth.timeDegree }, (_, k) => end - (tau * (k + 1)) / (truth.timeDegree + 1));
  return [
    { l: 0, field: previous },
    { l: 1, field },
    ...inner.map((t) => ({ l: 1 - (end - t) / tau, field: step.at(t) })),
  ];
}

/** From samples that hold a value for each node, `stride` apart, to the value at a share l of the step. */
export function blendAt(nodes, l) {
  const weights = nodes.map((own) =>
    nodes.reduce((w, other) => (other === own ? w : (w * (l - other.l)) / (own.l - other.l)), 1),
  );
  return (samples, first, stride) => weights.reduce((sum, w, j) => sum + w * samples[first + stride * j], 0);
}

/** The cells of Ť in the truth's coordinates, each with U at the nodes. */
function cellsOf(truth, nodes, mesh, commonRefinement) {
  const cornersIn = (on, cell) => on.corners(cell).map(truth.local);
  const holders = nodes.map(({ field }) => commonRefinement(field.mesh, mesh).inFirst);
  return Array.from({ length: mesh.cellCount }, (_, cell) => {
    const corners = cornersIn(mesh, cell);
    const map = new CellMap(corners);
    const values = nodes.map(
      ({ field }, j) =>
        new CellPolynomial(field, holders[j][cell], new CellMap(cornersIn(field.mesh, holders[j][cell])), map),
    );
    const h = Math.max(...corners.flatMap(([x, y]) => corners.map(([X, Y]) => Math.hypot(X - x, Y - y))));
    return { corners, map, values, h };
  });
}

/** For each point: X, Y, the weight, and ∇U at each node. */
function sampleCell({ corners, map, values }, cuts, count) {
  const samples = [];
  overCell(corners, cuts, count, (x, y, weight) => {
    map.invert(x, y);
    samples.push(x, y, weight);
    for (const own of values) samples.push(own.read(map).dx, own.dy);
  });
  return samples;
}

/** The faces that have a jump, and for each point: X, Y, the weight, and [U] at each node. */
function sampleFaces(truth, { faces }, cells, cuts, count) {
  return Array.from(faces.left).flatMap((side, face) => {
    const [left, right] = [cells[side >> 2], cells[faces.right[face] >> 2]];
    const [from, to] = [0, 1].map((k) => left.corners[((side & 3) + k) % left.corners.length]);
    const held = right ? () => 0 : truth.heldAt((from[0] + to[0]) / 2, (from[1] + to[1]) / 2);
    if (!held) return [];
    const samples = [];
    overFace(from, to, right ? {} : cuts, count, (x, y, weight) => {
      const value = (cell, j) => (cell ? cell.values[j].read(cell.map.invert(x, y)).value : 0);
      samples.push(x, y, weight, ...left.values.map((_, j) => value(left, j) - value(right, j)));
    });
    return [{ left, right: right ?? left, held, samples }];
  });
}

/** ∫ |||u − U|||² dt over a step, or |||u − U|||² of a steady problem. `extra` adds points to every rule. */
export function errorSquare(truth, step, commonRefinement, extra = 0) {
  const { field } = step;
  const nodes = nodesOf(truth, step);
  const common = commonRefinement(nodes[0].field.mesh, field.mesh);
  const cells = cellsOf(truth, nodes, common.mesh, commonRefinement);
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
    const blend = blendAt(nodes, l);
    let [energy, jumps] = [0, 0];
    for (const cell of cells) {
      const s = cell.samples;
      cell.least = Math.min(...cell.corners.map(([x, y]) => diffusion(x, y, t)));
      for (let i = 0; i < s.length; i += 3 + 2 * nodes.length) {
        const a = diffusion(s[i], s[i + 1], t);
        const dx = gradientX(s[i], s[i + 1], t) - blend(s, i + 3, 2);
        const dy = gradientY(s[i], s[i + 1], t) - blend(s, i + 4, 2);
        const b = tensor ? tensor.lengthwise(s[i], s[i + 1], t) : a;
        energy += s[i + 2] * (a * (nx * dx + ny * dy) ** 2 + b * (nx * dy - ny * dx) ** 2);
        cell.least = Math.min(cell.least, a);
      }
    }
    for (const { left, right, held, samples: s } of faces) {
      const sigma = (PENALTY[field.degree - 1] * (left.least + right.least)) / (left.h + right.h);
      for (let i = 0; i < s.length; i += 3 + nodes.length) {
        jumps += sigma * s[i + 2] * (blend(s, i + 3, 1) - held(s[i], s[i + 1], t)) ** 2;
      }
    }
    // A pulse of a is no part of σ̌ unless a sample meets it.
    return pace(0, 0, t) * energy + jumps;
  };
  return overStep(truth, step, squareAt, extra);
}

/** The integral of a function of the time and of its share of the step. */
export function overStep(truth, { t: end, tau }, squareAt, extra) {
  if (truth.steady) return squareAt(0, 1);
  let sum = 0;
  const add = (t, weight) => {
    sum += weight * squareAt(t, 1 - (end - t) / tau);
  };
  const isOnset = (from) => truth.onsets.some((onset) => Math.abs(from - onset) <= 1e-14 * end);
  // A step that ends on a jump in time may pass it by rounding, and the bound ignores that sliver.
  const last = truth.instants.find((instant) => instant < end && end - instant < 16 * Number.EPSILON * end) ?? end;
  overInterval(end - tau, last, truth.instants, 4 + truth.timeDegree + extra, add, isOnset);
  return sum;
}
