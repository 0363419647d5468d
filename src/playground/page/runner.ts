// A run as the page sees it: its buttons, its progress, its frames and its results.

import type { Progress } from "../../adapt/forecast.js";
import { duration } from "../../base/figures.js";
import { isKept } from "../../plot/frame-series.js";
import type { RunResults } from "../../plot/run-results.js";
import type { Scene } from "../../plot/scene.js";
import { counted, formatNumber } from "../../plot/text.js";
import { find } from "../dom.js";
import type { Draft, Failure, Reply } from "../messages.js";
import type { Viewer } from "../viewer/viewer.js";
import { Engine } from "./engine.js";

const OUTCOMES = { converged: "Done.", limited: "Done, but short of what was asked.", stopped: "Stopped." };

/** In seconds. */
const WORTH_SAYING = 2;

export function say(text: string): void {
  find("#status").textContent = text;
}

export class Runner {
  private readonly engine = new Engine((reply) => this.receive(reply));
  private readonly stopButton = find<HTMLButtonElement>("#stop");
  private readonly downloadButton = find<HTMLButtonElement>("#download");
  private readonly bar = find<HTMLProgressElement>("#progress");
  private readonly headline = find("#extremes");
  private readonly results = find("#results");
  private phase: "idle" | "running" | "stopping" = "idle";
  private scene: Scene | undefined;
  private endTime: number | undefined;

  constructor(
    private readonly viewer: Viewer,
    private readonly failed: (failure: Failure) => void,
  ) {
    this.stopButton.onclick = () => this.stop();
    this.downloadButton.onclick = () => {
      this.downloadButton.disabled = true;
      say("Packing the results…");
      this.engine.ask({ kind: "download" });
    };
  }

  /** Whether the viewer belongs to a run. */
  get active(): boolean {
    return this.phase !== "idle" || this.hasSteps;
  }

  start(draft: Draft, name: string): void {
    this.clear();
    this.enter("running", "Setting up…");
    this.bar.removeAttribute("value");
    // On a phone the picture is above the text.
    if (find("#viewer .stage").getBoundingClientRect().top < 0) scrollTo(0, 0);
    this.engine.ask({ kind: "run", draft, name });
  }

  clear(): void {
    this.engine.kill();
    this.scene = undefined;
    this.headline.replaceChildren();
    this.results.replaceChildren();
    this.enter("idle", "");
    this.downloadButton.disabled = true;
    this.bar.value = 0;
  }

  private get hasSteps(): boolean {
    return (this.scene?.frames.length ?? 0) > 0;
  }

  /** A worker hears this only between solves. Killing it is immediate, but its files are lost. */
  private stop(): void {
    if (this.phase === "running" && this.hasSteps) {
      this.engine.ask({ kind: "stop" });
      this.enter("stopping", "Stopping after this solve…");
      return;
    }
    this.engine.kill();
    this.enter("idle", OUTCOMES.stopped);
  }

  private enter(phase: Runner["phase"], status: string): void {
    if (phase === "idle" && document.activeElement === this.stopButton) find("#run").focus();
    if (phase === "idle" && this.bar.position < 0) this.bar.value = 0;
    this.phase = phase;
    this.stopButton.disabled = phase === "idle";
    this.stopButton.textContent = phase === "stopping" ? "Stop now" : "Stop";
    // Keeps screen readers from reading out every step.
    find("#status").ariaBusy = String(phase === "running");
    say(status);
  }

  private receive(reply: Reply): void {
    if (reply.kind === "started") [this.scene, this.endTime] = [reply.scene, reply.endTime];
    else if (reply.kind === "progress") this.showProgress(reply);
    else if (reply.kind === "results") this.showResults(reply.results);
    else if (reply.kind === "archive") this.save(reply.zip, reply.name);
    else if (reply.kind === "frame" && this.scene) {
      const { frame, stride } = reply;
      const kept = this.scene.frames.filter(({ index }) => index < frame.index && isKept(index, stride));
      this.scene = { ...this.scene, frames: [...kept, frame] };
      this.viewer.show(this.scene);
    } else if (reply.kind === "ended") {
      if (reply.outcome !== "stopped") this.bar.value = 1;
      this.bar.classList.remove("pilot");
      this.finish(OUTCOMES[reply.outcome]);
      this.viewer.settle();
    } else if (reply.kind === "failed") {
      this.finish(this.hasSteps ? "The run broke off." : "");
      this.failed(reply);
      find("#fault").scrollIntoView({ block: "nearest" });
    }
  }

  private finish(status: string): void {
    this.enter("idle", status);
    this.downloadButton.disabled = !this.hasSteps;
  }

  private showProgress({ pilot, t, cells, secondsLeft = 0 }: Progress): void {
    const size = counted(cells, "cell");
    const left = secondsLeft >= WORTH_SAYING ? `, about ${duration(secondsLeft)} left` : "";
    this.bar.classList.toggle("pilot", pilot > 0);
    if (this.endTime !== undefined) this.bar.value = t / this.endTime;
    if (this.phase !== "running") return;
    if (this.endTime === undefined) say(pilot > 0 ? `Refining, pass ${pilot}: ${size}` : `Solved on ${size}`);
    else
      say(`${pilot > 0 ? `Pilot pass ${pilot}, to plan the run` : "Solving"}: t = ${formatNumber(t)}, ${size}${left}`);
  }

  /** The worker has escaped every text of the user's. */
  private showResults({ shortfall, extremes, numbers, accuracy, details }: RunResults): void {
    this.headline.innerHTML = extremes;
    this.results.innerHTML = `${shortfall}<div class="figures answer">${numbers}${accuracy}</div>${details}`;
    this.viewer.markCharts();
  }

  private save(zip: Blob, name: string): void {
    const href = URL.createObjectURL(zip);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    this.finish(`Downloaded ${name}.`);
  }
}
