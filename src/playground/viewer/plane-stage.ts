import type { Coordinates } from "../../mesh/reference-cell.js";
import type { Conductor } from "../../plot/conduction.js";
import { partsOf, type StepFrame } from "../../plot/frame.js";
import { profileOf } from "../../plot/profile.js";
import { Raster } from "../../plot/raster.js";
import type { Scene } from "../../plot/scene.js";
import { deepestPoint, fromCorner, onScreen, type View } from "../../plot/view.js";
import type { Camera } from "./camera.js";
import { drawAxis, drawBoundaries, drawProbes, drawRegions } from "./marks.js";
import { buffers, LINE_WIDTH, type Shot, type Stage } from "./stage.js";

export class PlaneStage implements Stage {
  private readonly rasters = buffers((width, height) => new Raster(width, height));

  constructor(private readonly camera: Camera) {}

  show({ ground }: Scene): void {
    this.camera.lookAt(ground.box);
  }

  shoot(scene: Scene, frame: StepFrame, view: View, density: number, conductor?: Conductor): Shot {
    const [{ ground }, pixels, window] = [scene, this.rasters(density, view), this.camera.view()];
    pixels.draw(ground, frame, view, LINE_WIDTH * density, conductor);
    const project = (place: Coordinates) => onScreen(window, place);
    return {
      frame,
      pixels,
      marks: (labels, withNames) => {
        if (!withNames) return ["", ""];
        const points = scene.probes.map((probe) => project(fromCorner(ground, probe)));
        const probes = drawProbes(points, window, labels);
        return [probes, [drawBoundaries, drawRegions, drawAxis].map((draw) => draw(scene, window, labels)).join("")];
      },
      onScreen: project,
      placeAt: (event) => this.camera.pointAt(event),
      profile: ([x0, y0], [x1, y1], own) => profileOf(ground, frame, [x0, y0], [x1, y1], own),
    };
  }

  dive({ ground }: Scene, frame: StepFrame): void {
    const { x, y, size } = deepestPoint(ground, partsOf(frame, frame.data).flags);
    this.camera.flyTo(x, y, 10 * size);
  }
}
