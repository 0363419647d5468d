// What differs between the picture of a plane domain and that of a solid. The viewer does all else for both.
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { Conductor } from "../../plot/conduction.js";
import type { StepFrame } from "../../plot/frame.js";
import type { Pixels } from "../../plot/pixels.js";
import type { Profile } from "../../plot/profile.js";
import type { Scene } from "../../plot/scene.js";
import type { Point, View } from "../../plot/view.js";
import type { Camera } from "./camera.js";
import type { Labels } from "./labels.js";

export type Parts = <T extends HTMLElement>(name: string) => T;

/** One drawing. Places are measured from the lowest corner of the ground's box, and points of the window in CSS pixels. */
export interface Shot {
  /** The one whose leaves the pixels name. */
  readonly frame: StepFrame;
  readonly pixels: Pixels;
  /** Works on the picture once it has its colours. */
  finish?(image: ImageData, withNames: boolean): void;
  /** As SVG: the probes, which lie on top, and the rest. */
  marks(labels: Labels, withNames: boolean): [probes: string, rest: string];
  onScreen(place: Coordinates): Point;
  /** Whether a place is on what the picture shows, and not behind or before it. Always so in the plane. */
  isInView?(place: Coordinates): boolean;
  /** Undefined beside a solid. */
  placeAt(event: MouseEvent): Coordinates | undefined;
  profile(from: Coordinates, to: Coordinates, conductor?: Conductor): Profile;
}

export interface Stage {
  /** Takes over the camera, and keeps it where it is if the domain is the same. */
  show(scene: Scene): void;
  /** The run has ended. */
  settle?(): void;
  leave?(): void;
  /** `view` is the camera's, at `density` pixels to a CSS pixel. */
  shoot(scene: Scene, frame: StepFrame, view: View, density: number, conductor?: Conductor): Shot;
  /** Flies to the finest cell. */
  dive(scene: Scene, frame: StepFrame): void;
}

export type StageMaker = new (camera: Camera, part: Parts, changed: () => void) => Stage;

/** In CSS pixels. */
export const LINE_WIDTH = 0.7;

/** Keeps a buffer for each density, for as long as the window keeps its size. */
export function buffers<Own extends { width: number; height: number }>(make: (width: number, height: number) => Own) {
  const kept = new Map<number, Own>();
  return (density: number, { width, height }: View): Own => {
    const old = kept.get(density);
    const own = old?.width === width && old.height === height ? old : make(width, height);
    kept.set(density, own);
    return own;
  };
}
