// What the page and its workers say to each other.
import type { Progress } from "../adapt/driver.js";
import type { StepFrame } from "../plot/frame.js";
import type { RunResults } from "../plot/run-results.js";
import type { Scene } from "../plot/scene.js";

/** A problem as the page holds it. */
export interface Draft {
  readonly text: string;
  /** The Gmsh file that was opened last. */
  readonly mesh?: File;
}

export type Request =
  /** With `domain`, that first takes the place of the text's own. */
  | { readonly kind: "check"; readonly draft: Draft; readonly domain?: string }
  | { readonly kind: "run"; readonly draft: Draft; readonly name: string }
  | { readonly kind: "stop" }
  | { readonly kind: "download" };

export interface Failure {
  readonly message: string;
  /** From 1, where the fault can be placed. */
  readonly line?: number;
}

export type Reply =
  | { readonly kind: "edited"; readonly text: string }
  | { readonly kind: "checked"; readonly scene: Scene; readonly about: string }
  | { readonly kind: "started"; readonly scene: Scene; readonly endTime: number | undefined }
  | ({ readonly kind: "progress" } & Progress)
  /** Of the earlier frames, only those of every `stride`th step are to be kept. A frame voids any of its own or a later step. */
  | { readonly kind: "frame"; readonly frame: StepFrame; readonly stride: number }
  | { readonly kind: "results"; readonly results: RunResults }
  | { readonly kind: "ended"; readonly outcome: "converged" | "limited" | "stopped" }
  | { readonly kind: "archive"; readonly zip: Blob; readonly name: string }
  | ({ readonly kind: "failed" } & Failure);
