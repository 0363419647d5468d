import { InputError } from "../../base/errors.js";
import { type Json, parseDocument } from "../../formats/document.js";
import { domainFromSource, meshPathOf, problemFromSource } from "../../formats/problem-source.js";
import { inlineTables } from "../../formats/table/index.js";
import { uniformForest } from "../../mesh/mesh.js";
import { FrameBuilder } from "../../plot/frame-builder.js";
import { initialFrame } from "../../plot/frame-series.js";
import { note } from "../../plot/page.js";
import { sceneOf } from "../../plot/scene.js";
import { shorten } from "../../plot/text.js";
import type { Problem } from "../../problem/problem.js";
import { isGroup } from "../../problem/values.js";
import { Field } from "../../space/field.js";
import type { Draft, Reply } from "../messages.js";
import { withDomain } from "./places.js";

/** The page draws this much without growing slow. */
export const MOST_ROOTS = 120_000;
export const FRAME_BYTES = 4_000_000;

/** The files that a problem was read from, by name. */
export type Inputs = Record<string, string | Uint8Array>;

export interface Reading {
  readonly document: Json;
  readonly problem: Problem;
  readonly inputs: Inputs;
}

/** A page sees no folders, so a path stands for the attached file of its last name. */
async function attached({ files }: Draft, path: string, key: string): Promise<Uint8Array> {
  const file = files.find(({ name }) => name === path.split(/[/\\]/).pop());
  if (!file) throw new InputError(`open ${JSON.stringify(path)} too, or drop it on this page`, key);
  return new Uint8Array(await file.arrayBuffer());
}

/** Where the download holds a file: where the text looks for it, unless that is outside its folder. */
function entryName(path: string): string {
  const steps = path.split(/[/\\]/).filter((step) => step !== ".");
  return steps.some((step) => /^$|^\.\.$|:/.test(step)) ? steps[steps.length - 1] : steps.join("/");
}

export async function readDraft(draft: Draft): Promise<Reading> {
  const inputs: Inputs = { [/^\s*[{/]/.test(draft.text) ? "problem.json" : "problem.yaml"]: draft.text };
  const read = async (path: string, key: string): Promise<Uint8Array> => {
    const bytes = await attached(draft, path, key);
    inputs[entryName(path)] = bytes;
    return bytes;
  };
  const document = await inlineTables(await parseDocument(draft.text), read);
  const path = meshPathOf(document);
  const mesh = path === undefined ? undefined : await read(path, "domain.gmsh");
  return { document, problem: problemFromSource({ document, mesh }), inputs };
}

/** The text with another domain, given as JSON. A refusal says whether the domain or the text is at fault. */
export async function placed(draft: Draft, domain: string): Promise<string> {
  const document = { domain: JSON.parse(domain) };
  const path = meshPathOf(document);
  domainFromSource({ document, mesh: path === undefined ? undefined : await attached(draft, path, "domain.gmsh") });
  return withDomain(draft.text, domain).catch(({ message }: Error) => {
    throw new InputError(`It would replace the domain in your text, which has to be mended first: ${message}`);
  });
}

/** The roots, the names which the text may use, and markup that lists some of them. */
export function preview({ problem, document }: Reading): Omit<Extract<Reply, { kind: "checked" }>, "kind"> {
  const { domain, warnings } = problem;
  const builder = new FrameBuilder(domain.roots, MOST_ROOTS);
  const frame = initialFrame(builder, Field.of(uniformForest(domain.roots), 1), FRAME_BYTES);
  const keysOf = (key: string): string[] => Object.keys((isGroup(document) && document[key]) || {});
  const [boundaries, regions] = [[...domain.boundaries.keys()], [...domain.regions.keys()]];
  const listed = (title: string, names: string[]): string =>
    names.length > 0 ? `${title}: ${shorten(names.join(", "), 300)}. ` : "";
  const lists = listed("Boundaries", boundaries) + listed("Regions", regions);
  return {
    scene: sceneOf(problem, builder.ground, [frame]),
    about: [lists && note(lists), ...warnings.slice(0, 3).map((warning) => note(warning, "warning"))].join(""),
    names: { boundaries, regions, values: keysOf("define"), tables: keysOf("tables") },
  };
}
