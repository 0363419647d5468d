// The playground's index.html, which the build writes.
import { page } from "../plot/page.js";
import { RESULTS_STYLE } from "../plot/run-results.js";
import { VIEWER_MARKUP, VIEWER_STYLE } from "../plot/viewer-markup.js";

const STYLE = `
body { max-width: 1440px; }
.workbench { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; margin-bottom: 12px; }
@media (min-width: 900px) { .workbench { grid-template-columns: minmax(0, 3fr) minmax(0, 4fr); } }
.stage { height: clamp(300px, min(100vh - 380px, 104vw), 680px); }
.problem { display: flex; flex-direction: column; gap: 10px; }
.problem select { flex: 1; min-width: 9em; text-overflow: ellipsis; }
.primary { min-width: 76px; border-color: var(--accent); background: var(--accent); color: var(--on-accent); font-weight: 600; }
.gap { flex: 1; }
.editor { position: relative; flex: 1; min-height: 320px; overflow-y: auto; border: 1px solid var(--rule); border-radius: 7px;
  background: linear-gradient(to right, var(--wash) 3em, transparent 3em);
  font: 13px/1.55 ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace; }
@media (pointer: coarse) { .editor { font-size: 16px; } }
.editor:focus-within { outline: 2px solid var(--accent); outline-offset: -1px; }
.sheet { position: absolute; width: 100%; min-height: 100%; }
.sheet textarea, .mirror { padding: 8px 8px 8px 3.6em; font: inherit; font-variant-ligatures: none; white-space: pre-wrap;
  overflow-wrap: anywhere; tab-size: 2; }
.sheet textarea { position: absolute; inset: 0; width: 100%; height: 100%; margin: 0; border: 0; outline: 0; resize: none;
  overflow: hidden; background: none; color: transparent; caret-color: var(--ink); }
.sheet textarea::selection { background: #62b8dc55; }
.mirror { counter-reset: line; }
.mirror div { min-height: 1.55em; counter-increment: line; }
.mirror div::before { content: counter(line); position: absolute; left: 0; width: 2.6em; color: var(--soft); text-align: right; white-space: nowrap; }
.mirror .key { color: var(--accent); }
.mirror .comment { color: var(--soft); }
.mirror .faulty { background: var(--alarm-wash); text-decoration: underline wavy var(--alarm); text-underline-offset: 3px; }
.mirror .faulty::before { color: var(--alarm); font-weight: 700; }
.problem p { margin: 0; }
#fault { white-space: pre-wrap; max-height: 12em; overflow-y: auto; }
#fault button { min-height: 24px; margin-right: 8px; padding: 0 8px; }
#fault:empty, #about:empty { display: none; }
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
<button type="button" id="draw">Draw…</button>
<button type="button" id="open" title="A problem file, or a Gmsh mesh. You can also drop them on the page.">Open…</button>
<input type="file" id="file" accept=".msh,.yaml,.yml,.json,.jsonc,.txt" multiple hidden>
</div>
<div class="editor"><div class="sheet"><div class="mirror" aria-hidden="true"></div>
<textarea id="text" aria-label="The problem, in YAML or JSON" aria-describedby="fault" spellcheck="false"
 autocapitalize="off" autocomplete="off" autocorrect="off"></textarea></div></div>
<p class="warning" id="fault" role="alert"></p>
<div id="about"></div>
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
${VIEWER_MARKUP}
</div>
<div id="results"></div>
<dialog class="card" id="drawing" aria-labelledby="drawing-title">
<span id="pen" role="status"></span>
<h2 id="drawing-title">Draw a domain</h2>
<p class="note">Click the corners, or move with the arrow keys and press Enter. The first corner closes a loop; further loops are holes.</p>
<svg id="board" tabindex="0" role="application" aria-label="Drawing board">
<path class="grid"/><path class="shape"/><path class="next"/><path class="corners"/><path class="pen"/></svg>
<div class="toolbar">
<button type="button" id="undo">Undo</button><button type="button" id="clear">Clear</button>
<span class="gap"></span>
<button type="button" id="cancel">Cancel</button><button type="button" id="use" class="primary">Use</button>
</div>
</dialog>
<script src="playground.js"></script>`;

export const INDEX_PAGE = page({
  title: "Playground",
  subtitle: "Heat flow on meshes that adapt, computed in your browser",
  body: BODY,
  style: VIEWER_STYLE + RESULTS_STYLE + STYLE,
  ownFiles: true,
});
