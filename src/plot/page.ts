// The shell and the parts of a page that works offline. A parameter called `html` or `body` is markup; all others are text.
import { PAGE_STYLE } from "./page-style.js";
import { escapeHtml } from "./text.js";

export { escapeHtml, formatCount, formatNumber } from "./text.js";

export interface Page {
  readonly title: string;
  readonly subtitle?: string;
  readonly body: string;
  /** Our own CSS and JavaScript, never a user's text. */
  readonly style?: string;
  readonly script?: string;
  /** Lets the page load scripts from its own folder. Without this it can load nothing. */
  readonly ownFiles?: boolean;
}

const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="6" fill="#1f6f8b"/>' +
  '<path d="M6 6h20v20H6zM16 6v20M6 16h20M11 16v10M6 21h10" fill="none" stroke="#fff" stroke-width="2"/>' +
  '<path d="M7 22h3v3H7z" fill="#fde725"/></svg>';

export function page({ title, subtitle, body, style = "", script, ownFiles }: Page): string {
  const scripts = ownFiles ? "'self' 'wasm-unsafe-eval'" : script ? "'unsafe-inline'" : "'none'";
  const policy = `default-src 'none'; base-uri 'none'; style-src 'unsafe-inline'; img-src data:; script-src ${scripts}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${escapeHtml(title)} · chronomesh</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(LOGO)}">
<style>${PAGE_STYLE}${style}</style>
</head>
<body>
<header>
<span class="brand">${LOGO}chronomesh</span>
<h1>${escapeHtml(title)}</h1>
${subtitle ? `<p>${escapeHtml(subtitle)}</p>` : ""}
</header>
<main>
${body}
</main>
${script ? `<script>${script.replace(/<(?=\/script|!--)/gi, "\\x3c")}</script>` : ""}
</body>
</html>
`;
}

export const section = (heading: string, html: string): string =>
  `<section><h2>${escapeHtml(heading)}</h2>${html}</section>`;

/** A line of small print, or a warning that stands out. */
export const note = (text: string, kind: "note" | "warning" = "note"): string =>
  `<p class="${kind}">${escapeHtml(text)}</p>`;

/** As many cards to a row as fit. */
export const grid = (html: readonly string[]): string => `<div class="figures">${html.join("")}</div>`;

/** Charts or pictures, each in a card. */
export const figures = (html: readonly string[]): string =>
  grid(html.map((figure) => `<figure class="card">${figure}</figure>`));

export interface Fact {
  readonly label: string;
  readonly value: string;
  readonly detail?: string;
}

/** The few numbers that a page leads with. */
export function facts(list: readonly Fact[]): string {
  const items = list.map(({ label, value, detail = "" }) => {
    const [name, number, small] = [label, value, detail].map(escapeHtml);
    return `<div class="card"><dt>${name}</dt><dd>${number}<small>${small}</small></dd></div>`;
  });
  return `<dl class="facts">${items.join("")}</dl>`;
}

/** A text, or one with small print below it. */
type Cell = string | readonly [string, string];

/** It scrolls sideways on a narrow screen. `html` follows it in its card. */
export function table(head: readonly string[], rows: readonly (readonly Cell[])[], html = ""): string {
  const content = (cell: Cell): string =>
    typeof cell === "string" ? escapeHtml(cell) : `${escapeHtml(cell[0])}<small>${escapeHtml(cell[1])}</small>`;
  const row = (tag: string, cells: readonly Cell[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${content(cell)}</${tag}>`).join("")}</tr>`;
  const body = rows.map((cells) => row("td", cells)).join("");
  return `<div class="card scroll" tabindex="0"><table><thead>${row("th", head)}</thead><tbody>${body}</tbody></table>${html}</div>`;
}
