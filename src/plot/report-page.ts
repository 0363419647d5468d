import { dimensionOf } from "./frame.js";
import { page } from "./page.js";
import { RESULTS_STYLE, type RunResults } from "./run-results.js";
import { type Scene, sceneText } from "./scene.js";
import { solidPictures } from "./solid-pictures.js";
import { shorten } from "./text.js";
import { VIEWER_SCRIPT } from "./viewer.generated.js";
import { VIEWER_MARKUP, VIEWER_STYLE } from "./viewer-markup.js";

/** On a phone the picture follows the extremes; on a desk all the numbers stand beside it. */
const LAYOUT = `
.overview, .overview aside { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; align-content: start; }
.overview .extremes > :last-child { margin-bottom: 0; }
@media (min-width: 900px) {
  .overview { grid-template: auto 1fr / minmax(0, 1fr) max(340px, (100% - 24px) / 3); align-items: start; }
  .overview .viewer { grid-area: 1 / 1 / 3; }
}
`;

export function reportPage(name: string, results: RunResults, scene: Scene): string {
  const { shortfall, extremes, numbers, accuracy, details } = results;
  return page({
    title: shorten(name, 200),
    body: `${shortfall}
<div class="overview">${extremes}${VIEWER_MARKUP}<aside>${numbers}${accuracy}</aside></div>
${details}
<script type="application/json" id="scene">${sceneText(scene)}</script>`,
    style: VIEWER_STYLE + RESULTS_STYLE + LAYOUT,
    script: dimensionOf(scene.ground) === 2 ? VIEWER_SCRIPT : solidPictures().script,
  });
}
