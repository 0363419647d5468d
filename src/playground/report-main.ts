// The script of report.html.
import { parseScene } from "../plot/scene.js";
import { find } from "./dom.js";
import { Viewer } from "./viewer/viewer.js";

const viewer = new Viewer(find("#viewer"));
viewer.show(parseScene(find("#scene").textContent ?? ""));
viewer.settle();
