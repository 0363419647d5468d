// A body that turns, behind a cutting plane. The camera moves and zooms its flat picture, as it does a plane domain.
import { meanOf } from "../../../mesh/reference-cell.js";
import type { Conductor } from "../../../plot/conduction.js";
import { deepestLeaf } from "../../../plot/flags.js";
import { partsOf, type StepFrame } from "../../../plot/frame.js";
import { isBare, type Scene } from "../../../plot/scene.js";
import { type Body, bodyOf } from "../../../plot/solid/body.js";
import { bestAxis, focusOf } from "../../../plot/solid/first-cut.js";
import { solidProfile } from "../../../plot/solid/profile.js";
import { SolidRaster } from "../../../plot/solid/raster.js";
import { addRelief } from "../../../plot/solid/relief.js";
import { axesOf, FIRST_BEARING, middleOf, roomFor, type Sight, seenAt } from "../../../plot/solid/sight.js";
import { fleshedOut } from "../../../plot/solid/sketch.js";
import { dot, lengthOf, minus, type Vector } from "../../../plot/solid/vectors.js";
import type { Point, View } from "../../../plot/view.js";
import type { Camera, Turntable } from "../camera.js";
import { drawProbes } from "../marks.js";
import { buffers, LINE_WIDTH, type Parts, type Shot, type Stage } from "../stage.js";
import { drawAxes, placeNames, tagsOf } from "./names.js";
import { Slicer } from "./slicer.js";

const RADIANS_PER_PIXEL = 0.008;
/** In CSS pixels: a probe this near to what a pixel sees lies on it. */
const NEAR = 4;
const HELP =
  "The temperature. Arrow keys turn the body, or with Shift move it. Page Up and Page Down move the cutting plane, plus and minus zoom, and 0 shows all.";

export class SolidStage implements Stage, Turntable {
  /** Beyond it, the cutting plane would be seen to sink into the body. */
  readonly mostZoom = 2 ** 22;
  private readonly rasters = buffers((width, height) => new SolidRaster(width, height));
  private readonly slicer: Slicer;
  private readonly planeHelp: string | null;
  private bearing = FIRST_BEARING;
  private scene: Scene | undefined;
  private fleshed: { of: StepFrame; frame: StepFrame } | undefined;
  /** The size of the camera's box, and that at the first bearing, below which it never falls. */
  private room: readonly number[] = [1, 1];
  private leastRoom: readonly number[] = [1, 1];
  /** What the body turns about once zoomed, and what the last picture showed in its middle. */
  private pivot: Vector | undefined;
  private ahead: Vector | undefined;

  constructor(
    private readonly camera: Camera,
    private readonly part: Parts,
    changed: () => void,
  ) {
    this.slicer = new Slicer(part, () => axesOf(this.bearing)[2], changed);
    this.planeHelp = part("canvas").ariaLabel;
  }

  show(scene: Scene): void {
    const [before, { ground, probes }] = [this.scene, scene];
    this.scene = scene;
    if (before?.ground !== ground) {
      const body = bodyOf(ground);
      const same = String(before?.ground.box) === String(ground.box);
      this.slicer.take(body, focusOf(body, probes[0] && minus(probes[0], ground.box)));
      this.leastRoom = roomFor(body, FIRST_BEARING.elevation);
      if (!same) [this.bearing, this.room, this.slicer.isChosen] = [FIRST_BEARING, this.leastRoom, false];
      this.camera.lookAt([0, 0, ...this.room], this);
    }
    if (before?.ground !== ground || isBare(before)) this.settle();
    this.part("slicer").hidden = false;
    this.part("canvas").ariaLabel = HELP;
  }

  /** Unless the user has set the plane, it goes where it shows most. A mesh alone is shown whole. */
  settle(): void {
    const { scene, slicer } = this;
    if (!scene || slicer.isChosen) return;
    slicer.aim(isBare(scene) ? undefined : bestAxis(bodyOf(scene.ground), scene.frames, slicer.focus));
  }

  leave(): void {
    this.scene = undefined;
    this.part("slicer").hidden = true;
    this.part("canvas").ariaLabel = this.planeHelp;
  }

  turnBy(dx: number, dy: number): void {
    if (!this.scene) return;
    const [body, view] = [bodyOf(this.scene.ground), this.camera.view()];
    const offCentre = (place: Vector): number => {
      const [x, y] = this.inCamera(body, place);
      return Math.hypot(x - view.x, y - view.y) * view.scale;
    };
    if (!this.pivot || offCentre(this.pivot) > 1) {
      const axes = axesOf(this.bearing);
      const from = this.ahead ?? this.pivot ?? middleOf(body);
      const [x, y] = this.inCamera(body, from);
      this.pivot = from.map((own, k) => own + (view.x - x) * axes[0][k] + (view.y - y) * axes[1][k]);
    }
    const { azimuth, elevation } = this.bearing;
    this.bearing = {
      azimuth: azimuth - RADIANS_PER_PIXEL * dx,
      elevation: Math.max(-Math.PI / 2, Math.min(Math.PI / 2, elevation - RADIANS_PER_PIXEL * dy)),
    };
    if (dy !== 0) this.room = roomFor(body, this.bearing.elevation).map((own, k) => Math.max(own, this.leastRoom[k]));
    this.camera.reframe([0, 0, ...this.room], ...this.inCamera(body, this.pivot));
  }

  turnBack(): void {
    [this.bearing, this.room] = [FIRST_BEARING, this.leastRoom];
    this.camera.reframe([0, 0, ...this.room], 0, 0);
  }

  shoot(scene: Scene, given: StepFrame, view: View, density: number, conductor?: Conductor): Shot {
    const { ground, tags } = scene;
    const [body, pixels] = [bodyOf(ground), this.rasters(density, view)];
    const [sight, window] = [this.sight(body, view), this.sight(body, this.camera.view())];
    const frame = this.drawable(body, given);
    pixels.draw(body, frame, sight, LINE_WIDTH * density, conductor);
    const parts = tags && tagsOf(body, tags, pixels.facets);
    const placeUnder = (point: Point) => pixels.placeAt(sight, pixels.indexAt(point, density));
    const onScreen = (place: Vector): Point => {
      const [x, y] = seenAt(window, place);
      return [x, window.height - y];
    };
    const isInView = (place: Vector): boolean =>
      [-1, 1].some((dx) =>
        [-1, 1].some((dy) => {
          const [x, y] = onScreen(place);
          const seen = placeUnder([x + dx, y + dy]);
          return seen && lengthOf(minus(seen, place)) * window.scale < NEAR / Math.min(1, density);
        }),
      );
    this.ahead = placeUnder([window.width / 2, window.height / 2]);
    return {
      frame,
      pixels,
      finish: (image, withNames) => addRelief(image, body, pixels, sight, density, withNames ? parts : undefined),
      marks: (labels, withNames) => {
        const axes = drawAxes(sight.axes, window, labels);
        if (!withNames) return ["", axes];
        const places = scene.probes.map((probe) => minus(probe, ground.box));
        const probes = drawProbes(places.map(onScreen), window, labels, (index) => !isInView(places[index]));
        if (tags && parts) placeNames(tags, parts, pixels, density, labels);
        return [probes, axes];
      },
      onScreen,
      isInView,
      placeAt: (event) => placeUnder(this.camera.windowPoint(event)),
      profile: (from, to, own) => solidProfile(body, frame, from, to, own),
    };
  }

  /** The plane goes through that cell, and the body then turns about it. */
  dive({ ground }: Scene, given: StepFrame): void {
    const body = bodyOf(ground);
    const frame = this.drawable(body, given);
    const { root, corners } = deepestLeaf(partsOf(frame, frame.data).flags, () => body.cell);
    const places = corners.map((corner) => body.map(root).point(corner));
    this.pivot = meanOf(places);
    if (!this.slicer.plane) this.slicer.aim(1);
    this.slicer.moveTo(this.pivot);
    this.slicer.isChosen = true;
    this.camera.flyTo(...this.inCamera(body, this.pivot), 16 * lengthOf(minus(places[0], this.pivot)));
  }

  private drawable(body: Body, given: StepFrame): StepFrame {
    if (this.fleshed?.of !== given) this.fleshed = { of: given, frame: fleshedOut(body, given) };
    return this.fleshed.frame;
  }

  /** The body's middle is that of the camera's box. */
  private inCamera(body: Body, place: Vector): [number, number] {
    const [[right, up], away] = [axesOf(this.bearing), minus(place, middleOf(body))];
    return [this.room[0] / 2 + dot(right, away), this.room[1] / 2 + dot(up, away)];
  }

  private sight(body: Body, view: View): Sight {
    const [x, y] = this.inCamera(body, [0, 0, 0]);
    return { ...view, x: view.x - x, y: view.y - y, axes: axesOf(this.bearing), plane: this.slicer.plane };
  }
}
