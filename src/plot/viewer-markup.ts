// The viewer's markup and style. Its code is in src/playground/viewer, which finds each part by its `data-part`.
import { INDICATOR_GROUPS } from "./frame.js";

const options = (labels: Record<string, string>): string =>
  Object.entries(labels)
    .map(([value, label]) => `<option value="${value}">${label}</option>`)
    .join("");

const icon = (path: string): string => `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${path}"/></svg>`;

const button = (part: string, label: string, path: string): string =>
  `<button type="button" class="icon" data-part="${part}" aria-label="${label}" title="${label}">${icon(path)}</button>`;

const QUANTITIES = {
  solution: "temperature",
  flux: "heat flux",
  level: "level",
  change: "refined, coarsened",
  ...Object.fromEntries(INDICATOR_GROUPS.map(({ label }, group) => [`indicator${group}`, label])),
};

const tick = (part: string, label: string, checked = false): string =>
  `<label><input type="checkbox" data-part="${part}"${checked ? " checked" : ""}> ${label}</label>`;

export const VIEWER_MARKUP = `<div class="card viewer" id="viewer">
<div class="toolbar choices">
<select data-part="quantity" aria-label="Colour by">${options(QUANTITIES)}</select>
<select data-part="palette" aria-label="Colour map">${options({ inferno: "inferno", viridis: "viridis", cividis: "cividis", diverging: "blue to red" })}</select>
<select data-part="range" aria-label="Range of the colours">${options({ auto: "auto range", run: "run's range", view: "view's range" })}</select>
<span class="toolbar">${tick("contours", "Isotherms", true)}${tick("arrows", "Flux")}${tick("names", "Names", true)}${tick("mesh", "Mesh")}</span>
</div>
<div class="stage" data-part="stage">
<canvas data-part="canvas" tabindex="0" role="img"
 aria-label="The temperature. Arrow keys move it, plus and minus zoom, and 0 shows all."></canvas>
<svg class="marks" data-part="marks"></svg>
<div class="zoom">
${button("closer", "Zoom in", "M3 8h10M8 3v10")}
${button("farther", "Zoom out", "M3 8h10")}
${button("finest", "Zoom to the finest cell", "M8 1v4M8 11v4M1 8h4M11 8h4M3.5 8a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0")}
${button("whole", "Show all", "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4")}
${button("knife", "Draw a cut", "M3 13L13 3M1 11l4 4M11 1l4 4")}
</div>
<span class="ruler" data-part="ruler"></span>
<span class="readout" data-part="readout"></span>
</div>
<div class="legend" data-part="legend"></div>
<div class="timeline" data-part="timeline" hidden>
<button type="button" class="icon play" data-part="play" aria-label="Play" aria-pressed="false">${icon("M4 2l10 6-10 6z")}${icon("M3 2h3v12H3zM10 2h3v12h-3z")}</button>
<input type="range" data-part="slider" aria-label="Time" min="0" max="0" value="0">
</div>
<p class="caption" data-part="caption"></p>
<p class="note" data-part="remarks"></p>
<div class="cut" data-part="cut" hidden>
<div class="toolbar"><label>Cut <select data-part="line"></select></label>
<span class="note"><span class="mouse">or drag across the picture</span><span class="touch">or press ${icon("M3 13L13 3M1 11l4 4M11 1l4 4")} and drag</span></span></div>
<div data-part="profile"></div>
</div>
<noscript><p class="warning">The picture needs JavaScript.</p></noscript>
</div>`;

export const VIEWER_STYLE = `
button, select, .button { min-height: 32px; padding: 4px 10px; border: 1px solid var(--rule); border-radius: 7px;
  background: var(--card); color: inherit; font: inherit; font-size: 13.5px; cursor: pointer; }
button:hover:enabled, select:hover:enabled { border-color: var(--accent); }
button:disabled, select:disabled { opacity: .45; cursor: default; }
input { accent-color: var(--accent); }
.toolbar { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 8px; font-size: 13.5px; }
.toolbar label { display: flex; align-items: center; gap: 5px; min-height: 32px; }
.icon { display: grid; place-items: center; flex: none; width: 34px; height: 34px; padding: 0; }
.icon svg { width: 16px; fill: none; stroke: currentColor; stroke-width: 1.6; }
.play { border: 0; border-radius: 50%; background: var(--accent); color: var(--on-accent); }
.play svg { fill: currentColor; stroke: none; }
.play[aria-pressed=true] svg:first-child, .play[aria-pressed=false] svg:last-child { display: none; }
.icon[data-part=knife][aria-pressed=true] { border-color: var(--accent); background: var(--accent); color: var(--on-accent); }
.viewer { display: flex; flex-direction: column; container-type: inline-size; }
.viewer select { min-width: 0; max-width: 100%; }
.viewer [data-part=quantity] { width: 9.5em; }
.stage { --strip: 0px; position: relative; flex: none; margin: 10px 0; border-radius: 7px; background: var(--wash);
  height: clamp(250px, (100cqw - 140px) / var(--aspect, 1.6) + 84px, min(62vh, 640px)); }
.stage canvas, .marks { position: absolute; width: 100%; height: calc(100% - var(--strip)); border-radius: 7px; }
.stage canvas { cursor: crosshair; touch-action: pan-y; }
.stage canvas.turning:not(.cutting) { cursor: grab; }
.viewer:has(.turning) .mouse { display: none; }
.viewer:has(.turning) .touch { display: inline; }
.stage canvas.turning, .stage canvas.zoomed, .stage canvas.cutting { touch-action: none; }
.marks { pointer-events: none; font-size: 12px; }
.marks path { fill: none; stroke-linejoin: round; }
.marks text { text-anchor: middle; dominant-baseline: central; paint-order: stroke; stroke-linejoin: round; stroke-width: 3px; }
.marks .off { fill: var(--ink); stroke: var(--wash); }
.marks .on-dark { fill: #fff; stroke: #10141ac0; }
.marks .on-light { fill: #10141a; stroke: #ffffffb0; }
.marks .boundary { font-weight: 600; }
.marks .region { font-size: 13px; font-style: italic; }
.marks .isotherm { font-size: 11px; }
.marks .end { font-weight: 700; }
.marks .probe { fill: #fff; font-size: 10px; font-weight: 700; }
.marks circle { stroke: #fff; stroke-width: 1.5; }
.zoom { position: absolute; top: 8px; right: 8px; display: grid; gap: 4px; }
@container (max-width: 540px) {
  .stage { --strip: 42px; margin-top: 0; height: clamp(170px, (100cqw - 52px) / var(--aspect, 1.6) + 100px, 56vh); }
  .zoom { top: auto; right: 5px; bottom: 5px; display: flex; }
  .choices { order: 1; margin-top: 8px; }
  .choices select { flex: 10 1 0; padding-inline: 0; font-size: 12px; }
  .choices [data-part=palette] { flex-grow: 7.5; }
  .viewer .caption { font-size: 12px; }
  .choices .toolbar { width: 100%; }
  .cut { order: 2; }
}
.cut { margin-top: 10px; padding-top: 10px; border-top: 1px solid var(--rule); }
.cut label { max-width: 100%; }
.cut .note svg { width: 14px; vertical-align: -2px; fill: none; stroke: currentColor; stroke-width: 1.6; }
.cut .chart { display: block; margin-top: 4px; }
.touch { display: none; }
@media (pointer: coarse) { .touch { display: inline; } .mouse { display: none; } }
.ruler, .readout { position: absolute; left: 8px; padding: 1px 6px; border-radius: 4px; font-size: 12px;
  background: color-mix(in srgb, var(--card) 85%, transparent); font-variant-numeric: tabular-nums; pointer-events: none; }
.readout { top: 8px; max-width: calc(100% - 60px); }
.readout:empty, .ruler:empty, .viewer .note:empty { display: none; }
.ruler { bottom: 8px; white-space: nowrap; }
.ruler::before { content: ""; display: inline-block; width: var(--length); height: 5px; margin: 0 6px 2px 0;
  border: 1.5px solid; border-top: 0; box-sizing: border-box; }
.legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 16px; min-height: 32px; font-size: 12px; }
.legend:empty { display: none; }
.legend .ramp { position: relative; width: min(100% - 40px, 520px); height: 10px; border-radius: 2px; }
.legend .ramp span { position: absolute; top: 10px; transform: translateX(-50%); white-space: nowrap; }
.legend .ramp span::before { content: ""; display: block; width: 1px; height: 3px; margin: auto; background: var(--soft); }
.legend i { display: inline-block; width: 12px; height: 12px; margin-right: 5px; border-radius: 2px; vertical-align: -2px; }
.timeline { display: flex; align-items: center; gap: 10px; }
.timeline input { flex: 1; min-width: 0; height: 32px; }
.caption { min-height: 1.45em; margin: 4px 0 0; font-size: 13px; font-variant-numeric: tabular-nums; }
@media (max-width: 600px) { .ruler small { display: block; } }
.ruler small { margin-left: 6px; font-size: inherit; color: var(--soft); }
.viewer .note { margin: 2px 0 0; }
@media print { .toolbar, .zoom, .timeline { display: none; } .legend, .bars { print-color-adjust: exact; } }
`;
