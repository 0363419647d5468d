import type { Progress } from "../adapt/forecast.js";
import { duration, figure } from "../base/figures.js";
import { counted } from "../plot/text.js";

const BAR_WIDTH = 24;
/** Milliseconds between updates on a terminal, and between plain lines elsewhere. */
const [REDRAW, LOG] = [100, 10_000];
/** From this many seconds on, a run says beforehand how long it expects to take. */
const LONG = 10;

/** Shows on standard error how far a run has come: a bar on a terminal, else a plain line now and then. */
export class ProgressLine {
  private readonly live = process.stderr.isTTY && process.env.TERM !== "dumb";
  private shown = performance.now();
  private announced = false;

  constructor(private readonly endTime: number | undefined) {}

  readonly update = ({ pilot, t, cells, secondsLeft }: Progress): void => {
    if (pilot) this.announced = false;
    else if (!this.announced && secondsLeft !== undefined && secondsLeft >= LONG) {
      this.announced = true;
      this.clear();
      process.stderr.write(`this run is expected to take about ${duration(secondsLeft)} more\n`);
    }
    const now = performance.now();
    if (now - this.shown < (this.live ? REDRAW : LOG)) return;
    this.shown = now;
    let line = `solving, ${counted(cells, "cell")}`;
    if (this.endTime !== undefined) {
      const filled = Math.floor((BAR_WIDTH * t) / this.endTime);
      const bar = this.live ? ` [${"#".repeat(filled).padEnd(BAR_WIDTH, ".")}]` : "";
      const share = Math.floor((100 * t) / this.endTime);
      line = `${pilot ? `pilot ${pilot}` : "solving"}${bar} ${share}%, t = ${figure(t)}, ${counted(cells, "cell")}`;
      if (secondsLeft !== undefined) line += `, ${duration(secondsLeft)} left`;
    } else if (pilot) line = `refining, round ${pilot}, ${counted(cells, "cell")}`;
    // A line that wraps could not be drawn over.
    process.stderr.write(this.live ? `\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  };

  clear(): void {
    if (this.live) process.stderr.write("\r\x1b[K");
  }
}
