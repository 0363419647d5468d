// What is kept of one case, and its stored form.
import * as z from "zod/mini";

const RESULT_VERSION = 1;

const value = z.nullable(z.number());

const finished = z.object({
  status: z.literal("finished"),
  adaptive: z.boolean(),
  steady: z.boolean(),
  /** What kept the run from its tolerance. */
  limit: z.nullable(z.string()),
  warnings: z.array(z.string()),
  /** Sizes, costs and quantities at the end, by name. */
  values: z.record(z.string(), value),
  probes: z.array(value),
  /** Their estimated errors, in an adaptive run. */
  probeErrors: z.optional(z.array(value)),
  /** The problem's own `quantities`, if it has any. */
  intervals: z.optional(
    z.record(z.string(), z.object({ value, lower: value, upper: value, basis: z.nullable(z.string()) })),
  ),
  /** `t`, `tau`, `dofs` and the quantities so far, at some of the steps. */
  history: z.record(z.string(), z.array(value)),
});

const failed = z.object({
  /** `refused`: the case's problem is at fault. */
  status: z.enum(["refused", "failed"]),
  message: z.string(),
});

const stored = z.object({ version: z.literal(RESULT_VERSION), id: z.string(), result: z.union([finished, failed]) });

export type FinishedCase = z.infer<typeof finished>;
export type CaseResult = FinishedCase | z.infer<typeof failed>;

/** `name` is for people who look into the file. */
export const writeResult = (id: string, name: string, result: CaseResult): string =>
  `${JSON.stringify({ version: RESULT_VERSION, id, name, result })}\n`;

/** Undefined if the text is damaged, of another version, or of another case. */
export function readResult(text: string, id: string): CaseResult | undefined {
  try {
    const record = stored.parse(JSON.parse(text));
    return record.id === id ? record.result : undefined;
  } catch {
    return undefined;
  }
}
