// The cut through the picture: chosen from a menu or dragged, and plotted below it.
import type { Conductor } from "../../plot/conduction.js";
import type { StepFrame } from "../../plot/frame.js";
import { lineChart } from "../../plot/line-chart.js";
import { profileOf } from "../../plot/profile.js";
import type { Scene } from "../../plot/scene.js";
import { formatNumber } from "../../plot/text.js";
import { fromCorner, type Point } from "../../plot/view.js";
import type { Camera } from "./camera.js";
import { resolved } from "./readout.js";

interface Cut {
  readonly label: string;
  /** In the coordinates of a `View`. */
  readonly ends?: readonly [Point, Point];
}

/** In CSS pixels: a shorter drag is a click, and an end this near to level or plumb is made so. */
const [SHORTEST, SNAP] = [8, 5];
const CHART_HEIGHT = 190;

/** The problem's own lines, then two through the first probe or the middle, the longer first. */
function cutsOf({ ground, lines, probes }: Scene): Cut[] {
  const [wide, tall] = fromCorner(ground, [ground.box[2], ground.box[3]]);
  const [x, y] = probes.length > 0 ? fromCorner(ground, probes[0]) : [wide / 2, tall / 2];
  const through = probes.length > 0 ? "probe 1" : "the middle";
  // biome-ignore format: a table
  const usual: Cut[] = [
    { label: `along x through ${through}`, ends: [[0, y], [wide, y]] },
    { label: `along y through ${through}`, ends: [[x, 0], [x, tall]] },
  ];
  return [
    ...lines.map(
      ({ name, from, to }): Cut => ({ label: name, ends: [fromCorner(ground, from), fromCorner(ground, to)] }),
    ),
    ...(wide >= tall ? usual : usual.reverse()),
    { label: "none" },
  ];
}

export class Cutter {
  private offered: Cut[] = [];
  private dragged: Cut | undefined;
  private start: Point | undefined;
  private readonly menu: HTMLSelectElement;

  constructor(
    private readonly part: <T extends HTMLElement>(name: string) => T,
    private readonly camera: Camera,
    private readonly changed: () => void,
  ) {
    const canvas = part("canvas");
    this.menu = part("line");
    this.arm(false);
    part("knife").onclick = () => this.arm(!this.isArmed);
    canvas.addEventListener("pointerdown", (event) => {
      this.start = this.wants(event) ? camera.pointAt(event) : undefined;
    });
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.addEventListener("lostpointercapture", () => {
      if (this.start && this.dragged?.ends?.[0] === this.start) this.arm(false);
      this.start = undefined;
    });
  }

  get ends(): Cut["ends"] {
    return (this.offered[this.menu.selectedIndex] ?? this.dragged)?.ends;
  }

  /** A mouse has nothing else to drag while all is in view. A finger scrolls the page, unless the button is pressed. */
  wants({ pointerType, shiftKey, button, isPrimary }: PointerEvent): boolean {
    if (button !== 0 || !isPrimary || this.part("cut").hidden) return false;
    return this.isArmed || shiftKey || (pointerType === "mouse" && this.camera.zoom === 1);
  }

  /** The choice stays for as long as the scenes offer the same cuts. */
  offer(scene: Scene): void {
    const cuts = cutsOf(scene);
    if (JSON.stringify(cuts) === JSON.stringify(this.offered)) return;
    [this.offered, this.dragged] = [cuts, undefined];
    this.menu.replaceChildren(...cuts.map(({ label }) => new Option(label)));
  }

  /** With a conductor it plots the flux. The axis of the values reaches `include`. */
  plot({ ground }: Scene, frame: StepFrame, include: readonly number[], conductor?: Conductor): void {
    const [{ ends }, holder] = [this, this.part("profile")];
    holder.hidden = !ends;
    if (!ends) return;
    const length = Math.hypot(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]);
    const { distances, values } = profileOf(ground, frame, ...ends, conductor);
    const [from, to] = ends.map((end) =>
      end.map((value, k) => resolved(value + ground.box[k], length / 100)).join(", "),
    );
    const when = frame.tau > 0 || frame.index === 0 ? ` at t = ${formatNumber(frame.t, 4)}` : "";
    holder.innerHTML = lineChart({
      title: `${conductor ? "Heat flux" : "Temperature"} along the cut${when}`,
      x: { label: `distance from A (${from}) to B (${to})`, include: [0, length] },
      y: { label: conductor ? "heat flux" : "temperature", include },
      series: [{ x: distances, y: values }],
      width: holder.clientWidth,
      height: CHART_HEIGHT,
    });
  }

  private get isArmed(): boolean {
    return this.part("knife").ariaPressed === "true";
  }

  private arm(armed: boolean): void {
    this.part("knife").ariaPressed = String(armed);
    this.part("canvas").classList.toggle("cutting", armed);
  }

  private drag(event: PointerEvent): void {
    const { start, menu } = this;
    if (!start) return;
    const { scale } = this.camera.view();
    const [x, y] = this.camera
      .pointAt(event)
      .map((own, k) => (Math.abs(own - start[k]) * scale < SNAP ? start[k] : own));
    if (Math.hypot(x - start[0], y - start[1]) * scale < SHORTEST) return;
    const first = !this.dragged;
    this.dragged = { label: "as dragged", ends: [start, [x, y]] };
    if (first) menu.append(new Option(this.dragged.label));
    menu.selectedIndex = this.offered.length;
    this.changed();
  }
}
