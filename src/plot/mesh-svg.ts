import { toBase64 } from "../formats/base64.js";
import { SHAPES } from "../mesh/shapes.js";
import type { Field } from "../space/field.js";
import { linearTicks } from "./axis.js";
import { type Frame, type Ground, isSketch, partsOf } from "./frame.js";
import { FrameBuilder } from "./frame-builder.js";
import { SVG_FONT } from "./line-chart.js";
import { colourRange, type PaletteName, palette } from "./palette.js";
import { indexedPng } from "./png.js";
import { Raster } from "./raster.js";
import { type Still, solidPictures, type Tint } from "./solid-pictures.js";
import { escapeHtml, formatCount, pixels, shorten } from "./text.js";
import { forEachPatch, fromCorner, onScreen, type View, wholeView } from "./view.js";

export interface MeshSvgOptions {
  readonly title?: string;
  /** Of the longer side of the domain, in pixels; 560. */
  readonly size?: number;
  /** The values at the ends of the colour bar; those of the field by default. */
  readonly range?: readonly [number, number];
  readonly palette?: PaletteName;
  /** The part of a plane domain to show, as x0, y0, x1, y1; all by default. */
  readonly window?: readonly [number, number, number, number];
}

const MOST_ROOTS = 200_000;
const FRAME_BYTES = 8_000_000;
const MOST_OUTLINED = 15_000;
const COLOURS = 255;
/** Pixels of the embedded image per pixel of the picture. */
const SHARPNESS = 1.5;
const BAR_ROOM = 96;

/** The solution as an embedded image, under the mesh as lines, with a colour bar. At the default size it stays under 2 MB. */
export function meshSvg(field: Field, options: MeshSvgOptions = {}): string {
  const { title, size = 560, palette: name = "viridis" } = options;
  const builder = new FrameBuilder(field.mesh.roots, MOST_ROOTS);
  const { ground } = builder;
  const frame = builder.frame({ field }, FRAME_BYTES);
  const colours = palette(name, COLOURS);
  const tint: Tint = (least, greatest) => {
    const [low, high] = options.range ?? colourRange(least, greatest, name);
    return { colours, low, high };
  };
  const { axisymmetric, dimension } = field.mesh.roots;
  const longer = Math.round(size * SHARPNESS);
  const view = dimension === 2 ? viewOf(ground, options.window ?? ground.box, longer) : undefined;
  const still = view ? planeStill(ground, frame, view, tint) : solidPictures().still(ground, frame, longer, tint);
  const { low, high } = still;
  const image = (png: Uint8Array, place: string): string =>
    `<image ${place} preserveAspectRatio="none" href="data:image/png;base64,${toBase64(png)}"/>`;

  const lines = view && !ground.standIn ? meshLines(ground, frame, view) : undefined;
  const merged = !isSketch(frame) && frame.leaves < field.mesh.cellCount ? ", the finest merged" : "";
  const shown = (view ? !lines : ground.standIn) ? ", too many to outline" : merged;
  const caption = `${formatCount(field.mesh.cellCount)} cells${shown}${axisymmetric ? "; revolved about x = 0" : still.remark}`;
  const [wide, tall] = [pixels(still.width / SHARPNESS), pixels(still.height / SHARPNESS)];
  const [top, bar, barLeft] = [title ? 30 : 8, Math.max(tall, 120), Math.max(wide, 180) + 22];
  const [width, height] = [Math.ceil(barLeft + BAR_ROOM), Math.ceil(top + bar + 26)];
  const ticks = linearTicks(low, high, Math.round(bar / 70) + 2).map(({ value, label }) => {
    const y = pixels(top + (bar * (high - value)) / (high - low));
    return `<path d="M${barLeft + 12} ${y}h4" stroke="currentColor"/><text x="${barLeft + 19}" y="${y + 4}">${label}</text>`;
  });
  const ramp = Uint8Array.from(colours, (_, i) => COLOURS - i);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" `,
    `aria-label="${escapeHtml(title ?? "The solution on its mesh")}" ${SVG_FONT}>`,
    title
      ? `<text x="8" y="18" font-size="13.5" font-weight="600">${escapeHtml(shorten(title, width / 7))}</text>`
      : "",
    `<svg x="8" y="${top}" width="${wide}" height="${tall}" viewBox="0 0 ${still.width} ${still.height}">`,
    image(still.png, `width="${still.width}" height="${still.height}"`),
    lines ? `<path d="${lines}" fill="none" stroke="#fff" stroke-opacity=".6" stroke-width=".8"/>` : "",
    "</svg>",
    view && axisymmetric
      ? axisLine(8 + onScreen(view, fromCorner(ground, [0, 0]))[0] / SHARPNESS, top, wide, tall)
      : "",
    image(indexedPng(1, ramp, colours), `x="${barLeft}" y="${top}" width="12" height="${bar}"`),
    ...ticks,
    `<text x="8" y="${height - 7}" opacity=".8">${caption}</text></svg>`,
  ].join("");
}

function planeStill(ground: Ground, frame: Frame, view: View, tint: Tint): Still {
  const { width, height } = view;
  const raster = new Raster(width, height);
  raster.draw(ground, frame, view, 0);
  const { colours, low, high } = tint(...raster.range());
  const indices = new Uint8Array(raster.leaves.length).map((_, at) => {
    const share = Math.min(1, Math.max(0, (raster.values[at] - low) / (high - low)));
    return raster.leaves[at] < 0 ? 0 : 1.5 + (COLOURS - 1) * share;
  });
  return { width, height, png: indexedPng(width, indices, colours), low, high, remark: "" };
}

/** In dashes and dots, as on a technical drawing. Nothing if the axis is out of the picture. */
function axisLine(x: number, top: number, wide: number, tall: number): string {
  if (x < 4 || x > wide + 12) return "";
  return `<path d="M${pixels(x)} ${top - 6}v${tall + 12}" stroke="currentColor" stroke-width="1.2" stroke-dasharray="14 3 2 3"/>`;
}

function viewOf(ground: Ground, box: readonly number[], size: number): View {
  const [wide, tall] = [box[2] - box[0], box[3] - box[1]];
  const [width, height] = [wide, tall].map((side) => Math.max(2, Math.round((size * side) / Math.max(wide, tall))));
  const view = wholeView({ ...ground, box }, width, height, 0);
  return { ...view, x: box[0] - ground.box[0] + view.x, y: box[1] - ground.box[1] + view.y };
}

/** Undefined if there are too many cells in the window. */
function meshLines(ground: Ground, frame: Frame, view: View): string | undefined {
  const outlines: string[] = [];
  forEachPatch(ground, partsOf(frame, frame.data).flags, view, (patch) => {
    if (outlines.length > MOST_OUTLINED) return;
    const { corners, shape } = patch;
    const points = SHAPES[shape].corners.map(
      (_, k) => `${pixels(corners[2 * k])} ${pixels(view.height - corners[2 * k + 1])}`,
    );
    const rim = points.flatMap((from, k) =>
      patch.inset(k) === 0 ? `M${from} ${points[(k + 1) % points.length]}` : [],
    );
    if (rim.length > 0) outlines.push(rim.length === points.length ? `M${points.join(" ")}z` : rim.join(""));
  });
  return outlines.length > MOST_OUTLINED ? undefined : outlines.join("");
}
