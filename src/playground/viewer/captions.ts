// What the viewer says about a frame, and what it marks on the picture and on the page's charts.
import type { StepFrame } from "../../plot/frame.js";
import { SERIES_COLOURS } from "../../plot/line-chart.js";
import type { Scene } from "../../plot/scene.js";
import { counted, formatCount, formatNumber } from "../../plot/text.js";
import type { View } from "../../plot/view.js";
import { element, find } from "../dom.js";

export function caption({ frames }: Scene, frame: StepFrame): string {
  const { index, t, tau, cells, maxLevel, refined, coarsened } = frame;
  const steps = frames[frames.length - 1].index;
  const mesh = `${counted(cells, "cell")}${maxLevel > 0 ? `, to level ${maxLevel}` : ""}`;
  if (frames.length === 1) return mesh;
  if (index === 0) return `t = 0 · initial values · ${mesh}`;
  const digits = Math.min(16, 2 + Math.max(2, Math.ceil(Math.log10(t / tau))));
  const step = `step ${formatCount(index)} of ${formatCount(steps)}`;
  const change = `${formatCount(refined)} refined, ${formatCount(coarsened)} coarsened`;
  return [`t = ${formatNumber(t, digits)}`, step, mesh, change].join(" · ");
}

/** Every way in which the picture is less than the run. */
export function remarks({ ground, frames }: Scene, frame: StepFrame): string {
  const steps = frames[frames.length - 1].index;
  const leaves = formatCount(frame.leaves);
  const each = "Each shows the greatest level and indicator of the cells in it.";
  return [
    steps > frames.length && `To save room, ${frames.length - 1} of the ${formatCount(steps)} steps are shown.`,
    ground.standIn && `The mesh is too large to draw: the solution is sampled on ${leaves} triangles. ${each}`,
    !ground.standIn && frame.leaves < frame.cells && `The finest cells are merged into ${leaves} here. ${each}`,
    frame.degree < frame.fullDegree && `Polynomials of degree ${frame.fullDegree} are drawn at degree ${frame.degree}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** A dot on each probe in the window, in the colour of its history. */
export function probeDots({ ground, probes }: Scene, view: View): HTMLElement[] {
  return probes.flatMap(([x, y], i) => {
    const left = view.width / 2 + (x - ground.box[0] - view.x) * view.scale;
    const top = view.height / 2 - (y - ground.box[1] - view.y) * view.scale;
    const dot = element("i", "");
    dot.style.cssText = `left: ${left}px; top: ${top}px; background: ${SERIES_COLOURS[i]}`;
    return left >= 0 && left <= view.width && top >= 0 && top <= view.height ? [dot] : [];
  });
}

export function markTime(t: number): void {
  for (const chart of document.querySelectorAll<SVGSVGElement>("svg.chart")) {
    const [low, high] = [Number(chart.dataset.low), Number(chart.dataset.high)];
    const { x, y, width, height } = find<SVGPathElement>(".plot-area", chart).getBBox();
    const cursor =
      chart.querySelector(".cursor") ?? chart.appendChild(document.createElementNS(chart.namespaceURI, "path"));
    cursor.setAttribute("class", "cursor");
    cursor.setAttribute("d", `M${x + (width * (t - low)) / (high - low)} ${y}v${height}`);
  }
}
