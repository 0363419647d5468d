import { parseScene } from "../../plot/scene.js";
import { find } from "../dom.js";
import type { StageMaker } from "./stage.js";
import { Viewer } from "./viewer.js";

export function openReport(loadSolids?: () => Promise<StageMaker>): void {
  const viewer = new Viewer(find("#viewer"), loadSolids);
  viewer.show(parseScene(find("#scene").textContent ?? ""));
  viewer.settle();
}
