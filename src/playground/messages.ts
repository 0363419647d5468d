// What the page and its workers say to each other.
import type { Progress } from "../adapt/forecast.js";
import type { StepFrame } from "../plot/frame.js";
import type { RunResults } from "../plot/run-results.js";
import type { Scene } from "../plot/scene.js";

/** A problem as the page holds it. */
export interface Draft {
  readonly text: string;
  /** The meshes and tables that were opened for it. */
  readonly files: readonly File[];
}

/** What a text may refer to. */
export type Names = Readonly<Record<"boundaries" | "regions" | "values" | "tables" | "files", readonly string[]>>;

export type Request =
  | { readonly kind: "check"; readonly draft: Draft }
  /** Asks for the text with this domain in place of its own. */
  | { readonly kind: "place"; readonly draft: Draft; readonly domain: string }
  | { readonly kind: "run"; readonly draft: Draft; readonly name: string }
  | { readonly kind: "stop" }
  | { readonly kind: "download" };

export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Failure {
  readonly message: string;
  /** Where the fault lies in `text`, if it can be placed. */
  readonly span?: Span;
  readonly text?: string;
}

export type Reply =
  | { readonly kind: "placed"; readonly text: string }
  | { readonly kind: "checked"; readonly scene: Scene; readonly about: string; readonly names: Omit<Names, "files"> }
  | { readonly kind: "started"; readonly scene: Scene; readonly endTime: number | undefined }
  | ({ readonly kind: "progress" } & Progress)
  /** Of the earlier frames, only those of every `stride`th step are to be kept. A frame voids any of its own or a later step. */
  | { readonly kind: "frame"; readonly frame: StepFrame; readonly stride: number }
  | { readonly kind: "results"; readonly results: RunResults }
  | { readonly kind: "ended"; readonly outcome: "converged" | "limited" | "stopped" }
  | { readonly kind: "archive"; readonly zip: Blob; readonly name: string }
  | ({ readonly kind: "failed" } & Failure);
