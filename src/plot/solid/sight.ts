// How a solid is looked at: from which side, and cut where. The projection is parallel, so lengths can be read off.
import { memo } from "../../base/memo.js";
import type { View } from "../view.js";
import type { Body } from "./body.js";
import { AXIS_VECTORS, combined, dot, minus, type Vector } from "./vectors.js";

/** What has normal · place > offset is taken away. The normal has length 1. */
export interface CuttingPlane {
  readonly normal: Vector;
  readonly offset: number;
}

/** The `x` and `y` of the view are measured along the first two axes. */
export interface Sight extends View {
  /** To the right, upwards, and towards the eye. */
  readonly axes: readonly Vector[];
  readonly plane?: CuttingPlane;
}

/** In radians. The eye goes round the z axis, from the front at 0, and rises above the horizon. */
export interface Bearing {
  readonly azimuth: number;
  readonly elevation: number;
}

export const FIRST_BEARING: Bearing = { azimuth: 0.62, elevation: 0.46 };

export function axesOf({ azimuth, elevation }: Bearing): Vector[] {
  const [cos, sin, level, rise] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
  return [
    [cos, sin, 0],
    [-sin * rise, cos * rise, level],
    [sin * level, -cos * level, rise],
  ];
}

/** In pixels: from the window's lower left corner, and towards the eye. */
export const seenAt = ({ axes, x, y, scale, width, height }: Sight, place: Vector): number[] => [
  (dot(axes[0], place) - x) * scale + width / 2,
  (dot(axes[1], place) - y) * scale + height / 2,
  dot(axes[2], place) * scale,
];

export const placeOf = ({ axes, x, y, scale, width, height }: Sight, [right, up, depth]: Vector): number[] =>
  combined(axes, [x + (right - width / 2) / scale, y + (up - height / 2) / scale, depth / scale]);

export const middleOf = memo(
  (body: Body): Vector =>
    AXIS_VECTORS.map((axis) => body.span((place) => dot(axis, place))).map(([low, high]) => (low + high) / 2),
);

/** The width and height of a window about the middle that holds the body at this elevation, from every side. */
export function roomFor(body: Body, elevation: number): [number, number] {
  const [middle, level, rise] = [middleOf(body), Math.cos(elevation), Math.abs(Math.sin(elevation))];
  const twice = (along: number, across: number): number =>
    2 *
    body.span((place) => {
      const [x, y, z] = minus(place, middle);
      return across * Math.hypot(x, y) + along * Math.abs(z);
    })[1];
  return [twice(0, 1), twice(level, rise)];
}
