// The definitions of docs/method.md, written out point by point from a mesh's corners and a field's values.
import { inverse, Matrix } from "ml-matrix";
import { Field } from "../../src/index.js";

/** Gauss–Legendre on [0, 1] as [point, weight], by Newton's method. */
export function line(n) {
  return Array.from({ length: n }, (_, k) => {
    let x = Math.cos((Math.PI * (k + 0.75)) / (n + 0.5));
    let slope = 1;
    for (let tries = 0; tries < 8; tries++) {
      let [before, value] = [1, x];
      for (let j = 2; j <= n; j++) [before, value] = [value, ((2 * j - 1) * x * value - (j - 1) * before) / j];
      slope = (n * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
}

const distance = (p, q) => Math.hypot(p[0] - q[0], p[1] - q[1]);
export const total = (terms) => terms.reduce((sum, term) => sum + term, 0);
export const cellsOf = (mesh) => Array.from({ length: mesh.cellCount }, (_, cell) => cell);
export const diameter = (mesh, cell) =>
  Math.max(...mesh.corners(cell).flatMap((p, _, all) => all.map((q) => distance(p, q))));

/** The point and the columns of the Jacobian of the linear or bilinear map onto some corners. */
function mapOf([a, b, c, d], xi, eta) {
  const [up, twist] = d ? [d, (k) => a[k] - b[k] + c[k] - d[k]] : [c, () => 0];
  const [x, y] = [0, 1].map((k) => a[k] + xi * (b[k] - a[k]) + eta * (up[k] - a[k]) + xi * eta * twist(k));
  const u = [0, 1].map((k) => b[k] - a[k] + eta * twist(k));
  const v = [0, 1].map((k) => up[k] - a[k] + xi * twist(k));
  return { x, y, u, v, det: u[0] * v[1] - u[1] * v[0] };
}

export function cellPoints(mesh, cell, n = 6) {
  const corners = mesh.corners(cell);
  const rule = line(n);
  return rule.flatMap(([eta, outer]) =>
    rule.map(([s, inner]) => {
      const width = corners.length === 3 ? 1 - eta : 1;
      const map = mapOf(corners, s * width, eta);
      return { ...map, cell, xi: s * width, eta, weight: inner * outer * width * map.det };
    }),
  );
}

export const meshPoints = (mesh, n) => cellsOf(mesh).flatMap((cell) => cellPoints(mesh, cell, n));
export const integrate = (mesh, integrand, n) => total(meshPoints(mesh, n).map((p) => p.weight * integrand(p)));
export const valueAt = (field, { cell, xi, eta }) => field.valueIn(cell, xi, eta);

function pointIn(mesh, cell, x, y) {
  const corners = mesh.corners(cell);
  let [xi, eta] = [0.3, 0.3];
  for (let tries = 0; tries < 10; tries++) {
    const { x: px, y: py, u, v, det } = mapOf(corners, xi, eta);
    xi += (v[1] * (x - px) - v[0] * (y - py)) / det;
    eta += (u[0] * (y - py) - u[1] * (x - px)) / det;
  }
  return { ...mapOf(corners, xi, eta), cell, xi, eta };
}

/** The faces, found by looking across each edge. A point has one side per cell, and the normal leaves the first. */
export function facesOf(mesh, n = 6) {
  const rule = line(n);
  return cellsOf(mesh).flatMap((cell) =>
    mesh.corners(cell).flatMap((from, edge, corners) => {
      const to = corners[(edge + 1) % corners.length];
      const length = distance(from, to);
      const normal = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
      const along = (s, out = 0) => [0, 1].map((k) => from[k] + s * (to[k] - from[k]) + out * length * normal[k]);
      const other = mesh.locate(...along(0.3, 1e-4))?.cell;
      if (other !== undefined && (mesh.level[other] - mesh.level[cell] || cell - other) > 0) return [];
      const cells = other === undefined ? [cell] : [cell, other];
      const points = rule.map(([s, weight]) => {
        const [x, y] = along(s);
        return { x, y, weight: weight * length, sides: cells.map((own) => pointIn(mesh, own, x, y)) };
      });
      const h = total(cells.map((own) => diameter(mesh, own))) / cells.length;
      return [{ cells, normal, h, points, middle: along(0.5) }];
    }),
  );
}

export const jumpAt = (field, { sides: [left, right] }) => valueAt(field, left) - (right ? valueAt(field, right) : 0);

/** Σ weight(face) ∫ value(point, face)² */
export const overFaces = (faces, weight, value) =>
  total(faces.map((face) => weight(face) * total(face.points.map((p) => p.weight * value(p, face) ** 2))));

/** Monomials in each cell's reference coordinates, with dense matrices. */
export class PlainSpace {
  constructor(mesh, degree, n = degree + 3) {
    const range = Array.from({ length: degree + 1 }, (_, i) => i);
    const all = range.flatMap((i) => range.map((j) => [i, j]));
    this.powers = cellsOf(mesh).map((cell) =>
      all.filter(([i, j]) => mesh.corners(cell).length === 4 || i + j <= degree),
    );
    this.starts = this.powers.map((_, cell) => total(this.powers.slice(0, cell).map((list) => list.length)));
    this.size = total(this.powers.map((list) => list.length));
    this.mesh = mesh;
    this.degree = degree;
    this.points = meshPoints(mesh, n);
    this.faces = facesOf(mesh, n);
  }

  basis({ cell, xi, eta, u, v, det }) {
    const [s, r] = [xi - 0.4, eta - 0.4];
    return this.powers[cell].map(([i, j], k) => {
      const [dXi, dEta] = [i && i * s ** (i - 1) * r ** j, j && j * s ** i * r ** (j - 1)];
      const gradient = [(v[1] * dXi - u[1] * dEta) / det, (u[0] * dEta - v[0] * dXi) / det];
      return { index: this.starts[cell] + k, value: s ** i * r ** j, gradient };
    });
  }

  value(vector, point) {
    return total(this.basis(point).map(({ index, value }) => value * vector.get(index, 0)));
  }

  moments(f) {
    const out = Matrix.zeros(this.size, 1);
    for (const p of this.points) {
      const weighted = p.weight * f(p);
      for (const { index, value } of this.basis(p)) add(out, index, 0, weighted * value);
    }
    return out;
  }

  mass(capacity = () => 1) {
    return this.overCells((p, z, v) => capacity(p) * z.value * v.value);
  }

  project(f) {
    this.inverseMass ??= inverse(this.mass());
    return this.inverseMass.mmul(this.moments(f));
  }

  overCells(term) {
    const out = Matrix.zeros(this.size, this.size);
    for (const p of this.points) {
      const basis = this.basis(p);
      for (const z of basis) for (const v of basis) add(out, v.index, z.index, p.weight * term(p, z, v));
    }
    return out;
  }

  /**
   * B and the load of the boundary data. `a` gives [xx, xy, yy] at a point of a cell, `share` the first cell's weight
   * in the mean, and `condition` one of { dirichlet }, { neumann } and { k, ambient } at a point of a face.
   */
  form({ a, s = -1, sigma, share = () => 0.5, condition = () => ({ dirichlet: 0 }) }) {
    const product = ([xx, xy, yy], g, h) => (xx * g[0] + xy * g[1]) * h[0] + (xy * g[0] + yy * g[1]) * h[1];
    const matrix = this.overCells((p, z, v) => product(a(p), z.gradient, v.gradient));
    const load = Matrix.zeros(this.size, 1);
    for (const face of this.faces) {
      const shares = face.cells.length === 1 ? [1] : [share(face), 1 - share(face)];
      const penalty = sigma(face);
      for (const p of face.points) {
        const traces = p.sides.flatMap((side, k) =>
          this.basis(side).map(({ index, value, gradient }) => {
            return { index, jump: k ? -value : value, mean: shares[k] * product(a(side), gradient, face.normal) };
          }),
        );
        const { dirichlet, neumann = 0, k = 0, ambient = 0 } = p.sides[1] ? { dirichlet: 0 } : condition(p, face);
        for (const v of traces) {
          const weak = dirichlet === undefined;
          const test = weak ? k * v.jump : s * v.mean + penalty * v.jump;
          add(load, v.index, 0, p.weight * (test * (dirichlet ?? ambient) + neumann * v.jump));
          for (const z of traces)
            add(matrix, v.index, z.index, p.weight * (test * z.jump - (weak ? 0 : z.mean * v.jump)));
        }
      }
    }
    return { matrix, load };
  }
}

function add(matrix, row, column, term) {
  matrix.set(row, column, matrix.get(row, column) + term);
}

/** Unrelated polynomials on all cells. */
export const roughField = (random, mesh, degree) => Field.project(mesh, degree, () => 10 * random() - 4);
