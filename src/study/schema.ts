// The shape of a study file. The problems in it are checked case by case, when they run.
import * as z from "zod/mini";
import { InputError } from "../base/errors.js";
import { refusal } from "../problem/check-shape.js";
import { byName, either, expecting, group, listOf, oneOf, type Schema } from "../problem/schema-parts.js";
import { describeValue, isGroup } from "../problem/values.js";
import { MEASURES, type Measure, QUANTITIES } from "./quantities.js";

export const STUDY_VERSION = 1;

/** One family of cases. */
export interface PartSpec {
  readonly name?: string | number;
  readonly description?: string;
  /** A problem, the path of its file, or the name of an example. */
  readonly problem?: string | object;
  /** Values by key, the same in every case. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** For each key a list of values, or values by name. */
  readonly vary?: Readonly<Record<string, readonly unknown[] | Readonly<Record<string, unknown>>>>;
  /** Keys that move in step, or several lists of them. All others are crossed. */
  readonly together?: readonly string[] | readonly (readonly string[])[];
  /** The key along which orders are taken. */
  readonly along?: string;
  readonly against?: Measure;
  readonly show?: readonly string[];
}

export interface StudySpec extends PartSpec {
  readonly version?: number | string;
  /** Each takes from the top level what it leaves out, and adds to its `set` and `vary`. */
  readonly parts?: readonly PartSpec[];
}

const text = z.string(expecting("text"));
const unlessEmpty = (schema: Schema): Schema =>
  z.pipe(
    z.transform((given): unknown => (given === null || given === "" ? undefined : given)),
    z.optional(schema),
  );
const keys = listOf("a list of keys", text);
const anyGroup = (what: string) => byName(what, z.unknown());

const part = {
  name: unlessEmpty(either("a name", z.string(), z.number())),
  description: unlessEmpty(text),
  problem: either("a problem, the path of its file, or the name of an example", z.string(), anyGroup("a problem")),
  set: anyGroup("values by key, such as {degree: 1}"),
  vary: byName(
    "lists of values by key, such as {level: [0, 1, 2]}",
    either("a list of values, such as [0, 1, 2]", z.array(z.unknown()), anyGroup("values by name")),
  ),
  together: either("a list of keys, or several such lists", keys, z.array(keys)),
  along: text,
  against: oneOf(...MEASURES),
  show: listOf("a list of quantities, such as [error, elliptic]", oneOf(...QUANTITIES)),
};

const PROBLEM_KEYS = ["domain", "define", "exact", "diffusion", "source", "boundary", "endTime", "method", "control"];

function homeOf(name: string): string | undefined {
  if (PROBLEM_KEYS.includes(name)) return 'under "problem"';
  return ["tau", "level", "degree", "tolerance"].includes(name) ? 'under "set" or "vary"' : undefined;
}

const top = {
  version: either("a number", z.number(), z.string()),
  ...part,
  parts: listOf("a list of parts", group(part, [], homeOf)),
};

const studySchema = group(top, [], homeOf);

export const STUDY_KEYS: readonly string[] = Object.keys(top);

export function checkStudy(value: unknown): StudySpec {
  if (!isGroup(value)) {
    throw new InputError(`a study has keys such as "problem" and "vary", but found ${describeValue(value)}`);
  }
  const { version = STUDY_VERSION } = value;
  if (typeof version === "object" || Number(version) !== STUDY_VERSION) {
    const advice = typeof version !== "object" && Number(version) > STUDY_VERSION ? "; upgrade chronomesh" : "";
    const cause = `this study has format version ${describeValue(version)}, and this release reads version ${STUDY_VERSION}`;
    throw new InputError(cause + advice, "version");
  }
  if ("domain" in value && !("vary" in value || "parts" in value)) {
    throw new InputError('this is a problem, not a study; name it under "problem" and list what to vary under "vary"');
  }
  const { data, error } = studySchema.safeParse(value);
  if (error) throw refusal(error.issues, []);
  return data as StudySpec;
}
