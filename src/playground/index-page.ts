// The playground's index.html, which the build writes.
import { page } from "../plot/page.js";
import { RESULTS_STYLE } from "../plot/run-results.js";
import { VIEWER_MARKUP, VIEWER_STYLE } from "../plot/viewer-markup.js";
import { problemJsonSchema } from "../problem/json-schema.js";
import { EDITOR_STYLE } from "./page/editor/style.js";

const STYLE = `
body { max-width: 1440px; }
.workbench { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; margin-bottom: 12px; }
@media (min-width: 900px) { .workbench { grid-template-columns: minmax(0, 3fr) minmax(0, 4fr); } }
.outcome { display: flex; flex-direction: column; }
#title { margin: 0 0 8px; font-size: 13.5px; }
.outcome .viewer { flex: 1; }
@media (min-width: 900px) {
  #title { display: none; }
  .problem { height: max(560px, 100vh - 86px); }
  .stage { height: clamp(260px, 100vh - 460px, 640px); }
}
.problem, .controls { display: flex; flex-direction: column; gap: 10px; }
@media not (min-width: 900px) {
  html { scroll-padding-bottom: 120px; }
  body { padding-bottom: 130px; }
  header p { display: none; }
  .outcome { order: -1; }
  #editor { flex: none; height: 55vh; }
  .controls { position: fixed; inset: auto 0 0; z-index: 1; gap: 5px; padding: 8px 10px 4px; border-top: 1px solid var(--rule); background: var(--card); }
}
.problem select { flex: 1; width: 0; min-width: 9em; text-overflow: ellipsis; }
.primary { min-width: 76px; border-color: var(--accent); background: var(--accent); color: var(--on-accent); font-weight: 600; }
.gap { flex: 1; }
.problem p { margin: 0; }
#fault { white-space: pre-wrap; max-height: 12em; overflow-y: auto; }
#fault button, #kept button { min-height: 24px; margin-right: 8px; padding: 0 8px; }
#fault:empty, #about:empty, #kept:empty, #attached:empty, #refusal:empty { display: none; }
#status { min-height: 1.45em; font-size: 13.5px; font-variant-numeric: tabular-nums; }
progress { --done: var(--accent); appearance: none; display: block; flex: none; width: 100%; height: 6px; border: 0;
  border-radius: 3px; background: var(--wash); overflow: hidden; }
progress.pilot { --done: #9ba7b7; }
progress::-webkit-progress-bar { background: none; }
progress::-webkit-progress-value { background: var(--done); }
progress::-moz-progress-bar { background: var(--done); }
progress:indeterminate { background: repeating-linear-gradient(120deg, var(--wash) 0 8px, #9ba7b7 8px 16px); }
progress:indeterminate::-moz-progress-bar { background: none; }
#link { width: 100%; padding: 6px 8px; border: 1px solid var(--rule); border-radius: 7px; background: var(--card); color: inherit; font: inherit; }
.dropping .problem { outline: 3px dashed var(--accent); }
dialog.card { width: min(94vw, 100vh - 190px, 600px); min-width: 300px; margin: auto; color: inherit; }
dialog::backdrop { background: #0008; }
dialog h2 { margin: 0; }
#pen { float: right; color: var(--soft); font-size: 13px; }
#board { display: block; width: 100%; margin-bottom: 10px; border-radius: 7px; background: var(--wash); cursor: crosshair; touch-action: manipulation; }
#board path { fill: none; stroke: var(--accent); stroke-width: 2; stroke-linejoin: round; stroke-linecap: round; vector-effect: non-scaling-stroke; }
#board .grid { stroke: var(--rule); stroke-width: 1; }
#board .shape { fill: #62b8dc55; fill-rule: evenodd; }
#board .next { stroke-dasharray: 3 5; }
#board .corners { stroke-width: 8; }
#board .pen { stroke: var(--alarm); }
`;

const BODY = `<div class="workbench">
<div class="card problem">
<div class="toolbar">
<select id="example" aria-label="Example"></select>
<button type="button" id="discard" hidden></button>
<button type="button" id="draw">Draw…</button>
<button type="button" id="open" title="A problem file, a Gmsh mesh or a CSV table. You can also drop them on the page.">Open…</button>
<input type="file" id="file" accept=".msh,.yaml,.yml,.json,.jsonc,.txt,.csv,.tsv,.dat" multiple hidden>
</div>
<div id="editor"></div>
<p class="note" id="help"></p>
<p class="warning" id="fault" role="alert"></p>
<p class="warning" id="kept" role="status"></p>
<div id="about"></div>
<p class="note" id="attached"></p>
<div class="controls">
<div class="toolbar">
<button type="button" id="run" class="primary" title="Ctrl+Enter">Run</button>
<button type="button" id="stop" disabled>Stop</button>
<span class="gap"></span>
<button type="button" id="download" title="The report, tables and files for ParaView" disabled>Download</button>
<button type="button" id="share">Share</button>
</div>
<input id="link" aria-label="A link to this problem" readonly hidden>
<progress id="progress" aria-label="Progress" value="0"></progress>
<p id="status" role="status"></p>
</div>
</div>
<div class="outcome"><p id="title"></p><div id="extremes"></div>${VIEWER_MARKUP}</div>
</div>
<div id="results"></div>
<dialog class="card" id="drawing" aria-labelledby="drawing-title">
<span id="pen" role="status"></span>
<h2 id="drawing-title">Draw a domain</h2>
<p class="note">Click the corners, or move with the arrow keys and press Enter. The first corner closes a loop; further loops are holes.</p>
<p class="toolbar"><label>Draw <select id="tool"><option value="corner">straight sides</option>
<option value="arc">arcs: a point on the way, then the corner</option><option value="circle">a circle: its centre, then its rim</option></select></label></p>
<svg id="board" tabindex="0" role="application" aria-label="Drawing board">
<path class="grid"/><path class="shape"/><path class="next"/><path class="corners"/><path class="pen"/></svg>
<p class="warning" id="refusal" role="alert"></p>
<div class="toolbar">
<button type="button" id="undo">Undo</button><button type="button" id="clear">Clear</button>
<span class="gap"></span>
<button type="button" id="cancel">Cancel</button><button type="button" id="use" class="primary">Use</button>
</div>
</dialog>
<script type="application/json" id="schema">${JSON.stringify(problemJsonSchema()).replaceAll("<", "\\u003c")}</script>
<script src="playground.js"></script>`;

export const INDEX_PAGE = page({
  title: "Playground",
  subtitle: "Heat flow on meshes that adapt, computed in your browser",
  body: BODY,
  style: VIEWER_STYLE + RESULTS_STYLE + EDITOR_STYLE + STYLE,
  ownFiles: true,
});
