// Turns the cases of a study into jobs: all that a worker needs, named by a hash of all that decides the result.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import packageJson from "../../../package.json" with { type: "json" };
import { InputError } from "../../base/errors.js";
import type { Json } from "../../formats/document.js";
import { setPath } from "../../formats/override.js";
import { meshPathOf, type ProblemSource } from "../../formats/problem-source.js";
import { isGroup } from "../../problem/values.js";
import { STEP_LAW } from "../../study/axes.js";
import { type CasePlan, describeChoices } from "../../study/plan.js";
import { withMesh, withTables } from "../load-problem.js";
import { type LoadedStudy, loadBase } from "./load.js";

export interface Task {
  readonly source: ProblemSource;
  /** Decides `control.steps`, unless it is null. */
  readonly stepLaw: Json;
  readonly error: boolean;
}

export interface Job extends Task {
  readonly id: string;
  readonly name: string;
}

/** The build's fingerprint tells apart two engines of one version. */
function engineIdentity(): string {
  const stamp = new URL("./.stamp", import.meta.url);
  return `${packageJson.version} ${existsSync(stamp) ? readFileSync(stamp, "utf8") : ""}`;
}

/** The order of keys means nothing, except among regions. */
function sortKeys(key: string, value: unknown): unknown {
  if (!isGroup(value) || key === "regions") return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function idOf({ source, stepLaw, error }: Task, engine: string): string {
  const hash = createHash("sha256").update(JSON.stringify([engine, source.document, stepLaw, error], sortKeys));
  if (source.mesh) hash.update(source.mesh);
  return hash.digest("hex").slice(0, 24);
}

/** As with any two keys that conflict, the later of the step law and the keys of `control` wins. */
function apply(base: Json, { settings }: CasePlan): { document: Json; stepLaw: Json } {
  const hasSteps = (json: Json): boolean => isGroup(json) && isGroup(json.control) && "steps" in json.control;
  let document = base;
  let stepLaw: Json = null;
  for (const [path, value] of settings as readonly [string, Json][]) {
    if (path === STEP_LAW) {
      if (value !== null || stepLaw !== null) document = setPath(document, "control.steps", value === null ? null : 1);
      stepLaw = value;
      continue;
    }
    document = setPath(document, path, value);
    if (path === "control.steps" || path === "control" || !hasSteps(document)) stepLaw = null;
  }
  return { document, stepLaw };
}

export async function jobsOf({ plan, folder: from }: LoadedStudy, error: boolean): Promise<Map<CasePlan, Job>> {
  const engine = engineIdentity();
  const jobs = new Map<CasePlan, Job>();
  const meshes = new Map<string, Uint8Array | undefined>();
  const namesInParts = new Map<string, string>();
  for (const series of plan.series) {
    const { base, folder } = await loadBase(series, from);
    for (const planned of series.cases) {
      const { document: written, stepLaw } = apply(base, planned);
      const isOwnTable = (key: string): boolean =>
        planned.settings.some(([path]) => key === path || key.startsWith(`${path}.`));
      const document = await withTables(written, (key) => (isOwnTable(key) ? (from ?? ".") : folder));
      // A path that the study itself gives starts at the study.
      const isOwnMesh = planned.settings.some(([path]) => path === "domain" || path === "domain.gmsh");
      const meshFolder = isOwnMesh ? (from ?? ".") : folder;
      const meshKey = JSON.stringify([meshFolder, meshPathOf(document)]);
      if (!meshes.has(meshKey)) meshes.set(meshKey, (await withMesh(document, meshFolder)).mesh);
      const task = { source: { document, mesh: meshes.get(meshKey) }, stepLaw, error };
      const id = idOf(task, engine);
      const choices = describeChoices([...series.choices, ...planned.choices]);
      const twin = namesInParts.get(series.where + id);
      if (twin !== undefined) {
        const cause = `the cases (${twin}) and (${choices}) are the same: a value is repeated, or one key replaces another`;
        throw new InputError(cause, `${series.where}vary`);
      }
      namesInParts.set(series.where + id, choices);
      jobs.set(planned, { ...task, id, name: `${series.name}, ${describeChoices(planned.choices)}` });
    }
  }
  return jobs;
}

/**
 * Each job once. A series usually ends with its longest case, so the ends come first: then no long job starts last,
 * and shards that take turns get equal shares of them.
 */
export function inWorkingOrder({ plan }: LoadedStudy, jobs: ReadonlyMap<CasePlan, Job>): Job[] {
  const ranked = plan.series.flatMap(({ cases }) =>
    cases.map((planned, k) => ({ job: jobs.get(planned) as Job, fromEnd: cases.length - k })),
  );
  return [...new Map(ranked.sort((a, b) => a.fromEnd - b.fromEnd).map(({ job }) => [job.id, job])).values()];
}
