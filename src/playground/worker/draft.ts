import { InputError } from "../../base/errors.js";
import { parseDocument } from "../../formats/document.js";
import { meshPathOf, problemFromSource } from "../../formats/problem-source.js";
import { Mesh } from "../../mesh/mesh.js";
import type { StepFrame } from "../../plot/frame.js";
import { note } from "../../plot/page.js";
import { initialFrame } from "../../plot/reel.js";
import { MOST_PROBES } from "../../plot/run-charts.js";
import type { Scene } from "../../plot/scene.js";
import { Sketcher } from "../../plot/sketcher.js";
import { shorten } from "../../plot/text.js";
import type { Problem } from "../../problem/problem.js";
import { Field } from "../../space/field.js";
import type { Draft } from "../messages.js";

/** The page draws this much without growing slow. */
export const MOST_ROOTS = 120_000;
export const FRAME_BYTES = 4_000_000;

/** The files that a problem was read from, by name. */
export type Inputs = Record<string, string | Uint8Array>;

export async function readDraft({ text, mesh }: Draft): Promise<{ problem: Problem; inputs: Inputs }> {
  const document = await parseDocument(text);
  const path = meshPathOf(document);
  const inputs = { [/^\s*[{/]/.test(text) ? "problem.json" : "problem.yaml"]: text };
  if (path === undefined) return { problem: problemFromSource({ document }), inputs };
  if (!mesh || path.split(/[/\\]/).pop() !== mesh.name) {
    throw new InputError(`open ${JSON.stringify(path)} too, or drop it on this page`, "domain.gmsh");
  }
  const bytes = await mesh.arrayBuffer().then(
    (buffer) => new Uint8Array(buffer),
    () => Promise.reject(new InputError(`${mesh.name} has changed or moved; open it again`, "domain.gmsh")),
  );
  return { problem: problemFromSource({ document, mesh: bytes }), inputs: { ...inputs, [mesh.name]: bytes } };
}

export function sceneOf({ output }: Problem, { ground }: Sketcher, frames: StepFrame[] = []): Scene {
  return { ground, frames, probes: output.probes.slice(0, MOST_PROBES) };
}

/** The roots, and markup that lists the names which the text may use. */
export function preview(problem: Problem): { scene: Scene; about: string } {
  const { domain, warnings } = problem;
  const sketcher = new Sketcher(domain.roots, MOST_ROOTS);
  const frame = initialFrame(sketcher, Field.of(Mesh.uniform(domain.roots), 1), FRAME_BYTES);
  const listed = (title: string, names: string[]): string =>
    names.length > 0 ? `${title}: ${shorten(names.join(", "), 300)}. ` : "";
  const names = listed("Boundaries", [...domain.boundaries.keys()]) + listed("Regions", [...domain.regions.keys()]);
  const about = [names && note(names), ...warnings.slice(0, 3).map((warning) => note(warning, "warning"))].join("");
  return { scene: sceneOf(problem, sketcher, [frame]), about };
}
