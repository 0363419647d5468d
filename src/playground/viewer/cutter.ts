// The cut through the picture: chosen from a menu or dragged, and plotted below it.
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { Conductor } from "../../plot/conduction.js";
import { lineChart } from "../../plot/line-chart.js";
import type { Scene } from "../../plot/scene.js";
import { formatNumber } from "../../plot/text.js";
import type { Camera } from "./camera.js";
import { placeText } from "./readout.js";
import type { Parts, Shot } from "./stage.js";

interface Cut {
  readonly label: string;
  /** Measured from the lowest corner of the ground's box. */
  readonly ends?: readonly [Coordinates, Coordinates];
}

const distance = (a: Coordinates, b: Coordinates): number => Math.hypot(...a.map((own, k) => own - b[k]));

/** In CSS pixels: a shorter drag is a click, and an end this near to level or plumb is made so. */
const [SHORTEST, SNAP] = [8, 5];
const CHART_HEIGHT = 190;

/** The problem's own lines, then one along each axis through the first probe or the middle, the longest first. */
function cutsOf({ ground: { box }, lines, probes }: Scene): Cut[] {
  const measured = (place: Coordinates): number[] => place.map((own, k) => own - box[k]);
  const sides = measured(box.slice(box.length / 2));
  const within = probes.length > 0 ? measured(probes[0]) : sides.map((side) => side / 2);
  const through = probes.length > 0 ? "probe 1" : "the middle";
  const along = (axis: number): Cut => ({
    label: `along ${"xyz"[axis]} through ${through}`,
    ends: [within.with(axis, 0), within.with(axis, sides[axis])],
  });
  return [
    ...lines.map(({ name, from, to }): Cut => ({ label: name, ends: [measured(from), measured(to)] })),
    ...[...sides.keys()].sort((a, b) => sides[b] - sides[a]).map(along),
    { label: "none" },
  ];
}

export class Cutter {
  private offered: Cut[] = [];
  private dragged: Cut | undefined;
  private start: Coordinates | undefined;
  private plotted: readonly unknown[] = [];
  private readonly menu: HTMLSelectElement;

  constructor(
    private readonly part: Parts,
    private readonly camera: Camera,
    private readonly placeAt: Shot["placeAt"],
    private readonly changed: () => void,
  ) {
    const canvas = part("canvas");
    this.menu = part("line");
    this.arm(false);
    part("knife").onclick = () => this.arm(!this.isArmed);
    canvas.addEventListener("pointerdown", (event) => {
      this.start = this.wants(event) ? placeAt(event) : undefined;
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

  /** A mouse has nothing else to drag while all of a plane is in view. A finger scrolls the page, unless the button is pressed. */
  wants({ pointerType, shiftKey, button, isPrimary }: PointerEvent): boolean {
    if (button !== 0 || !isPrimary || this.part("cut").hidden) return false;
    return (
      this.isArmed || (!this.camera.turntable && (shiftKey || (pointerType === "mouse" && this.camera.zoom === 1)))
    );
  }

  /** The choice stays for as long as the scenes offer the same cuts. */
  offer(scene: Scene): void {
    const cuts = cutsOf(scene);
    if (JSON.stringify(cuts) === JSON.stringify(this.offered)) return;
    [this.offered, this.dragged] = [cuts, undefined];
    this.menu.replaceChildren(...cuts.map(({ label }) => new Option(label)));
  }

  /** With a conductor it plots the flux. The axis of the values reaches `include`. */
  plot({ ground }: Scene, { frame, profile }: Shot, include: readonly number[], conductor?: Conductor): void {
    const [{ ends }, holder] = [this, this.part("profile")];
    holder.hidden = !ends;
    if (!ends) return;
    // Turning and zooming leave it as it is.
    const subject = [frame, ends, String(include), conductor === undefined, holder.clientWidth];
    if (subject.every((own, i) => own === this.plotted[i])) return;
    this.plotted = subject;
    const length = distance(...ends);
    const { distances, values } = profile(...ends, conductor);
    const [from, to] = ends.map((end) => placeText(ground.box, end, length / 100));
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
    const end = this.placeAt(event)?.map((own, k) => (Math.abs(own - start[k]) * scale < SNAP ? start[k] : own));
    if (!end || distance(start, end) * scale < SHORTEST) return;
    const first = !this.dragged;
    this.dragged = { label: "as dragged", ends: [start, end] };
    if (first) menu.append(new Option(this.dragged.label));
    menu.selectedIndex = this.offered.length;
    this.changed();
  }
}
