// The picture of a run, with its controls. The report and the playground share it.
import { roundStep } from "../../plot/axis.js";
import { conductorOf } from "../../plot/conduction.js";
import { dimensionOf, type StepFrame } from "../../plot/frame.js";
import { paint } from "../../plot/paint.js";
import type { PaletteName } from "../../plot/palette.js";
import { isBare, type Scene } from "../../plot/scene.js";
import { formatNumber } from "../../plot/text.js";
import { element, find } from "../dom.js";
import { Camera } from "./camera.js";
import { caption, markTime, remarks, timeAt } from "./captions.js";
import { type Colouring, colouringOf } from "./colouring.js";
import { Cutter } from "./cutter.js";
import { drawArrows } from "./flux.js";
import { turnHistoryPages } from "./history-pages.js";
import { type Isotherm, labelIsotherms, paintIsotherms } from "./isotherms.js";
import { Labels } from "./labels.js";
import { legendOf, legendTicks } from "./legend.js";
import { drawCut } from "./marks.js";
import { PlaneStage } from "./plane-stage.js";
import { type Drawn, readout } from "./readout.js";
import { buffers, type Shot, type Stage, type StageMaker } from "./stage.js";
import { Timeline } from "./timeline.js";

/** Pixels per CSS pixel. Where the sharp picture is slow, a quick one stands in until things come to rest. */
const [ROUGH, QUICK, SHARP] = [0.5, 1, 2];
const [SLOW_MILLISECONDS, VERY_SLOW_MILLISECONDS] = [40, 400];
const REST_MILLISECONDS = 200;
/** From this zoom on, the automatic range is that of the window. */
const CLOSE = 3;
const BARE = { colours: [[150, 190, 208]], low: 0, high: 1, names: [], ticks: () => [], describe: () => "" };

export class Viewer {
  private readonly canvas: HTMLCanvasElement;
  private readonly camera: Camera;
  private readonly cutter: Cutter;
  private readonly timeline: Timeline;
  private readonly images = buffers((width, height) => new ImageData(width, height));
  /** By dimension. That of solids is loaded for the first of them. */
  private readonly stages: Stage[] = [];
  private loading: Promise<void> | undefined;
  private scene: Scene | undefined;
  private drawn: Drawn | undefined;
  private pending = false;
  private restTimer: ReturnType<typeof setTimeout> | undefined;
  private sharpMilliseconds = 0;

  constructor(
    private readonly root: HTMLElement,
    private readonly loadSolids?: () => Promise<StageMaker>,
  ) {
    const redraw = (): void => this.redraw();
    this.canvas = this.part("canvas");
    this.camera = new Camera(this.canvas, redraw, (event) => this.cutter.wants(event));
    this.cutter = new Cutter(
      (name) => this.part(name),
      this.camera,
      (event) => this.drawn?.shot.placeAt(event),
      redraw,
    );
    this.stages[2] = new PlaneStage(this.camera);
    this.timeline = new Timeline(this.part("slider"), this.part("play"), redraw);
    root.addEventListener("change", redraw);
    new ResizeObserver(redraw).observe(this.canvas);
    this.part("closer").onclick = () => this.camera.zoomBy(2);
    this.part("farther").onclick = () => this.camera.zoomBy(1 / 2);
    this.part("whole").onclick = () => this.camera.reset();
    this.part("finest").onclick = () => this.scene && this.frame && this.stage?.dive(this.scene, this.frame);
    this.canvas.onpointermove = this.canvas.onpointerup = (event) => this.readOut(event);
    this.canvas.onpointerleave = ({ pointerType }) => pointerType === "mouse" && this.part("readout").replaceChildren();
    addEventListener("click", (event) => this.seek(timeAt(event)));
    turnHistoryPages(() => this.markCharts());
  }

  /** While a run grows, the viewer follows its newest frame, unless the user has gone back. */
  show(scene: Scene): void {
    const { ground, frames } = scene;
    const [{ box }, before] = [ground, this.stage];
    const held = this.scene?.ground === ground && !this.timeline.atEnd ? this.frame?.index : undefined;
    const position = frames.findIndex(({ index }) => index >= (held ?? Infinity));
    this.scene = scene;
    if (this.stage !== before) before?.leave?.();
    if (this.stage) this.stage.show(scene);
    else this.loading ??= this.addSolids();
    this.timeline.set(position < 0 ? frames.length - 1 : position, frames.length);
    this.part("timeline").hidden = frames.length < 2;
    this.part("cut").hidden = isBare(scene);
    this.cutter.offer(scene);
    const aspect = dimensionOf(ground) === 2 ? (box[2] - box[0]) / (box[3] - box[1]) : 1;
    this.part("stage").style.setProperty("--aspect", String(aspect));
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
    this.stage?.leave?.();
    [this.scene, this.drawn, this.canvas.width] = [undefined, undefined, 0];
    this.part("timeline").hidden = this.part("cut").hidden = true;
    for (const name of ["marks", "ruler", "legend", "caption", "remarks"]) this.part(name).replaceChildren();
  }

  /** If the solution has faded by the last frame, goes back to where it varies most. */
  settle(): void {
    this.stage?.settle?.();
    this.redraw();
    const spans = this.scene?.frames.map(({ low, high }) => high - low) ?? [];
    const widest = Math.max(...spans);
    if (this.timeline.atEnd && spans[spans.length - 1] < widest / 2) this.timeline.set(spans.indexOf(widest));
  }

  markCharts(): void {
    if (this.frame) markTime(this.frame.t);
  }

  private get stage(): Stage | undefined {
    return this.scene && this.stages[dimensionOf(this.scene.ground)];
  }

  private async addSolids(): Promise<void> {
    const Solid = await this.loadSolids?.().catch(() => undefined);
    this.loading = undefined;
    if (!Solid) {
      this.part("remarks").textContent = "The code that draws solids could not be loaded. Reload the page.";
      return;
    }
    this.stages[3] = new Solid(
      this.camera,
      (name) => this.part(name),
      () => this.redraw(),
    );
    this.stages[3].leave?.();
    if (this.scene) this.show(this.scene);
  }

  private redraw(): void {
    this.canvas.ariaBusy = "true";
    clearTimeout(this.restTimer);
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      const slow = this.sharpMilliseconds > SLOW_MILLISECONDS;
      this.draw(this.sharpMilliseconds > VERY_SLOW_MILLISECONDS ? ROUGH : slow ? QUICK : SHARP);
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
    const { scene, frame, canvas, stage } = this;
    const view = this.camera.view(density);
    if (!scene || !frame || !stage || !(view.scale > 0)) return;
    const started = performance.now();
    const image = this.images(density, view);
    const bare = isBare(scene);
    const quantity = this.chosen("quantity");
    const showsFlux = !bare && (quantity === "flux" || this.ticked("arrows"));
    const conductor = showsFlux && scene.conduction ? conductorOf(scene.conduction, scene.ground, frame.t) : undefined;
    const shot = stage.shoot(scene, frame, view, density, conductor);
    const colouring = bare ? BARE : this.colouring(quantity, scene, shot);
    paint(image, shot.pixels, colouring, bare ? !scene.ground.standIn : this.ticked("mesh"));
    shot.finish?.(image, this.ticked("names"));
    let isotherms: Isotherm[] = [];
    if (!bare && this.ticked("contours")) {
      const scale = quantity === "solution" ? colouring : this.colouring("solution", scene, shot);
      isotherms = paintIsotherms(image, shot.pixels, legendTicks(scale, canvas.clientWidth), scale, density);
    }
    if (canvas.width !== view.width || canvas.height !== view.height) {
      [canvas.width, canvas.height] = [view.width, view.height];
    }
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    this.drawn = { shot, density, colouring: bare ? undefined : colouring };
    this.label(scene, frame, colouring);
    this.overlay(this.drawn, image, isotherms);
    const reach = quantity === "solution" && this.chosen("range") === "run" ? [colouring.low, colouring.high] : [];
    if (!bare)
      this.cutter.plot(scene, shot, quantity === "flux" ? [0] : reach, quantity === "flux" ? conductor : undefined);
    if (density === SHARP) [this.sharpMilliseconds, canvas.ariaBusy] = [performance.now() - started, "false"];
  }

  /** What comes first has the first claim to room for its label. */
  private overlay({ shot, density, colouring }: Drawn, image: ImageData, isotherms: Isotherm[]): void {
    const { frame, pixels: raster } = shot;
    const view = this.camera.view();
    const labels = new Labels(view, image);
    const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = this.part("ruler");
    labels.reserve([offsetLeft + offsetWidth / 2, offsetTop + offsetHeight / 2], offsetWidth / 2, offsetHeight / 2);
    const [probes, named] = shot.marks(labels, this.ticked("names"));
    const cut = colouring && this.cutter.ends ? drawCut(this.cutter.ends, shot, view, labels) : "";
    labelIsotherms(isotherms, raster, density, labels);
    const arrows = colouring && this.ticked("arrows") ? drawArrows(raster, frame, density, labels) : "";
    this.part("marks").innerHTML = [named, arrows, labels.behind(cut), probes, labels.svg].join("");
  }

  private colouring(quantity: string, { frames }: Scene, { frame, pixels: raster }: Shot): Colouring {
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

  private readOut(event: PointerEvent): void {
    const { scene, drawn, camera } = this;
    if (!scene || !drawn) return;
    this.part("readout").textContent = readout(scene.ground, drawn, camera, event);
  }
}
