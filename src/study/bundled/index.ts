import type { StudySpec } from "../schema.js";
import { BEYOND_PAPER } from "./beyond-paper.js";
import { PAPER } from "./paper.js";
import { SOLID } from "./solid.js";

/** The studies that run by name. */
export const BUNDLED_STUDIES: ReadonlyMap<string, StudySpec> = new Map(
  Object.entries({ ...PAPER, ...BEYOND_PAPER, ...SOLID }),
);
