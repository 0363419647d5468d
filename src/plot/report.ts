// What a run keeps for its report. The limits hold the page under 10 MB, of which base64 takes a quarter.

import { PointReader } from "../adapt/point-reader.js";
import type { Step } from "../adapt/run.js";
import type { Summary } from "../adapt/summary.js";
import { timesWithin } from "../formats/results/series.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import type { Problem } from "../problem/problem.js";
import type { Field } from "../space/field.js";
import type { StepFrame } from "./frame.js";
import { FrameBuilder } from "./frame-builder.js";
import {
  extended,
  type FrameSeries,
  indexAt,
  initialFrame,
  innerFrame,
  NO_FRAMES,
  stepFrame,
  totalBytes,
} from "./frame-series.js";
import { MOST_VALUES } from "./histories.js";
import { reportPage } from "./report-page.js";
import type { ProbeRow } from "./run-answer.js";
import { runResults } from "./run-results.js";
import { sceneOf } from "./scene.js";

/** With their vertices they take up to 48 bytes each. */
const MOST_ROOTS = { steady: 96_000, transient: 24_000 };
const MOST_FRAMES = 300;
/** For the roots and all frames but the last. */
const SERIES_BYTES = 5_600_000;
const FRAME_BYTES = 260_000;
const LAST_FRAME_BYTES = 1_200_000;
const MOST_BYTES = 10_000_000;
/** A steady frame cannot be thinned afterwards, so it leaves this much for the outlines and tables, and for each probe. */
const [SPARE_BYTES, PROBE_BYTES] = [300_000, 120];
/** For the skin, region and material of a solid's root. */
const CELL_BYTES = 4;
const PROBE_ROWS = { least: 12, most: 1500 };

/** Plain objects, arrays, finite numbers and `Uint8Array`s. */
export interface ReportState {
  readonly frames: FrameSeries<StepFrame>;
  readonly probes: FrameSeries<ProbeRow>;
  /** The last step, whether or not it was due, and in more detail. */
  readonly last: { readonly frame: StepFrame; readonly probes: ProbeRow } | null;
}

const EMPTY: ReportState = { frames: NO_FRAMES, probes: NO_FRAMES, last: null };

export class ReportRecorder {
  private readonly reader: PointReader;
  private builder: FrameBuilder | undefined;
  /** Built only when it is asked for, since nearly always another follows. */
  private latest: Step | undefined;

  /** `probes` are the problem's `output.probes`. With the `state` of an earlier recorder, it goes on from there. */
  constructor(
    private readonly probes: Problem["output"]["probes"],
    private kept: ReportState = EMPTY,
  ) {
    this.reader = new PointReader(probes as [number, number][]);
  }

  /** Given the `problem`, it also keeps times inside the step. */
  add(step: Step, problem?: Problem): void {
    if (step.index === 1) this.kept = EMPTY;
    const builder = this.builderFor(step.field.mesh.roots, step.tau === 0);
    this.latest = step;
    if (step.tau === 0) return;
    if (step.index === 1) {
      this.keepFrame(builder, 0, () => initialFrame(builder, step.previous, FRAME_BYTES));
      this.keepRow(0, 0, () => step.previous);
    }
    for (const t of problem ? timesWithin(problem, step, "animation") : [])
      this.keepFrame(builder, indexAt(step, t), () => innerFrame(builder, step, t, FRAME_BYTES));
    for (const t of problem ? timesWithin(problem, step, "history") : [])
      this.keepRow(indexAt(step, t), t, () => step.at(t));
    this.keepFrame(builder, step.index, () => stepFrame(builder, step, FRAME_BYTES));
    this.keepRow(step.index, step.t, () => step.field);
  }

  get state(): ReportState {
    if (this.latest) {
      const { index, t, tau, field } = this.latest;
      const builder = this.builderFor(field.mesh.roots, tau === 0);
      const more = tau === 0 ? roomBeside(builder) - SPARE_BYTES - PROBE_BYTES * this.probes.length : 0;
      const frame = stepFrame(builder, this.latest, LAST_FRAME_BYTES + more);
      this.kept = { ...this.kept, last: { frame, probes: this.probeRow(index, t, field) } };
      this.latest = undefined;
    }
    return this.kept;
  }

  /** The probes' history, to the last step. */
  get probeRows(): ProbeRow[] {
    const { latest, kept } = this;
    return withLast(kept.probes, latest ? this.probeRow(latest.index, latest.t, latest.field) : kept.last?.probes);
  }

  /** The whole page. `name` is its title where the problem has none. */
  html(problem: Problem, summary: Summary, name?: string): string {
    const { frames, last } = this.state;
    const scene = sceneOf(problem, this.builderFor(problem.domain.roots, problem.endTime === undefined).ground);
    const results = runResults(problem, summary, this.probeRows);
    // Thousands of probes or boundaries take their room from the frames.
    for (
      let shown = withLast(frames, last?.frame);
      ;
      shown = shown.filter((_, i) => i % 2 === 0 || i === shown.length - 1)
    ) {
      const html = reportPage(problem.name ?? name ?? "Report", results, { ...scene, frames: shown });
      if (shown.length <= 2 || new TextEncoder().encode(html).length < MOST_BYTES) return html;
    }
  }

  private keepFrame(builder: FrameBuilder, index: number, frame: () => StepFrame): void {
    const fits = (frames: readonly StepFrame[]) =>
      frames.length <= MOST_FRAMES && totalBytes(frames) <= roomBeside(builder);
    this.kept = { ...this.kept, frames: extended(this.kept.frames, index, frame, fits), last: null };
  }

  private keepRow(index: number, t: number, field: () => Field): void {
    if (this.probes.length === 0) return;
    const most = Math.min(PROBE_ROWS.most, Math.max(PROBE_ROWS.least, MOST_VALUES / this.probes.length));
    const row = () => this.probeRow(index, t, field());
    this.kept = { ...this.kept, probes: extended(this.kept.probes, index, row, (rows) => rows.length <= most) };
  }

  private probeRow(index: number, t: number, field: Field): ProbeRow {
    return { index, t, values: this.reader.read(field) };
  }

  private builderFor(roots: RootMesh, steady: boolean): FrameBuilder {
    // A solid can afford its roots in any run, since its frames shrink to their vertices.
    this.builder ??= new FrameBuilder(
      roots,
      steady || roots.dimension === 3 ? MOST_ROOTS.steady : MOST_ROOTS.transient,
    );
    return this.builder;
  }
}

/** For frames. A steady run gives it all to its only one. */
const roomBeside = ({ ground: { vertices, corners, curves, skin } }: FrameBuilder): number =>
  [vertices, corners, curves?.bends].reduce((room, own) => room - (own?.byteLength ?? 0), SERIES_BYTES) -
  CELL_BYTES * (skin?.length ?? 0);

function withLast<Entry extends { index: number }>({ entries }: FrameSeries<Entry>, last: Entry | undefined): Entry[] {
  return last ? [...entries.filter(({ index }) => index < last.index), last] : [...entries];
}
