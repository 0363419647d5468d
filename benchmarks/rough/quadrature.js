// Gauss rules on intervals, faces and convex cells, split along lines and circles.
const RULES = [];

/** Points and weights on [0, 1]. */
export function gaussRule(count) {
  RULES[count] ??= Array.from({ length: count }, (_, i) => {
    let [x, slope] = [Math.cos((Math.PI * (i + 0.75)) / (count + 0.5)), 0];
    for (let turn = 0; turn < 8; turn++) {
      let [before, now] = [1, x];
      for (let n = 2; n <= count; n++) [before, now] = [now, ((2 * n - 1) * x * now - (n - 1) * before) / n];
      slope = (count * (x * now - before)) / (x * x - 1);
      x -= now / slope;
    }
    return [(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
  return RULES[count];
}

/** Visits a rule on each piece. Where `isSingular(from, to)`, a substitution removes square roots at both ends. */
export function overInterval(low, high, cuts, count, visit, isSingular) {
  const ends = [low, ...cuts.filter((cut) => cut > low && cut < high).sort((a, b) => a - b), high];
  for (let i = 1; i < ends.length; i++) {
    const [from, length] = [ends[i - 1], ends[i] - ends[i - 1]];
    if (length <= 0) continue;
    if (isSingular?.(from, ends[i])) {
      for (const [s, w] of gaussRule(count + 4))
        visit(from + length * s * s * (3 - 2 * s), length * w * 6 * s * (1 - s));
    } else for (const [s, w] of gaussRule(count)) visit(from + length * s, length * w);
  }
}

/** The shares of the way from one point to another at which it crosses circles. */
function crossings([x, y], [toX, toY], circles) {
  const [dx, dy] = [toX - x, toY - y];
  const length = Math.hypot(dx, dy);
  return circles.flatMap(([cx, cy, radius]) => {
    const [along, off] = [(cx - x) * dx + (cy - y) * dy, (cx - x) * dy - (cy - y) * dx].map((v) => v / length);
    const half = Math.sqrt(radius ** 2 - off ** 2);
    return half > 0 ? [(along - half) / length, (along + half) / length].filter((s) => s > 0 && s < 1) : [];
  });
}

/** The cuts are `circles` as [X, Y, radius], and `lines` as values of normal · (X, Y). */
export function overFace(from, to, { normal: [nx, ny] = [1, 0], lines = [], circles = [] }, count, visit) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const cuts = lines.map((line) => (line - nx * from[0] - ny * from[1]) / (nx * dx + ny * dy));
  const length = Math.hypot(dx, dy);
  overInterval(0, 1, [...cuts, ...crossings(from, to, circles)], count, (s, weight) =>
    visit(from[0] + s * dx, from[1] + s * dy, weight * length),
  );
}

/** Integrates along chords that are parallel to the lines, and then across them. */
export function overCell(corners, { normal: [nx, ny] = [1, 0], lines = [], circles = [] }, count, visit) {
  const turn = ([x, y, radius]) => [nx * x + ny * y, nx * y - ny * x, radius];
  const points = corners.map(turn);
  const edges = points.map((point, i) => [point, points[(i + 1) % points.length]]);
  const [across, along] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const gap = (values, at) => Math.max(0, Math.min(...values) - at, at - Math.max(...values));
  const near = circles
    .map(turn)
    .filter(([s, w, r]) => Math.hypot(gap(across, s), gap(along, w)) < r)
    .filter(([s, w, r]) => points.some((point) => Math.hypot(point[0] - s, point[1] - w) > r));
  const cuts = [
    ...lines,
    ...across,
    ...near.flatMap(([s, , r]) => [s - r, s, s + r]),
    ...edges.flatMap(([a, b]) => crossings(a, b, near).map((share) => a[0] + share * (b[0] - a[0]))),
  ];
  const chord = (s, outer) => {
    // An edge that follows a jump misses it by rounding, and the bound ignores that sliver.
    if (lines.some((line) => Math.abs(s - line) < 16 * Number.EPSILON)) return;
    let [low, high] = [Infinity, -Infinity];
    for (const [a, b] of edges) {
      if (a[0] < s === b[0] < s) continue;
      const w = a[1] + ((s - a[0]) / (b[0] - a[0])) * (b[1] - a[1]);
      [low, high] = [Math.min(low, w), Math.max(high, w)];
    }
    const inner = [];
    for (const [cs, cw, r] of near) {
      const half = Math.sqrt(r * r - (s - cs) ** 2);
      if (half > 0) inner.push(cw - half, cw, cw + half);
    }
    overInterval(low, high, inner, count, (w, weight) => visit(nx * s - ny * w, ny * s + nx * w, outer * weight));
  };
  const isRound = (from, to) => near.some(([s, , r]) => Math.abs((from + to) / 2 - s) < r);
  overInterval(Math.min(...across), Math.max(...across), cuts, count + 2, chord, isRound);
}
