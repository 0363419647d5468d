// Reads a study and the problems that it names.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../base/errors.js";
import { nearestName } from "../../base/suggest.js";
import { type Json, parseDocument } from "../../formats/document.js";
import { applyOverride, setPath } from "../../formats/override.js";
import { MAX_TEXT_BYTES } from "../../formats/text.js";
import { EXAMPLE_NAMES, exampleSpec } from "../../problem/examples/index.js";
import { pathOf } from "../../study/axes.js";
import { BUNDLED_STUDIES } from "../../study/bundled/index.js";
import { planStudy, type SeriesPlan, type StudyPlan } from "../../study/plan.js";
import { STUDY_KEYS, STUDY_VERSION } from "../../study/schema.js";
import { readProblemFile } from "../load-problem.js";
import { readInput } from "../read-input.js";

export interface LoadedStudy {
  readonly document: Json;
  readonly plan: StudyPlan;
  /** Where its paths start; undefined for a bundled study, which names examples only. */
  readonly folder: string | undefined;
}

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** An override of a key of the study changes the study. Any other changes the problem of every part. */
export async function loadStudy(pathOrName: string, overrides: readonly string[] = []): Promise<LoadedStudy> {
  const bundled = isFile(pathOrName) ? undefined : BUNDLED_STUDIES.get(pathOrName);
  let document = bundled
    ? ({ version: STUDY_VERSION, name: pathOrName, ...(bundled as object) } as Json)
    : await read(pathOrName);
  const settings: [string, Json][] = [];
  for (const override of overrides) {
    const equals = override.indexOf("=");
    const key = override.slice(0, Math.max(0, equals)).trim();
    // The problem's own reader words the refusal of a malformed override.
    const parsed = await applyOverride({}, key ? `value${override.slice(equals)}` : override);
    const { value = null } = parsed as { value?: Json };
    if (!STUDY_KEYS.includes(key.split(/[.[]/)[0])) settings.push([pathOf(key), value]);
    // Under "set" and "vary", the dots of a key belong to its name.
    else document = setPath(document, key.replace(/^((?:parts\[\d+\]\.)?(?:set|vary))\.(.+)$/, '$1["$2"]'), value);
  }
  const plan = planStudy(document, basename(pathOrName).replace(/\.(jsonc?|ya?ml)$/i, ""), settings);
  return { document, plan, folder: bundled ? undefined : dirname(pathOrName) };
}

async function read(path: string): Promise<Json> {
  if (existsSync(path)) return parseDocument(await readInput(path, MAX_TEXT_BYTES), path);
  const names = [...BUNDLED_STUDIES.keys()];
  const nearest = [".yaml", ".yml", ".json"].map((ending) => path + ending).find(isFile) ?? nearestName(path, names);
  const advice = nearest ? `did you mean ${JSON.stringify(nearest)}?` : `the bundled studies are ${names.join(", ")}`;
  throw new InputError(`there is no such file or study as ${JSON.stringify(path)}; ${advice}`);
}

/** A series' problem before any setting, and the folder where its paths start. */
export async function loadBase({ problem, where }: SeriesPlan, from?: string): Promise<{ base: Json; folder: string }> {
  const folder = from ?? ".";
  if (typeof problem !== "string") return { base: problem as Json, folder };
  const literal = isAbsolute(problem) ? problem : join(folder, problem);
  const path = existsSync(literal) ? literal : literal.replaceAll("\\", "/");
  if (EXAMPLE_NAMES.includes(problem) && (from === undefined || !isFile(path))) {
    return { base: exampleSpec(problem) as unknown as Json, folder };
  }
  try {
    return { base: await readProblemFile(path), folder: dirname(path) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, `${where}problem`) : error;
  }
}
