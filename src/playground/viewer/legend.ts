import type { Tick } from "../../plot/axis.js";
import { element } from "../dom.js";
import type { Colouring } from "./colouring.js";

const MOST_TICKS = 12;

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
