// The picture of a run, with its controls. The report and the playground share it.
import { roundStep } from "../../plot/axis.js";
import { LEVEL_MASK, partsOf, type StepFrame } from "../../plot/frame.js";
import type { PaletteName } from "../../plot/palette.js";
import { Raster } from "../../plot/raster.js";
import type { Scene } from "../../plot/scene.js";
import { formatNumber } from "../../plot/text.js";
import { deepestPoint } from "../../plot/view.js";
import { element, find } from "../dom.js";
import { Camera } from "./camera.js";
import { caption, markTime, probeDots, remarks } from "./captions.js";
import { type Colouring, colouringOf } from "./colouring.js";
import { legendOf, paint } from "./paint.js";
import { Timeline } from "./timeline.js";

/** Pixels per CSS pixel. Where the sharp picture is slow, a quick one stands in until things come to rest. */
const [QUICK, SHARP] = [1, 2];
const SLOW_MILLISECONDS = 40;
const REST_MILLISECONDS = 200;
const LINE_WIDTH = 0.7;
/** From this zoom on, the automatic range is that of the window. */
const CLOSE = 3;
/** Before a run there is only a mesh. */
const BARE = { colours: [[150, 190, 208]], low: 0, high: 1, names: [], ticks: () => [], describe: () => "" };

export class Viewer {
  private readonly canvas: HTMLCanvasElement;
  private readonly camera: Camera;
  private readonly timeline: Timeline;
  private readonly buffers = new Map<number, { raster: Raster; image: ImageData }>();
  private scene: Scene | undefined;
  private drawn: { frame: StepFrame; raster: Raster; colouring: Colouring } | undefined;
  private pending = false;
  private restTimer: ReturnType<typeof setTimeout> | undefined;
  private sharpMilliseconds = 0;

  constructor(private readonly root: HTMLElement) {
    const redraw = (): void => this.redraw();
    this.canvas = this.part("canvas");
    this.camera = new Camera(this.canvas, redraw);
    this.timeline = new Timeline(this.part("slider"), this.part("play"), redraw);
    root.addEventListener("change", redraw);
    new ResizeObserver(redraw).observe(this.canvas);
    this.part("closer").onclick = () => this.camera.zoomBy(2);
    this.part("farther").onclick = () => this.camera.zoomBy(1 / 2);
    this.part("whole").onclick = () => this.camera.reset();
    this.part("finest").onclick = () => this.dive();
    this.canvas.onpointermove = this.canvas.onpointerup = (event) => this.readOut(event);
    this.canvas.onpointerleave = ({ pointerType }) => pointerType === "mouse" && this.part("readout").replaceChildren();
  }

  /** While a run grows, the viewer follows its newest frame, unless the user has gone back. */
  show(scene: Scene): void {
    const { ground, frames } = scene;
    const held = this.scene?.ground === ground && !this.timeline.atEnd ? this.frame?.index : undefined;
    const position = frames.findIndex(({ index }) => index >= (held ?? Infinity));
    this.scene = scene;
    this.camera.lookAt(ground);
    this.timeline.set(position < 0 ? frames.length - 1 : position, frames.length);
    this.part("timeline").hidden = frames.length < 2;
    this.part<HTMLInputElement>("mesh").disabled = ground.standIn;
    const quantity = this.part<HTMLSelectElement>("quantity");
    const steady = frames.length === 1 && frames[0].index > 0;
    for (const option of quantity.options) option.hidden = steady && /change|indicator[23]/.test(option.value);
    if (quantity.selectedOptions[0].hidden) quantity.value = "solution";
  }

  clear(): void {
    [this.scene, this.drawn, this.canvas.width] = [undefined, undefined, 0];
    this.part("timeline").hidden = true;
    for (const name of ["probes", "ruler", "legend", "caption", "remarks"]) this.part(name).replaceChildren();
  }

  /** If the solution has all but died away by the last frame, goes back to where it varies most. */
  settle(): void {
    const spans = this.scene?.frames.map(({ low, high }) => high - low) ?? [];
    const widest = Math.max(...spans);
    if (this.timeline.atEnd && spans[spans.length - 1] < widest / 10) this.timeline.set(spans.indexOf(widest));
  }

  markCharts(): void {
    if (this.frame) markTime(this.frame.t);
  }

  private redraw(): void {
    this.canvas.ariaBusy = "true";
    clearTimeout(this.restTimer);
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      const slow = this.sharpMilliseconds > SLOW_MILLISECONDS;
      this.draw(slow ? QUICK : SHARP);
      if (slow) this.restTimer = setTimeout(() => this.draw(SHARP), REST_MILLISECONDS);
    });
  }

  private get frame(): StepFrame | undefined {
    return this.scene?.frames[this.timeline.position];
  }

  private part<T extends HTMLElement>(name: string): T {
    return find<T>(`[data-part=${name}]`, this.root);
  }

  private draw(density: number): void {
    const { scene, frame, canvas } = this;
    const view = this.camera.view(density);
    if (!scene || !frame || !(view.scale > 0)) return;
    const started = performance.now();
    const { raster, image } = this.buffersFor(density, view.width, view.height);
    raster.draw(scene.ground, frame, view, LINE_WIDTH * density);
    const bare = scene.frames.length === 1 && frame.index === 0;
    const colouring = bare ? BARE : this.colouring(scene, frame, raster);
    const [mesh, contours] = ["mesh", "contours"].map((name) => this.part<HTMLInputElement>(name).checked);
    paint(image, raster, colouring, { mesh: mesh && !scene.ground.standIn, contours });
    if (canvas.width !== view.width || canvas.height !== view.height) {
      [canvas.width, canvas.height] = [view.width, view.height];
    }
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    this.drawn = { frame, raster, colouring };
    if (density === SHARP) [this.sharpMilliseconds, canvas.ariaBusy] = [performance.now() - started, "false"];
    this.label(scene, frame, colouring);
  }

  private buffersFor(density: number, width: number, height: number) {
    let buffers = this.buffers.get(density);
    if (buffers?.raster.width !== width || buffers.raster.height !== height) {
      buffers = { raster: new Raster(width, height), image: new ImageData(width, height) };
      this.buffers.set(density, buffers);
    }
    return buffers;
  }

  private colouring({ frames }: Scene, frame: StepFrame, raster: Raster): Colouring {
    const chosen = (name: string): string => this.part<HTMLSelectElement>(name).value;
    const fitted = chosen("range") === "view" || (chosen("range") === "auto" && this.camera.zoom >= CLOSE);
    const choice = { quantity: chosen("quantity"), palette: chosen("palette") as PaletteName, fitted };
    return colouringOf(choice, frames, frame, raster);
  }

  private label(scene: Scene, frame: StepFrame, colouring: Colouring): void {
    const { scale, width } = this.camera.view();
    const { zoom } = this.camera;
    this.markCharts();
    const length = roundStep(36 / scale);
    this.part("ruler").style.setProperty("--length", `${length * scale}px`);
    const power = zoom > 1 ? element("small", "", `zoom ${formatNumber(zoom, 2)}`) : "";
    this.part("ruler").replaceChildren(formatNumber(length), power);
    this.part("probes").replaceChildren(...probeDots(scene, this.camera.view()));
    this.part("legend").replaceChildren(...legendOf(colouring, width));
    this.part("caption").textContent = this.part("slider").ariaValueText = caption(scene, frame);
    this.part("remarks").textContent = remarks(scene, frame);
    this.part("readout").replaceChildren();
  }

  private dive(): void {
    const { scene, frame } = this;
    if (!scene || !frame) return;
    const { x, y, size } = deepestPoint(scene.ground, partsOf(frame, frame.data).flags);
    this.camera.flyTo(x, y, 10 * size);
  }

  private readOut(event: PointerEvent): void {
    if (!this.drawn || !this.scene) return;
    const { frame, raster, colouring } = this.drawn;
    const { width, height, x, y, scale } = this.camera.view();
    const [dx, dy] = this.camera.offset(event);
    const at =
      Math.floor(raster.height * (0.5 - dy / height)) * raster.width + Math.floor(raster.width * (0.5 + dx / width));
    const leaf = raster.leaves[at];
    /** With as many digits as tell two values `step` apart. */
    const exact = (value: number, step: number): string =>
      formatNumber(value, Math.min(16, Math.max(3, Math.ceil(Math.log10(Math.abs(value) / step)))));
    const { box } = this.scene.ground;
    const place = [box[0] + x + dx / scale, box[1] + y + dy / scale].map((value) => exact(value, 1 / scale)).join(", ");
    const step = (colouring.byLeaf ? frame.high - frame.low || 1 : colouring.high - colouring.low) / 1000;
    const about = (): string[] => [
      `u(${place}) = ${exact(raster.values[at], step)}`,
      `level ${partsOf(frame, frame.data).marks[leaf] & LEVEL_MASK}`,
      colouring.describe(leaf),
    ];
    const parts = leaf >= 0 && colouring !== BARE ? about() : [`(${place})`];
    this.part("readout").textContent = parts.filter(Boolean).join(" · ");
  }
}
