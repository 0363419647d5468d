// Gauss rules on the cells and faces of a solid. Each is given by the corners of a cube or square, in the order of counting in binary; a simplex repeats some.
import { gaussRule, overCell, overInterval } from "./quadrature.js";

export const minus = (u, v) => u.map((own, axis) => own - v[axis]);
export const dot = (u, v) => u.reduce((sum, own, axis) => sum + own * v[axis], 0);
export const cross = ([a, b, c], [d, e, f]) => [b * f - c * e, c * d - a * f, a * e - b * d];
const mix = (u, v, s) => u.map((own, axis) => own + s * (v[axis] - own));

/** Visits X, Y, Z and the weight. Around a `centre`, the block is halved until it is smaller than its distance from there, or than `width`. */
export function overBlock(corners, { centre, width }, count, visit) {
  const bits = corners.length === 8 ? [1, 2, 4] : [1, 2];
  const lengths = bits.map((bit) => Math.max(...corners.map((own, k) => Math.hypot(...minus(own, corners[k ^ bit])))));
  const middle = corners.reduce((mean, own, k) => mix(mean, own, 1 / (k + 1)));
  const longest = Math.max(...lengths);
  if (centre && longest > Math.max(width, Math.hypot(...minus(middle, centre)) / 1.5)) {
    const bit = bits[lengths.indexOf(longest)];
    for (const kept of [0, bit]) {
      const half = corners.map((own, k) => ((k & bit) === kept ? own : mix(own, corners[k ^ bit], 0.5)));
      overBlock(half, { centre, width }, count, visit);
    }
    return;
  }
  /** Fixes the last coordinate of the points, and of the slopes along those that are fixed already. */
  const sweep = (points, slopes, weight) => {
    if (points.length === 1) {
      const [u, v, w] = slopes.map(([own]) => own);
      return visit(...points[0], weight * (w ? Math.abs(dot(cross(u, v), w)) : Math.hypot(...cross(u, v))));
    }
    const n = points.length / 2;
    const along = points.slice(n).map((own, k) => minus(own, points[k]));
    for (const [s, w] of gaussRule(count)) {
      const at = (list) => list.slice(n).map((own, k) => mix(list[k], own, s));
      sweep(at(points), [...slopes.map(at), along], weight * w);
    }
  };
  sweep(corners, [], 1);
}

/** Twice the signed area of a polygon's shadow along Z, and its other two. */
const normalOf = (polygon) =>
  polygon
    .slice(2)
    .map((own, k) => cross(minus(polygon[k + 1], polygon[0]), minus(own, polygon[0])))
    .reduce((sum, own) => sum.map((part, axis) => part + own[axis]));
const isUpright = (normal) => Math.abs(normal[2]) < 1e-9 * Math.hypot(...normal);
const heightOn =
  ([first], [a, b, c]) =>
  (X, Y) =>
    first[2] - (a * (X - first[0]) + b * (Y - first[1])) / c;

/** The common part of the shadows of two convex polygons. */
function overlap(polygon, other) {
  const sign = Math.sign(normalOf(other)[2]);
  return other.reduce((kept, from, k) => {
    const edge = minus(other[(k + 1) % other.length], from);
    const side = (point) => sign * cross(edge, minus(point, from))[2];
    return kept.flatMap((own, i) => {
      const next = kept[(i + 1) % kept.length];
      const crossing = side(own) * side(next) < 0 ? [mix(own, next, side(own) / (side(own) - side(next)))] : [];
      return side(own) >= 0 ? [own, ...crossing] : crossing;
    });
  }, polygon);
}

const shadowOf = (polygon) => polygon.map(([X, Y]) => [X, Y]);

/** For cuts that do not depend on Z: over the shadow of a convex cell with these flat faces, and then along Z with `depth` points. */
export function overColumns(faces, cuts, count, depth, visit) {
  const middle = faces.flat().reduce((mean, own, k) => mix(mean, own, 1 / (k + 1)));
  const lids = faces.flatMap((polygon) => {
    const normal = normalOf(polygon);
    const isTop = normal[2] * dot(normal, minus(polygon[0], middle)) > 0;
    return isUpright(normal) ? [] : { polygon, isTop, height: heightOn(polygon, normal) };
  });
  for (const top of lids.filter(({ isTop }) => isTop)) {
    for (const bottom of lids.filter(({ isTop }) => !isTop)) {
      const shared = overlap(top.polygon, bottom.polygon);
      if (shared.length < 3 || Math.abs(normalOf(shared)[2]) < 1e-14) continue;
      overCell(shadowOf(shared), cuts, count, (X, Y, weight) =>
        overInterval(bottom.height(X, Y), top.height(X, Y), [], depth, (Z, own) => visit(X, Y, Z, weight * own)),
      );
    }
  }
}

/** The same over one flat face. */
export function overSheet(polygon, cuts, count, visit) {
  const normal = normalOf(polygon);
  if (!isUpright(normal)) {
    const [height, slant] = [heightOn(polygon, normal), Math.hypot(...normal) / Math.abs(normal[2])];
    return overCell(shadowOf(polygon), cuts, count, (X, Y, weight) => visit(X, Y, height(X, Y), slant * weight));
  }
  // Its shadow is a line, and each cut crosses it in lines along Z.
  const { normal: [nx, ny] = [1, 0], lines = [], circles = [] } = cuts;
  const [[X, Y], [tx, ty]] = [polygon[0], [-normal[1], normal[0]].map((part) => part / Math.hypot(...normal))];
  const crossings = [
    ...lines.map((line) => (line - nx * X - ny * Y) / (nx * tx + ny * ty)),
    ...circles.flatMap(([cx, cy, radius]) => {
      const half = Math.sqrt(radius ** 2 - ((cx - X) * ty - (cy - Y) * tx) ** 2);
      return [-half, 0, half].map((own) => (cx - X) * tx + (cy - Y) * ty + own);
    }),
  ];
  const flat = polygon.map((point) => [(point[0] - X) * tx + (point[1] - Y) * ty, point[2]]);
  overCell(flat, { lines: crossings.filter(Number.isFinite) }, count, (s, Z, weight) =>
    visit(X + s * tx, Y + s * ty, Z, weight),
  );
}
