// One run in the playground: it solves, and tells the page as much as the page can take.

import type { Progress } from "../../adapt/forecast.js";
import { Run, type Step } from "../../adapt/run.js";
import { quantityFiles } from "../../formats/results/quantity-answer.js";
import { timesWithin } from "../../formats/results/series.js";
import type { StepFrame } from "../../plot/frame.js";
import { FrameBuilder } from "../../plot/frame-builder.js";
import {
  extended,
  type FrameSeries,
  indexAt,
  initialFrame,
  innerFrame,
  NO_FRAMES,
  stepFrame,
} from "../../plot/frame-series.js";
import { ReportRecorder } from "../../plot/report.js";
import { runResults } from "../../plot/run-results.js";
import { sceneOf } from "../../plot/scene.js";
import type { Problem } from "../../problem/problem.js";
import type { Reply } from "../messages.js";
import { Archive } from "./archive.js";
import { FRAME_BYTES, type Inputs, MOST_ROOTS } from "./draft.js";

/** What the page keeps for replay. */
const MOST_FRAMES = 400;
const SERIES_BYTES = 120_000_000;

/** Does its work at most once in `milliseconds`, and for no more than a tenth of the time. */
function throttle(milliseconds: number): (work: () => void) => void {
  let next = 0;
  return (work) => {
    const started = performance.now();
    if (started < next) return;
    work();
    next = started + Math.max(milliseconds, 10 * (performance.now() - started));
  };
}

export class Session {
  private readonly builder: FrameBuilder;
  private readonly recorder: ReportRecorder;
  private readonly pace = { progress: throttle(80), frame: throttle(80), results: throttle(600) };
  private files: Archive;
  /** The sizes of the frames that the page holds. */
  private series: FrameSeries<{ index: number; bytes: number }> = NO_FRAMES;
  private run: Run | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly name: string,
    private readonly inputs: Inputs,
    private readonly send: (reply: Reply) => void,
  ) {
    this.builder = new FrameBuilder(problem.domain.roots, MOST_ROOTS);
    this.recorder = new ReportRecorder(problem.output.probes);
    this.files = new Archive(problem);
  }

  async solve(signal: AbortSignal): Promise<void> {
    this.send({ kind: "started", scene: sceneOf(this.problem, this.builder.ground), endTime: this.problem.endTime });
    const onProgress = (at: Progress): void => this.pace.progress(() => this.send({ kind: "progress", ...at }));
    this.run = new Run(this.problem, { signal, onProgress });
    let last: Step | undefined;
    try {
      for await (last of this.run) this.take(last);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      if (last) this.sendFrame(stepFrame(this.builder, last, FRAME_BYTES));
      this.sendResults();
    }
    const { converged, limit } = this.run.result() ?? {};
    this.send({ kind: "ended", outcome: converged ? "converged" : limit ? "limited" : "stopped" });
  }

  archive(): { zip: Blob; name: string } {
    const summary = this.run?.result();
    if (!summary) throw new Error("there is no step to download");
    const zip = this.files.zip({
      ...this.inputs,
      "summary.json": JSON.stringify(summary),
      ...quantityFiles(summary),
      "report.html": this.recorder.html(this.problem, summary, this.name),
    });
    return { zip, name: `${this.name}.zip` };
  }

  private take(step: Step): void {
    if (step.index === 1) {
      [this.series, this.files] = [NO_FRAMES, new Archive(this.problem)];
      if (step.tau > 0)
        this.send({ kind: "frame", frame: initialFrame(this.builder, step.previous, FRAME_BYTES), stride: 1 });
    }
    this.recorder.add(step, this.problem);
    this.files.add(step, this.run?.state?.timeLevel.dataTime ?? step.t);
    for (const t of timesWithin(this.problem, step, "animation"))
      this.keep(indexAt(step, t), () => innerFrame(this.builder, step, t, FRAME_BYTES));
    const frame = (): StepFrame => stepFrame(this.builder, step, FRAME_BYTES);
    if (!this.keep(step.index, frame)) this.pace.frame(() => this.sendFrame(frame()));
    this.pace.results(() => this.sendResults());
  }

  /** Sends a frame if the page is to keep it for replay. */
  private keep(index: number, frame: () => StepFrame): boolean {
    const before = this.series;
    this.series = extended(
      before,
      index,
      () => ({ index, bytes: this.sendFrame(frame()) }),
      (sent) => sent.length <= MOST_FRAMES && sent.reduce((sum, { bytes }) => sum + bytes, 0) <= SERIES_BYTES,
    );
    return this.series !== before;
  }

  private sendFrame(frame: StepFrame): number {
    this.send({ kind: "frame", frame, stride: this.series.stride });
    return frame.data.length;
  }

  private sendResults(): void {
    const summary = this.run?.result();
    if (summary) this.send({ kind: "results", results: runResults(this.problem, summary, this.recorder.probeRows) });
  }
}
