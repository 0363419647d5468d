// What the problem names, drawn over the picture as SVG: boundaries, regions, probes and the cut.
import type { Coordinates } from "../../mesh/reference-cell.js";
import { SERIES_COLOURS } from "../../plot/line-chart.js";
import type { BoundaryOutline } from "../../plot/outlines.js";
import type { Scene } from "../../plot/scene.js";
import { pixels } from "../../plot/text.js";
import { between, clip, fromCorner, onScreen, type Point, type View } from "../../plot/view.js";
import { casedLine, type Labels, LINE_HEIGHT, widthOf } from "./labels.js";
import type { Shot } from "./stage.js";

type Segment = readonly [Point, Point];

const CUT_PIECES = 200;
const BAND = 3;
const MOST_LAYERS = 3;
const PROBE_RADIUS = 7.5;
/** Of more probes than this in the window, none is numbered. */
const MOST_NUMBERED = 300;
/** Where along a side or a curve its name is tried. */
const SHARES = [0.5, 0.25, 0.75, 0.1, 0.9];

const colourOf = (index: number): string => SERIES_COLOURS[index % SERIES_COLOURS.length];
const lengthOf = ([a, b]: Segment): number => Math.hypot(b[0] - a[0], b[1] - a[1]);
const moved = ([x, y]: Point, [dx, dy]: Point, by: number): Point => [x + by * dx, y + by * dy];

/** To the right of the way, which is out of the domain. */
const normalOf = (segment: Segment): Point =>
  moved([0, 0], [segment[0][1] - segment[1][1], segment[1][0] - segment[0][0]], 1 / lengthOf(segment));

/** What is in the window of a path on the screen. At a deep zoom the rest is too far out for SVG. */
function visible({ width, height }: View, path: readonly Point[]): Segment[] {
  return path.slice(1).flatMap((to, i): Segment[] => {
    const shares = clip(path[i], to, [0, 0, width, 0, width, height, 0, height], 4);
    const segment = shares && ([between(path[i], to, shares[0]), between(path[i], to, shares[1])] as const);
    return segment && lengthOf(segment) > 0 ? [segment] : [];
  });
}

const trace = (segments: readonly Segment[]): string =>
  segments.map(([a, b]) => `M${a.map(pixels)} ${b.map(pixels)}`).join("");

const project = ({ ground }: Scene, view: View, path: readonly Point[]): Point[] =>
  path.map((point) => onScreen(view, fromCorner(ground, point)));

/** Each is a band just outside the domain, in the colour of its heat flow. */
export function drawBoundaries(scene: Scene, view: View, labels: Labels): string {
  const depth = ({ layer }: BoundaryOutline): number => BAND * (Math.min(layer, MOST_LAYERS - 1) + 0.5);
  const deepest = Math.max(0, ...scene.boundaries.map(depth));
  const bands = scene.boundaries.map((boundary) => {
    const paths = boundary.paths.map((path) => project(scene, view, path));
    const segments = paths.flatMap((path) => visible(view, path));
    nameBoundary(boundary.name, paths, segments, deepest + BAND, labels);
    const band = segments.map((segment): Segment => {
      const [a, b] = segment.map((end) => moved(end, normalOf(segment), depth(boundary)));
      return [a, b];
    });
    return `<path class="band" d="${trace(band)}" stroke="${colourOf(boundary.colour)}" stroke-width="${BAND}" stroke-linecap="round"/>`;
  });
  return bands.join("");
}

/** In the middle of a hole that has room, or else beside a curve or the longest side that has. */
function nameBoundary(name: string, paths: Point[][], segments: Segment[], gap: number, labels: Labels): void {
  for (const path of paths.filter((own) => own[0].join() === own.at(-1)?.join())) {
    const turn = path.slice(1).reduce((sum, [x, y], i) => sum + (path[i][0] - x) * (path[i][1] + y), 0);
    const [[left, right], [top, bottom]] = [0, 1].map((k) =>
      [Math.min, Math.max].map((f) => f(...path.map((p) => p[k]))),
    );
    const roomy = right - left > widthOf(name) && bottom - top > LINE_HEIGHT;
    if (turn > 0 && roomy && labels.place(name, "boundary", [(left + right) / 2, (top + bottom) / 2])) return;
  }
  const longest = segments.toSorted((a, b) => Math.round(lengthOf(b)) - Math.round(lengthOf(a))).slice(0, 8);
  const isCurve = segments.length > longest.length && lengthOf(longest[0]) < LINE_HEIGHT;
  for (const segment of isCurve ? SHARES.map((share) => segments[Math.floor(share * segments.length)]) : longest) {
    const normal = normalOf(segment);
    const [[x0, y0], [x1, y1]] = segment;
    const angle = Math.abs(x1 - x0) < 0.5 ? -Math.PI / 2 : Math.atan((y1 - y0) / (x1 - x0));
    for (const share of SHARES) {
      // The second clears a probe on the boundary.
      const places = [gap, PROBE_RADIUS + 3.2].map((by) =>
        moved(between(...segment, share), normal, by + 1 + LINE_HEIGHT / 2),
      );
      if (places.some((at) => labels.place(name, "boundary", at, angle))) return;
    }
  }
}

/** Of a body of revolution: in dashes and dots, as on a technical drawing. */
export function drawAxis(scene: Scene, view: View, labels: Labels): string {
  const [[x]] = project(scene, view, [[0, 0]]);
  if (!scene.axisymmetric || x < 0 || x > view.width) return "";
  SHARES.toReversed().some((share) =>
    labels.place("axis", "region", [x - LINE_HEIGHT, share * view.height], -Math.PI / 2),
  );
  return `<g stroke-dasharray="14 4 2 4">${casedLine("axis", `M${pixels(x)} 0V${view.height}`, 1)}</g>`;
}

export function drawRegions(scene: Scene, view: View, labels: Labels): string {
  const rims = scene.regions.flatMap(({ paths }) => paths.flatMap((path) => visible(view, project(scene, view, path))));
  for (const { name, spots, size } of scene.regions) {
    const upright = size[0] * view.scale < widthOf(name) && size[1] > 2 * size[0];
    project(scene, view, spots).some((at) => labels.place(name, "region", at, upright ? -Math.PI / 2 : 0));
  }
  return rims.length > 0 ? casedLine("rim", trace(rims), 1.5) : "";
}

/** Each has the colour and the number of its history, or is a small dot where they crowd. One out of sight is faint. */
export function drawProbes(
  points: readonly Point[],
  view: View,
  labels: Labels,
  isHidden?: (index: number) => boolean,
): string {
  const shown = [...points.entries()].filter(([, [x, y]]) => x >= 0 && x <= view.width && y >= 0 && y <= view.height);
  const [dots, discs]: string[][] = [[], []];
  for (const [index, at] of shown) {
    const radius = PROBE_RADIUS + (index >= 99 ? 3.5 : 0);
    const [x, y] = at.map(pixels);
    if (shown.length <= MOST_NUMBERED && labels.isFree(at, radius, radius)) {
      labels.reserve(at, radius + 1, radius + 1);
      const disc = `<circle cx="${x}" cy="${y}" r="${radius}" fill="${colourOf(index)}"/>`;
      discs.push(
        `<g${isHidden?.(index) ? ' opacity=".5"' : ""}>${disc}<text class="probe" x="${x}" y="${y}">${index + 1}</text></g>`,
      );
    } else dots.push(`M${x - 1.5} ${y}h3`);
  }
  return (dots.length > 0 ? casedLine("dots", dots.join(""), 3) : "") + discs.join("");
}

/** It is faint where it runs behind or before what the picture shows. */
export function drawCut(ends: readonly Coordinates[], shot: Shot, view: View, labels: Labels): string {
  const path = ends.map(shot.onScreen);
  const segments = visible(view, path);
  if (path[0].join() === path[1].join()) return "";
  const along = moved([0, 0], [path[1][0] - path[0][0], path[1][1] - path[0][1]], 1 / lengthOf([path[0], path[1]]));
  const inset = Math.min(18, lengthOf([path[0], path[1]]) / 8);
  for (const [i, name] of ["A", "B"].entries()) {
    const [at, normal] = [moved(path[i], along, i ? -inset : inset), normalOf([path[0], path[1]])];
    [-11, 11].some((side) => labels.place(name, "end", moved(at, normal, side)));
  }
  const line = (some: readonly Segment[], opacity: number): string =>
    `<g opacity="${opacity}"><path d="${trace(some)}" stroke="#10141a"/><path d="${trace(some)}" stroke="#fff" stroke-dasharray="5"/></g>`;
  const at = (k: number): Coordinates => ends[0].map((own, axis) => own + (k / CUT_PIECES) * (ends[1][axis] - own));
  const shown = Array.from({ length: CUT_PIECES }, (_, k) => shot.isInView?.(at(k + 0.5)) ?? true);
  const stretches = shown.flatMap((own, k) =>
    own && !shown[k - 1] ? visible(view, [k, [...shown, false].indexOf(false, k)].map(at).map(shot.onScreen)) : [],
  );
  return `<g class="line" stroke-width="1.2">${line(stretches, 1)}${shown.includes(false) ? line(segments, 0.25) : ""}</g>`;
}
