import type { RunState } from "../../adapt/state.js";
import { InputError } from "../../base/errors.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import type { Problem } from "../../problem/problem.js";
import { isGroup } from "../../problem/values.js";
import { Field } from "../../space/field.js";
import { type ProblemSource, problemFromSource } from "../problem-source.js";
import { bytesOf, crc32 } from "./crc32.js";
import { damaged, seal, unseal } from "./envelope.js";
import { stateFromVersion1 } from "./migration.js";
import { Packer, Unpacker } from "./pack.js";

export { CHECKPOINT_VERSION } from "./envelope.js";

/** All that a run needs to go on. It refers to no other file. */
export interface Checkpoint<Options, Output> {
  readonly source: ProblemSource;
  /** Made from `source`, and not stored. */
  readonly problem: Problem;
  readonly options: Options;
  /** Undefined before the first accepted step. */
  readonly state: RunState | undefined;
  /** What the writer of results has to remember. */
  readonly output: Output | undefined;
}

/** It covers which roots are curved, so a release that knows no curves refuses to go on with them. */
function fingerprint({ vertices, corners, bends = [] }: RootMesh): number {
  const curved = Uint8Array.from(bends, (bend) => (bend ? 1 : 0));
  return crc32(curved, crc32(bytesOf(corners), crc32(bytesOf(vertices))));
}

/** The file, in parts to be written in turn. */
export function encodeCheckpoint({
  source,
  problem,
  options,
  state,
  output,
}: Checkpoint<object, object>): Uint8Array[] {
  const { pack, table, bytes } = new Packer();
  const records = state?.records.slice(0, state.timeLevel.count);
  const content = {
    source: pack(source),
    roots: fingerprint(problem.domain.roots),
    knowsCurves: true,
    rest: pack({ options, state: state && { ...state, records }, output }),
    table,
  };
  return seal(JSON.stringify(content), bytes);
}

/** The checksum vouches for the content. Beyond that, only the outline of the state is checked. */
export function decodeCheckpoint<Options, Output>(bytes: Uint8Array): Checkpoint<Options, Output> {
  const { json, arrays, version } = unseal(bytes);
  try {
    const content = JSON.parse(json);
    const unpacker = new Unpacker(content.table, arrays);
    const source = {
      ...(unpacker.unpack(content.source) as ProblemSource),
      ...(version === 1 && { asWritten: true }),
      ...(!content.knowsCurves && { byCorners: true }),
    };
    const problem = problemFromSource(source);
    if (content.roots !== fingerprint(problem.domain.roots)) {
      throw new InputError(
        "this release meshes the checkpoint's domain differently; resume with the release that wrote it",
      );
    }
    unpacker.roots = problem.domain.roots;
    const { options, state: stored, output } = unpacker.unpack(content.rest) as Checkpoint<Options, Output>;
    const state = version === 1 && stored ? stateFromVersion1({ ...stored }, problem) : stored;
    if (!isGroup(options) || (state !== undefined && !fits(state, problem)))
      throw new Error("no state of this problem");
    return { source, problem, options, state, output };
  } catch (error) {
    throw error instanceof InputError ? error : damaged(`it holds what cannot be read (${(error as Error).message})`);
  }
}

function fits({ timeLevel: { field, count, t }, records }: RunState, { method, endTime = 0 }: Problem): boolean {
  return (
    field instanceof Field &&
    (method.choosesDegree || field.degree === method.degree) &&
    count === records.length &&
    t >= 0 &&
    t <= endTime
  );
}
