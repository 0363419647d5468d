// What makes a painted picture look solid: light on the skin, and lines along its edges. The section keeps its true colours.
import { type Image, isDark } from "../paint.js";
import type { Body } from "./body.js";
import { traceCreases } from "./creases.js";
import { SECTION } from "./facets.js";
import type { SolidRaster } from "./raster.js";
import type { Sight } from "./sight.js";

/** A colour is dimmed to this share where no light falls, and under full light gains this much white, by which black has a shape too. */
const [SHADOW, SHEEN] = [0.5, 0.13];
/** Beside the body a line must show on a light and on a dark page. */
const GREY = [128, 138, 152];
const OPACITY = { crease: 0.5, ghost: 0.7, rim: 0.7, border: 0.7 };

function ink({ data }: Image, pixel: number, cover: number, target: number): void {
  for (let k = 4 * pixel; k < 4 * pixel + 3; k++) data[k] += cover * (target - data[k]);
}

/** A border is drawn between facets with different `parts`. `density` is the pixels to a CSS pixel. */
export function addRelief(
  image: Image,
  body: Body,
  raster: SolidRaster,
  sight: Sight,
  density: number,
  parts?: ArrayLike<number>,
): void {
  const { data, width } = image;
  const { light, facets, buffer } = raster;
  const { owners } = buffer;
  const isCut = Uint8Array.from(facets, ({ face }) => Number(face === SECTION));
  const [thin, steps] = [Math.min(1, density / 2), [1, -1, width, -width]];
  for (let at = 0; at < owners.length; at++) {
    const owner = owners[at];
    if (owner < 0) continue;
    if (!isCut[owner]) {
      const share = light[at] / 255;
      const sheen = SHEEN * share * share * share;
      const factor = (SHADOW + (1 - SHADOW) * share) * (1 - sheen);
      for (let k = 4 * at; k < 4 * at + 3; k++) data[k] = factor * data[k] + 255 * sheen;
    }
    let cover = 0;
    for (let side = 0; side < 4; side++) {
      const beside = at + steps[side];
      const other = beside >= 0 && beside < owners.length ? owners[beside] : -1;
      if (other === owner) continue;
      if (other >= 0 && isCut[other] !== isCut[owner]) cover = OPACITY.rim;
      else if (parts && other >= 0 && parts[other] !== parts[owner]) cover = OPACITY.border;
    }
    if (cover > 0) ink(image, at, thin * cover, 255);
  }
  const covers = new Map<number, number>();
  traceCreases(body, raster, sight, 0.8 * density, (at, cover) => covers.set(at, Math.max(cover, covers.get(at) ?? 0)));
  for (const [at, cover] of covers) {
    if (owners[at] >= 0) ink(image, at, OPACITY.crease * cover, isDark(image, at) ? 255 : 0);
    else data.set([...GREY, 255 * OPACITY.ghost * cover], 4 * at);
  }
}
