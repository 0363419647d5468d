import type { Tick } from "../../plot/axis.js";
import type { Raster } from "../../plot/raster.js";
import { element } from "../dom.js";
import type { Colouring } from "./colouring.js";

/** Strengths of a line, from none to full. */
const INKS = 16;
const MOST_TICKS = 12;

/** Each colour under each strength of line, as RGBA words. All have one ink, since a change of ink would look like a contour. */
function inkedColours({ colours, names }: Colouring): Uint32Array {
  const bytes = new Uint8ClampedArray(4 * INKS * colours.length).fill(255);
  const lightness = colours.map(([red, green, blue]) => (0.3 * red + 0.59 * green + 0.11 * blue) / 255);
  const dark = lightness.reduce((sum, own) => sum + own) / colours.length < 0.55 && !names;
  colours.forEach((colour, index) => {
    const [ink, opacity] = dark ? [255, 0.46 + 0.6 * lightness[index] ** 2] : [20, 0.8 - 0.45 * lightness[index]];
    for (let strength = 0; strength < INKS; strength++) {
      for (let k = 0; k < 3; k++) {
        bytes[4 * (INKS * index + strength) + k] = colour[k] + ((ink - colour[k]) * opacity * strength) / (INKS - 1);
      }
    }
  });
  return new Uint32Array(bytes.buffer);
}

export function paint(image: ImageData, raster: Raster, colouring: Colouring, mesh: boolean): void {
  const { leaves, lines } = raster;
  const { colours, low, high, byLeaf, byPixel: values = raster.values } = colouring;
  const [words, inked] = [new Uint32Array(image.data.buffer), inkedColours(colouring)];
  const [scale, last] = [colours.length / (high - low), colours.length - 1];
  for (let at = 0; at < words.length; at++) {
    const leaf = leaves[at];
    if (leaf < 0) {
      words[at] = 0;
      continue;
    }
    const place = ((byLeaf ? byLeaf[leaf] : values[at]) - low) * scale;
    words[at] = inked[INKS * (place > 0 ? (place < last ? place | 0 : last) : 0) + (mesh ? lines[at] >> 4 : 0)];
  }
}

/** The marks along the colour bar, in a picture of this width. */
export function legendTicks({ ticks }: Colouring, width: number): Tick[] {
  const longest = Math.max(...ticks(6).map(({ label }) => label.length));
  const room = Math.floor(Math.min(width - 40, 520) / (6.5 * longest + 16));
  return ticks(Math.max(2, Math.min(MOST_TICKS, room)));
}

export function legendOf(colouring: Colouring, width: number): HTMLElement[] {
  const { colours, low, high, names } = colouring;
  if (names) {
    return names.map((name, i) => {
      const swatch = element("i", "");
      swatch.style.background = `rgb(${colours[i]})`;
      return element("span", "", swatch, name);
    });
  }
  const marks = legendTicks(colouring, width).flatMap(({ value, label }) => {
    const mark = element("span", "", label);
    mark.style.left = `${(100 * (value - low)) / (high - low)}%`;
    return label ? [mark] : [];
  });
  const ramp = element("div", "ramp", ...marks);
  const share = (i: number): string => `${(100 * i) / colours.length}%`;
  const stops =
    colours.length > 64
      ? colours.flatMap((colour, i) => (i % 16 === 8 ? [`rgb(${colour}) ${share(i)}`] : []))
      : colours.map((colour, i) => `rgb(${colour}) ${share(i)} ${share(i + 1)}`);
  ramp.style.background = `linear-gradient(to right, ${stops})`;
  return [ramp];
}
