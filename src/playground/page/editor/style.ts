/** CodeMirror's own rules have two classes each, so ours go by the id. */
export const EDITOR_STYLE = `
#editor { --quoted: #7a4a00; position: relative; flex: 1; min-height: 300px; }
@media screen and (prefers-color-scheme: dark) { #editor { --quoted: #e6c07b; } }
#editor .cm-editor { position: absolute !important; inset: 0; border: 1px solid var(--rule); border-radius: 7px; font-size: 13px; }
@media (pointer: coarse) { #editor .cm-editor { font-size: 16px; } }
#editor .cm-focused { outline: 2px solid var(--accent); outline-offset: -1px; }
#editor .cm-scroller { overflow: auto; border-radius: 6px; line-height: 1.55; font-variant-ligatures: none;
  font-family: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace; }
#editor .cm-content { caret-color: var(--ink); }
#editor .cm-gutters { border: 0; background: var(--wash); color: var(--soft); }
#editor .cm-lintRange-error { background-color: var(--alarm-wash); }
#editor .cm-tooltip { border: 1px solid var(--rule); border-radius: 6px; background: var(--card); box-shadow: 0 3px 12px #0003; }
#editor .cm-tooltip-hover { max-width: min(30em, 90vw); }
#editor .cm-tooltip li[aria-selected] { background: var(--accent); color: var(--on-accent); }
#editor .tip { padding: 5px 8px; }
#help { height: 2.9em; overflow-y: auto; }
`;
