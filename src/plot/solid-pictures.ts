// The door to src/plot/solid. Nothing else here imports that folder, so that a page may load it only when it meets a solid.
import type { RootMesh } from "../mesh/root-mesh.js";
import type { Problem } from "../problem/problem.js";
import type { Frame, Ground } from "./frame.js";
import type { Subject } from "./frame-sampling.js";
import type { Outlines } from "./outlines.js";
import type { Rgb } from "./palette.js";

/** A ground, and how to draw a field on it with values at its vertices alone. */
export interface Groundwork {
  readonly ground: Ground;
  readonly sketch?: (subject: Subject) => Frame;
}

/** The colours of a picture, once the range of its values is known. */
export type Tint = (low: number, high: number) => { colours: readonly Rgb[]; low: number; high: number };

export interface SolidPictures {
  groundOf(roots: RootMesh, mostRoots: number): Groundwork;
  outlinesOf(problem: Problem, ground: Ground): Outlines;
  /** The body as a report opens with it, with its mesh, at most `size` pixels each way. */
  still(ground: Ground, frame: Frame, size: number, tint: Tint): Still;
  /** The script of a report. */
  readonly script: string;
}

export interface Still {
  readonly width: number;
  readonly height: number;
  readonly png: Uint8Array;
  /** The values at the ends of the colours. */
  readonly low: number;
  readonly high: number;
  /** Ends the caption. */
  readonly remark: string;
}

let provided: SolidPictures | undefined;

export function provideSolidPictures(pictures: SolidPictures): void {
  provided = pictures;
}

export function solidPictures(): SolidPictures {
  if (!provided) throw new TypeError("the code that draws solids has not been loaded");
  return provided;
}
