// What the viewer says about a frame, and how it marks its time on the page's charts.
import { dimensionOf, isSketch, type StepFrame } from "../../plot/frame.js";
import type { Scene } from "../../plot/scene.js";
import { counted, formatCount, formatNumber } from "../../plot/text.js";
import { find } from "../dom.js";

export function caption({ frames, axisymmetric }: Scene, frame: StepFrame, withChange: boolean): string {
  const { index, t, tau, cells, maxLevel, refined, coarsened } = frame;
  const steps = Math.ceil(frames[frames.length - 1].index);
  const revolved = axisymmetric ? " · revolved about x = 0" : "";
  const mesh = `${counted(cells, "cell")}${maxLevel > 0 ? `, to level ${maxLevel}` : ""}${revolved}`;
  if (frames.length === 1) return mesh;
  if (index === 0) return `t = 0 · initial values · ${mesh}`;
  const digits = Math.min(16, 2 + Math.max(2, Math.ceil(Math.log10(t / tau))));
  const step = `step ${formatCount(Math.ceil(index))} of ${formatCount(steps)}`;
  const change = withChange ? [`${formatCount(refined)} refined, ${formatCount(coarsened)} coarsened`] : [];
  return [`t = ${formatNumber(t, digits)}`, step, mesh, ...change].join(" · ");
}

/** Every way in which the picture is less than the run. */
export function remarks({ ground, frames, sketched }: Scene, frame: StepFrame): string {
  const steps = Math.ceil(frames[frames.length - 1].index);
  const leaves = formatCount(frame.leaves);
  const sampled = ground.standIn || isSketch(frame);
  const samples = dimensionOf(ground) === 2 ? `on ${leaves} triangles` : `at ${leaves} vertices`;
  const each = "Each shows the greatest level and indicator of the cells in it.";
  return [
    steps > frames.length && `To save room, ${frames.length - 1} of the ${formatCount(steps)} steps are shown.`,
    ground.standIn && `The mesh is too large to draw: the solution is sampled ${samples}. ${each}`,
    !ground.standIn && isSketch(frame) && "To save room, only the roots and the values at their vertices are drawn.",
    !sampled && frame.leaves < frame.cells && `The finest cells are merged into ${leaves} here. ${each}`,
    sketched && "There are too many outlines to draw them all.",
    frame.degree < frame.fullDegree && `Polynomials of degree ${frame.fullDegree} are drawn at degree ${frame.degree}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

const TIME_CHART = "svg.chart:not(.viewer *)";

function axisOf(chart: SVGSVGElement) {
  const { x, y, width, height } = find<SVGPathElement>(".plot-area", chart).getBBox();
  return { x, y, width, height, low: Number(chart.dataset.low), high: Number(chart.dataset.high) };
}

/** The time under the pointer, if that is on a chart over time. */
export function timeAt({ target, clientX }: MouseEvent): number | undefined {
  const chart = (target as Element).closest<SVGSVGElement>(TIME_CHART);
  if (!chart) return undefined;
  const { x, width, low, high } = axisOf(chart);
  return low + ((high - low) * (new DOMPoint(clientX).matrixTransform(chart.getScreenCTM()?.inverse()).x - x)) / width;
}

export function markTime(t: number): void {
  for (const chart of document.querySelectorAll<SVGSVGElement>(TIME_CHART)) {
    const { x, y, width, height, low, high } = axisOf(chart);
    const cursor =
      chart.querySelector(".cursor") ?? chart.appendChild(document.createElementNS(chart.namespaceURI, "path"));
    cursor.setAttribute("class", "cursor");
    cursor.setAttribute("d", `M${x + (width * (t - low)) / (high - low)} ${y}v${height}`);
  }
}
