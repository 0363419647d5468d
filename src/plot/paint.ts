// From a picture's numbers to its colours.
import type { Rgb } from "./palette.js";
import type { Pixels } from "./pixels.js";

/** Red, green, blue and opacity of each pixel, as in an `ImageData`. */
export interface Image {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

export interface Colours {
  /** They divide `low` to `high` equally. */
  readonly colours: readonly Rgb[];
  readonly low: number;
  readonly high: number;
  /** A number for each leaf or for each pixel. Without either, pixels show the solution. */
  readonly byLeaf?: ArrayLike<number>;
  readonly byPixel?: Float64Array;
  /** A name for each colour, unless they are a scale. */
  readonly names?: readonly string[];
}

/** Strengths of a line, from none to full. */
const INKS = 16;

export const isDark = ({ data }: Image, pixel: number): boolean =>
  0.3 * data[4 * pixel] + 0.59 * data[4 * pixel + 1] + 0.11 * data[4 * pixel + 2] < 125;

/** Each colour under each strength of line, as RGBA words. All have one ink, since a change of ink would look like a contour. */
function inkedColours({ colours, names }: Colours): Uint32Array {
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

export function paint(image: Image, raster: Pixels, colouring: Colours, mesh: boolean): void {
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
