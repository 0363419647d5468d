// The error of a step on curved or revolved cells, in the norm with a reaction. Of the product it takes only `mesh.point`,
// `locate` and `valueIn`, and it checks that the cells meet each other and the true outline. σ̌ is as in true-error.js.
import { CellMap, CellPolynomial } from "./cell-polynomial.js";
import { overInterval } from "./quadrature.js";
import { blendAt, nodesOf, overStep } from "./true-error.js";

// biome-ignore format: coordinates read best in a row
const CORNERS = { 3: [[0, 0], [1, 0], [0, 1]], 4: [[0, 0], [1, 0], [1, 1], [0, 1]] };
/** Of the differences of fourth order that give the Jacobian. */
const STEP = 1e-3;
/** Points this far apart are the same. */
const GAP = 1e-10;
/** A line is searched for the levels of z in this many parts. */
const PARTS = 8;

const between = (from, to, s) => from.map((own, k) => own + s * (to[k] - own));
const distance = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);

/** The corners of a cell of Ť in the reference coordinates of the cell that holds it. */
function cornersIn(coarse, holder, mesh, cell, corners) {
  const parts = 2 ** (mesh.level[cell] - coarse.level[holder]);
  if (parts === 1) return corners;
  const placeOf = (point) => {
    const { xi, eta } = coarse.locate(...mesh.point(cell, ...point));
    return [xi, eta];
  };
  const centre = placeOf([0.3, 0.3]);
  return corners.map((corner) =>
    between(centre, placeOf(between([0.3, 0.3], corner, 0.5)), 2).map((own) => Math.round(own * parts) / parts),
  );
}

/** A function of two numbers that keeps its results, since each time of a step asks for nearly the same points. */
function remembered(find) {
  const known = new Map();
  return (first, second) => {
    const row = known.get(first) ?? known.set(first, new Map()).get(first);
    return row.get(second) ?? row.set(second, find(first, second)).get(second);
  };
}

class Cell {
  constructor(mesh, cell, local, holders) {
    this.corners = CORNERS[mesh.corners(cell).length];
    this.point = (xi, eta) => local(mesh.point(cell, xi, eta));
    this.onSquare = remembered((s, r) => this.point(...this.reference(s, r)));
    this.sample = remembered((s, r) => this.read(s, r));
    const points = this.corners.map((corner) => this.point(...corner));
    this.h = Math.max(...points.flatMap((from) => points.map((to) => distance(from, to))));
    this.values = holders.map(({ field, inFirst }) => {
      const within = new CellMap(cornersIn(field.mesh, inFirst[cell], mesh, cell, this.corners));
      return new CellPolynomial(field, inFirst[cell], new CellMap(CORNERS[4]), within);
    });
  }

  /** The derivative of the map along a direction. */
  tangent(xi, eta, dXi, dEta) {
    const [a, b, c, d] = [-2, -1, 1, 2].map((k) => this.point(xi + k * STEP * dXi, eta + k * STEP * dEta));
    return [0, 1].map((k) => (a[k] - d[k] + 8 * (c[k] - b[k])) / (12 * STEP));
  }

  /** From the square, which is collapsed for a triangle. */
  reference(s, r) {
    return [this.corners.length === 3 ? s * (1 - r) : s, r];
  }

  /** X, Y, the Jacobian from the square, and U and ∇U at each node. */
  read(s, r) {
    const [xi, eta] = this.reference(s, r);
    const [[a, b], [c, d]] = [this.tangent(xi, eta, 1, 0), this.tangent(xi, eta, 0, 1)];
    const det = a * d - b * c;
    const at = { xi, eta, xiX: d / det, xiY: -c / det, etaX: -b / det, etaY: a / det };
    const sample = [...this.point(xi, eta), det * (this.corners.length === 3 ? 1 - r : 1)];
    for (const own of this.values) sample.push(own.read(at).value, own.dx, own.dy);
    return sample;
  }

  /** The ends of a face. */
  face(k) {
    return [this.corners[k], this.corners[(k + 1) % this.corners.length]];
  }
}

/** Where in [0, 1] a function passes the levels. */
function crossings(z, levels) {
  if (levels.length === 0) return [];
  const values = Array.from({ length: PARTS + 1 }, (_, k) => z(Math.min(Math.max(k / PARTS, 1e-9), 1 - 1e-9)));
  return values.slice(1).flatMap((value, k) =>
    levels
      .filter((level) => values[k] < level !== value < level)
      .map((level) => {
        let [low, high] = [k / PARTS, (k + 1) / PARTS];
        while (high - low > 1e-9) {
          if (z((low + high) / 2) < level === value < level) high = (low + high) / 2;
          else low = (low + high) / 2;
        }
        return low;
      }),
  );
}

/** Whether a part with these corners is too large for its distance from the truth's focus. */
function isNear(points, focus) {
  const extent = Math.max(...points.map((point) => distance(point, points[0])));
  return (
    focus !== undefined && extent > Math.max(focus[2], 1.5 * Math.min(...points.map((point) => distance(point, focus))))
  );
}

/** Visits a rule on the square, graded towards the focus and split along the levels of z. */
function overSquare(pointAt, truth, t, count, visit, [s0, r0, width] = [0, 0, 1]) {
  const own = (s, r) => pointAt(s0 + width * s, r0 + width * r);
  const points = CORNERS[4].map((corner) => own(...corner));
  if (isNear(points, truth.focus?.(t))) {
    for (const [s, r] of CORNERS[4])
      overSquare(pointAt, truth, t, count, visit, [s0 + (s * width) / 2, r0 + (r * width) / 2, width / 2]);
    return;
  }
  const zAt = (s, r) => truth.z(...own(s, r), t);
  const isTurned = Math.abs(zAt(0.5, 1) - zAt(0.5, 0)) > Math.abs(zAt(1, 0.5) - zAt(0, 0.5));
  const turn = (inner, outer) => (isTurned ? [outer, inner] : [inner, outer]);
  const cuts = [0, 1].flatMap((end) => crossings((outer) => zAt(...turn(end, outer)), truth.levels));
  overInterval(0, 1, cuts, count, (outer, outerWeight) => {
    const inside = crossings((inner) => zAt(...turn(inner, outer)), truth.levels);
    overInterval(0, 1, inside, count, (inner, weight) => {
      const [s, r] = turn(inner, outer);
      visit(s0 + width * s, r0 + width * r, outerWeight * weight * width * width);
    });
  });
}

/** For each point: X, Y, the weight, and U and ∇U at each node. */
function sampleCell(cell, truth, t, count) {
  const samples = [];
  overSquare(cell.onSquare, truth, t, count, (s, r, weight) => {
    const [X, Y, jacobian, ...values] = cell.sample(s, r);
    samples.push(X, Y, weight * jacobian * (truth.girth ? truth.girth * X : 1), ...values);
  });
  return samples;
}

/** The faces that have a jump, and for each point: X, Y, the weight, and [U] at each node. */
function sampleFaces(truth, { faces }, cells, t, count) {
  return Array.from(faces.left).flatMap((side, face) => {
    const [left, right] = [cells[side >> 2], cells[faces.right[face] >> 2]];
    const [from, to] = left.face(side & 3);
    const pointAt = (s) => left.point(...between(from, to, s));
    const isOn = (outline) => [0.2, 0.5, 0.9].every((s) => Math.abs(outline(...pointAt(s))) < GAP);
    if (!right && !truth.sides.some(isOn)) throw new Error(`the face at ${pointAt(0.5)} is off the outline`);
    if (!right && !truth.held.some(isOn)) return [];
    const marks = right && [0, 0.5, 1].map((s) => between(...right.face(faces.right[face] & 3), s));
    const facing = [0, 1].map((s) => {
      const gapOf = (mark) => distance(right.point(...mark), pointAt(s));
      return marks?.toSorted((a, b) => gapOf(a) - gapOf(b))[0];
    });
    if (right && distance(right.point(...between(...facing, 0.3)), pointAt(0.3)) > GAP)
      throw new Error(`two cells part at ${pointAt(0.3)}`);
    const cuts = right ? [] : crossings((s) => truth.z(...pointAt(s), t), truth.levels);
    const samples = [];
    overInterval(0, 1, cuts, count, (s, weight) => {
      const [[X, Y], place] = [pointAt(s), between(from, to, s)];
      const length = Math.hypot(...left.tangent(...place, to[0] - from[0], to[1] - from[1]));
      const value = (cell, [xi, eta], j) => cell.values[j].read({ xi, eta }).value;
      const jumps = left.values.map(
        (_, j) => value(left, place, j) - (right ? value(right, between(...facing, s), j) : 0),
      );
      samples.push(X, Y, weight * length * (truth.girth ? truth.girth * X : 1), ...jumps);
    });
    return [{ left, right: right ?? left, held: right ? () => 0 : truth.u, samples }];
  });
}

/** ∫ |||u − U|||² dt over a step, or |||u − U|||² of a steady problem. `extra` adds points to every rule. */
export function roundErrorSquare(truth, step, commonRefinement, extra = 0) {
  const nodes = nodesOf(truth, step);
  const { mesh } = commonRefinement(nodes[0].field.mesh, step.field.mesh);
  const holders = nodes.map(({ field }) => ({ field, inFirst: commonRefinement(field.mesh, mesh).inFirst }));
  const cells = Array.from({ length: mesh.cellCount }, (_, cell) => new Cell(mesh, cell, truth.local, holders));
  const count = step.field.degree + 3 + 2 * extra;
  let faces;
  const squareAt = (t, l) => {
    if (!faces || truth.moves) {
      for (const cell of cells) cell.samples = sampleCell(cell, truth, t, count);
      faces = sampleFaces(truth, mesh, cells, t, count);
    }
    const blend = blendAt(nodes, l);
    let square = 0;
    for (const cell of cells) {
      const s = cell.samples;
      cell.least = Infinity;
      for (let i = 0; i < s.length; i += 3 + 3 * nodes.length) {
        const [a, kappa] = [truth.diffusion(s[i], s[i + 1], t), truth.reaction(s[i], s[i + 1], t)];
        const dx = truth.gradientX(s[i], s[i + 1], t) - blend(s, i + 4, 3);
        const dy = truth.gradientY(s[i], s[i + 1], t) - blend(s, i + 5, 3);
        const gap = kappa && truth.u(s[i], s[i + 1], t) - blend(s, i + 3, 3);
        square += s[i + 2] * (a * (dx * dx + dy * dy) + kappa * gap * gap);
        cell.least = Math.min(cell.least, a);
      }
    }
    for (const { left, right, held, samples: s } of faces) {
      // Between two materials the product takes the harmonic mean, which is the smaller.
      const sigma = (4 * truth.penalty) / (1 / left.least + 1 / right.least) / (left.h + right.h);
      for (let i = 0; i < s.length; i += 3 + nodes.length)
        square += sigma * s[i + 2] * (blend(s, i + 3, 1) - held(s[i], s[i + 1], t)) ** 2;
    }
    return square;
  };
  return overStep(truth, step, squareAt, extra);
}
