// Texts on the picture, as SVG. One that would cover an earlier one, or leave the window, is not placed.
import { isDark } from "../../plot/paint.js";
import { escapeHtml, pixels } from "../../plot/text.js";
import type { Point, View } from "../../plot/view.js";

const LETTER_WIDTH = 7.2;
const GAP = 3;
export const LINE_HEIGHT = 14;

export const widthOf = (text: string): number => LETTER_WIDTH * text.length;

export class Labels {
  svg = "";
  private readonly boxes: (readonly number[])[] = [];

  /** `image` is the picture under them, at any density. */
  constructor(
    private readonly view: View,
    private readonly image: ImageData,
  ) {}

  /** Whether a box with these half-widths around a point is clear of all labels. */
  isFree([x, y]: Point, wide: number, tall: number): boolean {
    return this.boxes.every((box) => Math.abs(x - box[0]) >= wide + box[2] || Math.abs(y - box[1]) >= tall + box[3]);
  }

  reserve([x, y]: Point, wide: number, tall: number): void {
    this.boxes.push([x, y, wide, tall]);
  }

  /** Returns whether there was room. `angle` is in radians, clockwise. */
  place(text: string, kind: string, at: Point, angle = 0): boolean {
    const [cos, sin] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
    const [wide, tall] = [cos * widthOf(text) + sin * LINE_HEIGHT, sin * widthOf(text) + cos * LINE_HEIGHT];
    const { width, height } = this.view;
    const inside = Math.abs(2 * at[0] - width) + wide <= width && Math.abs(2 * at[1] - height) + tall <= height;
    if (!inside || !this.isFree(at, wide / 2 + GAP, tall / 2)) return false;
    this.reserve(at, wide / 2, tall / 2);
    const transform = `translate(${at.map(pixels)}) rotate(${pixels((180 * angle) / Math.PI)})`;
    this.svg += `<text class="${kind} ${this.groundAt(at)}" transform="${transform}">${escapeHtml(text)}</text>`;
    return true;
  }

  /** Keeps lines clear of the labels, where a dash would pass for a minus sign. */
  behind(svg: string): string {
    const gaps = this.boxes.map(([x, y, wide, tall]) => {
      return `<rect x="${pixels(x - wide - 4 * GAP)}" y="${pixels(y - tall + GAP)}" width="${pixels(2 * wide + 8 * GAP)}" height="${pixels(2 * Math.max(0, tall - GAP))}"/>`;
    });
    const mask = `<mask id="gaps" maskUnits="userSpaceOnUse"><rect width="100%" height="100%" fill="#fff"/>${gaps.join("")}</mask>`;
    return `${mask}<g mask="url(#gaps)">${svg}</g>`;
  }

  /** By the corners of a small square, since its middle may be on a line. */
  private groundAt(at: Point): string {
    const { image } = this;
    const [column, row] = at.map((own) => Math.floor((own * image.width) / this.view.width));
    const corners = [-4, 4].flatMap((down) => [-4, 4].map((right) => (row + down) * image.width + column + right));
    const within = corners.filter((pixel) => image.data[4 * pixel + 3] > 0);
    if (within.length === 0) return "off";
    return 2 * within.filter((pixel) => isDark(image, pixel)).length >= within.length ? "on-dark" : "on-light";
  }
}

/** A white line with a dark edge, which shows on any colour. */
export const casedLine = (kind: string, path: string, width: number): string =>
  `<g class="${kind}"><path d="${path}" stroke="#10141a" opacity=".55" stroke-width="${width + 1.6}"/>` +
  `<path d="${path}" stroke="#fff" stroke-width="${width}"/></g>`;
