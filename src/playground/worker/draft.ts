import { InputError } from "../../base/errors.js";
import { parseDocument } from "../../formats/document.js";
import { meshPathOf, problemFromSource } from "../../formats/problem-source.js";
import { Mesh } from "../../mesh/mesh.js";
import { note } from "../../plot/page.js";
import { initialFrame } from "../../plot/reel.js";
import type { Scene } from "../../plot/scene.js";
import { Sketcher } from "../../plot/sketcher.js";
import { shorten } from "../../plot/text.js";
import type { Problem } from "../../problem/problem.js";
import { Field } from "../../space/field.js";
import type { Draft } from "../messages.js";

/** The page draws this much without growing slow. */
export const MOST_ROOTS = 120_000;
export const FRAME_BYTES = 4_000_000;

export async function readDraft({ text, mesh }: Draft): Promise<Problem> {
  const document = await parseDocument(text);
  const path = meshPathOf(document);
  if (path === undefined) return problemFromSource({ document });
  if (!mesh || path.split(/[/\\]/).pop() !== mesh.name) {
    throw new InputError(`open ${JSON.stringify(path)} too, or drop it on this page`, "domain.gmsh");
  }
  return problemFromSource({ document, mesh: new Uint8Array(await mesh.arrayBuffer()) });
}

/** The roots, and markup that lists the names which the text may use. */
export function preview({ domain, warnings }: Problem): { scene: Scene; about: string } {
  const sketcher = new Sketcher(domain.roots, MOST_ROOTS);
  const frame = initialFrame(sketcher, new Field(Mesh.uniform(domain.roots), 1), FRAME_BYTES);
  const listed = (title: string, names: string[]): string =>
    names.length > 0 ? `${title}: ${shorten(names.join(", "), 300)}. ` : "";
  const names = listed("Boundaries", [...domain.boundaries.keys()]) + listed("Regions", [...domain.regions.keys()]);
  const about = [names && note(names), ...warnings.slice(0, 3).map((warning) => note(warning, "warning"))].join("");
  return { scene: { ground: sketcher.ground, frames: [frame] }, about };
}
