import type { Summary } from "../adapt/summary.js";
import type { Problem } from "../problem/problem.js";
import { figures, grid, page, section } from "./page.js";
import type { ProbeRow } from "./run-charts.js";
import { RESULTS_STYLE, runResults } from "./run-results.js";
import { type Scene, sceneText } from "./scene.js";
import { shorten } from "./text.js";
import { VIEWER_SCRIPT } from "./viewer.generated.js";
import { VIEWER_MARKUP, VIEWER_STYLE } from "./viewer-markup.js";

const LAYOUT = `
.overview { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; align-items: start; }
.overview aside { display: grid; gap: 12px; align-content: start; }
.overview .figures { margin: 0; }
@media (min-width: 900px) { .overview { grid-template-columns: minmax(0, 1fr) calc((100% - 24px) / 3); } }
`;

export function reportPage(name: string, problem: Problem, summary: Summary, scene: Scene, probes: ProbeRow[]): string {
  const { headline, budget, charts, tables } = runResults(problem, summary, probes);
  const { method, control, endTime } = problem;
  const steady = endTime === undefined;
  const beside = steady ? figures([budget]) + grid(tables) : figures([budget, charts[0]]);
  const below = steady
    ? ""
    : section("Over time", figures(charts.slice(1))) + section("At the last step", grid(tables));
  return page({
    title: shorten(name, 200),
    subtitle: [steady ? "steady" : "transient", control.kind, `degree ${method.degree}`].join(" · "),
    body: `${headline}
<div class="overview">${VIEWER_MARKUP}<aside>${beside}</aside></div>
${below}
<script type="application/json" id="scene">${sceneText(scene)}</script>`,
    style: VIEWER_STYLE + RESULTS_STYLE + LAYOUT,
    script: VIEWER_SCRIPT,
  });
}
