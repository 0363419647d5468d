// The picture of a run, with its controls. The report and the playground share it.
import { roundStep } from "../../plot/axis.js";
import { conductorOf } from "../../plot/conduction.js";
import { partsOf, type StepFrame } from "../../plot/frame.js";
import type { PaletteName } from "../../plot/palette.js";
import { Raster } from "../../plot/raster.js";
import type { Scene } from "../../plot/scene.js";
import { formatNumber } from "../../plot/text.js";
import { deepestPoint } from "../../plot/view.js";
import { element, find } from "../dom.js";
import { Camera } from "./camera.js";
import { caption, markTime, remarks, timeAt } from "./captions.js";
import { type Colouring, colouringOf } from "./colouring.js";
import { Cutter } from "./cutter.js";
import { drawArrows } from "./flux.js";
import { turnHistoryPages } from "./history-pages.js";
import { type Isotherm, labelIsotherms, paintIsotherms } from "./isotherms.js";
import { Labels } from "./labels.js";
import { drawAxis, drawBoundaries, drawCut, drawProbes, drawRegions } from "./marks.js";
import { legendOf, legendTicks, paint } from "./paint.js";
import { type Drawn, readout } from "./readout.js";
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

const isBare = ({ frames }: Scene): boolean => frames.length === 1 && frames[0].index === 0;

export class Viewer {
  private readonly canvas: HTMLCanvasElement;
  private readonly camera: Camera;
  private readonly cutter: Cutter;
  private readonly timeline: Timeline;
  private readonly buffers = new Map<number, { raster: Raster; image: ImageData }>();
  private scene: Scene | undefined;
  private drawn: Drawn | undefined;
  private pending = false;
  private restTimer: ReturnType<typeof setTimeout> | undefined;
  private sharpMilliseconds = 0;

  constructor(private readonly root: HTMLElement) {
    const redraw = (): void => this.redraw();
    this.canvas = this.part("canvas");
    this.camera = new Camera(this.canvas, redraw, (event) => this.cutter.wants(event));
    this.cutter = new Cutter((name) => this.part(name), this.camera, redraw);
    this.timeline = new Timeline(this.part("slider"), this.part("play"), redraw);
    root.addEventListener("change", redraw);
    new ResizeObserver(redraw).observe(this.canvas);
    this.part("closer").onclick = () => this.camera.zoomBy(2);
    this.part("farther").onclick = () => this.camera.zoomBy(1 / 2);
    this.part("whole").onclick = () => this.camera.reset();
    this.part("finest").onclick = () => this.dive();
    this.canvas.onpointermove = this.canvas.onpointerup = (event) => this.readOut(event);
    this.canvas.onpointerleave = ({ pointerType }) => pointerType === "mouse" && this.part("readout").replaceChildren();
    addEventListener("click", (event) => this.seek(timeAt(event)));
    turnHistoryPages(() => this.markCharts());
  }

  /** While a run grows, the viewer follows its newest frame, unless the user has gone back. */
  show(scene: Scene): void {
    const { ground, frames } = scene;
    const { box } = ground;
    const held = this.scene?.ground === ground && !this.timeline.atEnd ? this.frame?.index : undefined;
    const position = frames.findIndex(({ index }) => index >= (held ?? Infinity));
    this.scene = scene;
    this.camera.lookAt(ground);
    this.timeline.set(position < 0 ? frames.length - 1 : position, frames.length);
    this.part("timeline").hidden = frames.length < 2;
    this.part("cut").hidden = isBare(scene);
    this.cutter.offer(scene);
    this.part("stage").style.setProperty("--aspect", String((box[2] - box[0]) / (box[3] - box[1])));
    this.part<HTMLInputElement>("mesh").disabled = ground.standIn;
    this.part<HTMLInputElement>("arrows").disabled = !scene.conduction;
    const quantity = this.part<HTMLSelectElement>("quantity");
    const steady = frames.length === 1 && frames[0].index > 0;
    for (const option of quantity.options) {
      option.hidden = option.value === "flux" ? !scene.conduction : steady && /change|indicator[23]/.test(option.value);
    }
    if (quantity.selectedOptions[0].hidden) quantity.value = "solution";
  }

  clear(): void {
    [this.scene, this.drawn, this.canvas.width] = [undefined, undefined, 0];
    this.part("timeline").hidden = this.part("cut").hidden = true;
    for (const name of ["marks", "ruler", "legend", "caption", "remarks"]) this.part(name).replaceChildren();
  }

  /** If the solution has faded by the last frame, goes back to where it varies most. */
  settle(): void {
    const spans = this.scene?.frames.map(({ low, high }) => high - low) ?? [];
    const widest = Math.max(...spans);
    if (this.timeline.atEnd && spans[spans.length - 1] < widest / 2) this.timeline.set(spans.indexOf(widest));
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

  private chosen(name: string): string {
    return this.part<HTMLSelectElement>(name).value;
  }

  private ticked(name: string): boolean {
    const { checked, disabled } = this.part<HTMLInputElement>(name);
    return checked && !disabled;
  }

  private seek(t: number | undefined): void {
    if (t === undefined || !this.scene) return;
    const gaps = this.scene.frames.map((frame) => Math.abs(frame.t - t));
    this.timeline.pause();
    this.timeline.set(gaps.indexOf(Math.min(...gaps)));
  }

  private draw(density: number): void {
    const { scene, frame, canvas } = this;
    const view = this.camera.view(density);
    if (!scene || !frame || !(view.scale > 0)) return;
    const started = performance.now();
    const { raster, image } = this.buffersFor(density, view.width, view.height);
    const bare = isBare(scene);
    const quantity = this.chosen("quantity");
    const showsFlux = !bare && (quantity === "flux" || this.ticked("arrows"));
    const conductor = showsFlux && scene.conduction ? conductorOf(scene.conduction, scene.ground, frame.t) : undefined;
    raster.draw(scene.ground, frame, view, LINE_WIDTH * density, conductor);
    const colouring = bare ? BARE : this.colouring(quantity, scene, frame, raster);
    paint(image, raster, colouring, bare ? !scene.ground.standIn : this.ticked("mesh"));
    let isotherms: Isotherm[] = [];
    if (!bare && this.ticked("contours")) {
      const scale = quantity === "solution" ? colouring : this.colouring("solution", scene, frame, raster);
      isotherms = paintIsotherms(image, raster, legendTicks(scale, canvas.clientWidth), scale, density);
    }
    if (canvas.width !== view.width || canvas.height !== view.height) {
      [canvas.width, canvas.height] = [view.width, view.height];
    }
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    this.drawn = { frame, raster, image, colouring: bare ? undefined : colouring };
    this.label(scene, frame, colouring);
    this.overlay(scene, this.drawn, isotherms, density);
    const reach = quantity === "solution" && this.chosen("range") === "run" ? [colouring.low, colouring.high] : [];
    if (!bare)
      this.cutter.plot(scene, frame, quantity === "flux" ? [0] : reach, quantity === "flux" ? conductor : undefined);
    if (density === SHARP) [this.sharpMilliseconds, canvas.ariaBusy] = [performance.now() - started, "false"];
  }

  /** What comes first has the first claim to room for its label. */
  private overlay(
    scene: Scene,
    { frame, raster, image, colouring }: Drawn,
    isotherms: Isotherm[],
    density: number,
  ): void {
    const view = this.camera.view();
    const labels = new Labels(view, image);
    const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = this.part("ruler");
    labels.reserve([offsetLeft + offsetWidth / 2, offsetTop + offsetHeight / 2], offsetWidth / 2, offsetHeight / 2);
    const [probes, ...named] = [drawProbes, drawBoundaries, drawRegions, drawAxis].map((draw) =>
      this.ticked("names") ? draw(scene, view, labels) : "",
    );
    const cut = colouring && this.cutter.ends ? drawCut(this.cutter.ends, view, labels) : "";
    labelIsotherms(isotherms, raster, density, labels);
    const arrows = colouring && this.ticked("arrows") ? drawArrows(raster, frame, density, labels) : "";
    this.part("marks").innerHTML = [...named, arrows, labels.behind(cut), probes, labels.svg].join("");
  }

  private buffersFor(density: number, width: number, height: number) {
    let buffers = this.buffers.get(density);
    if (buffers?.raster.width !== width || buffers.raster.height !== height) {
      buffers = { raster: new Raster(width, height), image: new ImageData(width, height) };
      this.buffers.set(density, buffers);
    }
    return buffers;
  }

  private colouring(quantity: string, { frames }: Scene, frame: StepFrame, raster: Raster): Colouring {
    const fitted = this.chosen("range") === "view" || (this.chosen("range") === "auto" && this.camera.zoom >= CLOSE);
    return colouringOf({ quantity, palette: this.chosen("palette") as PaletteName, fitted }, frames, frame, raster);
  }

  private label(scene: Scene, frame: StepFrame, colouring: Colouring): void {
    const { scale, width } = this.camera.view();
    const { zoom } = this.camera;
    this.markCharts();
    const length = roundStep(36 / scale);
    this.part("ruler").style.setProperty("--length", `${length * scale}px`);
    const power = zoom > 1 ? element("small", "", `zoom ${formatNumber(zoom, 2)}`) : "";
    this.part("ruler").replaceChildren(formatNumber(length), power);
    this.part("legend").replaceChildren(...legendOf(colouring, width));
    const withChange = this.ticked("mesh") || this.chosen("quantity") === "change";
    this.part("caption").textContent = this.part("slider").ariaValueText = caption(scene, frame, withChange);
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
    const { scene, drawn, camera } = this;
    if (!scene || !drawn) return;
    this.part("readout").textContent = readout(scene.ground, drawn, camera.view(), camera.pointAt(event));
  }
}
