// The function W of docs/dirichlet-lifting.md, written out point by point. It knows the mesh only by the places of its corners.

import { Monomials, SolidMap } from "../../benchmarks/rough/solid-polynomial.js";
import { meanOf } from "../../src/mesh/reference-cell.js";

const keyOf = (place) => String(place.map((own) => Math.round(1e7 * own + 0.123)));

/** `interpolant` is s + Z. `holds` tells whether some places lie on one Dirichlet side. */
export function explicitLifting(interpolant, g, holds) {
  const { mesh, degree } = interpolant;
  const shape = mesh.referenceCell(0);
  const cells = Array.from({ length: mesh.cellCount }, (_, cell) => ({ cell, map: new SolidMap(mesh.corners(cell)) }));
  const [finest, hanging] = [new Map(), new Set()];
  for (const { cell, map } of cells) {
    for (const corner of shape.corners) {
      const key = keyOf(map.point(corner));
      finest.set(key, Math.max(finest.get(key) ?? 0, mesh.level[cell]));
    }
  }
  const ownPoints = (list) => list.map((k) => shape.corners[k]);
  const middles = shape.edges.map((ends) => meanOf(ownPoints(ends)));
  for (const { map } of cells)
    for (const key of middles.map((middle) => keyOf(map.point(middle)))) if (finest.has(key)) hanging.add(key);

  /** rest(π x) Λ(x)ᵏ in the descendant that holds x, for its corners that are among some `points`, if it has them all. */
  const extend = (rest, points, depth, x) => {
    let [local, own] = [x, points];
    for (let level = 0; level < depth; level++) {
      const into = shape.inverseChildMaps[shape.childAt(local)];
      [local, own] = [into.apply(local), own.map((point) => into.apply(point))];
    }
    const corners = own.map((point) => shape.corners.findIndex((corner) => corner.every((c, k) => c === point[k])));
    if (corners.includes(-1)) return 0;
    const weights = corners.map((k) => shape.cornerWeights(local)[k]);
    const total = weights.reduce((sum, weight) => sum + weight);
    if (Math.abs(total) < 1e-9) return 0;
    const foot = x.map((_, axis) => weights.reduce((sum, weight, i) => sum + (weight / total) * points[i][axis], 0));
    return rest(foot) * total ** (degree + 2);
  };

  return cells.map(({ cell, map }) => {
    const isHeld = (points) => holds(points.map((point) => map.point(point)));
    const own = new Monomials(degree, (point) => interpolant.valueIn(cell, ...point));
    const r = (x) => g(map.point(x)) - own.read(x).value;
    const vertices = [...shape.corners, ...middles]
      .filter((point) => hanging.has(keyOf(map.point(point))) && isHeld([point]))
      .map((point) => [[point], finest.get(keyOf(map.point(point))) - mesh.level[cell]]);
    const edges = shape.edges.flatMap((ends, edge) => {
      if (!isHeld(ownPoints(ends))) return [];
      const isSplit = hanging.has(keyOf(map.point(middles[edge])));
      return isSplit ? ownPoints(ends).map((end) => [[end, middles[edge]], 1]) : [[ownPoints(ends), 0]];
    });
    const faces = shape.faces.filter((list) => isHeld(ownPoints(list))).map((list) => [ownPoints(list), 0]);
    const W = [vertices, edges, faces].reduce(
      (before, parts) => (x) =>
        parts.reduce(
          (sum, [points, depth]) => sum + extend((foot) => r(foot) - before(foot), points, depth, x),
          before(x),
        ),
      () => 0,
    );
    return { map, r, W, vertices, edges, faces };
  });
}
